"""Scan an OpenDocument spreadsheet for what calamine leaves out."""

import bisect
import io
import itertools
from collections.abc import Iterator
from zipfile import ZipFile

from noisereport.workbook.ooxml.markup import Element, integer
from noisereport.workbook.read import limits
from noisereport.workbook.read.formats.number_formats import GENERAL, FormatSection, NumberFormat
from noisereport.workbook.read.formats.ods_formats import (
    STYLE_ELEMENTS,
    AppendedDigits,
    format_shown,
)
from noisereport.workbook.read.formats.rich_text import TextRun, TextStyle, text_cell
from noisereport.workbook.read.formats.scan import SheetScan
from noisereport.workbook.read.formats.streaming import elements, name_of
from noisereport.workbook.read.grid import Cell, ErrorValue, Merge, Uncalculated

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_SPACING = {"s": " ", "tab": " ", "line-break": "\n"}


def scan_ods(data: bytes) -> dict[str, SheetScan]:
    """The scan of each sheet, by its name."""
    archive, appended = ZipFile(io.BytesIO(data)), AppendedDigits()
    if "styles.xml" in archive.namelist():
        for _, element in elements(archive.open("styles.xml"), STYLE_ELEMENTS):
            appended.add_style(element)
    scanner, scans = _Scanner(appended), {}
    wanted = {"table", "table-column", "table-row", *STYLE_ELEMENTS}
    for name, element in elements(archive.open("content.xml"), wanted):
        if name in STYLE_ELEMENTS:
            appended.add_style(element)
            if name == "style":
                scanner.add_style(element)
        elif name == "table-column":
            scanner.add_columns(element)
        elif name == "table-row":
            scanner.add_rows(element)
        else:
            scans[element.get(f"{_TABLE}name", "")] = scanner.finish_sheet()
    return scans


class _Scanner:
    def __init__(self, appended: AppendedDigits) -> None:
        self._appended = appended
        self._text_styles: dict[str | None, TextStyle] = {}
        self._text_bytes = 0
        self._scan, self._row = SheetScan(), 0
        #: Each run of like columns, as (the column after it, the style of its cells).
        self._columns: list[tuple[int, str]] = []

    def finish_sheet(self) -> SheetScan:
        scan = self._scan
        self._scan, self._row, self._columns = SheetScan(), 0, []
        return scan

    def add_style(self, style: Element) -> None:
        font = style.find(f"{_STYLE}text-properties")
        if font is None:
            return
        lines = [font.get(f"{_STYLE}text-line-through-{name}") for name in ("style", "type")]
        is_struck = any(lines) and "none" not in lines
        # Such as "super 58%", or a percentage of the font's height: "-33% 58%".
        shift = font.get(f"{_STYLE}text-position", "0%").strip()
        is_lowered = shift.startswith(("sub", "-"))
        is_raised = not is_lowered and not shift.startswith("0%")
        self._text_styles[style.get(f"{_STYLE}name")] = TextStyle(
            "lowered" if is_lowered else "raised" if is_raised else "baseline", is_struck
        )

    def add_columns(self, element: Element) -> None:
        start = self._columns[-1][0] if self._columns else 0
        style = element.get(f"{_TABLE}default-cell-style-name", "")
        self._columns.append((start + _count(element, "number-columns-repeated"), style))

    def add_rows(self, element: Element) -> None:
        rows = range(self._row, self._row + _count(element, "number-rows-repeated"))
        self._row, column = rows.stop, 0
        for cell in element:
            columns = range(column, column + _count(cell, "number-columns-repeated"))
            column = columns.stop
            height = _count(cell, "number-rows-spanned")
            width = _count(cell, "number-columns-spanned")
            if height > 1 or width > 1:
                for row, left in self._places(rows, columns):
                    self._scan.merges.append(Merge(row, left, row + height - 1, left + width - 1))
            if cell.get(f"{_OFFICE}value-type") or cell.get(f"{_TABLE}formula"):
                self._scan.reach(rows[-1], columns[-1])
                self._count_text(cell, len(rows) * len(columns))
                self._add_cells(cell, rows, columns)

    def _count_text(self, cell: Element, repeats: int) -> None:
        """Text that is stored as repeated is counted as calamine will write it out."""
        spaces = sum(abs(integer(run.get(f"{_TEXT}c"), 1)) for run in cell.iter(f"{_TEXT}s"))
        length = sum(map(len, cell.itertext())) + len(cell.get(f"{_OFFICE}string-value", ""))
        self._text_bytes += (length + spaces) * repeats
        limits.check_bytes("The text in the sheets", self._text_bytes, limits.MAX_UNZIPPED_BYTES)

    def _add_cells(self, element: Element, rows: range, columns: range) -> None:
        kind, formula = element.get(f"{_OFFICE}value-type"), element.get(f"{_TABLE}formula")
        style_name = self._style_name(element, columns.start)
        style = self._text_styles.get(style_name, TextStyle())
        paragraphs = element.iterchildren(f"{_TEXT}p")
        runs = [run for p in paragraphs for run in (TextRun("\n"), *self._runs(p, None))][1:]
        shown = "".join(run.text for run in runs)
        misread, section = None, GENERAL
        if element.get(f"{_CALC}value-type") == "error":
            misread = Cell(0, 0, ErrorValue(shown))
        elif formula is not None and kind is None and not len(element):
            misread = Cell(0, 0, Uncalculated(formula.partition("=")[2]))
        elif kind == "string" and any(run.style not in (None, style) for run in runs):
            misread = text_cell(0, 0, runs, style)
        elif kind == "percentage":
            section = FormatSection(unit="%")
        elif kind in ("float", "currency") and runs:
            number = float(element.get(f"{_OFFICE}value", "nan"))
            section = format_shown(number, shown, self._appended.endings_of(style_name))
        if misread is None and formula is None and section == GENERAL and not style.struck_out:
            return
        for row, column in self._places(rows, columns):
            if misread is not None:
                self._scan.cells.append(misread._replace(row=row, column=column))
            if formula is not None:
                self._scan.formulas[row, column] = formula.partition("=")[2]
            if section != GENERAL:
                self._scan.formats[row, column] = NumberFormat((section,))
            if style.struck_out:
                self._scan.struck_out.add((row, column))

    def _places(self, rows: range, columns: range) -> Iterator[tuple[int, int]]:
        scan = self._scan
        found = map(len, (scan.cells, scan.formulas, scan.formats, scan.struck_out, scan.merges))
        if sum(found) + len(rows) * len(columns) > limits.MAX_CELLS:
            what = "A sheet has too many formulas, merges and formats"
            raise limits.too_large(what, f"{limits.MAX_CELLS:,}")
        return itertools.product(rows, columns)

    def _style_name(self, cell: Element, column: int) -> str:
        name = cell.get(f"{_TABLE}style-name")
        run = bisect.bisect_right(self._columns, column, key=lambda columns: columns[0])
        if name is None and run < len(self._columns):
            name = self._columns[run][1]
        return name or "Default"

    def _runs(self, element: Element, style: TextStyle | None) -> Iterator[TextRun]:
        style = self._text_styles.get(element.get(f"{_TEXT}style-name"), style)
        yield TextRun(_SPACING.get(name_of(element), element.text or ""), style)
        for child in element.iterchildren("*"):
            yield from self._runs(child, style)
            yield TextRun(child.tail or "", style)


def _count(element: Element, attribute: str) -> int:
    return max(1, integer(element.get(f"{_TABLE}{attribute}"), 1))
