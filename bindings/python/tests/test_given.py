"""Arrays and frames mean what lists do, and sets are taken only where order means nothing."""

import io

import numpy as np
import pandas as pd
import pytest

import gacc
from gacc import Relation, Rule

OR = [[1, "*"], [0, 1], [1, 0]]
FORMS = {
    "array": np.array,
    "narrow": lambda rows: np.array(rows, str),
    "bytes": lambda rows: np.array(rows, "S"),
    "strings": lambda rows: np.array(rows, "T"),
    "object": lambda rows: np.array(rows, object),
    "rows": lambda rows: list(np.array(rows)),
    "scalars": lambda rows: [list(row) for row in np.array(rows)],
    "frame": pd.DataFrame,
    "frame of text": lambda rows: pd.DataFrame(np.array(rows)),
    "series": lambda rows: [row for _, row in pd.DataFrame(np.array(rows)).iterrows()],
}


def allowed(rule, domains):
    model = gacc.Model()
    model.post(rule, [model.variable(f"x{at}", domain) for at, domain in enumerate(domains)])
    return {tuple(one.values()) for one in model.compile().solutions()}


@pytest.mark.parametrize("form", FORMS)
def test_a_mixed_array_is_as_its_lists(form):
    for rows in (OR, [[True, "*"], [False, True]]):
        assert Relation.table(FORMS[form](rows)).clauses([1, 2]) == [[1, 2]]
    rows = [[10, "b", "007"], [-2, "a", "*"], ["*", "a", "x"]]
    assert Relation.forbidden(FORMS[form](rows)).domains == [[-2, 10], ["b", "a"], ["007", "x"]]
    assert allowed(Rule.table(FORMS[form](OR)), [[0, 1]] * 2) == {(0, 1), (1, 0), (1, 1)}


def test_a_frame_that_was_read_from_text():
    assert Relation.table(pd.read_csv(io.StringIO("a,b\n1,*\n0,1\n1,0\n"))).clauses([1, 2]) == [[1, 2]]


def test_a_frames_distinct_values_are_a_domain():
    frame = pd.DataFrame(np.array([[2], ["none"]]))
    assert Relation.table(frame, [frame[0].astype("string").unique()]).domains == [[2, "none"]]


def test_only_whole_floats_are_values():
    for rows in (np.array([[1.0, 0], [0, 1], [1, 1]]), np.array([[1.0, "*"], [0.0, 1.0]])):
        assert Relation.table(rows).clauses([1, 2]) == [[1, 2]]
    for cell in (0.5, np.nan, np.inf, 1e300):
        for rows in ([[cell, 1]], [[cell, "*"]]):
            with pytest.raises(TypeError, match="not float"):
                Relation.table(np.array(rows))
    assert Relation.table(np.array([["2.0"], ["1.6"]])).domains == [["2.0", "1.6"]]


def test_numbers_that_stay_text_draw_a_warning_if_out_of_order():
    with pytest.warns(gacc.ModelWarning, match="column 0 holds numbers as text") as caught:
        assert Relation.table([["1"], ["0"]]).domains == [["1", "0"]]
    assert caught[0].filename == __file__
    with pytest.warns(gacc.ModelWarning, match="such as 'True'"):
        Relation.table([["True"], ["False"]])


def test_domains_automata_and_choices_from_mixed_arrays():
    values = np.array([2, 1, "none"])
    assert Relation.predicate(lambda x: x == 2, [values]).domains == [[2, 1, "none"]]
    assert allowed(Rule.predicate(lambda x: x == 2, [list(values)]), [values]) == {(2,)}
    assert allowed(Rule.among(values[1:], min=1), [[2, 1, "none"]]) == {(1,), ("none",)}
    moves = np.array([[0, 1, 1], [1, "none", 2]])
    for start, end in ((0, 2), ("0", "2"), (moves[0, 0], moves[1, 2])):
        assert allowed(Rule.automaton(start, [end], moves), [values] * 2) == {(1, "none")}

    model = gacc.Model()
    model.variable("x", values)
    bundle = model.compile()
    assert bundle.solve(np.array([["x", 1]])) == bundle.solve(pd.Series({"x": 1})) == {"x": 1}
    session = bundle.session()
    session.assign("x", values[1])
    assert session.value("x") == 1


