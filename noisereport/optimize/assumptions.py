"""The defaults of the basis that shaped a plan, for the report to list."""

from noisereport.acoustics.basis import Basis
from noisereport.decibels import ENERGY_EXCHANGE_DB
from noisereport.inputs.plant import Plant
from noisereport.results import Assumption


def assumed(key: str, value: str, reason: str) -> Assumption:
    """The assumption for a field of `Settings` that was left blank."""
    return Assumption(key.replace("_", " ").capitalize().replace("Hpd", "HPD"), value, reason, key)


def basis_assumptions(plant: Plant, basis: Basis) -> list[Assumption]:
    """One entry per blank setting, leaving out those that cannot have mattered."""
    given = plant.settings
    standards = f"As {basis.standard.name} is planned to"
    predicts = bool(plant.machines) or any(p.measured_dba is None for p in plant.locations)
    derates = any(protector.attenuation_db is None for protector in plant.protectors)
    energy = basis.exchange_db == ENERGY_EXCHANGE_DB
    exchange = "3 (equal energy)" if energy else f"{basis.exchange_db:g}"
    candidates = [
        (given.periods, True, "Periods per day", f"{basis.periods}", "Default"),
        (given.shift_h, True, "Shift length (h)", f"{basis.shift_h:g}", "Default"),
        (given.ambient_dba, predicts, "Ambient level (dBA)", f"{basis.ambient_dba:g}", "Default"),
        (given.standard, True, "Standard", basis.standard.name, "Default"),
        (given.limit_dba, True, "Limit (dBA)", f"{basis.limit_dba:g}", standards),
        (given.exchange_rate_db, True, "Exchange rate (dB)", exchange, standards),
        (
            given.derating,
            derates,
            "HPD derating",
            basis.derating.name,
            f"The usual method under {basis.standard.name}: {basis.derating.description}",
        ),
        (
            given.c_minus_a_db,
            derates and basis.derating.uses_c_minus_a,
            "C minus A (dB)",
            f"{basis.c_minus_a_db:g}",
            "Default; measure it if the noise is mostly low in pitch",
        ),
        (given.safety_margin_db, True, "Safety margin (dB)", "0", "Planned right up to the limit"),
        (
            given.room_constant_m2,
            bool(plant.machines),
            "Room constant (m2)",
            "Free field",
            "No sound is reflected; a real hall is louder away from the machines",
        ),
    ]
    return [
        Assumption(setting, value, reason)
        for entered, matters, setting, value, reason in candidates
        if entered is None and matters
    ]
