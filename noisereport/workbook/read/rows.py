"""Tell a table's rows of data from totals, notes and repeated headers. Each skip is told."""

import re
from collections.abc import Iterator

from noisereport.inputs.names import name_key
from noisereport.workbook.read.grid import Cell, Row
from noisereport.workbook.read.headers import Header
from noisereport.workbook.read.log import Log
from noisereport.workbook.read.totals import LEFT_OUT_AS_TOTALS, Totals, says_total
from noisereport.workbook.read.values import is_dash

LEFT_OUT_AS_A_NOTE = "Left out as a note or a heading: {}."

_NOTE = re.compile(r"[*†#]+ ?\D|(?:notes?|nb|n\.b\.|sources?|remarks?|comments?|key) ?:|notes?$")
_SIGN_OFF = re.compile(
    r"(?:prepared|checked|approved|measured|surveyed|reviewed|compiled) (?:by|on)\b"
    r"|(?:last )?(?:updated|revised)\b|(?:date|signed|signature|revision|version|notes?) ?:"
)
_DITTO_MARK = re.compile(
    r"[-–— ]*(?:[\"“”„″〃»]|['’′,]{2}|//|[↑^]|ditto\.?|do\.|(?<=-)do(?=-)"
    r"|(?:same )?as above|see above|same as (?:before|previous)|dto\.?|s\. ?o\.|wie oben"
    r"|同上|то же|เหมือนข้างบน)[-–— ]*"
)
#: These may be somebody's name too.
_DITTO_WORD = re.compile(r"(?:same|idem|ídem|dito|ibid)\.?")
#: A lone text of so many words, set apart from the table, is a sentence and not a name.
_SENTENCE_WORDS = 5
_MAX_DITTO_LENGTH = 20


def data_rows(header: Header, log: Log) -> Iterator[tuple[int, Row]]:
    """The rows to read, each with the cells of the input columns."""
    read = header.read_columns()
    totals = Totals(header)
    above: Row | None = None
    for cell in header.grid.covered:
        if cell.column in read and cell.row > header.row:
            sentence = "Not read, as a merged cell hides it: {}. Unmerge the cells to use it."
            log.warn(sentence, header.place(cell).with_value)
    for row, all_cells in header.body():
        cells = {column: cell for column, cell in sorted(all_cells.items()) if column in read}
        filled = [cell for cell in cells.values() if not is_dash(cell)]
        if not any(cell.row == row for cell in filled):
            if not filled and (stray := _stray_entry(header, all_cells)):
                sentence = "Rows with nothing in the input columns were left out: {}."
                log.warn(sentence, header.place(stray).with_value)
            continue
        first = header.place(filled[0])
        if _repeats_header(header, filled):
            log.remark("The header is repeated at {}.", first)
        elif all(map(_says_none, filled)) and "cost" in header.columns:
            log.remark("Nothing is offered at {}.", first.with_value)
        elif all(name_key(cell.text) == "n/a" for cell in filled):
            log.warn(LEFT_OUT_AS_A_NOTE, first.with_value)
        elif all(cell.formula is not None and cell.value == 0 for cell in filled):
            log.formulas += map(header.place, filled)
            log.warn("Rows of formulas that all give 0 were left out: {}.", first)
        elif label := totals.label_of(row, all_cells, filled):
            log.warn(LEFT_OUT_AS_TOTALS, header.place(label).with_value)
        elif _is_note(header, row, all_cells, filled):
            log.warn(LEFT_OUT_AS_A_NOTE, first.with_value)
        else:
            if any(cell.struck_out for cell in filled):
                sentence = "Rows that are struck through were read all the same: {}. "
                log.warn(sentence + "Delete those that no longer apply.", first.with_value)
            if row in header.grid.hidden_rows:
                log.remark("Hidden or filtered rows were read too: {}.", first)
            if says_total(filled[0]) or totals.is_marked(row, filled):
                sentence = "Read as data, since its figures are no totals: {}. "
                log.warn(sentence + "Delete the row if it is not.", first.with_value)
            above = cells = _without_ditto_marks(header, cells, above, log)
            totals.add([cell for cell in cells.values() if not is_dash(cell)])
            yield row, cells


def _without_ditto_marks(header: Header, cells: Row, above: Row | None, log: Log) -> Row:
    """The row with each ditto mark replaced by what the last row of data holds there."""
    names = header.columns.get("name")
    resolved = dict(cells)
    for column, cell in cells.items():
        if not isinstance(cell.value, str) or len(cell.value) > _MAX_DITTO_LENGTH:
            continue
        text, may_be_a_name = cell.text.casefold(), names and column == names.heading.column
        if not (_DITTO_MARK.fullmatch(text) or (_DITTO_WORD.fullmatch(text) and not may_be_a_name)):
            continue
        if above is None:
            message = "This means the same as above, but no row of data is above it."
            log.problem(header.place(cell), message, "Type the value.")
        elif column in above:
            resolved[column] = above[column]._replace(row=cell.row)
            log.remark("Read as the same as above: {}.", header.place(cell).with_value)
        else:
            del resolved[column]
    return resolved


def is_sign_off(cell: Cell) -> bool:
    """Whether a cell starts a line such as "Checked by:"."""
    return bool(_SIGN_OFF.match(name_key(cell.text[:60])))


def _says_none(cell: Cell) -> bool:
    return name_key(cell.text) in ("none", "n/a")


def _stray_entry(header: Header, cells: Row) -> Cell | None:
    """A text in one of the user's columns, or a whole entry pasted beside the table."""
    texts = [c for c in cells.values() if isinstance(c.value, str) and not is_dash(c)]
    beside = [cell for cell in cells.values() if not header.is_headed(cell.column)]
    if sum(isinstance(cell.value, float) for cell in beside) > 1:
        return next(iter(texts), None)
    return next((cell for cell in texts if cell.column in header.headings), None)


def _repeats_header(header: Header, filled: list[Cell]) -> bool:
    return len(filled) >= min(2, len(header.columns)) and all(
        name_key(cell.text) == name_key(header.headings[cell.column].text) for cell in filled
    )


def _is_note(header: Header, row: int, all_cells: Row, filled: list[Cell]) -> bool:
    cell = filled[0]
    if not isinstance(cell.value, str):
        return False
    if is_sign_off(cell):
        return len(filled) == 1 or (len(filled) == 2 and cell.value.endswith(":"))
    if len(filled) > 1:
        return False
    last_column = header.grid.spans.get((row, cell.column), cell.column)
    if any(cell.column < column <= last_column for column in header.read_columns()):
        return True
    stands_apart = row - 1 not in header.grid.rows and len(all_cells) == 1
    is_sentence = stands_apart and len(cell.value.split()) >= _SENTENCE_WORDS
    return is_sentence or bool(_NOTE.match(name_key(cell.value)))
