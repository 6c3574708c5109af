"""Everything that makes a plant impossible: single values, and values that clash."""

from collections.abc import Iterator, Sequence

from noisereport.inputs.plant import Plant
from noisereport.inputs.validation.fault import Fault, Spot
from noisereport.inputs.validation.geometry import machines_within
from noisereport.inputs.validation.names import MOST_SUGGESTIONS, did_you_mean, name_key
from noisereport.inputs.validation.ranges import CHOICES, MIN_DISTANCE_M, RANGES
from noisereport.inputs.validation.values import size_faults, type_faults, value_faults
from noisereport.money import format_money
from noisereport.standards import DEFAULT_STANDARD, DERATINGS, STANDARDS, attenuation_db


def find_faults(plant: Plant) -> list[Fault]:
    """All faults. A NaN is one itself, and sets off no other."""
    if faults := [*size_faults(plant)] or [*type_faults(plant)]:
        return faults
    checks = (
        value_faults,
        _duplicates,
        _references,
        _required_alternatives,
        _locations,
        _ratings,
        _settings,
        _crew,
    )
    return [fault for check in checks for fault in check(plant)]


def _duplicates(plant: Plant) -> Iterator[Fault]:
    for part in ("machines", "locations", "controls", "barriers", "protectors", "workers"):
        first: dict[tuple[str, str], Spot] = {}
        for index, entry in enumerate(getattr(plant, part)):
            spot = Spot(part, index, "name")
            machine = entry.machine if part == "controls" else ""
            other = first.setdefault((name_key(machine), name_key(entry.name)), spot)
            if other != spot and entry.name.strip():
                among = f'the controls of "{machine}"' if machine else f"the {part}"
                message = f"This name is a duplicate: it is used twice among {among}."
                remedy = "Rename one of the two, or remove it."
                yield Fault(spot, message, remedy, entry.name, other)


def _references(plant: Plant) -> Iterator[Fault]:
    to_machines = [
        (Spot("controls", index, "machine"), control.machine)
        for index, control in enumerate(plant.controls)
    ]
    to_locations = [
        (Spot("barriers", index, "location", location), location)
        for index, barrier in enumerate(plant.barriers)
        for location in barrier.reductions_db
    ]
    yield from _unknown(to_machines, "machine", [machine.name for machine in plant.machines])
    yield from _unknown(to_locations, "location", [place.name for place in plant.locations])


def _unknown(uses: list[tuple[Spot, str]], noun: str, names: Sequence[str]) -> Iterator[Fault]:
    known = set(names)
    for count, (spot, name) in enumerate(use for use in uses if use[1] not in known):
        question = did_you_mean(name, names) if count < MOST_SUGGESTIONS else ""
        remedy = f"{question}Name one {noun} as it is listed, or add it to the {noun}s."
        yield Fault(spot, f"There is no {noun} of this name.", remedy, name)


def _required_alternatives(plant: Plant) -> Iterator[Fault]:
    first: dict[tuple[str, str], Spot] = {}
    for index, control in enumerate(plant.controls):
        spot = Spot("controls", index, "status")
        if control.status == "required":
            other = first.setdefault((control.machine, control.group), spot)
            if other != spot:
                message = f'Two controls of "{control.machine}" are required, but are alternatives.'
                remedy = "Require only one, or put them in different groups if they combine."
                yield Fault(spot, message, remedy, control.status, other)


def _locations(plant: Plant) -> Iterator[Fault]:
    if not plant.locations:
        yield Fault(Spot("locations"), "There are no locations.", "Enter each place of work.")
    for index, place in enumerate(plant.locations):
        if (place.x_m is None) != (place.y_m is None):
            spot = Spot("locations", index, "x_m" if place.x_m is None else "y_m")
            message = f'"{place.name}" has only one of its two coordinates.'
            yield Fault(spot, message, "Enter both X and Y.")
        elif place.measured_dba is None and place.x_m is None:
            message = f'"{place.name}" has neither coordinates nor a measured level.'
            yield Fault(Spot("locations", index, "x_m"), message, "Enter X and Y, or measure it.")
        elif place.measured_dba is None and not plant.machines:
            message = f'"{place.name}" has no measured level, and no machine to predict one from.'
            remedy = "Enter the machines, or a measured level for every location."
            yield Fault(Spot("locations", index, "measured_dba"), message, remedy)
    numbers = {id(machine): index for index, machine in enumerate(plant.machines)}
    for index, machine, _ in machines_within(plant, MIN_DISTANCE_M):
        place = plant.locations[index]
        yield Fault(
            Spot("locations", index, "x_m"),
            f'"{place.name}" is under {MIN_DISTANCE_M} m from the machine "{machine.name}".',
            "Enter where the worker's head is, not where the machine stands.",
            place.x_m,
            Spot("machines", numbers[id(machine)], "x_m"),
        )


def _ratings(plant: Plant) -> Iterator[Fault]:
    standard = STANDARDS.get(plant.settings.standard or DEFAULT_STANDARD)
    derating = DERATINGS.get(plant.settings.derating or (standard.derating if standard else ""))
    if derating is None:
        return
    for index, protector in enumerate(plant.protectors):
        kind_is_known = protector.kind in (None, *CHOICES["kind"])
        if kind_is_known and attenuation_db(protector, derating, 0) is None:
            fields = derating.ratings[0]
            labels = ", ".join(field.removesuffix("_db").upper() for field in fields)
            blank = next(field for field in fields if getattr(protector, field) is None)
            yield Fault(
                Spot("protectors", index, blank),
                f'"{protector.name}" has no {labels} rating, which the HPD derating '
                f'"{derating.name}" needs.',
                "Enter that rating or an Attenuation, or choose another HPD derating.",
            )


def _settings(plant: Plant) -> Iterator[Fault]:
    given = plant.settings
    if given.standard == "Custom":
        for field, label in (("limit_dba", "a limit"), ("exchange_rate_db", "an exchange rate")):
            if getattr(given, field) is None:
                yield Fault(
                    Spot("settings", None, field),
                    f"The Custom standard needs {label}.",
                    "Enter both Limit (dBA) and Exchange rate (dB), or name a standard.",
                    other=Spot("settings", None, "standard"),
                )
    total, hpd = given.total_budget, given.hpd_budget
    if total is not None and hpd is not None and hpd > total >= 0:
        yield Fault(
            Spot("settings", None, "hpd_budget"),
            f"The HPD budget is above the total budget of {format_money(total)}.",
            "It is a part of the total: lower it, or raise the total.",
            hpd,
            Spot("settings", None, "total_budget"),
        )


def _crew(plant: Plant) -> Iterator[Fault]:
    places, named = len(plant.locations), len(plant.workers)
    one_each = f"Every location needs a worker in every period: enter at least {places}"
    if 0 < named < places:
        message = f"Fewer workers are listed ({named}) than there are locations ({places})."
        yield Fault(Spot("workers"), message, f"{one_each} workers, or none.")
    least = places
    for field in ("current_workers", "available_workers"):
        spot, count = Spot("settings", None, field), getattr(plant.settings, field)
        if count is None or count not in RANGES[field]:
            continue
        if count < places:
            message = f"There are fewer workers than the {places} locations."
            yield Fault(spot, message, f"{one_each}.", count)
        elif count < least:
            message = f"Fewer workers are available than the {least} current ones."
            yield Fault(spot, message, "Count the current workers among the available.", count)
        elif max(1, places) <= named < count:
            message = f"This is more than the {named} workers who are listed by name."
            yield Fault(spot, message, "List the others under Workers, or lower it.", count)
        least = max(least, count)
