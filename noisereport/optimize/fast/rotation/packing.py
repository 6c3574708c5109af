"""Bin-packing heuristics that share the periods among workers, with no claim to be the best."""

import heapq
import math
from itertools import combinations

import numpy as np

from noisereport.optimize.arrays import DOSE_CAP, Floats, Ints
from noisereport.optimize.fast.rotation.days import DayRules
from noisereport.optimize.problem import IDLE
from noisereport.optimize.solver import Solver

#: Pairs of periods are swapped only while the table of such swaps stays this small.
MOST_PAIR_SWAPS = 100_000


def first_fit(weights: Floats, periods: int, seats: Ints | None = None) -> Ints:
    """First-fit decreasing over seat-periods, with no worker in two places at once.

    A period that is over the limit by itself gets a worker of its own.
    """
    order = np.argsort(-weights, kind="stable")
    order = order if seats is None else np.repeat(order, seats[order])
    days = np.full((periods, len(order) * periods), IDLE)
    doses = np.zeros(days.shape[1])
    used = 0
    for post in order:
        for period in range(periods):
            fits = (days[period, :used] == IDLE) & (doses[:used] + weights[post] <= DOSE_CAP)
            worker = int(fits.argmax()) if fits.any() else used
            used = max(used, worker + 1)
            days[period, worker] = post
            doses[worker] += weights[post]
    return days.T[:used].copy()


def first_fit_bound(weights: Floats, periods: int) -> int:
    """A crew that is enough for rotation alone; posts times periods if none is."""
    if weights.max() > DOSE_CAP:
        return len(weights) * periods
    return len(first_fit(weights, periods))


def balance(rules: DayRules, crew: int, persist: Solver | None = None) -> Ints | None:
    """Untimed safe days for a crew, by swapping periods; None if this fails to find any.

    It soon gives up, unless it has a deadline until which to `persist`.
    """
    periods, needs, lightest = rules.periods, rules.demand, rules.kinds.lightest
    kinds = rules.kinds.call_on(rules.counts, crew)
    crew = len(kinds)
    too_few = crew * periods < needs.sum() or crew * DOSE_CAP < needs @ lightest
    if too_few or (lightest[needs > 0] > DOSE_CAP).any():
        return None
    packing = _Packing(rules, kinds)
    singles = np.arange(periods)[:, None]
    pairs = np.array(list(combinations(range(periods), 2)), dtype=np.int64).reshape(-1, 2)
    swaps = [singles, pairs] if 0 < crew * len(pairs) ** 2 <= MOST_PAIR_SWAPS else [singles]
    urgency, random = np.ones(crew), np.random.default_rng(0)
    patience = (20 + crew) * 10 if persist else 20 + min(crew // 4, 100)
    least, stale = math.inf, 0
    while stale < patience and not (persist and persist.expired and stale):
        excess = packing.held.sum(axis=1) - DOSE_CAP
        over = np.flatnonzero(excess > 0)
        if not len(over):
            return rules.tidy(rules.kinds.worked_by(kinds, packing.days))
        total = float(excess[over].sum())
        least, stale = (total, 0) if total < 0.999 * least else (least, stale + 1)
        worker = int(over[random.integers(len(over))])
        if not any(packing.relieve(worker, excess, urgency, groups) for groups in swaps):
            # Their excess now counts for more, so that it is passed on to someone else.
            urgency[worker] = min(2 * urgency[worker], 1e100)
    return None


class _Packing:
    """Days that cover the demand, though some workers may be over the limit."""

    def __init__(self, rules: DayRules, kinds: Ints) -> None:
        self._weights, self._kinds = rules.kinds.strictest, kinds
        self.days = np.full((len(kinds), rules.periods), IDLE)
        needs = rules.demand.astype(np.int64)
        if len(rules.kinds) == 1:
            self._loudest_first(needs)
        else:
            self._scarcest_first(needs, rules.kinds.lightest)
        #: [worker, period] its weight
        self.held = self._weights[kinds[:, None], self.days]

    def _loudest_first(self, needs: Ints) -> None:
        crew, periods = self.days.shape
        weights = self._weights[0, :-1]
        least_exposed = [(0.0, worker, 0) for worker in range(crew)]
        for post in np.argsort(-weights, kind="stable").tolist():
            weight = float(weights[post])
            for _ in range(needs[post]):
                dose, worker, filled = heapq.heappop(least_exposed)
                self.days[worker, filled] = post
                if filled + 1 < periods:
                    heapq.heappush(least_exposed, (dose + weight, worker, filled + 1))

    def _scarcest_first(self, needs: Ints, lightest: Floats) -> None:
        """The posts that few can work at come first, and among those the loudest."""
        crew, periods = self.days.shape
        able = np.bincount(self._kinds, minlength=len(self._weights)) @ (self._weights <= DOSE_CAP)
        doses, filled = np.zeros(crew), np.zeros(crew, dtype=np.int64)
        for post in np.argsort(able[:-1] / (needs * lightest + 1e-9), kind="stable").tolist():
            weights = self._weights[self._kinds, post]
            for _ in range(needs[post]):
                worker = int((doses + weights).argmin())
                self.days[worker, filled[worker]] = post
                filled[worker] += 1
                doses[worker] += weights[worker] if filled[worker] < periods else math.inf

    def relieve(self, worker: int, excess: Floats, urgency: Floats, groups: Ints) -> bool:
        """Swap a group of a worker's periods with another's, if that lowers the weighted excess."""
        days, weights, kinds = self.days, self._weights, self._kinds
        sums = self.held[:, groups].sum(axis=2)
        # [my group, other worker, their group] the dose that I shed, and that they gain
        shed = gained = sums[worker][:, None, None] - sums[None]
        if len(weights) > 1:
            shed = sums[worker][:, None, None] - weights[kinds[worker]][days][:, groups].sum(axis=2)
            mine_to_them = weights[:, days[worker]][:, groups].sum(axis=2)[kinds]
            gained = mine_to_them.T[:, :, None] - sums[None]
        change = np.maximum(excess[:, None] + gained, 0) - np.maximum(excess, 0)[:, None]
        change *= urgency[:, None] / urgency[worker]
        change -= np.minimum(shed, excess[worker])
        change[:, worker] = 0
        mine, other, theirs = np.unravel_index(change.argmin(), change.shape)
        if change[mine, other, theirs] > -1e-12:
            return False
        here, there = (worker, groups[mine]), (other, groups[theirs])
        days[here], days[there] = days[there], days[here]
        for changed in (worker, other):
            self.held[changed] = weights[kinds[changed], days[changed]]
        return True
