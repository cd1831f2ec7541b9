"""Constraints without their variables."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, TypeAlias

from . import _native as rust
from ._choices import Domains, Given, Value, columns, in_domain_order, ordered
from ._draft import Spellings
from ._errors import InputError
from ._given import in_any_order, in_order, is_unordered, meant

# A constructor of the native rule, and its arguments. A table's rows are not among them: it keeps those.
Recipe: TypeAlias = tuple[Any, ...]
# Of an argument: as many as an array can have.
MOST_LEVELS = 64


def is_number_from_text(cell: object) -> bool:
    return isinstance(cell, str | bytes) and isinstance(meant(cell), int)


def plain_argument(key: str, given: Any, depth: int = 0) -> object:
    """An argument of a global constraint, as lists and dictionaries that cannot change."""
    if depth > MOST_LEVELS:
        raise InputError(f"`{key}` is nested too deeply")
    if isinstance(given, bool):
        return given
    if isinstance(given, Mapping):
        return {str(name): plain_argument(name, item, depth + 1) for name, item in given.items()}
    is_list = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    if not is_list:
        return rust.plain_values([given])[0]
    items = (in_any_order if key == "except" else in_order)(given, f"a list for `{key}`")
    return [plain_argument(key, item, depth + 1) for item in items]


def unpickle(
    recipe: Recipe, domains: list[list[Value]] | None, numbers_from_text: bool, conditions: int
) -> Rule:
    rule = Rule._of(recipe, domains)
    rule._numbers_from_text = numbers_from_text
    return rule._reified(conditions)


class Rule:
    """What a constraint says, apart from its variables.

    `Model.post` posts a rule on variables, and `Relation.compile` compiles it alone. A fault in it,
    such as a short row, is reported by those. A rule that is posted many times is compiled once.
    """

    __slots__ = ("_conditions", "_domains", "_native", "_numbers_from_text", "_recipe")
    _native: rust.Rule
    _recipe: Recipe
    _domains: list[list[Value]] | None
    # Whether an array gave some of its numbers as text, so that they may be meant as names.
    _numbers_from_text: bool
    # How often it has been reified.
    _conditions: int

    def __init__(self) -> None:
        raise TypeError("make a rule with Rule.table, Rule.expression or the like")

    @classmethod
    def _of(
        cls, recipe: Recipe, domains: list[list[Value]] | None = None, numbers_from_text: bool = False
    ) -> Rule:
        rule, (kind, *arguments) = object.__new__(cls), recipe
        rule._native = getattr(rust.Rule, kind)(*arguments)
        rule._recipe = (kind, rule._native, *arguments[1:]) if kind == "table" else recipe
        rule._numbers_from_text = numbers_from_text or rule._native.has_numbers_from_text()
        rule._domains, rule._conditions = domains, 0
        return rule

    @classmethod
    def _of_rows(cls, rows: Iterable[Iterable[Given]], forbidden: bool) -> Rule:
        rule = cls._of(("table", in_any_order(rows, "a list of rows"), forbidden, True))
        shown: list[Any] = rule._native.columns()
        if is_unordered(rows):
            shown = [ordered({*seen}) for seen in shown]
        rule._domains = [[0, 1] if {*seen} <= {0, 1} else in_domain_order(seen) for seen in shown] or None
        return rule

    def _whole_recipe(self) -> Recipe:
        kind, *arguments = self._recipe
        return (kind, arguments[0].rows(), *arguments[1:]) if kind == "table" else self._recipe

    def _reified(self, times: int) -> Rule:
        rule = object.__new__(type(self))
        for slot in Rule.__slots__:
            setattr(rule, slot, getattr(self, slot))
        for _ in range(times):
            rule._native, rule._conditions = rule._native.reified(), rule._conditions + 1
        return rule

    def _for(self, scope: list[Spellings]) -> rust.Rule:
        """The native rule, with names for an array's numbers where the variables have only those."""
        if not (self._numbers_from_text and any(scope)):
            return self._native
        kind, *arguments = self._whole_recipe()

        def readings(value: Value) -> Iterable[Value]:
            return dict.fromkeys(spelt.get(value, value) for spelt in scope)

        if kind == "table":
            # A row of the wrong length stays so, to be reported.
            padded = [*scope, *[{}] * max(map(len, arguments[0]))]
            arguments[0] = [
                [padded[at].get(cell, cell) for at, cell in enumerate(row)] for row in arguments[0]
            ]
        elif kind == "automaton":
            arguments[2] = [
                (old, reading, new) for old, value, new in arguments[2] for reading in readings(value)
            ]
        else:
            arguments[0] = [reading for value in arguments[0] for reading in readings(value)]
        return self._of((kind, *arguments))._reified(self._conditions)._native

    def _shows_domains(self) -> bool:
        """Whether its domains were read off its rows. A predicate's, which has no wildcards, were given."""
        return self._recipe[0] == "table" and bool(self._recipe[-1])

    def _is_symmetric(self) -> bool:
        """Whether the order of its variables means nothing, apart from a condition's place."""
        kind = self._recipe[0]
        return kind in ("among", "all_different") or (kind == "expression" and "$" not in self._recipe[1])

    @classmethod
    def table(cls, rows: Iterable[Iterable[Given]]) -> Rule:
        """Allows only these rows: lists, or those of an array or a frame. A cell "*" is any value."""
        return cls._of_rows(rows, forbidden=False)

    @classmethod
    def forbidden(cls, rows: Iterable[Iterable[Given]]) -> Rule:
        """Allows all but these rows, which are given as for `table`."""
        return cls._of_rows(rows, forbidden=True)

    @classmethod
    def predicate(cls, function: Callable[..., object], domains: Domains) -> Rule:
        """Allows the tuples over `domains` for which `function(*tuple)` is true. It tries each, once."""
        given = columns(domains)
        values = [rust.plain_values(domain) for domain in given]
        # A list's own items, such as bools or members of an enum, reach the function as they are.
        tried = [
            [*map(meant, domain)] if isinstance(domain, list | tuple) else plain
            for domain, plain in zip(given, values, strict=True)
        ]
        rows = (row for row in itertools.product(*tried) if function(*row))
        return cls._of(("table", rows, False, False), values)

    @classmethod
    def automaton(
        cls, start: Hashable, accepting: Iterable[Hashable], transitions: Iterable[Iterable[Hashable]]
    ) -> Rule:
        """Allows the words that an automaton accepts, one value a variable.

        A transition is `(state, value, next_state)`. States are anything hashable, and the automaton
        may be partial or nondeterministic.
        """
        numbers: dict[Hashable, int] = {}
        # An array may hold as text a state that the caller gives as a number, or as that text.
        aliases: dict[Hashable, Hashable] = {}

        def number(state: Hashable) -> int:
            if type(state) not in (int, str) and (plain := meant(state)) is not state:
                aliases[state], state = plain, plain
            return numbers.setdefault(state, len(numbers))

        def known(state: Hashable) -> int:
            return number(state if meant(state) in numbers else aliases.get(state, state))

        ends, cells = [], []
        for transition in in_any_order(transitions, "a list of transitions"):
            triple = [*itertools.islice(in_order(transition, "a transition (state, value, next state)"), 4)]
            if len(triple) != 3:
                raise InputError("a transition has a state, a value and the next state")
            ends.append((number(triple[0]), number(triple[2])))
            cells.append(triple[1])
        moves = [(old, value, new) for (old, new), value in zip(ends, rust.plain_values(cells), strict=True)]
        final = [*map(known, in_any_order(accepting, "a list of accepting states"))]
        return cls._of(("automaton", known(start), final, moves), None, any(map(is_number_from_text, cells)))

    @classmethod
    def regex(cls, pattern: str) -> Rule:
        """Allows the words that match, one value a variable, such as `(off | day | night night? off)*`."""
        return cls._of(("regex", pattern))

    @classmethod
    def expression(cls, text: str) -> Rule:
        """Holds where an expression does, such as `$0 + $1 < limit`. `$0` is the scope's first variable."""
        return cls._of(("expression", text))

    @classmethod
    def among(cls, values: Iterable[Given], min: int = 0, max: int | None = None) -> Rule:
        """At least `min` and at most `max` of the variables take one of `values`."""
        cells, again = itertools.tee(in_order(ordered(values), "a list of values"))
        recipe = ("among", rust.plain_values(again), min, max)
        return cls._of(recipe, None, any(map(is_number_from_text, cells)))

    @classmethod
    def all_different(cls) -> Rule:
        """No two variables take one value."""
        return cls._of(("all_different",))

    @classmethod
    def kind(cls, key: str, /, **arguments: object) -> Rule:
        """A global constraint, by its key and its arguments in a model file. `except_` stands for `except`.

        For example, `Rule.kind("cumulative", starts=starts, durations=[3, 2], demands=1, capacity=1)`.
        Text is a variable, a slice or an expression. If the arguments hold all variables, it needs no scope.
        """
        keys = {name.removesuffix("_"): given for name, given in arguments.items()}
        return cls._of(("kind", key, {name: plain_argument(name, given) for name, given in keys.items()}))

    def reified(self) -> Rule:
        """The rule with one more variable, last and over 0 and 1, that is 1 exactly where it holds."""
        rule = self._reified(1)
        rule._domains = self._domains and [*self._domains, [0, 1]]
        return rule

    def __copy__(self) -> Rule:
        return self

    def __deepcopy__(self, memo: object) -> Rule:
        return self

    def __reduce__(self) -> tuple[Callable[..., Rule], tuple[object, ...]]:
        return unpickle, (self._whole_recipe(), self._domains, self._numbers_from_text, self._conditions)
