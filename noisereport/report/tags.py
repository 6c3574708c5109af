"""Short tags for locations and machines, for where a full name does not fit."""

import re
from collections.abc import Sequence
from dataclasses import replace

from noisereport.presentation.tables import Column, Table
from noisereport.report.typesetting import length

_LONGEST_NAME = 8


class Tags:
    """The names themselves if all are short; else a letter and a number, as tables list them."""

    def __init__(self, names: Sequence[str], letter: str) -> None:
        self.numbered = any(length(name) > _LONGEST_NAME for name in names)
        prefix = letter
        # Figures mix names and tags, so no tag may read as someone else's name.
        while any(re.fullmatch(rf"{prefix}\d+", name) for name in names):
            prefix += letter
        self._tags = {
            name: f"{prefix}{number}" if self.numbered else name
            for number, name in enumerate(names, 1)
        }
        self._printed = False

    def __getitem__(self, name: str) -> str:
        """The tag to print. From now on, `added_to` explains the tags."""
        self._printed = True
        return self._tags[name]

    def added_to(self, table: Table) -> Table:
        """A table whose first column holds the names, with their tags if any were printed."""
        if not (self.numbered and self._printed):
            return table
        rows = [[self._tags[str(row[0])], *row] for row in table.rows]
        return replace(table, columns=[Column("Tag"), *table.columns], rows=rows)
