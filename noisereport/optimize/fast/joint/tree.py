"""Branch and bound over every purchase: the slots first, then each location's protector.

Nodes are handled many at a time, as rows of arrays. A row holds a rung for each slot and then
for each location; those not yet decided are 0.
"""

import math
from collections.abc import Iterator

import numpy as np

from noisereport.optimize.arrays import BUDGET_SLACK, DOSE_CAP, Floats, Ints
from noisereport.optimize.fast.joint.space import Goal, JointSpace
from noisereport.optimize.fast.joint.staffing import Price, Staffing
from noisereport.optimize.fast.rotation.cuts import MARGIN
from noisereport.optimize.solver import Solver

#: Numbers in one batch of nodes: enough to hide Python's overhead, few enough to stay in cache.
BATCH_CELLS = 60_000


class Tree:
    """Lists every purchase that may meet a goal. The goal may be tightened while it runs."""

    def __init__(self, space: JointSpace, staffing: Staffing, goal: Goal) -> None:
        self.space, self.staffing, self.goal = space, staffing, goal
        #: Whether `leaves` came to its end, and so left nothing out.
        self.exhausted = False
        controls = space.controls
        self._order = space.branching_order
        self._root = np.zeros((1, len(self._order)), dtype=np.int64), np.array([controls.base_cost])

    def leaves(self, solver: Solver, most_cells: float) -> Iterator[tuple[Ints, Floats, Floats]]:
        """Batches of rows, with their costs and weights, until the time or the work is used up."""
        width = len(self._order)
        last = width if self.goal.protected else self.space.slots
        batch = max(1, BATCH_CELLS // width)
        stack = [(0, *self._root)]
        while stack:
            depth, rows, costs = stack.pop()
            most_cells -= max(rows.size, BATCH_CELLS / 50)
            if solver.expired or most_cells < 0:
                return
            alive = self._promising(depth, rows, costs)
            if not len(alive):
                continue
            rows, costs = rows[alive], costs[alive]
            if depth == last:
                yield rows, costs, self._weights(rows)
                continue
            rows, costs = self._children(self._order[depth], rows, costs)
            for first in range(0, len(rows), batch):
                stack.append((depth + 1, rows[first : first + batch], costs[first : first + batch]))
        self.exhausted = True

    def is_hopeless(self) -> bool:
        """Whether the bounds alone show that nothing meets the goal."""
        return not len(self._promising(0, *self._root))

    def _children(self, column: int, rows: Ints, costs: Floats) -> tuple[Ints, Floats]:
        slots = self.space.slots
        if column < slots:
            prices = self.space.controls.costs[column, : self.space.controls.top[column] + 1]
        else:
            prices = self.space.ladder.costs
        totals = np.add.outer(prices, costs)
        allowed = self.goal.affords(totals)
        if column >= slots:
            allowed[1:] &= np.count_nonzero(rows[:, slots:], axis=1) < self.goal.protected
        rung, parent = np.nonzero(allowed)
        children = rows[parent]
        children[:, column] = rung
        return children, totals[rung, parent]

    def _loads(self, rows: Ints) -> Floats:
        controls = self.space.controls
        left = controls.remaining[np.arange(controls.machines), rows[:, : controls.machines]]
        return controls.background + left @ controls.emissions

    def _shielding(self, rows: Ints) -> Floats:
        built = rows[:, self.space.controls.machines : self.space.slots]
        shares: Floats = np.exp(built.astype(float) @ self.space.log_transmission)
        return shares

    def _weights(self, rows: Ints) -> Floats:
        bare = self.space.controls.day_doses(rows) / self.space.periods
        return bare * self.space.ladder.passed[rows[:, self.space.slots :]]

    def _promising(self, depth: int, rows: Ints, costs: Floats) -> Ints:
        """The rows that might still meet the goal, were each open choice the best affordable."""
        space, goal = self.space, self.goal
        left = goal.budget * BUDGET_SLACK - costs
        open_slots = self._order[depth : space.slots]
        best = rows.copy()
        affordable = space.controls.costs[open_slots, 1:] <= left[:, None, None]
        best[:, open_slots] = np.minimum(affordable.sum(axis=2), space.controls.top[open_slots])
        weights = self._weights(best)
        open_places = self._order[max(depth, space.slots) :] - space.slots
        spare, passed = self._protectors_left(rows, left)

        def least_total(price: Price, chosen: Ints) -> Floats:
            prices = price(weights[chosen])
            if goal.protected:
                worn = price(weights[chosen][:, open_places] * passed[chosen, None])
                # Prices are replaced: taking a gain off a huge price would lose digits.
                order = np.argsort(worn - prices[:, open_places], axis=1)
                helped = np.argsort(order, axis=1) < spare[chosen, None]
                prices[:, open_places] = np.where(helped, worn, prices[:, open_places])
            totals: Floats = prices.sum(axis=1)
            return totals

        alive = self.staffing.screen(len(rows), least_total, goal.crew)
        alive = alive[left[alive] >= 0]
        steady = space.controls.spells.are_whole_days
        if len(alive) and len(open_slots) > 1 and math.isfinite(goal.budget) and steady:
            least = self._least_dose(
                rows[alive], best[alive], open_slots, left[alive], spare[alive], passed[alive]
            )
            alive = alive[least <= goal.crew * DOSE_CAP + MARGIN]
        return alive

    def _protectors_left(self, rows: Ints, left: Floats) -> tuple[Ints, Floats]:
        """[row] how many more can be worn, and the share that the best affordable one passes."""
        ladder = self.space.ladder
        spare = self.goal.protected - np.count_nonzero(rows[:, self.space.slots :], axis=1)
        if len(ladder.costs) > 1 and ladder.costs[1] > 0:
            spare = np.minimum(spare, left / ladder.costs[1] + 1e-9).clip(0).astype(np.int64)
        strongest = np.searchsorted(ladder.costs, left.clip(0), side="right") - 1
        return spare, ladder.passed[strongest]

    def _least_dose(
        self, rows: Ints, best: Ints, open_slots: Ints, left: Floats, spare: Ints, passed: Floats
    ) -> Floats:
        """[row] a bound on the crew's total dose, as the open choices must share the money left.

        Each step up a ladder is given a gain that it cannot exceed in any company, and the money
        goes to the best gains per cost (a fractional knapsack). A concave dose lies above its
        chord, so that is the slope used; a convex one lies above its tangent.
        """
        controls, power = self.space.controls, self.space.dose_exponent
        loud, quiet = self._loads(rows), self._loads(best)
        doses = (loud * self._shielding(rows)) ** power
        kept = np.minimum(quiet / loud, 1 - 1e-4)
        slopes = doses / loud * (power if power >= 1 else (1 - kept**power) / (1 - kept))

        machines = open_slots[open_slots < controls.machines]
        barriers = open_slots[open_slots >= controls.machines]
        machine, step = np.nonzero(
            np.arange(controls.costs.shape[1]) < controls.top[machines, None]
        )
        slots = np.concatenate([machines[machine], barriers])
        steps = np.concatenate([step, np.zeros_like(barriers)])
        cuts = -np.diff(controls.remaining)[machines[machine], step]
        by_machines = slopes @ (controls.emissions[machines[machine]] * cuts[:, None]).T
        by_barriers = doses @ (1 - controls.transmission[barriers - controls.machines] ** power).T
        gains = np.hstack([by_machines, by_barriers]) * (steps < best[:, slots])
        prices = np.diff(controls.costs)[slots, steps]

        order = np.argsort(-gains / prices, axis=1)
        paid = prices[order]
        bought = ((left[:, None] - paid.cumsum(axis=1)) / paid + 1).clip(0, 1)
        gain = (np.take_along_axis(gains, order, axis=1) * bought).sum(axis=1)
        if self.goal.protected:
            loudest = np.arange(self.space.locations)[::-1] < spare[:, None]
            gain += (np.sort(doses, axis=1) * loudest).sum(axis=1) * (1 - passed)
        least: Floats = doses.sum(axis=1) - gain
        return least
