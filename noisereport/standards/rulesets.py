"""The rule sets. docs/standards.md says where each figure was read."""

from noisereport.decibels import ENERGY_EXCHANGE_DB
from noisereport.standards.rules import Criterion, Duty, Standard

_US_ACTION_LEVEL = Criterion(
    name="action level", level_dba=85, counted_from_dba=80, inclusive=True, trigger="action"
)
_EUROPEAN_LIMIT = Criterion(name="exposure limit value", level_dba=87, peak_dbc=140)
_EUROPEAN_ACTION_VALUES = (
    Criterion(
        name="lower action value", level_dba=80, peak_dbc=135, inclusive=True, trigger="action"
    ),
    Criterion(
        name="upper action value",
        level_dba=85,
        peak_dbc=137,
        inclusive=True,
        trigger="upper_action",
    ),
)

# fmt: off
_OSHA_DUTIES = (
    Duty("action", "Conservation program",
         "Enrol the worker, and give them the monitoring results.",
         "1910.95(c), (e)"),
    Duty("action", "Audiometry",
         "Take a baseline audiogram within 6 months, then one a year.", "1910.95(g)"),
    Duty("action", "Training",
         "Teach the effects of noise and the use of protectors, every year.", "1910.95(k)"),
    Duty("action", "Protectors offered",
         "Offer a choice of protectors at no cost, and fit them.", "1910.95(i)(1), (3)–(5)"),
    Duty("action", "Posting", "Post a copy of the standard in the workplace.", "1910.95(l)"),
    Duty("action", "Records",
         "Keep exposure records for 2 years, and audiograms while employed.", "1910.95(m)"),
    Duty("unprotected_over_limit", "Controls",
         "Use feasible engineering or administrative controls first.", "1910.95(b)(1)"),
    Duty("unprotected_over_limit", "Protectors worn",
         "See that protectors are worn, and bring the TWA to 90 dBA.",
         "1910.95(i)(2), (j)(2)", compels_wearing=True),
    Duty("threshold_shift", "Threshold shift",
         "See that protectors are worn, and bring the TWA to 85 dBA.",
         "1910.95(i)(2), (j)(3)", compels_wearing=True),
)
_MSHA_DUTIES = (
    Duty("action", "Conservation program",
         "Enrol the miner, and give written notice of the exposure within 15 days.",
         "62.110(d), 62.120"),
    Duty("action", "Audiometry", "Offer audiometric tests.", "62.170"),
    Duty("action", "Training", "Train on enrolment, then every year.", "62.180"),
    Duty("action", "Protectors offered",
         "Provide a choice of two muffs and two plugs at no cost.", "62.160(a)"),
    Duty("action", "Records",
         "Keep the notice until 6 months after exposure falls below the action level.",
         "62.110(e)"),
    Duty("unprotected_over_limit", "Controls",
         "Use all feasible engineering and administrative controls.", "62.130(a), (b)"),
    Duty("unprotected_over_limit", "Protectors worn", "See that protectors are worn.",
         "62.160(b)", compels_wearing=True),
    Duty("double_protection", "Double protection",
         "See that plugs and muffs are worn together.", "62.140", compels_wearing=True),
    Duty("threshold_shift", "Threshold shift", "See that protectors are worn.",
         "62.160(c)", compels_wearing=True),
    Duty("rotation", "Posting",
         "Post the rotation on the mine bulletin board, and give the miner a copy.", "62.130(a)"),
)
_NIOSH_DUTIES = (
    Duty("action", "Prevention program",
         "Enrol the worker, with audiometry, training, warning signs and records.",
         "98-126, chapter 1"),
    Duty("action", "Controls and protectors",
         "Lower exposure by engineering and administrative controls; until then, see that "
         "protectors are worn.", "98-126, chapter 1", compels_wearing=True),
    Duty("double_protection", "Double protection",
         "See that plugs and muffs are worn together.", "98-126, chapter 1", compels_wearing=True),
)
_EU_DUTIES = (
    Duty("action", "Training", "Give information and training.", "Article 8"),
    Duty("action", "Protectors offered", "Make protectors available.", "Article 6(1)(a)"),
    Duty("action", "Audiometry",
         "Offer preventive audiometry where the assessment shows a risk to health.",
         "Article 10(2)"),
    Duty("action", "Records", "Record the risk assessment, and keep it up to date.", "Article 4"),
    Duty("upper_action", "Controls",
         "Carry out a program of technical or organisational measures.", "Article 5(2)"),
    Duty("upper_action", "Signs", "Mark the area with signs, and restrict access.", "Article 5(3)"),
    Duty("upper_action", "Protectors worn", "See that protectors are worn.",
         "Article 6(1)(b)", compels_wearing=True),
    Duty("upper_action", "Hearing checks",
         "Give the right to a hearing check by or under a doctor.", "Article 10(2)"),
    Duty("over_limit", "Immediate action",
         "Bring exposure below the limit at once, find the cause and prevent it.", "Article 7(2)"),
)
_UK_DUTIES = (
    Duty("action", "Records",
         "Assess the risk, and record the findings and the measures taken.", "Regulation 5"),
    Duty("action", "Training", "Give information, instruction and training.", "Regulation 10"),
    Duty("action", "Protectors offered", "Make protectors available.", "Regulation 7(1)"),
    Duty("action", "Audiometry",
         "Provide health surveillance where the assessment shows a risk to health.",
         "Regulation 9"),
    Duty("upper_action", "Controls",
         "Carry out a program of technical and organisational measures, protectors excluded.",
         "Regulation 6(2)"),
    Duty("upper_action", "Signs",
         "Mark a hearing protection zone with signs, and restrict access.", "Regulation 7(3)"),
    Duty("upper_action", "Protectors worn",
         "Provide protectors, and see that they are worn.", "Regulations 7(2), 8(1)",
         compels_wearing=True),
    Duty("over_limit", "Immediate action",
         "Bring exposure below the limit at once, find the cause and prevent it.",
         "Regulation 6(4)"),
)
_AU_DUTIES = (
    Duty("unprotected_over_limit", "Controls",
         "Manage the risk of hearing loss, and bring exposure within the standard.",
         "Regulation 57"),
    Duty("unprotected_over_limit", "Protectors worn",
         "Where other controls leave a risk, provide protectors and see that they are worn.",
         "Regulation 44(2), (3)", compels_wearing=True),
    Duty("unprotected_over_limit", "Training",
         "Train in the use, storage and care of protectors.", "Regulation 44(4)"),
    Duty("unprotected_over_limit", "Audiometry",
         "Where protectors are often required, test within 3 months, then every 2 years.",
         "Regulation 58"),
)
# fmt: on

