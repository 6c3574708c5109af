"""The sheets of the frontier, of duties, of workers' health and of further options."""

from dataclasses import replace

from noisereport.compliance import Assessment
from noisereport.presentation import tables, wording
from noisereport.workbook.write.layout import look
from noisereport.workbook.write.layout.blocks import Banner, Chart, Page, Paragraphs, Series
from noisereport.workbook.write.results.building import (
    Part,
    action_plan,
    doubts,
    page,
    position,
    sheet_table,
)

#: More would not fit in the tallest row that a sheet allows.
_MOST_NAMED_PURCHASES = 25


def frontier_page(assessment: Assessment) -> Page | None:
    """The least cost for each size of crew, with the budget marked."""
    plan = assessment.plan
    parts: list[Part]
    if plan.frontier:
        costs = tables.frontier(assessment, _MOST_NAMED_PURCHASES)
        budget = tables.Column("Budget", "money", plan.plant.settings.currency)
        rows = [[*row, plan.total_budget] for row in costs.rows]
        table = sheet_table(replace(costs, columns=[*costs.columns, budget], rows=rows))
        cost, rotating = position(table, "Cost"), plan.frontier[-1].rotation
        chart = Chart(
            title="Cost against crew",
            table=table,
            series=[
                Series(cost, look.ACCENT),
                Series(len(costs.columns), look.LIMIT, is_limit=True),
            ],
            row_count=len(rows),
            value_title=table.columns[cost].title,
            category_title="Workers" if rotating else "Workers (last column: without rotation)",
        )
        parts = [table, chart]
    elif "joint" in plan.programs:
        text = "No way was found for the available workers to meet the limit without protectors."
        parts = [Banner(text, "caution")]
    else:
        return None
    return page(assessment, "Frontier", "Cost and crew", parts)


def duties_page(assessment: Assessment) -> Page:
    """Today's exposures and what the standard asks for them. Other sheets cite the duties' keys."""
    procedure = assessment.plan.recommended
    checks = [
        f"Ceiling: {wording.ceiling_check(assessment)}",
        f"Peaks: {wording.peak_check(assessment)}",
    ]
    parts: list[Part] = [
        doubts(assessment),
        tables.duties(assessment, procedure),
        tables.exposures(assessment),
        Paragraphs("Ceiling and peaks", checks),
    ]
    if not assessment.is_survey:
        parts += [tables.protectors_worn(assessment), tables.wear(assessment)]
        if procedure is None:
            parts += [tables.protectors_to_issue(assessment, None), action_plan(assessment, None)]
    return page(assessment, "Duties", "Duties and exposures", parts)


def health_page(assessment: Assessment) -> Page | None:
    """Threshold shifts and personal limits by name, which the report and the emails leave out."""
    plan = assessment.plan
    if not any(w.threshold_shift or w.limit_dba is not None for w in plan.plant.workers):
        return None
    parts: list[Part] = [
        Banner("Health data: do not pin this sheet up or pass it on.", "caution"),
        Paragraphs("Today", wording.health_notes(assessment)),
    ]
    if plan.recommended is not None:
        title = "With the plan" if assessment.is_survey else "With the program"
        parts.append(Paragraphs(title, wording.health_notes(assessment, plan.recommended)))
    return page(assessment, "Health", "Workers' hearing", [*parts, tables.crew(assessment)])


def options_page(assessment: Assessment) -> Page | None:
    """What each control and barrier that is not in the recommended program would add."""
    plan = assessment.plan
    if not (plan.plant.controls or plan.plant.barriers):
        return None
    table = tables.not_chosen(assessment, plan.recommended)
    all_chosen = Paragraphs(table.title, ["None."])
    return page(assessment, "Options", "Further options", [table if table.rows else all_chosen])
