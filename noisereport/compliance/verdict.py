"""The verdict: what is true today, and what will be once the program is carried out."""

from dataclasses import dataclass
from typing import Literal

from noisereport.compliance.case import Case
from noisereport.compliance.findings import Findings
from noisereport.phrases import agree, counted, dba, listed, program_name, share_of_crew

#: `conditional`: within the limit only while protectors are worn. `over`: the program leaves
#: someone over a legal limit. The last three have no program: those found cost too much, it is
#: proved that the procedures run have none, or time ran out.
Outlook = Literal["within", "conditional", "over", "over_budget", "infeasible", "undecided"]
Tone = Literal["good", "caution", "bad"]

_OUTLOOKS: dict[Outlook, tuple[str, Tone]] = {
    "within": ("Within the limit", "good"),
    "conditional": ("Within the limit only with protectors", "caution"),
    "over": ("Still over the limit", "bad"),
    "over_budget": ("No program within the budget", "bad"),
    "infeasible": ("No program within the budget", "bad"),
    "undecided": ("No program found in the time allowed", "caution"),
}


@dataclass(frozen=True)
class Statement:
    """One half of the verdict."""

    #: A few words, such as "Over the limit".
    label: str
    text: str
    tone: Tone
    #: None where there is no program to judge.
    workers_over: int | None


@dataclass(frozen=True)
class Verdict:
    """The one wording that the PDF, the sheets, the JSON, the terminal and emails all use."""

    outlook: Outlook
    #: One line for both halves, fit for a subject line. It holds none of the user's text.
    headline: str
    today: Statement
    after: Statement

    @property
    def text(self) -> str:
        """Both halves in full."""
        return f"{self.today.text} {self.after.text}"


def reach_verdict(case: Case) -> Verdict:
    """Word the verdict."""
    outlook = _outlook(case)
    label, tone = _OUTLOOKS[outlook]
    over_today = case.today.workers_over
    wary = case.today.workers_over_planning_limit or _held_lower(case.today)
    today = Statement(
        "Over the limit" if over_today else "Within the limit",
        _today_text(case),
        "bad" if over_today else "caution" if wary else "good",
        over_today,
    )
    if case.after is None:
        after = Statement(label, _no_program_text(case, outlook), tone, None)
        ending = label.lower()
    else:
        if outlook == "over" and not over_today:
            label = "Over the limit"
        after = Statement(label, _after_text(case, case.after), tone, case.after.workers_over)
        ending = f"{label.lower()} once the program is carried out"
    if not over_today and outlook == "within":
        return Verdict(outlook, f"Within the limit today{_proviso(case.today)}", today, after)
    if not over_today and outlook == "conditional":
        return Verdict(outlook, "Within the limit today, but protectors are needed", today, after)
    return Verdict(outlook, f"{today.label} today; {ending}", today, after)


def _proviso(today: Findings) -> str:
    """A headline is often all that is read, so it must not sound like "nothing to do"."""
    if today.workers_over_planning_limit:
        return ", but over the planning limit"
    return ", but duties apply" if today.workers_owed_duties else ""


def _held_lower(findings: Findings) -> int:
    """How many are within the limits, but not the lower one that a threshold shift brings."""
    return sum(e.over_shift_limit and not e.over for e in findings.exposures)


def _outlook(case: Case) -> Outlook:
    after = case.after
    if after is None:
        statuses = {name: program.status for name, program in case.plan.programs.items()}
        # The joint procedure's proof covers whatever the others had no time for.
        if "undecided" in statuses.values() and statuses.get("joint") != "infeasible":
            return "undecided"
        searched_within_budget = {"mixed", "joint"} & case.plan.programs.keys()
        return "over_budget" if case.programs and not searched_within_budget else "infeasible"
    if after.workers_over:
        return "over"
    if after.workers_relying_on_protectors or after.extra_protection:
        return "conditional"
    return "within"


def _today_text(case: Case) -> str:
    today = case.today
    crew = len(today.exposures)
    over = today.workers_over_daily_limit
    sentences = [
        f"Today, without protectors, {_who_is_over(today)} {agree(over, 'is', 'are')} "
        f"over {case.limit_words}.",
        *_ceiling_and_peak(case, today, "is"),
    ]
    over_planned = today.workers_over_planning_limit
    if over_planned > over:
        sentences.append(
            f"With every level counted, {share_of_crew(over_planned, crew)} "
            f"{agree(over_planned, 'is', 'are')} over the planning limit of "
            f"{dba(case.plan.basis.planning_limit_dba)}."
        )
    if held := _held_lower(today):
        sentences.append(
            f"After a threshold shift, {counted(held, 'worker')} {agree(held, 'is', 'are')} held "
            f"to {case.law.standard.threshold_shift_dba:g} dBA, and must wear protectors."
        )
    if not over:
        sentences += _action_values(case, today, future=False)
    return " ".join(sentences)


