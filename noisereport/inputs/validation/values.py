"""Faults of single values, by their declarations: the type, the range and the choices."""

import dataclasses
import math
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from noisereport.decibels import energy_mean_db
from noisereport.inputs.fields import MONEY, Field, fields_of
from noisereport.inputs.names import did_you_mean
from noisereport.inputs.plant import SHEETS, Job, Plant, Sample
from noisereport.inputs.purchases import SHIELDED_LOCATION
from noisereport.inputs.validation.fault import Fault, FieldPath

MAX_NAME_LENGTH = 500

_CLOCK_TIME = re.compile(r"([01]?\d|2[0-3]):[0-5]\d")
#: A level may be entered beside its readings, rounded.
_ROUNDING_DB = 0.051


def size_faults(plant: Plant) -> Iterator[Fault]:
    """Lists that are longer than can be planned."""
    for part, sheet in SHEETS.items():
        if part != "settings" and (count := len(getattr(plant, part))) > sheet.most:
            message = f"There are {count:,} {part}; the most that can be planned is {sheet.most:,}."
            yield Fault(FieldPath(part), message, "Plan each hall or department on its own.")


def type_faults(plant: Plant) -> Iterator[Fault]:
    """What only code can get wrong. No other check can run on a plant that has these."""
    for path, entry, wanted in _entries(plant):
        if not isinstance(entry, wanted):
            name = wanted.__name__
            yield Fault(path, f"This is not a {name}.", f"Use noisereport.{name}.", entry)
            continue
        for key in ("samples", "readings_dba"):
            if not isinstance(value := getattr(entry, key, ()), tuple | list):
                yield _of_wrong_type(path._replace(field=key), value, "a tuple")
        for value_path, field, value in _values(path, entry, wanted):
            if wanted_type := _wrong_type(value_path, field, value):
                yield _of_wrong_type(value_path, value, wanted_type)


def value_faults(plant: Plant) -> Iterator[Fault]:
    """Values of the right type that cannot be right."""
    for entry_path, entry, entry_class in _entries(plant):
        for path, field, value in _values(entry_path, entry, entry_class):
            if wrong := _wrong_value(field, value):
                too_long = isinstance(value, str) and len(value) > MAX_NAME_LENGTH
                yield Fault(path, *wrong, f"{value[:40]}..." if too_long else value)
                continue
            readings = entry.readings_dba if field.readings_key and path.key is None else ()
            if readings and abs(value - energy_mean_db(readings)) > _ROUNDING_DB:
                message = "This level is not the energy mean of its readings."
                yield Fault(path, message, "Give the level or the readings, not both.", value)


def _entries(plant: Plant) -> Iterator[tuple[FieldPath, Any, type]]:
    """Each entry of a plant, with the class that it should be."""
    for part, sheet in SHEETS.items():
        if part == "settings":
            yield FieldPath(part), plant.settings, sheet.entry_class
            continue
        for index, entry in enumerate(getattr(plant, part)):
            yield FieldPath(part, index), entry, sheet.entry_class
            if isinstance(entry, Job) and isinstance(entry.samples, tuple | list):
                for number, sample in enumerate(entry.samples):
                    yield FieldPath(part, index, None, number), sample, Sample


def _values(
    path: FieldPath, entry: Any, entry_class: type
) -> Iterator[tuple[FieldPath, Field, Any]]:
    """Each value with its declaration, but for optional ones that are left out."""
    part, index = path.part, path.entry
    for key, field in fields_of(entry_class).items():
        value = getattr(entry, key)
        readings = getattr(entry, field.readings_key) if field.readings_key else ()
        if readings and isinstance(readings, tuple):
            for number, reading in enumerate(readings):
                yield FieldPath(part, index, field.readings_key, number), field, reading
            if not all(isinstance(r, Real) and float(r) in (field.allowed or ()) for r in readings):
                continue  # The mean of a wrong reading would only repeat its fault.
        if key == "reductions_db" and isinstance(value, Mapping):
            for location, reduction_db in value.items():
                yield FieldPath(part, index, "location", location), SHIELDED_LOCATION, location
                yield FieldPath(part, index, key, location), field, reduction_db
        elif value is not getattr(entry_class, key, dataclasses.MISSING):
            yield FieldPath(part, index, key, path.key), field, value


def _of_wrong_type(path: FieldPath, value: object, wanted: str) -> Fault:
    return Fault(path, f"This is of the type {type(value).__name__}.", f"Give {wanted}.", value)


def _wrong_type(path: FieldPath, field: Field, value: object) -> str | None:
    """What the value should have been, if it is not that."""
    if field.key == "reductions_db" and path.key is None:
        return "a dict from location to reduction"
    if field.kind == "number or choice" and isinstance(value, str):
        return None
    if field.allowed is not None:
        if isinstance(value, bool | Decimal) or not isinstance(value, Real):
            return "an int or a float"
        # 4.5 periods are out of range, but 4.0 would pass that check and fail as a count.
        counts_badly = field.allowed.whole and not isinstance(value, Integral)
        return "an int" if counts_badly and float(value).is_integer() else None
    if field.kind == "yes/no":
        return None if value in (True, False) else "True or False"
    if field.kind in ("addresses", "names"):
        texts = isinstance(value, tuple | list) and all(isinstance(item, str) for item in value)
        return None if texts else f"a tuple of {field.kind}"
    return None if isinstance(value, str) else "a str"


def _wrong_value(field: Field, value: Any) -> tuple[str, str] | None:
    """The message and the remedy, if a value of the right type is wrong."""
    if not isinstance(value, str):
        in_range = field.allowed is None or value in field.allowed
        return None if in_range else _out_of_range(field, value)
    if (choices := field.choices) and value not in choices:
        number = f", or enter {field.range_text}" if field.allowed else ""
        remedy = f"{did_you_mean(value, choices)}Choose from {', '.join(choices)}{number}."
        return "This is not one of the choices.", remedy
    if field.kind == "time" and not _CLOCK_TIME.fullmatch(value):
        return "This is not a time of day.", "Enter hours and minutes, such as 06:30."
    if field.key in ("name", "job") and len(value) > MAX_NAME_LENGTH:
        return "The name is too long.", f"Shorten it to {MAX_NAME_LENGTH} characters."
    if (field.key == "name" or (field.key == "job" and value)) and not value.strip():
        return "The name is blank.", "Enter a name."
    return None


def _out_of_range(field: Field, value: float) -> tuple[str, str]:
    allowed = field.allowed
    assert allowed is not None
    remedy = f"Enter {field.range_text}."
    if isinstance(value, float) and math.isnan(value):
        return "This is not a number.", remedy
    if field.unit in ("dBA", "dBC"):
        return "This level is impossible in a workplace.", remedy
    if field.key == "duration_h" and value > allowed.high:
        return "This is more than a day of 24 hours.", 'If it is in minutes, head it "(min)".'
    if field.key == "duration_h":
        return "This takes no time.", "Enter how long it lasts, or remove it."
    if value < 0 == allowed.low and field.key.endswith("_db"):
        return "This cannot be negative.", "Enter the dB that are taken off, without a minus sign."
    if value < 0 == allowed.low:
        return "This cannot be negative.", remedy
    if allowed.low <= value <= allowed.high:
        return "This is not a whole number.", remedy
    if allowed is MONEY:
        return "This amount is too large.", f"Enter at most {allowed.high:,.0f}."
    return "This is out of range.", remedy
