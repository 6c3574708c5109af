"""Columns that have the heading of an input, but are the user's own.

A workbook from before a column was added may use its name for something else, as a Source that
cites a survey. Its contents decide.
"""

import dataclasses
import itertools
from collections.abc import Mapping

from noisereport.inputs.fields import Field
from noisereport.inputs.names import MOST_SUGGESTIONS, nearest
from noisereport.workbook.read import labels
from noisereport.workbook.read.grid import Cell, ErrorValue, Uncalculated
from noisereport.workbook.read.headers import FieldColumn, Header
from noisereport.workbook.read.log import Log
from noisereport.workbook.read.records import Names
from noisereport.workbook.read.values import answer_in, is_blank, numbers_in, split_names

#: With so many added columns, a sheet was made for them.
_MADE_FOR_THEM = 3
_LIKE_A_NAME = 0.75


def without_own_columns(
    header: Header, names: Mapping[str, Names], log: Log, surely_inputs: tuple[str, ...] = ()
) -> Header:
    """The header without the added columns whose contents cannot be their fields'.

    `names` holds what each `Field.refers_to` may name.
    """
    added = [field for field in header.table.columns if field.added and field.key in header.columns]
    is_new = header.table.sheet.added or len(added) >= _MADE_FOR_THEM
    columns = dict(header.columns)
    for field in added:
        column = columns[field.key]
        if field.key == "workers" and _names_one_person(column):
            del columns[field.key]
            continue
        if not column.match.is_synonym and (is_new or field.key in surely_inputs):
            continue
        if _holds_the_field(header, column, field, names.get(field.refers_to)):
            continue
        del columns[field.key]
        tell = log.remark if column.match.is_synonym else log.warn
        tell(
            f'Left alone: {{}}. To be read as "{field.header}", it must hold {_wanted(field)}.',
            f"the column at {header.place(column.heading).with_value}",
        )
    return dataclasses.replace(header, columns=columns)


def _wanted(field: Field) -> str:
    if field.refers_to == "posts":
        return "names of jobs or staffed locations"
    if field.refers_to:
        return f"names from the {field.refers_to} sheet"
    return "yes or no" if field.allowed is None else field.range_text


def _names_one_person(column: FieldColumn) -> bool:
    """Under "Worker" or "Employee", a number is who it is and not how many there are."""
    words = labels.words_of(column.heading.text)
    return words in (["worker"], ["employee"], ["operator"], ["person"])


def _holds_the_field(
    header: Header, column: FieldColumn, field: Field, names: Names | None
) -> bool:
    cells = [
        cell
        for each in (column, *column.further)
        for cell in header.cells_under(each.heading)
        if not is_blank(cell, field)
    ]
    if not cells:
        return not (column.match.unit_error or column.rivals)
    if column.match.unit_error or (column.unit.has_other_words and not column.unit.stated):
        return False
    sample = list(itertools.islice(cells, MOST_SUGGESTIONS))
    fitting = sum(_fits(cell, column, field, names) for cell in sample)
    # Under another heading than its own, a name that is unknown is no slip.
    must_all_fit = column.match.is_synonym and names is not None
    return fitting == len(sample) if must_all_fit else 2 * fitting >= len(sample)


def _fits(cell: Cell, column: FieldColumn, field: Field, names: Names | None) -> bool:
    if isinstance(cell.value, ErrorValue | Uncalculated):
        return True  # It may be anything, so it is read and refused.
    if names is not None:
        typed = split_names(cell.text, names.has) if field.kind == "names" else (cell.text,)
        return any(names.has(name) or nearest(name, names, _LIKE_A_NAME) for name in typed)
    if field.kind == "yes/no":
        return answer_in(cell.text, field) is not None
    numbers = [] if cell.text[0].isalpha() else numbers_in(cell)
    if numbers and field.unit and not column.unit.stated and field.allowed:
        return numbers[0] in field.allowed
    return bool(numbers)
