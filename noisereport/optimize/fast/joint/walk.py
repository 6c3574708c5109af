"""Local search for purchases that leave the least total dose, which is what a crew must share."""

import bisect
from dataclasses import dataclass

import numpy as np

from noisereport.optimize.arrays import BUDGET_SLACK, DOSE_CAP, Floats, Ints
from noisereport.optimize.fast.joint.space import JointSpace
from noisereport.optimize.fast.tabu import Tabu
from noisereport.optimize.solver import Solver

#: A walk ends after so many moves that found nothing quieter.
PATIENCE = 60


@dataclass(frozen=True, eq=False)
class Purchase:
    """A selection, and a *kit*: protectors' rungs, strongest first, for the loudest locations."""

    selection: Ints
    kit: Ints
    cost: float
    #: The whole crew's dose, with a penalty for each location too loud for even one period.
    burden: float


class Walk:
    """Buys what gains most for its cost, and gives up what is missed least to keep to a budget.

    It remembers the purchases that no other beats in both cost and burden. It is seeded.
    """

    def __init__(self, space: JointSpace, protected: int, start: Ints) -> None:
        self.space = space
        #: Cheapest first.
        self.front: list[Purchase] = []
        self._random = np.random.default_rng(0)
        self._visit(start, np.ones(protected, dtype=np.int64))

    def within(self, budget: float) -> list[Purchase]:
        """The part of the front that a budget pays for."""
        return [purchase for purchase in self.front if purchase.cost <= budget * BUDGET_SLACK]

    def explore(self, budget: float, solver: Solver) -> None:
        """Improve the front around a budget, until that stalls."""
        here = (self.within(budget) or self.front[:1])[-1]
        least_burden, stale = np.inf, 0
        tabu = Tabu(self.space.slots + len(here.kit), self._random)
        while stale < PATIENCE and not solver.expired:
            stale += 1
            affordable = here.cost <= budget * BUDGET_SLACK
            if affordable and here.burden < least_burden - 1e-9:
                least_burden, stale = here.burden, 0
            elif least_burden == np.inf:
                stale = 0
            columns, rungs, merits = self._moves(here, buying=affordable, budget=budget)
            if not len(columns):
                return
            best = tabu.pick(columns, merits)
            moved = np.concatenate([here.selection, here.kit])
            moved[columns[best]] = rungs[best]
            here = self._visit(moved[: self.space.slots], -np.sort(-moved[self.space.slots :]))

    def _visit(self, selection: Ints, kit: Ints) -> Purchase:
        space = self.space
        cost = space.controls.cost(selection) + space.ladder.cost(kit)
        ranked = self._ranked(space.controls.ratios(selection))
        purchase = Purchase(selection, kit, cost, float(self._burdens(ranked, kit)))
        place = bisect.bisect_right(self.front, cost, key=lambda known: known.cost)
        if not place or self.front[place - 1].burden > purchase.burden:
            cheaper = [known for known in self.front[:place] if known.cost < cost]
            dearer = [known for known in self.front[place:] if known.burden < purchase.burden]
            self.front = [*cheaper, purchase, *dearer]
        return purchase

    def _ranked(self, ratios: Floats) -> Floats:
        return -np.sort(-self.space.bare_weights(ratios))

    def _burdens(self, ranked: Floats, kit: Ints) -> Floats:
        passed = self.space.ladder.passed[np.pad(kit, (0, self.space.locations - len(kit)))]
        burdens: Floats = self._burden_of(ranked * passed).sum(axis=-1)
        return burdens

    def _burden_of(self, weights: Floats) -> Floats:
        return self.space.periods * np.where(weights > DOSE_CAP, 3 * weights + 3, weights)

    def _moves(self, here: Purchase, buying: bool, budget: float) -> tuple[Ints, Ints, Floats]:
        """Each move up (or down) as a column and its new rung, with its gain per cost."""
        controls, ladder = self.space.controls, self.space.ladder
        sign = 1 if buying else -1
        slots, rungs = controls.options
        possible = sign * rungs > sign * here.selection[slots]
        possible &= controls.base_cost + controls.costs[slots, rungs] <= budget * BUDGET_SLACK
        slots, rungs = slots[possible], rungs[possible]
        after = self._ranked(controls.ratios_after(here.selection, slots, rungs))
        gains = here.burden - self._burdens(after, here.kit)
        prices = controls.costs[slots, rungs] - controls.costs[slots, here.selection[slots]]

        types = np.arange(1, len(ladder.costs))
        wearers, type_index = np.nonzero(sign * types > sign * here.kit[:, None])
        old, new = here.kit[wearers], types[type_index]
        bare = self._ranked(controls.ratios(here.selection))[wearers]
        kit_gains = self._burden_of(bare * ladder.passed[old]) - self._burden_of(
            bare * ladder.passed[new]
        )
        gains = np.concatenate([gains, kit_gains])
        prices = np.concatenate([prices, ladder.costs[new] - ladder.costs[old]])
        columns = np.concatenate([slots, wearers + self.space.slots])
        return columns, np.concatenate([rungs, new]), gains / np.abs(prices)
