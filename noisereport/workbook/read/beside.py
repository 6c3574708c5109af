"""The layout of five sheets, in which the locations stand beside the machines."""

import dataclasses

from noisereport.workbook.read import labels
from noisereport.workbook.read.grid import Row
from noisereport.workbook.read.headers import Header, match_columns
from noisereport.workbook.schema import LOCATIONS, LOCATIONS_BESIDE_MACHINES, MACHINES


def locations_beside(machines: Header) -> tuple[Header, Header] | None:
    """The sheet's two tables, machines first; None if it has no locations."""
    headings = list(machines.headings.values())
    columns = match_columns(LOCATIONS_BESIDE_MACHINES.columns, headings)
    if "name" not in columns or "name" not in machines.columns:
        return None
    # Where X and Y are there twice, each pair belongs to the name before it.
    first, second = (c["name"].heading.column for c in (machines.columns, columns))
    near = [cell for cell in headings if (cell.column >= max(first, second)) == (second > first)]
    for key in ("x_m", "y_m", "description"):
        field = LOCATIONS.column(key)
        twice = sum(labels.match(MACHINES.column(key), c.text) is not None for c in headings) > 1
        if key not in columns and twice:
            columns |= match_columns([field], near)
    if not columns.keys() & {"x_m", "y_m", "measured_dba"}:
        return None
    taken = {column.heading.column for column in columns.values()}
    own = match_columns(MACHINES.columns, (c for c in headings if c.column not in taken))
    theirs = {column.heading.column for column in own.values()}

    def without(others: set[int]) -> Row:
        return {c: cell for c, cell in machines.headings.items() if c not in others}

    return (
        dataclasses.replace(machines, headings=without(taken), columns=own),
        Header(machines.grid, LOCATIONS_BESIDE_MACHINES, machines.row, without(theirs), columns),
    )
