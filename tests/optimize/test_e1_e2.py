"""The plain models E1 and E2, against brute force and the fast path."""

import math

import numpy as np
import pytest

from noisereport.acoustics.sound_field import SoundField
from noisereport.optimize import e1_e2
from noisereport.optimize.fast.engineering.cheapest import estimate_cheapest, prove_cheapest
from noisereport.optimize.fast.engineering.quietest import quietest_controls
from noisereport.optimize.fast.engineering.space import Catalogue
from noisereport.optimize.solver import Solver
from tests.benchmarks.plants import hall, walled_in
from tests.support.job_plants import assert_is_e2, cabins, jobs_in_a_hall, purchases, survey
from tests.support.random_plants import small_plant

# Seeds 1, 4 and so on of the plants with jobs are under the equal-energy rule.
PLANTS = [
    *((small_plant, seed) for seed in range(22)),
    *((make, seed) for make in (jobs_in_a_hall, survey, cabins) for seed in (1, 4, 7)),
    (lambda seed: walled_in(hall(2, seed), 7, seed), 0),
]


@pytest.mark.parametrize(("make", "seed"), PLANTS)
def test_both_models_match_brute_force(make, seed):
    plant = make(seed)
    catalogue, every = Catalogue(SoundField(plant)), list(purchases(plant))
    assert e1_e2.not_covered(catalogue.field) is None

    e1 = e1_e2.solve_e1(catalogue, Solver())
    cheapest = min((each.cost for each in every if not each.over), default=math.inf)
    assert (e1.proven, e1.objective) == (True, pytest.approx(cheapest, rel=1e-12))

    budget = sorted(each.cost for each in every)[len(every) // 3]
    e2 = e1_e2.solve_e2(catalogue, budget, Solver())
    assert e2.proven
    assert_is_e2(catalogue, e2, every, budget)


@pytest.mark.parametrize("seed", range(3))
def test_the_fast_path_agrees_on_halls_too_large_to_enumerate(seed):
    catalogue = Catalogue(SoundField(hall(10, seed)))
    space, limit = catalogue.space, catalogue.limit_ratio
    fast = prove_cheapest(space, limit, estimate_cheapest(space, limit, Solver()), Solver())
    assert fast.objective == e1_e2.solve_e1(catalogue, Solver()).objective

    fast = quietest_controls(space, limit, 10_000, Solver())
    plain = e1_e2.solve_e2(catalogue, 10_000, Solver())
    assert fast.objective == pytest.approx(plain.objective, rel=1e-5)
    assert space.cost(fast.solution) == space.cost(plain.solution)


def test_a_job_at_several_levels_under_five_decibels_is_refused():
    reason = e1_e2.not_covered(SoundField(survey(0)))
    assert "job J1" in reason
    assert "5 dB exchange rate" in reason


def test_no_proof_is_claimed_without_time():
    catalogue, late = Catalogue(SoundField(hall(5))), Solver(deadline=0)
    assert e1_e2.solve_e1(catalogue, late).outcome == "unknown"
    assert e1_e2.solve_e2(catalogue, 5000, late).outcome == "feasible"


@pytest.mark.parametrize("seed", [1, 4, 7])
def test_a_lower_limit_at_one_post_binds_both_forms_of_e1(seed):
    plant = jobs_in_a_hall(seed)
    catalogue = Catalogue(SoundField(plant))
    caps = np.full(catalogue.space.posts, np.inf)
    caps[-1] = 0.6
    allowed = [each for each in purchases(plant) if not each.over and each.doses[-1] <= 0.6]
    held = catalogue.held_to(caps)
    fast = estimate_cheapest(held.space, held.limit_ratio, Solver())
    cheapest = min(each.cost for each in allowed)
    assert fast.objective == e1_e2.solve_e1(held, Solver()).objective == cheapest
