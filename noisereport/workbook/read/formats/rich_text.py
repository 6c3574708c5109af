"""Read a text whose parts are raised, lowered or struck out as a person would read it."""

import itertools
import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from noisereport.workbook.read.grid import Cell

_FOOTNOTE_MARK = re.compile(r"[\d*†‡§,.()\[\] ]+|[(\[]?[a-z][)\]]?", re.IGNORECASE)
#: A mark follows a number, a bracket or a word. After a letter or two, it is part of a name.
_TAKES_FOOTNOTE = re.compile(r"(?:\d|[)\]%]|[^\W\d]{3}|\bdB)[.:]? ?$")
_TAKES_POWER = re.compile(r"(?<![\d.,])10$")
_DIGITS = {
    "raised": str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"),
    "lowered": str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"),
}
_WITHOUT_STRUCK_TEXT = "Read without what is struck out: {}."
_WITHOUT_FOOTNOTE = "Read without the raised mark, which was taken for a footnote: {}."

Position = Literal["baseline", "raised", "lowered"]


class TextStyle(NamedTuple):
    """What a font adds to the meaning of a text."""

    position: Position = "baseline"
    struck_out: bool = False


class TextRun(NamedTuple):
    """A stretch of text in one style. With no style of its own, it has the cell's."""

    text: str
    style: TextStyle | None = None


def text_cell(row: int, column: int, runs: Iterable[TextRun], cell_style: TextStyle) -> Cell:
    """The cell without struck-out parts and footnote marks, and with a caution that says so."""
    filled = [run for run in runs if run.text]
    styled = [
        (style, "".join(run.text for run in alike))
        for style, alike in itertools.groupby(filled, lambda run: run.style or cell_style)
    ]
    if all(style.struck_out or not text.strip() for style, text in styled):
        return Cell(row, column, "".join(text for _, text in styled), struck_out=True)
    shown, caution = "", ""
    for index, (style, text) in enumerate(styled):
        following = styled[index + 1][1] if index + 1 < len(styled) else ""
        if style.struck_out and text.strip():
            shown, caution = shown + _gap(shown, text, following), _WITHOUT_STRUCK_TEXT
        elif style.position == "raised" and _is_footnote(shown, text, following):
            shown, caution = shown + _gap(shown, text, following), caution or _WITHOUT_FOOTNOTE
        elif style.position != "baseline" and (shown[-1:].isdigit() or following[:1].isdigit()):
            # Kept apart from the number beside it, so that 10² is refused and not read as 102.
            shown += text.translate(_DIGITS[style.position])
        else:
            shown += text
    return Cell(row, column, shown, caution=caution)


def _is_footnote(before: str, mark: str, after: str) -> bool:
    if not mark.strip() or not _FOOTNOTE_MARK.fullmatch(mark.strip()):
        return False
    if not before.strip():
        return after.strip()[:1].isdigit()
    return bool(_TAKES_FOOTNOTE.search(before[-8:])) and not _TAKES_POWER.search(before[-8:])


def _gap(before: str, removed: str, after: str) -> str:
    """What stands in for a removed part, so that two words or numbers do not run together."""
    if before[-1:].isdigit() and after.lstrip()[:1].isdigit():
        return "\n"
    return " " if removed != removed.strip() else ""
