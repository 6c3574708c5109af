"""Tables of what a plan rests on."""

from noisereport.compliance import Assessment
from noisereport.decibels import ENERGY_EXCHANGE_DB
from noisereport.inputs.fingerprint import fingerprint
from noisereport.inputs.plant import Protector
from noisereport.phrases import dba, of_kind
from noisereport.presentation.tables.table import Cell, Column, Table
from noisereport.version import __version__

_FACTS = (Column("Item"), Column("Value"))
_COORDINATES = (Column("X", "number", "m"), Column("Y", "number", "m"))


def settings(assessment: Assessment) -> Table:
    """The settings in force, whether entered or left to their defaults."""
    plan, basis = assessment.plan, assessment.plan.basis
    standard, derating = basis.standard, basis.derating
    exchange = (
        "equal energy"
        if basis.exchange_db == ENERGY_EXCHANGE_DB
        else f"{basis.exchange_db:g} dB exchange rate"
    )
    margin = f", after a margin of {basis.safety_margin_db:g} dB" if basis.safety_margin_db else ""
    method = f"{derating.name}: {derating.description} ({derating.source})"
    if derating.uses_c_minus_a:
        method += f"; C minus A is {basis.c_minus_a_db:g} dB"
    if derating.takes_real_world and standard.real_world_db:
        method += f"; {standard.real_world_db:g} dB less for real use"
    room = (
        f"room constant {basis.room_constant_m2:g} m²" if basis.room_constant_m2 else "free field"
    )
    hpd_budget = assessment.money(plan.hpd_budget)
    rows = [
        ("Standard", f"{standard.name}: {standard.source}"),
        ("Planning limit", f"{dba(basis.planning_limit_dba)}{margin}; {exchange}"),
        ("Protector derating", method),
        ("Shift", f"{basis.shift_h:g} h in {basis.periods} × {basis.period_h:.3g} h"),
        ("Budget", f"{assessment.money(plan.total_budget)}, of which {hpd_budget} for protectors"),
        ("Workers", f"{plan.current_workers} today, {plan.available_workers} available"),
    ]
    if plan.plant.machines:
        rows.append(("Sound field", f"Ambient level {dba(basis.ambient_dba)}; {room}"))
    return Table("Settings", _FACTS, rows)


def provenance(assessment: Assessment) -> Table:
    """Who measured with what, and what made the plan."""
    plan = assessment.plan
    entered = plan.plant.settings
    facts = {
        "Assessor": entered.assessor,
        "Survey date": entered.survey_date,
        "Instrument": entered.instrument,
        "Calibration": entered.calibration,
        "Software": ", ".join(filter(None, (f"noisereport {__version__}", plan.solver))),
        "Inputs (SHA-256)": fingerprint(plan.plant),
    }
    return Table("Record", _FACTS, [(item, text or "Not entered") for item, text in facts.items()])


def assumptions(assessment: Assessment) -> Table:
    """The settings left blank whose defaults shaped the result."""
    columns = [Column("Setting left blank"), Column("Value used"), Column("Why")]
    rows = [(a.setting, a.value, a.reason) for a in assessment.plan.assumptions]
    return Table("Defaults used", columns, rows).without_empty("Why")


def warnings(assessment: Assessment) -> Table:
    """The verdict's caveats, then the warnings about the inputs."""
    return Table("Warnings", [Column("Warning")], [[text] for text in assessment.warnings])


def machines(assessment: Assessment) -> Table:
    """The machines as entered."""
    columns = [Column("Machine"), *_COORDINATES, Column("At 1 m", "level", "dBA")]
    rows: list[list[Cell]] = [
        [m.name, m.x_m, m.y_m, m.level_dba, m.description] for m in assessment.plan.plant.machines
    ]
    return Table("Machines", [*columns, Column("Description")], rows).without_empty("Description")


def locations(assessment: Assessment) -> Table:
    """The locations as entered."""
    columns = [
        Column("Location"),
        *_COORDINATES,
        Column("Measured", "level", "dBA"),
        Column("Peak", "level", "dBC"),
        Column("Description"),
    ]
    rows: list[list[Cell]] = [
        [at.name, at.x_m, at.y_m, at.measured_dba, at.peak_dbc, at.description]
        for at in assessment.plan.plant.locations
    ]
    return Table("Locations", columns, rows).without_empty(*(c.name for c in columns[1:]))


def options(assessment: Assessment) -> Table:
    """The controls, barriers and protectors as entered."""
    plant = assessment.plan.plant
    rows: list[list[Cell]] = [
        [
            f"{c.name} on {c.machine}",
            c.cost,
            _remarks(f"{c.reduction_db:g} dB", c.group and f"group {c.group}", c.status),
        ]
        for c in plant.controls
    ]
    rows += [
        [
            of_kind("Barrier", b.name),
            b.cost,
            _remarks(
                ", ".join(f"{db:g} dB at {at}" for at, db in b.reductions_db.items()), b.status
            ),
        ]
        for b in plant.barriers
    ]
    rows += [
        [of_kind("Protector", p.name), p.cost, _label(assessment, p)] for p in plant.protectors
    ]
    cost = Column("Cost", "money", plant.settings.currency)
    return Table("Options", [Column("Option"), cost, Column("Reduction")], rows)


def _remarks(*remarks: str) -> str:
    return "; ".join(remark for remark in remarks if remark not in ("", "candidate"))


def _label(assessment: Assessment, protector: Protector) -> str:
    ratings = {
        "NRR": protector.nrr_db,
        "SNR": protector.snr_db,
        "H": protector.h_db,
        "M": protector.m_db,
        "L": protector.l_db,
        "SLC80": protector.slc80_db,
        "attenuation": protector.attenuation_db,
    }
    label = ", ".join(f"{name} {db:g}" for name, db in ratings.items() if db is not None)
    counted_db = assessment.plan.basis.attenuation_db(protector)
    return _remarks(label, protector.kind or "", f"planned as {counted_db:.3g} dB")
