"""From how many periods each worker spends at each post, to which periods they are.

Any such counts can be timetabled, as an edge colouring of a bipartite graph (Kőnig's theorem).
The art is to keep each worker's stay at a post in one piece.
"""

from collections import Counter, defaultdict
from typing import Any, NamedTuple

import numpy as np
import pulp

from noisereport.optimize.arrays import Ints
from noisereport.optimize.problem import IDLE
from noisereport.optimize.solver import Solver

#: With more of the stays broken than this, the solver is slow and seldom mends them all.
MENDABLE_SHARE = 0.08


class _Stay(NamedTuple):
    worker: int
    post: int
    length: int


def timetable(counts: Ints, solver: Solver | None = None) -> Ints:
    """Put untimed days in order, row for row. With a solver, few stays are broken up."""
    periods = counts.shape[1]
    present = np.stack([np.bincount(at + 1, minlength=counts.max() + 2) for at in counts.T])[:, 1:]
    if (present == present[0]).all():
        return counts
    seats = (present.sum(axis=0) // periods).tolist()
    stays = [
        _Stay(worker, post, length)
        for worker, day in enumerate(counts.tolist())
        for post, length in Counter(day).items()
        if post != IDLE
    ]
    starts = _first_gaps(stays, seats, periods)
    broken = len(stays) - len(starts)
    if 0 < broken <= 3 + MENDABLE_SHARE * len(stays) and solver is not None and not solver.expired:
        starts = max(starts, _solve_starts(stays, seats, periods, solver), key=len)
    return _seat_stays(stays, starts, seats, counts.shape)


def _seat_stays(
    stays: list[_Stay], starts: dict[_Stay, int], seats: list[int], shape: tuple[int, ...]
) -> Ints:
    """Give each stay that has a start a seat, and fit the others in period by period."""
    first_seat = np.cumsum([0, *seats])
    days = np.full(shape, IDLE)
    staff = np.full((first_seat[-1], shape[1]), IDLE)

    def free_seat(post: int, when: slice) -> int:
        free = (staff[first_seat[post] : first_seat[post + 1], when] == IDLE).any(axis=1)
        return int(first_seat[post] + free.argmax())

    for stay, start in sorted(starts.items(), key=lambda item: item[1]):
        seat = free_seat(stay.post, slice(start, start + 1))
        days[stay.worker, start : start + stay.length] = seat
        staff[seat, start : start + stay.length] = stay.worker
    for stay in stays:
        if stay not in starts:
            for _ in range(stay.length):
                _add_period(days, staff, stay.worker, free_seat(stay.post, slice(None)))
    post_of = np.append(np.repeat(np.arange(len(seats)), seats), IDLE)
    return np.asarray(post_of[days])


def _first_gaps(stays: list[_Stay], seats: list[int], periods: int) -> dict[_Stay, int]:
    """Start each stay in the first gap that its worker and post share, neighbours first."""
    touching = defaultdict(list)
    for stay in stays:
        touching["worker", stay.worker].append(stay)
        touching["post", stay.post].append(stay)
    room = {end: [seats[end[1]] if end[0] == "post" else 1] * periods for end in touching}
    starts: dict[_Stay, int] = {}
    seen = set()
    for root in stays:
        queue = [root]
        for stay in queue:
            if stay in seen:
                continue
            seen.add(stay)
            ends = (("post", stay.post), ("worker", stay.worker))
            last = periods - stay.length
            # The edges of the day come first: a stay in the middle splits what is left.
            for start in (0, last, *range(1, last)):
                span = slice(start, start + stay.length)
                if all(all(room[end][span]) for end in ends):
                    starts[stay] = start
                    for end in ends:
                        room[end][span] = [free - 1 for free in room[end][span]]
                    break
            queue += [other for end in ends for other in touching.pop(end, ())]
    return starts


def _solve_starts(
    stays: list[_Stay], seats: list[int], periods: int, solver: Solver
) -> dict[_Stay, int]:
    problem = pulp.LpProblem("timetable")
    begins = {
        (stay, start): problem.add_variable(f"s{index:05}_{start:02}", 0, 1, pulp.LpInteger)
        for index, stay in enumerate(stays)
        for start in range(periods - stay.length + 1)
    }
    problem += -pulp.lpSum(begins.values())
    clashes: dict[tuple[Any, ...], list[pulp.LpVariable]] = defaultdict(list)
    for (stay, start), begin in begins.items():
        clashes[stay].append(begin)
        for period in range(start, start + stay.length):
            clashes["worker", stay.worker, period].append(begin)
            clashes["post", stay.post, period].append(begin)
    for key, rivals in clashes.items():
        room = seats[key[1]] if key[0] == "post" else 1
        if len(rivals) > room:
            problem += pulp.lpSum(rivals) <= room
    if not solver.solve(problem, nodes=200).found:
        return {}
    return {stay: start for (stay, start), begin in begins.items() if begin.value() > 0.5}


def _add_period(days: Ints, staff: Ints, worker: int, seat: int) -> None:
    """Give a worker one more period in a seat, swapping two periods along a path if need be."""
    worker_free, seat_free = days[worker] == IDLE, staff[seat] == IDLE
    shared = worker_free & seat_free
    period = int((shared if shared.any() else worker_free).argmax())
    if not shared.any():
        pair = [period, int(seat_free.argmax())]
        seats, workers = [seat], []
        while (blocker := staff[seats[-1], pair[0]]) != IDLE:
            workers.append(blocker)
            if days[blocker, pair[1]] == IDLE:
                break
            seats.append(days[blocker, pair[1]])
        days[np.ix_(workers, pair)] = days[np.ix_(workers, pair[::-1])]
        staff[np.ix_(seats, pair)] = staff[np.ix_(seats, pair[::-1])]
    days[worker, period], staff[seat, period] = seat, worker
