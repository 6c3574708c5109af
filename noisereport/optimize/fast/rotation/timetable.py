"""From how many periods each worker spends at each location, to which periods they are.

Any such counts can be timetabled, as an edge colouring of a bipartite graph (Kőnig's theorem).
The art is to keep each worker's stay at a location in one piece.
"""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np
import pulp

from noisereport.optimize.arrays import Ints
from noisereport.optimize.fast.rotation.days import IDLE
from noisereport.optimize.solver import Solver

#: With more of the stays broken than this, the solver is slow and seldom mends them all.
MENDABLE_SHARE = 0.08


class _Stay(NamedTuple):
    worker: int
    place: int
    length: int


def timetable(counts: Ints, solver: Solver | None = None) -> Ints:
    """Put untimed days in order. With a solver, as few stays as possible are broken up."""
    periods = counts.shape[1]
    stays = [
        _Stay(worker, place, length)
        for worker, day in enumerate(counts.tolist())
        for place, length in Counter(day).items()
        if place != IDLE
    ]
    starts = _first_gaps(stays, periods)
    broken = len(stays) - len(starts)
    if 0 < broken <= 3 + MENDABLE_SHARE * len(stays) and solver is not None and not solver.expired:
        starts = max(starts, _solve_starts(stays, periods, solver), key=len)

    days = np.full_like(counts, IDLE)
    staff = np.full((counts.max() + 1, periods), IDLE)
    for stay, start in starts.items():
        days[stay.worker, start : start + stay.length] = stay.place
        staff[stay.place, start : start + stay.length] = stay.worker
    for stay in stays:
        if stay not in starts:
            for _ in range(stay.length):
                _add_period(days, staff, stay.worker, stay.place)
    return days


def _first_gaps(stays: list[_Stay], periods: int) -> dict[_Stay, int]:
    """Start each stay in the first gap that its worker and location share, neighbours first."""
    touching = defaultdict(list)
    for stay in stays:
        touching["worker", stay.worker].append(stay)
        touching["place", stay.place].append(stay)
    busy: dict[tuple[str, int], int] = defaultdict(int)
    starts: dict[_Stay, int] = {}
    seen = set()
    for root in stays:
        queue = [root]
        for stay in queue:
            if stay in seen:
                continue
            seen.add(stay)
            ends = (("place", stay.place), ("worker", stay.worker))
            last = periods - stay.length
            # The edges of the day come first: a stay in the middle splits what is left.
            for start in (0, last, *range(1, last)):
                mask = ((1 << stay.length) - 1) << start
                if not any(busy[end] & mask for end in ends):
                    starts[stay] = start
                    for end in ends:
                        busy[end] |= mask
                    break
            queue += [other for end in ends for other in touching[end]]
    return starts


def _solve_starts(stays: list[_Stay], periods: int, solver: Solver) -> dict[_Stay, int]:
    problem = pulp.LpProblem("timetable")
    begins = {
        (stay, start): problem.add_variable(f"s{index:05}_{start:02}", 0, 1, pulp.LpInteger)
        for index, stay in enumerate(stays)
        for start in range(periods - stay.length + 1)
    }
    problem += -pulp.lpSum(begins.values())
    clashes: dict[object, list[pulp.LpVariable]] = defaultdict(list)
    for (stay, start), begin in begins.items():
        clashes[stay].append(begin)
        for period in range(start, start + stay.length):
            clashes["worker", stay.worker, period].append(begin)
            clashes["place", stay.place, period].append(begin)
    for rivals in clashes.values():
        if len(rivals) > 1:
            problem += pulp.lpSum(rivals) <= 1
    if not solver.solve(problem, nodes=200).found:
        return {}
    return {stay: start for (stay, start), begin in begins.items() if begin.value() > 0.5}


def _add_period(days: Ints, staff: Ints, worker: int, place: int) -> None:
    """Give a worker one more period at a location, swapping two periods along a path if need be."""
    worker_free, place_free = days[worker] == IDLE, staff[place] == IDLE
    shared = worker_free & place_free
    period = int((shared if shared.any() else worker_free).argmax())
    if not shared.any():
        pair = [period, int(place_free.argmax())]
        places, workers = [place], []
        while (blocker := staff[places[-1], pair[0]]) != IDLE:
            workers.append(blocker)
            if days[blocker, pair[1]] == IDLE:
                break
            places.append(days[blocker, pair[1]])
        days[np.ix_(workers, pair)] = days[np.ix_(workers, pair[::-1])]
        staff[np.ix_(places, pair)] = staff[np.ix_(places, pair[::-1])]
    days[worker, period], staff[place, period] = place, worker
