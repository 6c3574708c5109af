"""Tables with a row for each location."""

import math
import statistics
from collections.abc import Mapping

import numpy as np

from noisereport.acoustics.sound_field import SoundField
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


def sources(assessment: Assessment) -> Table:
    """Which machines cause each location's noise today."""
    field = assessment.field
    columns = [
        Column("Location"),
        Column("Today", "level", "dBA"),
        Column("Measured minus predicted", "level", "dB"),
        Column("Main sources"),
    ]
    compared = set(_compared_locations(field))
    machines = list(field.machine_rows)
    rows: list[list[Cell]] = []
    for at, level_dba in field.today_dba.items():
        emissions = field.emissions[:, field.columns[at]]
        shares = emissions / (field.background[field.columns[at]] + emissions.sum())
        main = [
            f"{machines[row]} {shares[row]:.0%}"
            for rank, row in enumerate(np.argsort(-shares, kind="stable")[:_MAIN_SOURCES])
            if shares[row] >= _SMALLEST_SHARE or (rank == 0 and shares[row] > 0)
        ]
        offset_db = field.offset_db(at) if at in compared else None
        rows.append([at, level_dba, offset_db, ", ".join(main) or None])
    note = "Shares are of the sound energy at the location."
    return Table("Where the noise comes from", columns, rows, note)


def predictions(assessment: Assessment) -> Table:
    """Predicted against measured levels, where a location has both, before and after any fit."""
    field = assessment.field
    as_entered = {p.location: p.entered_dba for p in field.fit.points} if field.fit else {}
    columns = [
        Column("Location"),
        Column("Measured", "level", "dBA"),
        Column("Before the fit", "level", "dBA"),
        Column("Predicted", "level", "dBA"),
        Column("Residual", "level", "dB"),
    ]
    compared = _compared_locations(field)
    rows = [
        (at, field.today_dba[at], as_entered.get(at), field.predicted_dba[at], -field.offset_db(at))
        for at in compared
    ]
    note = "A residual is predicted less measured. The findings use the measurement."
    if len(rows) > 1:
        rms_db = math.sqrt(statistics.fmean(field.offset_db(at) ** 2 for at in compared))
        note += f" The root mean square of the residuals is {rms_db:.1f} dB."
    return Table("Predicted against measured", columns, rows, note).without_empty("Before the fit")


def fitted_machines(assessment: Assessment) -> Table:
    """What the fit to the measurements added to each machine's level, the largest change first."""
    fit = assessment.field.fit
    rows = sorted(fit.corrections_db.items(), key=lambda row: -abs(row[1])) if fit else []
    columns = [Column("Machine"), Column("Correction", "level", "dB")]
    note = "Added to the level or sound power that was entered."
    return Table("Machine levels after the fit", columns, rows, note)


def _compared_locations(field: SoundField) -> list[str]:
    """Those with both a measurement and a prediction."""
    located = field.plant.locations if field.sources.rows else ()
    return [at.name for at in located if at.x_m is not None and at.measured_dba is not None]
