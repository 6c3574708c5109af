"""The first result sheet: the verdict, the recommendation, and what they rest on."""

from dataclasses import replace

from noisereport.compliance import Assessment
from noisereport.phrases import program_name
from noisereport.presentation import tables, wording
from noisereport.workbook.write.layout.blocks import (
    Banner,
    Block,
    Chart,
    Page,
    Paragraphs,
    SheetTable,
)
from noisereport.workbook.write.results.heading import page
from noisereport.workbook.write.table_sheets import sheet_table, turned


def summary_page(assessment: Assessment, levels_chart: Chart) -> Page:
    """Its first screen holds what a manager needs."""
    today, after = wording.verdict(assessment).today, wording.verdict(assessment).after
    afterwards = "Outlook" if assessment.after is None else "With the program"
    blocks: list[Block] = [
        Banner(f"Today: {_as_clause(today.label)}", today.tone, today.text),
        Banner(f"{afterwards}: {_as_clause(after.label)}", after.tone, after.text),
        _recommendation(assessment),
    ]
    if wording.caveats(assessment):
        blocks.append(Paragraphs("Bear in mind", wording.caveats(assessment)))
    blocks.append(_side_by_side(assessment))
    if trade := wording.joint_trade(assessment):
        blocks.append(Paragraphs("Mixed or joint", [trade]))
    blocks += [levels_chart, levels_chart.table]
    if assessment.plan.warnings:
        blocks.append(Paragraphs("Warnings about the inputs", assessment.plan.warnings))
    if assessment.plan.assumptions:
        blocks.append(sheet_table(tables.assumptions(assessment)))
    blocks += [sheet_table(tables.settings(assessment)), sheet_table(tables.provenance(assessment))]
    return page(assessment, "Summary", "Noise control plan", blocks)


def _side_by_side(assessment: Assessment) -> SheetTable:
    plan, grid = (
        assessment.plan,
        turned(sheet_table(tables.comparison(assessment).without("Recommended"))),
    )
    columns = [
        replace(column, title=f"{column.title}\n(recommended)")
        if name == plan.recommended
        else column
        for name, column in zip(plan.programs, grid.columns[1:], strict=True)
    ]
    return replace(grid, columns=[grid.columns[0], *columns])


def _as_clause(label: str) -> str:
    return label[:1].lower() + label[1:]


def _recommendation(assessment: Assessment) -> Paragraphs:
    plan = assessment.plan
    if plan.recommended is None:
        return Paragraphs(
            "No program is recommended", [*wording.advice(assessment), wording.RESERVATION]
        )
    cost = plan.programs[plan.recommended].cost
    budget = wording.money(assessment, plan.total_budget)
    price = (
        f"for {wording.money(assessment, cost)} of a budget of {budget}" if cost else "at no cost"
    )
    return Paragraphs(
        f"Recommended: the {program_name(plan.recommended)}, {price}",
        [
            *wording.advice(assessment),
            wording.headroom(assessment, plan.recommended),
            wording.RESERVATION,
        ],
    )
