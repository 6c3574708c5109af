"""Solving a covering problem in whole days: relax, dive, then close the gap with the solver."""

import math
from typing import NamedTuple

import numpy as np
import pulp

from noisereport.optimize.answer import Answer, round_up
from noisereport.optimize.arrays import Ints
from noisereport.optimize.fast.rotation.days import DayRules
from noisereport.optimize.fast.rotation.dive import dive
from noisereport.optimize.fast.rotation.neighbourhood import Neighbourhood
from noisereport.optimize.fast.rotation.pricing import FINE_LABELS, Pricer
from noisereport.optimize.fast.rotation.relaxation import (
    TOLERANCE,
    Relaxation,
    day_entries,
    row_minimums,
)
from noisereport.optimize.solver import Solver, linear

#: A neighbourhood starts with workers who have about so many periods between them.
NEIGHBOURHOOD_PERIODS = 64


class Effort(NamedTuple):
    """One round of a search."""

    dives: int
    #: The most days that the solver is given.
    days: int


#: A model takes about 4 kB a day, and the solver seldom finishes a larger one.
ROUNDS = (Effort(2, 1_500), Effort(3, 8_000), Effort(6, 40_000), Effort(12, 70_000))


class CoverSearch:
    """Improves on a cover until it meets the bound.

    It also stops at a cost of `enough`, and once nothing up to `at_most` is possible.
    """

    def __init__(
        self,
        rules: DayRules,
        start: Ints,
        bound: float,
        solver: Solver,
        enough: float = 0,
        at_most: float = math.inf,
    ) -> None:
        self.rules, self.best, self.bound, self.solver = rules, rules.tidy(start), bound, solver
        self.enough, self.at_most = enough, at_most
        self.random = np.random.default_rng(0)
        self._root: Relaxation | None = None
        self._relaxed = False

    @property
    def cost(self) -> int:
        """The cost of the best cover so far."""
        return self.rules.cost(self.best)

    @property
    def wanted(self) -> float:
        """The highest cost that is still of interest."""
        return min(self.cost - 1, self.at_most)

    @property
    def settled(self) -> bool:
        """Whether there is nothing more to find, or no time to find it."""
        self.solver.report(self.cost, self.bound)
        return self.bound > self.wanted or self.cost <= self.enough or self.solver.expired

    @property
    def answer(self) -> Answer[Ints]:
        """What is known so far."""
        return Answer(self.best, self.cost, min(self.bound, self.cost), self.bound >= self.cost)

    def offer(self, days: Ints | None) -> bool:
        """Keep a cover if it is better."""
        if days is None or (self.rules.crew is not None and len(days) > self.rules.crew):
            return False
        days = self.rules.exact_cover(self.rules.tidy(days))
        better = self.rules.cost(days) < self.cost
        if better:
            self.best = days
        return better

    def work(self, effort: Effort, solver: Solver) -> None:
        """One round, with this much of the time."""
        if self.settled:
            return
        if self._root is None:
            self._root = Relaxation(self.rules, self.best, solver)
        root = self._root
        if not self._relaxed:
            root.solver = solver.share(0.7)
            self._relaxed = root.solve(give_up_above=self.wanted)
            self.bound = max(self.bound, round_up(root.certificate.bound))
        for _ in range(effort.dives):
            if not (self.settled or solver.expired):
                aim = max(self.bound, self.enough)
                self.offer(dive(root, aim, self.wanted, self.random, solver))
        if effort.days and not self.settled:
            self._close_gap(root, effort.days, solver)

    def rework(self, patience: int, solver: Solver) -> None:
        """Plan a few workers' days again, and more at a time, until so many tries fail in a row."""
        smallest = max(4, min(10, NEIGHBOURHOOD_PERIODS // self.rules.periods))
        failures = 0
        while failures < patience and not (self.settled or solver.expired):
            size = min(smallest + failures // 3, 2 * len(self.best) // 3 + 1)
            part = Neighbourhood.pick(self.rules, self.best, size, self.random)
            search = CoverSearch(part.rules, part.days, 0, solver.silent())
            search.random = self.random
            search.work(Effort(dives=2, days=0), solver)
            failures = 0 if self.offer(part.restore(search.best)) else failures + 1

    def _close_gap(self, root: Relaxation, most_days: int, solver: Solver) -> None:
        """A day can be in a better cover only if its reduced cost is within the gap.

        Where those days are few enough to list, the solver's answer over them is a proof.
        """
        certificate = root.certificate
        pricer = Pricer(self.rules, certificate.prices, FINE_LABELS, optimistic=True)
        per_cost = certificate.best_profit if self.rules.crew is None else 1.0
        wanted = min(self.wanted, max(self.bound, self.enough))
        gap = wanted - certificate.bound + TOLERANCE
        days = None
        for share in (1, 1 / 4, 1 / 16, 1 / 100, 0):
            least_profit = certificate.best_profit - per_cost * max(gap * share, TOLERANCE)
            if solver.expired or (days := pricer.days_worth(least_profit, most_days)) is not None:
                break
        complete = days is not None and share == 1
        if days is None or not complete:
            days = np.unique(np.concatenate([root.days, *([] if days is None else [days])]), axis=0)
        allowed, nodes = (solver, None) if complete else (solver.share(0.5), 300)
        found, exhausted = solve_days(self.rules, days, wanted, allowed, nodes)
        if found is not None:
            self.offer(found)
        elif complete and exhausted:
            self.bound = wanted + 1
            if not self.settled:
                self._close_gap(root, most_days, solver)


def solve_days(
    rules: DayRules, days: Ints, wanted: float, solver: Solver, nodes: int | None
) -> tuple[Ints | None, bool]:
    """The integer model over these days: a cover costing up to `wanted`, and whether it ended."""
    if solver.expired:
        return None, False
    if not rules.coverage(days).all():
        return None, True
    problem = pulp.LpProblem("days")
    uses = [
        problem.add_variable(f"d{index:07}", 0, rules.periods, pulp.LpInteger)
        for index in range(len(days))
    ]
    problem += linear(zip(uses, rules.costs(days).tolist(), strict=True))
    minimums = row_minimums(rules).tolist()
    terms: list[list[tuple[pulp.LpVariable, float]]] = [[] for _ in range(len(minimums) + 1)]
    for day, row, amount in zip(*(part.tolist() for part in day_entries(rules, days)), strict=True):
        terms[row].append((uses[day], amount))
    for row_terms, demand in zip(terms, minimums, strict=False):
        problem += linear(row_terms) >= demand
    if rules.crew is not None:
        problem += linear(terms[-1]) <= rules.crew
    run = solver.solve(problem, cutoff=wanted + 0.01, nodes=nodes)
    if not run.found:
        return None, run.complete
    return np.repeat(days, [round(use.value()) for use in uses], axis=0), run.complete
