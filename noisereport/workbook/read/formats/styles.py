"""The little of an .xlsx file's cell styles that changes what a cell means."""

from collections.abc import Iterator
from typing import IO, NamedTuple

from noisereport.workbook.ooxml.markup import Element, integer, is_true
from noisereport.workbook.read.formats.number_formats import NumberFormat, number_format
from noisereport.workbook.read.formats.rich_text import Position, TextStyle
from noisereport.workbook.read.formats.streaming import elements, name_of

_POSITIONS: dict[str, Position] = {"superscript": "raised", "subscript": "lowered"}


class CellStyle(NamedTuple):
    """How a cell is shown."""

    number: NumberFormat = NumberFormat()
    text: TextStyle = TextStyle()


def read_styles(stream: IO[bytes]) -> list[CellStyle]:
    """The cell styles, by the index that cells give."""
    codes: dict[int, str] = {}
    formats: dict[int, NumberFormat] = {}
    fonts, styles = [], []
    for list_name, record in _records(stream):
        if list_name == "numFmts":
            codes[integer(record.get("numFmtId"))] = record.get("formatCode", "")
        elif list_name == "fonts":
            fonts.append(text_style(record))
        elif list_name == "cellXfs":
            font, format_id = integer(record.get("fontId")), integer(record.get("numFmtId"))
            if format_id not in formats:
                formats[format_id] = number_format(format_id, codes)
            styles.append(CellStyle(formats[format_id], *fonts[font : font + 1]))
    return styles


def text_style(font: Element) -> TextStyle:
    """The style of a font record, or of a text run's properties."""
    strike, shift = font.find(".//{*}strike"), font.find(".//{*}vertAlign")
    position = _POSITIONS.get("" if shift is None else shift.get("val", "").strip(), "baseline")
    return TextStyle(position, strike is not None and is_true(strike.get("val", "1")))


def _records(stream: IO[bytes]) -> Iterator[tuple[str, Element]]:
    """Each record with the name of its list.

    Alternate content holds the same records once for each kind of program, so one branch counts.
    """
    alternatives = branch = None
    for _, record in elements(stream, {"numFmt", "font", "xf", "dxf", "cellStyle"}):
        parent = record.getparent()
        if parent is not None and name_of(parent) in ("Choice", "Fallback"):
            if parent.getparent() is not alternatives:
                alternatives, branch = parent.getparent(), parent
            if parent is not branch or alternatives is None:
                continue
            parent = alternatives.getparent()
        if parent is not None:
            yield name_of(parent), record
