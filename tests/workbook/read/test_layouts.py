"""Every layout, column and setting. Expected values are those typed in the test."""

from datetime import datetime

import openpyxl
import pytest

from noisereport import Barrier, Location, Protector, Worker, example_plant
from noisereport.workbook.read.reader import read_plant
from tests.support.books import CLEAN, formatted, patched, typed
from tests.support.reference import REFERENCE, needs_reference


def five_sheets(location_header=("Location", "Location X (m)", "Location Y (m)")):
    book = typed()
    locations = [list(location_header), *book.sheets.pop("Locations")[1:]]
    book["Machines"] = [a + b for a, b in zip(book["Machines"], locations, strict=True)]
    return book


@pytest.mark.parametrize(
    "header", [("Location", "Location X", "Location Y"), ("WL", "X (m)", "Y (m)")]
)
def test_five_sheets(header):
    plant = five_sheets(header).read()
    assert (plant, plant.notes) == (CLEAN, ())


def test_five_sheets_in_any_order_and_with_an_empty_locations_sheet():
    book = five_sheets()
    book["Machines"] = [row[::-1] for row in book["Machines"]]
    book["Locations"] = typed()["Locations"][:1]
    assert book.read() == CLEAN


@pytest.mark.parametrize(
    ("row", "counts"), [(["Drill", 1, 9, 80], (4, 3)), ([None] * 4 + ["Door", 1, 9], (3, 4))]
)
def test_five_sheets_with_lists_of_different_lengths(row, counts):
    book = five_sheets()
    book["Machines"].append(row)
    plant = book.read()
    assert (len(plant.machines), len(plant.locations), plant.notes) == (*counts, ())


def test_five_sheets_with_measurements():
    book = five_sheets()
    book["Machines!H1"], book["Machines!H2"] = "Measured (dBA)", 93
    assert book.read().locations[0] == Location("Bench", 3, 3.5, measured_dba=93)


def test_location_column_on_machines_is_the_users_own():
    plant = typed({"Machines!E1": "Location", "Machines!E2": "Hall A"}).read()
    assert (plant, plant.notes) == (CLEAN, ())


@pytest.mark.parametrize(
    "header",
    [
        [["Barrier", "Cost", "Bench", "feed", "DESK"]],
        [["Barrier", "Cost", "Bench (dB)", "Reduction at Feed (dB)", "Desk dB"]],
        [["Barrier", "Cost", "Reduction (dB)"], [None, None, "Bench", "Feed", "Desk"]],
        [[None, None, "Reduction (dB)"], ["Barrier", "Cost", "Bench", "Feed", "Desk"]],
    ],
)
def test_barrier_matrix(header):
    rows = [["Wall", 7500, 9, "4 dB", "-"], ["Curtain", 900, None, 0, 3]]
    plant = typed({"Barriers": header + rows}).read()
    assert (plant, plant.notes) == (CLEAN, ())


def test_matrix_with_numeric_locations_status_and_a_merged_reduction():
    book = typed({"Locations!A2": 1, "Locations!A3": 2, "Locations!A4": 3})
    book["Barriers"] = [["Barrier", 1, 2, 3, "Status", "Cost"], ["Wall", 5, None, 2, "Required", 9]]
    book.merges = ["Barriers!B2:C2"]
    assert book.read().barriers == (Barrier("Wall", 9, {"1": 5, "2": 5, "3": 2}, "required"),)


def test_rows_of_one_barrier_may_lie_apart():
    book = typed()
    book["Barriers"].append(book["Barriers"].pop(2))
    assert book.read() == CLEAN


@pytest.mark.parametrize("rows", [0, 1], ids=["blank sheet", "header alone"])
def test_sheets_without_rows(rows):
    names = ("Controls", "Barriers", "HPDs", "Budget")
    plant = typed({name: typed()[name][:rows] for name in names}).read()
    assert plant.controls == plant.barriers == plant.protectors == ()
    assert (plant.settings.site, plant.settings.total_budget) == ("book", None)


@pytest.mark.parametrize("keeps_empty_sheets", [True, False])
def test_survey_alone(keeps_empty_sheets):
    book = typed({"Locations": [["Location", "LAeq", "Peak (dBC)"], ["A", 95, 131], ["B", 82]]})
    for name in ("Machines", "Controls", "Barriers"):
        del book[name][1:]
        if not keeps_empty_sheets:
            del book.sheets[name]
    plant = book.read()
    assert plant.machines == ()
    assert plant.locations == (Location("A", None, None, 95, 131), Location("B", None, None, 82))


def test_workers():
    answers = ["Yes", "n", True, None, "-", 0, "x"]
    rows = [[f"Worker {n}", answer] for n, answer in enumerate(answers)]
    workers = typed({"Workers": [["Worker", "Threshold shift?"], *rows]}).read().workers
    assert [w.threshold_shift for w in workers] == [True, False, True, False, False, False, True]


@pytest.mark.parametrize(
    "top", [[["Worker"]], [["Workers"], ["Name"]], [["Name:", "B"], ["Worker"]]]
)
def test_workers_in_one_column(top):
    names = ["Max", "Operator (night)", "Ann"]
    book = typed({"Workers": [*top, *([name] for name in names), ["Total: 3"]]})
    assert book.read().workers == tuple(map(Worker, names))


def test_names_above_a_worker_who_passes_for_the_header_are_not_dropped_in_silence():
    names = ["Workers", "Ann", "Operator", "Max", "Kim", "Lee"]
    plant = typed({"Workers": [[name] for name in names]}).read()
    assert any("Ann" in note and "A3" in note for note in plant.notes)


