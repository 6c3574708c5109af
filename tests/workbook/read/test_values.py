"""One cell to one value, for each kind of input. Expected values are worked out by hand."""

from datetime import datetime, timedelta

import pytest

from noisereport.inputs.fields import fields_of
from noisereport.inputs.plant import Location, Sample, Task, Worker
from noisereport.inputs.settings import SETTINGS
from noisereport.workbook.read.grid import Cell
from noisereport.workbook.read.log import Log, Place
from noisereport.workbook.read.units import Unit
from noisereport.workbook.read.values import CellError, ValueReader, is_blank, split_names

DURATION, DOSE = fields_of(Task)["duration_h"], fields_of(Sample)["dose_pct"]
WORN, ROTATE = fields_of(Location)["hpd_worn"], fields_of(Location)["rotate"]
SKILLS = fields_of(Worker)["can_work_at"]
START, ABSORPTION = SETTINGS["shift_start"], SETTINGS["absorption"]
STATED, MINUTES = Unit(stated=True), Unit(1 / 60, stated=True)


def read(field, value, unit=STATED, shown_unit=""):
    """The value, and the warnings."""
    cell, log = Cell(1, 1, value, format_unit=shown_unit), Log()
    if is_blank(cell, field):
        return None, []
    return ValueReader(log, uses_1904=False).read(
        Place.of("Sheet", cell), field, unit
    ), log.warnings()


@pytest.mark.parametrize(
    ("field", "value", "expected"),
    [
        (DURATION, timedelta(hours=1, minutes=30), 1.5),
        (DURATION, "1:30", 1.5),
        (DURATION, "7:30:36", 7.51),
        (DURATION, "2h15", 2.25),
        (DURATION, "2 hrs 15 mins", 2.25),
        (DURATION, "1 h 6 min", 1.1),
        (DURATION, "4 min 30 s", 0.075),
        (DURATION, "90 min", 1.5),
        (DURATION, "36 s", 0.01),
        (DURATION, "1,5 h", 1.5),
        (DOSE, "62 %", 62),
        (DOSE, 62.0, 62),
        (START, timedelta(hours=6, minutes=30), "06:30"),
        (START, datetime(2026, 3, 1, 14, 0), "14:00"),
        (START, 6.0, "06:00"),
        (START, 1430.0, "14:30"),
        (START, "6.30", "06:30"),
        (START, "2 p.m.", "14:00"),
        (START, "12:15 AM", "00:15"),
        (ABSORPTION, 0.2, 0.2),
        (ABSORPTION, "0,2", 0.2),
        (ABSORPTION, "Partly empty", "partly empty"),
        (WORN, "Plug + Muff", ("Plug", "Muff")),
        (WORN, "not worn", None),
        (SKILLS, "Saw;\nPress, Saw", ("Saw", "Press")),
        (SKILLS, "n/a", None),
        (ROTATE, "Nein", False),
        (ROTATE, True, True),
    ],
)
def test_read(field, value, expected):
    found, warnings = read(field, value)
    assert found == (pytest.approx(expected) if isinstance(expected, float) else expected)
    assert not warnings


@pytest.mark.parametrize(
    ("field", "value"),
    [
        (DURATION, "2-3"),
        (DURATION, "2h5"),
        (DURATION, "3 days"),
        (START, 6.3),
        (START, "25:00"),
        (START, "13 pm"),
        (START, datetime(2026, 3, 1)),
        (SKILLS, "none"),
        (ROTATE, "x"),
        (ROTATE, "yes?"),
    ],
)
def test_what_could_mean_two_things_is_refused(field, value):
    with pytest.raises(CellError):
        read(field, value)


def test_a_percentage_is_what_its_format_shows():
    assert read(DOSE, 0.62, shown_unit="%") == (62, [])
    assert read(DOSE, 62.0, shown_unit="percent") == (62, [])
    number, (warning,) = read(DOSE, 0.62)
    assert (number, "Sheet!B2" in warning) == (0.62, True)


def test_a_time_under_a_header_in_minutes_is_told():
    assert read(DURATION, 45.0, MINUTES) == (0.75, [])
    hours, (warning,) = read(DURATION, "1:30", MINUTES)
    assert (hours, "hours and minutes" in warning) == (1.5, True)


def test_a_known_name_is_not_split():
    known = {"Cut, grind", "Pick and place", "Saw"}.__contains__
    names = split_names("Saw and Cut, grind / Pick and place & Lathe", known)
    assert names == ("Saw", "Cut, grind", "Pick and place", "Lathe")
