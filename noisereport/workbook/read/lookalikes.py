"""Columns of the user's own that may have been meant as inputs, or that qualify them."""

import re

from noisereport.inputs.fields import Field
from noisereport.inputs.names import name_key, nearest
from noisereport.workbook.read import labels
from noisereport.workbook.read.grid import Cell
from noisereport.workbook.read.headers import Header
from noisereport.workbook.read.log import Log
from noisereport.workbook.read.numerals import parse_numeral
from noisereport.workbook.read.units import joined_units
from noisereport.workbook.read.values import choice_named

#: How alike a heading must be to a label, and to a synonym, to count as a slip of the finger.
_LIKE_LABEL, _LIKE_SYNONYM = 0.8, 0.88
#: Words that hint at a field, where they are not just those of its label.
_HINTS = {
    "measured_dba": {"measured", "level", "db", "dba", "laeq", "leq", "twa", "lex", "noise"},
    "threshold_shift": {"threshold", "sts", "shift", "hearing", "audiogram"},
    **{key: set() for key in ("h_db", "m_db", "l_db")},
}
_WORKPLACE_DBA = (70, 130)
_FACTOR_COLUMNS = {
    r"(measur[a-z]*|reference|ref|mic)?distance|measuredat": "Every Level is taken to be at 1 m.",
    r"qty|quantity|count|unit|numberof(machine|unit)": "Every machine needs a row of its own.",
}


def misspelt_heading(header: Header, field: Field) -> Cell | None:
    """The heading that is all but the field's label, over values that could be the field's."""
    others = {labels.bare_key(cell.text): cell for cell in header.other_headings()}
    for rank, label in enumerate(map(labels.bare_key, field.labels)):
        likeness = _LIKE_SYNONYM if rank else _LIKE_LABEL
        near = nearest(label, (key for key in others if key != label), likeness)
        if len(label) > 4 and near and _is_slip(header, others[near], field):
            return others[near]
    return None


def _is_slip(header: Header, heading: Cell, field: Field) -> bool:
    spelt_right = labels.bare_key(heading.text) in map(labels.bare_key, field.labels)
    return field.required or (not spelt_right and _may_hold(header, heading, field))


def warn_of_lookalikes(header: Header, field: Field, log: Log) -> None:
    """For an optional field without values, name the columns that may have been meant for it."""
    if field.kind == "text" or field.required:
        return
    hints = _HINTS.get(field.key, set(name_key(field.label).split()))
    found = [
        heading
        for heading in header.other_headings()
        if hints & set(re.findall(r"\w+", joined_units(heading.text)))
        or labels.match(field, heading.text)
        if _may_hold(header, heading, field)
    ]
    if field.key == "measured_dba" and not found:
        found = _columns_of_levels(header)
    for cell in found:
        sentence = f'Not read: {{}}. If it is meant as "{field.header}", head it so.'
        log.warn(sentence, f"the column at {header.place(cell).with_value}")


def warn_of_factors(header: Header, log: Log) -> None:
    """A column of the user's may show that a row is louder than its Level says."""
    for heading in header.other_headings():
        for pattern, advice in _FACTOR_COLUMNS.items():
            if re.fullmatch(pattern, labels.bare_key(heading.text)):
                numerals = (parse_numeral(cell.text) for cell in header.cells_under(heading))
                if any(numeral and numeral.meanings[0] > 1 for numeral in numerals):
                    place = header.place(heading).with_value
                    log.warn(f"The column at {{}} is not read. {advice}", place)


def _may_hold(header: Header, heading: Cell, field: Field) -> bool:
    """Whether a column's contents could be the field's: "Measured by" holds no levels."""
    texts = {cell.text for cell in header.cells_under(heading)}
    if field.kind == "yes/no":
        return any(name_key(text) in ("yes", "y", "x", "true", "1") for text in texts)
    if field.kind == "choice":
        return any(choice_named(text, field) for text in texts)
    if field.allowed is None:
        return bool(texts)
    return any(n and n.meanings[0] in field.allowed for n in map(parse_numeral, texts))


def _columns_of_levels(header: Header) -> list[Cell]:
    """Under any heading or none: a measurement that goes unread may hide an excess."""
    low_dba, high_dba = _WORKPLACE_DBA
    found = []
    for column, cells in header.cells_by_column.items():
        if column in header.read_columns():
            continue
        is_own = column in header.headings or not header.is_headed(column)
        if is_own and all(
            isinstance(c.value, float) and low_dba <= c.value <= high_dba for c in cells
        ):
            found.append(header.headings.get(column, cells[0]))
    return found
