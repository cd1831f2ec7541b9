"""The build backend: maturin's, with the `gacc` program added to each wheel's scripts.

maturin packs either a module or a program. The program is the one that `cargo install` gives, so it
starts without Python and keeps its own handling of signals and memory.
"""

import argparse
import base64
import hashlib
import json
import os
import stat
import subprocess
import sys
import zipfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import cadical
import maturin
from maturin import (
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]

Settings = Mapping[str, Any] | None
CARGO = os.environ.get("CARGO", "cargo")
FLAGS = ("--locked", "--frozen", "--offline")


def build_wheel(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    return build(maturin.build_wheel, wheel_directory, config_settings, metadata_directory)


def build_editable(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    return build(maturin.build_editable, wheel_directory, config_settings, metadata_directory)


def build(hook: Callable[..., str], folder: str, settings: Settings, metadata_directory: str | None) -> str:
    given = maturin.get_maturin_pep517_args(settings)
    # In a source distribution, the manifest is not beside pyproject.toml.
    manifest = [f"--manifest-path={maturin.get_config().get('manifest-path', 'Cargo.toml')}"]
    # Any other argument may choose a profile, a target or a compiler.
    is_usual = sys.platform == "linux" and set(given) <= set(FLAGS) and "CARGO_BUILD_TARGET" not in os.environ
    overrides = cadical.overrides(CARGO, [*manifest, *given]) if is_usual else []
    name = hook(folder, {**(settings or {}), "maturin.build-args": [*given, *overrides]}, metadata_directory)
    add_script(Path(folder, name), build_program([*manifest, *cargo_arguments(given), *overrides]))
    return name


def cargo_arguments(maturin_arguments: list[str]) -> list[str]:
    """Those that cargo must get too, so that the library is not built again."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--profile", default="release")
    parser.add_argument("--target")
    parser.add_argument("--target-dir")
    for flag in FLAGS:
        parser.add_argument(flag, action="store_true")
    given, _ = parser.parse_known_args(maturin_arguments)
    options = {"--" + name.replace("_", "-"): value for name, value in vars(given).items() if value}
    return [name if value is True else f"{name}={value}" for name, value in options.items()]


def build_program(arguments: list[str]) -> Path:
    command = [CARGO, "build", "--package=gacc", "--bin=gacc", "--message-format=json-render-diagnostics"]
    messages = subprocess.run([*command, *arguments], stdout=subprocess.PIPE, check=True).stdout.splitlines()
    (program,) = filter(None, (json.loads(message).get("executable") for message in messages))
    return Path(program)


def add_script(wheel: Path, program: Path) -> None:
    with zipfile.ZipFile(wheel) as old:
        files = [(entry, old.read(entry)) for entry in old.infolist()]
    ((record, listing),) = (file for file in files if file[0].filename.endswith(".dist-info/RECORD"))

    name = record.filename.replace(".dist-info/RECORD", f".data/scripts/{program.name}")
    script, content = zipfile.ZipInfo(name, record.date_time), program.read_bytes()
    script.external_attr = (stat.S_IFREG | 0o755) << 16
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    line = f"{name},sha256={digest},{len(content)}\n".encode()

    with zipfile.ZipFile(wheel, "w") as new:
        for entry, data in [(script, content), *files]:
            new.writestr(entry, line + listing if entry is record else data, zipfile.ZIP_DEFLATED)
