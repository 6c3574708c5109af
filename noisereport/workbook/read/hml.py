"""H, M and L values that share one column, as they do on a protector's label."""

import dataclasses
import re

from noisereport.workbook.read import labels
from noisereport.workbook.read.headers import FieldColumn, Header

_KEYS = ("h_db", "m_db", "l_db")
_NUMBER = r"(\d+(?:\.\d+)?)"
_THREE = re.compile(
    rf"(?:H\W*)?{_NUMBER}[ ,;/-]+(?:M\W*)?{_NUMBER}[ ,;/-]+(?:L\W*)?{_NUMBER}(?: ?dB)?", re.I
)


def with_hml_apart(header: Header | None) -> Header | None:
    """The table as if the three had a column each. Their cells keep the shared address."""
    if header is None or header.columns.keys() & set(_KEYS):
        return header
    heading = next((c for c in header.other_headings() if labels.bare_key(c.text) == "hml"), None)
    if heading is None:
        return header
    rows = {row: dict(cells) for row, cells in header.grid.rows.items()}
    headings, columns = dict(header.headings), dict(header.columns)
    # The first takes the column's place; the others get numbers that no real column has.
    for position, (key, column) in enumerate(zip(_KEYS, (heading.column, -1, -2), strict=True)):
        headings[column] = heading._replace(column=column)
        columns[key] = FieldColumn(headings[column], labels.EXACT)
        for row, cells in header.body():
            if cell := cells.get(heading.column):
                three = _THREE.fullmatch(cell.text[:80])
                rows[row][column] = (
                    cell._replace(value=float(three[position + 1])) if three else cell
                )
    grid = dataclasses.replace(header.grid, rows=rows)
    return dataclasses.replace(header, grid=grid, headings=headings, columns=columns)
