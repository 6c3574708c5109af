"""Only our own sheets are replaced, and what the user built on them keeps working."""

from copy import deepcopy

import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table

from noisereport.workbook.ooxml.host import Host
from noisereport.workbook.write.writer import add_results
from tests.support.hosts import (
    EXAMPLE_SHEETS,
    busy_workbook,
    edited,
    example_assessment,
    opened,
    text_of,
    with_own_sheet,
    with_results,
)
from tests.support.packages import changed_parts, patched, sheet_names, sheet_parts


def after_a_run_and(change):
    return edited(with_results(busy_workbook()), change)


def assert_untouched(name, before, after):
    assert name in sheet_names(after)
    assert sheet_parts(before)[name] not in changed_parts(before, after)


@pytest.mark.parametrize("name", ["Result Summary", "RESULT SUMMARY"])
def test_a_users_sheet_with_one_of_our_names_is_never_overwritten(name):
    before = with_own_sheet(name)
    after = with_results(with_results(before))
    assert_untouched(name, before, after)
    assert sheet_names(after) == [name, "Result Summary (2)", *EXAMPLE_SHEETS[1:]]
    (warning,) = add_results(after, example_assessment()).warnings
    assert '"Result Summary (2)"' in warning


def test_a_chart_follows_its_sheet_to_another_name():
    after = with_results(with_own_sheet("Result Summary"))
    (chart,) = opened(after)["Result Summary (2)"]._charts
    assert chart.series[0].val.numRef.f.startswith("'Result Summary (2)'!")


def test_a_users_sheet_that_only_starts_like_ours_is_not_stale():
    before = with_own_sheet("Result Joint")
    assert_untouched("Result Joint", before, with_results(before))


def test_a_renamed_result_sheet_becomes_the_users():
    before = after_a_run_and(lambda workbook: setattr(workbook["Result Mixed"], "title", "May"))
    after = with_results(before)
    assert_untouched("May", before, after)
    assert "Result Mixed" in sheet_names(after)


def test_a_copy_of_a_result_sheet_is_the_users():
    def copy_as_excel_does(workbook):
        copy = workbook.copy_worksheet(workbook["Result Mixed"])
        copy.title = "Result Mixed (2)"
        copy.defined_names.update(deepcopy(workbook["Result Mixed"].defined_names))

    before = after_a_run_and(copy_as_excel_does)
    assert_untouched("Result Mixed (2)", before, with_results(before))


def test_a_sheet_made_in_place_of_a_deleted_one_of_ours_is_the_users():
    def replace_sheet(workbook):
        workbook.remove(workbook["Result Mixed"])
        workbook.create_sheet("Result Mixed")["A1"] = "Mine"

    before = after_a_run_and(replace_sheet)
    assert_untouched("Result Mixed", before, with_results(before))


def test_our_sheets_are_known_after_a_program_dropped_their_hidden_names():
    def drop_names(workbook):
        workbook.copy_worksheet(workbook["Result Mixed"]).title = "Result Mixed (2)"
        for sheet in workbook:
            sheet.defined_names.clear()

    before = after_a_run_and(drop_names)
    after = with_results(before)
    assert sheet_names(after) == sheet_names(before)
    assert_untouched("Result Mixed (2)", before, after)


def test_a_result_sheet_on_which_the_user_made_a_table_is_left_alone():
    def add_table(workbook):
        workbook["Result Levels"].add_table(Table(displayName="Levels", ref="A5:C10"))

    before = after_a_run_and(add_table)
    after = with_results(before)
    assert_untouched("Result Levels", before, after)
    assert "Result Levels (2)" in sheet_names(after)


def test_what_is_typed_on_a_result_sheet_is_replaced():
    before = after_a_run_and(lambda workbook: workbook["Result Mixed"].append(["Scribble"]))
    assert "Scribble" not in text_of(opened(with_results(before))["Result Mixed"])


def test_a_name_that_the_user_defined_on_a_result_sheet_stays():
    def define(workbook):
        workbook["Result Mixed"].defined_names["Cost"] = DefinedName("Cost", attr_text="11000")

    assert "Cost" in opened(with_results(after_a_run_and(define)))["Result Mixed"].defined_names


def with_formulas(names=(), **formulas):
    def write(workbook):
        for title, formula in formulas.items():
            workbook.create_sheet(title)["A1"] = formula
        for name, text in dict(names).items():
            workbook.defined_names[name] = DefinedName(name, attr_text=text)
        workbook.calculation.fullCalcOnLoad = False

    return after_a_run_and(write)


@pytest.mark.parametrize(
    ("formula", "recalculates"), [("='Result Mixed'!B9", True), ("=Prices!D1", False)]
)
def test_formulas_are_recalculated_on_opening_only_if_one_reads_a_result(formula, recalculates):
    after = with_results(with_formulas(Dashboard=formula))
    assert opened(after).calculation.fullCalcOnLoad == recalculates


def test_a_stale_sheet_that_a_formula_reads_is_emptied_but_kept():
    after = opened(with_results(with_formulas(Dashboard="='Result HPD'!B9"), mixed_only=True))
    assert "no such results" in text_of(after["Result HPD"])
    assert "Type A" not in text_of(after["Result HPD"])
    assert "Result Engineering" not in after.sheetnames


def test_readers_are_followed_through_other_sheets_and_names():
    data = with_formulas(
        names={"Spent": "'result hpd'!$B$9"},
        First="=Spent*2",
        Second="=First!A1",
        Bystander="=Prices!D1+Unspent",
        Ranged="=SUM('Result Mixed:Result Levels'!A1)",
    )
    dependents = Host(data).dependents
    assert dependents.sheets_in_use == {"Result HPD", "Result Mixed", "Result Levels"}
    assert dependents.reading_sheets == ("First", "Second", "Ranged")


def test_a_users_chart_of_a_result_sheet_counts_as_use():
    data = with_results(busy_workbook())
    data = patched(data, "xl/charts/chart1.xml", "'Prices'!", "&apos;Result Levels&apos;!")
    assert Host(data).dependents.sheets_in_use == {"Result Levels"}


@pytest.mark.parametrize(("sheet", "warned"), [("Budget", True), ("Dashboard", False)])
def test_an_input_sheet_that_reads_a_result_gets_a_warning(sheet, warned):
    data = with_formulas(**{sheet: "='Result Mixed'!B9"})
    warnings = add_results(data, example_assessment()).warnings
    assert any("Formulas on Budget" in warning for warning in warnings) == bool(warnings) == warned
