"""A model that is being stated, and the steps that state it again in a copy."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import Any, TypeAlias

from . import _native as rust
from ._choices import Given, Value, ordered
from ._given import number_in

# A method of the builder, its arguments, and the file and line that called for it.
Step: TypeAlias = tuple[str, tuple[Any, ...], tuple[str, int]]
# Those of a variable's names that spell a number which it lacks, by that number.
Spellings: TypeAlias = dict[Value, str]


def callers_place() -> tuple[str, int]:
    """The line outside this package that led here."""
    caller = sys._getframe(1)
    while caller.f_back and caller.f_globals.get("__package__") == __package__:
        caller = caller.f_back
    return caller.f_code.co_filename, caller.f_lineno or 0


def kept(values: Iterable[Given]) -> range | list[Value]:
    """A domain that cannot change or run out."""
    return values if isinstance(values, range) else rust.plain_values(ordered(values))


def spellings(values: range | list[Value]) -> Spellings:
    if isinstance(values, range):
        return {}
    spelt = {number_in(value): value for value in values if isinstance(value, str)}
    present = {*values}
    return {number: name for number, name in spelt.items() if number is not None and number not in present}


class Draft:
    """A builder, which can be neither copied nor pickled, with the steps that it has taken."""

    __slots__ = ("_spellings", "builder", "steps")

    def __init__(self, steps: Iterable[Step] = ()) -> None:
        self.builder = rust.Builder()
        self.steps: list[Step] = []
        self._spellings: dict[str, Spellings] = {}
        for step in steps:
            self._take(step)

    def take(self, method: str, *arguments: Any) -> Any:
        """Calls a method of the builder. The arguments are kept, so nothing else may change them."""
        return self._take((method, arguments, callers_place()))

    def _take(self, step: Step) -> Any:
        method, arguments, place = step
        if method == "post":
            rule, scope, *rest = arguments
            arguments = (rule._for([self._spellings.get(name, {}) for name in scope]), scope, *rest)
        elif method == "costs" and (spelt := self._spellings.get(arguments[0])):
            names = {name: name for name in spelt.values()}
            arguments = (arguments[0], [(names.get(value, value), cost) for value, cost in arguments[1]])
        self.builder.set_place(*place)
        result = getattr(self.builder, method)(*arguments)
        self.steps.append(step)
        if method in ("variable", "array") and (spelt := spellings(arguments[-1])):
            self._spellings.update(dict.fromkeys(result or arguments[:1], spelt))
        return result
