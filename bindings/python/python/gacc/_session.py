"""Choices on a bundle, propagated as they are made."""

from __future__ import annotations

import contextlib
import operator
import os
import threading
import weakref
from collections.abc import Callable
from dataclasses import dataclass

from . import _native as rust
from ._choices import Choice, Choices, Given, Solution, Value, listed
from ._errors import ConflictError, Error, InputError, LimitError


@dataclass(frozen=True)
class Explanation:
    """Choices that cause a removal or a conflict, of which none can be left out, and constraints that
    suffice for it."""

    choices: list[Choice]
    constraints: list[str]


def explanation(reasons: tuple[list[tuple[str, Value, bool]], list[str]] | None) -> Explanation | None:
    return None if reasons is None else Explanation([Choice(*made) for made in reasons[0]], reasons[1])


class Lost:
    """In a forked child, the lock of a session that a thread of the parent had half changed."""

    def __enter__(self) -> None:
        help = "make a new session in the child, or fork with a `copy()` that no thread uses"
        raise Error(f"another thread was using the session when the process forked\n  help: {help}")

    def __exit__(self, *_: object) -> None:
        pass


SESSIONS: weakref.WeakSet[Session] = weakref.WeakSet()


def give_up_busy_sessions() -> None:
    for session in SESSIONS:
        if not isinstance(lock := session._lock, Lost):
            if lock.acquire(blocking=False):
                lock.release()
            else:
                session._lock = Lost()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=give_up_busy_sessions)


def unpickle(bundle: bytes, choices: list[Choice], level: str, timeout: float | None) -> Session:
    loaded = rust.Bundle(bundle)
    native = rust.Session(loaded)
    with contextlib.suppress(ConflictError):
        for choice in choices:
            native.choose(choice)
    # The level's work may be long, so it is left to the first question.
    native.set_timeout(0)
    with contextlib.suppress(LimitError):
        native.set_level(level)
    native.set_timeout(timeout)
    return Session._of(native, tuple(loaded.variables()))


