"""A row of a table as values, and names as references to other tables."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from noisereport.inputs.fields import Field
from noisereport.inputs.names import name_key
from noisereport.inputs.validation.fault import FieldPath
from noisereport.workbook.read.grid import Row
from noisereport.workbook.read.headers import Header
from noisereport.workbook.read.log import Log, Place
from noisereport.workbook.read.units import Unit
from noisereport.workbook.read.values import CellError, ValueReader, is_blank, is_dash


def read_value(reader: ValueReader, place: Place, field: Field, unit: Unit, path: FieldPath) -> Any:
    """A cell's value; None if it is blank and may be.

    After a problem, a stand-in lets the rest of the plant be checked in the same pass.
    """
    log = reader.log
    log.origins[path] = place
    try:
        if not is_blank(place.cell, field):
            return reader.read(place, field, unit)
        if not field.required:
            return None
        if field.key == "reduction_db" and is_dash(place.cell):
            return 0
        log.problem(place, *_blank(field, place.cell is not None))
    except CellError as error:
        log.problem(place, *error.args)
    log.unreadable.add(path)
    return _stand_in(field, place)


def _blank(field: Field, says_none: bool) -> tuple[str, str]:
    message = f"{field.label} is {'needed here' if says_none else 'blank'}."
    if field.kind == "money":
        return message, "Enter the cost, or 0 if it is free."
    if field.kind == "name":
        return message, "Enter it on every row: a name is not carried down from the row above."
    return (
        message,
        "Enter it. If this row is only a note, start it with * and leave the rest blank.",
    )


def _stand_in(field: Field, place: Place) -> object:
    if field.kind in ("number", "money"):
        return math.nan
    return None if field.kind in ("yes/no", "addresses") else str(place)


@dataclass(frozen=True)
class Record:
    """One row of data."""

    reader: ValueReader
    header: Header
    row: int
    cells: Row

    def place(self, key: str) -> Place | None:
        """A field's cell; None if there is no such column."""
        column = self.header.columns.get(key)
        return self.place_in(column.heading.column) if column else None

    def place_in(self, column: int) -> Place:
        """A column's cell. A merged one is named by its first row."""
        sheet, cell = self.header.grid.name, self.cells.get(column)
        return Place.of(sheet, cell) if cell else Place(sheet, self.row, column)

    def has(self, key: str) -> bool:
        """Whether a field is filled in."""
        place = self.place(key)
        return place is not None and not is_blank(place.cell, self.header.table.column(key))

    def get(self, key: str, path: FieldPath) -> Any:
        """A field's value, which will stand at `path` in the plant."""
        field, place = self.header.table.column(key), self.place(key)
        if place is not None:
            return read_value(self.reader, place, field, self.header.columns[key].unit, path)
        if field.required or FieldPath(path.part, None, key) in self.reader.log.unreadable:
            self.reader.log.unreadable.add(path)  # The header has been reported.
            return _stand_in(field, self.place_in(0))
        return None

    def values(self, index: int) -> dict[str, Any]:
        """The fields that are filled in, for the entry of that index."""
        part, fields = self.header.table.part, self.header.table.columns
        found = {
            field.key: self.get(field.key, FieldPath(part, index, field.key)) for field in fields
        }
        return {key: value for key, value in found.items() if value is not None}


class Names:
    """The names on one sheet, to be referred to in any letter case."""

    def __init__(self, names: Iterable[str]) -> None:
        self._by_key = {name_key(name): name for name in names}
        self._by_number: dict[str, list[str]] = {}
        for name in self._by_key.values():
            if number := _plain_number(name):
                self._by_number.setdefault(number, []).append(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_key.values())

    def find(self, typed: str) -> str | None:
        """The name as its own sheet spells it. 7 finds 007, unless there is a 07 too."""
        same_number = self._by_number.get(_plain_number(typed), [])
        return self._by_key.get(name_key(typed), same_number[0] if len(same_number) == 1 else None)

    def resolve(self, typed: str, place: Place | None, log: Log) -> str:
        """The name that is meant; an unknown one is kept, for validation to report."""
        name = self.find(typed)
        if name is not None and name_key(name) != name_key(typed) and place is not None:
            log.warn("Taken for the same number: {}.", f'{place.with_value} and "{name}"')
        return name or typed


def _plain_number(name: str) -> str:
    number = re.fullmatch(r"0*(\d+?)(?:\.0+)?", name[:40])
    return number[1] if number else ""
