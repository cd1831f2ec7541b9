"""Clauses against their meaning, with PySAT as the judge."""

import itertools
import pickle
import random
import re

import numpy as np
import pytest
from brute import DOMAINS, random_rows
from pysat.formula import CNF, WCNF, CNFPlus, IDPool
from pysat.solvers import Solver

import gacc

AND = [[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 1]]
SHIFTS = ["off", "day", "night"]


def solutions(relation, **keywords):
    """The tuples that the clauses allow."""
    pool = IDPool()
    columns = [{value: pool.id() for value in domain} for domain in relation.domains]
    with Solver(name="cadical153") as solver:
        relation.post(solver, columns, pool, **keywords)
        return {
            row
            for row in itertools.product(*relation.domains)
            if solver.solve([column[value] for column, value in zip(columns, row, strict=True)])
        }


@pytest.mark.parametrize("encoding", ["auto", "direct", "tuple", "primes", "minimal", "layered", "cover"])
@pytest.mark.parametrize("seed", range(5))
def test_tables_allow_their_rows(encoding, seed):
    rng = random.Random(seed)
    domains = rng.choices(DOMAINS, k=4)
    rows = random_rows(rng, domains, [0, 0.2, 0.5, 0.8, 1][seed])
    table = gacc.Relation.table(rows, domains, encoding=encoding)
    assert solutions(table) == set(rows)
    assert table.verify()
    forbidden = gacc.Relation.forbidden(iter(rows), domains, encoding=encoding)
    assert solutions(forbidden) == set(itertools.product(*domains)) - set(rows)


@pytest.mark.parametrize("switch", ["when", "guard"])
@pytest.mark.parametrize("seed", range(20))
def test_literals_may_be_negated_repeated_or_constant(switch, seed):
    rng = random.Random(seed)
    rows = random_rows(rng, [[0, 1]] * 5, 0.5)
    relation = gacc.Relation.table(rows, encoding=rng.choice(["auto", "tuple", "layered"]))
    literals = rng.choices([1, 2, 3, 4, -1, -2, -3, -4, gacc.Constant(0), gacc.Constant(1)], k=5)
    condition = rng.choice([5, -5, 1])
    clauses = relation.clauses(literals, itertools.count(6).__next__, **{switch: condition})
    with Solver(name="minisat22", bootstrap_with=clauses) as solver:
        for true in itertools.product(*[(-variable, variable) for variable in range(1, 6)]):
            row = tuple(one.value if isinstance(one, gacc.Constant) else one in true for one in literals)
            assert solver.solve(true) == (condition not in true or row in rows)


def test_one_relation_is_posted_in_many_shapes_by_turns():
    rng, rows = random.Random(0), random_rows(random.Random(0), [[0, 1]] * 4, 0.5)
    relation = gacc.Relation.table(rows, encoding="tuple")
    for _ in range(200):
        literals = rng.choices([1, 2, 3, -1, -2, -3], k=4)
        with Solver(name="minisat22", bootstrap_with=relation.clauses(literals, IDPool(4))) as solver:
            for true in itertools.product((-1, 1), (-2, 2), (-3, 3)):
                assert solver.solve(true) == (tuple(literal in true for literal in literals) in rows)


def test_unit_propagation_finds_every_implied_literal():
    rows = random_rows(random.Random(1), [(-variable, variable) for variable in range(1, 7)], 0.4)
    relation = gacc.Relation.table(rows, encoding="layered")
    assert relation.strength == "gac"
    with Solver(name="minisat22", bootstrap_with=relation.clauses(range(1, 7), IDPool(7))) as solver:
        for signs in itertools.product([-1, 0, 1], repeat=6):
            assumed = [sign * variable for variable, sign in enumerate(signs, 1) if sign]
            left = [set(row) for row in rows if set(assumed) <= set(row)]
            consistent, derived = solver.propagate(assumed)
            assert consistent == bool(left)
            assert not left or set.intersection(*left) <= {*derived, *assumed}


