"""Scan an OpenDocument spreadsheet."""

import io
from zipfile import ZipFile

from noisereport.workbook.ooxml.markup import Element
from noisereport.workbook.read import limits
from noisereport.workbook.read.formats.scan import SheetScan
from noisereport.workbook.read.formats.streaming import elements
from noisereport.workbook.read.grid import Cell, ErrorValue, Merge, Uncalculated

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


def scan_ods(data: bytes) -> dict[str, SheetScan]:
    """By sheet name."""
    scans, scan, row, text_bytes = {}, SheetScan(), 0, 0
    archive = ZipFile(io.BytesIO(data))
    for name, element in elements(archive.open("content.xml"), {"table", "table-row", "style"}):
        if name == "table":
            scans[element.get(f"{_TABLE}name", "")], scan, row = scan, SheetScan(), 0
        elif name == "table-row":
            rows = range(row, row + _count(element, "number-rows-repeated"))
            text_bytes += _scan_rows(scan, element, rows)
            limits.check_bytes("The text in the sheets", text_bytes, limits.MAX_UNZIPPED_BYTES)
            row = rows.stop
    return scans


def _count(element: Element, attribute: str) -> int:
    return max(1, int(element.get(f"{_TABLE}{attribute}", "1")))


def _scan_rows(scan: SheetScan, element: Element, rows: range) -> int:
    """Returns the size of their text, once what is stored as repeated is written out."""
    column = text_bytes = 0
    for child in element:
        columns = range(column, column + _count(child, "number-columns-repeated"))
        column = columns.stop
        if child.get(f"{_OFFICE}value-type") is None and child.get(f"{_TABLE}formula") is None:
            continue
        scan.reach(rows[-1], columns[-1])
        shown = "".join(map(str, child.itertext()))
        spaces = sum(int(run.get(f"{_TEXT}c", "1")) for run in child.iter(f"{_TEXT}s"))
        length = len(shown) + abs(spaces) + len(child.get(f"{_OFFICE}string-value", ""))
        text_bytes += length * len(rows) * len(columns)
        _scan_cells(scan, child, shown, rows, columns)
    return text_bytes


def _scan_cells(scan: SheetScan, element: Element, shown: str, rows: range, columns: range) -> None:
    kind, formula = element.get(f"{_OFFICE}value-type"), element.get(f"{_TABLE}formula")
    height, width = (
        _count(element, "number-rows-spanned"),
        _count(element, "number-columns-spanned"),
    )
    misread = None
    if element.get(f"{_CALC}value-type") == "error":
        misread = Cell(0, 0, ErrorValue(shown))
    elif kind == "percentage":
        misread = Cell(0, 0, float(element.get(f"{_OFFICE}value", "nan")), format_unit="%")
    elif formula is not None and kind is None and not len(element):
        misread = Cell(0, 0, Uncalculated(formula.partition("=")[2]))
    if misread is None and formula is None and height == width == 1:
        return
    found = len(scan.cells) + len(scan.formulas) + len(scan.merges)
    if found + len(rows) * len(columns) > limits.MAX_CELLS:
        raise limits.too_large("A sheet has too many formulas", f"{limits.MAX_CELLS:,}")
    for row in rows:
        for column in columns:
            if misread is not None:
                scan.cells.append(misread._replace(row=row, column=column))
            if formula is not None:
                scan.formulas[row, column] = formula.partition("=")[2]
            if height > 1 or width > 1:
                scan.merges.append(Merge(row, column, row + height - 1, column + width - 1))
