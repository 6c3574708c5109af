"""Model A1: the roster for a given crew with the fewest changeovers.

A column is one worker's safe day and costs its spells; changeovers are spells minus locations.
The order of the periods is left out at first, which gives a bound from a far smaller model. Only
if that answer cannot be timetabled without breaking a spell is the timed model needed; and only
where that is slow or leads nowhere, local search.
"""

import dataclasses
import itertools
import math

import numpy as np

from noisereport.optimize.answer import Answer
from noisereport.optimize.arrays import DOSE_CAP, Floats, Ints
from noisereport.optimize.fast.rotation.annealing import anneal
from noisereport.optimize.fast.rotation.cover import ROUNDS, CoverSearch, Effort
from noisereport.optimize.fast.rotation.days import DayRules, fixed_days
from noisereport.optimize.fast.rotation.timetable import timetable
from noisereport.optimize.solver import Solver

#: Locations times periods squared, up to which the timed relaxation takes about a second.
QUICK_TIMED_SIZE = 1000
#: In the first round: steps of annealing, and neighbourhoods that may fail in a row.
ANNEALING_STEPS = 700
PATIENCE = 6
#: Once the solver has had its largest list of days, only chance can still help.
LATE_EFFORT = Effort(dives=4, days=0)


def least_changeovers(weights: Floats, periods: int) -> int:
    """A bound for any crew: each location's day is cut into spells that are safe by themselves."""
    longest_spell = np.clip(np.floor(DOSE_CAP / weights), 1, periods)
    return int(np.ceil(periods / longest_spell).sum()) - len(weights)


def fewest_changeovers(
    weights: Floats, crew: int, start: Ints, solver: Solver, at_most: float = math.inf
) -> Answer[Ints]:
    """Timed days, from untimed ones that fit the crew. More than `at_most` is of no interest."""
    locations, periods = len(weights), start.shape[1]
    bound = least_changeovers(weights, periods)
    if bound == 0:
        return Answer(fixed_days(locations, periods), 0, 0, proven=True)
    report = solver.report
    solver = dataclasses.replace(
        solver, report=lambda spells, least: report(spells - locations, least - locations)
    )
    rules = DayRules(weights, periods, crew)
    limits = (bound + locations, solver, 0, at_most + locations)
    timed = CoverSearch(dataclasses.replace(rules, timed=True), timetable(start), *limits)
    untimed = CoverSearch(rules, start, bound + locations, solver.silent(), 0, at_most + locations)
    for level, effort in enumerate(itertools.chain(ROUNDS, itertools.repeat(LATE_EFFORT))):
        if timed.settled:
            break
        _round(untimed, timed, level, effort)
    answer = timed.answer
    return Answer(
        answer.solution, answer.objective - locations, answer.bound - locations, answer.proven
    )


def _round(untimed: CoverSearch, timed: CoverSearch, level: int, effort: Effort) -> None:
    """Every method in turn, the cheapest first, each with more effort than in the last round."""
    rules, solver = timed.rules, timed.solver
    untimed.offer(timed.best)
    before = untimed.best
    untimed.work(effort, solver.share(0.4))
    timed.bound = max(timed.bound, untimed.bound)
    if untimed.best is not before and not timed.settled:
        timed.offer(timetable(untimed.best, solver.share(0.2)))
    size = len(rules.demand) * rules.periods
    if size <= QUICK_TIMED_SIZE:
        timed.work(effort, solver.share(0.5))
    if not timed.settled:
        steps = ANNEALING_STEPS * 3 ** min(level, 3) + level
        timed.offer(anneal(rules, timed.best, steps, timed.bound, solver.share(0.3)))
    timed.rework(PATIENCE * (level + 1), solver.share(0.4))
    if QUICK_TIMED_SIZE < size <= QUICK_TIMED_SIZE * 2**level:
        timed.work(effort, solver.share(0.5))
