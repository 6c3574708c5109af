"""Survey an OpenDocument spreadsheet."""

import io
from zipfile import ZipFile

from noisereport.workbook.ooxml.markup import Element
from noisereport.workbook.read import limits
from noisereport.workbook.read.formats.streaming import elements
from noisereport.workbook.read.formats.survey import Survey
from noisereport.workbook.read.grid import Cell, ErrorValue, Merge, Uncalculated

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


def survey_ods(data: bytes) -> dict[str, Survey]:
    """By sheet name."""
    surveys, survey, row, text_bytes = {}, Survey(), 0, 0
    archive = ZipFile(io.BytesIO(data))
    for name, element in elements(archive.open("content.xml"), {"table", "table-row", "style"}):
        if name == "table":
            surveys[element.get(f"{_TABLE}name", "")], survey, row = survey, Survey(), 0
        elif name == "table-row":
            rows = range(row, row + _count(element, "number-rows-repeated"))
            text_bytes += _survey_rows(survey, element, rows)
            limits.check_bytes("The text in the sheets", text_bytes, limits.MAX_UNZIPPED_BYTES)
            row = rows.stop
    return surveys


def _count(element: Element, attribute: str) -> int:
    return max(1, int(element.get(f"{_TABLE}{attribute}", "1")))


def _survey_rows(survey: Survey, element: Element, rows: range) -> int:
    """Returns the size of their text, once what is stored as repeated is written out."""
    column = text_bytes = 0
    for child in element:
        columns = range(column, column + _count(child, "number-columns-repeated"))
        column = columns.stop
        if child.get(f"{_OFFICE}value-type") is None and child.get(f"{_TABLE}formula") is None:
            continue
        survey.reach(rows[-1], columns[-1])
        shown = "".join(map(str, child.itertext()))
        spaces = sum(int(run.get(f"{_TEXT}c", "1")) for run in child.iter(f"{_TEXT}s"))
        length = len(shown) + abs(spaces) + len(child.get(f"{_OFFICE}string-value", ""))
        text_bytes += length * len(rows) * len(columns)
        _survey_cells(survey, child, shown, rows, columns)
    return text_bytes


def _survey_cells(
    survey: Survey, element: Element, shown: str, rows: range, columns: range
) -> None:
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
    found = len(survey.cells) + len(survey.formulas) + len(survey.merges)
    if found + len(rows) * len(columns) > limits.MAX_CELLS:
        raise limits.too_large("A sheet has too many formulas", f"{limits.MAX_CELLS:,}")
    for row in rows:
        for column in columns:
            if misread is not None:
                survey.cells.append(misread._replace(row=row, column=column))
            if formula is not None:
                survey.formulas[row, column] = formula.partition("=")[2]
            if height > 1 or width > 1:
                survey.merges.append(Merge(row, column, row + height - 1, column + width - 1))
