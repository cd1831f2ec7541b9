"""Values, choices and solutions."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, SupportsIndex, TypeAlias

from ._given import in_any_order, in_order, is_a, is_unordered, meant

Value: TypeAlias = int | str
Solution: TypeAlias = dict[str, Value]

# What is taken for a value: also a bool, or a scalar of NumPy's.
Given: TypeAlias = SupportsIndex | str
Domains: TypeAlias = Iterable[Iterable[Given]]


class Choice(NamedTuple):
    """`variable=value`, or if `assigns` is false, `variable!=value`."""

    variable: str
    value: Value
    assigns: bool = True

    def __str__(self) -> str:
        return f"{self.variable}{'=' if self.assigns else '!='}{self.value}"


Choices: TypeAlias = Mapping[str, Given] | Iterable[Choice | tuple[str, Given] | str]


def listed(choices: Choices) -> list[Choice | str]:
    items: Any = [choices] if isinstance(choices, str) else choices
    if isinstance(items, Mapping):
        items = items.items()
    elif is_a(items, "pandas", "Series") and items.index.inferred_type == "string":
        items = zip(items.index, in_order(items, "a row"), strict=True)
    return [
        item if isinstance(item, str) else Choice(*in_order(item, "a choice (variable, value)"))
        for item in in_any_order(items, "choices")
    ]


def in_domain_order(values: Iterable[Any]) -> list[Any]:
    """Integers ascending, then names as they come."""
    return sorted(values, key=lambda value: (True, 0) if isinstance(value, str) else (False, value))


def ordered(values: Iterable[Given]) -> Iterable[Given]:
    """A set has no order of its own, and the clauses must be the same on every run."""
    if is_unordered(values):
        return in_domain_order(sorted(map(meant, values), key=str))
    return values


def columns(domains: Domains) -> list[Iterable[Given]]:
    return [ordered(domain) for domain in in_order(domains, "a list with the values of each column")]
