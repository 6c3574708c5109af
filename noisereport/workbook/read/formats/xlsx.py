"""Cells of .xlsx, .xlsm and Strict Open XML files.

A safe reading needs a cell's value, formula, number format and merged range together. openpyxl
gives those only by loading the whole file twice, and calamine reads an error value as a blank.
"""

import contextlib
import itertools
import re
from collections.abc import Iterator
from datetime import datetime, timedelta

from noisereport.workbook.ooxml.markup import Element, is_true
from noisereport.workbook.ooxml.package import ROOT, Package
from noisereport.workbook.read.formats.streaming import elements, name_of
from noisereport.workbook.read.formats.styles import CellStyle, read_styles
from noisereport.workbook.read.grid import (
    Book,
    Cell,
    ErrorValue,
    Grid,
    Merge,
    Uncalculated,
    Value,
    date_of_serial,
)

_ADDRESS = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d{1,7})")
_ESCAPED_CHARACTER = re.compile(r"_x([0-9A-Fa-f]{4})_")
_EMPTY_CELL = re.compile(rb'<c r="[^<>]*(?:/>|></c>)')
_EMPTY_ROW = re.compile(rb'<row r="[^<>]*(?:/>|></row>)')


def open_xlsx(data: bytes) -> Book:
    """Sheets are found by their relationships, and their declared sizes are not trusted."""
    package = Package(data)
    document = package.related(ROOT, "officeDocument")
    if document is None:
        raise ValueError("it has no workbook part")
    links = {link.id: link for link in package.relationships(document.part)}
    parts: dict[str, str] = {}
    options: dict[str, str] = {}
    wanted = {"sheet", "workbookPr", "calcPr", "definedName"}
    for name, element in elements(package.open(document.part), wanted):
        attributes = {str(key).rpartition("}")[2]: str(v) for key, v in element.attrib.items()}
        if name != "sheet":
            options |= attributes
        elif (link := links.get(attributes.get("id", ""))) and link.kind == "worksheet":
            parts[attributes["name"]] = link.part
    uses_1904 = is_true(options.get("date1904"))
    reader = _SheetReader(package, document.part, uses_1904)
    return Book(
        list(parts),
        lambda name: reader.read(name, parts[name]),
        uses_1904,
        awaits_calculation=is_true(options.get("fullCalcOnLoad")),
        calculates_manually=options.get("calcMode") == "manual",
    )


class _SheetReader:
    def __init__(self, package: Package, workbook_part: str, uses_1904: bool) -> None:
        self._package, self._uses_1904 = package, uses_1904
        self._styles: list[CellStyle] = []
        self._strings: list[str] = []
        # Most strings may belong to the user's other sheets, so they are read only as needed.
        self._unread_strings: Iterator[str] = iter(())
        if (link := package.related(workbook_part, "styles")) and link.part in package:
            self._styles = read_styles(package.open(link.part))
        if (link := package.related(workbook_part, "sharedStrings")) and link.part in package:
            items = elements(package.open(link.part), {"si"})
            self._unread_strings = (_rich_text(item) for _, item in items)

    def read(self, name: str, part: str) -> Grid:
        grid, row = Grid(name), -1
        wanted = {"row", "mergeCell", "hyperlink", "cfRule", "dataValidation"}
        stream = self._package.open(part)
        for tag, element in elements(stream, wanted, sheet=name, thin=_without_empty_cells):
            if tag == "row":
                row = int(element.get("r", row + 2)) - 1
                self._read_row(grid, row, element)
            elif tag == "mergeCell":
                first, _, last = element.get("ref", "").partition(":")
                grid.merges.append(Merge(*_position(first), *_position(last or first)))
        return grid

    def _read_row(self, grid: Grid, row: int, element: Element) -> None:
        column = -1
        for child in element.iterchildren("{*}c"):
            reference = child.get("r")
            row, column = _position(reference) if reference else (row, column + 1)
            if len(child) and (cell := self._cell(row, column, child)):
                grid.add(cell)
        if row in grid.rows and is_true(element.get("hidden")):
            grid.hidden_rows.add(row)

    def _cell(self, row: int, column: int, element: Element) -> Cell | None:
        children = {name_of(child): child for child in element}
        formula = (children["f"].text or "") if "f" in children else None
        saved = (children["v"].text or "") if "v" in children else None
        index, kind = int(element.get("s", "0")), element.get("t", "n")
        style = self._styles[index] if 0 <= index < len(self._styles) else CellStyle()
        value: Value
        if "is" in children:
            value = _rich_text(children["is"])
        elif saved:
            value = self._value(saved, kind, style)
        elif formula is not None and not (kind == "str" and saved == ""):
            value = Uncalculated(formula)
        else:
            return None
        return Cell(row, column, value, formula, style.unit, style.struck_out)

    def _value(self, saved: str, kind: str, style: CellStyle) -> Value:
        if kind == "s":
            return self._shared_string(int(saved))
        if kind == "e":
            return ErrorValue(saved)
        if kind == "b":
            return is_true(saved)
        try:
            if kind == "d":
                return _iso_moment(saved)
            if kind == "n":
                return self._number(float(saved), style)
        except ValueError:
            pass  # It is no number, so it is reported, by its cell, wherever one is needed.
        return _unescaped(saved)

    def _number(self, number: float, style: CellStyle) -> Value:
        with contextlib.suppress(OverflowError):
            if style.shows == "date":
                return date_of_serial(number, self._uses_1904)
            if style.shows == "time":
                return timedelta(days=number)
        return number

    def _shared_string(self, index: int) -> str:
        missing = max(0, index + 1 - len(self._strings))
        self._strings += itertools.islice(self._unread_strings, missing)
        if not 0 <= index < len(self._strings):
            raise ValueError("the text of a cell is missing")
        return self._strings[index]


def _without_empty_cells(chunk: bytes) -> bytes:
    """Borders drawn down to the last row leave millions of them."""
    return _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", chunk))


def _position(reference: str) -> tuple[int, int]:
    match = _ADDRESS.fullmatch(reference)
    if match is None:
        raise ValueError(f"{reference!r} is no cell address")
    column = 0
    for letter in match[1].upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(match[2]) - 1, column - 1


def _iso_moment(text: str) -> datetime | timedelta:
    if re.match(r"T?\d\d:", text):
        return datetime.fromisoformat(f"0001-01-01T{text.strip('TZ')}") - datetime.min
    return datetime.fromisoformat(text).replace(tzinfo=None)


def _rich_text(item: Element) -> str:
    """The text of all runs, without the pronunciation guides of Japanese Excel."""
    runs = (*item.iterchildren("{*}t"), *item.iterfind("{*}r/{*}t"))
    return _unescaped("".join(run.text or "" for run in runs))


def _unescaped(text: str) -> str:
    return _ESCAPED_CHARACTER.sub(lambda match: chr(int(match[1], 16)), text)
