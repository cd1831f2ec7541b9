"""Ctrl-C, timeouts, threads and forks. The work here would run for hours if nothing stopped it."""

import contextlib
import itertools
import multiprocessing
import os
import random
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from brute import pigeons, random_rows

import gacc


@pytest.fixture(scope="module")
def hopeless():
    return pigeons(20).compile()


def endless_compile(**options):
    rows = random_rows(random.Random(0), [[0, 1]] * 13, 0.5)
    return gacc.Relation.table(rows, encoding="cover", effort=1e9, **options)


def hopeless_optimum(**options):
    model = gacc.Model()
    birds = model.array("bird", 21, range(21))
    for first, second in itertools.combinations(birds, 2):
        model.post(f"{first} != {second}")
    model.minimize(" + ".join(f"({bird} == 20)" for bird in birds))
    return model.compile().optimize(**options)


LONG_WORK = {
    "compile": lambda _, **options: endless_compile(**options),
    "solve": lambda bundle, **options: bundle.solve(**options),
    "solutions": lambda bundle, **options: bundle.solutions(**options),
    "count": lambda bundle, **options: bundle.count(**options),
    "session": lambda bundle, **options: bundle.session(**options).solve(),
    "repair": lambda bundle, **options: bundle.session(**options).repair(),
    "countable": lambda bundle, **options: bundle.make_countable(effort=1e6, **options),
    "level": lambda bundle, **options: bundle.session("complete", **options),
}


def press_ctrl_c_during(work):
    # The timer's thread runs only if the work lets go of the GIL.
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        work()
    timer.join()


@pytest.mark.parametrize("name", LONG_WORK)
def test_ctrl_c_and_timeouts_stop_long_work(name, hopeless, car):
    press_ctrl_c_during(lambda: LONG_WORK[name](hopeless))
    with pytest.raises(gacc.LimitError, match="time ran out"):
        LONG_WORK[name](hopeless, timeout=0.1)
    assert car.solve()


def test_ctrl_c_stops_a_predicate():
    press_ctrl_c_during(lambda: gacc.Relation.predicate(lambda *_: False, [[0, 1]] * 60))


def test_ctrl_c_stops_sampling(car):
    session = car.make_countable().session()
    press_ctrl_c_during(lambda: session.samples(10**12))


def test_optimising_stops_with_the_best_so_far():
    press_ctrl_c_during(hopeless_optimum)
    # A slow machine may need longer for a first solution.
    for timeout in (1, 4, 16, 64):
        with contextlib.suppress(gacc.LimitError):
            assert hopeless_optimum(timeout=timeout).objective == 1
            return
    pytest.fail("no solution was found")


def test_a_session_that_was_stopped_goes_on(car):
    session = car.session(timeout=0)
    with pytest.raises(gacc.LimitError):
        session.set_level("complete")
    session.set_timeout(None)
    assert session.domains() == car.session("complete").domains()


def test_threads_take_turns_on_a_session():
    model = gacc.Model()
    names = model.array("x", 8, range(9))
    model.post(gacc.Rule.all_different(), names)
    session = model.compile().session("complete")

    def toggle(index):
        for _ in range(30):
            session.assign(names[index], index)
            assert session.solve()[names[index]] == index
            session.retract(names[index], index)

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(toggle, range(8)))
    assert session.choices == []


def compile_and_count(bundle):
    return gacc.Relation.expression("$0 < $1", [range(5)] * 2), pigeons(3).compile().solve(), bundle.count()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_child_processes_work_after_the_parent_has(method, car):
    _, *expected = compile_and_count(car)
    with multiprocessing.get_context(method).Pool(2) as pool:
        for relation, *results in pool.map_async(compile_and_count, [car] * 4).get(60):
            assert (relation.strength, results) == ("gac", expected)


def test_probing_and_explanations_stop_and_go_on(car):
    session, reference = car.session(timeout=0), car.session("probe")
    session.assign("body", "cabrio")
    reference.assign("body", "cabrio")
    for work in (
        lambda: session.why_removed("doors", 5),
        lambda: session.set_level("probe"),
        session.domains,
    ):
        with pytest.raises(gacc.LimitError, match="time ran out"):
            work()
    session.set_timeout(None)
    assert session.domains() == reference.domains()
    assert session.why_removed("doors", 5) == reference.why_removed("doors", 5)


def test_ctrl_c_stops_probing():
    # Each probe removes all the other values, which is 90 billion removals in all.
    model = gacc.Model()
    model.variable("x", [f"v{index}" for index in range(300_000)])
    session = model.compile().session()
    press_ctrl_c_during(lambda: session.set_level("probe"))
    session.assign("x", "v7")
    assert session.value("x") == "v7"


def end_child(check):
    """Ends a forked child with status 0 if `check` passes. One that hangs is killed."""
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.alarm(60)
    try:
        check()
        os._exit(0)
    finally:
        os._exit(1)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_is_told_of_a_session_that_was_in_use(car):
    busy, idle, inside, forked = car.session(), car.session(), threading.Event(), threading.Event()

    class Slow:
        def __index__(self):
            inside.set()
            forked.wait()
            return 2

    def check():
        for use in (busy.solve, busy.copy, lambda: busy.choices):
            with pytest.raises(gacc.Error, match="forked"):
                use()
        assert idle.solve() and "lost" in repr(busy)

    with ThreadPoolExecutor(1) as pool:
        pool.submit(busy.assign, "doors", Slow())
        inside.wait()
        if not (child := os.fork()):
            end_child(check)
        forked.set()
    assert os.waitpid(child, 0)[1] == 0
    assert busy.solve()["doors"] == 2


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_that_a_listener_forks_does_not_wait_for_the_search(root):
    bundle, children = gacc.Model.read(root / "fixtures/workshop.toml").compile(), []

    def fork_once(_):
        if not children:
            children.append(os.fork())
            signal.alarm(0 if children[0] else 60)

    outcome = None
    try:
        outcome = bundle.optimize(on_better=fork_once)
    except gacc.Error as error:
        outcome = error
    finally:
        if children == [0]:
            os._exit("forked" not in str(outcome))
    assert outcome.proved
    assert os.waitpid(children[0], 0)[1] == 0
