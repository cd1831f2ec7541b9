"""Copies and pickles of every public class."""

import copy
import pickle

import numpy as np
import pytest
from brute import pigeons

import gacc
from gacc import Relation, Rule


def pickled(thing):
    return pickle.loads(pickle.dumps(thing))


every_way = pytest.mark.parametrize("twin_of", [copy.copy, copy.deepcopy, pickled])


@every_way
def test_a_models_copy_goes_its_own_way(twin_of, parts):
    model, values = gacc.Model(), [0, 1, 2]
    bits, wide = model.array("bit", 3), model.variable("wide", range(10**9))
    model.variable("x", values)
    model.post(parts.relation("and"), bits)
    model.post(Rule.table(iter([[0, "*"], [2, 1]])), ["x", bits[0]], name="table")
    model.post(f"{wide} == 1000 * x")
    model.costs("x", {2: 7})
    model.maximize("cost")
    with pytest.raises(gacc.InputError):
        model.post("x +")
    values.append(3)

    twin = twin_of(model)
    assert twin.compile().solutions() == model.compile().solutions()
    twin.post("x == 0")
    model.post("x == 2")
    assert (model.compile().count(), twin.compile().count()) == (2, 4)
    assert (model.compile().optimize().objective, twin.compile().optimize().objective) == (7, 0)


@every_way
def test_a_models_copy_compiles_to_the_same_bytes(twin_of):
    model = pigeons(3)
    assert bytes(twin_of(model).compile()) == bytes(model.compile())


def test_a_model_from_files_is_copied_but_not_pickled(root):
    model = gacc.Model.read(root / "fixtures/car.toml")
    for twin in (copy.copy(model), copy.deepcopy(model)):
        assert bytes(twin.compile()) == bytes(model.compile())
    with pytest.raises(TypeError, match="pickle the bundle"):
        pickle.dumps(model)


@every_way
@pytest.mark.parametrize(
    ("rule", "domains"),
    [
        (Rule.table([[1, "*"], [0, "a"]]), None),
        (Rule.forbidden([[1, 0]]).reified(), None),
        (Rule.table(np.array([["7"]])), [["7", "8"]]),
        (Rule.predicate(lambda sign: sign == "*", [["*", "+"]]), None),
        (Rule.automaton(None, [len], iter([(None, 1, len), (len, 0, len)])), [[0, 1]] * 2),
        (Rule.regex("0 1*"), [[0, 1]] * 2),
        (Rule.expression("$0 < $1"), [[0, 1]] * 2),
        (Rule.among(iter([1]), 1, 2), [[0, 1]] * 3),
        (Rule.all_different().reified(), [[0, 1]] * 3),
    ],
)
def test_a_relation_keeps_its_source(twin_of, rule, domains):
    relation = Relation.compile(rule, domains)
    assert twin_of(relation).verify()
    assert relation.verify(twin_of(rule))
    assert Relation.compile(twin_of(rule), domains).domains == relation.domains


@every_way
def test_a_sessions_copy_has_its_choices_and_level(twin_of, car):
    session = car.session("complete")
    session.assign("body", "cabrio")
    twin = twin_of(session)
    assert (twin.choices, twin.domains()) == (session.choices, session.domains())
    with pytest.raises(gacc.ConflictError):
        twin.assign("towbar", 1)
    assert twin_of(twin).why_conflict() == twin.why_conflict()
    assert not session.in_conflict
    assert twin_of(pigeons(3).compile().session("complete")).in_conflict


def test_a_checkpoint_is_copied_with_its_session(car):
    session = car.session()
    twin, start = copy.deepcopy((session, session.checkpoint()))
    twin.assign("body", "cabrio")
    twin.roll_back(copy.copy(start))
    assert twin.choices == []
    with pytest.raises(TypeError, match="checkpoint cannot be pickled"):
        pickle.dumps(start)


@every_way
def test_results_are_copied(twin_of, car):
    session = car.session()
    session.assign("body", "cabrio")
    optimum, verification = gacc.Optimum({"x": 1}, 1, True), Relation.table([[1]]).verify()
    for thing in (gacc.Constant("a"), session.why_removed("doors", 5), optimum, verification):
        assert twin_of(thing) == thing
    assert bytes(twin_of(car)) == bytes(car)
    assert twin_of(car.to_relation()).domains == car.to_relation().domains
