"""Outside reference workbooks, whose answers were found by enumeration."""

import json

import pytest

import noisereport
from tests.support.reference import REFERENCE, needs_reference

pytestmark = needs_reference


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize("path", sorted(REFERENCE.glob("cases/*.xlsx")), ids=lambda path: path.stem)
def test_a_case_gives_its_answers(path, solver):
    expected = json.loads((path.parent / "expected.json").read_text())[path.stem]
    found = noisereport.plan(noisereport.read_workbook(path), solver=solver)

    assert all(program.proven for program in found.programs.values())
    assert found.programs["engineering"].cost == expected["engineering"]
    assert found.programs["hpd"].cost == expected["hpd"]
    for name in ("mixed", "joint"):
        program = found.programs[name]
        assert program.feasible == (expected[name] is not None)
        if program.feasible:
            figures = {
                "last_step": program.steps[-1].step,
                "cost": program.cost,
                "hpds": len(program.protectors),
                "workers": program.workers,
                "extra_workers": max(0, program.workers - found.current_workers),
                "changeovers": program.changeovers,
            }
            assert {key: figures[key] for key in expected[name]} == expected[name]


@pytest.mark.parametrize(
    ("name", "figures"),
    [("hall-10", [20_400, 93.7327, 11, 10]), ("hall-20", [38_200, 92.3876, 22, 16])],
)
def test_a_hall_gives_its_proved_objectives(name, figures):
    plant = noisereport.read_workbook(REFERENCE / "plants" / f"{name}.xlsx")
    steps = noisereport.plan(plant, procedures=["mixed"]).programs["mixed"].steps
    assert [round(step.objective, 4) for step in steps if step.outcome == "optimal"] == figures
