"""Programs in words. Figures are the paper's, or by hand."""

import pytest

from noisereport.audit import Choices
from noisereport.compliance import assess, narrative
from noisereport.inputs.plant import Protector, Worker
from noisereport.results import FrontierPoint, Shortfall
from tests.support.plans import example_plan, no_program, plan_of, staying, survey

MUFF = Protector("Muff", 50, attenuation_db=30)


def worn_at(level_dba, protector=MUFF, **settings):
    plant = survey({"A": level_dba}, protectors=[protector], **settings)
    return assess(plan_of(plant, mixed=staying(plant, A=protector)))


def test_the_examples_advice():
    assert narrative.advice(assess(example_plan())) == [
        "Fit Method 1 on M1 and Method 1 on M5, for 11,000 THB.",
        "Rotate 6 workers (1 more than today) by the roster, with 4 changeovers a day.",
        "Meet the duties owed to 6 workers: conservation program, audiometry, training, "
        "protectors offered, posting and records.",
        "Until the program is in place, protect the 5 workers now over the limit.",
    ]


def test_nothing_to_do_is_not_said_of_a_plant_over_a_limit():
    quiet, peaky = survey({"A": 70}), survey({"A": 70}, peaks_dbc={"A": 145})
    assert narrative.advice(assess(plan_of(quiet, mixed=staying(quiet)))) == [
        "Nothing needs to be bought, and nobody needs to rotate."
    ]
    assert "does not bring" in narrative.advice(assess(plan_of(peaky, mixed=staying(peaky))))[0]


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (worn_at(100, Protector("P", 1, attenuation_db=12.39)), "could be 2.3 dB higher"),
        (worn_at(100, Protector("P", 1, attenuation_db=10.05)), "There is no headroom"),
        (worn_at(114), "1 dB higher before anyone is over the ceiling of 115 dBA"),
        (worn_at(116), "1 worker over the legal limit unless levels fall by 1 dB"),
        (worn_at(95, standard="MSHA"), "unless levels fall by 5 dB"),
        # Appendix B leaves 13 dB of an NRR of 20, so 82 dBA at the ear.
        (worn_at(95, Protector("P", 1, nrr_db=20), derating="none"), "could be 8 dB higher"),
        (worn_at(118, limit_dba=95, standard="EU"), "unless levels fall by 1 dB"),
        (worn_at(115, limit_dba=95, standard="EU"), "2 dB higher before anyone is over 87 dBA"),
        # 12 h at 89 dBA count nothing towards the PEL, and at 90 dBA are a dose of 1.5.
        (worn_at(89, standard="MSHA", shift_h=12), "could be 1 dB higher"),
        (worn_at(80, peaks_dbc={"A": 141}), "no headroom: a peak is over"),
    ],
)
def test_firmness_is_never_overstated(case, words):
    assert words in narrative.firmness(case, "mixed")


def test_the_wall_roster_has_its_conditions_and_no_medical_reason():
    crew = [Worker("Ann", threshold_shift=True)]
    rules = narrative.roster_conditions(worn_at(117, workers=crew), "mixed")
    assert rules == [
        "Wear Muff at A.",
        "Ann wears a stronger protector at every location.",
        "Nobody works at A until the level is under the ceiling.",
    ]
    mine = narrative.roster_conditions(worn_at(95, standard="MSHA"), "mixed")
    assert mine[-1] == "This roster leaves 1 worker over the legal limit."


def test_the_wall_roster_names_protectors_that_the_law_compels_and_the_program_lacks():
    plant = survey({"A": 70}, standard="EU", peaks_dbc={"A": 137})
    case = assess(plan_of(plant, mixed=staying(plant)))
    assert narrative.roster_conditions(case, "mixed") == ["Protectors are compulsory for W1."]
    assert "Nothing needs to be bought" not in " ".join(narrative.advice(case))
    mine = narrative.roster_conditions(worn_at(106, standard="MSHA"), "mixed")
    assert "Plugs and muffs together are compulsory for W1." in mine


