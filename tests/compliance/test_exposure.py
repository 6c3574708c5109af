"""Legal figures and duties, by hand from each rule set's own numbers."""

import pytest

from noisereport.audit import Choices
from noisereport.compliance import assess
from noisereport.inputs.plant import Protector, Worker
from tests.support.plans import plan_of, staying, survey

OSHA_ACTION = [
    *("Conservation program", "Audiometry", "Training"),
    *("Protectors offered", "Posting", "Records"),
]


def today(level_dba, peak_dbc=None, **settings):
    plant = survey({"A": level_dba}, peaks_dbc={"A": peak_dbc}, **settings)
    return assess(plan_of(plant)).today.exposures[0]


def protected(level_dba, protector, **settings):
    plant = survey({"A": level_dba}, protectors=[protector], **settings)
    return assess(plan_of(plant, mixed=staying(plant, A=protector))).after


def topics(exposure):
    return [duty.topic for duty in exposure.duties]


@pytest.mark.parametrize(
    ("standard", "limit_dba"),
    [("OSHA", 90), ("MSHA", 90), ("NIOSH", 85), ("EU", 87), ("UK", 87), ("AU", 85)],
)
@pytest.mark.parametrize("planned", [{}, {"limit_dba": 100}, {"safety_margin_db": 5}])
def test_the_laws_limit_is_broken_only_above_it_whatever_is_planned(standard, limit_dba, planned):
    assert not today(limit_dba, standard=standard, **planned).over
    assert today(limit_dba + 0.001, standard=standard, **planned).over


def test_a_custom_standard_is_judged_by_its_own_limit_and_has_no_duties():
    rule = {"standard": "Custom", "limit_dba": 82, "exchange_rate_db": 4, "safety_margin_db": 3}
    assert not today(82, **rule).over
    loud = today(86, **rule)
    assert (loud.over, loud.unprotected.dose, loud.duties) == (True, pytest.approx(2), ())


def test_the_pel_dose_counts_from_90_and_the_action_level_dose_from_80():
    plant = survey({"A": 92, "B": 85, "C": 79}, periods=3, shift_h=9)
    days = [("A", "B", "C"), ("B", "C", "A"), ("C", "A", "B")]
    exposure = assess(plan_of(plant, mixed=Choices(days))).after.exposures[0]
    at_92, at_85, at_79 = (3 / 8 * 2 ** (excess_db / 5) for excess_db in (2, -5, -11))
    assert exposure.unprotected.dose == pytest.approx(at_92)
    assert exposure.action.dose == pytest.approx(at_92 + at_85)
    assert exposure.day.dose == pytest.approx(at_92 + at_85 + at_79)


def test_a_level_that_counts_nothing_has_no_twa():
    exposure = today(79)
    assert (exposure.action.dose, exposure.action.level_dba) == (0, None)


def test_oshas_duties_start_at_the_action_level_itself():
    assert topics(today(84.99)) == []
    assert topics(today(85)) == topics(today(90)) == OSHA_ACTION
    assert topics(today(90.01)) == [*OSHA_ACTION, "Controls", "Protectors worn"]
    assert today(85).duties[1].clause == "1910.95(g)"


@pytest.mark.parametrize(("shift_h", "action_dba"), [(10, 83.4), (12, 82.1)])
def test_a_long_shift_lowers_the_action_level(shift_h, action_dba):
    """workplace-hygiene.com, "OEL extended work", prints 83 and 82; its formula gives these."""
    assert topics(today(action_dba, shift_h=shift_h)) == OSHA_ACTION
    assert topics(today(action_dba - 0.1, shift_h=shift_h)) == []


@pytest.mark.parametrize("standard", ["EU", "UK"])
@pytest.mark.parametrize(
    ("level_dba", "peak_dbc", "triggers"),
    [
        (79.9, 134.9, set()),
        (80, None, {"action"}),
        (70, 135, {"action"}),
        (85, None, {"action", "upper_action"}),
        (70, 137, {"action", "upper_action"}),
        (87, 140, {"action", "upper_action"}),
        (87.1, None, {"action", "upper_action", "over_limit", "unprotected_over_limit"}),
        (70, 140.1, {"action", "upper_action", "over_limit", "unprotected_over_limit"}),
    ],
)
def test_european_action_values(standard, level_dba, peak_dbc, triggers):
    exposure = today(level_dba, peak_dbc, standard=standard)
    assert exposure.triggers == triggers
    assert ("Signs" in topics(exposure)) == ("upper_action" in triggers)
    assert exposure.must_wear_protectors == ("upper_action" in triggers)


def test_european_protectors_count_for_the_limit_and_not_for_the_action_values():
    (exposure,) = protected(95, Protector("Muff", 1, snr_db=27), standard="EU").exposures
    assert exposure.at_ear.level_dba == pytest.approx(95 + 7 - 27)
    assert (exposure.over, exposure.relies_on_protectors) == (False, True)
    assert "Signs" in topics(exposure)
    assert "Immediate action" not in topics(exposure)


