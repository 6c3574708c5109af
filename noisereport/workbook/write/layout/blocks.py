"""What a sheet is made of, top to bottom. Nothing here knows about rows or fonts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Tone = Literal["good", "caution", "bad"]
Align = Literal["left", "center", "right"]


@dataclass(frozen=True)
class SheetCell:
    """A value. Text is always stored as text, whatever it starts with."""

    value: str | float | None
    tone: Tone | None = None
    #: A background such as "#DCE9F5"; the tone's colour wins.
    fill: str | None = None
    number_format: str = "General"


@dataclass(frozen=True)
class Heading:
    """A heading, with its unit, and how the values below it are aligned."""

    title: str
    align: Align = "left"


@dataclass(frozen=True, eq=False)
class SheetTable:
    """A table, with a note below it."""

    title: str
    columns: Sequence[Heading]
    rows: Sequence[Sequence[SheetCell]]
    note: str = ""


@dataclass(frozen=True)
class Banner:
    """The one thing to read on a sheet, in a coloured box."""

    headline: str
    tone: Tone
    text: str = ""


@dataclass(frozen=True)
class Paragraphs:
    """Sentences across the width of the page, a row each."""

    title: str
    texts: Sequence[str]


@dataclass(frozen=True)
class Series:
    """One column of a chart's grid. Its name is the column's title."""

    column: int
    colour: str
    #: A dashed line across the chart, for a limit.
    is_limit: bool = False


@dataclass(frozen=True, kw_only=True)
class Chart:
    """Columns drawn from a grid on any sheet, whose first column holds the categories."""

    title: str
    grid: SheetTable
    series: Sequence[Series]
    #: How many of the grid's rows are drawn, from the top.
    row_count: int
    value_title: str
    value_range: tuple[float, float] | None = None
    category_title: str = ""


Block = SheetTable | Banner | Paragraphs | Chart


@dataclass(frozen=True)
class Page:
    """One sheet. If its only grid comes first, that grid's header stays in view and in print."""

    name: str
    title: str
    subtitle: str
    blocks: Sequence[Block]
    #: Whether it may go into a user's workbook, and so must say that the next run replaces it.
    is_result: bool = False