def test_automata_regexes_expressions_and_predicates():
    def rested(*week):
        return re.fullmatch("(o|d|nn?o)*", "".join(shift[0] for shift in week))

    moves = [(None, "off", None), (None, "day", None), (None, "night", 1), (1, "night", (2, "x"))]
    moves += [(1, "off", None), ((2, "x"), "off", None)]
    week = [SHIFTS] * 5
    expected = {row for row in itertools.product(*week) if rested(*row)}
    assert solutions(gacc.Relation.automaton(None, [None], moves, week)) == expected
    assert solutions(gacc.Relation.regex("(off | day | night night? off)*", week)) == expected
    assert solutions(gacc.Relation.predicate(rested, map(iter, week))) == expected

    less = gacc.Relation.compile(gacc.Rule.expression("$0 < $1").reified(), [range(4), range(4), [0, 1]])
    assert solutions(less) == {(a, b, a < b) for a in range(4) for b in range(4)}
    assert solutions(gacc.Relation.expression("$0 * $0 == 4", [range(-3, 4)])) == {(-2,), (2,)}
    assert solutions(gacc.Relation.predicate(lambda sign: sign == "*", ["* + -".split()])) == {("*",)}


def test_a_predicate_gets_the_values_as_they_were_given():
    assert gacc.Relation.predicate(lambda truth: truth is True, [[False, True]]).clauses([1]) == [[1]]
    assert solutions(gacc.Relation.predicate(lambda x: x + 1 > 255, [np.uint8([0, 255])])) == {(255,)}


def test_domains_are_inferred_as_for_a_csv_file():
    table = gacc.Relation.table([[1, "*", 5, "b"], [1, "*", -2, "a"], [1, "*", "x", "b"]])
    assert table.domains == [[0, 1], [0, 1], [-2, 5, "x"], ["b", "a"]]
    assert gacc.Relation.table([], [{"b", 10, "a", 9}]).domains == [[9, 10, "a", "b"]]


@pytest.mark.parametrize("kind", [bool, np.uint8, np.int64, np.uint64, object])
def test_numpy_is_as_lists(kind):
    expected = gacc.Relation.table(AND).clauses([1, -2, 3], when=4)
    array = np.array(AND, kind)
    for rows in (array, np.asfortranarray(array), list(array), [list(row) for row in array]):
        clauses = gacc.Relation.table(rows).clauses(np.array([1, -2, 3]), when=np.int32(4))
        assert clauses == expected
        assert {type(literal) for clause in clauses for literal in clause} == {int}


def test_a_dictionary_may_leave_values_out_and_keep_its_own_domain():
    same = gacc.Relation.predicate(lambda a, b: a == b, [SHIFTS, SHIFTS])
    columns = [{"day": 1, "night": 2}, gacc.Constant("day")]
    with Solver(bootstrap_with=same.clauses(columns)) as solver:
        assert list(solver.enum_models()) == [[1, -2]]
    assert {1, 2} in map(set, same.clauses(columns))
    assert {1, 2} not in map(set, same.clauses(columns, exactly_one=False))


@pytest.mark.parametrize(
    ("literals", "error", "words"),
    [
        ([1, 0, 3], ValueError, "0 is not a literal"),
        ([1, 2, 2**31], ValueError, "between"),
        ([1, 2, -(2**31)], ValueError, "between"),
        ([1, 2, 10**30], ValueError, "between"),
        ([1, 2], ValueError, "takes 3 variables, not 2"),
        ([1, 2, {0: 3, 2: 4}], ValueError, "can be `2`"),
        ([1, 2, {}], ValueError, "at least one value"),
        ([1, 2, True], TypeError, "Constant"),
        ([1, 2, np.True_], TypeError, "literal"),
        ([1, 2, 3.0], TypeError, "not float"),
        ("123", TypeError, "not str"),
        (None, TypeError, "not NoneType"),
    ],
)
def test_bad_literals(literals, error, words):
    with pytest.raises(error, match=words):
        gacc.Relation.table(AND).clauses(literals)


def test_bad_fresh():
    hidden = gacc.Relation.table(AND, encoding="tuple")
    for fresh in (None, IDPool(), lambda: 9, lambda: 0, itertools.count(-9, -1).__next__):
        with pytest.raises(gacc.InputError):
            hidden.clauses([1, 2, 3], fresh)
    for fresh in (9, lambda: None):
        with pytest.raises(TypeError):
            hidden.clauses([1, 2, 3], fresh)
    with Solver() as solver:
        with pytest.raises(StopIteration):
            hidden.post(solver, [1, 2, 3], iter([4]).__next__)
        assert solver.nof_clauses() == 0


