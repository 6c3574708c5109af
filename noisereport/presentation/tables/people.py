"""Tables about workers: the roster, their legal figures, and the duties owed to them."""

from collections.abc import Callable, Sequence
from itertools import groupby
from string import ascii_uppercase

from noisereport.compliance import Assessment, Exposure, narrative
from noisereport.phrases import dba
from noisereport.presentation.tables.table import (
    NEEDS_PROTECTORS,
    OVER,
    WITH_PROTECTORS,
    WITHIN,
    Cell,
    Column,
    Table,
)
from noisereport.standards import Duty

QUIET_PERIODS = "Periods away from the listed locations are assumed to be spent somewhere quiet."
_Figure = tuple[Column, Callable[[Exposure], Cell]]


def roster(assessment: Assessment, procedure: str) -> Table:
    """Who works where in each period of a feasible program, with the planning figures."""
    basis = assessment.plan.basis
    metric = basis.standard.metric
    columns = [
        Column("Worker"),
        *(Column(f"Period {n}", "location") for n in range(1, basis.periods + 1)),
        Column(f"{metric} unprotected", "level", "dBA"),
        Column(f"{metric} at the ear", "level", "dBA"),
        Column("Planning dose", "percent"),
    ]
    rows: list[list[Cell]] = [
        [day.worker, *day.periods, day.unprotected_twa_dba, day.twa_dba, day.dose]
        for day in assessment.plan.programs[procedure].roster
    ]
    note = (
        f"Each period lasts {basis.period_h:.3g} h. The planning dose is at the ear, counts every "
        f"level, and is 100% at {dba(basis.planning_limit_dba)}. {QUIET_PERIODS} "
        f"{narrative.ratings_note(assessment, procedure)}"
    )
    return Table("Roster", columns, rows, note.strip())


def exposures(assessment: Assessment, procedure: str | None = None) -> Table:
    """The legal figures of each worker: under a feasible program or, by location, today."""
    findings = assessment.today if procedure is None else assessment.programs[procedure]
    figures: list[_Figure] = [
        (Column("Worker at"), lambda e: e.day.periods[0])
        if procedure is None
        else (Column("Worker"), lambda e: e.day.worker),
        *_legal_figures(assessment),
    ]
    if findings.issues:
        figures.append((Column("With protectors", "level", "dBA"), lambda e: e.at_ear.level_dba))
    if assessment.law.peaks_dbc:
        figures.append((Column("Peak", "level", "dBC"), lambda e: e.peak_dbc))
    figures.append((Column("Limit", "result"), result_of))
    if all_duties := assessment.law.standard.duties:
        figures.append((Column("Duties"), lambda e: _letters(all_duties, e.duties)))
    note = _how_counted(assessment)
    if procedure is None and any(e.day.threshold_shift for e in findings.exposures):
        note += " Workers are taken to be at the locations in the order of the workbook."
    return Table(
        "Exposures today" if procedure is None else "Exposures under the program",
        [column for column, _ in figures],
        [[read(exposure) for _, read in figures] for exposure in findings.exposures],
        note,
    )


def result_of(exposure: Exposure) -> str:
    """A worker's standing against the legal limits, in a word or two."""
    if exposure.over:
        return OVER
    if exposure.over_shift_limit:
        return NEEDS_PROTECTORS
    return WITH_PROTECTORS if exposure.relies_on_protectors else WITHIN


def _legal_figures(assessment: Assessment) -> list[_Figure]:
    standard = assessment.law.standard
    level: _Figure = (Column(standard.metric, "level", "dBA"), lambda e: e.unprotected.level_dba)
    if _has_two_doses(assessment):
        return [
            (Column("PEL dose", "percent"), lambda e: e.unprotected.dose),
            (Column("Action-level dose", "percent"), lambda e: e.action and e.action.dose),
            (level[0], lambda e: e.action and e.action.level_dba),
        ]
    if standard.uses_dose:
        return [(Column("Dose", "percent"), lambda e: e.unprotected.dose), level]
    if standard.action_values:
        return [level, (Column("Action value"), lambda e: _action_value(assessment, e))]
    return [level]


def _has_two_doses(assessment: Assessment) -> bool:
    law = assessment.law
    return any(c.counted_from_dba != law.limit.counted_from_dba for c in law.standard.action_values)


def _action_value(assessment: Assessment, exposure: Exposure) -> str:
    reached = [c for c in assessment.law.standard.action_values if c.trigger in exposure.triggers]
    return reached[-1].name.split()[0].capitalize() if reached else "Below"


def _how_counted(assessment: Assessment) -> str:
    standard, limit = assessment.law.standard, assessment.law.limit
    if _has_two_doses(assessment):
        action = standard.action_values[0]
        counting = (
            f"The PEL dose counts levels from {limit.counted_from_dba:g} dBA and is over above "
            f"100%. The action-level dose and {standard.metric} count from "
            f"{action.counted_from_dba:g} dBA; duties start at 50%, or {dba(action.level_dba)}."
        )
    else:
        values = [f"{c.name} {dba(c.level_dba)}" for c in (limit, *standard.action_values)]
        start = limit.counted_from_dba
        counted = f"Levels count from {start:g} dBA" if start else "Every level counts"
        counting = f"{counted}: {', '.join(values)}."
    credit = "count for the limit only" if standard.credits_protectors else "earn no credit"
    if standard.credits_protectors and not standard.action_values:
        credit = "count"
    return f"{counting} Protectors {credit}. Results are judged before rounding."


def _letters(all_duties: Sequence[Duty], triggered: Sequence[Duty]) -> str:
    """Such as "A–F, I": the letters that the table of duties gives them."""
    runs = []
    for is_triggered, run in groupby(enumerate(all_duties), lambda pair: pair[1] in triggered):
        letters = [ascii_uppercase[index] for index, _ in run]
        if is_triggered:
            runs.append(f"{letters[0]}–{letters[-1]}" if len(letters) > 2 else ", ".join(letters))
    return ", ".join(runs) or "None"


def duties(assessment: Assessment, procedure: str | None = None) -> Table:
    """The standard's duties, with how many workers each is owed to today and under a program."""
    columns = [Column("Key"), Column("Duty"), Column("Clause"), Column("Today", "count")]
    cases = [assessment.today]
    if procedure is not None:
        columns.append(Column("After", "count"))
        cases.append(assessment.programs[procedure])
    standard = assessment.law.standard
    rows: list[list[Cell]] = [
        [
            letter,
            f"{duty.topic}: {duty.text[0].lower()}{duty.text[1:]}",
            duty.clause,
            *(len(findings.workers_with(duty.trigger)) for findings in cases),
        ]
        for letter, duty in zip(ascii_uppercase, standard.duties, strict=False)
    ]
    note = f"Counts are of workers. A summary of {standard.source}, not its text. {standard.scope}"
    return Table("Duties", columns, rows, note)
