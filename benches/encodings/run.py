"""Prints the time to compile and to solve each family, in each encoding and each baseline."""

import argparse
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from families import HELD_OUT, TUNED, Family
from measure import BASELINES, MOST_CLAUSES, SOLVING_LIMIT, Solving, compile_instance

NAMED = ["direct", "tuple", "primes", "minimal", "layered", "chain", "cover"]
METHODS = ["auto", *NAMED, *BASELINES]
# Shorter times are mostly the solver's start.
SHORTEST = 0.05


@dataclass
class Figures:
    compiling: float
    solving: float
    is_censored: bool


# By method. One that does not apply, or passes a limit, is missing.
Results = dict[str, Figures]


def measure(gacc: str, name: str, family: Family, methods: list[str], solving: Solving) -> Results:
    instance, results, verdicts = family[name](), {}, set()
    for method in methods:
        compiled = compile_instance(gacc, instance, method)
        if compiled is None or compiled.dimacs.count(b"\n") > MOST_CLAUSES:
            continue
        runs = solving.runs(compiled.dimacs)
        verdicts |= {run[0] for run in runs if run}
        seconds = [max(run[1], SHORTEST) if run else SOLVING_LIMIT for run in runs]
        results[method] = Figures(compiled.seconds, geometric_mean(seconds), None in runs)
    if len(verdicts) > 1:
        raise SystemExit(f"the encodings of {name} disagree on whether it has a solution")
    progress = (f"{method} {timing.compiling:.2f}+{timing.solving:.2f}" for method, timing in results.items())
    print(name, *progress, sep="; ", file=sys.stderr)
    return results


def against_best(results: Results) -> float:
    best = min(figures.solving for method, figures in results.items() if method in NAMED)
    return results["auto"].solving / best


def cell(family: list[Results], method: str) -> str:
    if any(method not in results for results in family):
        return ""
    runs = [results[method] for results in family]
    compiling, solving = geometric_mean(x.compiling for x in runs), geometric_mean(x.solving for x in runs)
    return f"{compiling:.2f} + {'>' if any(x.is_censored for x in runs) else ''}{solving:.2f}"


def report(title: str, families: dict[str, list[Results]], methods: list[str]) -> None:
    names = [method if method in BASELINES else f"`{method}`" for method in methods]
    print(f"| {title} | {' | '.join(names)} | `auto` against the best |\n|{'---|' * (len(methods) + 2)}")
    ratios = {name: geometric_mean(map(against_best, family)) for name, family in families.items()}
    for name, family in families.items():
        print(f"| {name} | {' | '.join(cell(family, method) for method in methods)} | {ratios[name]:.2f}× |")
    print(f"| All |{' |' * len(methods)} {geometric_mean(ratios.values()):.2f}× |\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("gacc", help="the program")
    parser.add_argument("cache", type=Path, help="where solving times are kept; delete it to measure afresh")
    parser.add_argument("families", nargs="*", help="by default, all")
    parser.add_argument("--seeds", type=int, default=3, help="shuffles for each solver")
    parser.add_argument(
        "--methods", nargs="+", choices=METHODS, default=METHODS, help="with auto and another"
    )
    given = parser.parse_args()
    solving = Solving(given.cache, given.seeds)
    for title, half in [("Tuned on", TUNED), ("Held out", HELD_OUT)]:
        results = {
            name: [measure(given.gacc, instance, family, given.methods, solving) for instance in family]
            for name, family in half.items()
            if name in given.families or not given.families
        }
        if results:
            report(title, results, given.methods)


if __name__ == "__main__":
    main()