def test_status():
    changes = {"Controls!E1": "Status", "Controls!E2": "REQUIRED", "Controls!E3": "exclude"}
    plant = typed(changes | {"Barriers!E1": "Status", "Barriers!E3": "excluded"}).read()
    assert [control.status for control in plant.controls] == ["required", "excluded", "candidate"]
    assert [barrier.status for barrier in plant.barriers] == ["excluded", "candidate"]


def test_every_rating():
    header = ["HPD", "Cost", "NRR (dB)", "SNR (dB)", "H", "M", "L", "SLC80", "Attenuation", "Type"]
    plant = typed({"HPDs": [header, ["P", 1, 22, 28, 30, 25, 20, 24, 15, "Ear muffs"]]}).read()
    assert plant.protectors == (Protector("P", 1, 22, 28, 30, 25, 20, 24, 15, "muff"),)


@pytest.mark.parametrize("text", ["30, 25, 20", "30/25/20", "H=30 M=25 L=20"])
def test_hml_in_one_column(text):
    protector = typed({"HPDs!D1": "H, M, L", "HPDs!D2": text}).read().protectors[0]
    assert (protector.h_db, protector.m_db, protector.l_db) == (30, 25, 20)


@pytest.mark.parametrize(
    ("label", "value", "field", "expected"),
    [
        ("Current workers", 3.0, "current_workers", 3),
        ("Available workers", "5", "available_workers", 5),
        ("Shift length (h)", 10, "shift_h", 10),
        ("Shift length", formatted(8.5 / 24, "h:mm"), "shift_h", 8.5),
        ("Shift length", "8:30", "shift_h", 8.5),
        ("Shift length", "12 hours", "shift_h", 12),
        ("Shift length (min)", 450, "shift_h", 7.5),
        ("Ambient level (dBA)", 65, "ambient_dba", 65),
        ("Limit (dBA)", 85, "limit_dba", 85),
        ("Exchange rate (dB)", 3, "exchange_rate_db", 3),
        ("HPD derating", "None", "derating", "none"),
        ("HPD derating", "OSHA 50%", "derating", "osha-50"),
        ("C minus A (dB)", "−1,5", "c_minus_a_db", -1.5),
        ("C-A", 2, "c_minus_a_db", 2),
        ("Safety margin (dB)", 2, "safety_margin_db", 2),
        ("Room constant (m²)", "400 m²", "room_constant_m2", 400),
        ("Room constant (sq ft)", 1000, "room_constant_m2", 92.90304),
        ("Room constant (m2)", "Free field", "room_constant_m2", None),
        ("Currency", "฿", "currency", "฿"),
        ("Assessor", "N/A", "assessor", "N/A"),
        ("Instrument", 2250, "instrument", "2250"),
        ("Calibration", formatted(datetime(2026, 3, 1), "d/m/yy"), "calibration", "2026-03-01"),
        ("Survey date", formatted(datetime(2026, 3, 1), "mmm yy"), "survey_date", "2026-03-01"),
        ("Survey date", 44185, "survey_date", "2020-12-20"),
        ("Survey date", 2026, "survey_date", "2026"),
        ("Survey date", "01/02/2026", "survey_date", "01/02/2026"),
        (
            "Email to",
            "a@example.com;\nb@example.com",
            "email_to",
            ("a@example.com", "b@example.com"),
        ),
        ("E-mail to", '"Doe, J" <j@example.com>', "email_to", ("j@example.com",)),
        ("Email to", "Bcc: x@example.com", "email_to", ("Bcc: x@example.com",)),
        ("Standard", None, "standard", "OSHA"),
    ],
)
def test_setting(label, value, field, expected):
    read = getattr(typed({"Budget!A7": label, "Budget!B7": value}).read().settings, field)
    assert (read, type(read)) == (expected, type(expected))


def test_unit_of_a_setting_in_a_column_of_its_own():
    changes = {"Budget!C1": "Unit", "Budget!A7": "Shift length", "Budget!B7": 600}
    assert (
        typed(changes | {"Budget!C7": "min", "Budget!C5": "per day"}).read().settings.shift_h == 10
    )


def test_settings_without_a_header_and_with_section_headings():
    rows = typed()["Budget"]
    assert typed({"Budget": [*rows[1:3], [], ["Rules"], *rows[3:]]}).read() == CLEAN


def test_1904_calendar():
    data = typed(
        {"Budget!A7": "Survey date", "Budget!B7": formatted(42723, "yyyy-mm-dd")}
    ).to_bytes()
    data = patched(data, "xl/workbook.xml", b"<workbookPr ", b'<workbookPr date1904="1" ')
    assert read_plant(data, "book.xlsx").settings.survey_date == "2020-12-20"


@needs_reference
def test_reference_plants_agree_with_openpyxl():
    paths = [*REFERENCE.glob("cases/*.xlsx"), *REFERENCE.glob("plants/*.xlsx")]
    assert paths
    for path in paths:
        plant, book = read_plant(path.read_bytes(), path.name), openpyxl.load_workbook(path)
        assert {
            "Machines": [(m.name, m.x_m, m.y_m, m.level_dba) for m in plant.machines],
            "Locations": [(p.name, p.x_m, p.y_m) for p in plant.locations],
            "Controls": [
                (c.machine, c.name, c.cost, c.reduction_db, c.group or None) for c in plant.controls
            ],
            "Barriers": [
                (b.name, b.cost, *at) for b in plant.barriers for at in b.reductions_db.items()
            ],
            "HPDs": [(p.name, p.cost, p.nrr_db) for p in plant.protectors],
        } == {sheet.title: list(sheet.values)[1:] for sheet in book if sheet.title != "Budget"}
        assert plant.settings.total_budget == dict(book["Budget"].values).get("Total budget")
        assert plant.notes == ()
        assert path.stem != "paper" or plant == example_plant()
