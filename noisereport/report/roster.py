"""The roster as a grid for the wall."""

from dataclasses import dataclass
from itertools import groupby

from noisereport.compliance import Assessment, narrative
from noisereport.presentation import tables
from noisereport.report.tags import Tags
from noisereport.report.typesetting import TEXT_WIDTH_MM, width_mm
from noisereport.results import Program

_LANDSCAPE_WIDTH_MM = 247.0
_MOST_PORTRAIT_PERIODS = 8
_FIGURE_MM = 19.0
_MOST_ROOMY_ROWS = 14
_MOST_LINES = 2
#: kind of stay -> what its colour means
_KEY = {
    "within": "Within the limit all day",
    "loud": "Loud: keep to the times",
    "protected": "Wear protectors",
    "barred": "Over the ceiling or the peak limit",
    "away": "– Quiet work elsewhere",
}


@dataclass(frozen=True)
class Stay:
    """Periods in a row that a worker spends in one place."""

    text: str
    periods: int
    #: One of the kinds in the key.
    kind: str


@dataclass(frozen=True)
class Grid:
    """The roster table with each worker's stays merged."""

    table: tables.Table
    #: Whether it tells anyone more than to stay put, and so gets a page of its own.
    for_the_wall: bool
    landscape: bool
    roomy: bool
    size_pt: float
    worker_percent: float
    figure_percent: float
    #: (name, the hours of the shift if there is room for them)
    period_headings: list[tuple[str, str]]
    #: (worker, stays, the figures as text)
    rows: list[tuple[str, list[Stay], list[str]]]
    #: (tag, name) of each location that is shown by its tag
    tagged: list[tuple[str, str]]
    #: (kind of stay, meaning), for the kinds that occur
    key: list[tuple[str, str]]
    conditions: list[str]


def roster_grid(assessment: Assessment, program: Program, tags: Tags) -> Grid:
    """Lay the roster out. A location whose name does not fit its cell is shown by its tag."""
    periods = assessment.plan.basis.periods
    table = tables.roster(assessment, program.procedure)
    figures = table.columns[periods + 1 :]
    for_the_wall = bool(program.changeovers or program.protectors)
    narrow = periods > _MOST_PORTRAIT_PERIODS
    landscape = for_the_wall and narrow
    roomy = for_the_wall and len(program.roster) <= _MOST_ROOMY_ROWS
    size_pt = 7.0 if narrow else 9.5 if roomy and periods <= 4 else 8.0
    page_mm = _LANDSCAPE_WIDTH_MM if landscape else TEXT_WIDTH_MM
    worker_mm = min(38.0, max(16.0, *(width_mm(day.worker, size_pt) + 4 for day in program.roster)))
    period_mm = (page_mm - worker_mm - len(figures) * _FIGURE_MM) / periods
    findings = assessment.programs[program.procedure]
    barred = {*findings.ceiling_locations, *findings.peak_locations}
    tagged: dict[str, str] = {}

    def stay(at: str | None, count: int) -> Stay:
        if at is None:
            return Stay("–", count, "away")
        room_mm = count * period_mm - 2
        widest_word_mm = max(width_mm(word, size_pt) for word in at.split())
        fits = widest_word_mm <= room_mm and width_mm(at, size_pt) <= 0.8 * _MOST_LINES * room_mm
        if tags.numbered and not fits:
            tagged[at] = tags[at]
        within = assessment.law.allows_full_shift(program.levels_dba[at])
        kind = "protected" if at in program.protectors else "within" if within else "loud"
        return Stay(at if fits else tags[at], count, "barred" if at in barred else kind)

    rows = [
        (
            day.worker,
            [stay(at, len(list(run))) for at, run in groupby(day.periods)],
            [column.text(cell) for column, cell in zip(figures, row[periods + 1 :], strict=True)],
        )
        for day, row in zip(program.roster, table.rows, strict=True)
    ]
    kinds = {stay.kind for _, stays, _ in rows for stay in stays}
    period_h = assessment.plan.basis.period_h
    return Grid(
        table=table,
        for_the_wall=for_the_wall,
        landscape=landscape,
        roomy=roomy,
        size_pt=size_pt,
        worker_percent=round(100 * worker_mm / page_mm, 2),
        figure_percent=round(100 * _FIGURE_MM / page_mm, 2),
        period_headings=[
            (f"Period {n}", f"{(n - 1) * period_h:.3g}–{n * period_h:.3g} h")
            if period_mm > 16
            else (str(n), "")
            for n in range(1, periods + 1)
        ],
        rows=rows,
        tagged=[(tagged[at], at) for at in program.levels_dba if at in tagged],
        key=[(kind, meaning) for kind, meaning in _KEY.items() if kind in kinds],
        conditions=narrative.roster_conditions(assessment, program.procedure),
    )
