"""A plan in a few lines of a terminal."""

from noisereport.compliance import assess, narrative
from noisereport.phrases import program_name
from noisereport.presentation import tables
from noisereport.results import Plan

_COMPARED = ("Program", "Status", "Cost", "Locations with protectors", "Workers", "Changeovers")


def summary_lines(plan: Plan) -> list[str]:
    """The verdict, the programs side by side, and what to do or why nothing can be done."""
    assessment = assess(plan)
    verdict = assessment.verdict
    lines = [f"{plan.plant.settings.site}: {verdict.headline}", verdict.today.text]
    lines += [verdict.after.text, "", *_aligned(tables.comparison(assessment)), ""]
    if plan.recommended is None:
        lines.append("No program is recommended.")
    else:
        lines.append(f"Recommended: the {program_name(plan.recommended)}.")
    return [*lines, *(f"  - {text}" for text in narrative.advice(assessment))]


def _aligned(table: tables.Table) -> list[str]:
    columns = []
    for index, column in enumerate(table.columns):
        if column.name in (*_COMPARED, "Proof"):
            texts = [column.heading, *(column.text(row[index]) for row in table.rows)]
            pad = str.rjust if column.numeric else str.ljust
            columns.append([pad(text, max(map(len, texts))) for text in texts])
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
