"""Whether a crew is enough for some weights, with what earlier failures have taught."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from noisereport.optimize.answer import Answer
from noisereport.optimize.arrays import DOSE_CAP, Bools, Floats, Ints
from noisereport.optimize.fast.rotation.crew import staff
from noisereport.optimize.fast.rotation.cuts import MARGIN, learn_cut
from noisereport.optimize.problem import IDLE, RosterProblem
from noisereport.optimize.solver import Solver

#: Weights at which a new cut is priced besides those that failed, so that it carries further.
GRID = np.arange(1, 49) / 48 + 1e-7
#: The price of a period that is over the limit by itself.
NEVER = 1e7

#: Prices a period at each weight, such that no safe day is worth more than 1.
Price = Callable[[Floats], Floats]
#: Takes a price and the rows wanted; gives each row's least total over the locations.
Totals = Callable[[Price, Ints], Floats]


class Staffing:
    """Model A2 as a test, for a search that puts many near-alike questions."""

    def __init__(self, periods: int) -> None:
        self._periods = periods
        self._prices: list[Price] = [_dose_price]
        #: crew -> sorted weights that it cannot work, though no cut says so
        self._failed: dict[int, list[Floats]] = defaultdict(list)

    def screen(self, rows: int, totals: Totals, crew: int) -> Ints:
        """The rows that neither their total dose nor a cut rules out."""
        alive = np.arange(rows)
        for price in self._prices:
            alive = alive[self._periods * totals(price, alive) <= crew + MARGIN]
            if not len(alive):
                break
        return alive

    def may_fit(self, weights: Floats, crew: int) -> Bools:
        """[row] False where the crew is known to be too small for that row of weights."""
        alive = self.screen(len(weights), lambda price, rows: price(weights[rows]).sum(1), crew)
        ranked = np.sort(weights, axis=1)
        for failed in self._failed[crew]:
            alive = alive[(ranked[alive] < failed).any(axis=1)]
        return np.isin(np.arange(len(weights)), alive)

    def check(self, weights: Floats, crew: int, solver: Solver) -> Answer[Ints]:
        """Untimed days for the crew, or the proof that there are none."""
        answer = staff(posed(weights, self._periods, crew), crew, solver)
        if answer.outcome == "infeasible" and weights.max() <= DOSE_CAP:
            cut = learn_cut(weights, GRID, self._periods, crew, solver)
            if cut is None:
                self._failed[crew].append(np.sort(weights))
            else:
                self._prices.append(cut)
        return answer


def posed(weights: Floats, periods: int, crew: int) -> RosterProblem:
    """One seat at each weight, for interchangeable workers."""
    seats = np.ones(len(weights), dtype=np.int64)
    return RosterProblem(
        periods=periods,
        seats=seats,
        option_weights=weights[:, None],
        worn=0 * seats,
        idle_weight=0.0,
        fixed=seats < 0,
        allowed=np.ones((crew, len(seats)), dtype=bool),
        bare_caps=np.full(crew, np.inf),
        homes=np.full(crew, IDLE),
        threshold_shift=np.zeros(crew, dtype=bool),
        current=crew,
    )


def _dose_price(weights: Floats) -> Floats:
    return np.where(weights > DOSE_CAP, NEVER, weights / DOSE_CAP)
