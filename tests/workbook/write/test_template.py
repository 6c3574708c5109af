"""The template, looked at through openpyxl and read back."""

import io

import openpyxl
import pytest

import noisereport as nr
from noisereport.inputs.settings import SETTINGS
from noisereport.workbook.read.reader import read_plant
from noisereport.workbook.schema import TABLES
from noisereport.workbook.write.template import workbook_bytes
from tests.support.books import problems_of

FULL = nr.Plant(
    machines=[nr.Machine("007", -1.5, 0, 96.25, "=SUM(A1)"), nr.Machine("1-2", 8, 1, 90)],
    locations=[nr.Location("จุด <1>", 1, 2, 91, 130, "a & b"), nr.Location("7", measured_dba=85)],
    controls=[nr.Control("007", "http://example.com", 0.1, 3, "g", "required")],
    barriers=[nr.Barrier("B", 5e12, {"7": 2, "จุด <1>": 0}, "excluded"), nr.Barrier("None", 1, {})],
    protectors=[nr.Protector("P", 2, 20, 21, 22, 23, 24, 25, 12, "foam plug")],
    workers=[nr.Worker("Ann", True), nr.Worker("Max"), nr.Worker("_x0041_")],
    settings=nr.Settings(
        total_budget=0,
        hpd_budget=0,
        current_workers=2,
        available_workers=3,
        periods=16,
        shift_h=7.5,
        ambient_dba=0,
        standard="Custom",
        limit_dba=83,
        exchange_rate_db=4,
        derating="none",
        c_minus_a_db=-1,
        safety_margin_db=1,
        room_constant_m2=300,
        site="Site",
        currency="€",
        assessor="A",
        survey_date="1/2",
        instrument="I",
        calibration="C",
        email_to=("a@example.com", "b@example.com"),
    ),
)


@pytest.fixture
def blank():
    return openpyxl.load_workbook(io.BytesIO(workbook_bytes()))


def rule_at(sheet, cell):
    (rule,) = [rule for rule in sheet.data_validations.dataValidation if cell in rule.sqref]
    return rule


def test_every_field_reads_back():
    plant = read_plant(workbook_bytes(FULL), "book.xlsx")
    assert (plant, plant.notes) == (FULL, ())


def test_blank_template_asks_only_for_locations():
    assert [str(problem) for problem in problems_of(workbook_bytes())] == [
        "Locations: There are no locations. Enter each place of work."
    ]


def test_rows_appended_by_a_script_are_read(blank):
    blank["Machines"].append(["Saw", 0, 0, 95])
    blank["Locations"].append(["Bench", 2, 0])
    blank.save(buffer := io.BytesIO())
    assert read_plant(buffer.getvalue(), "Yard.xlsx") == nr.Plant(
        machines=[nr.Machine("Saw", 0, 0, 95)],
        locations=[nr.Location("Bench", 2, 0)],
        settings=nr.Settings(site="Yard"),
    )


def test_every_input_has_a_hint_under_a_frozen_header(blank):
    assert blank.sheetnames == ["Instructions", *(table.name for table in TABLES)]
    for table in TABLES[:-1]:
        sheet = blank[table.name]
        assert sheet.freeze_panes == "B2"
        assert sheet.column_dimensions["A"].number_format == "@"
        for heading, field in zip(sheet[1], table.columns, strict=True):
            assert rule_at(sheet, f"{heading.column_letter}500").prompt.startswith(field.meaning)
    for row, field in enumerate(SETTINGS.values(), start=2):
        assert rule_at(blank["Budget"], f"B{row}").promptTitle == field.header


def test_drop_downs_and_ranges(blank):
    for sheet, cell, source in (("Controls", "A2", "Machines"), ("Barriers", "C2", "Locations")):
        names = blank.defined_names[rule_at(blank[sheet], cell).formula1]
        assert names.attr_text.startswith(f"INDEX({source}!$A:$A,2):")
    level = rule_at(blank["Machines"], "D2")
    assert (level.type, level.formula1, level.formula2) == ("decimal", "20", "160")
    row = next(cell.row for cell in blank["Budget"]["A"] if cell.value == "Standard")
    assert rule_at(blank["Budget"], f"B{row}").formula1 == '"OSHA,MSHA,NIOSH,EU,UK,AU,Custom"'
