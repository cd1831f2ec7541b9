"""Whole problems, stated in Python or read from files."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeAlias

from . import _native as rust
from ._bundle import Bundle
from ._choices import Given
from ._draft import Draft, Step, kept
from ._errors import InputError, warn
from ._given import in_any_order, in_order, is_unordered
from ._relation import Relation
from ._rule import Rule
from ._verification import Verification, verify

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import Options

Scope: TypeAlias = "str | Iterable[Scope]"


def flattened(scope: Scope, any_order: bool) -> Iterator[tuple[str, bool]]:
    """Each name, and whether a set gave it."""
    if isinstance(scope, str):
        yield scope, False
    elif isinstance(scope, Iterable):
        if any_order and isinstance(scope, Mapping):
            scope = {*scope}
        from_set = is_unordered(scope)
        for part in (in_any_order if any_order else in_order)(scope, "a list of variables' names"):
            yield from ((name, from_set or inner) for name, inner in flattened(part, any_order))
    else:
        raise TypeError(f"expected a variable's name, not {type(scope).__name__}")


def names_in(scope: Scope, rule: Rule | Relation, condition: str) -> list[str]:
    symmetric = isinstance(rule, Rule) and rule._is_symmetric() and "$" not in condition
    names = list(flattened(scope, symmetric))
    if isinstance(rule, Rule) and rule._conditions and names and names[-1][1]:
        raise TypeError("a reified rule's last variable cannot be in a set\n  help: give [{...}, condition]")
    return [name for name, _ in names]


def one_or_many(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else sorted(names) if is_unordered(names) else list(names)


class Model:
    """Variables and constraints, to be compiled. A variable goes by its name.

    A call that raises leaves the model as it was, and the model may grow after it has been compiled.
    A copy goes its own way.
    """

    __slots__ = ("_source",)

    def __init__(self) -> None:
        self._source: Draft | rust.Model = Draft()

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        *more: str | os.PathLike[str],
        forbidden: bool = False,
        length: int | None = None,
        cnf_as: str = "auto",
        pla_as: str = "relation",
        any: str | Iterable[str] = (),
        lists: bool = False,
        matrix: str | None = None,
        sheets: str | Iterable[str] | None = None,
    ) -> Model:
        """Reads files in any of gacc's input formats as one model, which takes no further constraints.

        The keywords are the command line's options of the same names. `sheets` is "all", or names.
        """
        names = None if sheets is None else [] if sheets == "all" else one_or_many(sheets)
        model = cls()
        model._source = rust.Model.read(
            [path, *more], forbidden, length, cnf_as, pla_as, one_or_many(any), lists, matrix, names
        )
        warn(model._source.warnings())
        return model

    def _draft(self) -> Draft:
        if isinstance(self._source, rust.Model):
            help = "post its `compile().to_relation()` in a new model"
            raise InputError(f"a model that was read from files cannot grow\n  help: {help}")
        return self._source

    def _finished(self) -> rust.Model:
        return self._source if isinstance(self._source, rust.Model) else self._source.builder.model()

    def variable(self, name: str, values: Iterable[Given] = (0, 1)) -> str:
        """Declares a variable, and returns its name. A `range` may have some four billion values."""
        self._draft().take("variable", name, kept(values))
        return name

    def array(
        self, name: str, shape: SupportsIndex | Sequence[SupportsIndex], values: Iterable[Given] = (0, 1)
    ) -> list[Any]:
        """Declares `name[0][0]` and so on, and returns their names in nested lists."""
        given = in_order(shape, "a list of lengths") if isinstance(shape, Iterable) else [shape]
        lengths = [*map(operator.index, given)]
        cells: list[Any] = self._draft().take("array", name, lengths, kept(values))
        for length in reversed(lengths[1:]):
            cells = [cells[start : start + length] for start in range(0, len(cells), length)]
        return cells

    def post(
        self,
        rule: Rule | Relation | str,
        scope: Scope = (),
        *,
        name: str | None = None,
        when: str | None = None,
        iff: str | None = None,
        encoding: str = "auto",
    ) -> None:
        """Posts a rule or a compiled relation on `scope`: variables' names, in lists that may be nested.

        Text is an expression, such as `x + y <= 10`, which needs no scope. With `when`, the constraint
        must hold only where that expression does; with `iff`, it holds exactly there.

        A set serves as a scope only where order means nothing, as in `Rule.among` and `all_different`.

        Explanations call it `name`, or else by the file and line that posted it. An `encoding` other
        than "auto" overrides that of `compile`.
        """
        if isinstance(rule, str):
            rule = Rule.expression(rule)
        if not isinstance(rule, Rule | Relation):
            raise TypeError(f"expected a Rule, a Relation or an expression, not {type(rule).__name__}")
        names = names_in(scope, rule, f"{when} {iff}")
        self._draft().take("post", rule, names, name, when, iff, encoding)

    def costs(self, variable: str, costs: Mapping[Any, SupportsIndex]) -> None:
        """Says what some of a variable's values cost, such as `{"hybrid": 2400}`; its others cost 0.

        In later expressions, `cost` is the total over all variables.
        """
        self._draft().take("costs", variable, list(dict(costs).items()))

    def minimize(self, expression: str) -> None:
        """Sets the objective of `Bundle.optimize`, to be made least."""
        self._draft().take("minimize", expression)

    def maximize(self, expression: str) -> None:
        """Sets the objective of `Bundle.optimize`, to be made greatest."""
        self._draft().take("maximize", expression)

    def compile(
        self,
        *,
        conjoin: str | tuple[int, int] = "auto",
        strengthen: str | Iterable[str] = (),
        lean_arithmetic: bool = False,
        countable: bool = False,
        **options: Unpack[Options],
    ) -> Bundle:
        """Compiles the model. Beside the keywords that `Relation` lists, it takes:

        - `conjoin`: when to compile related constraints together: "auto", "off" or `(growth, arity)`.
        - `strengthen`: passes that derive more clauses, such as "failed-literal".
        - `lean_arithmetic`: expressions as for `purpose="solving"`, but large ranges keep their values.
        - `countable`: also store the circuit on which a session counts, samples and prices.
        """
        settings = rust.Options(
            conjoin=conjoin,
            strengthen=one_or_many(strengthen),
            lean_arithmetic=lean_arithmetic,
            countable=countable,
            **options,
        )
        model = self._finished()
        if model is not self._source:
            warn(model.warnings())
        bundle, warnings = model.compile(settings, False)
        warn(warnings)
        return Bundle._of(bundle)

    def verify(
        self, bundle: Bundle, *, effort: int = 1, timeout: float | None = None, jobs: int | None = None
    ) -> Verification:
        """Proves that a bundle has this model's solutions, and that each relation has its stated strength.

        `effort` multiplies the budgets, beyond which a relation is only sampled.
        """
        if not isinstance(bundle, Bundle):
            raise TypeError(f"expected a Bundle, not {type(bundle).__name__}")
        return verify(self._finished(), bundle._native, effort, timeout, jobs)

    # Copying and pickling both come through these. The dictionary is a subclass's.
    def __getstate__(self) -> tuple[list[Step] | rust.Model, dict[str, Any]]:
        source = self._source.steps.copy() if isinstance(self._source, Draft) else self._source
        return source, getattr(self, "__dict__", {})

    def __setstate__(self, state: tuple[list[Step] | rust.Model, dict[str, Any]]) -> None:
        source, attributes = state
        self._source = source if isinstance(source, rust.Model) else Draft(source)
        getattr(self, "__dict__", {}).update(attributes)
