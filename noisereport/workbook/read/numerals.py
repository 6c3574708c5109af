"""Numbers typed as text, in any country's way."""

import functools
import re
import unicodedata
from collections import Counter
from typing import NamedTuple

_SAME_AS = str.maketrans("−–‒٫٬’‘", "---.,''")
_PARTS = re.compile(
    r"'?(?P<sign>[-+]?) ?(?P<before>[^\d.,+-]*(?:(?<=[^\W\d])\.)?) ?(?P<late_sign>[-+]?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?)(?P<power>[eE][-+]?\d{1,3})?(?:[.,/]-{1,2}|\.$)?"
    r" ?(?P<after>(?:\D+2?)?)"
)
#: Groups of three digits, or of two and then three as in India.
_GROUPED = re.compile(
    r"[1-9]\d{0,2}(?P<mark>[.,' ])(?:(?:\d{3}(?P=mark))*|(?:\d\d(?P=mark))*)\d{3}"
)
_MAX_LENGTH = 60
#: So many amounts of the form 6,000, and none that says otherwise, are taken for thousands.
_ENOUGH_ALIKE = 3


class Numeral(NamedTuple):
    """The one or two numbers that a text may mean."""

    #: With its last comma or point read as the decimal mark, and as a thousands separator.
    as_decimal: float | None
    as_grouped: float | None
    #: That comma or point; empty if there is none.
    separator: str
    #: The currency sign or unit before or after it.
    mark: str

    @property
    def meanings(self) -> list[float]:
        """The numbers that the text may mean: two if it is ambiguous."""
        return [number for number in (self.as_decimal, self.as_grouped) if number is not None]


@functools.lru_cache(maxsize=4096)
def parse_numeral(text: str) -> Numeral | None:
    """Read a text that is one number, with at most one sign or word beside it; else None."""
    # NFKC would make 102 of 10², and 11⁄2 of 1½.
    if len(text) > _MAX_LENGTH or re.search(r"\d ?[²³¹⁰-⁹₀-₉¼-¾⅐-⅞①-⑳]", text):
        return None
    text = unicodedata.normalize("NFKC", text).translate(_SAME_AS)
    parts = _PARTS.fullmatch("".join(str(unicodedata.decimal(c, c)) for c in text))
    if parts is None or (parts["sign"] and parts["late_sign"]):
        return None
    marks = {mark for mark in (parts["before"].strip(), parts["after"].strip()) if mark}
    if len(marks) > 1:
        return None

    def number(plain: str | None) -> float | None:
        sign, power = parts["sign"] or parts["late_sign"], parts["power"] or ""
        return None if plain is None else float(f"{sign}{plain}{power}")

    digits = parts["digits"]
    separator = next((c for c in reversed(digits) if c in ".,"), "")
    as_decimal = None
    if separator:
        whole, _, fraction = digits.rpartition(separator)
        ungrouped = None if separator in whole else _ungrouped(whole or "0")
        as_decimal = f"{ungrouped}.{fraction}" if ungrouped and fraction.isdecimal() else None
    as_grouped = None if as_decimal and parts["power"] else _ungrouped(digits)
    numeral = Numeral(number(as_decimal), number(as_grouped), separator, "".join(marks))
    return numeral if numeral.meanings else None


def _ungrouped(digits: str) -> str | None:
    return re.sub(r"\D", "", digits) if digits.isdecimal() or _GROUPED.fullmatch(digits) else None


class SeparatorUse:
    """How commas and points are used in some cells, which may settle what 1,234 means there."""

    def __init__(self) -> None:
        self._decimal_marks: set[str] = set()
        self._group_marks: set[str] = set()
        self._ambiguous: Counter[str] = Counter()

    def observe(self, numeral: Numeral) -> None:
        """Learn from one cell."""
        if not numeral.separator:
            return
        if len(numeral.meanings) > 1:
            self._ambiguous[numeral.separator] += 1
        elif numeral.as_decimal is None:
            self._group_marks.add(numeral.separator)
        else:
            self._decimal_marks.add(numeral.separator)

    def settle(self, numeral: Numeral, is_money: bool) -> float | None:
        """The meaning that the other cells support: thousands for money, decimals otherwise."""
        mark = numeral.separator
        if not is_money:
            is_decimal = self._decimal_marks == {mark} and mark not in self._group_marks
            return numeral.as_decimal if is_decimal else None
        shown = mark in self._group_marks or self._decimal_marks
        if mark not in self._decimal_marks and (shown or self._ambiguous[mark] >= _ENOUGH_ALIKE):
            return numeral.as_grouped
        return None
