"""Account for the columns that were not read: each is plainly the user's own, or is reported.

One that looks like levels, durations, headcounts or statuses is named. It is a doubt on the
verdict if it says something worse than what was read.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property

from noisereport.acoustics.doses import twa_dba
from noisereport.acoustics.posts import Post
from noisereport.acoustics.sound_field import SoundField
from noisereport.inputs.plant import UNNAMED_JOB, LooksLike, Plant, post_seats
from noisereport.inputs.workplace import MAX_DAY_H
from noisereport.workbook.read import labels, vocabulary
from noisereport.workbook.read.grid import Cell
from noisereport.workbook.read.headers import Header
from noisereport.workbook.read.log import Log
from noisereport.workbook.read.times import duration_h
from noisereport.workbook.read.units import currency_codes
from noisereport.workbook.read.values import choice_named, is_dash, numbers_in, says_no_name

#: What a level may be, under a heading that speaks of sound and under any other.
_SOUND_DB, _UNNAMED_DB = (40, 200), (40, 145)
#: No level under this bears on a verdict, however long the shift.
_HARMLESS_DBA = 70
_LOWEST_PEAK_ACTION_DBC = 135
_ROUNDING_DB = 0.051
#: A sound power is this much over the level at 1 m on a hard floor: 10 lg(2 pi).
_POWER_OVER_LEVEL_DB = 8.0
#: A C-weighted level or an octave band may be this far over the A-weighted level of one noise.
_UNWEIGHTED_OVER_DB = 25.0
_USUAL_LIMITS_DB = {80, 82, 83, 84, 85, 87, 90, 100, 105, 115, 135, 137, 140}
#: Past these, cells with no heading are more likely something else than further readings.
_READINGS_APART_DB, _PAIR_APART_DB = 10.0, 3.0
_LEVEL_IN_A_NOTE = re.compile(r"(?<![\d.,])(\d{2,3}(?:[.,]\d+)?) ?db(?! ?\(?[cz]\b)", re.IGNORECASE)
_SETTLE = f'If it is not meant to count, put "{labels.NOT_USED}" in its heading.'
_HOW_TO_ENTER_LEVELS = {
    "machines": 'If it is the machine\'s level, give it under "Level (dBA) at 1 m".',
    "locations": 'If it is the level there, give it under "Measured (dBA)"; a personal result '
    "goes on the Jobs sheet.",
    "tasks": 'If it is the task\'s level, give it under "Level (dBA)".',
    "jobs": 'If it is a personal result, head it "LEX,8h (dBA)", "TWA (dBA)", "Dose (%)" or '
    '"LAeq (dBA)".',
    "workers": "A personal result goes on the Jobs sheet.",
}


@dataclass(frozen=True)
class _OwnColumn:
    """A column that no table reads."""

    header: Header
    #: None if it has no heading.
    heading: Cell | None
    cells: list[Cell]

    @cached_property
    def words(self) -> list[str]:
        return labels.words_of(self.heading.text) if self.heading else []

    def says(self, pattern: re.Pattern[str]) -> bool:
        return bool(pattern.search(" ".join(self.words)))

    @cached_property
    def numbers(self) -> list[tuple[Cell, float]]:
        """The cells that start with a figure, each with its highest."""
        return [
            (cell, max(numbers))
            for cell in self.cells
            if not cell.text[0].isalpha() and (numbers := numbers_in(cell))
        ]


@dataclass(frozen=True)
class _Finding:
    looks_like: LooksLike
    #: How to have it read.
    remedy: str
    #: What is worse than what was read; empty if nothing is.
    worse: str = ""


def account_for_columns(headers: Mapping[str, Header], plant: Plant, log: Log) -> None:
    """Log each unread column of a valid plant's tables that looks like an input."""
    judge = _Judge(plant, log)
    for header in headers.values():
        if header.table.part == "settings":
            continue
        _check_unheaded_readings(header, log)
        for column in _own_columns(header, headers.values()):
            if finding := judge.finding(column):
                _report(column, finding, log)


def _own_columns(header: Header, headers: Iterable[Header]) -> Iterator[_OwnColumn]:
    """Of two tables that share a sheet, each takes the columns from its own name on."""
    sharing = [other for other in headers if other.grid.name == header.grid.name]
    read = {column for other in sharing for column in other.read_columns()}
    starts = sorted((min(other.read_columns(), default=0), n) for n, other in enumerate(sharing))
    for column, cells in sorted(header.cells_by_column.items()):
        owner = next((n for start, n in reversed(starts) if start <= column), starts[0][1])
        if column in read or sharing[owner] is not header:
            continue
        headings = (other.headings.get(column) for other in sharing)
        heading = next(filter(None, headings), None) or header.heading_above(column)
        filled = [
            cell
            for cell in cells
            if not (is_dash(cell) or says_no_name(cell) or cell.row in header.grid.total_rows)
        ]
        if filled and not (heading and labels.says_not_used(heading.text)):
            yield _OwnColumn(header, heading, filled)