@pytest.mark.parametrize(
    ("make", "error", "words"),
    [
        (lambda: gacc.Relation.table([[0, 1], [1]]), gacc.InputError, r"^test_relations.py:\d+: row 1 has 1"),
        (lambda: gacc.Relation.table([]), gacc.InputError, "give `domains`"),
        (lambda: gacc.Relation.table([[2]], [[0, 1]]), gacc.InputError, ": `2` is outside the domain"),
        (lambda: gacc.Relation.table([[2**63]]), gacc.InputError, "64 bits"),
        (lambda: gacc.Relation.table([[0.5]]), TypeError, "not float"),
        (lambda: gacc.Relation.table(["01"]), TypeError, "not str"),
        (lambda: gacc.Relation.table([0, 1]), TypeError, "not int"),
        (lambda: gacc.Relation.table(AND, encoding="best"), gacc.InputError, "give one of auto, direct"),
        (lambda: gacc.Relation.table(AND, encodign="auto"), TypeError, "encodign"),
        (lambda: gacc.Relation.table(AND, effort=float("nan")), gacc.InputError, "effort"),
        (lambda: gacc.Relation.table(AND, timeout=-1), gacc.InputError, "timeout"),
        (lambda: gacc.Relation.table(AND, jobs=0), gacc.InputError, "jobs"),
        (lambda: gacc.Relation.table(AND, encoding="tuple", max_clauses=1), gacc.LimitError, "too large"),
        (lambda: gacc.Relation.table(AND, encoding="direct", require_gac=True), gacc.StrengthError, "GAC"),
        (lambda: gacc.Relation.table(AND, encoding="str").clauses([1, 2, 3]), gacc.InputError, "table"),
        (lambda: gacc.Relation.table([[0], [1], [2]]).clauses([1]), gacc.InputError, "3 values"),
        (lambda: gacc.Relation.regex("(off", [SHIFTS]), gacc.InputError, "regex"),
        (lambda: gacc.Relation.expression("$0 > 1", [range(10**9)]), gacc.LimitError, "lists every value"),
        (lambda: gacc.Relation.automaton(0, [0], [(0, 1)], [[0, 1]]), gacc.InputError, "transition"),
        (lambda: gacc.Relation.predicate(lambda x: 1 / x, [[1, 0]]), ZeroDivisionError, "zero"),
    ],
)
def test_bad_relations(make, error, words):
    with pytest.raises(error, match=words):
        make()


def test_libraries_and_pickles_keep_the_clauses(parts, tmp_path):
    mine = {"and": gacc.Relation.table(AND, encoding="tuple"), "adder4": parts.relation("adder4")}
    gacc.library(mine).save(tmp_path / "mine.gacb")
    loaded = gacc.load(tmp_path / "mine.gacb")
    assert loaded.relations == list(mine)
    for name, relation in mine.items():
        literals = range(1, len(relation.domains) + 1)
        for copy in (loaded.relation(name), pickle.loads(pickle.dumps(relation))):
            assert (copy.strength, copy.encoding) == (relation.strength, relation.encoding)
            assert copy.clauses(literals, IDPool(20)) == relation.clauses(literals, IDPool(20))
    with pytest.raises(gacc.InputError, match="no relation `nand`"):
        loaded.relation("nand")


def test_verifying_against_another_rule_fails(parts):
    assert parts.relation("and").verify(gacc.Rule.table(AND))
    verification = parts.relation("or").verify(gacc.Rule.table(AND))
    assert not verification
    assert verification.status == "wrong"
    assert "expected" in verification.checks[0].counterexample


def test_post_takes_formulas_and_lists():
    relation = gacc.Relation.table(AND, encoding="tuple")
    expected = relation.clauses([1, 2, 3], IDPool(4))
    cnf, plus, weighted, plain = CNF(), CNFPlus(), WCNF(), []
    for target in (cnf, plus, weighted, plain):
        relation.post(target, [1, 2, 3], IDPool(4))
    assert cnf.clauses == plus.clauses == weighted.hard == plain == expected
    assert cnf.nv == max(abs(literal) for clause in expected for literal in clause)
    with pytest.raises(TypeError, match="`add_clause` or `append`"):
        relation.post(IDPool(), [1, 2, 3], IDPool(4))
