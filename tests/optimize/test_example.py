"""The example of Asawarungsaengkul and Nanthavanij, section 5.

Costs and choices are the paper's. The other figures were confirmed by enumeration.
"""

import pytest

from noisereport.inputs.example import example_plant
from noisereport.optimize import plan
from tests.support.random_plants import with_settings


@pytest.fixture(scope="module", params=["cbc", "highs"])
def found(request):
    return plan(example_plant(), solver=request.param)


def bought(program):
    controls = [(control.machine, control.name) for control in program.controls]
    return controls + [barrier.name for barrier in program.barriers]


def to_hundredths(levels):
    return [round(level, 2) for level in levels.values()]


def test_levels_today(found):
    assert to_hundredths(found.baseline.levels_dba) == [93.44, 92.95, 92.81, 91.78, 93.40]


def test_engineering_based(found):
    program = found.programs["engineering"]
    assert (program.cost, bought(program)) == (23_500, [("M2", "Method 1"), "Type 1", "Type 3"])
    assert to_hundredths(program.levels_dba) == [84.03, 89.86, 83.33, 87.31, 89.08]


def test_hpd_based(found):
    program = found.programs["hpd"]
    assert program.cost == 1_000
    assert [protector.name for protector in program.protectors.values()] == ["Type A"] * 5


def test_mixed(found):
    program = found.programs["mixed"]
    assert (program.cost, bought(program)) == (11_000, [("M1", "Method 1"), ("M5", "Method 1")])
    assert (program.workers, program.changeovers, program.protectors) == (6, 4, {})
    assert [(step.step, step.model, step.outcome) for step in program.steps] == [
        (1, "E1", "optimal"),
        (2, "E2", "optimal"),
        (3, "A1", "infeasible"),
        (4, "A2", "optimal"),
        (5, "A1", "optimal"),
    ]
    weights = [round(found.basis.period_dose(level), 5) for level in program.levels_dba.values()]
    assert weights == [0.19781, 0.32704, 0.34538, 0.27195, 0.22126]
    assert found.recommended == "mixed"


def test_joint(found):
    program = found.programs["joint"]
    assert (program.cost, bought(program), program.protectors) == (7_500, ["Type 1"], {})
    assert (program.workers, program.changeovers, program.proven) == (6, 7, True)


def test_frontier(found):
    assert [(point.cost, point.workers, point.rotation) for point in found.frontier] == [
        (0, 10, True),
        (4_000, 8, True),
        (5_000, 7, True),
        (7_500, 6, True),
        (13_500, 5, True),
        (23_500, 5, False),
    ]
    assert all(point.proven for point in found.frontier)
    assert bought(found.frontier[3]) == bought(found.programs["joint"])


def test_blank_settings_give_the_papers_budgets_and_the_first_fit_crew():
    blank = dict.fromkeys(["total_budget", "hpd_budget", "current_workers", "available_workers"])
    found = plan(with_settings(example_plant(), **blank), procedures=["mixed"])
    assert (found.total_budget, found.hpd_budget) == (11_750, 1_000)
    assert (found.current_workers, found.available_workers) == (5, 10)
    assumed = {assumption.setting for assumption in found.assumptions}
    assert assumed >= {"Total budget", "HPD budget", "Current workers", "Available workers"}