def _who_is_over(findings: Findings) -> str:
    """Where only a ceiling or a peak is passed, a bare "no worker" would deny it."""
    if findings.workers_over and not findings.workers_over_daily_limit:
        return "no worker's daily exposure"
    return share_of_crew(findings.workers_over_daily_limit, len(findings.exposures))


def _after_text(case: Case, after: Findings) -> str:
    ending = _why_over(case, after)
    if relying := after.workers_relying_on_protectors:
        wearers = f"{counted(relying, 'worker')} {agree(relying, 'wears', 'wear')} protectors"
        ending += f"; more will be unless {wearers}" if ending else f", provided that {wearers}"
    sentences = [
        f"Once the {program_name(case.plan.recommended or '')} is carried out, "
        f"{_who_is_over(after)} will be over {case.limit_words}{ending}.",
        *_ceiling_and_peak(case, after, "stays"),
    ]
    if needy := len(after.extra_protection):
        sentences.append(
            f"After a threshold shift, {counted(needy, 'worker')} {agree(needy, 'needs', 'need')} "
            "more protection than the program buys."
        )
    if not after.workers_over:
        sentences += _action_values(case, after, future=True)
    return " ".join(sentences)


def _why_over(case: Case, after: Findings) -> str:
    standard, reasons = case.law.standard, []
    if after.workers_over_by_protectors:
        credit = "less credit than planned" if standard.credits_protectors else "no credit"
        reasons.append(f"protectors earn {credit} under the {standard.name} rules")
    if after.workers_over_daily_limit > after.workers_over_by_protectors:
        reasons.append("the workbook plans to a laxer rule")
    return f", because {listed(reasons)}" if reasons else ""


def _ceiling_and_peak(case: Case, findings: Findings, verb: str) -> list[str]:
    standard = case.law.standard
    sentences = []
    if findings.ceiling_locations:
        sentences.append(
            f"The level at {listed(findings.ceiling_locations, 3)} {verb} above the ceiling of "
            f"{standard.ceiling_dba:g} dBA ({standard.ceiling_clause})."
        )
    if findings.peak_locations:
        sentences.append(
            f"The peak at {listed(findings.peak_locations, 3)} {verb} above "
            f"{case.law.limit.peak_dbc:g} dB"
            f"{'' if verb == 'is' else ' until a new measurement shows otherwise'}."
        )
    return sentences


def _action_values(case: Case, findings: Findings, *, future: bool) -> list[str]:
    """Being under the limit is not the end of the duties: name the highest value reached."""
    for criterion in reversed(case.law.standard.action_values):
        if reached := len(findings.workers_with(criterion.trigger)):
            verb = "will reach" if future else agree(reached, "reaches", "reach")
            return [
                f"Duties remain: {share_of_crew(reached, len(findings.exposures))} {verb} the "
                f"{criterion.name} of {dba(criterion.level_dba)}"
                f"{f' or {criterion.peak_dbc:g} dBC peak' if criterion.peak_dbc else ''}."
            ]
    return []


def _no_program_text(case: Case, outlook: Outlook) -> str:
    plan = case.plan
    budget = case.money(plan.total_budget)
    if outlook == "undecided":
        return (
            f"Time ran out before a program within the budget of {budget} was found or ruled out. "
            "One may exist: run again with a longer time limit."
        )
    if outlook == "over_budget":
        cheapest = min(case.programs, key=lambda name: plan.programs[name].cost or 0)
        return (
            f"The cheapest program found, the {program_name(cheapest)}, costs "
            f"{case.money(plan.programs[cheapest].cost)}, which is over the budget of {budget}."
        )
    limit = f"the planning limit of {dba(plan.basis.planning_limit_dba)}"
    means = case.means_words
    if "joint" in plan.programs:
        return f"It is proved that no program meets {limit} with {means}."
    names = listed(program_name(name).removesuffix(" program") for name in plan.programs)
    subject = f"The {names} {agree(len(plan.programs), 'procedure has', 'procedures have')}"
    return f"{subject} no program that meets {limit} with {means}. Other procedures were not run."
