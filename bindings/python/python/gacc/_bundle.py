"""Compiled models and libraries."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from . import _native as rust
from ._choices import Choices, Given, Solution, Value, listed
from ._errors import InputError
from ._relation import Relation, library_of
from ._session import Session


@dataclass(frozen=True)
class Optimum:
    """The best solution found, its objective, and whether it is proved that none is better."""

    solution: Solution
    objective: int
    proved: bool


class Bundle:
    """A compiled model, or a library of named relations. It never changes, so threads can share it.

    Get one from `load`, `library` or `Model.compile`. `bytes(bundle)` is what `save` writes.

    The searches take `choices`: a dictionary from variables to values, or a list of `Choice`s or of
    text such as "doors!=2". They raise `LimitError` after `timeout` seconds.
    """

    __slots__ = ("_names", "_native")
    _native: rust.Bundle
    _names: tuple[str, ...]

    def __init__(self) -> None:
        raise TypeError("get a bundle from gacc.load, gacc.library or Model.compile")

    @classmethod
    def _of(cls, native: rust.Bundle) -> Bundle:
        bundle = object.__new__(cls)
        bundle._native, bundle._names = native, tuple(native.variables())
        return bundle

    def _solution(self, row: list[Value]) -> Solution:
        return dict(zip(self._names, row, strict=True))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a file that `load`, the `gacc` command and the Rust and C runtimes read."""
        Path(path).write_bytes(bytes(self))

    @property
    def variables(self) -> list[str]:
        """The names of a model's variables, in declared order."""
        return list(self._names)

    def values(self, variable: str) -> Sequence[Value]:
        """A variable's declared values: a list, or a `range` if there are over a million."""
        ends = self._native.range(variable)
        return self._native.values(variable) or (range(ends[0], ends[1] + 1) if ends else [])

    def cost(self, variable: str, value: Given) -> int:
        """What a value costs: 0 unless the model says otherwise."""
        return self._native.cost((variable, value, True))

    @property
    def countable(self) -> bool:
        """Whether it holds the DNNF on which a session counts, samples and prices."""
        return self._native.is_countable()

    def make_countable(self, *, effort: float = 1.0, timeout: float | None = None) -> Bundle:
        """The bundle with that DNNF. Past a budget, which `effort` multiplies, it raises `LimitError`."""
        return self._of(self._native.make_countable(rust.Options(effort=effort, timeout=timeout)))

    @property
    def relations(self) -> list[str]:
        """The names of a library's relations."""
        return self._native.relations()

    def relation(self, name: str) -> Relation:
        """The relation that a library offers under this name."""
        return Relation._of(self._native.relation(name))

    def to_relation(self) -> Relation:
        """A whole model as one relation, whose columns are its `variables`."""
        return Relation._of(self._native.to_relation())

    def session(self, level: str = "unit", *, timeout: float | None = None) -> Session:
        """A `Session` with no choices, at the level "unit", "probe" or "complete"."""
        session = Session._of(rust.Session(self._native), self._names)
        session.set_timeout(timeout)
        session.set_level(level)
        return session

    def solve(self, choices: Choices = (), *, timeout: float | None = None) -> Solution | None:
        """A dictionary with a value for each variable, or None if there is no solution."""
        row = self._native.solve(listed(choices), timeout)
        return None if row is None else self._solution(row)

    def solutions(
        self, choices: Choices = (), *, limit: int | None = None, timeout: float | None = None
    ) -> list[Solution]:
        """All solutions, or the first `limit`."""
        return [self._solution(row) for row in self._native.solutions(listed(choices), limit, timeout)]

    def count(self, choices: Choices = (), *, timeout: float | None = None) -> int:
        """The number of solutions, which may be far beyond what could be listed."""
        return self._native.count(listed(choices), timeout)

    def optimize(
        self,
        choices: Choices = (),
        *,
        timeout: float | None = None,
        on_better: Callable[[Optimum], object] | None = None,
    ) -> Optimum | None:
        """The best solution under the model's objective, or None if there is no solution.

        If time runs out after a first solution, the result is the best so far, and is not `proved`.
        `on_better` is called with each improvement, on the calling thread.
        """

        def report(row: list[Value], objective: int) -> None:
            if on_better is not None:
                on_better(Optimum(self._solution(row), objective, proved=False))

        best = self._native.optimize(listed(choices), timeout, report)
        return None if best is None else Optimum(self._solution(best[0]), best[1], best[2])

    def __bytes__(self) -> bytes:
        return self._native.to_bytes()

    def __copy__(self) -> Bundle:
        return self

    def __deepcopy__(self, memo: object) -> Bundle:
        return self

    def __reduce__(self) -> tuple[Callable[[bytes], Bundle], tuple[bytes]]:
        return load, (bytes(self),)

    def __repr__(self) -> str:
        size = f"{len(offered)} relations" if (offered := self.relations) else f"{len(self._names)} variables"
        return f"<gacc.Bundle: {size}>"


def load(source: str | os.PathLike[str] | bytes | bytearray | memoryview) -> Bundle:
    """Loads a bundle from a file, or from its bytes, and checks all of it. For sources, see `Model.read`."""
    if isinstance(source, bytes | bytearray | memoryview):
        return Bundle._of(rust.Bundle(bytes(source)))
    try:
        return load(Path(source).read_bytes())
    except InputError as error:
        raise InputError(f"{os.fspath(source)}: {error}") from None


def library(relations: Mapping[str, Relation]) -> Bundle:
    """A library that offers these relations by name, so that they can be saved."""
    if not isinstance(relations, Mapping) or not all(isinstance(one, Relation) for one in relations.values()):
        raise TypeError("expected a dictionary from names to relations")
    return Bundle._of(library_of(relations))
