"""Model A2: the fewest workers who can share the locations safely.

It needs no timetable: each worker gets a count of periods per location, which is cutting stock
with a limit on the number of pieces.
"""

import math

from noisereport.optimize.answer import Answer, round_up
from noisereport.optimize.arrays import DOSE_CAP, Floats, Ints
from noisereport.optimize.fast.rotation.cover import ROUNDS, CoverSearch, Effort
from noisereport.optimize.fast.rotation.days import DayRules, fixed_days
from noisereport.optimize.fast.rotation.packing import balance, first_fit
from noisereport.optimize.solver import Solver


def fewest_workers(
    weights: Floats, periods: int, available: int, solver: Solver, enough: int = 0
) -> Answer[Ints]:
    """Untimed days for the smallest crew, up to `available`. Any crew up to `enough` will do."""
    bound = max(len(weights), round_up(periods * float(weights.sum()) / DOSE_CAP))
    if weights.max() > DOSE_CAP or bound > available:
        return Answer.impossible()
    if periods * weights.max() <= DOSE_CAP:
        return Answer(fixed_days(len(weights), periods), len(weights), len(weights), proven=True)
    start = _quick_days(weights, periods, max(int(bound), enough), available, solver)
    search = CoverSearch(DayRules(weights, periods), start, bound, solver, enough, available)
    search.work(Effort(dives=0, days=0), solver)
    if not search.settled:
        aim = max(int(search.bound), enough)
        search.offer(balance(weights, periods, aim, persist=solver.share(0.3)))
    for effort in ROUNDS:
        search.work(effort, solver)
    answer = search.answer
    if answer.objective <= available:
        return answer
    return Answer.impossible() if answer.bound > available else Answer.unknown(answer.bound)


def staff(weights: Floats, periods: int, crew: int, solver: Solver) -> Answer[Ints]:
    """Untimed days for a given crew, or the proof that it is too small."""
    return fewest_workers(weights, periods, crew, solver.silent(), enough=crew)


def _quick_days(weights: Floats, periods: int, least: int, most: int, solver: Solver) -> Ints:
    """The smallest crew that the heuristics manage: `least` if they can, else by bisection."""
    best = balance(weights, periods, least)
    if best is not None:
        return best
    best = first_fit(weights, periods)
    low, high = least + 1, min(len(best) - 1, most)
    while low <= high and not (solver.expired and len(best) <= most):
        crew = high if solver.expired else math.floor((low + high) / 2)
        days = balance(weights, periods, crew)
        if days is None:
            low = crew + 1
        else:
            best, high = days, crew - 1
    return best
