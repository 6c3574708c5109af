"""Write one page as a worksheet, row by row."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from xlsxwriter.worksheet import Worksheet

from noisereport.workbook.ooxml.ownership import notice
from noisereport.workbook.write.layout import look, measure
from noisereport.workbook.write.layout.blocks import (
    Align,
    Banner,
    Block,
    Chart,
    Heading,
    Page,
    Paragraphs,
    SheetCell,
    SheetTable,
)
from noisereport.workbook.write.layout.columns import Span, share_columns

_GAP_PT = 10
_BANNER_PADDING_PT = 3
_MAX_CELL_CHARACTERS = 32_767
#: A blank as wide as one indent. LibreOffice drops a right indent from some numbers, but not this.
_NUMBER_INDENT = "_)_)"
#: What XML cannot hold, or a spreadsheet would show as _x001B_. A file name can hold surrogates.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Section:
    """The rows of one block, for placing page breaks."""

    first_row: int
    heights_pt: list[float]


class SheetWriter:
    """Writes a page's blocks one below the other, and notes where they went."""

    def __init__(
        self, sheet: Worksheet, page: Page, format_of: Callable[[look.Style], Any]
    ) -> None:
        self._sheet = sheet
        self._format_of = format_of
        self._heights_pt: list[float] = []
        self.widths, self._spans = share_columns(
            [b for b in page.blocks if isinstance(b, SheetTable)]
        )
        self.header_rows: dict[SheetTable, int] = {}
        self.chart_rows: list[tuple[Chart, int]] = []
        self.sections: list[Section] = []

        for index, width in enumerate(self.widths):
            sheet.set_column(index, index, round(width, 1))
        self._across(page.title, look.TITLE)
        self._across(
            f"{page.subtitle} {notice(page.name) if page.is_result else ''}".strip(), look.NOTE
        )
        self.sections.append(Section(0, list(self._heights_pt)))
        for block in page.blocks:
            self._end_row(_GAP_PT)
            first_row = self.row
            self._block(block)
            self.sections.append(Section(first_row, [*self._heights_pt[first_row:], _GAP_PT]))

    @property
    def row(self) -> int:
        """The next row to be written, from 0."""
        return len(self._heights_pt)

    def _block(self, block: Block) -> None:
        if isinstance(block, Banner):
            box = look.toned(block.tone) | {"indent": 1}
            self._across(block.headline, box | look.BANNER, _BANNER_PADDING_PT)
            if block.text:
                self._across(block.text, box | {"valign": "top"})
            return
        if block.title:
            self._across(block.title, look.HEADING)
        if isinstance(block, Paragraphs):
            for text in block.texts:
                self._across(text, {})
        elif isinstance(block, Chart):
            self.chart_rows.append((block, self.row))
            self._end_row(measure.chart_height_pt(block, sum(self.widths)))
        else:
            self._grid(block)

    def _grid(self, grid: SheetTable) -> None:
        if grid.rows:
            spans = self._spans[grid]
            self.header_rows[grid] = self.row
            self._cells(spans, [(c.title, look.HEADER | _aligned(c.align)) for c in grid.columns])
            for row in grid.rows:
                cells = zip(row, grid.columns, strict=True)
                self._cells(spans, [(cell.value, _style(cell, column)) for cell, column in cells])
        else:
            self._across("None.", {})
        if grid.note:
            self._across(grid.note, look.NOTE)

    def _across(self, text: str, style: look.Style, padding_pt: float = 0) -> None:
        self._end_row(self._cell((0, len(self.widths) - 1), text, style) + padding_pt)

    def _cells(self, spans: list[Span], cells: list[tuple[str | float | None, look.Style]]) -> None:
        heights_pt = [self._cell(span, *cell) for span, cell in zip(spans, cells, strict=True)]
        self._end_row(max(heights_pt))

    def _cell(self, span: Span, value: str | float | None, style: look.Style) -> float:
        """Write a cell and return the height that it needs."""
        first, last = span
        style = look.BASE | style
        cell_format = self._format_of(style)
        if last > first:
            self._sheet.merge_range(self.row, first, self.row, last, "", cell_format)
        text = _writable(value) if isinstance(value, str) else ""
        if text:
            self._sheet.write_string(self.row, first, text, cell_format)
        elif isinstance(value, int | float) and math.isfinite(value):
            self._sheet.write_number(self.row, first, value, cell_format)
        else:
            self._sheet.write_blank(self.row, first, None, cell_format)
        width = sum(self.widths[first : last + 1])
        return measure.row_height_pt(text, width, style["font_size"], style.get("bold", False))

    def _end_row(self, height_pt: float) -> None:
        self._sheet.set_row(self.row, round(height_pt))
        self._heights_pt.append(round(height_pt))


def _writable(text: str) -> str:
    text = _UNWRITABLE.sub("\ufffd", text.replace("\r\n", "\n"))
    return text if len(text) <= _MAX_CELL_CHARACTERS else f"{text[: _MAX_CELL_CHARACTERS - 1]}…"


def _aligned(align: Align) -> look.Style:
    return {"align": align, "indent": 0 if align == "center" else 1}


def _style(cell: SheetCell, column: Heading) -> look.Style:
    style = look.BODY | _aligned(column.align)
    if isinstance(cell.value, int | float):
        style["num_format"] = cell.number_format + _NUMBER_INDENT
        if column.align == "right":
            style["indent"] = 0
    if cell.tone:
        style |= look.toned(cell.tone)
    elif cell.fill:
        style["bg_color"] = cell.fill
    return style
