"""Find the sheet that holds each table."""

import re
from collections.abc import Callable

from noisereport.errors import InputError
from noisereport.inputs.names import name_key, nearest
from noisereport.workbook.ooxml.ownership import SHEET_PREFIX
from noisereport.workbook.read.grid import Book, Grid
from noisereport.workbook.read.headers import SEARCHED_ROWS, find_header
from noisereport.workbook.read.labels import label_key
from noisereport.workbook.read.log import Log
from noisereport.workbook.schema import TABLES, WORKERS, Table

_NUMBERING = re.compile(
    r"^\W*(?:table |tab |sheet )?\d+[\W_]+|\((?:optional|input)\)", re.IGNORECASE
)
_MOST_LOOKALIKES = 5


def _key(sheet_name: str) -> str:
    return label_key(_NUMBERING.sub("", sheet_name))


def candidates(book: Book, table: Table) -> list[str]:
    """The sheets with the table's name or a synonym, the likeliest first."""
    keys = [label_key(name) for name in table.names]
    named = [name for name in book.sheet_names if _key(name) in keys]
    return sorted(named, key=lambda n: (keys.index(_key(n)), name_key(n) != name_key(table.name)))


def choose_sheet(
    book: Book, table: Table, holds_table: Callable[[Grid], bool], log: Log
) -> Grid | None:
    """The first candidate that holds the table. A mere synonym may be the user's own sheet."""
    names, own_key = candidates(book, table)[:_MOST_LOOKALIKES], label_key(table.name)
    chosen = next((name for name in names if holds_table(book.load(name))), None)
    if chosen is None:
        chosen = next((name for name in names if _key(name) == own_key), None)
    elif table is WORKERS and _key(chosen) != own_key:
        log.warn(f'The sheet "{chosen}" was read as Workers. If it is not the crew, rename it.')
    if chosen is None and table is WORKERS:
        for name in (name for name in names if find_header(book.load(name), table)):
            log.warn('Not read: {}. If it is the crew, name it "Workers".', f'the sheet "{name}"')
    lookalikes = [
        name
        for name in _unclaimed(book) + names
        if name != chosen
        and (_key(name).startswith(own_key) or nearest(_key(name), [own_key], cutoff=0.8))
    ]
    if chosen is not None or table is WORKERS:
        for name in lookalikes[:_MOST_LOOKALIKES]:
            if _peek(book, name, holds_table):
                sentence = f'Not read, though laid out like "{table.name}": {{}}.'
                log.warn(sentence, f'the sheet "{name}"')
    if chosen is None:
        return None
    log.sheets[table.part] = chosen
    return book.load(chosen)


def report_missing(book: Book, table: Table, log: Log) -> None:
    """Record that a table has no sheet."""
    near = nearest(table.name, _unclaimed(book), cutoff=0.6)
    remedy = f"Add it, with the columns {_required_columns(table)}."
    if table.part in ("controls", "barriers", "protectors", "settings"):
        remedy += " It may have no rows."
    elif table.part == "locations":
        remedy += " Or put Location, Location X (m) and Location Y (m) on the Machines sheet."
    if near is not None:
        remedy = f'Did you mean the sheet "{near}"? Rename it "{table.name}".'
    log.problem(table.name, "There is no sheet of this name.", remedy)


def report_no_header(grid: Grid, table: Table, log: Log) -> None:
    """Record that a sheet's table cannot be found."""
    message = f"No header was found in the first {SEARCHED_ROWS} filled rows."
    log.problem(grid.name, message, f"Head the columns {_required_columns(table)}, in one row.")


def _required_columns(table: Table) -> str:
    return ", ".join(f.header for f in table.columns if f.required or f.unit == "m")


def _unclaimed(book: Book) -> list[str]:
    claimed = {name for table in TABLES for name in candidates(book, table)}
    return [n for n in book.sheet_names if n not in claimed and not n.startswith(SHEET_PREFIX)]


def _peek(book: Book, name: str, holds_table: Callable[[Grid], bool]) -> bool:
    """A sheet of the user's own may be as large or as odd as they like."""
    try:
        return holds_table(book.load(name))
    except InputError:
        return False