def _report(column: _OwnColumn, finding: _Finding, log: Log) -> None:
    place = column.header.place(column.heading or column.cells[0])
    heading = column.heading.text if column.heading else ""
    if finding.worse:
        sentence = f"Not read: the column at {{}}, {finding.worse}."
        remedy = f"{finding.remedy} {_SETTLE}"
        log.doubt(place, finding.looks_like, sentence, remedy, heading=heading)
    else:
        log.name_unread(place, finding.looks_like, finding.remedy, heading)


def _check_unheaded_readings(header: Header, log: Log) -> None:
    """Cells after a level are further readings, unless they are too unlike it to be sure."""
    for key, first in header.columns.items():
        unheaded = [column for column in first.further if not column.heading.text]
        if not unheaded:
            continue
        place = header.place(header.cells_under(unheaded[0].heading)[0])
        span = header.grid.spans.get((first.heading.row, first.heading.column), 0)
        if span >= unheaded[-1].heading.column:
            continue
        own = {c.row: max(n) for c in header.cells_under(first.heading) if (n := numbers_in(c))}
        gaps_db = [
            max(numbers) - own[cell.row]
            for column in unheaded
            for cell in header.cells_under(column.heading)
            if cell.row in own and (numbers := numbers_in(cell))
        ]
        widest_db = max(map(abs, gaps_db), default=0.0)
        is_lone_column = len(unheaded) == 1 and gaps_db
        label = header.table.column(key).label
        sentence = "Cells with no heading, from {} on, were read as further readings."
        remedy = f'If they are, head them "{label} 2" and so on; if not, say what they are.'
        if widest_db > _READINGS_APART_DB or (
            is_lone_column and (widest_db > _PAIR_APART_DB or min(gaps_db) > 0)
        ):
            log.doubt(place, "levels", sentence, remedy, heading="")
        else:
            log.warn(f"{sentence} {remedy}", place.with_value)


