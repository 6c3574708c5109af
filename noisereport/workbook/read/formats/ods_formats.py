"""The number formats of an OpenDocument spreadsheet, mostly known from the text that they gave."""

import re
from collections.abc import Iterable, Iterator

from noisereport.workbook.ooxml.markup import Element
from noisereport.workbook.read.formats.number_formats import GENERAL, FormatSection
from noisereport.workbook.read.formats.streaming import name_of
from noisereport.workbook.read.numerals import parse_numeral

#: The elements that `AppendedDigits.add_style` takes.
STYLE_ELEMENTS = frozenset({"style", "number-style", "currency-style"})

_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_SHOWN_NUMBER = re.compile(r"[-−]?\d(?:[\d.,'’\s/]*\d)?(?:[eE][-+]?\d+)?")
_MORE_DIGITS = re.compile(r"[.,'’\s]*\d")
_MAX_STYLES_FOLLOWED = 20


class AppendedDigits:
    """The formats that write digits after a number. By its text alone, 6,000 could be a plain 6."""

    def __init__(self) -> None:
        self._endings: dict[tuple[str, str], str] = {}
        #: Where a style takes its format from. Cell and number styles may share a name.
        self._sources: dict[tuple[str, str], list[tuple[str, str]]] = {}

    def add_style(self, style: Element) -> None:
        """Take note of a cell style or a number style."""
        name = style.get(f"{_STYLE}name", "")
        if name_of(style) == "style":
            if style.get(f"{_STYLE}family") == "table-cell":
                own = style.get(f"{_STYLE}data-style-name")
                parent = style.get(f"{_STYLE}parent-style-name", "")
                self._sources["cell", name] = [("number", own) if own else ("cell", parent)]
            return
        self._sources["number", name] = [
            ("number", section.get(f"{_STYLE}apply-style-name", ""))
            for section in style.iterchildren(f"{_STYLE}map")
        ]
        for number in style.iterchildren("{*}number"):
            text = number.getnext()
            if text is not None and name_of(text) == "text" and _MORE_DIGITS.match(text.text or ""):
                self._endings["number", name] = " ".join((text.text or "").split())

    def endings_of(self, cell_style: str) -> Iterator[str]:
        """The digits, with any words after them, that the sections of a cell's format append."""
        styles = [("cell", cell_style)]
        for _ in range(_MAX_STYLES_FOLLOWED):
            if not styles or not self._endings:
                break
            style = styles.pop()
            if style in self._endings:
                yield self._endings[style]
            styles += self._sources.get(style, [])[:_MAX_STYLES_FOLLOWED]


def format_shown(number: float, shown: str, endings: Iterable[str]) -> FormatSection:
    """Work a number's format out from the text that the file stores beside the number."""
    digits = _SHOWN_NUMBER.search(shown[:255])
    if digits is None:
        is_plain = number == 0 or shown.startswith("#")  # A column too narrow shows ###.
        return GENERAL if is_plain else FormatSection("no number")
    for ending in endings:
        # Another section of the format may have written the same digits, as the number's own.
        if _divisor(number, " ".join(shown[:255].split()).rpartition(ending)[0]) == 1:
            return FormatSection(unit=ending)
    words = f"{shown[: digits.start()]} {shown[digits.end() : 255]}".replace("%", "percent")
    unit = " ".join(words.split()).strip("()-− ")
    divisor = _divisor(number, digits[0]) or 1
    # A thousand times its value: the format appends the zeros as text.
    return FormatSection(unit="000") if divisor < 1 else FormatSection("number", unit, divisor)


def _divisor(number: float, shown: str) -> float | None:
    """The power of a thousand by which the number was divided to give this text."""
    digits = _SHOWN_NUMBER.search(shown)
    numeral = parse_numeral(digits[0]) if digits else None
    for divisor in (1, 1e3, 1e6, 1e9, 1e-3):
        for meaning in numeral.meanings if numeral else ():
            if abs(abs(meaning) - abs(number) / divisor) <= 0.5:
                return divisor
    return None
