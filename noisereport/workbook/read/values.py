"""One cell to one value, by the kind that the schema declares."""

import math
import re
from collections import defaultdict
from datetime import datetime, timedelta

from noisereport.inputs.validation.names import name_key
from noisereport.inputs.validation.ranges import CHOICES
from noisereport.workbook.read import units
from noisereport.workbook.read.grid import Cell, ErrorValue, Uncalculated, date_of_serial
from noisereport.workbook.read.labels import label_key
from noisereport.workbook.read.log import Log, Place
from noisereport.workbook.read.numerals import Numeral, SeparatorUse, parse_numeral
from noisereport.workbook.schema import CHOICE_SYNONYMS, Field

RECALCULATE = "Open the file in Excel or LibreOffice, recalculate and save it; or type the value."

_DASH = re.compile(r"[-‐‑‒–—―−－]+")
_WORDS_FOR_NONE = {"na", "none", "notmeasured", "notapplicable", "freefield"}
_ERROR_TEXT = re.compile(r"#(N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR!)|Err:\d+")
_HOURS_AND_MINUTES = re.compile(r"(\d{1,2}) ?[:h] ?([0-5]\d)(?::00| ?(?:h|min|m))?")
#: 1954 to 2119. A smaller number, such as 2026, is kept as it was typed.
_PLAUSIBLE_SERIALS = (20_000, 80_000)


class CellError(ValueError):
    """A cell cannot be read. The arguments are the message and the remedy."""


def is_dash(cell: Cell | None) -> bool:
    """Whether a cell holds a dash, for "none"."""
    return cell is not None and isinstance(cell.value, str) and bool(_DASH.fullmatch(cell.value))


def is_blank(cell: Cell | None, field: Field) -> bool:
    """Whether a cell says that there is no value."""
    if cell is None or is_dash(cell):
        return True
    # As a budget, "none" may be nothing or no limit; as a name or a derating, it is one.
    takes_words = field.kind == "number" and not _ERROR_TEXT.fullmatch(cell.text)
    return takes_words and isinstance(cell.value, str) and label_key(cell.value) in _WORDS_FOR_NONE