_OSHA = Standard(
    name="OSHA",
    source="29 CFR 1910.95",
    limit_dba=90,
    exchange_db=5,
    derating="osha",
    limit=Criterion(
        name="permissible exposure limit", level_dba=90, counted_from_dba=90, peak_dbc=140
    ),
    action_values=(_US_ACTION_LEVEL,),
    ceiling_dba=115,
    ceiling_clause="where Table G-16 ends",
    threshold_shift_dba=85,
    uses_dose=True,
    worst_8_hours_source="OSHA's letter of interpretation of 26 March 1982",
    on_protectors="1910.95(b)(1) accepts that only where feasible controls are not enough",
    scope="General industry. State plans may be stricter.",
    duties=_OSHA_DUTIES,
)
_MSHA = Standard(
    name="MSHA",
    source="30 CFR Part 62",
    limit_dba=90,
    exchange_db=5,
    derating="osha",
    credits_protectors=False,
    limit=Criterion(name="permissible exposure level", level_dba=90, counted_from_dba=90),
    action_values=(_US_ACTION_LEVEL,),
    double_protection=Criterion(
        name="dual hearing protection level",
        level_dba=105,
        counted_from_dba=90,
        trigger="double_protection",
    ),
    ceiling_dba=115,
    ceiling_clause="62.130(c)",
    uses_dose=True,
    scope="Mines in the United States.",
    duties=_MSHA_DUTIES,
)
_NIOSH = Standard(
    name="NIOSH",
    source="NIOSH publication 98-126",
    limit_dba=85,
    exchange_db=3,
    derating="niosh",
    limit=Criterion(name="recommended exposure limit", level_dba=85, counted_from_dba=80),
    action_values=(
        Criterion(
            name="program level",
            level_dba=85,
            counted_from_dba=80,
            inclusive=True,
            trigger="action",
        ),
    ),
    double_protection=Criterion(
        name="double protection level",
        level_dba=100,
        counted_from_dba=80,
        trigger="double_protection",
    ),
    ceiling_dba=140,
    ceiling_clause="section 1.1.4",
    uses_dose=True,
    on_protectors="NIOSH puts controls first (since 2025 it also advises fit testing)",
    scope="A recommendation, not law.",
    duties=_NIOSH_DUTIES,
)
_EU = Standard(
    name="EU",
    source="Directive 2003/10/EC",
    limit_dba=85,
    exchange_db=ENERGY_EXCHANGE_DB,
    derating="snr",
    limit=_EUROPEAN_LIMIT,
    action_values=_EUROPEAN_ACTION_VALUES,
    metric="LEX,8h",
    on_protectors="Article 5(2) still calls for technical or organisational measures",
    scope="Minimum requirements. National law may be stricter.",
    duties=_EU_DUTIES,
)
_UK = Standard(
    name="UK",
    source="Control of Noise at Work Regulations 2005",
    limit_dba=85,
    exchange_db=ENERGY_EXCHANGE_DB,
    derating="snr",
    real_world_db=4,
    limit=_EUROPEAN_LIMIT,
    action_values=_EUROPEAN_ACTION_VALUES,
    metric="LEX,8h",
    on_protectors="regulation 6(2) still calls for technical and organisational measures",
    scope="Great Britain. Northern Ireland has its own regulations with the same values.",
    duties=_UK_DUTIES,
)
_AU = Standard(
    name="AU",
    source="Work Health and Safety Regulations",
    limit_dba=85,
    exchange_db=ENERGY_EXCHANGE_DB,
    derating="slc80",
    credits_protectors=False,
    limit=Criterion(name="exposure standard", level_dba=85, peak_dbc=140),
    metric="LAeq,8h",
    extended_shift_h=10,
    scope="The model regulations. Each state and territory makes its own.",
    duties=_AU_DUTIES,
)
_CUSTOM = Standard(
    name="Custom",
    source="the workbook's own limit and exchange rate",
    limit_dba=None,
    exchange_db=None,
    derating="osha",
    uses_dose=True,
    on_protectors="controls should come first wherever they are feasible",
    scope="No law was applied, so no legal duties are listed.",
)

STANDARDS = {s.name: s for s in (_OSHA, _MSHA, _NIOSH, _EU, _UK, _AU, _CUSTOM)}
DEFAULT_STANDARD = "OSHA"
