"""The audit, on choices made by hand. At 95 dBA a four-hour period is a whole dose."""

import dataclasses

import pytest

from noisereport.audit import Auditor, Choices
from noisereport.errors import AuditError
from noisereport.inputs.plant import (
    Barrier,
    Control,
    Location,
    Machine,
    Plant,
    Protector,
    Settings,
    Worker,
)

HOOD, LID = Control("M", "Hood", 0.1, 3), Control("M", "Lid", 5, 1)
BANNED = Control("M", "Banned", 1, 9, group="Other", status="excluded")
WALL = Barrier("Wall", 0.2, {"Loud": 5})
PLUG = Protector("Plug", 7, attenuation_db=10)
PLANT = Plant(
    machines=[Machine("M", 0, 0, 80)],
    locations=[Location("Loud", measured_dba=95), Location("Quiet", measured_dba=85)],
    controls=[HOOD, LID, BANNED],
    barriers=[WALL],
    protectors=[PLUG],
    settings=Settings(periods=2),
)
FIXED = [("Loud", "Loud"), ("Quiet", "Quiet")]
SHARED = [("Loud", None), (None, "Loud"), ("Quiet", "Quiet")]


def audit(choices, plant=PLANT, procedure="mixed", **limits):
    return Auditor(plant).program(procedure, choices, **limits)


def test_figures_follow_from_the_choices():
    program = audit(Choices(SHARED), max_workers=3)
    doses = {day.periods: (day.dose, day.twa_dba) for day in program.roster}
    assert doses == {SHARED[0]: (1, 90), SHARED[1]: (1, 90), SHARED[2]: (0.5, 85)}
    assert (program.cost, program.workers, program.changeovers, program.headroom_db) == (0, 3, 1, 0)


def test_protectors_count_in_the_dose_but_not_in_the_levels():
    program = audit(Choices(FIXED, protectors={"Loud": PLUG}))
    assert (program.roster[0].dose, program.roster[0].unprotected_dose) == (0.5, 2)
    assert (program.levels_dba["Loud"], program.cost, program.headroom_db) == (95, 7, 5)


def test_costs_add_up_in_decimal():
    assert audit(Choices(FIXED, (HOOD,), (WALL,)), budget=0.3).cost == 0.3


@pytest.mark.parametrize(
    ("choices", "limits", "fault"),
    [
        (Choices(FIXED), {}, "dose of 2"),
        (Choices(SHARED), {"max_workers": 2}, "needs 3 workers"),
        (Choices(SHARED, (LID,)), {"budget": 4.99}, "over the budget"),
        (Choices(SHARED[1:]), {}, "period 1 does not have exactly one"),
        (Choices([*SHARED, (None, "Quiet")]), {}, "period 2 does not have exactly one"),
        (Choices([("Loud",), ("Quiet",)]), {}, "2 periods"),
        (Choices(SHARED, (HOOD, LID)), {}, "alternatives"),
        (Choices(SHARED, (BANNED,)), {}, "Banned is excluded"),
        (Choices(SHARED, barriers=(WALL, WALL)), {}, "bought twice"),
        (Choices(FIXED, protectors={"Loud": Protector("X", 0, attenuation_db=30)}), {}, "unknown"),
    ],
)
def test_a_broken_rule_is_refused(choices, limits, fault):
    with pytest.raises(AuditError, match=fault):
        audit(choices, **limits)


def test_a_dose_a_millionth_over_is_refused():
    loud = Location("Loud", measured_dba=95.0000073)  # 5 log2(1.000001) dB more
    with pytest.raises(AuditError, match=r"dose of 1\.000001"):
        audit(Choices(SHARED), dataclasses.replace(PLANT, locations=[loud, PLANT.locations[1]]))


def test_required_items_bind_every_program_but_the_hpd_based_one():
    plant = dataclasses.replace(PLANT, barriers=[dataclasses.replace(WALL, status="required")])
    choices = Choices(FIXED, protectors={"Loud": PLUG})
    assert audit(choices, plant, "hpd").cost == 7
    with pytest.raises(AuditError, match="Wall is required"):
        audit(choices, plant)


def test_a_worker_with_a_threshold_shift_gets_the_quietest_day():
    crew = [Worker("First", threshold_shift=True), Worker("Second"), Worker("Third")]
    roster = audit(Choices(SHARED), dataclasses.replace(PLANT, workers=crew)).roster
    assert [day.worker for day in roster] == ["First", "Second", "Third"]
    assert roster[0].periods == ("Quiet", "Quiet")
