"""The keywords of every call that compiles, and how messages name them."""

import re
from typing import TypedDict


class Options(TypedDict, total=False):
    purpose: str
    encoding: str
    effort: float
    require_gac: bool
    max_clauses: int | None
    timeout: float | None
    jobs: int | None


QUOTED = r'"(?:[^"\\]|\\.)*"'
OPTION = re.compile(rf'`(?:Read|Compile|Solve|Verify)Options::(\w+)(?: = ((?:{QUOTED}|[^`"])+))?`')
# Quoted text comes first, so that nothing in it is rewritten.
TERM = re.compile(rf"{QUOTED}|\b(true|false)\b|\b[A-Z]\w*::(\w+)")
NAMES = {"`compile_library`": "`gacc.library`", "`Session::cheapest`": "`Session.cheapest`"}
NAME = re.compile("|".join(NAMES))


def with_keywords(message: str) -> str:
    """A message of the library's, which names options as Rust does, with Python's keywords for them."""

    def term(found: re.Match[str]) -> str:
        truth, variant = found.groups()
        return truth.title() if truth else f'"{variant.lower()}"' if variant else found[0]

    def keyword(found: re.Match[str]) -> str:
        field, value = found[1], found[2] or ""
        if wrapped := re.fullmatch(r"(?:Sheets::Named|Some)\((.*)\)", value):
            value = wrapped[1]
            if field == "sheets" and not value.startswith("["):
                value = f"[{value}]"
        special = {("encoding", "None"): '"auto"', ("sheets", "Sheets::First"): "None"}
        value = special.get((field, value), TERM.sub(term, value))
        return f"`{'timeout' if field == 'deadline' else field}={value}`"

    return NAME.sub(lambda found: NAMES[found[0]], OPTION.sub(keyword, message))
