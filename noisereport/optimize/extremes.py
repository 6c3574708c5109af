"""The paper's two extreme procedures (sections 4.1 and 4.2): no rotation, and one kind of cure."""

import numpy as np

from noisereport.optimize.arrays import DOSE_CAP, Bools
from noisereport.optimize.models import Models, as_step
from noisereport.optimize.problem import PlanningProblem, RosterProblem
from noisereport.results import Program, Shortfall, Step


def engineering_program(models: Models) -> Program:
    """The cheapest controls and barriers that meet the limit, whatever the budget."""
    e1 = models.e1()
    steps = (as_step(1, "E1", e1),)
    if e1.solution is not None:
        return models.program("engineering", models.without_rotation(e1.solution), steps)
    if not e1.proven:
        return models.program("engineering", None, steps)
    quietest = models.quietest
    too_loud = quietest.bare_weights * quietest.periods > DOSE_CAP
    return _no_program("engineering", models.problem, quietest, too_loud, steps)


def hpd_program(models: Models) -> Program:
    """The cheapest protector that is enough, at each post over the limit."""
    problem = models.problem
    today = problem.roster_problem()
    protection = models.protection_without_rotation(today)
    if protection is None:
        too_loud = today.option_weights.min(axis=1) * today.periods > DOSE_CAP
        return _no_program("hpd", problem, today, too_loud)
    days = models.roster(today.wearing(protection.worn), protection.days, share=0)
    return models.auditor.program("hpd", problem.choices(days, worn=protection.worn))


def _no_program(
    procedure: str,
    problem: PlanningProblem,
    posts: RosterProblem,
    too_loud: Bools,
    steps: tuple[Step, ...] = (),
) -> Program:
    """Names the posts that are too loud for anyone, or for those who would stay at them."""
    at_home = np.flatnonzero(posts.homes >= 0)
    homes = posts.homes[at_home]
    unskilled = over_own_limit = np.zeros(len(homes), dtype=bool)
    if problem.seating(posts) is None:
        unskilled = ~posts.allowed[at_home, homes]
        over_own_limit = ~posts.within_own_limit_all_day[at_home, homes]
    blocking = too_loud.copy()
    blocking[homes[unskilled | over_own_limit]] = True
    shortfall = Shortfall(
        problem.names(blocking),
        skills_block=bool(unskilled.any()),
        own_limits_block=bool(over_own_limit.any()),
    )
    return Program(
        procedure=procedure, status="infeasible", proven=True, steps=steps, shortfall=shortfall
    )
