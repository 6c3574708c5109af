"""Models E1 and E2 on seeded halls. Expected values come from brute force."""

import time
from functools import cache

import pytest

from noisereport.acoustics.sound_field import SoundField
from noisereport.inputs.plant import Control
from noisereport.optimize.fast.engineering import formulation, quietest
from noisereport.optimize.fast.engineering.model import ControlModel
from noisereport.optimize.fast.engineering.quietest import quietest_controls
from noisereport.optimize.fast.engineering.search import WeightedSearch
from noisereport.optimize.fast.engineering.space import Catalogue, machine_options
from noisereport.optimize.solver import Solver
from tests.benchmarks.plants import hall, walled_in
from tests.support.job_plants import assert_is_e2, cabins, jobs_in_a_hall, purchases, survey
from tests.support.random_plants import small_plant

PLANTS = {
    "hall": lambda seed: hall(5, seed),
    "identical machines": lambda seed: hall(4, seed, identical=True),
    "costs in billions": lambda seed: hall(4, seed, cost_factor=1_000_003),
    "nine barriers on one location": lambda seed: walled_in(hall(2, seed), 9, seed),
    "small": lambda seed: small_plant(seed + 20),
    "jobs in a hall": jobs_in_a_hall,
    "survey": survey,
    "cabins": cabins,
}
SEEDS = {"jobs in a hall": 15, "survey": 6, "cabins": 6}
CASES = pytest.mark.parametrize(
    ("kind", "seed", "solver"),
    [
        (kind, seed, "highs" if seed % 2 else "cbc")
        for kind in PLANTS
        for seed in range(SEEDS.get(kind, 4))
    ],
)


@cache
def prepare(kind, seed):
    plant = PLANTS[kind](seed)
    return Catalogue(SoundField(plant)), list(purchases(plant))


@CASES
@pytest.mark.parametrize("patterns", ["full", "barriers only", "none"])
def test_e1_by_the_solver_alone(kind, seed, solver, patterns, monkeypatch):
    if patterns == "barriers only":
        monkeypatch.setattr(formulation, "MAX_PATTERNS", 1)
    if patterns == "none":
        monkeypatch.setattr(formulation, "MAX_ENUMERATED_BARRIERS", 0)
    catalogue, every = prepare(kind, seed)
    model = ControlModel(catalogue.space, catalogue.limit_ratio, Solver(solver))
    answer = model.cheapest(float("inf"))

    assert answer.proven
    cost = None if answer.solution is None else catalogue.cost(answer.solution)
    assert cost == min((each.cost for each in every if not each.over), default=None)


@CASES
@pytest.mark.parametrize("head_start", [True, False])
def test_e2_and_its_ties(kind, seed, solver, head_start, monkeypatch):
    if not head_start:
        monkeypatch.setattr(WeightedSearch, "find", lambda *arguments: None)
        monkeypatch.setattr(quietest, "ease_the_loudest", lambda space, budget: space.nothing)
    catalogue, every = prepare(kind, seed)
    budget = sorted(each.cost for each in every)[len(every) // 8]
    space, limit = catalogue.space, catalogue.limit_ratio
    answer = quietest_controls(space, limit, budget, Solver(solver, time.monotonic() + 100))

    assert answer.proven
    assert_is_e2(catalogue, answer, every, budget)


def test_groups_combine_and_dominated_options_go():
    # By hand: "Poor" costs more than "Hood" for less; "Hood" with "Pads" gives 5 + 2 dB.
    controls = [
        Control("M", "Hood", 100, 5, group="Cover"),
        Control("M", "Poor", 150, 4, group="Cover"),
        Control("M", "Pads", 30, 2, group="Mount"),
        Control("M", "Gone", 1, 20, status="excluded"),
    ]
    options = [(option.cost, option.reduction_db) for option in machine_options(controls)]
    assert options == [(0, 0), (30, 2), (100, 5), (130, 7)]
