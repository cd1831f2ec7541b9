"""The instances. `auto` is tuned on the families of TUNED, and never on those of HELD_OUT."""

import json
import lzma
import os
import random
import re
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path

from problem import Automaton, Count, Problem, Table

CORPUS = Path(os.environ.get("GACC_CORPUS", Path(__file__).parents[2] / "../shared/corpus"))

PRESENT = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]
GIFT = [1, 10, 4, 12, 6, 15, 3, 9, 2, 13, 11, 7, 5, 0, 8, 14]
RECTANGLE = [6, 5, 12, 10, 1, 14, 7, 9, 11, 0, 3, 13, 8, 15, 4, 2]
ASCON = [4, 11, 31, 20, 26, 21, 9, 2, 27, 5, 8, 18, 29, 3, 6, 28]
ASCON += [30, 19, 7, 14, 0, 13, 17, 24, 16, 12, 1, 25, 22, 10, 15, 23]


def bits(number: int, width: int) -> tuple[int, ...]:
    return tuple(number >> bit & 1 for bit in range(width))


def present_wiring(bit: int) -> int:
    return bit // 4 + 16 * (bit % 4)


def gift_wiring(bit: int) -> int:
    return 4 * (bit // 16) + 16 * ((3 * (bit % 16 // 4) + bit % 4) % 4) + bit % 4


def rotated_rows(offsets: list[int], bit: int) -> int:
    column, row = divmod(bit, len(offsets))
    return (column + offsets[row]) % 16 * len(offsets) + row


def trail(sbox: list[int], wiring: Callable[[int], int], rounds: int, most_active: int) -> Problem:
    """A differential trail through rounds of 16 S-boxes, of which few are active."""
    width, inputs = len(sbox).bit_length() - 1, range(len(sbox))
    pairs = {(a, sbox[x] ^ sbox[x ^ a]) for a in inputs for x in inputs}
    table = Table(frozenset((*bits(a, width), *bits(b, width), int(a != 0)) for a, b in pairs))
    problem = Problem()
    state, active = problem.variables(16 * width), []
    for _ in range(rounds):
        following, flags = problem.variables(16 * width), problem.variables(16)
        for box, flag in enumerate(flags):
            wires = range(box * width, (box + 1) * width)
            problem.post(
                table, [state[bit] for bit in wires] + [following[wiring(bit)] for bit in wires] + [flag]
            )
        state = following
        active += flags
    problem.post(Count(1, 1, 16), active[:16])
    problem.post(Count(1, 0, most_active), active)
    return problem


def random_tables(count: int, size: int, arity: int, tables: int, tightness: float) -> Problem:
    rng, problem = random.Random(1), Problem()
    variables = problem.variables(count, size)
    for _ in range(tables):
        rows = frozenset(row for row in product(range(size), repeat=arity) if rng.random() > tightness)
        problem.post(Table(rows), rng.sample(variables, arity))
    return problem


def life(side: int, steps: int, seed: int) -> Problem:
    """A predecessor, on a torus, of a random pattern."""
    rng, problem = random.Random(seed), Problem()
    blocks = product(range(2), repeat=9)
    rule = Table(frozenset((*block, int(sum(block) == 3 or sum(block) == 3 + block[4])) for block in blocks))
    boards = [problem.variables(side * side) for _ in range(steps + 1)]
    for before, after in zip(boards, boards[1:], strict=False):
        for y, x in product(range(side), repeat=2):
            around = [
                before[(y + dy) % side * side + (x + dx) % side] for dy, dx in product((-1, 0, 1), repeat=2)
            ]
            problem.post(rule, [*around, after[y * side + x]])
    for cell in boards[-1]:
        problem.fix(cell, int(rng.random() < 0.4))
    return problem


def factoring(number: int, width: int, piece: int) -> Problem:
    """Two factors of `width` bits, by long multiplication on adders of `piece` bits given as tables."""
    sums = product(range(1 << piece), range(1 << piece), range(2))
    adder = Table(
        frozenset((*bits(a, piece), *bits(b, piece), c, *bits(a + b + c, piece + 1)) for a, b, c in sums)
    )
    gate = Table(frozenset((a, b, a & b) for a, b in product(range(2), repeat=2)))
    problem = Problem()
    first, second, total, digits = (
        problem.variables(width),
        problem.variables(width),
        problem.variables(width),
        [],
    )
    for bit in total:
        problem.fix(bit, 0)
    for factor in second:
        row, result, [carry] = problem.variables(width), problem.variables(width), problem.variables(1)
        problem.fix(carry, 0)
        for bit, both in zip(first, row, strict=True):
            problem.post(gate, [bit, factor, both])
        for low in range(0, width, piece):
            span, [onward] = slice(low, low + piece), problem.variables(1)
            problem.post(adder, [*total[span], *row[span], carry, *result[span], onward])
            carry = onward
        digits.append(result[0])
        total = [*result[1:], carry]
    for digit, value in zip(digits + total, bits(number, 2 * width), strict=True):
        problem.fix(digit, value)
    return problem


def regular(name: str) -> Problem:
    model = json.loads(lzma.decompress((CORPUS / f"regular/{name}.json.xz").read_bytes()))
    numbers = {variable: number for number, variable in enumerate(model["variables"])}
    problem = Problem(domains=list(model["variables"].values()))
    for constraint in model["constraints"]:
        given = constraint["automaton"]
        states = {given["start"]: 0}
        moves = [
            (states.setdefault(a, len(states)), value, states.setdefault(b, len(states)))
            for a, value, b in given["transitions"]
        ]
        accepting = frozenset(states[state] for state in given["accept"] if state in states)
        problem.post(
            Automaton(accepting, tuple(moves)), [numbers[variable] for variable in constraint["scope"]]
        )
    return problem


def crossword(height: int, width: int, share: float) -> Problem:
    """An open grid, from a share of the corpus's words of five and six letters."""
    text = lzma.decompress((CORPUS / "xcsp3/Crossword-lex-vg-5-6.xml.lzma").read_bytes()).decode()
    rng, problem = random.Random(1), Problem()
    words = [
        tuple(map(int, word.split(","))) for word in re.findall(r"\(([\d,]+)\)", text) if rng.random() < share
    ]
    across, down = (
        Table(frozenset(word for word in words if len(word) == length)) for length in (width, height)
    )
    cells = problem.variables(height * width, 26)
    for row in range(height):
        problem.post(across, cells[row * width : (row + 1) * width])
    for column in range(width):
        problem.post(down, cells[column::width])
    return problem


def roster(nurses: int, days: int, demand: list[int], most_days: int) -> Problem:
    """Days off (0), and early, late and night shifts in runs of 2 to 4 that only rotate forwards."""
    states, moves = {(0, 2, 0): 0}, []
    pending = list(states)
    for state in pending:
        shift, run, worked = state
        for following in range(4):
            longer = run + 1 if following == shift else 1
            target = (following, longer, worked + 1 if following else 0)
            may_change = run >= 2 and (following == 0 or following > shift)
            if longer <= 4 and target[2] <= 6 and (following == shift or may_change):
                if target not in states:
                    states[target] = len(states)
                    pending.append(target)
                moves.append((states[state], following, states[target]))
    rule, problem = Automaton(frozenset(states.values()), tuple(moves)), Problem()
    rows = [problem.variables(days, 4) for _ in range(nurses)]
    for row in rows:
        problem.post(rule, row)
        problem.post(Count(0, days - most_days, days), row)
    for day, (shift, wanted) in product(range(days), enumerate(demand, 1)):
        problem.post(Count(shift, wanted, wanted), [row[day] for row in rows])
    return problem


def competition(name: str) -> Path:
    return CORPUS / f"competition/{name}.xml.xz"


Family = dict[str, Callable[[], Problem | Path]]


def each(make: Callable[[str], Problem | Path], names: str) -> Family:
    return {name: partial(make, name) for name in names.split()}


TUNED: dict[str, Family] = {
    "trails": {
        "present-7": partial(trail, PRESENT, present_wiring, 7, 13),
        "gift-7": partial(trail, GIFT, gift_wiring, 7, 12),
    },
    "nonograms": each(regular, "nonogram-awful-1 nonogram-dom-12 nonogram-med-4"),
    "random": {
        "tight": partial(random_tables, 30, 6, 4, 24, 0.88),
        "half": partial(random_tables, 22, 6, 3, 57, 0.5),
        "loose": partial(random_tables, 22, 5, 3, 160, 0.2),
    },
    "adders": {
        "factor-2": partial(factoring, 16777213, 14, 2),
        "factor-4": partial(factoring, 1073741789, 16, 4),
    },
    "competition-a": each(
        competition, "CoveringArray-3-8-2-12 MaximumDensityOscillatingLife-5-3 Superpermutation-table-4"
    ),
}
HELD_OUT: dict[str, Family] = {
    "other-trails": {
        "rectangle-7": partial(trail, RECTANGLE, partial(rotated_rows, [0, 1, 12, 13]), 7, 10),
        "ascon-box-4": partial(trail, ASCON, partial(rotated_rows, [0, 1, 3, 6, 10]), 4, 7),
    },
    "pentominoes": each(regular, "pentominoes-02 pentominoes-04 pentominoes-05"),
    "crosswords": {"5x5": partial(crossword, 5, 5, 0.1), "5x6": partial(crossword, 5, 6, 0.15)},
    "life": {"one-step": partial(life, 12, 1, 1), "two-steps": partial(life, 8, 2, 1)},
    "rosters": {"14-nurses": partial(roster, 14, 21, [3, 3, 3], 14)},
    "competition-b": each(competition, "CalvinPuzzle-table-5 Fillomino-08 SportsScheduling-8"),
}
