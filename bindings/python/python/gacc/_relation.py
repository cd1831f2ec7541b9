"""Compiled relations, and their clauses over a caller's literals."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Protocol, SupportsIndex, TypeAlias

from . import _native as rust
from ._choices import Domains, Given, Value, columns
from ._draft import Draft, Spellings, kept
from ._errors import InputError, warn
from ._given import TRUTHS
from ._options import with_keywords
from ._rule import Rule
from ._verification import Verification, verify

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import Options


class Pool(Protocol):
    def id(self) -> int: ...


class Solver(Protocol):
    def add_clause(self, clause: list[int], /) -> object: ...


class Formula(Protocol):
    def append(self, clause: list[int], /) -> object: ...


Argument: TypeAlias = SupportsIndex | Mapping[Any, SupportsIndex] | rust.Constant
Fresh: TypeAlias = Callable[[], SupportsIndex] | Pool

NAME = "relation"
NUMERAL = re.compile(r"-?(0|[1-9][0-9]*)(\.0)?|True|False")


def model_of(rules: Iterable[tuple[str, Rule | Relation, Domains]]) -> rust.Model:
    """Each named rule on variables of its own, which is what compiles to a library."""
    draft, declared = Draft(), 0
    for name, rule, domains in rules:
        scope = []
        for domain in columns(domains):
            scope.append(f"column {declared}")
            draft.take("variable", scope[-1], kept(domain))
            declared += 1
        draft.take("post", rule, scope, name, None, None, "auto")
    return draft.builder.model()


def library_of(relations: Mapping[str, Relation]) -> rust.Bundle:
    model = model_of((name, relation, relation.domains) for name, relation in relations.items())
    return model.compile(rust.Options(), True)[0]


def unpickle(library: bytes, source: Rule | None = None) -> Relation:
    return Relation._of(rust.Bundle(library).relation(NAME), source)


def size(value: Value) -> float:
    return TRUTHS[str(value)] if value in TRUTHS else float(value)


def doubts(domains: list[list[Value]]) -> Iterator[str]:
    """Numbers that are text are names, which a table orders as they come."""
    for column, values in enumerate(domains):
        texts = [value for value in values if isinstance(value, str) and NUMERAL.fullmatch(value)]
        is_numeric = len(texts) == sum(isinstance(value, str) for value in values)
        if texts and is_numeric and values != sorted(values, key=size):
            yield (
                f"column {column} holds numbers as text, such as {texts[0]!r}, so they are names in order of "
                "appearance\n  help: give them as ints, or give `domains`"
            )


class Relation:
    """A constraint compiled to clauses once, to be posted on any literals, any number of times.

    `domains` lists the values of each column. A table without it has in each column the values that
    stand there, integers ascending and then names; a column of only 0, 1 and "*" has 0 and 1.

    Each way to make one takes these keywords:

    - `purpose`: what the clauses are for: "propagation", "solving" or "counting".
    - `encoding`: "auto", or a name such as "minimal", "cover" or "layered".
    - `effort`: multiplies the budgets of the searches for a smaller encoding.
    - `require_gac`: raise `StrengthError` if it comes out weaker.
    - `max_clauses`, and `timeout` in seconds: raise `LimitError` beyond them.
    - `jobs`: the number of threads, on which the result does not depend.
    """

    __slots__ = ("_native", "_rule", "_source")
    _native: rust.Relation
    _rule: rust.Rule
    _source: Rule | None

    def __init__(self) -> None:
        raise TypeError("make a relation with Relation.table or the like, or take one from a library")

    @classmethod
    def _of(cls, native: rust.Relation, source: Rule | None = None) -> Relation:
        relation = object.__new__(cls)
        relation._native, relation._rule, relation._source = native, rust.Rule.compiled(native), source
        return relation

    def _for(self, scope: list[Spellings]) -> rust.Rule:
        return self._rule

    @classmethod
    def _compile(cls, rule: Rule, domains: Domains | None, options: Options) -> Relation:
        settings = rust.Options(**options)
        if not isinstance(rule, Rule):
            raise TypeError(f"expected a Rule, not {type(rule).__name__}")
        if domains is None:
            if rule._domains is None:
                raise InputError("the columns' values are not known\n  help: give `domains`, a list for each")
            if rule._shows_domains():
                warn(doubts(rule._domains), depth=2)
            domains = rule._domains
        model = model_of([(NAME, rule, domains)])
        # A value that no column has is most likely a slip.
        if faults := model.warnings():
            raise InputError(with_keywords(faults[0]))
        library, warnings = model.compile(settings, True)
        warn(warnings, depth=2)
        return cls._of(library.relation(NAME), rule)

    @classmethod
    def compile(cls, rule: Rule, domains: Domains | None = None, **options: Unpack[Options]) -> Relation:
        """Compiles any rule, such as `Rule.among([1], max=2).reified()`."""
        return cls._compile(rule, domains, options)

    @classmethod
    def table(
        cls, rows: Iterable[Iterable[Given]], domains: Domains | None = None, **options: Unpack[Options]
    ) -> Relation:
        """Allows only these rows: lists, or those of an array or a frame. A cell "*" is any value."""
        return cls._compile(Rule.table(rows), domains, options)

    @classmethod
    def forbidden(
        cls, rows: Iterable[Iterable[Given]], domains: Domains | None = None, **options: Unpack[Options]
    ) -> Relation:
        """Allows all but these rows. Give `domains` if a column has values that no row shows."""
        return cls._compile(Rule.forbidden(rows), domains, options)

    @classmethod
    def predicate(
        cls, function: Callable[..., object], domains: Domains, **options: Unpack[Options]
    ) -> Relation:
        """Allows the tuples over `domains` for which `function(*tuple)` is true. It tries each, once."""
        return cls._compile(Rule.predicate(function, domains), None, options)

    @classmethod
    def automaton(
        cls,
        start: Hashable,
        accepting: Iterable[Hashable],
        transitions: Iterable[Iterable[Hashable]],
        domains: Domains,
        **options: Unpack[Options],
    ) -> Relation:
        """Allows the words over `domains` that an automaton accepts, as `Rule.automaton` does."""
        return cls._compile(Rule.automaton(start, accepting, transitions), domains, options)

    @classmethod
    def regex(cls, pattern: str, domains: Domains, **options: Unpack[Options]) -> Relation:
        """Allows the words over `domains` that match, such as `(off | day | night night? off)*`."""
        return cls._compile(Rule.regex(pattern), domains, options)

    @classmethod
    def expression(cls, text: str, domains: Domains, **options: Unpack[Options]) -> Relation:
        """Holds where an expression over the columns `$0`, `$1` and so on does."""
        return cls._compile(Rule.expression(text), domains, options)

    @property
    def domains(self) -> list[list[Value]]:
        """The values of each column, in order."""
        return self._native.domains()

    @property
    def encoding(self) -> str:
        """How it was compiled, such as "minimal"."""
        return self._native.encoding()

    @property
    def strength(self) -> str:
        """How strongly its clauses propagate: "gac", "gac-by-probing", "bounds" or "partial".

        With "gac", unit propagation removes every value that is in no allowed tuple, provided that no
        variable stands in two columns.
        """
        return self._native.strength()

    def clauses(
        self,
        literals: Iterable[Argument],
        fresh: Fresh | None = None,
        *,
        when: SupportsIndex | None = None,
        guard: SupportsIndex | None = None,
        exactly_one: bool = True,
    ) -> list[list[int]]:
        """The clauses over your literals, which may be negated or repeated.

        `literals` has an item for each column: for two values, a literal that is true for the second;
        for any, a dictionary from the values that it may take to literals, or a `Constant`.

        `fresh` gives hidden variables. It is a function that returns an unused one, or a PySAT `IDPool`.

        With `when`, the relation is required only where that literal is true, and a GAC relation makes
        it false once no tuple is left. `guard` instead only adds its negation to each clause, which
        suits a literal that is assumed.

        Set `exactly_one` to false if your own clauses make exactly one literal of each dictionary true.
        """
        return self._native.clauses(literals, fresh, when, guard, exactly_one)

    def post(
        self,
        solver: Solver | Formula,
        literals: Iterable[Argument],
        fresh: Fresh | None = None,
        *,
        when: SupportsIndex | None = None,
        guard: SupportsIndex | None = None,
        exactly_one: bool = True,
    ) -> None:
        """Gives each of the `clauses` to `solver.add_clause`, or if there is none, to `solver.append`.

        So it takes PySAT's solvers, its `CNF`, `CNFPlus` and `WCNF`, where they are hard, and a list.
        """
        add = getattr(solver, "add_clause", None) or getattr(solver, "append", None)
        if add is None:
            raise TypeError(f"expected something with `add_clause` or `append`, not {type(solver).__name__}")
        for clause in self.clauses(literals, fresh, when=when, guard=guard, exactly_one=exactly_one):
            add(clause)

    def verify(
        self,
        rule: Rule | None = None,
        *,
        effort: int = 1,
        timeout: float | None = None,
        jobs: int | None = None,
    ) -> Verification:
        """Proves that the clauses allow what `rule` does, and have their stated strength.

        By default that is the rule that it was compiled from, which a loaded relation does not know.
        """
        if (rule := rule or self._source) is None:
            raise InputError("the relation was loaded without its source\n  help: give the rule to check")
        source = model_of([(NAME, rule, self.domains)])
        return verify(source, library_of({NAME: self}), effort, timeout, jobs)

    def __copy__(self) -> Relation:
        return self

    def __deepcopy__(self, memo: object) -> Relation:
        return self

    def __reduce__(self) -> tuple[Callable[..., Relation], tuple[bytes, Rule | None]]:
        return unpickle, (library_of({NAME: self}).to_bytes(), self._source)

    def __repr__(self) -> str:
        return f"<gacc.Relation: {len(self.domains)} columns, {self.encoding}, {self.strength}>"
