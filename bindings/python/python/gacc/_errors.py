"""What gacc raises. A file that cannot be read is an OSError, and a wrong type a TypeError."""

import warnings
from collections.abc import Iterable

from ._options import with_keywords


class Error(Exception):
    """The base of gacc's exceptions."""


class InputError(Error, ValueError):
    """An input or an argument is wrong."""


class LimitError(Error):
    """A limit on time, work or size was reached."""


class StrengthError(Error):
    """A constraint came out weaker than `require_gac` allows."""


class ConflictError(Error):
    """A session's choices contradict the constraints. They stand until some are undone."""


class ModelWarning(UserWarning):
    """Part of a model was ignored or assumed, or did not compile as asked."""


def warn(messages: Iterable[str], depth: int = 1) -> None:
    """Blames the line that called gacc, whose frames are `depth` deep at the caller."""
    for message in messages:
        warnings.warn(with_keywords(message), ModelWarning, stacklevel=depth + 2)
