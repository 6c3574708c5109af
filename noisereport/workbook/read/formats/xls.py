"""Scan an Excel 97-2003 workbook. The records are those of [MS-XLS]."""

import io
import itertools
import struct
from collections.abc import Iterator

import olefile

from noisereport.workbook.read.formats.number_formats import NumberFormat, number_format
from noisereport.workbook.read.formats.rich_text import Position, TextRun, TextStyle, text_cell
from noisereport.workbook.read.formats.scan import SheetScan, check_span
from noisereport.workbook.read.formats.styles import CellStyle
from noisereport.workbook.read.grid import Cell, ErrorValue
from noisereport.workbook.read.kinds import password_protected

_BOF, _EOF, _FILE_PASS, _BOUND_SHEET, _DIMENSIONS = 0x809, 0x0A, 0x2F, 0x85, 0x200
_FORMAT, _XF, _FONT, _SST, _CONTINUE = 0x41E, 0xE0, 0x31, 0xFC, 0x3C
_FORMULA, _BOOL_ERR, _MUL_RK, _LABEL_SST = 0x06, 0x205, 0xBD, 0xFD
#: These start with a row, a column and a style: the last four, Number, Label, RK and RString.
_CELLS = {_FORMULA, _BOOL_ERR, _MUL_RK, _LABEL_SST, 0x203, 0x204, 0x27E, 0xD6}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_POSITIONS: dict[int, Position] = {1: "raised", 2: "lowered"}
_STRUCK_OUT_FLAG = 0x08
_WIDE_FLAG, _PHONETIC_FLAG, _RICH_FLAG = 0x01, 0x04, 0x08
#: No font has this index, so the later ones are numbered one higher than their place.
_SKIPPED_FONT = 4


def scan_xls(data: bytes, file_name: str) -> list[SheetScan]:
    """The scan of each sheet, in the order of the sheets."""
    with olefile.OleFileIO(io.BytesIO(data), raise_defects=olefile.DEFECT_INCORRECT) as file:
        is_excel_95 = not file.exists("Workbook")
        stream = file.openstream("Book" if is_excel_95 else "Workbook").read()
    offsets, style_ids, codes, fonts = [], [], {}, []
    string_records: list[bytes] = []
    continued = None
    for kind, body in _records(stream, 0):
        continued = continued if kind == _CONTINUE else kind
        if kind == _FILE_PASS:
            raise password_protected(file_name)
        if kind == _BOUND_SHEET:
            offsets.append(int.from_bytes(body[:4], "little"))
        elif kind == _XF:
            style_ids.append(struct.unpack_from("<HH", body))
        elif kind == _FORMAT:
            codes[int.from_bytes(body[:2], "little")] = _format_code(body, is_excel_95)
        elif kind == _FONT:
            fonts.append(_text_style(body))
        elif continued == _SST:
            string_records.append(body)
    if len(set(offsets)) < len(offsets):
        raise ValueError("two sheets share their cells")
    fonts.insert(_SKIPPED_FONT, TextStyle())
    styles = {
        index: CellStyle(number_format(format_id, codes), *fonts[font : font + 1])
        for index, (font, format_id) in enumerate(style_ids)
    }
    strings = _rich_strings(_StringTable(string_records), fonts) if string_records else {}
    return [_scan_sheet(stream, offset, styles, strings) for offset in offsets]


def _text_style(font: bytes) -> TextStyle:
    flags, shift = struct.unpack_from("<2xH4xH", font)
    return TextStyle(_POSITIONS.get(shift, "baseline"), bool(flags & _STRUCK_OUT_FLAG))


