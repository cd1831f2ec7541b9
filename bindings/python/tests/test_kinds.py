"""Global constraints by their keys, against their definitions."""

import copy
import itertools
import pickle

import numpy as np
import pytest

import gacc


def fits(starts):
    running = [
        [start <= time < start + length for start, length in zip(starts, [1, 2, 2], strict=True)]
        for time in range(6)
    ]
    return all(2 * first + second + third <= 2 for first, second, third in running)


@pytest.mark.parametrize(
    ("key", "scoped", "arguments", "holds"),
    [
        (
            "cumulative",
            False,
            {"starts": "x", "durations": np.array([1, 2, 2]), "demands": (2, 1, 1), "capacity": 2},
            fits,
        ),
        ("circuit", True, {}, lambda x: x in [(1, 2, 0), (2, 0, 1)]),
        (
            "lex",
            False,
            {"lists": [["x[0]", 1], ["x[1]", "x[2]"]], "strict": True},
            lambda x: (x[0], 1) < x[1:],
        ),
        (
            "element",
            False,
            {"list": range(2, -1, -1), "index": "x[0]", "value": "x[1] + x[2]"},
            lambda x: 2 == sum(x),
        ),
        ("all_different", True, {"except_": {0}}, lambda x: all(x.count(value) < 2 for value in (1, 2))),
        (
            "sequence",
            True,
            {"values": [0], "windows": [{"from": 1, "to": 2, "min": 1}]},
            lambda x: 0 in x[1:],
        ),
    ],
)
def test_a_kind_has_its_solutions(key, scoped, arguments, holds):
    model = gacc.Model()
    x, on = model.array("x", 3, range(3)), model.variable("on")
    rule = pickle.loads(pickle.dumps(gacc.Rule.kind(key, **arguments)))
    model.post(rule, x if scoped else (), iff=on)
    bundle = copy.copy(model).compile()
    for row in itertools.product(range(3), repeat=3):
        assert bundle.solve(dict(zip(x, row, strict=True)))[on] == holds(row)


def test_faults_of_a_kind_are_named():
    model = gacc.Model()
    x = model.array("x", 3, range(3))
    with pytest.raises(TypeError, match="order matters"):
        gacc.Rule.kind("lex", lists=[{*x}, x])
    endless = []
    endless.append(endless)
    with pytest.raises(gacc.InputError, match="nested"):
        gacc.Rule.kind("lex", lists=endless)
    with pytest.raises(gacc.InputError, match="`capacity` is missing"):
        model.post(gacc.Rule.kind("cumulative", starts=x, durations=1, demands=1))
