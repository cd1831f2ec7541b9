"""What callers give, as plain values in a known order. NumPy and pandas are never imported.

An array has one type, so NumPy turns `[1, "*"]` into text. The text of an array or a frame is therefore
read as a CSV file's is: what spells an integer or a bool is that.
"""

import contextlib
import re
import sys
from collections.abc import Iterable, Mapping, MappingView, Sequence, Set
from typing import Any

INTEGER = re.compile(r"0|-?[1-9][0-9]*")
FLOAT = re.compile(r"-?[0-9]+\.[0-9]+|-?[0-9.]+e[-+][0-9]+|-?inf|nan")
TRUTHS = {"False": 0, "True": 1}
# NumPy gives text this many characters when it has made it from floats.
FLOAT_WIDTH = 32
# Beyond it, a float may have been rounded from another integer.
EXACT_FLOATS = 2**53


def is_a(thing: object, module: str, *kinds: str) -> bool:
    loaded = sys.modules.get(module)
    return isinstance(thing, tuple(getattr(loaded, kind, ()) for kind in kinds))


def number_in(text: str) -> int | None:
    if len(text) <= len(str(-(2**63))) and INTEGER.fullmatch(text) and -(2**63) <= int(text) < 2**63:
        return int(text)
    return TRUTHS.get(text)


def meant(cell: Any) -> Any:
    """The value that one of an array's scalars stands for. Anything else is as it is."""
    if isinstance(cell, str | bytes) and is_a(cell, "numpy", "str_", "bytes_"):
        text = cell.decode() if isinstance(cell, bytes) else str(cell)
        return text if (number := number_in(text)) is None else number
    return whole(cell) if is_a(cell, "numpy", "floating") else cell


def whole(number: Any) -> Any:
    return int(number) if number.is_integer() and abs(float(number)) < EXACT_FLOATS else number


def cells(listed: Any, from_floats: bool = False) -> Any:
    """Nested lists from an array, with its text marked for `meant`, and its whole floats as integers."""
    if isinstance(listed, list | tuple):
        items = [cells(item, from_floats) for item in listed]
        return items if isinstance(listed, list) else tuple(items)
    if isinstance(listed, float):
        return whole(listed)
    if not isinstance(listed, str | bytes):
        return listed
    text = listed.decode() if isinstance(listed, bytes) else listed
    return whole(float(text)) if from_floats and FLOAT.fullmatch(text) else sys.modules["numpy"].str_(text)


def is_unordered(things: object) -> bool:
    """A dictionary's views, and the ordered sets of other libraries, have an order."""
    return isinstance(things, Set) and not isinstance(things, Sequence | MappingView)


def in_order(things: Any, expected: str) -> Iterable[Any]:
    """The items of anything that has an order, but for text, which is taken for a mistake."""
    if isinstance(things, list | tuple):
        return things
    mistake = f"expected {expected}, not {type(things).__name__}"
    if is_unordered(things) or isinstance(things, Mapping):
        raise TypeError(f"{mistake}\n  help: the order matters here, so give a list or a tuple")
    if isinstance(things, str | bytes):
        raise TypeError(mistake)
    listed: Iterable[Any] = things
    if is_a(things, "pandas", "DataFrame"):
        listed = cells(list(things.itertuples(index=False, name=None)))
    elif is_a(things, "pandas", "Series", "Index") or is_a(things, "pandas.api.extensions", "ExtensionArray"):
        listed = cells(things.tolist())
    elif is_a(things, "numpy", "ndarray") and things.dtype.kind in "USTVf":
        listed = cells(things.tolist(), things.dtype in (f"U{FLOAT_WIDTH}", f"S{FLOAT_WIDTH}"))
    elif hasattr(things, "tolist"):
        # An array gives plain values much faster than it gives its own scalars.
        listed = things.tolist()
    if not isinstance(listed, str):
        with contextlib.suppress(TypeError):
            return iter(listed)
    raise TypeError(mistake)


def in_any_order(things: Any, expected: str) -> Iterable[Any]:
    """As `in_order`, where order means nothing. A set is sorted, so that every run gives the same clauses."""
    return sorted(things, key=repr) if is_unordered(things) else in_order(things, expected)
