"""Counts, costs, samples and repairs against brute force."""

import collections
import itertools
import random

import pytest
from brute import agreeing, choose, random_choice, random_model

import gacc


@pytest.mark.parametrize("seed", range(20))
def test_counts_and_costs(seed):
    rng = random.Random(seed)
    model, domains, solutions = random_model(rng)
    costs = {name: {value: rng.randint(-9, 9) for value in values[1:]} for name, values in domains.items()}
    for name, prices in costs.items():
        model.costs(name, prices)
    bundle = model.compile(countable=True) if seed % 2 else model.compile().make_countable()
    session = gacc.load(bytes(bundle)).session()
    assert bundle.countable
    assert all(bundle.cost(name, value) == cost for name in costs for value, cost in costs[name].items())

    def price(solution):
        return sum(costs[name].get(value, 0) for name, value in solution.items())

    def by_values(figure, left):
        return {n: {v: figure(agreeing(left, [(n, v, True)])) for v in domains[n]} for n in domains}

    for _ in range(4):
        left = agreeing(solutions, session.choices)
        assert session.count() == len(left)
        assert session.value_counts() == by_values(len, left)
        assert session.least_costs() == by_values(lambda some: min(map(price, some), default=None), left)
        least = min(map(price, left), default=None)
        assert session.cheapest() in ([(one, least) for one in left if price(one) == least] or [None])
        samples = session.samples(5, seed=seed)
        assert len(samples) == (5 if left else 0)
        assert all(sample in left for sample in samples)
        choose(session, random_choice(rng, domains))


@pytest.mark.parametrize("seed", range(20))
def test_repairs(seed):
    rng = random.Random(seed)
    model, domains, solutions = random_model(rng)
    session = model.compile().session()
    for _ in range(3):
        choose(session, random_choice(rng, domains))
    more, keep = ([random_choice(rng, domains) for _ in range(size)] for size in (3, seed % 3))
    wishes = {*session.choices, *more}
    subsets = (set(some) for size in range(7) for some in itertools.combinations(wishes, size))
    repairs = [some for some in subsets if agreeing(solutions, [*(wishes - some), *keep])]
    given_up = session.repair(more, keep=keep)
    if repairs:
        assert set(given_up) in repairs
        assert len(given_up) == len(repairs[0])
    else:
        assert given_up is None


def test_samples_are_uniform_and_follow_their_seed(car):
    session = car.make_countable().session()
    session.assign("towbar", 1)
    drawn = collections.Counter(tuple(sample.values()) for sample in session.samples(4200, seed=-1))
    assert len(drawn) == len(car.solutions({"towbar": 1})) == 42
    # Chi-squared with 41 degrees of freedom passes 75 once in a thousand.
    assert sum((times - 100) ** 2 / 100 for times in drawn.values()) < 75
    assert session.samples(9, seed=1) == session.samples(9, seed=1) != session.samples(9, seed=2)


def test_counting_needs_a_dnnf(car):
    assert not car.countable
    with pytest.raises(gacc.InputError, match="countable=True"):
        car.session().count()
