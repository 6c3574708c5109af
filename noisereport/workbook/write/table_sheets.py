"""Result tables as the grids of a sheet."""

import itertools
from collections.abc import Mapping, Sequence

from noisereport.presentation import tables
from noisereport.workbook.write.layout.blocks import Align, Heading, SheetCell, SheetTable

#: Backgrounds that tell locations apart in a roster. Pure red and green are kept for results.
_LOCATION_FILLS = (
    "#CFE2F7",
    "#FBDDB9",
    "#DDD3F2",
    "#BFE8E4",
    "#F3EDB0",
    "#F5D0E6",
    "#D9DEE4",
    "#A9C9EC",
    "#E6D2B8",
    "#DCE8B4",
    "#C4B5E6",
    "#F7C48E",
)
_QUIET_PERIOD = "–"


def location_fills(names: Sequence[str]) -> dict[str, str]:
    """A colour for each location; past a dozen they repeat."""
    return dict(zip(names, itertools.cycle(_LOCATION_FILLS)))


def sheet_table(table: tables.Table, fills: Mapping[str, str] | None = None) -> SheetTable:
    """A table with its formats and colours. `fills` colours the locations of a roster."""
    label, *others = table.columns
    columns = [Heading(label.heading), *(Heading(c.heading, _alignment(c)) for c in others)]
    rows = [
        [
            _cell(column, value, fills or {})
            for column, value in zip(table.columns, row, strict=True)
        ]
        for row in table.rows
    ]
    return SheetTable(table.title, columns, rows, table.note)


def turned(grid: SheetTable) -> SheetTable:
    """The grid with its rows as columns; the first column's values become the headings."""
    columns = [
        Heading(grid.columns[0].title),
        *(Heading(str(row[0].value), "center") for row in grid.rows),
    ]
    rows = [
        [SheetCell(column.title), *(row[index] for row in grid.rows)]
        for index, column in enumerate(grid.columns)
    ]
    return SheetTable(grid.title, columns, rows[1:], grid.note)


def _alignment(column: tables.Column) -> Align:
    if column.numeric:
        return "right"
    return "center" if column.kind in ("result", "location") else "left"


def _cell(column: tables.Column, value: tables.Cell, fills: Mapping[str, str]) -> SheetCell:
    if column.kind == "result":
        return SheetCell(value, tone=tables.tone_of(value))
    if column.kind == "location":
        return (
            SheetCell(_QUIET_PERIOD)
            if value is None
            else SheetCell(value, fill=fills.get(str(value)))
        )
    return SheetCell(value, number_format=column.number_format(value))
