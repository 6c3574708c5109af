"""Headings that may have been meant for an optional field: misspelt, or in other words."""

from noisereport.inputs.fields import Field
from noisereport.inputs.names import name_key, nearest
from noisereport.workbook.read import labels
from noisereport.workbook.read.grid import Cell
from noisereport.workbook.read.headers import Header
from noisereport.workbook.read.log import Log
from noisereport.workbook.read.numerals import parse_numeral
from noisereport.workbook.read.values import answer_in, choice_named

#: How alike a heading must be to a label, and to a synonym, to count as a slip of the finger.
_LIKE_LABEL, _LIKE_SYNONYM = 0.8, 0.88
#: Words that hint at a field, where they are not just those of its label.
_HINTS = {
    "threshold_shift": {"threshold", "sts", "shift", "hearing", "audiogram"},
    "can_work_at": {"skills", "trained", "qualified", "competent", "competencies"},
    "rotate": {"rotate", "rotation", "fixed"},
    **{key: set() for key in ("h_db", "m_db", "l_db")},
}
#: Unread levels, durations and statuses are judged by their contents, in `unread`.
_JUDGED_UNITS = ("dBA", "dBC", "h", "%")


def misspelt_heading(header: Header, field: Field, is_needed: bool) -> Cell | None:
    """The heading that is all but the field's label, over values that could be the field's."""
    spelt_right = set(map(labels.bare_key, field.labels))
    others = {
        key: cell
        for cell in header.other_headings()
        if (key := labels.bare_key(cell.text)) not in spelt_right
        and not labels.says_not_used(cell.text)
    }
    for rank, label in enumerate(map(labels.bare_key, field.labels)):
        near = nearest(label, others, _LIKE_SYNONYM if rank else _LIKE_LABEL)
        if len(label) > 4 and near and (is_needed or _may_hold(header, others[near], field)):
            return others[near]
    return None


def warn_of_lookalikes(header: Header, field: Field, log: Log) -> None:
    """For an optional field without values, name the columns that may have been meant for it."""
    if field.kind == "text" or field.required or field.unit in _JUDGED_UNITS:
        return
    if field.key == "status" or (field.added and field.key not in _HINTS):
        return
    hints = _HINTS.get(field.key, set(name_key(field.label).split()))
    for heading in header.other_headings():
        text = heading.text
        is_hinted = hints.intersection(labels.words_of(text)) or labels.match(field, text)
        if is_hinted and not labels.says_not_used(text) and _may_hold(header, heading, field):
            warn_not_read(header, heading, field, log)


def warn_not_read(header: Header, heading: Cell, field: Field, log: Log) -> None:
    """Record that a column may have been meant for a field."""
    sentence = f'Not read: {{}}. If it is meant as "{field.header}", head it so.'
    log.warn(sentence, f"the column at {header.place(heading).with_value}")


def _may_hold(header: Header, heading: Cell, field: Field) -> bool:
    """Whether a column's contents could be the field's: "Measured by" holds no levels."""
    texts = {cell.text for cell in header.cells_under(heading)}
    if field.kind == "yes/no":
        return any(answer_in(text, field) is not None for text in texts)
    if field.kind == "choice":
        return any(choice_named(text, field) for text in texts)
    if field.allowed is None:
        return bool(texts)
    return any(n and n.meanings[0] in field.allowed for n in map(parse_numeral, texts))