class TestJointTrade:
    PLANT = survey({"A": 93}, periods=2, protectors=[MUFF], standard="MSHA", available_workers=2)
    ROTATE = Choices([("A", None), (None, "A")])

    def trade(self, **programs):
        return narrative.joint_trade(assess(plan_of(self.PLANT, **programs)))

    def test_gives_the_gains_and_their_price(self):
        assert self.trade(mixed=staying(self.PLANT, A=MUFF), joint=self.ROTATE).startswith(
            "The joint program leaves 1 fewer worker over the limit, needs protectors at 1 fewer "
            "location and costs 50 less. In return it needs 1 more worker and has 1 more "
            "changeover."
        )

    def test_a_lawful_program_is_named_beside_an_unlawful_recommendation(self):
        plan = plan_of(self.PLANT, mixed=staying(self.PLANT, A=MUFF), joint=self.ROTATE)
        assert "Consider the joint program instead" in " ".join(narrative.advice(assess(plan)))

    def test_says_when_there_is_no_gain(self):
        assert "found nothing better" in self.trade(mixed=self.ROTATE, joint=self.ROTATE)

    @pytest.mark.parametrize(
        ("status", "words"), [("infeasible", "has no program"), ("undecided", "ran out of time")]
    )
    def test_where_only_the_joint_program_exists(self, status, words):
        text = self.trade(recommended="joint", mixed=no_program("mixed", status), joint=self.ROTATE)
        assert words in text
        assert text.endswith("the joint program is recommended.")


def why_none(procedure, status, shortfall, **plant):
    programs = {procedure: no_program(procedure, status, shortfall)}
    plan = plan_of(survey({"A": 120}, **plant), recommended=None, **programs)
    return " ".join(narrative.why_none(assess(plan), procedure))


def test_no_program_names_the_locations_and_a_budget_that_works():
    text = why_none("mixed", "infeasible", Shortfall(("A",), 2500, 300))
    assert "A stays too loud" in text
    assert "A total budget of 2,500, with 300 of it for protectors, gives a mixed program." in text


def test_more_money_for_protectors_is_not_offered_as_a_cure_where_they_earn_no_credit():
    plant = survey({"A": 99}, protectors=[MUFF], standard="AU", total_budget=10)
    mixed = no_program("mixed", shortfall=Shortfall(("A",), 50, 50))
    text = " ".join(
        narrative.advice(assess(plan_of(plant, None, hpd=staying(plant, A=MUFF), mixed=mixed)))
    )
    assert "with all of it for protectors" in text
    assert "it still does not comply" in text
    assert "(40 over budget), and leaves 1 worker over the limit" in text


@pytest.mark.parametrize("status", ["infeasible", "undecided"])
def test_that_no_budget_helps_is_claimed_only_with_a_proof(status):
    text = why_none("mixed", status, Shortfall(unfixable_locations=("A",)))
    assert ("No budget mends" in text) == ("There is no" in text) == (status == "infeasible")


@pytest.mark.parametrize("procedure", ["engineering", "hpd"])
def test_procedures_without_a_budget_do_not_blame_it(procedure):
    assert "budget" not in why_none(procedure, "infeasible", Shortfall(("A",)))


def test_the_joint_procedure_alone_still_says_what_would_work():
    frontier = [FrontierPoint(4000, 2, rotation=True, proven=True)]
    plan = plan_of(survey({"A": 99, "B": 70}), None, frontier, joint=no_program("joint"))
    assert narrative.why_none(assess(plan), "joint")[1:] == [
        "As things are, A stays too loud for a full shift.",
        "A budget of 4,000 and a crew of 2 meet the limit without protectors.",
    ]


def test_double_protection_is_suggested_where_there_is_a_plug_and_a_muff():
    pair = [Protector("P", 1, nrr_db=29, kind="foam plug"), Protector("M", 1, 25, kind="muff")]
    assert "about 27 dB" in why_none("hpd", "infeasible", Shortfall(("A",)), protectors=pair)
    assert "together" not in why_none("hpd", "infeasible", Shortfall(("A",)), protectors=pair[:1])
