"""Faults of single values: the wrong type, out of range, or not one of the choices."""

import dataclasses
import math
from collections.abc import Iterator, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from noisereport.inputs.plant import (
    Barrier,
    Control,
    Location,
    Machine,
    Plant,
    Protector,
    Settings,
    Worker,
)
from noisereport.inputs.validation.fault import Fault, Spot
from noisereport.inputs.validation.names import did_you_mean
from noisereport.inputs.validation.ranges import CHOICES, MAX_COUNTS, MAX_NAME_LENGTH, MONEY, RANGES

_CLASSES: dict[str, type] = {
    "machines": Machine,
    "locations": Location,
    "controls": Control,
    "barriers": Barrier,
    "protectors": Protector,
    "workers": Worker,
    "settings": Settings,
}


def type_faults(plant: Plant) -> Iterator[Fault]:
    """What only code can get wrong. No other check can run on a plant that has these."""
    for spot, entry in _entries(plant):
        if not isinstance(entry, _CLASSES[spot.part]):
            wanted = _CLASSES[spot.part].__name__
            yield Fault(spot, f"This is not a {wanted}.", f"Use noisereport.{wanted}.", entry)
            continue
        for value_spot, field, value in _values(spot, entry):
            if wanted_type := _wrong_type(field, value):
                message = f"This is of the type {type(value).__name__}."
                yield Fault(value_spot, message, f"Give {wanted_type}.", value)


def size_faults(plant: Plant) -> Iterator[Fault]:
    """Lists that are longer than can be planned."""
    for part, most in MAX_COUNTS.items():
        if (count := len(getattr(plant, part))) > most:
            message = f"There are {count:,} {part}; the most that can be planned is {most:,}."
            yield Fault(Spot(part), message, "Plan each hall or department on its own.")


def value_faults(plant: Plant) -> Iterator[Fault]:
    """Values of the right type that cannot be right."""
    for entry_spot, entry in _entries(plant):
        for spot, field, value in _values(entry_spot, entry):
            if field in RANGES and value not in RANGES[field]:
                yield Fault(spot, *_out_of_range(field, value), value)
            elif field in CHOICES and value not in CHOICES[field]:
                remedy = f"Choose from {', '.join(CHOICES[field])}."
                remedy = did_you_mean(value, CHOICES[field]) + remedy
                yield Fault(spot, "This is not one of the choices.", remedy, value)
            elif field == "name" and not value.strip():
                yield Fault(spot, "The name is blank.", "Enter a name.")
            elif field == "name" and len(value) > MAX_NAME_LENGTH:
                remedy = f"Shorten it to {MAX_NAME_LENGTH} characters."
                yield Fault(spot, "The name is too long.", remedy, f"{value[:40]}...")


def _entries(plant: Plant) -> Iterator[tuple[Spot, Any]]:
    for part in MAX_COUNTS:
        for index, entry in enumerate(getattr(plant, part)):
            yield Spot(part, index), entry
    yield Spot("settings"), plant.settings


def _values(spot: Spot, entry: Any) -> Iterator[tuple[Spot, str, Any]]:
    """Each value with the name of its rule, but for optional ones that are left out."""
    for field in dataclasses.fields(entry):
        value = getattr(entry, field.name)
        if field.name == "reductions_db" and isinstance(value, Mapping):
            for key, reduction_db in value.items():
                yield Spot(spot.part, spot.entry, "location", key), "location", key
                yield Spot(spot.part, spot.entry, field.name, key), "reduction_db", reduction_db
        elif value is not field.default:
            yield Spot(spot.part, spot.entry, field.name), field.name, value


def _wrong_type(field: str, value: object) -> str | None:
    """What the value should have been, if it is not that."""
    if field in RANGES:
        if isinstance(value, bool | Decimal) or not isinstance(value, Real):
            return "an int or a float"
        # 4.5 periods are out of range, but 4.0 would pass that check and fail as a count.
        counts_badly = RANGES[field].whole and not isinstance(value, Integral)
        return "an int" if counts_badly and float(value).is_integer() else None
    if field == "reductions_db":
        return "a dict from location to reduction"
    if field == "threshold_shift":
        return None if value in (True, False) else "True or False"
    if field == "email_to":
        texts = isinstance(value, tuple | list) and all(isinstance(item, str) for item in value)
        return None if texts else "a tuple of addresses"
    return None if isinstance(value, str) else "a str"


def _out_of_range(field: str, value: float) -> tuple[str, str]:
    allowed = RANGES[field]
    remedy = f"Enter {allowed}."
    if isinstance(value, float) and math.isnan(value):
        return "This is not a number.", remedy
    if allowed.unit in ("dBA", "dBC"):
        return "This level is impossible in a workplace.", remedy
    if value < 0 == allowed.low and allowed.unit == "dB":
        return "This cannot be negative.", "Enter the dB that are taken off, without a minus sign."
    if value < 0 == allowed.low:
        return "This cannot be negative.", remedy
    if allowed.low <= value <= allowed.high:
        return "This is not a whole number.", remedy
    if allowed is MONEY:
        return "This amount is too large.", f"Enter at most {allowed.high:,.0f}."
    return "This is out of range.", remedy