def test_an_arrays_text_is_a_name_where_the_variable_has_only_that():
    sizes = ["38", "40"]
    assert allowed(Rule.table(np.array([["40", "40"]])), [sizes, [38, 40]]) == {("40", 40)}
    assert allowed(Rule.table(np.array([["40"]])).reified(), [sizes, [0, 1]]) == {("38", 0), ("40", 1)}
    assert allowed(Rule.among(np.array(["40"]), min=2), [sizes, [38, 40]]) == {("40", 40)}
    assert allowed(Rule.automaton("a", ["b"], np.array([["a", "40", "b"]])), [sizes]) == {("40",)}
    assert Relation.table(np.array([["38"]]), [sizes]).clauses([1]) == [[-1]]
    model = gacc.Model()
    model.variable("size", sizes)
    assert model.compile().solve({"size": np.array(sizes)[1]}) == {"size": "40"}
    model.costs("size", {np.array(sizes)[1]: 5})
    assert model.compile().cost("size", "40") == 5
    literals = dict(zip(np.array(sizes), [1, 2], strict=True))
    assert Relation.table([["38"]], [sizes]).clauses([literals]) == Relation.table([[0]]).clauses(
        [{0: 1, 1: 2}]
    )


def post(rule, scope, **keywords):
    model = gacc.Model()
    for name in "abc":
        model.variable(name)
    model.post(rule, scope, **keywords)
    return model.compile()


@pytest.mark.parametrize("kind", [set, frozenset, dict.fromkeys])
@pytest.mark.parametrize(
    "use",
    [
        lambda kind: Relation.table([kind([1, 0])]),
        lambda kind: Relation.table(OR).clauses(kind([2, 1])),
        lambda kind: Relation.table(OR).post([], kind([2, 1])),
        lambda kind: Relation.table(OR, kind([(0, 1), (1, 0)])),
        lambda kind: Rule.predicate(max, kind([(0, 1), (1, 0)])),
        lambda kind: Rule.automaton(0, [2], [kind([0, 1, 2])]),
        lambda kind: gacc.Model().array("x", kind([3, 2])),
        lambda kind: post(Rule.table(OR), kind("ab")),
        lambda kind: post(Relation.table(OR), [kind("ab")]),
        lambda kind: post("$0 < $1", kind("ab")),
        lambda kind: post(Rule.among([1], max=1), kind("ab"), when="$0"),
        lambda kind: post(Rule.among([1], max=1).reified(), kind("abc")),
        lambda kind: post("a", ()).solve([kind(["a", 1])]),
    ],
)
def test_a_set_is_refused_where_order_matters(use, kind):
    with pytest.raises(TypeError, match="the order matters|cannot be in a set"):
        use(kind)


def test_a_set_serves_where_order_means_nothing():
    assert Relation.table({*map(tuple, OR)}).clauses([1, 2]) == [[1, 2]]
    assert Relation.table({(name,) for name in "edcba"}).domains == [[*"abcde"]]
    assert allowed(Rule.automaton(0, {1}, {(0, "b", 1), (0, "a", 2)}), [{"a", "b"}]) == {("b",)}
    assert post(Rule.among({1}, max=1), {*"abc"}).count({("a", 0), "b=0"}) == 2
    assert post(Rule.all_different().reified(), [{*"ab"}, "c"]).count({"c": 1}) == 2
    literals = {"a": 1, "b": 2}
    assert Relation.table(OR).clauses(literals.values()) == [[1, 2]]
    assert post("$0 < $1", literals.keys()).solve({"c": 0}) == {"a": 0, "b": 1, "c": 0}
