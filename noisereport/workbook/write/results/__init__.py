"""What the result sheets say. Every figure and finding comes from `tables` and `compliance`."""

from noisereport.compliance import Assessment
from noisereport.workbook.write.layout.blocks import Banner, Page
from noisereport.workbook.write.results import details, programs, summary
from noisereport.workbook.write.results.heading import page

__all__ = ["placeholder_page", "result_pages"]


def result_pages(assessment: Assessment) -> list[Page]:
    """The sheets for a plan, in tab order."""
    plan = assessment.plan
    levels = details.levels_grid(assessment)
    pages = [summary.summary_page(assessment, details.levels_chart(assessment, levels))]
    pages += [programs.program_page(assessment, procedure) for procedure in plan.programs]
    if "joint" in plan.programs or plan.frontier:
        pages.append(details.frontier_page(assessment))
    pages.append(page(assessment, "Levels", "Noise levels", [levels]))
    if plan.recommended is not None:
        pages.append(programs.roster_page(assessment, plan.recommended))
    pages.append(details.duties_page(assessment))
    if plan.plant.controls or plan.plant.barriers:
        pages.append(details.options_page(assessment))
    return pages


def placeholder_page(sheet_name: str) -> Page:
    """In place of a sheet that this run did not make, but that the user's formulas refer to."""
    text = (
        "The last run made no such results. This empty sheet is kept because a formula, name or "
        "chart of yours refers to it."
    )
    return Page(sheet_name, sheet_name, "", [Banner(text, "caution")], is_result=True)
