"""The steps of a procedure, with each one's bound and gap as numbers."""

from dataclasses import replace

from noisereport.compliance import Assessment
from noisereport.presentation import tables
from noisereport.results import Step
from noisereport.workbook.write.layout.blocks import Heading, SheetCell, SheetTable
from noisereport.workbook.write.table_sheets import sheet_table

_FIGURES = [Heading(title, "right") for title in ("Bound", "Gap")]
_NOTE = (
    "No answer can be lower than the bound. The gap is how far the answer may be from the best "
    "there is, in the answer's own unit."
)


def steps_grid(assessment: Assessment, procedure: str) -> SheetTable:
    """What was asked and found at each step."""
    grid = sheet_table(tables.steps(assessment, procedure))
    steps = assessment.plan.programs[procedure].steps
    rows = [[*row, *_figures(step)] for row, step in zip(grid.rows, steps, strict=True)]
    return replace(grid, columns=[*grid.columns, *_FIGURES], rows=rows, note=_NOTE)


def _figures(step: Step) -> list[SheetCell]:
    number_format = "0.00" if step.model == "E2" else "#,##0"
    return [SheetCell(figure, number_format=number_format) for figure in (step.bound, step.gap)]
