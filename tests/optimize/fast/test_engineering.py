"""Models E1 and E2 on seeded halls. Expected values come from brute force."""

import time
from functools import cache

import pytest

from noisereport.acoustics.basis import Basis
from noisereport.acoustics.sound_field import SoundField
from noisereport.inputs.plant import Control
from noisereport.optimize.fast.engineering import formulation, quietest
from noisereport.optimize.fast.engineering.formulation import ControlModel
from noisereport.optimize.fast.engineering.quietest import quietest_controls
from noisereport.optimize.fast.engineering.search import WeightedSearch
from noisereport.optimize.fast.engineering.space import Catalogue, machine_ladder
from noisereport.optimize.solver import Solver
from tests.benchmarks.plants import hall, walled_in
from tests.support.brute_force import BruteForce
from tests.support.random_plants import small_plant, spelt_out

PLANTS = {
    "hall": lambda seed: hall(5, seed),
    "identical machines": lambda seed: hall(4, seed, identical=True),
    "costs in billions": lambda seed: hall(4, seed, cost_factor=1_000_003),
    "nine barriers on one location": lambda seed: walled_in(hall(2, seed), 9, seed),
    "small": lambda seed: small_plant(seed + 20),
}
CASES = pytest.mark.parametrize(
    ("kind", "seed", "solver"),
    [(kind, seed, "highs" if seed % 2 else "cbc") for kind in PLANTS for seed in range(4)],
)


@cache
def prepare(kind, seed):
    plant = spelt_out(PLANTS[kind](seed))
    return Catalogue(plant, SoundField(plant), Basis.of(plant.settings)), BruteForce(plant)


@CASES
@pytest.mark.parametrize("enumerated_barriers", [0, 6])
def test_e1_by_the_solver_alone(kind, seed, solver, enumerated_barriers, monkeypatch):
    monkeypatch.setattr(formulation, "MAX_ENUMERATED_BARRIERS", enumerated_barriers)
    catalogue, expected = prepare(kind, seed)
    model = ControlModel(catalogue.space, catalogue.limit_ratio, Solver(solver))
    answer = model.cheapest(float("inf"))

    assert answer.proven
    cost = None if answer.solution is None else catalogue.cost(answer.solution)
    assert cost == expected.e1()


@CASES
@pytest.mark.parametrize("head_start", [True, False])
def test_e2_and_its_ties(kind, seed, solver, head_start, monkeypatch):
    if not head_start:
        monkeypatch.setattr(WeightedSearch, "find", lambda *arguments: None)
        monkeypatch.setattr(quietest, "ease_the_loudest", lambda space, budget: space.nothing)
    catalogue, expected = prepare(kind, seed)
    costs = sorted(purchase.cost for purchase in expected.purchases)
    budget = costs[len(costs) // 8]
    best = expected.e2(budget)[0]

    space, limit = catalogue.space, catalogue.limit_ratio
    answer = quietest_controls(space, limit, budget, Solver(solver, time.monotonic() + 100))
    assert answer.proven
    assert catalogue.level_dba(answer.objective) == pytest.approx(max(best.levels), abs=2e-5)
    assert (space.ratios(answer.solution) > limit).sum() == expected.over(best.levels)
    assert catalogue.cost(answer.solution) == best.cost


def test_groups_combine_and_dominated_options_go():
    # By hand: "Poor" costs more than "Hood" for less; "Hood" with "Pads" gives 5 + 2 dB.
    controls = [
        Control("M", "Hood", 100, 5, group="Cover"),
        Control("M", "Poor", 150, 4, group="Cover"),
        Control("M", "Pads", 30, 2, group="Mount"),
        Control("M", "Gone", 1, 20, status="excluded"),
    ]
    rungs = [(option.cost, option.reduction_db) for option in machine_ladder(controls)]
    assert rungs == [(0, 0), (30, 2), (100, 5), (130, 7)]
