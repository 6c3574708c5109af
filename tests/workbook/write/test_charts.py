"""Charts leave nothing to a program's defaults, and stay as they are on a sheet that is kept."""

import re

import pytest
from lxml import etree

from noisereport.workbook.write.layout.blocks import (
    Chart,
    Heading,
    Page,
    Series,
    SheetCell,
    SheetTable,
)
from noisereport.workbook.write.layout.render import render
from tests.support.hosts import busy_workbook, edited, opened, with_results
from tests.support.packages import changed_parts, links_of, parts_of, sheet_parts, zipped
from tests.support.reference import ROOT

NAMESPACES = {None: "http://schemas.openxmlformats.org/drawingml/2006/chart"}
#: Where one is absent, ECMA-376 and Excel 2007 disagree on its value.
SETTINGS = {
    "roundedCorners": "0",
    "autoTitleDeleted": "1",
    "plotVisOnly": "1",
    "dispBlanksAs": "gap",
    "legend/overlay": "0",
    "valAx/title/overlay": "0",
    "valAx/crossBetween": "between",
    "barChart/varyColors": "0",
    "barChart/ser/invertIfNegative": "0",
    "lineChart/varyColors": "0",
    "lineChart/ser/smooth": "0",
    "lineChart/ser/marker/symbol": "none",
    **{
        f"{axis}/{name}": value
        for axis in ("catAx", "valAx")
        for name, value in {
            "delete": "0",
            "majorTickMark": "none",
            "minorTickMark": "none",
            "tickLblPos": "low",
            "crosses": "autoZero",
        }.items()
    },
}


def chart_parts(data, sheet):
    parts = parts_of(data)
    drawings = links_of(parts, sheet_parts(data)[sheet]).values()
    return [chart for drawing in drawings for chart in links_of(parts, drawing).values()]


def chart_on(data, sheet):
    return etree.fromstring(parts_of(data)[chart_parts(data, sheet)[0]])


def values_of(chart):
    return [value.text for value in chart.iterfind(".//ser//v", NAMESPACES)]


def small_chart():
    rows = [
        [SheetCell(name), SheetCell(dba), SheetCell(85)]
        for name, dba in (("=A", 91.5), ("B", None))
    ]
    table = SheetTable("Levels", [Heading("At"), Heading("Today"), Heading("Limit")], rows)
    series = [Series(1, "#000000"), Series(2, "#FF0000", is_limit=True)]
    chart = Chart(title="Levels", table=table, series=series, row_count=2, value_title="dBA")
    return chart_on(render([Page("Result Test", "", "", [chart, table])]), "Result Test")


def test_every_setting_is_written_out():
    chart = small_chart()
    found = {path: chart.find(f".//{path}", NAMESPACES) for path in SETTINGS}
    assert {path: item is not None and item.get("val") for path, item in found.items()} == SETTINGS
    assert [item.get("val") for item in chart.iterfind(".//ser/idx", NAMESPACES)] == ["0", "1"]
    assert [item.get("val") for item in chart.iterfind(".//ser/order", NAMESPACES)] == ["0", "1"]
    assert chart.find(".//{*}schemeClr") is None


def test_a_chart_holds_its_names_and_values():
    expected = ["Today", "=A", "B", "91.5", "Limit", "=A", "B", "85", "85"]
    assert values_of(small_chart()) == expected


def test_each_chart_draws_on_its_own_sheet_and_holds_what_the_cells_do():
    data = with_results(busy_workbook())
    workbook, checked = opened(data), 0
    for sheet in workbook.worksheets[2:]:
        for part in chart_parts(data, sheet.title):
            for cells in etree.fromstring(parts_of(data)[part]).iterfind(".//numRef", NAMESPACES):
                name, _, area = cells.findtext("f", namespaces=NAMESPACES).partition("!")
                cached = [float(value.text) for value in cells.iterfind(".//v", NAMESPACES)]
                assert name == f"'{sheet.title}'"
                assert cached == [cell.value for (cell,) in sheet[area.replace("$", "")]]
                checked += 1
    assert checked >= 5


def kept_as_may(chart_source):
    """The summary renamed to "May", with a chart that draws on the sheet of that name."""
    data = with_results(busy_workbook())
    parts, (chart,) = parts_of(data), chart_parts(data, "Result Summary")
    parts[chart] = parts[chart].replace(b"Result Summary", chart_source.encode())
    return zipped(renamed(parts))


def renamed(parts):
    listing = re.sub(rb"""(name="|')Result Summary""", rb"\1May", parts["xl/workbook.xml"])
    return parts | {"xl/workbook.xml": listing}


def test_a_sheet_renamed_in_excel_is_not_touched():
    before = kept_as_may("May")
    own_parts = {sheet_parts(before)["May"], *chart_parts(before, "May")}
    assert own_parts.isdisjoint(changed_parts(before, with_results(before, mixed_only=True)))


@pytest.mark.parametrize("source", ["Result Levels", "Result Summary", "Result HPD"])
def test_a_kept_chart_that_draws_on_a_live_sheet_is_cut_loose_with_its_values(source):
    before = kept_as_may(source)
    after = with_results(before, mixed_only=True)
    assert chart_on(after, "May").find(".//f", NAMESPACES) is None
    assert values_of(chart_on(after, "May")) == values_of(chart_on(before, "May"))
    assert len(opened(after)["May"]._charts) == 1
    assert "Result HPD" not in sheet_parts(after)
    assert with_results(after, mixed_only=True) == after


def test_a_kept_sheet_is_known_without_its_hidden_name():
    before = edited(kept_as_may("Result Levels"), lambda book: book["May"].defined_names.clear())
    assert chart_on(with_results(before), "May").find(".//f", NAMESPACES) is None


def test_a_kept_summary_of_version_1_stops_following_the_levels():
    parts = parts_of((ROOT / "tests/released/v1/example.xlsx").read_bytes())
    before = zipped(renamed(parts))
    after = with_results(before)
    assert "Result Levels" in chart_on(before, "May").findtext(".//f", namespaces=NAMESPACES)
    assert chart_on(after, "May").find(".//f", NAMESPACES) is None
    assert values_of(chart_on(after, "May")) == values_of(chart_on(before, "May")) != []
    assert sheet_parts(before)["May"] not in changed_parts(before, after)
