"""Choosing among the rosters that have the same crew and changeovers, and naming the workers.

In order: the lowest highest dose; the fewest workers from outside today's crew; of those, the
fewest with a threshold shift; the least dose without protectors for workers with one; and the
most people left at their own post all day.
"""

from noisereport.optimize.arrays import Ints
from noisereport.optimize.fast.rotation.naming import name_workers
from noisereport.optimize.problem import RosterProblem
from noisereport.optimize.solver import Solver


def assign_workers(problem: RosterProblem, days: Ints, solver: Solver) -> Ints:
    """[worker, period] the best roster with no more workers or changeovers than these days."""
    roster = name_workers(problem, days)
    assert roster is not None
    return roster
