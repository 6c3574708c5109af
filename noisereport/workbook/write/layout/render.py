"""Turn pages into a workbook, set up for the screen and for print."""

import io
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import quote_sheetname
from xlsxwriter.worksheet import Worksheet

from noisereport.workbook.ooxml.ownership import mark_formula
from noisereport.workbook.ooxml.workbook import MARK
from noisereport.workbook.write.layout import charts, look, measure
from noisereport.workbook.write.layout.blocks import Page, SheetTable
from noisereport.workbook.write.layout.sheet import Section, SheetWriter

#: paper -> (its code in the format, short side, long side), in points
_PAPERS = {"letter": (1, 612, 792), "a4": (9, 595, 842)}
_MARGIN_PT, _FOOTER_MARGIN_PT = 36, 48
_POINTS_PER_INCH = 72
_PIXELS_PER_WIDTH_UNIT = 7
_PIXELS_PER_POINT = 96 / _POINTS_PER_INCH
_MAX_CHART_WIDTH_PX = 1000
#: A sheet wider than this would print too small on an upright page.
_MAX_PORTRAIT_WIDTH = 135
#: On a sheet wider than this the names would scroll out of view, so they are frozen too.
_WIDE_SHEET_WIDTH = 170
#: In place of the clock, so that equal results give equal bytes.
_CREATED = datetime(2000, 1, 1)


def render(pages: Sequence[Page], paper: str = "A4") -> bytes:
    """An .xlsx file with one sheet per page, each marked as ours."""
    buffer = io.BytesIO()
    font = {"font_name": look.FONT, "font_size": look.FONT_SIZE, "font_scheme": "none"}
    workbook = Workbook(buffer, {"in_memory": True, "default_format_properties": font})
    workbook.set_properties({"author": "noisereport", "created": _CREATED})
    formats: dict[frozenset[tuple[str, Any]], Any] = {}

    def format_of(style: look.Style) -> Any:
        key = frozenset(style.items())
        if key not in formats:
            formats[key] = workbook.add_format(style)
        return formats[key]

    written: list[tuple[Worksheet, SheetWriter]] = []
    for page in pages:
        sheet = workbook.add_worksheet(page.name)
        writer = SheetWriter(sheet, page, format_of)
        workbook.define_name(f"{quote_sheetname(page.name)}!{MARK}", mark_formula(page.name))
        _set_up_view(sheet, page, writer)
        _set_up_print(sheet, writer, paper)
        written.append((sheet, writer))
    _add_charts(workbook, written)
    workbook.close()
    return buffer.getvalue()


def _set_up_view(sheet: Worksheet, page: Page, writer: SheetWriter) -> None:
    sheet.hide_gridlines(2)
    sheet.set_tab_color(look.ACCENT)
    # Names such as 007 are text on purpose.
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    first = page.blocks[0] if page.blocks else None
    if isinstance(first, SheetTable) and list(writer.header_rows) == [first]:
        header = writer.header_rows[first]
        sheet.freeze_panes(header + 1, 1 if sum(writer.widths) > _WIDE_SHEET_WIDTH else 0)
        sheet.repeat_rows(header)
    else:
        sheet.freeze_panes(1, 0)


def _set_up_print(sheet: Worksheet, writer: SheetWriter, paper: str) -> None:
    code, width_pt, height_pt = _PAPERS[paper.lower()]
    if sum(writer.widths) > _MAX_PORTRAIT_WIDTH:
        sheet.set_landscape()
        width_pt, height_pt = height_pt, width_pt
    sheet.set_paper(code)
    margin_in, footer_in = _MARGIN_PT / _POINTS_PER_INCH, _FOOTER_MARGIN_PT / _POINTS_PER_INCH
    sheet.set_margins(left=margin_in, right=margin_in, top=margin_in, bottom=footer_in)
    sheet.fit_to_pages(1, 0)
    sheet.print_area(0, 0, writer.row - 1, len(writer.widths) - 1)
    sheet.set_footer("&L&8&A&C&8Printed &D&R&8Page &P of &N")
    scale = min(1.0, (width_pt - 2 * _MARGIN_PT) * _PIXELS_PER_POINT / _width_px(writer))
    printable_pt = height_pt - _MARGIN_PT - _FOOTER_MARGIN_PT
    sheet.set_h_pagebreaks(_page_breaks(writer.sections, printable_pt / scale))


def _page_breaks(sections: Sequence[Section], page_height_pt: float) -> list[int]:
    """Once a page is half full, start a new one sooner than split a table that fits on one."""
    breaks, used_pt = [], 0.0
    for section in sections:
        height_pt = sum(section.heights_pt)
        if height_pt <= page_height_pt < used_pt + height_pt and used_pt > page_height_pt / 2:
            breaks.append(section.first_row)
            used_pt = 0.0
        used_pt = (used_pt + height_pt) % page_height_pt
    return breaks


def _add_charts(workbook: Workbook, written: Sequence[tuple[Worksheet, SheetWriter]]) -> None:
    places = {
        grid: charts.TablePlace(sheet.name, row)
        for sheet, writer in written
        for grid, row in writer.header_rows.items()
    }
    for sheet, writer in written:
        for chart, row in writer.chart_rows:
            drawn = charts.draw(workbook, chart, places[chart.grid])
            width_px = min(_MAX_CHART_WIDTH_PX, _width_px(writer) - 10)
            height_px = measure.chart_height_pt(chart, sum(writer.widths)) * _PIXELS_PER_POINT
            drawn.set_size({"width": width_px, "height": height_px - 4})
            sheet.insert_chart(row, 0, drawn, {"description": chart.title, "x_offset": 2})


def _width_px(writer: SheetWriter) -> float:
    return sum(width * _PIXELS_PER_WIDTH_UNIT + 5 for width in writer.widths)
