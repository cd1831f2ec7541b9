"""The encodings that people write by hand, and CPMpy's."""

from collections import defaultdict
from itertools import combinations, product
from math import prod

import cpmpy
import pindakaas
from cpmpy.solvers.pindakaas import CPM_pindakaas
from problem import Automaton, Count, Problem, Table
from pysat.card import CardEnc, EncType
from pysat.formula import IDPool

Clauses = list[list[int]]


def parse(dimacs: bytes) -> Clauses:
    lines = (line.split() for line in dimacs.splitlines() if line[:1] not in b"cp")
    return [list(map(int, words[:-1])) for words in lines]


class ByHand:
    """The textbook's: a clause against each forbidden row or a variable for each allowed one,
    whichever are fewer; a state and a letter imply the next state; sequential counters."""

    def __init__(self, problem: Problem) -> None:
        self.pool = IDPool()
        self.clauses: Clauses = []
        self.literals = [self.declare(domain) for domain in problem.domains]
        for relation, scope in problem.constraints:
            columns = [self.literals[variable] for variable in scope]
            if isinstance(relation, Table):
                self.table(relation, columns)
            elif isinstance(relation, Automaton):
                self.automaton(relation, columns)
            else:
                self.count(relation, [column[relation.value] for column in columns])

    def declare(self, domain: list[int]) -> dict[int, int]:
        if len(domain) == 2:
            bit = self.pool.id()
            return {domain[0]: -bit, domain[1]: bit}
        literals = {value: self.pool.id() for value in domain}
        self.clauses.append(list(literals.values()))
        self.clauses += [[-a, -b] for a, b in combinations(literals.values(), 2)]
        return literals

    def table(self, table: Table, columns: list[dict[int, int]]) -> None:
        # A variable for a row costs a clause for each cell.
        if prod(map(len, columns)) <= len(table.rows) * (len(columns) + 1):
            forbidden = (row for row in product(*columns) if row not in table.rows)
            self.clauses += [
                [-column[value] for column, value in zip(columns, row, strict=True)] for row in forbidden
            ]
            return
        chosen = [self.pool.id() for _ in table.rows]
        self.clauses.append(chosen)
        for literal, row in zip(chosen, sorted(table.rows), strict=True):
            self.clauses += [[-literal, column[value]] for column, value in zip(columns, row, strict=True)]

    def automaton(self, automaton: Automaton, columns: list[dict[int, int]]) -> None:
        step = {(state, value): following for state, value, following in automaton.transitions}
        states = {0: self.pool.id()}
        self.clauses.append([states[0]])
        for column in columns:
            reached: dict[int, int] = defaultdict(self.pool.id)
            for (state, now), (value, taken) in product(states.items(), column.items()):
                following = step.get((state, value))
                self.clauses.append([-now, -taken] + ([] if following is None else [reached[following]]))
            states = reached
        self.clauses += [[-literal] for state, literal in states.items() if state not in automaton.accepting]

    def count(self, count: Count, literals: list[int]) -> None:
        for encode, bound in [(CardEnc.atleast, count.least), (CardEnc.atmost, count.most)]:
            self.clauses += encode(literals, bound, vpool=self.pool, encoding=EncType.seqcounter).clauses


def by_hand(problem: Problem) -> Clauses:
    return ByHand(problem).clauses


def by_cpmpy(problem: Problem) -> Clauses:
    """What CPMpy hands to its SAT solver, Pindakaas."""
    solver, formula = CPM_pindakaas(), pindakaas.CNF()
    solver.pdk_solver = formula
    variables = [
        cpmpy.boolvar() if domain == [0, 1] else cpmpy.intvar(min(domain), max(domain))
        for domain in problem.domains
    ]
    for variable, domain in zip(variables, problem.domains, strict=True):
        solver.add([variable != value for value in range(min(domain), max(domain)) if value not in domain])
    for relation, scope in problem.constraints:
        operands = [variables[variable] for variable in scope]
        if isinstance(relation, Table):
            solver.add(cpmpy.Table(operands, sorted(map(list, relation.rows))))
        elif isinstance(relation, Automaton):
            solver.add(cpmpy.Regular(operands, list(relation.transitions), 0, sorted(relation.accepting)))
        else:
            total = cpmpy.sum([variable == relation.value for variable in operands])
            solver.add([total >= relation.least, total <= relation.most])
    return parse(formula.to_dimacs().encode())
