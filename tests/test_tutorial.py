"""The tutorial, followed as written: its tables are typed into the short form."""

import re

import openpyxl
import pytest

import noisereport
from noisereport.cli import main
from noisereport.compliance import assess
from tests.support.reference import ROOT

TUTORIAL = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
SURVEY, CONTROLS = TUTORIAL.split("## 5.")


def type_in(book, text):
    for sheet, table in re.findall(r"On \*\*(\w+)\*\*.*\n\n((?:\|.*\n)+)", text):
        headings, _, *rows = (line.strip("| ").split(" | ") for line in table.splitlines())
        columns = {cell.value: cell.column for cell in book[sheet][1]}
        for number, row in enumerate(rows, 2):
            if sheet == "Budget":
                set_setting(book, *row)
                continue
            for heading, typed in zip(headings, row, strict=True):
                value = float(typed) if typed[0].isdigit() else typed
                book[sheet].cell(number, columns[heading], value)


def set_setting(book, name, value):
    next(row for row in book["Budget"].iter_rows() if row[0].value == name)[1].value = value


@pytest.fixture
def path(tmp_path):
    assert main(["new", str(tmp_path / "survey.xlsx"), "--survey"]) == 0
    book = openpyxl.load_workbook(tmp_path / "survey.xlsx")
    type_in(book, SURVEY)
    book.save(tmp_path / "survey.xlsx")
    return tmp_path / "survey.xlsx"


def test_the_survey(path):
    assessment = assess(noisereport.plan(noisereport.read_workbook(path)))
    welder, fitter = assessment.today.jobs
    # By hand: 24.9 + 236.0 + 0.6 points for a welder, and 11.0 + 0.4 for a fitter.
    assert (welder.level_dba, fitter.level_dba) == pytest.approx((89.2, 75.6), abs=0.05)
    assert welder.tasks[0].share == pytest.approx(0.90, abs=0.005)
    assert assessment.today.workers_over == 2
    assert {wear.protectors[0].name for wear in assessment.after.wear} == {"Earmuffs"}


def test_the_quieter_machine(path):
    book = openpyxl.load_workbook(path)
    type_in(book, CONTROLS)
    source = next(cell for cell in book["Tasks"][1] if cell.value == "Source")
    source.offset(row=2).value = "Grinder"
    set_setting(book, "Total budget", 2000)
    book.save(path)
    assessment = assess(plan := noisereport.plan(noisereport.read_workbook(path)))
    assert (plan.recommended_program.cost, plan.programs["joint"].cost) == (1500, 400)
    assert assessment.after.workers_required_to_wear == 0
    assert [doubt.code for doubt in assessment.doubts] == ["uncertainty_after"]
