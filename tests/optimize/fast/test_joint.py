"""The joint search on halls with enough choices for its bounds and cuts to matter."""

import dataclasses
import random
import time

import numpy as np
import pytest

from noisereport.acoustics.sound_field import SoundField
from noisereport.optimize.crew import crew_of
from noisereport.optimize.fast.engineering.space import Catalogue
from noisereport.optimize.fast.joint import tree
from noisereport.optimize.fast.joint.search import JointSearch
from noisereport.optimize.fast.joint.space import Crew, Goal, JointSpace
from noisereport.optimize.problem import Problem
from noisereport.optimize.solver import Solver
from tests.benchmarks.plants import hall
from tests.support import brute_force
from tests.support.random_plants import spelt_out, with_settings


def prepare(seed):
    plant = spelt_out(hall(4, seed, periods=3))
    plant = with_settings(plant, exchange_rate_db=(5, 3, 2)[seed % 3], limit_dba=88)
    plant = dataclasses.replace(plant, protectors=plant.protectors[: 1 + seed % 2])
    field = SoundField.of(plant)
    space = JointSpace(Catalogue(field), Problem(field, crew_of(field, 6)))
    return space, brute_force.BruteForce(plant)


@pytest.mark.parametrize("seed", range(18))
def test_the_cheapest_design_is_that_of_brute_force(seed, monkeypatch):
    monkeypatch.setattr(tree, "BATCH_CELLS", 100)  # So that the budget tightens between batches.
    space, expected = prepare(seed)
    rng = random.Random(seed)
    goal = Goal(protected=rng.randint(0, 2), crew=Crew(rng.randint(4, 6)), budget=30_000)
    designs = sorted(
        (cost + price, weights)
        for cost, levels in expected.purchases
        if cost <= goal.budget
        for protected, price, weights in expected.protections(levels)
        if protected <= goal.protected and cost + price <= goal.budget
    )
    least = next(
        (c for c, weights in designs if brute_force.fits(weights, 3, goal.crew.size)), np.inf
    )

    answer = JointSearch(space).cheapest(goal, None, Solver("cbc", time.monotonic() + 100))
    assert (answer.objective, answer.proven) == (least, True)


def test_a_search_cut_short_claims_no_proof():
    space, _ = prepare(0)
    goal = Goal(protected=0, crew=Crew(6), budget=30_000)
    assert JointSearch(space).find(goal, Solver()).solution is not None
    assert JointSearch(space, most_cells=1).find(goal, Solver()).outcome == "unknown"
    assert JointSearch(space).find(goal, Solver(deadline=0)).outcome == "unknown"
