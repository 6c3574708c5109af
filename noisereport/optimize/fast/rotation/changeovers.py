"""Model A1: the roster for a given crew with the fewest changeovers.

A column is one worker's safe day and costs its stays; changeovers are stays less seats.
The order of the periods is left out at first, which gives a bound from a far smaller model. Only
if that answer cannot be timetabled without breaking a stay is the timed model needed; and only
where that is slow or leads nowhere, local search.
"""

import itertools
import math

import numpy as np

from noisereport.optimize.answer import Answer
from noisereport.optimize.arrays import Ints
from noisereport.optimize.fast.rotation.annealing import anneal
from noisereport.optimize.fast.rotation.cover import ROUNDS, CoverSearch, Effort, reporting_plus
from noisereport.optimize.fast.rotation.days import Kinds, longest_stays, stays
from noisereport.optimize.fast.rotation.reduction import Reduction
from noisereport.optimize.fast.rotation.timetable import timetable
from noisereport.optimize.problem import RosterProblem
from noisereport.optimize.solver import Solver

#: Posts times periods squared, up to which the timed relaxation takes about a second.
QUICK_TIMED_SIZE = 1000
#: In the first round: steps of annealing, and neighbourhoods that may fail in a row.
ANNEALING_STEPS = 700
PATIENCE = 6
#: Once the solver has had its largest list of days, only chance can still help.
LATE_EFFORT = Effort(dives=4, days=0)


def count_changeovers(problem: RosterProblem, days: Ints) -> int:
    """The unbroken stays of timed days, less the seats."""
    return int(stays(days).sum() - problem.seats.sum())


def least_changeovers(problem: RosterProblem) -> int:
    """A bound for any crew: each seat's day is cut into stays that are safe by themselves."""
    longest = longest_stays(Kinds.alike(problem.weights), problem.periods)
    return int((np.ceil(problem.periods / longest) - 1) @ problem.seats)


def fewest_changeovers(
    problem: RosterProblem,
    crew: int,
    start: Ints,
    solver: Solver,
    at_most: float = math.inf,
    bound: float = 0,
) -> Answer[Ints]:
    """Timed days for a crew, from safe days that fit it. More than `at_most` is of no interest.

    An earlier answer's days and bound, given as `start` and `bound`, are never made worse.
    """
    part = Reduction(problem, crew)
    if (days := part.without_rotation()) is not None:
        return Answer(days, 0, 0, proven=True)
    days = part.staffed(timetable(part.open_days(start)))
    assert days is not None, "the start is safe for the crew"
    search = ChangeoverSearch(part, days, solver, bound, at_most)
    for level in itertools.count():
        if search.timed.settled:
            break
        search.round(level)
    days = part.restore(search.timed.best)
    fewest = count_changeovers(problem, days)
    least = int(min(search.timed.bound - part.seats.sum(), fewest))
    return Answer(days, fewest, least, proven=least == fewest)


class ChangeoverSearch:
    """The untimed and the timed search together. Its limits are counted in changeovers."""

    def __init__(
        self,
        part: Reduction,
        start: Ints,
        solver: Solver,
        bound: float,
        at_most: float,
        enough: float = 0,
    ) -> None:
        seats, periods = int(part.seats.sum()), part.periods
        least_stays = np.ceil(periods / longest_stays(part.kinds, periods)) @ part.seats
        least = max(bound + seats, float(least_stays))
        limits = enough + seats, at_most + seats
        rules = part.rules(part.crew, timed=True)
        self.timed = CoverSearch(rules, start, least, reporting_plus(solver, -seats), *limits)
        self.untimed = CoverSearch(part.rules(part.crew), start, least, solver.silent(), *limits)

    def round(self, level: int) -> None:
        """Every method in turn, the cheapest first, with more effort than in the last round."""
        untimed, timed = self.untimed, self.timed
        rules, solver = timed.rules, timed.solver
        effort = ROUNDS[level] if level < len(ROUNDS) else LATE_EFFORT
        untimed.offer(timed.best)
        before = untimed.best
        untimed.work(effort, solver.share(0.4))
        timed.bound = max(timed.bound, untimed.bound)
        if untimed.best is not before and not timed.settled:
            timed.offer(self.timetabled(untimed.best, solver.share(0.2)))
        size = len(rules.demand) * rules.periods
        if size <= QUICK_TIMED_SIZE:
            timed.work(effort, solver.share(0.5))
        if len(timed.best) and not timed.settled:
            steps = ANNEALING_STEPS * 3 ** min(level, 3) + level
            aim = max(timed.bound, timed.enough)
            timed.offer(anneal(rules, timed.best, steps, aim, solver.share(0.3)))
        timed.rework(PATIENCE * (level + 1), solver.share(0.4))
        if QUICK_TIMED_SIZE < size <= QUICK_TIMED_SIZE * 2**level:
            timed.work(effort, solver.share(0.5))

    def timetabled(self, days: Ints, solver: Solver) -> Ints:
        """Untimed days in order, each with its kind."""
        kinds = self.timed.rules.kinds
        return kinds.worked_by(kinds.kinds_of(days), timetable(kinds.posts_of(days), solver))
