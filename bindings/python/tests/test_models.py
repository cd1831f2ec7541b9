"""Models, bundles and searches against brute force."""

import inspect
import itertools
import pickle
import random

import numpy as np
import pytest
from brute import agreeing, random_choice, random_model
from test_relations import solutions as allowed_by_clauses

import gacc


def rows(solutions):
    return {tuple(solution.values()) for solution in solutions}


@pytest.mark.parametrize("seed", range(20))
def test_searches(seed):
    rng = random.Random(seed)
    model, domains, solutions = random_model(rng)
    bundle = model.compile()
    assert model.verify(bundle)
    assert {name: bundle.values(name) for name in bundle.variables} == domains
    assert allowed_by_clauses(bundle.to_relation()) == rows(solutions)
    for size in range(3):
        choices = [random_choice(rng, domains) for _ in range(size)]
        expected = agreeing(solutions, choices)
        assert bundle.solve(choices) in (expected or [None])
        assert bundle.count(map(str, choices)) == len(expected)
        assert rows(bundle.solutions(choices)) == rows(expected)
        assert len(bundle.solutions(choices, limit=2)) == min(2, len(expected))


def test_every_kind_of_constraint(parts):
    model = gacc.Model()
    x = model.array("x", (2, np.int64(2)), range(4))
    a, b, both = (model.variable(name) for name in ("a", "b", "both"))
    assert x == [["x[0][0]", "x[0][1]"], ["x[1][0]", "x[1][1]"]]
    model.post(gacc.Rule.all_different(), x, when="a == 1")
    model.post(gacc.Rule.among({0, 1}, 1, 2), np.array(x))
    model.post("sum(x[0][]) > 3", iff="b == 1")
    model.post(gacc.Rule.forbidden([[2, "*"]]).reified(), [x[1], a], encoding="layered")
    model.post(parts.relation("and"), [a, b, both])
    expected = {
        (*x, a, b, a & b)
        for *x, a, b in itertools.product(*[range(4)] * 4, [0, 1], [0, 1])
        if (not a or len({*x}) == 4) and 1 <= sum(v < 2 for v in x) <= 2
        if (x[0] + x[1] > 3) == b and (x[2] != 2) == a
    }
    for options in ({}, {"conjoin": (1, 4), "strengthen": "failed-literal"}, {"lean_arithmetic": True}):
        assert rows(model.compile(**options).solutions()) == expected


def test_a_model_grows_after_compiling_and_after_errors():
    model = gacc.Model()
    model.variable("x", range(5))
    first = model.compile()
    for fault in (lambda: model.variable("x"), lambda: model.post("x +"), lambda: model.post("$0", "y")):
        with pytest.raises(gacc.InputError):
            fault()
    model.post("x > 2")
    assert (first.count(), model.compile().count()) == (5, 2)
    assert model.verify(first).status == "wrong"


def test_a_constraint_goes_by_its_line():
    model = gacc.Model()
    model.variable("x")
    line = inspect.currentframe().f_lineno + 1
    model.post(gacc.Rule.table([[1], [7]]), "x")
    with pytest.warns(gacc.ModelWarning, match="`7` is outside") as caught:
        session = model.compile().session()
    assert caught[0].filename == __file__
    assert ".rs" not in str(caught[0].message)
    assert session.why_removed("x", 0).constraints == [f"test_models.py:{line}"]


def test_optimising(root):
    bundle, heard = gacc.Model.read(root / "fixtures/workshop.toml").compile(), []
    best = max(
        19 * chairs + 61 * tables
        for chairs, tables in itertools.product(range(71), repeat=2)
        if 2 * chairs + 5 * tables <= 120 and 4 * tables <= chairs and 2150 * chairs + 6400 * tables <= 130000
    )
    optimum = bundle.optimize(on_better=heard.append)
    assert (optimum.objective, optimum.proved) == (best, True)
    assert heard[-1].solution == optimum.solution
    assert bundle.optimize({"tables": 70}) is None
    assert bundle.values("spent") == range(10**9 + 1)
    with pytest.raises(ZeroDivisionError):
        bundle.optimize(on_better=lambda _: 1 / 0)


def test_a_search_does_without_values_of_a_wide_variable():
    model = gacc.Model()
    model.variable("x", range(10**9))
    model.post("x < 4")
    bundle = model.compile()
    choices = ["x!=0", gacc.Choice("x", 2, assigns=False), "x!=500"]
    assert sorted(solution["x"] for solution in bundle.solutions(choices)) == [1, 3]
    assert (bundle.count(choices), bundle.solve([*choices, "x!=1"])) == (2, {"x": 3})
    with pytest.raises(gacc.InputError, match="too wide"):
        bundle.session().remove("x", 0)


def test_counts_are_of_any_size():
    model = gacc.Model()
    model.array("x", 5000, range(11))
    assert model.compile().count() == 11**5000


def test_bundles_are_saved_and_loaded(car, tmp_path):
    car.save(tmp_path / "car.gacb")
    data = bytes(car)
    for copy in (gacc.load(str(tmp_path / "car.gacb")), gacc.load(data), pickle.loads(pickle.dumps(car))):
        assert bytes(copy) == data
    for broken in (b"", data[:-1], data[:-1] + b"\xff"):
        with pytest.raises(gacc.InputError):
            gacc.load(broken)
    for read in (gacc.load, gacc.Model.read):
        with pytest.raises(FileNotFoundError):
            read(tmp_path / "missing.csv")


def test_reading_takes_the_options_of_the_command(tmp_path):
    (tmp_path / "t.csv").write_text("a,b\nX,1;2\n0,3\n")
    model = gacc.Model.read(tmp_path / "t.csv", any="X", lists=True, forbidden=True)
    assert model.compile().solutions() == [{"a": 1, "b": 3}]
    with pytest.raises(gacc.InputError, match="cannot grow"):
        model.variable("c")


def test_a_grid_of_marks_is_read(tmp_path):
    (tmp_path / "grid.csv").write_text("material,black,red\nalu,x,x\nsteel,x,\n")
    solutions = gacc.Model.read(tmp_path / "grid.csv", matrix="colour").compile().solutions()
    pairs = sorted((one["material"], one["colour"]) for one in solutions)
    assert pairs == [("alu", "black"), ("alu", "red"), ("steel", "black")]


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"bdy": 1}, "did you mean `body`"),
        ("body=cabri", "did you mean `cabrio`"),
        ({"doors": "2"}, "mean 2"),
    ],
)
def test_bad_choices(car, choices, words):
    with pytest.raises(gacc.InputError, match=words) as caught:
        car.solve(choices)
    assert pickle.loads(pickle.dumps(caught.value)).args == caught.value.args


def test_a_library_is_not_a_model(parts):
    for use in (parts.session, parts.solve, parts.count, parts.to_relation):
        with pytest.raises(gacc.InputError, match="library"):
            use()


def test_each_purpose_has_the_same_solutions():
    model = gacc.Model()
    model.variable("x", range(5001))
    model.post(gacc.Rule.expression("x * x == 49"))
    for purpose in ("propagation", "solving", "counting"):
        assert model.compile(purpose=purpose).solve() == {"x": 7}
    with pytest.raises(gacc.InputError, match="propagation, solving, counting"):
        model.compile(purpose="speed")
