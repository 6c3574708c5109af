"""Tables with a row for each location."""

import heapq
import math
from collections.abc import Mapping

from noisereport.compliance import Assessment, Findings
from noisereport.inputs.plant import Protector
from noisereport.phrases import dba
from noisereport.presentation.tables.table import (
    PEAK_TOO_HIGH,
    ROTATE,
    TOO_LOUD,
    WITH_PROTECTORS,
    WITHIN,
    Cell,
    Column,
    Table,
)

_MAIN_SOURCES = 3
_SMALLEST_SHARE = 0.05


def levels(assessment: Assessment, procedure: str | None = None) -> Table:
    """Each location's level today and, given a feasible procedure, under its program."""
    plan, law = assessment.plan, assessment.law
    today_dba = plan.baseline.levels_dba
    columns = [Column("Location"), Column("Today", "level", "dBA")]
    full_shift = Column("Full shift there", "result")
    note = f"One worker can stay a full shift at up to {dba(law.full_shift_dba)}."
    rows: list[list[Cell]]
    if procedure is None:
        standings = _standings(assessment, assessment.today, today_dba, {})
        rows = [[at, level_dba, standings[at]] for at, level_dba in today_dba.items()]
        return Table("Levels today", [*columns, full_shift], rows, note)

    program = plan.programs[procedure]
    findings = assessment.programs[procedure]
    standings = _standings(assessment, findings, program.levels_dba, program.protectors)
    rows = []
    for at, level_dba in program.levels_dba.items():
        protector = program.protectors.get(at)
        at_ear_dba = level_dba - law.attenuation_db(protector) if protector else None
        change_db = level_dba - today_dba[at]
        name = protector.name if protector else None
        rows.append([at, today_dba[at], level_dba, change_db, name, at_ear_dba, standings[at]])
    columns += [
        Column("After", "level", "dBA"),
        Column("Change", "level", "dB"),
        Column("Protector"),
        Column("At the ear", "level", "dBA"),
        full_shift,
    ]
    return Table("Levels before and after", columns, rows, note)


def _standings(
    assessment: Assessment,
    findings: Findings,
    levels_dba: Mapping[str, float],
    worn: Mapping[str, Protector],
) -> dict[str, str]:
    """What a full shift at each location takes, under both the planning and the legal limits."""
    law = assessment.law
    unmended = {at for e in findings.exposures if e.over_daily_limit for at in e.day.periods}
    if findings is assessment.today:
        unmended = set(levels_dba)

    def standing(at: str) -> str:
        if at in findings.peak_locations:
            return PEAK_TOO_HIGH
        if law.allows_full_shift(levels_dba[at]):
            return WITHIN
        if at in findings.ceiling_locations:
            return TOO_LOUD
        if at in worn and law.standard.credits_protectors:
            credit_db = min(law.attenuation_db(worn[at]), law.basis.attenuation_db(worn[at]))
            if law.allows_full_shift(levels_dba[at] - credit_db):
                return WITH_PROTECTORS
        return TOO_LOUD if at in unmended else ROTATE

    return {at: standing(at) for at in levels_dba}


def source_shares(assessment: Assessment, location: str) -> list[tuple[str, float]]:
    """The machines that matter most at a location today, each with its share of the energy."""
    field = assessment.field
    intensities = field.intensities[location]
    total = field.ambient_intensity + math.fsum(intensities.values())
    loudest = heapq.nlargest(_MAIN_SOURCES, intensities, key=intensities.__getitem__)
    shares = [(machine, intensities[machine] / total) for machine in loudest]
    return shares[:1] + [(name, share) for name, share in shares[1:] if share >= _SMALLEST_SHARE]


def sources(assessment: Assessment) -> Table:
    """Which machines cause each location's noise today."""
    field = assessment.field
    columns = [
        Column("Location"),
        Column("Today", "level", "dBA"),
        Column("Measured minus predicted", "level", "dB"),
        Column("Main sources"),
    ]
    rows: list[list[Cell]] = []
    for location in assessment.plan.plant.locations:
        at = location.name
        shares = source_shares(assessment, at)
        compared = location.measured_dba is not None and shares
        rows.append(
            [
                at,
                field.today_dba[at],
                field.offset_db(at) if compared else None,
                ", ".join(f"{machine} {share:.0%}" for machine, share in shares) or None,
            ]
        )
    note = "Shares are of the predicted sound energy at the location."
    return Table("Where the noise comes from", columns, rows, note)
