"""The rule sets as data. Doses are by hand."""

import pytest

from noisereport.acoustics.basis import Basis
from noisereport.inputs.plant import Settings
from noisereport.standards import STANDARDS


@pytest.mark.parametrize(
    ("standard", "limit_dba", "derating", "dose_15_db_over"),
    [
        ("OSHA", 90, "osha", 8),
        ("MSHA", 90, "osha", 8),
        ("NIOSH", 85, "niosh", 32),
        ("EU", 85, "snr", 10**1.5),
        ("UK", 85, "snr", 10**1.5),
        ("AU", 85, "slc80", 10**1.5),
    ],
)
def test_what_each_standard_is_planned_to(standard, limit_dba, derating, dose_15_db_over):
    basis = Basis.of(Settings(standard=standard, periods=1))
    assert (basis.planning_limit_dba, basis.derating.name) == (limit_dba, derating)
    assert basis.period_dose(limit_dba + 15) == pytest.approx(dose_15_db_over)


def test_shift_length_and_safety_margin_reach_the_dose():
    basis = Basis.of(Settings(shift_h=12, periods=3, safety_margin_db=5))
    assert basis.period_dose(90) == pytest.approx(4 / 8 * 2)


@pytest.mark.parametrize("standard", STANDARDS.values(), ids=STANDARDS)
def test_every_duty_has_a_clause_and_something_that_sets_it_off(standard):
    criteria = (standard.limit, *standard.action_values, standard.double_protection)
    possible = {c.trigger for c in criteria if c} | {"over_limit", "rotation"}
    if "action" in possible:
        possible.add("threshold_shift")
    assert all(duty.clause and duty.trigger in possible for duty in standard.duties)
    assert bool(standard.duties) == (standard.name != "Custom")
    assert standard.on_protectors or not standard.credits_protectors
