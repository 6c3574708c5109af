"""The user's own sheets, columns and rows are told from inputs, and a doubt is never silent."""

import pytest

from noisereport import Control, Worker
from tests.support.books import CLEAN, adding, typed, with_settings

NAMES = ["Ann", "Operator", "Cy"]
MATRIX = [
    ["Barrier", "Cost", "Bench", "Feed", "Desk"],
    ["Wall", 7500, 9, 4, None],
    ["Curtain", 900, None, None, 3],
]


def cells_of(book):
    return [f"{problem.sheet}!{problem.cell}" for problem in book.problems()]


@pytest.mark.parametrize(
    ("sheet", "heading", "value"),
    [
        ("Locations", "Noise level (after controls)", 80),
        ("Locations", "Level (dBA) (target)", 80),
        ("Locations", "LAeq (predicted)", 80),
        ("HPDs", "Attenuation (on the label)", 30),
    ],
)
def test_a_hoped_for_figure_is_not_taken_for_a_measured_one(sheet, heading, value):
    plant = typed({f"{sheet}!D1": heading, f"{sheet}!D2": value}).read()
    assert plant == CLEAN
    assert f"Not read: the column at {sheet}!D1" in plant.notes[0]


def test_a_qualified_measurement_is_read_with_a_warning():
    plant = typed({"Locations!D1": "Measured (May)", "Locations!D2": 93}).read()
    assert plant.locations[0].measured_dba == 93
    assert 'Read as "Measured (dBA)": the column at Locations!D1' in plant.notes[0]


@pytest.mark.parametrize(
    "hint",
    [{"Machines!E1": "Unit", "Machines!E2": "ft"}, {"Machines!A6": "* Coordinates are in feet"}],
)
def test_bare_coordinates_are_not_metres_if_the_sheet_says_otherwise(hint):
    bare = {"Machines!B1": "X", "Machines!C1": "Y"}
    assert cells_of(typed(bare | hint)) == ["Machines!B1", "Machines!C1"]
    assert typed(bare | {"Machines!E1": "Notes", "Machines!E2": "12 ft bed"}).read() == CLEAN


def test_a_nameless_location_at_the_average_level_is_no_total():
    survey = [["Location", "Measured"], ["Bench", 88], ["Feed", 92], [None, 90], ["Desk", 80]]
    assert cells_of(typed({"Locations": survey})) == ["Locations!A4"]


def test_a_staff_directory_is_not_the_crew():
    plant = typed({"Staff": [["Name", "Phone"], *([name, 12] for name in NAMES)]}).read()
    assert plant == CLEAN
    assert 'Not read: the sheet "Staff"' in plant.notes[0]


@pytest.mark.parametrize(
    ("sheet", "header"),
    [("Staff", ["Name"]), ("Staff", ["Worker", "Phone"]), ("Workers", ["Name", "Phone"])],
)
def test_a_list_of_the_crew_is_read_whole(sheet, header):
    plant = typed({sheet: [header, *([name] for name in NAMES)]}).read()
    assert plant.workers == tuple(map(Worker, NAMES))


def test_a_column_that_may_mean_a_threshold_shift_is_named():
    plant = typed({"Workers": [["Worker", "Hearing loss"], *([n, "yes"] for n in NAMES)]}).read()
    assert "Workers!B1" in plant.notes[0]


def test_an_unknown_location_amid_a_matrix_is_an_error():
    book = typed({"Barriers": [*map(list, MATRIX)], "Barriers!D1": "Packing"})
    assert cells_of(book) == ["Barriers!D1"]


def test_a_matrix_column_without_a_heading_is_named():
    plant = typed({"Barriers": [*map(list, MATRIX)], "Barriers!D1": None}).read()
    assert "Barriers!D2" in plant.notes[0]


@pytest.mark.parametrize(
    ("sheet", "row"),
    [
        ("HPDs", ["None", "-", "-"]),
        ("Barriers", ["n/a"]),
        ("Controls", ["-----"] * 4),
        ("Budget", ["Notes", "Agreed in May"]),
    ],
)
def test_rows_that_offer_nothing(sheet, row):
    book = typed()
    book[sheet].append(row)
    assert book.read() == CLEAN


def test_a_dash_is_no_reduction_but_not_a_price():
    book = typed()
    book["Controls"].append(["Fan", "Paint", 50, "-"])
    assert book.read() == adding(controls=Control("Fan", "Paint", 50, 0))
    assert cells_of(typed({"Controls!C2": "-"})) == ["Controls!C2"]


def test_settings_run_together_or_in_everyday_words():
    changes = {"Budget!A5": "PeriodsPerDay", "Budget!A7": "Number of workers", "Budget!B7": 3}
    assert typed(changes).read() == with_settings(current_workers=3)


def test_a_missing_sheet_of_locations_is_one_problem():
    book = typed({"Budget!A7": "Current workers", "Budget!B7": 3})
    del book.sheets["Locations"]
    assert [problem.sheet for problem in book.problems()] == ["Locations"]
