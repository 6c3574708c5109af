"""What goes on the pages: everything that the report's templates are given."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from functools import partial

from noisereport.compliance import PROGRAM_TITLES, RESERVATION, Assessment, narrative
from noisereport.inputs.fingerprint import fingerprint
from noisereport.phrases import counted, dba, program_name
from noisereport.presentation import tables
from noisereport.presentation.tables import Cell, Column, Table
from noisereport.report.charts import frontier_chart, levels_chart
from noisereport.report.first_page import first_page
from noisereport.report.maps import noise_maps
from noisereport.report.notices import notices
from noisereport.report.roster import roster_grid
from noisereport.report.tags import Tags
from noisereport.results import PROCEDURES

_MOST_OPTIONS = 30
_MOST_FRONTIER_ROWS = 15
#: With more controls than this, each machine's share a row: shorter, and quicker to lay out.
_MOST_CONTROL_ROWS = 40


@dataclass(frozen=True)
class Account:
    """One procedure's answer in words."""

    title: str
    method: str
    sentences: list[str]
    steps: Table


def report_context(assessment: Assessment, issued: date) -> dict[str, object]:
    """The names that docs/report.md promises to own templates, and the parts of each section."""
    plan = assessment.plan
    program = plan.recommended_program
    location_tags = Tags([at.name for at in plan.plant.locations], "L")
    machine_tags = Tags([machine.name for machine in plan.plant.machines], "M")
    return {
        "plan": plan,
        "assessment": assessment,
        "program": program,
        "site": plan.plant.settings.site or "Unnamed site",
        "issued": issued,
        "fingerprint": fingerprint(plan.plant),
        "titles": PROGRAM_TITLES,
        "reservation": RESERVATION,
        "dba": dba,
        "program_name": program_name,
        "first": first_page(assessment),
        "first_page_scale": 1.0,
        "trial": False,
        "accounts": _accounts(assessment),
        "maps": noise_maps(assessment, location_tags, machine_tags),
        "levels_chart": levels_chart(assessment, location_tags),
        "frontier_chart": frontier_chart(assessment),
        "grid": program and roster_grid(assessment, program, location_tags),
        "notices": partial(notices, assessment),
        # Last, because the tables explain whichever tags the figures had to print.
        "tables": _tables(assessment, location_tags, machine_tags),
    }


def _accounts(assessment: Assessment) -> list[Account]:
    """The recommended procedure first, then the others from the most thorough down."""
    plan = assessment.plan
    accounts = []
    for name in sorted(plan.programs, key=lambda n: (n != plan.recommended, -PROCEDURES.index(n))):
        sentences = []
        if not plan.programs[name].feasible:
            sentences += narrative.why_none(assessment, name)
        else:
            if name != plan.recommended:
                sentences += narrative.what_to_do(assessment, name)
            sentences.append(narrative.firmness(assessment, name))
        steps = tables.steps(assessment, name)
        accounts.append(Account(PROGRAM_TITLES[name], narrative.METHODS[name], sentences, steps))
    return accounts


def _tables(assessment: Assessment, location_tags: Tags, machine_tags: Tags) -> dict[str, Table]:
    procedure = assessment.plan.recommended
    found = {
        "comparison": tables.comparison(assessment).without("Recommended"),
        "levels": location_tags.added_to(_levels_with_sources(assessment)),
        "not_chosen": _first_rows(tables.not_chosen(assessment, procedure), _MOST_OPTIONS),
        "frontier": _spread_rows(tables.frontier(assessment), _MOST_FRONTIER_ROWS),
        "today": tables.exposures(assessment),
        "duties": tables.duties(assessment, procedure),
        "settings": tables.settings(assessment),
        "assumptions": tables.assumptions(assessment),
        "provenance": tables.provenance(assessment),
        "machines": machine_tags.added_to(tables.machines(assessment)),
        "locations": tables.locations(assessment),
        "options": _options(assessment),
    }
    if procedure is not None:
        actions = tables.actions(assessment, procedure)
        # Most actions have no cost or effect, and rows of dashes would hide those that do.
        rows = [["" if cell is None else cell for cell in row] for row in actions.rows]
        found["actions"] = replace(actions, rows=rows)
        found["protectors"] = tables.protectors_to_issue(assessment, procedure)
        found["after"] = tables.exposures(assessment, procedure)
    return found


def _levels_with_sources(assessment: Assessment) -> Table:
    levels = tables.levels(assessment, assessment.plan.recommended).without("Change", "Protector")
    program = assessment.plan.recommended_program
    if program and not (program.controls or program.barriers):
        levels = levels.without("After")
    sources = tables.sources(assessment).without("Location", "Today")
    joined = Table(
        "Each location",
        [*levels.columns, *sources.columns],
        [[*left, *right] for left, right in zip(levels.rows, sources.rows, strict=True)],
        f"{levels.note} {sources.note if assessment.plan.plant.machines else ''}",
    )
    return joined.without_empty("At the ear", *(column.name for column in sources.columns))


def _options(assessment: Assessment) -> Table:
    options, controls = tables.options(assessment), assessment.plan.plant.controls
    if len(controls) <= _MOST_CONTROL_ROWS:
        return options
    cost = options.columns[1]
    terms = [f"{cost.text(row[1])} for {row[2]}" for row in options.rows]
    by_machine: dict[str, list[str]] = defaultdict(list)
    for control, text in zip(controls, terms, strict=False):
        by_machine[control.machine].append(f"{control.name}: {text}")
    rows: list[list[Cell]] = [[name, " · ".join(texts)] for name, texts in by_machine.items()]
    rows += [[row[0], text] for row, text in zip(options.rows, terms, strict=True)][len(controls) :]
    columns = [Column("Machine or item"), Column(f"{cost.heading} and reduction")]
    return Table(options.title, columns, rows)


def _spread_rows(table: Table, most: int) -> Table:
    """The first row, the last, and others evenly between."""
    if (count := len(table.rows)) <= most:
        return table
    rows = [table.rows[round(index * (count - 1) / (most - 1))] for index in range(most)]
    note = f"{table.note} {most} of {count} points are listed; the result sheet has them all."
    return replace(table, rows=rows, note=note)


def _first_rows(table: Table, most: int) -> Table:
    if len(table.rows) <= most:
        return table
    left_out = counted(len(table.rows) - most, "other option")
    note = f"{table.note} Not shown, but listed with the inputs: {left_out} with a smaller drop."
    return replace(table, rows=table.rows[:most], note=note).without_empty("Remark")