class ValueReader:
    """Converts cells, and keeps what it learns of how numbers are written."""

    def __init__(
        self, log: Log, uses_1904: bool, separators: dict[str, SeparatorUse] | None = None
    ) -> None:
        self.log = log
        self.separators: dict[str, SeparatorUse] = defaultdict(SeparatorUse)
        self.met_ambiguity = False
        #: Currency sign -> the first cell or header with it
        self.currency_marks: dict[str, Place] = {}
        self._uses_1904 = uses_1904
        #: What an earlier reading of the whole workbook learnt.
        self._known_separators = separators or {}

    def read(self, place: Place, field: Field, unit: units.Unit) -> object:
        """The value of a cell that is not blank. Raises CellError."""
        cell = place.cell
        assert cell is not None
        if isinstance(cell.value, Uncalculated):
            raise CellError("This formula was never calculated: no result is saved.", RECALCULATE)
        if isinstance(cell.value, ErrorValue) or _ERROR_TEXT.fullmatch(cell.text):
            raise CellError("This is an error value.", "Mend the formula, or type the value.")
        if cell.formula is not None:
            self.log.formulas.append(place)
        match field.kind:
            case "number" | "money":
                return self._number(place, cell, field, unit)
            case "name":
                return _name(cell)
            case "choice":
                return choice_named(cell.text, field) or cell.text
            case "yes/no":
                return _yes_or_no(cell.text, field)
            case "addresses":
                return _addresses(cell.value if isinstance(cell.value, str) else cell.text)
            case "date" if isinstance(cell.value, float):
                if _PLAUSIBLE_SERIALS[0] <= cell.value <= _PLAUSIBLE_SERIALS[1]:
                    return date_of_serial(cell.value, self._uses_1904).date().isoformat()
        return cell.text

    def _number(self, place: Place, cell: Cell, field: Field, unit: units.Unit) -> float:
        if unit.currency:
            self.currency_marks.setdefault(unit.currency, place)
        if field.unit == "h" and (hours := _hours(cell)) is not None:
            return hours
        if isinstance(cell.value, datetime | timedelta):
            remedy = "Format the cell as a number, and type the number again."
            raise CellError("This is a date or a time, where a number is needed.", remedy)
        if isinstance(cell.value, float):
            if cell.format_unit == "%":
                raise CellError("This is a percentage.", _enter_a_number(field))
            number, factor = cell.value, units.factor_beside_number(field, cell.format_unit)
            if factor is not None and unit.stated and factor != unit.factor:
                message = f'This is formatted as "{cell.format_unit}", unlike its header.'
                raise CellError(message, "Make the number format and the header agree.")
        else:
            number, factor = self._typed_number(place, cell.text, field)
            self.log.remark("Numbers stored as text were read: {}.", place)
        if not math.isfinite(number):
            raise CellError("This is not a number.", _enter_a_number(field))
        factor = factor or unit.factor
        # Rounding makes 4500 mm exactly 4.5 m.
        number = number if factor == 1 else float(f"{number * factor:.14g}")
        return int(number) if number.is_integer() and abs(number) < 2**53 else number

    def _typed_number(self, place: Place, text: str, field: Field) -> tuple[float, float | None]:
        """The number, and the factor of its own unit if it has one."""
        numeral = parse_numeral(text)
        if numeral is None:
            if text.startswith("="):
                raise CellError("This formula is stored as text, so never calculated.", RECALCULATE)
            raise CellError("This is not a number.", _enter_a_number(field))
        factor, is_money = None, field.kind == "money"
        if numeral.mark and is_money and (codes := units.currency_codes(numeral.mark)):
            self.currency_marks.setdefault(numeral.mark, place)
            if len(numeral.meanings) > 1 and not codes & units.THREE_DECIMAL_CURRENCIES:
                numeral = numeral._replace(as_decimal=None)
        elif numeral.mark:
            factor = None if is_money else units.factor_beside_number(field, numeral.mark)
            if factor is None:
                message = f'"{numeral.mark}" is not a unit that can be used here.'
                raise CellError(message, _enter_a_number(field))
        return self._one_meaning(place, numeral, field), factor

    def _one_meaning(self, place: Place, numeral: Numeral, field: Field) -> float:
        is_money = field.kind == "money"
        alike = "money" if is_money else f"{place.sheet} {units.unit_of(field)}"
        self.separators[alike].observe(numeral)
        if len(numeral.meanings) == 1:
            return numeral.meanings[0]
        self.met_ambiguity = True
        number = self._known_separators.get(alike, SeparatorUse()).settle(numeral, is_money)
        if number is None:
            one, other = numeral.meanings
            message = f"This number is ambiguous: it is text, and may mean {one:g} or {other:g}."
            raise CellError(message, "Format the cell as a number, and type the number again.")
        self.log.warn(
            "Text that could mean two numbers was read in the way of the cells like it: {}.",
            f"{place.with_value} as {number:g}",
        )
        return number


def _enter_a_number(field: Field) -> str:
    unit = units.unit_of(field)
    return f"Enter one plain number, in {unit}." if unit else "Enter one plain number."


def _hours(cell: Cell) -> float | None:
    if isinstance(cell.value, timedelta):
        return round(cell.value.total_seconds()) / 3600
    typed = _HOURS_AND_MINUTES.fullmatch(cell.text.lower())
    return int(typed[1]) + int(typed[2]) / 60 if typed else None


def _name(cell: Cell) -> str:
    if isinstance(cell.value, datetime | timedelta):
        message = "This name is a date or a time: the spreadsheet converted what was typed."
        raise CellError(message, "Format the column as Text, and type the name again.")
    return cell.text


def choice_named(text: str, field: Field) -> str | None:
    """The choice that a text stands for, if any."""
    synonyms = CHOICE_SYNONYMS.get(field.key, {})
    typed = label_key(text) or name_key(text)
    for choice in CHOICES.get(field.key, synonyms):
        words = [choice, *synonyms.get(choice, choice).split(", ")]
        if typed in (label_key(word) or word for word in words):
            return choice
    return None


def _yes_or_no(text: str, field: Field) -> bool:
    # A label's key has no punctuation, which would make a yes of -1 and of "yes?".
    choice = None if re.search(r"[?+-]|\d[.,]", text) else choice_named(text, field)
    if choice is None:
        raise CellError("This is neither yes nor no.", "Enter yes or no, or leave it blank.")
    return choice == "yes"


def _addresses(text: str) -> tuple[str, ...]:
    """What is no address is passed on as it is, for the sender to refuse by name."""
    found: list[str] = []
    for piece in re.split(r"[,;\n]", re.sub(r'"[^"@]*"', "", text)):
        named = re.fullmatch(r"[^<>@:]*<([^<>]+)>\s*", piece)
        words = [word.removeprefix("mailto:") for word in (named[1] if named else piece).split()]
        found += words if all("@" in word for word in words) else [" ".join(words)]
    return tuple(dict.fromkeys(found))
