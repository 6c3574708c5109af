"""The sheets of levels, duties, options and the frontier, with their charts."""

import math
from dataclasses import replace

from noisereport.compliance import Assessment
from noisereport.phrases import program_name
from noisereport.presentation import tables, wording
from noisereport.workbook.write.layout import look
from noisereport.workbook.write.layout.blocks import (
    Banner,
    Block,
    Chart,
    Page,
    Paragraphs,
    Series,
    SheetTable,
)
from noisereport.workbook.write.results.heading import page
from noisereport.workbook.write.table_sheets import sheet_table

#: More columns than this cannot be labelled, so a larger plant's chart shows its loudest.
_MOST_CHARTED_LOCATIONS = 30
_AXIS_STEP_DB = 5
#: More would not fit in the tallest row that a sheet allows.
_MOST_NAMED_PURCHASES = 25
_LIMIT = tables.Column("Full-shift limit", "level", "dBA")


def levels_grid(assessment: Assessment) -> SheetTable:
    """Each location today and under the recommended program, with where its noise comes from."""
    plan = assessment.plan
    levels = tables.levels(assessment, plan.recommended).without_empty("Protector", "At the ear")
    sources = tables.sources(assessment).without("Today")
    sources = sources.without_empty(*(column.name for column in sources.columns[1:]))
    causes = {row[0]: row[1:] for row in sources.rows}
    rows = [[*row, assessment.criteria.full_shift_dba, *causes[row[0]]] for row in levels.rows]
    notes = [levels.note, sources.note if plan.plant.machines else ""]
    if len(rows) > _MOST_CHARTED_LOCATIONS:
        rows.sort(key=lambda row: -plan.baseline.levels_dba[str(row[0])])
        notes.append("The loudest today comes first.")
    title = levels.title + (f" the {program_name(plan.recommended)}" if plan.recommended else "")
    columns = [*levels.columns, _LIMIT, *sources.columns[1:]]
    return sheet_table(tables.Table(title, columns, rows, " ".join(filter(None, notes))))


def levels_chart(assessment: Assessment, grid: SheetTable) -> Chart:
    """Before and after, against the limit, drawn from `levels_grid`."""
    series = [Series(_position(grid, "Today"), look.BEFORE)]
    if assessment.after is not None:
        series.append(Series(_position(grid, "After"), look.ACCENT))
    series.append(Series(_position(grid, _LIMIT.name), look.LIMIT, is_limit=True))
    rows = grid.rows[:_MOST_CHARTED_LOCATIONS]
    levels_dba = [float(row[one.column].value or 0) for row in rows for one in series]
    lowest = _AXIS_STEP_DB * (math.floor(min(levels_dba) / _AXIS_STEP_DB) - 1)
    highest = _AXIS_STEP_DB * (math.floor(max(levels_dba) / _AXIS_STEP_DB) + 1)
    part = f", at the {len(rows)} loudest locations" if len(rows) < len(grid.rows) else ""
    kept = [0, *(one.column for one in series)]
    figures = SheetTable(
        "The chart's figures",
        [grid.columns[i] for i in kept],
        [[row[i] for i in kept] for row in rows],
    )
    return Chart(
        title=f"{grid.title}{part}",
        table=figures,
        series=[replace(one, column=index) for index, one in enumerate(series, 1)],
        row_count=len(rows),
        value_title="dBA, without protectors",
        value_range=(lowest, highest),
    )


def frontier_page(assessment: Assessment) -> Page:
    """The least cost for each size of crew, with the budget marked."""
    plan, table = assessment.plan, tables.frontier(assessment, _MOST_NAMED_PURCHASES)
    blocks: list[Block]
    if plan.frontier:
        budget = tables.Column("Budget", "money", plan.plant.settings.currency)
        rows = [[*row, plan.total_budget] for row in table.rows]
        grid = sheet_table(replace(table, columns=[*table.columns, budget], rows=rows))
        cost, rotating = _position(grid, "Cost"), plan.frontier[-1].rotation
        chart = Chart(
            title="Cost against crew",
            table=grid,
            series=[
                Series(cost, look.ACCENT),
                Series(len(table.columns), look.LIMIT, is_limit=True),
            ],
            row_count=len(rows),
            value_title=grid.columns[cost].title,
            category_title="Workers" if rotating else "Workers (last column: without rotation)",
        )
        blocks = [grid, chart]
    else:
        text = "No way was found for the available workers to meet the limit without protectors."
        blocks = [Banner(text, "caution")]
    return page(assessment, "Frontier", "Cost and crew", blocks)


def duties_page(assessment: Assessment) -> Page:
    """What the standard asks for whom. The other sheets name the duties by their letters here."""
    checks = [
        f"Ceiling: {wording.ceiling_check(assessment)}",
        f"Peaks: {wording.peak_check(assessment)}",
    ]
    blocks: list[Block] = [
        sheet_table(tables.exposures(assessment)),
        Paragraphs("Ceiling and peaks", checks),
    ]
    duties = tables.duties(assessment, assessment.plan.recommended)
    if duties.rows:
        blocks.insert(0, sheet_table(duties))
    return page(assessment, "Duties", "Duties and exposures", blocks)


def options_page(assessment: Assessment) -> Page:
    """What each control and barrier that is not in the recommended program would add."""
    grid = sheet_table(tables.not_chosen(assessment, assessment.plan.recommended))
    return page(assessment, "Options", "Further options", [grid])


def _position(grid: SheetTable, name: str) -> int:
    """Of the column of this name, whatever its unit."""
    return [column.title.partition(" (")[0] for column in grid.columns].index(name)
