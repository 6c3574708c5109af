"""The real solvers, on models whose answers are found by hand."""

import random
import tempfile
import time

import psutil
import pulp
import pytest

from noisereport.errors import SolverError
from noisereport.optimize import backends
from noisereport.optimize.solver import Solver, solver_version

BOTH = pytest.mark.parametrize("name", ["cbc", "highs"])


def knapsack():
    """Least 5x + 4y with 3x + 2y >= 7: x = 1, y = 2, costing 13."""
    problem = pulp.LpProblem("knapsack")
    x, y = (problem.add_variable(name, 0, 9, pulp.LpInteger) for name in "xy")
    problem += 5 * x + 4 * y
    problem += 3 * x + 2 * y >= 7
    return problem, x, y


def market_split():
    """Cornuéjols and Dawande's kind of model, which takes branch and bound hours."""
    rng, problem = random.Random(0), pulp.LpProblem("split")
    picks = [problem.add_variable(f"x{n}", 0, 1, pulp.LpInteger) for n in range(60)]
    misses = [problem.add_variable(f"m{n}", 0) for n in range(7)]
    problem += pulp.lpSum(misses)
    for miss in misses:
        sizes = [rng.randrange(100) for _ in picks]
        problem += pulp.lpDot(sizes, picks) + miss == sum(sizes) // 2
    return problem


@BOTH
def test_an_optimum(name):
    problem, x, y = knapsack()
    run = Solver(name).solve(problem)
    assert (run.found, run.complete, round(x.value()), round(y.value())) == (True, True, 1, 2)


@BOTH
@pytest.mark.parametrize(("cutoff", "found"), [(13.01, True), (12.99, False), (1, False)])
def test_a_cutoff_is_a_proof_either_way(name, cutoff, found):
    run = Solver(name).solve(knapsack()[0], cutoff)
    assert (run.found, run.complete) == (found, True)


@BOTH
def test_a_row_without_variables_can_be_infeasible(name):
    problem = pulp.LpProblem("empty")
    problem += pulp.lpSum([]) >= 1
    run = Solver(name).solve(problem)
    assert (run.found, run.complete) == (False, True)


def test_cbc_survives_a_model_that_is_infeasible_once_its_bounds_are_tightened():
    # x and y must each be 2, and their sum 3. Asked for a text solution, CBC 2.10.3 crashes.
    problem = pulp.LpProblem("tight")
    x, y = (problem.add_variable(name, 0, 3, pulp.LpInteger) for name in "xy")
    problem += 2 * x + 2 * y
    for row in (x + y >= 3, 2 * x >= 3, 2 * y >= 3, x + y <= 3):
        problem += row
    run = backends.run_cbc(problem, backends.Limits(60))
    assert (run.found, run.complete) == (False, True)


def test_highs_takes_over_a_model_on_which_cbc_crashes(monkeypatch):
    monkeypatch.setattr(backends, "_call_cbc", lambda *arguments: "")
    problem, x, y = knapsack()
    assert Solver("cbc").solve(problem).complete
    assert (round(x.value()), round(y.value())) == (1, 2)


@BOTH
def test_a_run_stopped_by_its_deadline_proves_nothing_and_leaves_nothing(
    name, tmp_path, monkeypatch
):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    run = Solver(name, time.monotonic() + 0.4).solve(market_split())
    assert not run.complete
    assert not list(tmp_path.iterdir())
    assert not [child for child in psutil.Process().children() if "cbc" in child.name()]


def test_a_missing_cbc_is_named_with_its_cure(monkeypatch, tmp_path):
    monkeypatch.setattr(backends, "cbc_path", lambda: str(tmp_path / "cbc"))
    with pytest.raises(SolverError, match="--solver highs"):
        solver_version.__wrapped__("cbc")
