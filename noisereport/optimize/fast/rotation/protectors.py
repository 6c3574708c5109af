"""Models H1 and H2: the fewest locations with protectors that let a crew rotate safely.

Ties go to the lowest cost, then to the least total dose. A small integer model picks the
protectors, and model A2 checks the pick. Each pick that fails teaches it a cut, until one passes
or none is left (Benders' method).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
import pulp

from noisereport.acoustics.basis import Basis
from noisereport.inputs.plant import Protector
from noisereport.optimize.answer import Answer, round_up
from noisereport.optimize.arrays import BUDGET_SLACK, DOSE_CAP, Floats, Ints
from noisereport.optimize.fast.costs import CostScale
from noisereport.optimize.fast.rotation.crew import staff
from noisereport.optimize.fast.rotation.cuts import MARGIN, learn_cut
from noisereport.optimize.fast.rotation.packing import balance
from noisereport.optimize.solver import Solver, linear
from noisereport.results import Outcome

#: The loudest location's weight in an objective: large, as solvers' tolerances are absolute.
DOSE_UNITS = 1e4


@dataclass(frozen=True, eq=False)
class ProtectorLadder:
    """The protectors worth buying, weakest first. Rung 0 is to wear none."""

    protectors: tuple[Protector | None, ...]
    costs: Floats
    #: The share of the dose that reaches the ear.
    passed: Floats

    @classmethod
    def of(cls, protectors: Sequence[Protector], basis: Basis) -> Self:
        """Leave out those that do nothing, and those that a cheaper one matches."""
        kept: list[Protector] = []
        attenuations_db = [0.0]
        for protector in sorted(protectors, key=lambda p: (p.cost, -basis.attenuation_db(p))):
            if basis.attenuation_db(protector) > attenuations_db[-1]:
                kept.append(protector)
                attenuations_db.append(basis.attenuation_db(protector))
        costs = np.array([0.0, *(protector.cost for protector in kept)])
        return cls((None, *kept), costs, 2 ** (-np.array(attenuations_db) / basis.exchange_db))

    def cost(self, worn: Ints) -> float:
        """What a rung per location costs."""
        return float(self.costs[worn].sum())


@dataclass(frozen=True, eq=False)
class Protection:
    """A rung of the ladder for each location, and untimed days that are safe with it."""

    worn: Ints
    days: Ints


def loudest_first(weights: Floats, rungs: Ints) -> Ints:
    """Hand out these rungs, the strongest to the loudest location."""
    worn = np.zeros(len(weights), dtype=np.int64)
    worn[np.argsort(-weights, kind="stable")[: len(rungs)]] = np.sort(rungs)[::-1]
    return worn


def fewest_protectors(
    weights: Floats, periods: int, ladder: ProtectorLadder, crew: int, budget: float, solver: Solver
) -> Answer[Protection]:
    """The objective is the number of locations where a protector is worn."""
    quietest = staff(weights * ladder.passed[-1], periods, crew, solver.share(0.3))
    if quietest.outcome == "infeasible":
        return Answer.impossible()
    if len(ladder.costs) > 1:
        return _ProtectorSearch(weights, periods, ladder, crew, budget, solver).solve()
    if quietest.solution is None:
        return Answer.unknown(0)
    bare = Protection(np.zeros(len(weights), dtype=np.int64), quietest.solution)
    return Answer(bare, 0, 0, proven=True)


class _ProtectorSearch:
    def __init__(
        self,
        weights: Floats,
        periods: int,
        ladder: ProtectorLadder,
        crew: int,
        budget: float,
        solver: Solver,
    ) -> None:
        self.weights, self.periods, self.ladder = weights, periods, ladder
        self.crew, self.budget, self.solver = crew, budget, solver
        self.scale = CostScale.of(ladder.costs.tolist())
        #: [location, rung] the weight at the ear
        self.at_ear = np.outer(weights, ladder.passed)
        self.best: Protection | None = None
        self.problem = pulp.LpProblem("protectors")
        self.wears = [
            [
                self.problem.add_variable(f"w{place:05}_{rung:03}", 0, 1, pulp.LpInteger)
                for rung in range(1, len(ladder.costs))
            ]
            for place in range(len(weights))
        ]
        self.count = self._total(np.minimum(np.arange(len(ladder.costs)), 1.0))
        self.cost = self._total(ladder.costs / self.scale.unit)
        self._add_rules()

    def solve(self) -> Answer[Protection]:
        self._start()
        if self._best_count() == 0:
            return Answer(self.best, 0, 0, proven=True)
        bound = self._minimise(self.count, self._best_count() - 0.99, self.solver.share(0.6))
        if self.best is None:
            return Answer.impossible() if math.isinf(bound) else Answer.unknown(round_up(bound))
        count = self._best_count()
        bound = min(count, round_up(bound))
        self.solver.report(count, bound)
        proven = bound == count
        cost = self.ladder.cost(self.best.worn)
        self.problem += self.count <= count
        if cost > count * self.ladder.costs[1] * BUDGET_SLACK:
            cutoff = self.scale.ceiling(self.scale.below(cost))
            least = self._minimise(self.cost, cutoff, self.solver.share(0.8)) * self.scale.unit
            proven = proven and least > self.scale.below(self.ladder.cost(self.best.worn))
        if proven:
            self._prefer_quietest(self.best.worn)
        return Answer(self.best, self._best_count(), min(bound, self._best_count()), proven)

    def _prefer_quietest(self, worn: Ints) -> None:
        """Of picks that still tie, take the least total dose, so that both solvers agree."""
        if worn.max() <= 1 and (worn == loudest_first(self.weights, worn)).all():
            return
        self.budget = self.ladder.cost(worn)
        self.problem += self.cost <= self.scale.ceiling(self.budget)
        doses = DOSE_UNITS * self.at_ear / self.at_ear[:, 0].max()
        relief = doses - doses[:, :1]
        now = float(relief[np.arange(len(worn)), worn].sum())
        self._minimise(self._total(relief), now - 1e-3, self.solver.share(0.3))

    def _best_count(self) -> float:
        return math.inf if self.best is None else int(np.count_nonzero(self.best.worn))

    def _total(self, values: Floats) -> pulp.LpAffineExpression:
        """The sum over the locations of a value per rung, or per location and rung."""
        table = np.broadcast_to(values, self.at_ear.shape)
        above_bare = (table[:, 1:] - table[:, :1]).ravel().tolist()
        variables = (wear for row in self.wears for wear in row)
        return linear(zip(variables, above_bare, strict=True)) + float(table[:, 0].sum())

    def _add_rules(self) -> None:
        for row, weights in zip(self.wears, self.at_ear, strict=True):
            self.problem += pulp.lpSum(row) <= 1
            if weights[0] > DOSE_CAP:
                strong = weights[1:] <= DOSE_CAP
                self.problem += linear(zip(row, strong, strict=True)) >= 1
        if math.isfinite(self.budget):
            self.problem += self.cost <= self.scale.ceiling(self.budget)
        self._add_cut(np.minimum(self.at_ear, DOSE_CAP) / DOSE_CAP)
        # Equally loud locations are interchangeable: the earlier one gets the stronger protector.
        order = np.argsort(-self.weights, kind="stable").tolist()
        for first, second in pairwise(order):
            if self.weights[first] == self.weights[second]:
                for rung in range(len(self.wears[first])):
                    earlier, later = self.wears[first][rung:], self.wears[second][rung:]
                    self.problem += pulp.lpSum(earlier) >= pulp.lpSum(later)

    def _add_cut(self, prices: Floats) -> None:
        self.problem += self._total(self.periods * prices) <= self.crew + MARGIN / 2

    def _start(self) -> None:
        """The fewest of the loudest locations that the heuristics manage, then weaker types."""
        for count in range(len(self.weights) + 1):
            rungs = self._strongest_affordable(count)
            if rungs is None:
                return
            if self._try_quickly(rungs):
                break
        else:
            return
        for index in reversed(range(count)):
            while rungs[index] > 1 and not self.solver.expired:
                rungs[index] -= 1
                if not self._try_quickly(rungs):
                    return

    def _strongest_affordable(self, count: int) -> Ints | None:
        rungs = np.ones(count, dtype=np.int64)
        if not self._affords(rungs):
            return None
        for rung, price in enumerate(np.diff(self.ladder.costs)[1:].tolist(), start=2):
            left = self.budget * BUDGET_SLACK - self.ladder.cost(rungs)
            upgraded = int(min(count, left / price))
            rungs[:upgraded] = rung
            if upgraded < count:
                break
        return rungs

    def _affords(self, rungs: Ints) -> bool:
        return self.ladder.cost(rungs) <= self.budget * BUDGET_SLACK

    def _try_quickly(self, rungs: Ints) -> bool:
        worn = loudest_first(self.weights, rungs)
        days = balance(self.weights * self.ladder.passed[worn], self.periods, self.crew)
        if days is not None:
            self.best = Protection(worn, days)
        return days is not None

    def _minimise(self, objective: pulp.LpAffineExpression, cutoff: float, solver: Solver) -> float:
        """Improve `best` in this objective. Returns a bound on what lies under the cutoff."""
        self.problem.setObjective(objective)
        bound, undecided = 0.0, math.inf
        while True:
            run = solver.solve(self.problem, cutoff)
            if run.complete:
                bound = objective.value() if run.found else math.inf
            if not run.found:
                return min(bound, undecided)
            pick = np.array(
                [sum(r * round(w.value()) for r, w in enumerate(row, 1)) for row in self.wears]
            )
            ordered = loudest_first(self.weights, pick)
            for worn in [ordered] if (ordered == pick).all() else [ordered, pick]:
                outcome = self._check(worn, solver.share(0.5))
                if outcome in ("optimal", "feasible"):
                    return min(bound, undecided)
                if outcome == "unknown":
                    undecided = min(undecided, bound)

    def _check(self, worn: Ints, solver: Solver) -> Outcome:
        """Keep a pick if the crew can work it; otherwise cut it off."""
        if not self._affords(worn):
            chosen = [row[rung - 1] for row, rung in zip(self.wears, worn, strict=True) if rung]
            self.problem += pulp.lpSum(chosen) <= len(chosen) - 1
            return "infeasible"
        weights = self.weights * self.ladder.passed[worn]
        staffed = staff(weights, self.periods, self.crew, solver)
        if staffed.solution is not None:
            self.best = Protection(worn, staffed.solution)
            return staffed.outcome
        if staffed.proven and weights.max() <= DOSE_CAP:
            cut = learn_cut(weights, self.at_ear, self.periods, self.crew, solver)
            if cut is not None:
                self._add_cut(cut(self.at_ear))
        stronger = [wear for row, rung in zip(self.wears, worn, strict=True) for wear in row[rung:]]
        self.problem += pulp.lpSum(stronger) >= 1
        return staffed.outcome
