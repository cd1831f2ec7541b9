"""Builds CaDiCaL in a few large units, in place of the build script of the crate that ships it.

That script compiles some 90 files apart, which spends over half its time on the same headers again.
Cargo skips it when the configuration names a ready library for the crate's `links` key.
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# The flags and the clashes below are this version's. Any other is left to its own script.
CRATE, VERSION = "pindakaas-cadical", "0.4.2"
FLAGS = ["-std=c++11", "-O3", "-fPIC", "-ffunction-sections", "-fdata-sections", "-w"]
FLAGS += ["-DNBUILD", "-DNCLOSEFROM", "-DNDEBUG", "-DNTRACING", "-DNUNLOCKED", "-DQUIET"]
# Each of these uses a local name that another file has too.
APART = {"internal.cpp", "kitten.c", "probe.cpp", "walk_full_occs.cpp"}
# More would keep more cores busy, and read the headers more often.
UNITS = 4


def overrides(cargo: str, manifest_arguments: list[str]) -> list[str]:
    """Arguments that make cargo link this build. There are none if it fails, so the script is run."""
    try:
        host = output([cargo, "-vV"]).split("host:")[1].split()[0]
        metadata = json.loads(
            output([cargo, "metadata", "--format-version=1", "--filter-platform", host, *manifest_arguments])
        )
        manifests = {
            (crate["name"], crate["version"]): crate["manifest_path"] for crate in metadata["packages"]
        }
        folder = build(Path(manifests[CRATE, VERSION]).parent, Path(metadata["target_directory"]))
    except (OSError, LookupError, subprocess.CalledProcessError) as cause:
        print(f"note: CaDiCaL is left to its build script, which is slower: {cause!r}", file=sys.stderr)
        return []
    keys = {"rustc-link-search": [f"native={folder}"], "rustc-link-lib": ["static=cadical", "stdc++"]}
    return [
        f"--config=target.{host}.cadical.{key}={json.dumps(value, ensure_ascii=False)}"
        for key, value in keys.items()
    ]


def output(command: list[str], given: str = "") -> str:
    return subprocess.run(command, input=given, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def tool(variable: str, default: str) -> list[str]:
    return shlex.split(os.environ.get(variable) or default)


def build(crate: Path, target: Path) -> Path:
    """The folder of libcadical.a, which is made unless the same compiler has made it before."""
    compiler = [
        *tool("CXX", "c++"),
        *FLAGS,
        *tool("CXXFLAGS", ""),
        f"-I{crate}",
        f"-I{crate}/vendor/cadical/src",
    ]
    stamp = hashlib.sha256(repr([compiler, output([*compiler, "--version"])]).encode()).hexdigest()
    library = target / f"cadical-{stamp[:16]}" / "libcadical.a"
    if library.exists():
        return library.parent

    sources = re.findall(r'"(vendor/cadical/\S+\.c(?:pp)?)"', (crate / "build.rs").read_text("utf-8"))
    joined = [source for source in sources if Path(source).name not in APART]
    units = [joined[first::UNITS] for first in range(UNITS)]
    units += [[source] for source in sources if source not in joined]

    def compile_unit(unit: list[str], path: str) -> str:
        output([*compiler, "-c", "-xc++", "-", "-o", path], "".join(f'#include "{name}"\n' for name in unit))
        return path

    library.parent.mkdir(parents=True, exist_ok=True)
    with (
        tempfile.TemporaryDirectory(dir=library.parent) as scratch,
        ThreadPoolExecutor(os.cpu_count()) as pool,
    ):
        objects = pool.map(compile_unit, units, [f"{scratch}/{number}.o" for number in range(len(units))])
        output([*tool("AR", "ar"), "crs", f"{scratch}/{library.name}", *objects])
        Path(scratch, library.name).replace(library)
    return library.parent
