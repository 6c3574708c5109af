"""Tables made ready for the page.

Every column gets a width here, so that a table has a fixed layout: much quicker than one measured
cell by cell, and a long name cannot push it off the page.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from noisereport.presentation.tables import Cell, Column, Table, tone_of
from noisereport.report.typesetting import TEXT_WIDTH_MM, width_mm

_CELL_PT, _HEADING_PT = 8.0, 7.5
_PADDING_MM = 3.2
_GUTTER_MM = 3.0
_HANDWRITING_MM = 24.0
#: A word wider than this may be broken.
_WIDEST_WORD_MM = 24.0
_MOST_PARTS = 3
#: (text, CSS classes)
Entry = tuple[str, str]


@dataclass(frozen=True)
class Layout:
    """A table as it is printed."""

    #: (text, CSS classes, width in percent)
    headings: list[tuple[str, str, float]]
    rows: list[list[Entry]]


@dataclass(frozen=True)
class _Needs:
    """A column's widths in millimetres, from the least that will do to the most that helps."""

    words: float
    cells: float
    heading: float

    @classmethod
    def of(cls, column: Column, texts: Sequence[str]) -> "_Needs":
        if column.kind == "blank":
            return cls(*[_HANDWRITING_MM] * 3)
        size_pt = _CELL_PT * (1.08 if column.kind == "result" else 1)  # Results may be bold.
        words = cells = max(width_mm(text, size_pt) for text in texts)
        if column.kind == "text":
            distinct = {word for text in texts for word in text.split()}
            words = min(_WIDEST_WORD_MM, max((width_mm(w, size_pt) for w in distinct), default=0))
        words = max(words, *(width_mm(word, _HEADING_PT) for word in column.heading.split()))
        heading = max(cells, width_mm(column.heading, _HEADING_PT))
        return cls(*(max(words, stage) + _PADDING_MM for stage in (words, cells, heading)))


def entry(column: Column, cell: Cell) -> Entry:
    """A cell's text and its CSS class."""
    if column.kind == "result":
        return column.text(cell), tone_of(cell) or ""
    return column.text(cell), "n" if column.numeric else "blank" if column.kind == "blank" else ""


def lay_out(table: Table, fold_from_rows: float = math.inf) -> Layout:
    """Lay out a table that has rows. A long, narrow one is folded into parts side by side."""
    columns = table.columns
    rows = [[entry(c, cell) for c, cell in zip(columns, row, strict=True)] for row in table.rows]
    needs = [_Needs.of(c, [row[index][0] for row in rows]) for index, c in enumerate(columns)]
    parts = 1
    if len(rows) >= fold_from_rows:
        fitting = (TEXT_WIDTH_MM + _GUTTER_MM) // (sum(n.cells for n in needs) + _GUTTER_MM)
        parts = max(1, min(_MOST_PARTS, int(fitting), len(rows) // 2))
    widths_mm = _widths_mm(needs, (TEXT_WIDTH_MM - (parts - 1) * _GUTTER_MM) / parts)
    headings = [
        (column.heading, "n" if column.numeric else "", round(100 * width / TEXT_WIDTH_MM, 2))
        for column, width in zip(columns, widths_mm, strict=True)
    ]
    if parts == 1:
        return Layout(headings, rows)

    height = math.ceil(len(rows) / parts)
    rows += [[("", "")] * len(columns)] * (parts * height - len(rows))
    gutter = ("", "gutter", round(100 * _GUTTER_MM / TEXT_WIDTH_MM, 2))
    return Layout(
        ([gutter, *headings] * parts)[1:],
        [[e for row in rows[top::height] for e in (gutter[:2], *row)][1:] for top in range(height)],
    )


def _widths_mm(needs: Sequence[_Needs], room_mm: float) -> list[float]:
    """Meet the needs stage by stage while there is room, and share out what is left."""
    widths = [0.0] * len(needs)
    for stage in ("words", "cells", "heading"):
        wishes = [getattr(need, stage) - width for need, width in zip(needs, widths, strict=True)]
        # The smallest wish first, so that one long text cannot make every short one wrap.
        for served, index in enumerate(sorted(range(len(needs)), key=wishes.__getitem__)):
            widths[index] += min(wishes[index], (room_mm - sum(widths)) / (len(needs) - served))
    spare_mm = (room_mm - sum(widths)) / len(widths)
    return [width + spare_mm for width in widths]
