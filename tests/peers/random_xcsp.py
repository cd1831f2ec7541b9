"""Writes seeded random models as XCSP3 through pycsp3, for tests/suite/xcsp.rs.

Usage: random_xcsp.py FOLDER COUNT. Each model posts one kind of constraint on several scopes with
varying operands, so that pycsp3 writes it as a group or a slide. Beside `NAME.xml` stands
`NAME.ace.xml`, the same but for hybrid tables, which pycsp3 writes out since ACE 2.6 miscounts some.

What else ACE 2.6 fails on is left out: negative values, `notin` for a sum, `ne` for a maximum,
`ne` of three operands inside another operator, and nondeterministic automata.
"""

import importlib
import multiprocessing
import sys
from collections.abc import Callable
from itertools import product
from pathlib import Path
from random import Random
from typing import Any

FOLDER, COUNT = Path(sys.argv[1]), int(sys.argv[2])
# pycsp3 reads its options from the command line when it is imported.
sys.argv[1:] = ["-keep_smart_transitions", "-dont_display_warnings"]
csp: Any = importlib.import_module("pycsp3")
conditions: Any = importlib.import_module("pycsp3.classes.auxiliary.conditions")
compiler: Any = importlib.import_module("pycsp3.compiler")
options: Any = importlib.import_module("pycsp3.dashboard").options

VALUES = range(4)
VARIABLES = 7

Scope = list[Any]
Poster = Callable[[Scope], Any]


def some_values(rng: Random) -> list[int]:
    return sorted(rng.sample(VALUES, 2))


def some_range(rng: Random, highest: int) -> range:
    low = rng.randrange(highest)
    return range(low, rng.randint(low + 1, highest) + 1)


