"""The baseline: the paper's rotation models, with a variable per worker, location and period.

Its E1, E2, H1 and H2 are not linear as printed, so CBC cannot run them.
"""

from itertools import product

import pulp

from noisereport.optimize.solver import Solver


def _assignment(problem, weights, periods, crew, employed):
    workers, places, times = range(crew), range(len(weights)), range(periods)
    works = {
        key: problem.add_variable("x_{}_{}_{}".format(*key), 0, 1, pulp.LpInteger)
        for key in product(workers, places, times)
    }
    for i in workers:
        problem += (
            pulp.lpSum(weights[j] * works[i, j, k] for j in places for k in times) <= employed[i]
        )
        problem += (
            pulp.lpSum(works[i, j, k] for j in places for k in times) <= periods * employed[i]
        )
        for k in times:
            problem += pulp.lpSum(works[i, j, k] for j in places) <= 1
    for j, k in product(places, times):
        problem += pulp.lpSum(works[i, j, k] for i in workers) == 1
    return works


def a1(weights, periods, crew, solver: Solver):
    """The fewest changeovers found, or None, and whether that is proved."""
    problem = pulp.LpProblem("printed_a1")
    works = _assignment(problem, weights, periods, crew, [1] * crew)
    stays = []
    for (i, j, k), now in works.items():
        if k + 1 < periods:  # The usual linear form of the product of two binaries.
            stays.append(problem.add_variable(f"s_{i}_{j}_{k}", 0, 1))
            problem += stays[-1] <= now
            problem += stays[-1] <= works[i, j, k + 1]
    problem += -pulp.lpSum(stays)
    stayed, proven = _solve(problem, solver)
    return None if stayed is None else len(weights) * (periods - 1) + stayed, proven


def a2(weights, periods, available, solver: Solver):
    """The smallest crew found, or None, and whether that is proved."""
    problem = pulp.LpProblem("printed_a2")
    employed = [problem.add_variable(f"y_{i}", 0, 1, pulp.LpInteger) for i in range(available)]
    _assignment(problem, weights, periods, available, employed)
    problem += pulp.lpSum(employed)
    return _solve(problem, solver)


def _solve(problem, solver):
    run = solver.solve(problem)
    return round(problem.objective.value()) if run.found else None, run.complete
