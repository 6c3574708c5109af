"""The verdict and its caveats never sound safer or surer than the findings."""

import pytest

from noisereport.audit import Choices
from noisereport.compliance import assess
from noisereport.inputs.plant import Protector, Worker
from tests.support.plans import example_plan, no_program, plan_of, staying, survey

MUFF = Protector("Muff", 5000, attenuation_db=15)


def judged(level_dba, *, worn=False, peak_dbc=None, **settings):
    plant = survey({"A": level_dba}, peaks_dbc={"A": peak_dbc}, protectors=[MUFF], **settings)
    return assess(plan_of(plant, mixed=staying(plant, **({"A": MUFF} if worn else {}))))


def has_caveat(assessment, *parts):
    return any(all(part in caveat for part in parts) for caveat in assessment.caveats)


def test_today_and_afterwards_are_kept_apart():
    verdict = assess(example_plan()).verdict
    assert verdict.outlook == "within"
    assert (verdict.today.workers_over, verdict.after.workers_over) == (5, 0)
    assert verdict.headline == (
        "Over the limit today; within the limit once the program is carried out"
    )
    assert "Duties remain: all 6 workers will reach the action level" in verdict.after.text


@pytest.mark.parametrize(
    ("level_dba", "headline"),
    [(80, "Within the limit today"), (86, "Within the limit today, but duties apply")],
)
def test_under_the_limit_is_not_no_duties(level_dba, headline):
    assert judged(level_dba).verdict.headline == headline


def test_between_the_upper_action_value_and_the_european_limit():
    verdict = judged(86, worn=True, standard="UK").verdict
    assert verdict.headline == "Within the limit today, but over the planning limit"
    assert verdict.today.tone == "caution"
    assert "reaches the upper action value of 85 dBA" in verdict.today.text


def test_relying_on_protectors_is_conditional_and_no_proof_of_feasibility():
    assessment = judged(95, worn=True)
    assert assessment.verdict.outlook == "conditional"
    assert has_caveat(assessment, "1910.95(b)(1)", "A budget does not decide")


@pytest.mark.parametrize("standard", ["MSHA", "AU"])
def test_a_program_that_needs_protectors_does_not_comply(standard):
    assessment = judged(95, worn=True, standard=standard)
    assert assessment.verdict.outlook == "over"
    assert "protectors earn no credit" in assessment.verdict.after.text
    assert has_caveat(assessment, "does not comply")


def test_a_lax_limit_in_the_workbook_does_not_make_a_plant_legal():
    assessment = judged(93, limit_dba=95)
    assert assessment.verdict.outlook == "over"
    assert has_caveat(assessment, "95 dBA is laxer")


def test_derating_is_not_blamed_for_what_a_lax_limit_does():
    """By hand: 110 dBA less the whole NRR of 20 is 90, and less the SNR method's 21 is 89."""
    muff = Protector("Muff", 1, nrr_db=20, snr_db=28)
    plant = survey({"A": 110}, protectors=[muff], standard="EU", limit_dba=90, derating="none")
    assessment = assess(plan_of(plant, mixed=staying(plant, A=muff)))
    assert assessment.verdict.after.text.endswith("because the workbook plans to a laxer rule.")
    assert not has_caveat(assessment, "set HPD derating")


def test_a_derating_more_generous_than_the_standards_is_a_warning():
    muff = Protector("Muff", 1, nrr_db=25, snr_db=31)
    plant = survey({"A": 112}, protectors=[muff], derating="snr")
    assessment = assess(plan_of(plant, mixed=staying(plant, A=muff)))
    assert has_caveat(assessment, "Muff gives 18 dB instead of 24")


def test_the_example_says_what_appendix_b_would_change():
    assert has_caveat(
        assess(example_plan()),
        "Type A gives 0 dB instead of 7",
        "the HPD-based program leaves 5 workers over the limit",
    )


def test_a_peak_outlasts_the_program():
    assessment = judged(80, peak_dbc=143)
    assert assessment.verdict.outlook == "over"
    assert "The peak at A stays above 140 dB" in assessment.verdict.after.text
    assert "no worker will be over" not in assessment.verdict.after.text
    assert assessment.peak_check == "Above 140 dB at A."


