"""A slip for each worker: their day, their exposure and what to wear."""

from dataclasses import dataclass
from itertools import groupby

from noisereport.compliance import Assessment, Exposure
from noisereport.phrases import dba, listed
from noisereport.presentation.tables.people import result_of
from noisereport.presentation.tables.table import NEEDS_PROTECTORS, OVER, WITH_PROTECTORS, WITHIN

_STANDINGS = {
    WITHIN: "Within the limit",
    WITH_PROTECTORS: "Within the limit only while you wear protectors",
    NEEDS_PROTECTORS: "You need protectors for the whole shift",
    OVER: "Over the limit",
}


@dataclass(frozen=True)
class Notice:
    """What one worker is told."""

    worker: str
    result: str
    #: (heading, text)
    lines: list[tuple[str, str]]

    @property
    def standing(self) -> str:
        """The result in words meant for the worker."""
        return _STANDINGS[self.result]


def notices(assessment: Assessment) -> list[Notice]:
    """A notice for each worker of the recommended program or, without one, of today's crew."""
    program = assessment.plan.recommended_program
    findings = assessment.after or assessment.today
    extra = {need.worker: need for need in findings.extra_protection}
    worn = {at: p.name for at, p in program.protectors.items()} if program else {}
    slips = []
    for exposure in findings.exposures:
        day = exposure.day
        wear = listed(
            (f"{worn[at]} at {at}" for at in dict.fromkeys(day.periods) if at in worn), None
        )
        if program and (need := extra.get(day.worker)):
            wear = f"Wear {need.instruction}{f'. Required: {wear}' if wear else ''}"
        elif not wear and exposure.must_wear_protectors:
            wear = "Wear one, and ask the safety officer which"
        elif not wear and "action" in exposure.triggers:
            wear = "Not compulsory, but you may have them on request"
        if "double_protection" in exposure.triggers:
            wear += "; wear plugs and muffs together"
        lines = [
            ("Your day", _day(day.periods)),
            ("Your exposure", _exposure(assessment, exposure)),
            ("Protectors", f"{wear or 'None need be worn'}."),
        ]
        if exposure.duties:
            lines.append(("Duties owed to you", f"{', '.join(d.topic for d in exposure.duties)}."))
        worker = day.worker if program else f"The worker at {day.periods[0]}"
        slips.append(Notice(worker, result_of(exposure), lines))
    return slips


def _day(periods: tuple[str | None, ...]) -> str:
    stays, first = [], 1
    for at, run in groupby(periods):
        last = first + len(list(run)) - 1
        when = f"Period {first}" if first == last else f"Periods {first}–{last}"
        stays.append(f"{when}: {at or 'quiet work elsewhere'}.")
        first = last + 1
    return " ".join(stays)


def _exposure(assessment: Assessment, exposure: Exposure) -> str:
    program = assessment.plan.recommended_program
    levels_dba = (program or assessment.plan.baseline).levels_dba
    protected = program and not program.protectors.keys().isdisjoint(exposure.day.periods)
    law = assessment.law
    level_dba = law.read(law.spells(exposure.day, levels_dba)).level_dba or 0.0
    text = f"{dba(level_dba)} over 8 hours without protectors"
    if protected and law.standard.credits_protectors and exposure.at_ear.level_dba is not None:
        text += f", {dba(exposure.at_ear.level_dba)} with them"
    text += f", against {assessment.limit_words}."
    if level_dba > law.limit.level_dba >= (exposure.unprotected.level_dba or 0.0):
        text += f" Only levels from {law.limit.counted_from_dba:g} dBA count towards that limit."
    if exposure.over_ceiling or exposure.over_peak:
        text += f" The {'ceiling' if exposure.over_ceiling else 'peak limit'} is exceeded."
    return text