@pytest.mark.parametrize(
    ("standard", "over"),
    [("OSHA", False), ("NIOSH", False), ("UK", False), ("MSHA", True), ("AU", True)],
)
def test_protectors_earn_no_credit_under_msha_and_au(standard, over):
    (exposure,) = protected(95, Protector("Fit", 1, attenuation_db=20), standard=standard).exposures
    assert exposure.over == over
    assert exposure.must_wear_protectors


@pytest.mark.parametrize(("standard", "level_dba"), [("MSHA", 105), ("NIOSH", 100)])
def test_double_protection_starts_above_its_level(standard, level_dba):
    assert "Double protection" not in topics(today(level_dba, standard=standard))
    assert "Double protection" in topics(today(level_dba + 0.1, standard=standard))


def test_a_mine_must_post_its_rotation():
    plant = survey({"A": 92, "B": 80}, periods=2, standard="MSHA")
    assessment = assess(plan_of(plant, mixed=Choices([("A", "B"), ("B", "A")])))
    assert assessment.today.workers_with("rotation") == []
    assert all("Posting" in topics(exposure) for exposure in assessment.after.exposures)


@pytest.mark.parametrize(
    ("standard", "ceiling_dba"), [("OSHA", 115), ("MSHA", 115), ("NIOSH", 140)]
)
def test_no_protector_helps_above_the_ceiling(standard, ceiling_dba):
    helmet = Protector("Helmet", 1, attenuation_db=60)
    assert protected(ceiling_dba, helmet, standard=standard).ceiling_locations == ()
    findings = protected(ceiling_dba + 0.1, helmet, standard=standard)
    assert (findings.ceiling_locations, findings.workers_over) == (("A",), 1)


@pytest.mark.parametrize("standard", ["OSHA", "EU", "UK", "AU"])
def test_a_peak_above_140_breaks_the_limit_on_a_quiet_day(standard):
    assert not today(70, 140, standard=standard).over
    assert today(70, 140.1, standard=standard).over


def test_ratings_taken_whole_are_judged_by_appendix_b():
    (exposure,) = protected(96, Protector("B", 1, nrr_db=10), derating="none").exposures
    assert (exposure.day.twa_dba, exposure.at_ear.level_dba) == pytest.approx((86, 93))
    assert exposure.over


def test_over_protection_is_under_70_at_the_ear():
    muff = Protector("Muff", 1, attenuation_db=25)
    assert protected(95, muff).over_protected_locations == ()
    assert protected(94.9, muff).over_protected_locations == ("A",)


class TestThresholdShift:
    ON_OFFER = (
        Protector("Thin", 1, nrr_db=9),
        Protector("Dear", 9, nrr_db=30),
        Protector("Enough", 2, nrr_db=10),
    )
    CREW = (Worker("Ann", threshold_shift=True), Worker("Bo"))

    def findings(self, quietest_dba, protectors=ON_OFFER, **settings):
        levels_dba = {"Loud": 90, "Quiet": quietest_dba}
        plant = survey(levels_dba, protectors=protectors, workers=self.CREW, **settings)
        return assess(plan_of(plant, mixed=staying(plant))).after

    def test_gets_the_quietest_day_and_the_cheapest_protector_that_reaches_85(self):
        findings = self.findings(88)
        (need,) = findings.extra_protection
        assert set(findings.exposures[0].day.periods) == {"Quiet"}
        assert (need.worker, need.protector.name) == ("Ann", "Enough")
        assert need.needed_db == pytest.approx(3)
        assert [exposure.over_shift_limit for exposure in findings.exposures] == [True, False]

    def test_says_when_nothing_on_offer_is_enough(self):
        (need,) = self.findings(88, self.ON_OFFER[:1]).extra_protection
        assert need.protector is None

    def test_needs_nothing_under_the_action_level(self):
        assert self.findings(84.9).extra_protection == ()

    def test_must_wear_something_at_the_action_level(self):
        (need,) = self.findings(85).extra_protection
        assert (need.needed_db, need.protector.name) == (0, "Thin")

    @pytest.mark.parametrize(("attenuation_db", "needs_more"), [(10, False), (9.9, True)])
    def test_the_programs_own_protector_may_be_enough(self, attenuation_db, needs_more):
        fit = Protector("Fit", 1, attenuation_db=attenuation_db)
        assert bool(protected(95, fit, workers=self.CREW[:1]).extra_protection) == needs_more

    def test_a_miner_wears_protectors_but_is_not_held_to_85(self):
        findings = self.findings(88, standard="MSHA")
        assert findings.extra_protection == ()
        assert [exposure.must_wear_protectors for exposure in findings.exposures] == [True, False]
