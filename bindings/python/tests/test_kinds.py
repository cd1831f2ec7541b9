"""Global constraints by their keys, against their definitions."""

import copy
import itertools
import json
import pickle
import random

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


def drawn(rng):
    """Each kind with random arguments, whether it takes a scope, and its meaning on `x[0]` to `x[3]`."""
    k, (low, high), weights = rng.randrange(3), rng.sample(range(3), 2), rng.choices(range(1, 3), k=4)
    halves = ["x[0..1]", "x[2..3]"]

    def dot(x):
        return sum(map(int.__mul__, x, weights))

    def times(x):
        return [
            time for start, length in zip(x, weights, strict=True) for time in range(start, start + length)
        ]

    def load(x, place):
        return dot([int(value == place) for value in x])

    return {
        "all_different": (True, {"except": [k]}, lambda x: all(x.count(v) < 2 or v == k for v in x)),
        "all_equal": (True, {"except": [k]}, lambda x: len({*x} - {k}) < 2),
        "among": (True, {"values": [low], "max": k}, lambda x: x.count(low) <= k),
        "bin_packing": (
            False,
            {"bins": "x", "sizes": weights, "capacity": 3},
            lambda x: all(load(x, v) <= 3 for v in x),
        ),
        "cardinality": (
            True,
            {"values": [low, high], "counts": [k, 1]},
            lambda x: (x.count(low), x.count(high)) == (k, 1),
        ),
        "channel": (True, {"index": k}, lambda x: x[k] == x.count(1) == 1),
        "circuit": (True, {}, lambda x: len({*x}) == 4 and 0 not in (x[0], x[x[0]], x[x[x[0]]])),
        "count": (True, {"values": [low], "count": "x[0]"}, lambda x: x.count(low) == x[0]),
        "cumulative": (
            False,
            {"starts": "x", "durations": weights, "demands": 1, "capacity": 2},
            lambda x: max(map(times(x).count, x)) <= 2,
        ),
        "different_lists": (False, {"lists": halves}, lambda x: x[:2] != x[2:]),
        "element": (
            False,
            {"list": weights, "index": "x[0] + x[1]", "value": "x[2]"},
            lambda x: weights[x[0] + x[1] :][:1] == [x[2]],
        ),
        "equal_lists": (False, {"lists": halves}, lambda x: x[:2] == x[2:]),
        "inverse": (False, {"list": "x"}, lambda x: [x[v] for v in x] == [0, 1, 2, 3]),
        "knapsack": (
            True,
            {"weights": weights, "profits": 1, "capacity": 6, "min": k},
            lambda x: dot(x) <= 6 and sum(x) >= k,
        ),
        "lex": (False, {"lists": halves}, lambda x: x[:2] <= x[2:]),
        "maximum": (True, {"value": k}, lambda x: max(x) == k),
        "minimum": (True, {"value": k}, lambda x: min(x) == k),
        "n_values": (True, {"count": k + 1}, lambda x: len({*x}) == k + 1),
        "no_overlap": (
            False,
            {"starts": "x", "durations": weights},
            lambda x: len({*times(x)}) == sum(weights),
        ),
        "ordered": (True, {}, lambda x: [*x] == sorted(x)),
        "precedence": (True, {"values": [low, high]}, lambda x: high not in x or low in x[: x.index(high)]),
        "sequence": (
            True,
            {"values": [k], "width": 2, "max": 1},
            lambda x: (k, k) not in itertools.pairwise(x),
        ),
        "sum": (True, {"weights": weights, "total": 5 + k}, lambda x: dot(x) == 5 + k),
    }


@pytest.mark.parametrize("link", [None, "when", "iff"])
def test_every_kind_has_its_solutions_and_the_clauses_of_a_model_file(link, tmp_path):
    condition = {link: "on"} if link else {}
    for key, (scoped, arguments, holds) in drawn(random.Random(str(link))).items():
        model = gacc.Model()
        x, on = model.array("x", 4, range(4)), model.variable("on")
        model.post(gacc.Rule.kind(key, **arguments), x if scoped else (), name="it", **condition)
        bundle = model.compile()
        wanted = {
            (*row, is_on)
            for *row, is_on in itertools.product(*[range(4)] * 4, range(2))
            if {
                None: holds(tuple(row)),
                "when": holds(tuple(row)) >= is_on,
                "iff": holds(tuple(row)) == is_on,
            }[link]
        }
        assert {tuple(found[name] for name in [*x, on]) for found in bundle.solutions()} == wanted, key
        constraint = {"name": "it", key: arguments, **condition, **({"scope": "x"} if scoped else {})}
        variables = {"x": {"values": "0..3", "shape": [4]}, "on": "bool"}
        (tmp_path / "m.json").write_text(json.dumps({"variables": variables, "constraints": [constraint]}))
        written = gacc.Model.read(tmp_path / "m.json").compile()
        assert clauses(bundle) == clauses(written), key


def clauses(bundle):
    relation, numbers = bundle.to_relation(), itertools.count(1)
    literals = [{value: next(numbers) for value in domain} for domain in relation.domains]
    return relation.clauses(literals, lambda: next(numbers))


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
