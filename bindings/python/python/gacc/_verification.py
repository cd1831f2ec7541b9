"""What verifying found."""

from dataclasses import dataclass

from . import _native as rust
from ._options import with_keywords


@dataclass(frozen=True)
class Check:
    """The verdict on one relation, with how it was reached and, after a failure, choices that show it."""

    name: str
    status: str
    reason: str
    counterexample: str | None


@dataclass(frozen=True)
class Verification:
    """The checks of a model or relation, and the worst status among them. It is true if that is "proved".

    A status is "proved"; "sampled", if no proof fitted the budget and random tests found no fault;
    "weak", if propagation is below the stated strength; or "wrong", if the solutions differ.
    """

    status: str
    checks: list[Check]

    def __bool__(self) -> bool:
        return self.status == "proved"


def verify(
    model: rust.Model, bundle: rust.Bundle, effort: int, timeout: float | None, jobs: int | None
) -> Verification:
    status, checks = model.verify(bundle, effort, timeout, jobs)
    reworded = [
        Check(name, verdict, with_keywords(reason), example) for name, verdict, reason, example in checks
    ]
    return Verification(status, reworded)