class _Judge:
    """Says what a column looks like, and compares it with what was read."""

    def __init__(self, plant: Plant, log: Log) -> None:
        self._plant, self._log = plant, log
        self._shift_h: float = plant.settings.in_force("shift_h")

    @cached_property
    def _field(self) -> SoundField:
        return SoundField.of(self._plant)

    def finding(self, column: _OwnColumn) -> _Finding | None:
        """None if the column is plainly the user's own."""
        part = column.header.table.part
        if part in ("controls", "barriers"):
            return self._statuses(column)
        if part not in _HOW_TO_ENTER_LEVELS:
            return None
        if not column.says(vocabulary.DECIBELS):
            if found := self._durations(column) or self._headcounts(column):
                return found
            if column.says(vocabulary.DISTANCE) and part == "machines":
                return self._distances(column)
        return self._levels(column)

    def _index(self, column: _OwnColumn, cell: Cell) -> int | None:
        """The entry that a cell's row was read into."""
        return self._log.entries[column.header.table.part].get(cell.row)

    def _levels(self, column: _OwnColumn) -> _Finding | None:
        part = column.header.table.part
        levels = self._levels_in(column)
        if not levels or (part == "workers" and max(db for _, db in levels) < _HARMLESS_DBA):
            return None
        remedy = _HOW_TO_ENTER_LEVELS[part]
        if column.says(vocabulary.LIMIT) and all(db in _USUAL_LIMITS_DB for _, db in levels):
            return _Finding("levels", remedy)
        is_peak = column.says(vocabulary.PEAK) and "dba" not in column.words
        excess = [
            (level_db - self._counterpart_db(column, cell, is_peak), cell)
            for cell, level_db in levels
            if level_db >= _HARMLESS_DBA or part == "machines"
        ]
        excess_db, loudest = max(excess, key=lambda pair: pair[0], default=(0.0, None))
        if is_peak:
            remedy = 'If they are peaks, head them "Peak (dBC)", for a location, task or job.'
        if loudest is None or excess_db <= _ROUNDING_DB:
            return _Finding("levels", remedy)
        return _Finding(
            "levels", remedy, f"which at {loudest.address} is louder than what was read"
        )

    def _levels_in(self, column: _OwnColumn) -> list[tuple[Cell, float]]:
        """The cells that look like levels, in dB."""
        if column.says(vocabulary.DOSE):
            criterion = self._field.basis.criterion_dba, self._field.basis.legal_exchange_db
            return [
                (cell, twa_dba(pct / 100, *criterion)) for cell, pct in column.numbers if pct > 0
            ]
        noted = [
            (cell, max(float(level.replace(",", ".")) for level in found))
            for cell in column.cells
            if (
                found := _LEVEL_IN_A_NOTE.findall(cell.text[:500])
                if isinstance(cell.value, str)
                else []
            )
        ]
        noted = [pair for pair in noted if pair[1] >= _HARMLESS_DBA]
        if _is_about_something_else(column):
            return noted
        speaks_of_sound = column.says(vocabulary.SOUND) or column.says(vocabulary.DECIBELS)
        low_db, high_db = _SOUND_DB if speaks_of_sound else _UNNAMED_DB
        levels = [pair for pair in column.numbers if low_db <= pair[1] <= high_db]
        if speaks_of_sound:
            return levels + noted
        figures = [level_db for _, level_db in levels]
        is_loud = max(figures, default=0) >= _HARMLESS_DBA
        looks_like_levels = is_loud and 4 * len(levels) >= 3 * len(column.numbers)
        if column.header.table.part == "workers" or not looks_like_levels:
            return noted
        return noted if column.heading and _are_room_numbers(figures) else levels + noted

    def _counterpart_db(self, column: _OwnColumn, cell: Cell, is_peak: bool) -> float:
        """The most that a cell may say and still agree with what was read in its row."""
        part, index = column.header.table.part, self._index(column, cell)
        entries = getattr(self._plant, part)
        if is_peak and part != "workers":
            read_dbc = getattr(entries[index], "peak_dbc", None) if index is not None else None
            if max(numbers_in(cell)) > _UNNAMED_DB[1] - 35 or column.says(vocabulary.UNWEIGHTED):
                return max(read_dbc or 0.0, _LOWEST_PEAK_ACTION_DBC - 1)
        if index is None or part == "workers":
            return self._loudest_dba(part)
        level_dba = self._level_dba(part, index)
        is_measured = part != "locations" or entries[index].measured_dba is not None
        if column.says(vocabulary.UNWEIGHTED) and "dba" not in column.words and is_measured:
            return level_dba + _UNWEIGHTED_OVER_DB
        if column.says(vocabulary.SOUND_POWER) and part == "machines":
            return entries[index].sound_power_db or level_dba + _POWER_OVER_LEVEL_DB
        return level_dba

    def _level_dba(self, part: str, index: int) -> float:
        """What the plan takes for an entry's level."""
        entry = getattr(self._plant, part)[index]
        if part == "machines":
            from_power_dba = (entry.sound_power_db or 0.0) - _POWER_OVER_LEVEL_DB
            if entry.level_dba is None and entry.sound_power_db is None:
                return _SOUND_DB[1]  # A mere Source has no level that could be too low.
            return float(entry.level_dba or from_power_dba)
        if part == "locations":
            return self._field.today_dba[entry.name]
        if part == "tasks":
            return float(
                max(entry.level_dba or 0.0, self._field.today_dba.get(entry.location, 0.0))
            )
        return self._day_dba(self._jobs[entry.name])

    @cached_property
    def _jobs(self) -> dict[str, Post]:
        return {job.name: job for job in self._field.jobs}

    def _day_dba(self, post: Post) -> float:
        criterion = self._field.basis.criterion_dba, self._field.basis.legal_exchange_db
        return twa_dba(post.dose(self._field.today_point_dba, *criterion), *criterion)

    def _loudest_dba(self, part: str) -> float:
        if part not in self._loudest_by_part:
            entries = range(len(getattr(self._plant, part)))
            levels = (
                map(self._day_dba, self._field.posts)
                if part == "workers"
                else (self._level_dba(part, index) for index in entries)
            )
            self._loudest_by_part[part] = max(levels, default=0.0)
        return self._loudest_by_part[part]

    @cached_property
    def _loudest_by_part(self) -> dict[str, float]:
        return {}

    def _durations(self, column: _OwnColumn) -> _Finding | None:
        part = column.header.table.part
        if part == "tasks" and column.says(vocabulary.REPEATS):
            remedy = "Give each task's whole time in a day as its Duration."
            repeated = any(number > 1 for _, number in column.numbers)
            return _Finding("durations", remedy, "which may multiply the durations" * repeated)
        hours = _hours_in(column)
        if not hours:
            return None
        if part == "machines":
            return _Finding("durations", 'Give the part of the shift as "Running (%)".')
        remedy = "Give each job's day on the Tasks sheet, and its length as the Shift length."
        if part == "locations":
            differs = any(abs(h - self._shift_h) > 0.01 for _, h in hours)
            return _Finding(
                "durations", remedy, "so each location counts for a whole shift" * differs
            )
        longer = (
            cell
            for cell, cell_h in hours
            if (index := self._index(column, cell)) is not None or part == "workers"
            if cell_h
            > 0.01
            + (self._plant.tasks[index or 0].duration_h if part == "tasks" else self._shift_h)
        )
        cell = next(longer, None)
        worse = f"which at {cell.address} is longer than what was read" if cell else ""
        return _Finding("durations", remedy, worse)

    def _headcounts(self, column: _OwnColumn) -> _Finding | None:
        part = column.header.table.part
        counts = [(cell, n) for cell, n in column.numbers if n == int(n)]
        if part == "machines":
            if not (column.says(vocabulary.QUANTITY) and any(n > 1 for _, n in counts)):
                return None
            return _Finding(
                "headcounts", "Every machine needs a row of its own.", "so each row counts once"
            )
        if part == "workers" or not counts or not column.says(vocabulary.PEOPLE):
            return None
        seats, entries = post_seats(self._plant), getattr(self._plant, part)
        more = (
            cell
            for cell, count in counts
            if (index := self._index(column, cell)) is not None
            if count
            > seats.get(
                entries[index].job or UNNAMED_JOB if part == "tasks" else entries[index].name, 0
            )
        )
        cell = next(more, None)
        worse = f"which at {cell.address} has more people than were counted" if cell else ""
        return _Finding("headcounts", 'Give a headcount as "Workers", on Jobs or Locations.', worse)

    def _distances(self, column: _OwnColumn) -> _Finding | None:
        if not any(number > 1 for _, number in column.numbers):
            return None
        remedy = 'If it says where the level was measured, head it "Distance (m)".'
        return _Finding("levels", remedy, "so each level is taken to be at 1 m")

    def _statuses(self, column: _OwnColumn) -> _Finding | None:
        status = column.header.table.column("status")
        texts = {cell.text for cell in column.cells if isinstance(cell.value, str | bool)}
        choices = {choice_named(text, status) for text in texts} - {None}
        words = [" ".join(labels.words_of(text)) for text in texts]
        rules_out = bool(choices - {"candidate"}) or any(
            map(vocabulary.NOT_ON_OFFER.fullmatch, words)
        )
        if column.says(vocabulary.ON_OFFER):
            rules_out |= any(word in ("no", "n", "false") for word in words)
        elif column.says(vocabulary.STATUS) and not choices:
            rules_out |= bool(texts)
        elif not (choices or rules_out):
            return None
        field = self._field
        needs_controls = any(
            post.dose(
                field.today_point_dba, field.basis.planning_limit_dba, field.basis.exchange_db
            )
            >= 1
            for post in field.posts
        )
        remedy = 'Head it "Status", with candidate, required or excluded in each row.'
        return _Finding(
            "statuses",
            remedy,
            "so what it rules out may be chosen" * (rules_out and needs_controls),
        )