class Session:
    """Choices on a bundle, propagated as they are made. Get one from `Bundle.session`.

    Its level says which values it removes: "unit", those that unit propagation does; "probe", also those
    whose assignment propagates to a conflict; "complete", all that are in no solution.

    `count`, `value_counts`, `samples`, `cheapest` and `least_costs` need a countable bundle. They do not
    search, are exact at every level, and in a conflict find no solution.

    A call that searches, probes or explains raises `LimitError` after the session's `timeout`. After that or
    Ctrl-C the change stands, and the next question goes on with the work. Threads that share a session take
    turns.
    """

    __slots__ = ("__weakref__", "_lock", "_names", "_native")
    _native: rust.Session
    _names: tuple[str, ...]
    _lock: threading.RLock | Lost

    def __init__(self) -> None:
        raise TypeError("get a session from Bundle.session")

    @classmethod
    def _of(cls, native: rust.Session, names: tuple[str, ...]) -> Session:
        session = object.__new__(cls)
        session._native, session._names, session._lock = native, names, threading.RLock()
        SESSIONS.add(session)
        return session

    def _solution(self, row: list[Value]) -> Solution:
        return dict(zip(self._names, row, strict=True))

    def copy(self) -> Session:
        """A session with the same choices and settings, which then goes its own way."""
        with self._lock:
            return self._of(self._native.copy(), self._names)

    def __copy__(self) -> Session:
        return self.copy()

    def __deepcopy__(self, memo: object) -> Session:
        return self.copy()

    def __reduce__(self) -> tuple[Callable[..., Session], tuple[object, ...]]:
        with self._lock:
            bundle, level, timeout = self._native.settings()
            return unpickle, (bundle.to_bytes(), self.choices, level, timeout)

    def set_level(self, level: str) -> None:
        """Changes how hard the session works, now and for later choices."""
        with self._lock:
            self._native.set_level(level)

    def set_timeout(self, timeout: float | None) -> None:
        """Limits the work of each later call to so many seconds."""
        with self._lock:
            self._native.set_timeout(timeout)

    def assign(self, variable: str, value: Given) -> None:
        """Chooses `variable=value`. If that raises `ConflictError`, the choice stays until it is undone."""
        with self._lock:
            self._native.choose((variable, value, True))

    def remove(self, variable: str, value: Given) -> None:
        """Chooses `variable!=value`, and is otherwise as `assign`."""
        with self._lock:
            self._native.choose((variable, value, False))

    def retract(self, variable: str, value: Given, assigns: bool = True) -> None:
        """Undoes one choice, however early, and keeps the others. For a `Choice`: `retract(*choice)`."""
        with self._lock:
            self._native.retract((variable, value, assigns))

    def checkpoint(self) -> rust.Checkpoint:
        """Marks the present choices. The mark is good for as long as they stand."""
        with self._lock:
            return self._native.checkpoint()

    def roll_back(self, checkpoint: rust.Checkpoint) -> None:
        """Undoes the choices made since `checkpoint`."""
        with self._lock:
            self._native.roll_back(checkpoint)

    @property
    def choices(self) -> list[Choice]:
        """The choices that stand, in order."""
        with self._lock:
            return [Choice(*made) for made in self._native.choices()]

    @property
    def in_conflict(self) -> bool:
        """Whether the choices have been found to contradict the constraints. Then it has no domains."""
        with self._lock:
            return self._native.in_conflict()

    def domain(self, variable: str) -> list[Value]:
        """The values that a variable has left, in declared order."""
        with self._lock:
            values = self._native.domain(variable)
        if values is None:
            raise InputError(f"`{variable}` has too many values to list\n  help: ask for its bounds")
        return values

    def domains(self) -> dict[str, list[Value]]:
        """The `domain` of every variable, but for those of over a million values, which have `bounds`."""
        with self._lock:
            return {name: left for name in self._names if (left := self._native.domain(name)) is not None}

    def value(self, variable: str) -> Value | None:
        """A variable's value, or None if it has several left."""
        with self._lock:
            return self._native.value(variable)

    def bounds(self, variable: str) -> tuple[int, int] | None:
        """The least and greatest value that a variable has left, or None if a name is among them."""
        with self._lock:
            return self._native.bounds(variable)

    def why_removed(self, variable: str, value: Given) -> Explanation | None:
        """Why a value is gone, or None if it is not."""
        with self._lock:
            return explanation(self._native.why_removed((variable, value, True)))

    def why_conflict(self) -> Explanation | None:
        """Why the session is in conflict, or None if it is not."""
        with self._lock:
            return explanation(self._native.why_conflict())

    def solve(self) -> Solution | None:
        """A solution that agrees with the choices, or None. What it learns speeds up later calls."""
        with self._lock:
            row = self._native.solve()
        return None if row is None else self._solution(row)

    def repair(self, more: Choices = (), *, keep: Choices = ()) -> list[Choice] | None:
        """A smallest set of choices to give up, among the session's and `more`, to leave a solution.

        Those in `keep` must hold, whether they were made or not, and the result is None if they cannot.
        The session may be in conflict, and does not change.
        """
        with self._lock:
            given_up = self._native.repair(listed(more), listed(keep))
        return None if given_up is None else [Choice(*made) for made in given_up]

    def count(self) -> int:
        """The number of solutions that agree with the choices."""
        with self._lock:
            return self._native.count()

    def value_counts(self) -> dict[str, dict[Value, int]]:
        """For each variable in `domains` and each declared value, how many of those solutions have it."""
        with self._lock:
            return self._native.value_counts()

    def samples(self, count: int, *, seed: int = 0) -> list[Solution]:
        """Solutions drawn uniformly and independently, or none if there is none. One seed gives the same."""
        with self._lock:
            rows = self._native.samples(count, operator.index(seed) % 2**64)
        return [self._solution(row) for row in rows]

    def cheapest(self) -> tuple[Solution, int] | None:
        """A solution of the least total cost, and that cost, or None if there is no solution."""
        with self._lock:
            best = self._native.cheapest()
        return None if best is None else (self._solution(best[0]), best[1])

    def least_costs(self) -> dict[str, dict[Value, int | None]]:
        """As `value_counts`, the least cost of a solution with each value, or None if there is none."""
        with self._lock:
            return self._native.least_costs()

    def __repr__(self) -> str:
        if isinstance(self._lock, Lost):
            return "<gacc.Session: lost in a fork>"
        return f"<gacc.Session: {' '.join(map(str, self.choices)) or 'no choices'}>"
