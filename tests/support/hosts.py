"""Users' workbooks, for result sheets to be added to."""

import functools
import io
import warnings
from dataclasses import replace

import openpyxl
import xlsxwriter

from noisereport.compliance import assess
from noisereport.inputs.example import example_plant
from noisereport.workbook.ooxml.host import Host
from noisereport.workbook.write.template import workbook_bytes
from noisereport.workbook.write.writer import add_results
from tests.support.packages import assert_well_formed
from tests.support.plans import example_plan

EXAMPLE_SHEETS = [
    f"Result {name}"
    for name in "Summary Engineering HPD Mixed Frontier Levels Roster Duties Options".split()  # noqa: SIM905
]


def built(fill):
    """The workbook that `fill` makes of an XlsxWriter workbook."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        fill(workbook)
    return buffer.getvalue()


@functools.cache
def busy_workbook():
    """Two sheets, full of what a save through a spreadsheet library would lose."""

    def fill(workbook):
        sheet = workbook.add_worksheet("Prices")
        money = workbook.add_format({"num_format": '#,##0 "THB"', "bold": True})
        sheet.add_table("A1:B4", {"data": [["a", 10], ["b", 20], ["c", 30]]})
        sheet.write_formula("D1", "=SUM(B2:B4)", money, 60)
        sheet.write_comment("D1", "Quoted in May")
        sheet.insert_textbox("F2", "Keep this")
        sheet.add_sparkline("D2", {"range": "Prices!B2:B4"})
        red = workbook.add_format({"font_color": "red", "num_format": "0.000"})
        sheet.conditional_format("B2:B4", {"type": "formula", "criteria": "=B2>15", "format": red})
        chart = workbook.add_chart({"type": "line"})
        chart.add_series({"values": "=Prices!$B$2:$B$4"})
        sheet.insert_chart("F10", chart)
        notes = workbook.add_worksheet("Notes")
        notes.write("A1", "Mine")
        notes.print_area("A1:C5")
        workbook.define_name("Total", "=Prices!$D$1")

    return built(fill)


@functools.cache
def example_assessment(mixed_only=False):
    plan = example_plan()
    if mixed_only:
        plan = replace(plan, programs={"mixed": plan.programs["mixed"]}, frontier=())
    return assess(plan)


def with_results(data, mixed_only=False):
    """The workbook after a run, checked against the format's rules."""
    workbooks = add_results(data, example_assessment(mixed_only))
    assert workbooks.why_not is None
    assert_well_formed(workbooks.with_results)
    return workbooks.with_results


def opened(data, **options):
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # Of what it drops.
        return openpyxl.load_workbook(io.BytesIO(data), **options)


def edited(data, change=None):
    """The workbook after another program opened, changed and saved it, renaming its parts."""
    workbook, buffer = opened(data), io.BytesIO()
    if change:
        change(workbook)
    workbook.save(buffer)
    return buffer.getvalue()


def rows_of(sheet):
    """A sheet's rows, without their empty cells."""
    rows = ([value for value in row if value is not None] for row in sheet.values)
    return [row for row in rows if row]


def text_of(sheet):
    return "\n".join(str(value) for row in rows_of(sheet) for value in row)


def table_below(sheet, title):
    """The table under a heading, as one {column heading: cell} per row."""
    rows = list(sheet.iter_rows())
    start = next(i for i, row in enumerate(rows) if str(row[0].value).startswith(title))
    headings = {cell.column: cell.value for cell in rows[start + 1] if cell.value is not None}
    table = []
    for row in rows[start + 2 :]:
        if not row[0].border.bottom or row[0].border.bottom.style is None:
            break
        table.append({heading: row[column - 1] for column, heading in headings.items()})
    return table


@functools.cache
def example_workbook(**settings):
    """The paper's example as a filled-in template, with some settings changed."""
    plant = example_plant()
    return workbook_bytes(replace(plant, settings=replace(plant.settings, **settings)))


def with_example_inputs(host):
    """A workbook with the example's input sheets added, as plain values."""

    return Host(host).with_sheets_of(_plain_example())


@functools.cache
def _plain_example():
    def fill(workbook):
        for source in opened(example_workbook()):
            sheet = workbook.add_worksheet(source.title)
            for index, row in enumerate(source.values):
                sheet.write_row(index, 0, row)

    return built(fill)
