"""A sheet for each procedure's program, and the roster to pin on a wall."""

from dataclasses import replace

from noisereport.compliance import Assessment
from noisereport.phrases import PROGRAM_TITLES, program_name, share_of_crew
from noisereport.presentation import tables, wording
from noisereport.workbook.write.layout.blocks import (
    Banner,
    Block,
    Page,
    Paragraphs,
    SheetTable,
    Tone,
)
from noisereport.workbook.write.results.heading import page
from noisereport.workbook.write.results.steps import steps_grid
from noisereport.workbook.write.table_sheets import location_fills, sheet_table

_SHEET_NAMES = {"engineering": "Engineering", "hpd": "HPD", "mixed": "Mixed", "joint": "Joint"}


def program_page(assessment: Assessment, procedure: str) -> Page:
    """The whole of one program or, if there is none, why not; then the steps that were taken."""
    program = assessment.plan.programs[procedure]
    if program.feasible:
        blocks = _program_blocks(assessment, procedure)
    else:
        finding, *shortfall = wording.why_none(assessment, procedure)
        blocks = [Banner(finding, "bad" if program.status == "infeasible" else "caution")]
        if shortfall:
            blocks.append(Paragraphs("What stands in the way", shortfall))
    if program.steps:
        blocks.append(steps_grid(assessment, procedure))
    title = f"{PROGRAM_TITLES[procedure]} program"
    return page(assessment, _SHEET_NAMES[procedure], title, blocks)


def roster_page(assessment: Assessment, procedure: str) -> Page:
    """A feasible program's roster, with the conditions that it depends on."""
    title = f"Who works where under the {program_name(procedure)}"
    blocks: list[Block] = [replace(_roster(assessment, procedure), title=title)]
    if rules := wording.roster_conditions(assessment, procedure):
        blocks.append(Paragraphs("Conditions", rules))
    return page(assessment, "Roster", "Roster", blocks)


def _program_blocks(assessment: Assessment, procedure: str) -> list[Block]:
    sentences = [
        *wording.what_to_do(assessment, procedure),
        wording.headroom(assessment, procedure),
        *wording.caveats(assessment, procedure),
        wording.RESERVATION,
    ]
    blocks: list[Block] = [
        _standing(assessment, procedure),
        Paragraphs("In short", sentences),
        # Owner and Due are for the printed report: what is typed here is lost on the next run.
        sheet_table(tables.actions(assessment, procedure).without("Owner", "Due")),
    ]
    if procedure == "joint" and (trade := wording.joint_trade(assessment)):
        blocks.insert(2, Paragraphs("Against the mixed program", [trade]))
    if assessment.programs[procedure].issues:
        blocks.append(sheet_table(tables.protectors_to_issue(assessment, procedure)))
    return [
        *blocks,
        sheet_table(tables.levels(assessment, procedure).without_empty("Protector", "At the ear")),
        _roster(assessment, procedure),
        sheet_table(tables.exposures(assessment, procedure)),
    ]


def _standing(assessment: Assessment, procedure: str) -> Banner:
    plan, findings = assessment.plan, assessment.programs[procedure]
    program, affordable = plan.programs[procedure], assessment.within_budget(procedure)
    role = "Recommended" if procedure == plan.recommended else "For comparison"
    over = share_of_crew(findings.workers_over, len(findings.exposures))
    facts = [
        f"It costs {wording.money(assessment, program.cost)}, "
        f"{'within' if affordable else 'over'} the budget of "
        f"{wording.money(assessment, plan.total_budget)}.",
        "It is proven to be this procedure's best."
        if program.proven
        else "A better program may exist: the steps below give each bound and gap.",
    ]
    condition = ""
    if findings.needs_protectors:
        condition = ", if protectors are worn"
    tone: Tone = "caution" if condition or not affordable else "good"
    if findings.workers_over:
        tone, condition = "bad", ""
    return Banner(f"{role}: {over} over the limit{condition}", tone, " ".join(facts))


def _roster(assessment: Assessment, procedure: str) -> SheetTable:
    """With each worker's standing against the legal limits in a last column."""
    table = tables.roster(assessment, procedure)
    exposures = assessment.programs[procedure].exposures
    table = replace(
        table,
        columns=[*table.columns, tables.Column("Legal limit", "result")],
        rows=[
            [*row, tables.result_of(assessment, e, health=False)]
            for row, e in zip(table.rows, exposures, strict=True)
        ],
    )
    return sheet_table(table, location_fills(list(assessment.plan.baseline.levels_dba)))
