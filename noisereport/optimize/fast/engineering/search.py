"""Local search for selections: the start that E1 and E2 improve on, or prove best."""

import numpy as np

from noisereport.optimize.arrays import BUDGET_SLACK, Floats, Ints
from noisereport.optimize.fast.engineering.shortlist import Shortlist
from noisereport.optimize.fast.engineering.space import ControlSpace
from noisereport.optimize.fast.tabu import Tabu
from noisereport.optimize.solver import Solver

#: Being over at all counts as much as this excess in natural-log units (4 dB), so that the
#: search prefers finishing one post to easing several.
OVER_PENALTY = 1.0
#: The sum of so many of the highest ratios, to this power, is a smooth stand-in for the highest.
LOUDEST_FEW, PEAK_POWER = 16, 8
#: A search gives up after so many purchases without success, or fewer on a small plant.
MOST_PATIENCE = 2000


class WeightedSearch:
    """Looks for a selection that meets a ceiling within a budget.

    It buys what most relieves a post that is too loud, then gives up what is missed least
    until the budget holds. Posts that stay too loud gain weight, which drives the search out
    of dead ends. It is seeded and counts moves, so that it repeats exactly unless time runs out.
    """

    def __init__(self, space: ControlSpace, start: Ints, seed: int = 0) -> None:
        self.space = space
        self.selection = start.copy()
        self._weights = np.ones(space.posts)
        self._shortlist = Shortlist(space)
        self._tabu = Tabu(len(start), np.random.default_rng(seed))

    def find(self, ceiling: float, budget: float, solver: Solver) -> Ints | None:
        """Carry on from the last call, until a selection is found or the search stalls."""
        space = self.space
        if not space.affords(space.nothing, budget):
            return None
        for _ in range(min(len(self.selection) ** 2 // 8 + 2, MOST_PATIENCE)):
            while not space.affords(self.selection, budget):
                self._give_up_one(ceiling)
            ratios = space.ratios(self.selection)
            too_loud = ratios > ceiling
            if not too_loud.any():
                return self.selection.copy()
            self._weights[too_loud] += 1
            if solver.expired or not self._buy_one(ratios, ceiling, budget):
                break
        return None

    def _buy_one(self, ratios: Floats, ceiling: float, budget: float) -> bool:
        space = self.space
        items, options, prices = space.upgrades(self.selection)
        possible = space.base_cost + space.costs[items, options] <= budget * BUDGET_SLACK
        items, options, prices = items[possible], options[possible], prices[possible]
        if not len(items):
            return False
        too_loud = np.flatnonzero(ratios > ceiling)
        after = space.ratios_after(self.selection, items, options, too_loud)
        relief = _excess(ratios[too_loud], ceiling) - _excess(after, ceiling)
        self._move(items, options, relief @ self._weights[too_loud] / prices)
        return True

    def _give_up_one(self, ceiling: float) -> None:
        space = self.space
        items, options = space.options
        possible = options < self.selection[items]
        items, options = items[possible], options[possible]
        now = _excess(space.ratios(self.selection), ceiling) @ self._weights
        savings = space.costs[items, self.selection[items]] - space.costs[items, options]

        def merits_of(moves: Ints) -> Floats:
            after = space.ratios_after(self.selection, items[moves], options[moves])
            merits: Floats = (now - _excess(after, ceiling) @ self._weights) / savings[moves]
            return merits

        moves, merits = self._shortlist.weigh(self.selection, items, options, merits_of)
        self._move(items[moves], options[moves], merits)

    def _move(self, items: Ints, options: Ints, merit: Floats) -> None:
        best = self._tabu.pick(items, merit)
        self.selection[items[best]] = options[best]


def _excess(ratios: Floats, ceiling: float) -> Floats:
    excess: Floats = np.log(np.maximum(ratios / ceiling, 1))
    return excess + OVER_PENALTY * (excess > 0)


def greedy_cover(space: ControlSpace, ceiling: float, solver: Solver) -> Ints:
    """A selection that meets a ceiling, which the top options must: best relief per cost first."""
    selection, shortlist = space.nothing, Shortlist(space)

    def merits_of(moves: Ints) -> Floats:
        after = space.ratios_after(selection, items[moves], options[moves], too_loud)
        relief: Floats = np.log(ratios[too_loud] / np.maximum(after, ceiling)).sum(axis=1)
        return relief / prices[moves]

    while (ratios := space.ratios(selection)).max(initial=0) > ceiling:
        items, options, prices = space.upgrades(selection)
        too_loud = np.flatnonzero(ratios > ceiling)
        moves, merits = shortlist.weigh(selection, items, options, merits_of)
        at_once = 1 + solver.expired * len(too_loud) // 8
        best = moves[np.argsort(-merits, kind="stable")[:at_once]]
        np.maximum.at(selection, items[best], options[best])
    return selection


def ease_the_loudest(space: ControlSpace, budget: float, solver: Solver) -> Ints:
    """Spend a budget, each time on what most lowers the loudest few posts for its cost."""
    selection = space.nothing
    while True:
        items, options, prices = space.upgrades(selection)
        possible = space.cost(selection) + prices <= budget * BUDGET_SLACK
        items, options, prices = items[possible], options[possible], prices[possible]
        ratios = space.ratios(selection)
        loudest = np.argsort(-ratios, kind="stable")[:LOUDEST_FEW]
        after = space.ratios_after(selection, items, options, loudest) / ratios.max()
        relief = ((ratios[loudest] / ratios.max()) ** PEAK_POWER - after**PEAK_POWER).sum(axis=1)
        if not (relief > 0).any():
            return selection
        # Once time is up, a tenth of what is affordable goes at a time.
        order = np.argsort(-relief / prices, kind="stable")[: np.count_nonzero(relief > 0)]
        hurried = solver.expired * (budget - space.cost(selection)) / 10
        best = order[: max(1, np.searchsorted(np.cumsum(prices[order]), hurried))]
        np.maximum.at(selection, items[best], options[best])
