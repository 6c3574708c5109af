"""Recognise a row of totals. A machine may be called "Total" too, so the figures must agree."""

import math
import re
from collections import defaultdict

from noisereport.inputs.validation.names import name_key
from noisereport.workbook.read.grid import Cell, Row
from noisereport.workbook.read.header_checks import number_in
from noisereport.workbook.read.headers import Header

LEFT_OUT_AS_TOTALS = "Left out as totals: {}."

_TOTAL = re.compile(
    r"(?:(?:grand |sub[ -]?)?totals?|sum|average|mean|count|summe|gesamt|totale|totaal|suma"
    r"|итого|รวม|合计|合計|总计|합계)"
    r"(?: (?:of )?(?:all|costs?|price|machines|locations|controls|barriers|hpds|workers|level))*"
    r"(?: ?\(.*\))? ?(?:[:=] ?(?:\d+(?: \w+)?)?)?"
)
#: Excel's Subtotal command writes "M1 Total". "Max" alone may be a worker or an earplug.
_TOTAL_IF_CALCULATED = re.compile(r"\b(sub)?total\b|^(max|min)(imum)?:?$")
#: Over a range of the same sheet.
_AGGREGATE = re.compile(
    r"\b(?:SUM|SUBTOTAL|SUMPRODUCT|AVERAGE|COUNTA?|MAX|MIN)\([^!()]*[:\[]", re.IGNORECASE
)
#: A typed total may be rounded to one decimal.
_ROUNDING = 0.051


def says_total(cell: Cell) -> bool:
    """Whether a cell is a label such as "Total cost:"."""
    return isinstance(cell.value, str) and bool(_TOTAL.fullmatch(name_key(cell.value[:60])))


def _aggregates(cell: Cell) -> bool:
    return bool(cell.formula and _AGGREGATE.search(cell.formula[:200]))


def _shows(cell: Cell, figure: float) -> bool:
    number = number_in(cell)
    return number is not None and math.isclose(number, figure, abs_tol=_ROUNDING)


class Totals:
    """The running sums of one table."""

    def __init__(self, header: Header) -> None:
        self._fields = {c.heading.column: header.table.column(k) for k, c in header.columns.items()}
        self._rows = 0
        self._sums: dict[int, float] = defaultdict(float)
        self._counts: dict[int, int] = defaultdict(int)

    def add(self, filled: list[Cell]) -> None:
        """Count a row of data."""
        self._rows += 1
        for cell in filled:
            if (number := number_in(cell)) is not None:
                self._sums[cell.column] += number
                self._counts[cell.column] += 1

    def label_of(self, cells: Row, filled: list[Cell]) -> Cell | None:
        """The cell that shows a row to be totals, if it is. `filled` are its input cells."""
        fields = {c.column: self._fields[c.column] for c in filled if c.column in self._fields}
        name_columns = {column for column, field in fields.items() if field.kind == "name"}
        names = [c for c in filled if c.column in name_columns and not _aggregates(c)]
        figures = [cell for cell in filled if cell not in names and not says_total(cell)]
        if not names:
            # No mean here: a location whose name was forgotten may well have the average level.
            agree = all(_aggregates(c) or (self._rows > 1 and self._is_sum(c)) for c in figures)
            labels = (cell for cell in cells.values() if says_total(cell))
            return next(labels, filled[0] if agree else None)
        label, *others = sorted(names, key=lambda cell: not says_total(cell))
        if any(number_in(cell) != self._rows for cell in others):
            return None
        if not says_total(label):
            calculated = figures and all(map(_aggregates, figures))
            return (
                label if calculated and _TOTAL_IF_CALCULATED.search(name_key(label.text)) else None
            )
        given = list(fields.values())
        is_whole = all(field in given for field in self._fields.values() if field.required)
        is_whole &= sum(field.unit == "m" for field in given) != 1
        could_be_data = is_whole and any(field.kind == "number" for field in given)
        agree = all(_aggregates(c) or self._is_sum(c) or self._is_mean(c) for c in figures)
        return label if agree or not could_be_data else None

    def _is_sum(self, cell: Cell) -> bool:
        return self._counts[cell.column] > 0 and _shows(cell, self._sums[cell.column])

    def _is_mean(self, cell: Cell) -> bool:
        count = self._counts[cell.column]
        return count > 0 and _shows(cell, self._sums[cell.column] / count)