class _StringTable:
    """Reads the shared strings, which run on from record to record."""

    def __init__(self, records: list[bytes]) -> None:
        self._stream = io.BytesIO(b"".join(records))
        self._ends = itertools.accumulate(map(len, records))
        self._record_end = 0
        self._size = sum(map(len, records))

    def has_more(self) -> bool:
        return self._stream.tell() < self._size

    def number(self, size: int) -> int:
        return int.from_bytes(self._stream.read(size), "little")

    def skip(self, size: int) -> None:
        self._stream.seek(size, io.SEEK_CUR)

    def text(self, length: int, is_wide: bool) -> bytes:
        """The text in UTF-16. In each further record, a flag says anew how wide its letters are."""
        text = b""
        while len(text) < 2 * length and self.has_more():
            while self._record_end < self._stream.tell():
                self._record_end = next(self._ends)
            if self._record_end == self._stream.tell():
                is_wide = bool(self.number(1) & _WIDE_FLAG)
                continue
            wanted = (length - len(text) // 2) * (2 if is_wide else 1)
            piece = self._stream.read(min(wanted, self._record_end - self._stream.tell()))
            text += piece if is_wide else piece.decode("latin-1").encode("utf-16-le")
        return text


def _rich_strings(table: _StringTable, fonts: list[TextStyle]) -> dict[int, list[TextRun]]:
    """The shared strings that change their font on the way, by index."""
    found = {}
    table.skip(4)
    for index in range(table.number(4)):
        if not table.has_more():
            break
        length, flags = table.number(2), table.number(1)
        run_count = table.number(2) if flags & _RICH_FLAG else 0
        phonetic_bytes = table.number(4) if flags & _PHONETIC_FLAG else 0
        text = table.text(length, bool(flags & _WIDE_FLAG))
        changes = [(table.number(2), table.number(2)) for _ in range(run_count) if table.has_more()]
        table.skip(phonetic_bytes)
        if changes:
            edges = itertools.pairwise([0, *(start for start, _ in changes), length])
            pieces = (text[2 * a : 2 * b].decode("utf-16-le", errors="replace") for a, b in edges)
            styles = [None, *(fonts[font] if font < len(fonts) else None for _, font in changes)]
            found[index] = list(map(TextRun, pieces, styles))
    return found


def _format_code(body: bytes, is_excel_95: bool) -> str:
    if is_excel_95:
        return body[3:].decode("latin-1")
    return body[5:].decode("utf-16-le" if body[4] & 1 else "latin-1", errors="replace")


def _records(stream: bytes, offset: int) -> Iterator[tuple[int, bytes]]:
    """The records of the substream that starts there, without the charts nested in it."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", stream, offset)
        depth += (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[offset + 4 : offset + 4 + size]
        offset += 4 + size


def _scan_sheet(
    stream: bytes, offset: int, styles: dict[int, CellStyle], strings: dict[int, list[TextRun]]
) -> SheetScan:
    scan = SheetScan()
    for kind, body in _records(stream, offset):
        if kind == _DIMENSIONS and len(body) == 14:
            # calamine reserves memory for the declared size.
            top, bottom, left, right = struct.unpack_from("<IIHH", body)
            check_span(abs(bottom - top) * abs(right - left))
        if kind not in _CELLS:
            continue
        row, column = struct.unpack_from("<HH", body)
        # A MulRk holds a run of numbers, each as a style and four bytes.
        ids = struct.iter_unpack("<H4x", body[4:-2] if kind == _MUL_RK else body[4:6] + bytes(4))
        for each, (style_id,) in enumerate(ids, column):
            scan.reach(row, each)
            style = styles.get(style_id, CellStyle())
            if style.number != NumberFormat():
                scan.formats[row, each] = style.number
            if style.text.struck_out:
                scan.struck_out.add((row, each))
            if kind == _LABEL_SST and (runs := strings.get(int.from_bytes(body[6:10], "little"))):
                scan.cells.append(text_cell(row, each, runs, style.text))
        error = None
        if kind == _FORMULA:
            scan.formulas[row, column] = ""
            error = body[8] if body[6] == 2 and body[12:14] == b"\xff\xff" else None
        elif kind == _BOOL_ERR and body[7]:
            error = body[6]
        if error is not None:
            scan.cells.append(Cell(row, column, ErrorValue(_ERRORS.get(error, "#N/A"))))
    return scan
