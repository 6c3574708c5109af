"""What the result sheets say. Every figure and sentence comes from `presentation`."""

from noisereport.compliance import Assessment
from noisereport.workbook.write.layout.blocks import Banner, Page
from noisereport.workbook.write.results import details, levels, programs, summary

__all__ = ["placeholder_page", "result_pages"]


def result_pages(assessment: Assessment) -> list[Page]:
    """The sheets that apply to a plan, in tab order."""
    plan = assessment.plan
    pages: list[Page | None] = [summary.summary_page(assessment), levels.jobs_page(assessment)]
    if assessment.is_survey:
        pages.append(programs.protector_plan_page(assessment))
    else:
        pages += [programs.program_page(assessment, procedure) for procedure in plan.programs]
        pages.append(details.frontier_page(assessment))
    pages += [
        levels.levels_page(assessment),
        levels.predictions_page(assessment),
        programs.roster_page(assessment),
        details.duties_page(assessment),
        details.health_page(assessment),
        details.options_page(assessment),
    ]
    return [page for page in pages if page is not None]


def placeholder_page(sheet_name: str) -> Page:
    """In place of a sheet that this run did not make, but that the user's formulas refer to."""
    text = (
        "The last run made no such results. This empty sheet is kept because a formula, name or "
        "chart of yours refers to it."
    )
    return Page(sheet_name, sheet_name, "", [Banner(text, "caution")], is_result=True)
