"""Native charts, which the user can restyle and paste into a slide."""

from dataclasses import dataclass
from typing import Any

from xlsxwriter import Workbook

from noisereport.workbook.write.layout import look
from noisereport.workbook.write.layout.blocks import Chart, Series

_FONT = {"name": look.FONT, "size": 9, "color": look.INK, "bold": False}


@dataclass(frozen=True)
class TablePlace:
    """Where a grid was written."""

    sheet_name: str
    header_row: int


def draw(workbook: Workbook, chart: Chart, source: TablePlace) -> Any:
    """The chart, ready to be placed on a sheet."""
    columns = workbook.add_chart({"type": "column"})
    for series in chart.series:
        if series.is_limit:
            line = workbook.add_chart({"type": "line"})
            stroke = {"color": series.colour, "width": 1.75, "dash_type": "dash"}
            # A line through a single category has no length, so it gets a marker.
            dash = {"type": "long_dash", "size": 20, "fill": {"color": series.colour}}
            marker = dash if chart.row_count == 1 else {"type": "none"}
            line.add_series({**_ranges(chart, series, source), "line": stroke, "marker": marker})
            columns.combine(line)
        else:
            fill = {"color": series.colour}
            columns.add_series({**_ranges(chart, series, source), "fill": fill, "gap": 70})

    low, high = chart.value_range or (None, None)
    columns.set_y_axis(
        {
            **_axis(chart.value_title),
            "min": low,
            "max": high,
            "num_format": "#,##0",
            "line": {"none": True},
            "major_gridlines": {"visible": True, "line": {"color": look.RULE}},
        }
    )
    columns.set_x_axis({**_axis(chart.category_title), "line": {"color": look.MUTED}})
    columns.set_title({"none": True})
    columns.set_legend({"position": "bottom", "font": _FONT, "none": len(chart.series) == 1})
    columns.set_chartarea({"border": {"color": look.RULE}, "fill": {"color": look.WHITE}})
    columns.set_plotarea({"fill": {"none": True}})
    return columns


def _axis(title: str) -> dict[str, Any]:
    return {"name": title or None, "name_font": _FONT, "num_font": _FONT}


def _ranges(chart: Chart, series: Series, source: TablePlace) -> dict[str, Any]:
    sheet, header = source.sheet_name, source.header_row
    first, last = header + 1, header + chart.row_count
    return {
        "name": [sheet, header, series.column],
        "categories": [sheet, first, 0, last, 0],
        "values": [sheet, first, series.column, last, series.column],
    }
