"""Quick ways to share the periods among workers, with no claim to be the best."""

import heapq
import math
from itertools import combinations

import numpy as np

from noisereport.optimize.arrays import DOSE_CAP, Floats, Ints
from noisereport.optimize.fast.rotation.days import IDLE
from noisereport.optimize.solver import Solver

#: Pairs of periods are swapped only while the table of such swaps stays this small.
MOST_PAIR_SWAPS = 100_000


def first_fit(weights: Floats, periods: int) -> Ints:
    """First-fit decreasing over location-periods, with no worker in two places at once.

    A period that is over the limit by itself gets a worker of its own.
    """
    days = np.full((len(weights) * periods, periods), IDLE)
    doses = np.zeros(len(days))
    used = 0
    for place in np.argsort(-weights, kind="stable"):
        for period in range(periods):
            fits = (days[:used, period] == IDLE) & (doses[:used] + weights[place] <= DOSE_CAP)
            worker = int(fits.argmax()) if fits.any() else used
            used = max(used, worker + 1)
            days[worker, period] = place
            doses[worker] += weights[place]
    return days[:used]


def first_fit_bound(weights: Floats, periods: int) -> int:
    """A crew that is enough for rotation alone; locations times periods if none is."""
    if weights.max() > DOSE_CAP:
        return len(weights) * periods
    return len(first_fit(weights, periods))


def balance(
    weights: Floats,
    periods: int,
    crew: int,
    needs: Floats | None = None,
    persist: Solver | None = None,
) -> Ints | None:
    """Untimed safe days for a crew, by swapping periods; None if this fails to find any.

    `needs` are the periods to cover at each location, if not all. It soon gives up, unless it
    has a deadline until which to `persist`.
    """
    needs = np.full(len(weights), periods) if needs is None else needs
    too_few = crew * periods < needs.sum() or crew * DOSE_CAP < needs @ weights
    if too_few or weights.max() > DOSE_CAP:
        return None
    days = _loudest_first(weights, needs.astype(np.int64), periods, crew)
    held = np.append(weights, 0.0)[days]
    singles = np.arange(periods)[:, None]
    pairs = np.array(list(combinations(range(periods), 2)), dtype=np.int64).reshape(-1, 2)
    swaps = [singles, pairs] if 0 < crew * len(pairs) ** 2 <= MOST_PAIR_SWAPS else [singles]
    urgency, random = np.ones(crew), np.random.default_rng(0)
    patience = (20 + crew) * 10 if persist else 20 + crew // 4
    least, stale = math.inf, 0
    while stale < patience and not (persist and persist.expired and stale):
        excess = held.sum(axis=1) - DOSE_CAP
        over = np.flatnonzero(excess > 0)
        if not len(over):
            return days
        total = float(excess[over].sum())
        least, stale = (total, 0) if total < 0.999 * least else (least, stale + 1)
        worker = int(over[random.integers(len(over))])
        if not any(_relieve(worker, days, held, excess, urgency, groups) for groups in swaps):
            # Their excess now counts for more, so that it is passed on to someone else.
            urgency[worker] = min(2 * urgency[worker], 1e100)
    return None


def _loudest_first(weights: Floats, needs: Ints, periods: int, crew: int) -> Ints:
    days = np.full((crew, periods), IDLE)
    least_exposed = [(0.0, worker, 0) for worker in range(crew)]
    for place in np.argsort(-weights, kind="stable").tolist():
        weight = float(weights[place])
        for _ in range(needs[place]):
            dose, worker, filled = heapq.heappop(least_exposed)
            days[worker, filled] = place
            if filled + 1 < periods:
                heapq.heappush(least_exposed, (dose + weight, worker, filled + 1))
    return days


def _relieve(
    worker: int, days: Ints, held: Floats, excess: Floats, urgency: Floats, groups: Ints
) -> bool:
    """Swap a group of a worker's periods with another's, if that lowers the weighted excess."""
    sums = held[:, groups].sum(axis=2)
    moved = sums[worker][:, None, None] - sums[None]
    change = np.maximum(excess[:, None] + moved, 0) - np.maximum(excess, 0)[:, None]
    change *= urgency[:, None] / urgency[worker]
    change -= np.minimum(moved, excess[worker])
    change[:, worker] = 0
    mine, other, theirs = np.unravel_index(change.argmin(), change.shape)
    if change[mine, other, theirs] > -1e-12:
        return False
    here, there = (worker, groups[mine]), (other, groups[theirs])
    days[here], days[there] = days[there], days[here]
    held[here], held[there] = held[there], held[here]
    return True