def test_what_was_not_assessed_is_said():
    assert judged(80).peak_check.startswith("Not assessed")
    assert judged(80, standard="EU").ceiling_check.startswith("Not assessed")
    assert judged(80).ceiling_check.startswith("No steady level is above 115 dBA")
    partly = assess(plan_of(survey({"A": 80, "B": 80}, peaks_dbc={"A": 120})))
    assert partly.peak_check.endswith("Not assessed at 1 location with no peak entered.")


@pytest.mark.parametrize("standard", ["MSHA", "NIOSH"])
def test_a_high_peak_is_a_warning_where_the_rule_set_has_no_peak_limit(standard):
    assessment = judged(80, peak_dbc=150, standard=standard)
    assert assessment.peak_check.startswith("Not assessed")
    assert has_caveat(assessment, "the peak at A is above the 140 dB")


def test_a_threshold_shift_is_told_with_or_without_a_program():
    crew = [Worker("Ann", threshold_shift=True)]
    assessment = judged(88.01, workers=crew)
    assert assessment.verdict.outlook == "conditional"
    assert assessment.verdict.headline == "Within the limit today, but protectors are needed"
    assert assessment.verdict.today.tone == "caution"
    assert "held to 85 dBA" in assessment.verdict.today.text
    assert has_caveat(assessment, "Ann", "at least 3.1 dB", "issue Muff (not in the")
    unplanned = assess(plan_of(assessment.plan.plant, None, mixed=no_program("mixed")))
    assert has_caveat(unplanned, "Ann", "issue Muff.")


def test_over_protection_is_a_warning():
    assert has_caveat(judged(82, worn=True, standard="EU"), "Over-protection", "at A")


@pytest.mark.parametrize(
    ("standard", "level_dba", "ambient_dba", "warning"),
    [
        ("AU", 87.9, 60, None),
        # Half a day at 87.9 is a dose of 0.975, and half a day at 75 adds 0.05.
        ("AU", 87.9, 75, "would put 2 workers over the limit"),
        ("OSHA", 94, 85, "would add to the doses"),
    ],
)
def test_idle_periods_need_somewhere_quiet(standard, level_dba, ambient_dba, warning):
    plant = survey({"A": level_dba}, periods=2, standard=standard, ambient_dba=ambient_dba)
    caveats = assess(plan_of(plant, mixed=Choices([("A", None), (None, "A")]))).caveats
    assert [warning in caveat for caveat in caveats] == ([True] if warning else [])


def test_long_shifts():
    """By hand: 12 h at 90 dBA is a dose of 1.5, while any 8 h of it are exactly 1."""
    assert has_caveat(judged(90, worn=True, shift_h=12), "worst 8 hours", "no worker is over")
    assert has_caveat(judged(80, standard="AU", shift_h=10), "AS/NZS 1269.1")
    assert judged(80, standard="AU", shift_h=9).caveats == ()


@pytest.mark.parametrize(
    ("statuses", "outlook", "words"),
    [
        ({"mixed": "infeasible", "joint": "infeasible"}, "infeasible", "It is proved"),
        ({"mixed": "undecided", "joint": "infeasible"}, "infeasible", "It is proved"),
        ({"mixed": "infeasible", "joint": "undecided"}, "undecided", "One may exist"),
        ({"mixed": "undecided"}, "undecided", "One may exist"),
        ({"mixed": "infeasible"}, "infeasible", "Other procedures were not run"),
    ],
)
def test_no_program_is_proved_only_when_it_is(statuses, outlook, words):
    programs = {name: no_program(name, status) for name, status in statuses.items()}
    verdict = assess(plan_of(survey({"A": 99}), recommended=None, **programs)).verdict
    assert (verdict.outlook, verdict.after.workers_over) == (outlook, None)
    assert words in verdict.after.text
    assert ("proved" in verdict.after.text) == (statuses.get("joint") == "infeasible")


def test_a_program_over_the_budget():
    plant = survey({"A": 99}, protectors=[MUFF], total_budget=10)
    verdict = assess(plan_of(plant, hpd=staying(plant, A=MUFF))).verdict
    assert verdict.outlook == "over_budget"
    assert "costs 5,000, which is over the budget of 10" in verdict.after.text
