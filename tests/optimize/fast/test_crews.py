"""A1, A2, H1 and H2 with seats, skills, own limits, fixed posts and an idle dose.

Expected values come from enumerating every roster.
"""

import time
from itertools import product

import numpy as np
import pytest

from noisereport.optimize.fast.rotation import cover, crew, listing
from noisereport.optimize.fast.rotation.changeovers import fewest_changeovers, least_changeovers
from noisereport.optimize.fast.rotation.crew import fewest_workers, staff
from noisereport.optimize.fast.rotation.naming import name_workers
from noisereport.optimize.fast.rotation.protectors import fewest_protectors
from noisereport.optimize.fast.rotation.ties import assign_workers
from noisereport.optimize.fast.rotation.timetable import timetable
from noisereport.optimize.solver import Solver
from tests.support.rosters import (
    Figures,
    protector_options,
    random_crew_problem,
    safe_rosters,
    sound_figures,
)


def solver_for(seed):
    return Solver("highs" if seed % 2 else "cbc", time.monotonic() + 100)


def vary_the_route(seed, monkeypatch):
    if seed % 3 == 0:  # Pricing as for a large plant.
        monkeypatch.setattr(listing, "MOST_PERIODS", 0)
    if seed % 5 == 0:  # Without heuristics, the solver must find the roster as well as prove it.
        monkeypatch.setattr(cover, "dive", lambda *arguments: None)
        monkeypatch.setattr(crew, "balance", lambda *arguments, **options: None)


@pytest.mark.parametrize("seed", range(120))
def test_a2_and_a1_agree_with_enumeration(seed, monkeypatch):
    vary_the_route(seed, monkeypatch)
    problem, solver = random_crew_problem(seed), solver_for(seed)
    every, pool = safe_rosters(problem), len(problem.homes)

    smallest = fewest_workers(problem, pool, solver)
    if not len(every.rosters):
        assert smallest.outcome == "infeasible"
        return
    least = every.workers.min()
    assert (smallest.objective, smallest.outcome) == (least, "optimal")
    assert sound_figures(problem, timetable(smallest.solution)).workers == least
    assert staff(problem, least - 1, solver).outcome == "infeasible"

    for size in {least, pool}:
        fewest = every.changeovers[every.workers <= size].min()
        answer = fewest_changeovers(problem, size, smallest.solution, solver)
        assert (answer.objective, answer.bound, answer.outcome) == (fewest, fewest, "optimal")
        figures = sound_figures(problem, answer.solution)
        assert figures.changeovers == fewest >= least_changeovers(problem)
        assert figures.workers <= size


@pytest.mark.parametrize("seed", range(50))
def test_h_agrees_with_enumeration(seed, monkeypatch):
    vary_the_route(seed, monkeypatch)
    problem = random_crew_problem(seed, loudness=1.4, wearing=False)
    protectors, budget = protector_options(problem, [0, 2, 5]), [4, 7, 12, np.inf][seed % 4]
    size = max(problem.seats.sum(), len(problem.homes) - seed % 2)

    def rank(worn):
        dose = problem.wearing(worn).weights @ problem.seats
        return np.count_nonzero(worn), protectors.cost(worn), dose

    picks = sorted(map(np.array, product(range(3), repeat=len(problem.seats))), key=rank)
    affordable = (worn for worn in picks if protectors.cost(worn) <= budget)
    best = next(
        (w for w in affordable if (safe_rosters(problem.wearing(w)).workers <= size).any()), None
    )

    answer = fewest_protectors(problem, protectors, size, budget, solver_for(seed))
    assert answer.outcome == ("infeasible" if best is None else "optimal")
    if best is not None:
        found = answer.solution
        assert rank(found.worn) == pytest.approx(rank(best))
        assert answer.objective == np.count_nonzero(best)
        assert sound_figures(problem.wearing(found.worn), timetable(found.days)).workers <= size


@pytest.mark.parametrize("seed", range(200, 400))
def test_ties_are_broken_as_enumeration_would(seed):
    problem = random_crew_problem(seed)
    every = safe_rosters(problem)
    if not len(every.rosters):
        return
    size = every.workers.min() + seed % 2
    rivals = every.workers <= size
    rivals &= every.changeovers == every.changeovers[rivals].min()
    given = np.flatnonzero(rivals)[-1]
    rivals &= every.workers <= every.workers[given]
    if not (name_workers(problem, every.rosters[given])[problem.current :] >= 0).any():
        rivals &= ~every.works[:, problem.current :].any(axis=1)

    roster = assign_workers(problem, every.rosters[given].astype(int), solver_for(seed))
    figures = Figures(problem, roster[None])
    assert figures.sound[0]
    assert figures.changeovers == every.changeovers[given]
    assert figures.workers <= every.workers[given]
    assert figures.preferences[0].tolist() == pytest.approx(min(every.preferences[rivals].tolist()))