def conditioned(rng: Random, term: Callable[[Scope], Any], highest: int) -> Poster:
    """One operator for all scopes, which is what lets pycsp3 group them."""
    tests: list[Callable[[Any, Scope], Any]] = [
        lambda value, _: value in some_range(rng, highest),
        lambda value, _: value in set(rng.sample(range(highest + 1), highest // 2 + 1)),
        lambda value, _: value <= rng.randint(1, highest),
        lambda value, scope: value >= scope[-1],
    ]
    test = rng.choice(tests)
    return lambda scope: test(term(scope[:-1]), scope)


def plain_sum(rng: Random) -> Poster:
    return conditioned(rng, csp.Sum, 7)


def weighted_sum(rng: Random) -> Poster:
    weights = [rng.choice([2, 2, 3, -1]) for _ in range(VARIABLES)]
    return conditioned(rng, lambda scope: csp.Sum(v * w for v, w in zip(scope, weights, strict=False)), 9)


def sum_of_expressions(rng: Random) -> Poster:
    return conditioned(rng, lambda scope: csp.Sum(v > rng.randrange(3) for v in scope), 3)


def count(rng: Random) -> Poster:
    values = some_values(rng)
    return conditioned(rng, lambda scope: csp.Count(scope, values=values), 3)


def extremum(rng: Random) -> Poster:
    kind = rng.choice([csp.Minimum, csp.Maximum])
    return lambda scope: kind(scope) >= rng.randint(1, 2)


def cardinality(rng: Random) -> Poster:
    values = some_values(rng)
    return lambda scope: csp.Cardinality(scope, occurrences={v: some_range(rng, 2) for v in values})


def all_different(rng: Random) -> Poster:
    return lambda scope: csp.AllDifferent(scope, excepting=rng.choice(VALUES))


def all_equal(rng: Random) -> Poster:
    return lambda scope: csp.AllEqual(scope, excepting=rng.choice(VALUES))


def ordered(rng: Random) -> Poster:
    return lambda scope: csp.Increasing(scope, lengths=[rng.randint(-3, -1) for _ in scope[1:]])


def element(rng: Random) -> Poster:
    return lambda scope: csp.cp_array([rng.choice(VALUES) for _ in VALUES])[scope[0]] == scope[1]


def intension(rng: Random) -> Poster:
    forms: list[Poster] = [
        lambda s: (s[0] + rng.randrange(3) != s[1]) | (csp.abs(s[2] - s[3]) > rng.randrange(2)),
        lambda s: csp.imply(s[0] > s[1], csp.belong(s[2], set(some_values(rng)))),
        lambda s: csp.ift(s[0] > 1, s[1] % 2, s[2] // 2) != s[3],
        lambda s: csp.expr("ne", s[0], s[1], s[2]),
        lambda s: csp.xor(s[0] < s[1], s[1] * s[2] > rng.randrange(4), s[3] == 0),
    ]
    return rng.choice(forms)


def restriction(rng: Random) -> Any:
    value = rng.randint(1, 2)
    forms = [value, csp.ANY, csp.ne(value), csp.lt(value), csp.ge(value), some_range(rng, 3)]
    return rng.choice([*forms, tuple(some_values(rng)), csp.complement(some_values(rng))])


def hybrid_1(rng: Random) -> Poster:
    rows = [tuple(restriction(rng) for _ in range(4)) for _ in range(5)]
    return lambda scope: csp.Table(scope=scope[:4], supports=list(rows))


def hybrid_2(rng: Random) -> Poster:
    def row() -> tuple[Any, ...]:
        cells, (linked, other, third, free) = [csp.ANY] * 4, rng.sample(range(4), 4)
        compare = rng.choice([csp.eq, csp.ne, csp.lt, csp.le, csp.ge, csp.gt])
        column = csp.col(other)
        links = [compare(column), csp.eq(column + 1), csp.ge(column - 1), csp.eq(column + csp.col(third))]
        cells[linked], cells[free] = rng.choice(links), restriction(rng)
        return tuple(cells)

    rows = [row() for _ in range(3)]
    return lambda scope: csp.Table(scope=scope[:4], supports=list(rows))


def regular(rng: Random) -> Poster:
    transitions = []
    for state in "abc":
        cut, values = rng.randint(1, 2), some_values(rng)
        splits = [(range(cut + 1), csp.gt(cut)), (conditions.inside(values), csp.complement(values))]
        labels = rng.choice([*splits, (cut, csp.ne(cut))])
        transitions += [
            (state, label, target) for label, target in zip(labels, rng.sample("abc", 2), strict=False)
        ]
    automaton = csp.Automaton(start="a", final=["a", "c"], transitions=transitions)
    return lambda scope: csp.Regular(scope=scope, automaton=automaton)


KINDS = [
    *(plain_sum, weighted_sum, sum_of_expressions, count, extremum, cardinality, all_different),
    *(all_equal, ordered, element, intension, hybrid_1, hybrid_2, regular),
]


def write(seed: int, for_ace: bool) -> None:
    options.keep_hybrid = not for_ace
    rng, kind = Random(seed), KINDS[seed % len(KINDS)]
    x = csp.VarArray(size=VARIABLES, dom=VALUES, id="x")
    post = kind(rng)
    if seed // len(KINDS) % 2:
        # A slide has the same operands in every window.
        def window(start: int) -> Any:
            rng.seed(seed)
            return post([x[(start + i) % VARIABLES] for i in range(4)])

        starts = range(rng.choice([VARIABLES - 3, VARIABLES]))
        csp.satisfy(csp.Slide(window(start) for start in starts))
    else:
        width = rng.randint(4, 5)
        csp.satisfy(post([x[i] for i in rng.sample(range(VARIABLES), width)]) for _ in range(3))
    # ACE does not count the values of a variable that nothing constrains.
    csp.satisfy(csp.Sum(x) != 10)
    name = f"{seed:04}-{kind.__name__}{'.ace' * for_ace}.xml"
    compiler.Compilation.compile(str(FOLDER / name), disabling_opoverrider=True)


# pycsp3 keeps a model in global state that its `clear` leaves part of, so each gets a process.
with multiprocessing.get_context("fork").Pool(1, maxtasksperchild=1) as pool:
    pool.starmap(write, product(range(COUNT), [False, True]), chunksize=1)