def _is_about_something_else(column: _OwnColumn) -> bool:
    """Such as a price, a year or a room's number. "Room noise" is a level; "Noise cost" is not."""
    if column.says(vocabulary.DECIBELS):
        return False
    marks = [cell.format_unit for cell in column.cells] + re.findall(
        r"\([^()]+\)|[^\w\s]", column.heading.text if column.heading else ""
    )
    if any(mark == "%" or currency_codes(mark.strip("()")) for mark in marks):
        return True
    if column.says(vocabulary.SOUND):
        return bool(vocabulary.COUNT_OR_PRICE.fullmatch(column.words[-1]))
    return column.says(vocabulary.OTHER_MEASURE) or any(
        map(
            vocabulary.COUNT_OR_PRICE.fullmatch,
            column.words[-1:]
            + column.words[:1] * (len(column.words) > 1 and column.words[0] != "no"),
        )
    )


def _are_room_numbers(figures: list[float]) -> bool:
    """Such as 101, 102 and 104."""
    are_whole = all(figure >= 100 and figure.is_integer() for figure in figures)
    are_close = max(figures) - min(figures) < 2 * len(figures)
    return are_whole and are_close and len(set(figures)) == len(figures) > 1


def _hours_in(column: _OwnColumn) -> list[tuple[Cell, float]]:
    """The cells of a column of times in a day. A clock time or a meter's run time is none."""
    if not column.says(vocabulary.DURATION) or column.says(vocabulary.NOT_A_WORKERS_TIME):
        return []
    if column.words == ["time"] and any(
        isinstance(c.value, timedelta) or ":" in c.text for c in column.cells
    ):
        return []
    figures = dict(column.numbers)
    in_minutes = column.says(vocabulary.MINUTES) or max(figures.values(), default=0) > MAX_DAY_H
    if in_minutes and column.says(vocabulary.HOURS):
        return []
    hours = [
        (cell, duration_h(cell) or figures.get(cell, 0.0) / (60 if in_minutes else 1))
        for cell in column.cells
    ]
    return [(cell, cell_h) for cell, cell_h in hours if 0 < cell_h <= MAX_DAY_H]
