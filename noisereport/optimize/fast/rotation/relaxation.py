"""The linear relaxation of a covering problem, by column generation."""

import math
from dataclasses import dataclass

import highspy
import numpy as np

from noisereport.optimize.answer import round_up
from noisereport.optimize.arrays import Floats, Ints
from noisereport.optimize.backends import new_highs
from noisereport.optimize.fast.rotation.days import IDLE, DayRules
from noisereport.optimize.fast.rotation.pricing import COARSE_LABELS, FINE_LABELS, Pricer
from noisereport.optimize.solver import Solver

TOLERANCE = 1e-6
MOST_NEW_DAYS = 200
#: HiGHS's numbers for its simplex methods.
_DUAL, _PRIMAL = 1, 4


@dataclass(frozen=True)
class Certificate:
    """Prices at which no safe day makes more than `best_profit`, and the bound that follows."""

    prices: Floats
    best_profit: float
    bound: float


class Relaxation:
    """Covers a demand with fractions of days. The days in hand grow as prices call for more."""

    def __init__(self, rules: DayRules, days: Ints, solver: Solver) -> None:
        self.rules, self.solver = rules, solver
        self.demand = demand = rules.demand
        self._wanted = row_minimums(rules)
        self.days = np.empty((0, rules.periods), dtype=np.int64)
        self.value = math.inf
        #: [day] how much of it the last solution uses
        self.usage: Floats = np.empty(0)
        self._regret: Floats = np.empty(0)
        #: Whether the last solution needs more than the crew.
        self.overstaffed = False
        self.certificate = Certificate(np.zeros(len(self._wanted)), 1.0, 0.0)
        # A day never needs more of a row than is left of it; a fractional demand is only a nudge.
        self._most = np.where(demand % 1, rules.periods, demand)
        self._known: set[bytes] = set()
        self._lp = new_highs()
        self._lp.setOptionValue("presolve", "off")
        lower, upper = self._row_bounds()
        self._lp.addRows(len(lower), lower, upper, 0, [], [], [])
        # An extra worker, at a price that no saving in spells can repay, keeps the LP feasible.
        self._lp.addCol(10.0 + 2 * float(demand.sum()), 0, math.inf, 1, [len(lower) - 1], [-1.0])
        # Any spell can be counted twice at the cost of one. That keeps the price of a count low
        # enough that no day gains by visiting a location twice.
        counts = np.arange(len(demand), len(self._wanted))
        self._add_columns(
            np.ones(len(counts)), np.arange(len(counts)), counts, np.ones(len(counts))
        )
        self._helpers = 1 + len(counts)
        self._add(np.concatenate([days, self._single_periods()]))

    def solve(self, settle_at: float = -math.inf, give_up_above: float = math.inf) -> bool:
        """Generate days until the value falls to `settle_at`, or the bound is final or too high.

        False if time ran out first.
        """
        while (duals := self._solve_lp()) is not None:
            if self.value <= settle_at + TOLERANCE:
                return True
            prices, worker_price = np.maximum(duals[:-1], 0), -float(duals[-1])
            threshold = 1.0 if self.rules.crew is None else worker_price
            if not self._price(prices, threshold):
                return True
            if round_up(self.certificate.bound) > give_up_above:
                return True
        return False

    def promising_days(self) -> Ints:
        """The days in hand with the lowest reduced costs, a few for each row."""
        return self.days[np.sort(np.argsort(self._regret, kind="stable")[: 5 * len(self.demand)])]

    def narrow(self, rest: DayRules) -> None:
        """Go on from the last basis, with what is left of a timed problem."""
        self.rules, self.demand = rest, rest.demand
        self._wanted = self._most = self.demand
        self.certificate = Certificate(np.zeros(len(self.demand)), 1.0, 0.0)
        rows = np.arange(len(self.demand) + 1, dtype=np.int32)
        self._lp.changeRowsBounds(len(rows), rows, *self._row_bounds())
        usable = ((self.demand[rest.rows(self.days)] > 0) | (self.days == IDLE)).all(axis=1)
        columns = np.arange(len(usable), dtype=np.int32) + self._helpers
        upper = np.where(usable, math.inf, 0)
        self._lp.changeColsBounds(len(columns), columns, np.zeros(len(columns)), upper)
        self._lp.setOptionValue("simplex_strategy", _DUAL)

    def _row_bounds(self) -> tuple[Floats, Floats]:
        crew = math.inf if self.rules.crew is None else self.rules.crew
        return np.append(self._wanted, -math.inf), np.append(self._wanted + math.inf, crew)

    def _solve_lp(self) -> Floats | None:
        if self.solver.expired:
            return None
        self._lp.setOptionValue("time_limit", self._lp.getRunTime() + self.solver.seconds_left)
        self._lp.run()
        if self._lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        # New columns leave the basis feasible, so from here on the primal simplex is quicker.
        self._lp.setOptionValue("simplex_strategy", _PRIMAL)
        solution = self._lp.getSolution()
        self.value = self._lp.getObjectiveValue()
        self.overstaffed = solution.col_value[0] > TOLERANCE
        self.usage = np.array(solution.col_value[self._helpers :])
        self._regret = np.array(solution.col_dual[self._helpers :]) - self.usage
        return np.array(solution.row_dual)

    def _price(self, prices: Floats, threshold: float) -> bool:
        """Add the days that would lower the value; False if there are none."""
        for labels in (COARSE_LABELS, FINE_LABELS):
            pricer = Pricer(self.rules, prices, labels)
            days, profits = pricer.best_days()
            best = np.argsort(-profits, kind="stable")[:MOST_NEW_DAYS]
            added = self._add(days[best[profits[best] > threshold + TOLERANCE]])
            if not pricer.thinned:
                self._certify(prices, float(profits.max()))
                return added
            if added:
                return True
        _, profits = Pricer(self.rules, prices, FINE_LABELS, optimistic=True).best_days()
        self._certify(prices, float(profits.max()))
        return False

    def _certify(self, prices: Floats, best_profit: float) -> None:
        worth = float(prices @ self._wanted)
        best_profit = max(best_profit, 0) + 1e-10
        if self.rules.crew is None:
            bound = worth / best_profit
        else:
            bound = worth - self.rules.crew * best_profit
        if bound >= self.certificate.bound:
            self.certificate = Certificate(prices, best_profit, bound)

    def _single_periods(self) -> Ints:
        rows = np.flatnonzero(self.demand > 0)
        place, period = np.divmod(rows, self.rules.periods) if self.rules.timed else (rows, 0)
        days = np.full((len(rows), self.rules.periods), IDLE)
        days[np.arange(len(rows)), period] = place
        return days

    def _add(self, days: Ints) -> bool:
        days = self.rules.trim(self.rules.tidy(days), self._most)
        fresh = []
        for index, day in enumerate(days):
            if (key := day.tobytes()) not in self._known:
                self._known.add(key)
                fresh.append(index)
        if not fresh:
            return False
        days = days[fresh]
        self._add_columns(self.rules.costs(days), *day_entries(self.rules, days))
        self.days = np.concatenate([self.days, days])
        return True

    def _add_columns(self, costs: Ints | Floats, column: Ints, row: Ints, amount: Floats) -> None:
        count = len(costs)
        starts = np.searchsorted(column, np.arange(count)).astype(np.int32)
        bounds = np.zeros(count), np.full(count, math.inf)
        self._lp.addCols(
            count, costs.astype(float), *bounds, len(row), starts, row.astype(np.int32), amount
        )


def row_minimums(rules: DayRules) -> Floats:
    """[row] the demand, followed by the counts of spells where the model has them."""
    if rules.counts_spells:
        return np.concatenate([rules.demand, rules.spell_rows()[1]])
    return rules.demand


def day_entries(rules: DayRules, days: Ints) -> tuple[Ints, Ints, Floats]:
    """The matrix as (day, row, amount), ordered by day. The row after the last counts workers."""
    covered, rows = len(rules.demand), rules.rows(days)
    codes = (np.arange(len(days))[:, None] * covered + rows)[rows != IDLE]
    unique, amount = np.unique(codes, return_counts=True)
    column, row = np.divmod(unique, covered)
    parts = [(column, row, amount.astype(float))]
    if rules.counts_spells:
        parts.append((column, row + covered, rules.spell_rows()[0][row, amount]))
    crew_row = covered * len(parts)
    parts.append((np.arange(len(days)), np.full(len(days), crew_row), np.ones(len(days))))
    column, row, amounts = (np.concatenate(part) for part in zip(*parts, strict=True))
    order = np.argsort(column, kind="stable")
    return column[order], row[order], amounts[order]
