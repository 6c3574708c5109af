"""Tables of what to buy, and of what was left out."""

from noisereport import money
from noisereport.compliance import Assessment, Findings, narrative
from noisereport.phrases import listed, of_kind
from noisereport.presentation.tables.effects import Effects
from noisereport.presentation.tables.table import Cell, Column, Table
from noisereport.results import Program

_SIGN_UP = (Column("Owner", "blank"), Column("Due", "blank"))


def actions(assessment: Assessment, procedure: str) -> Table:
    """The action plan of a feasible program. Its costs add up to the program's."""
    program = assessment.plan.programs[procedure]
    effects = Effects(assessment.field, program.controls, program.barriers)
    findings = assessment.programs[procedure]
    rows = _urgent(assessment, findings)
    rows += [
        [f"Fit {control.name} on {control.machine}", control.cost, *effects.of_chosen(control)]
        for control in program.controls
    ]
    rows += [
        [
            f"Install {of_kind('barrier', barrier.name)}",
            barrier.cost,
            *effects.of_chosen(barrier),
        ]
        for barrier in program.barriers
    ]
    if program.changeovers:
        rows.append([f"Start the roster of {program.workers} workers", None, None, None])
    rows += [
        [
            f"Issue {issue.protector.name} to {listed(issue.wearers, 4)}",
            money.total([issue.protector.cost] * len(issue.locations)),
            assessment.plan.basis.attenuation_db(issue.protector),
            listed(issue.locations, 3),
        ]
        for issue in findings.issues
    ]
    rows += [
        [
            f"Issue {need.protector_name} to {need.worker} (not costed)",
            None,
            assessment.law.attenuation_db(need.protector) if need.protector else None,
            "Every location",
        ]
        for need in findings.extra_protection
    ]
    if owed := narrative.duties_owed(assessment, procedure):
        rows.append([owed.removesuffix("."), None, None, None])
    rows.append(["Measure again, and compare with this report", None, None, None])
    columns = [
        Column("Action"),
        Column("Cost", "money", assessment.plan.plant.settings.currency),
        Column("Effect", "level", "dB"),
        Column("At"),
        *_SIGN_UP,
    ]
    note = (
        "Effect is the largest drop at any location, with the rest of the program in place. "
        f"Wages for extra workers are not costed. {narrative.ratings_note(assessment, procedure)}"
    )
    return Table("Action plan", columns, [[*row, None, None] for row in rows], note.strip())


def _urgent(assessment: Assessment, findings: Findings) -> list[list[Cell]]:
    """What cannot wait for the program, and what the program does not mend."""
    rows: list[list[Cell]] = []
    if interim := narrative.meanwhile(assessment):
        rows.append([interim.removesuffix("."), None, None, None])
    beyond_the_program = {
        "Bring the level under the ceiling (not costed)": findings.ceiling_locations,
        "Bring the peak within its limit (not costed)": findings.peak_locations,
    }
    return rows + [
        [action, None, None, listed(places, 3)]
        for action, places in beyond_the_program.items()
        if places
    ]


def protectors_to_issue(assessment: Assessment, procedure: str) -> Table:
    """The protectors of a feasible program, counted one per wearer and type."""
    columns = [
        Column("Protector"),
        Column("Attenuation", "level", "dB"),
        Column("Worn at"),
        Column("To issue", "count"),
        Column("Wearers"),
    ]
    rows: list[list[Cell]] = [
        [
            issue.protector.name,
            assessment.plan.basis.attenuation_db(issue.protector),
            listed(issue.locations, None),
            len(issue.wearers),
            listed(issue.wearers, None),
        ]
        for issue in assessment.programs[procedure].issues
    ]
    note = "The program is costed per location; order one set per wearer and type."
    note = f"{note} {narrative.ratings_note(assessment, procedure)}".strip()
    return Table("Protectors to issue", columns, rows, note)


def not_chosen(assessment: Assessment, procedure: str | None = None) -> Table:
    """What each control and barrier would add to a program, or to the plant as it is today."""
    plan = assessment.plan
    nothing = Program(procedure="", status="feasible", proven=False)
    program = nothing if procedure is None else plan.programs[procedure]
    effects = Effects(assessment.field, program.controls, program.barriers)
    chosen = {*program.controls, *program.barriers}
    rows: list[tuple[str, float, float | None, str | None, str]] = []
    for control in plan.plant.controls:
        if control not in chosen:
            replaced = effects.replaced_by(control)
            remarks = [f"Replaces {replaced.name}"] if replaced else []
            remarks += ["Excluded"] * (control.status == "excluded")
            rows.append(
                (
                    f"{control.name} on {control.machine}",
                    money.total([control.cost, -replaced.cost if replaced else 0]),
                    *effects.of_adding(control),
                    "; ".join(remarks),
                )
            )
    rows += [
        (
            of_kind("Barrier", barrier.name),
            barrier.cost,
            *effects.of_adding(barrier),
            "Excluded" if barrier.status == "excluded" else "",
        )
        for barrier in plan.plant.barriers
        if barrier not in chosen
    ]
    rows.sort(key=lambda row: -(row[2] or 0))
    columns = [
        Column("Option"),
        Column("Extra cost", "money", plan.plant.settings.currency),
        Column("Further drop", "level", "dB"),
        Column("At"),
        Column("Remark"),
    ]
    note = "Each option on its own, at the location where it does most; the largest drop first."
    title = "Controls on offer" if procedure is None else "Controls not chosen"
    return Table(title, columns, rows, note).without_empty("Remark")
