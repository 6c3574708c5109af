"""Scan an Excel 97-2003 workbook. The records are those of [MS-XLS]."""

import io
import struct
from collections.abc import Iterator

import olefile

from noisereport.workbook.read.formats.scan import SheetScan, check_span
from noisereport.workbook.read.formats.styles import format_meaning
from noisereport.workbook.read.grid import Cell, ErrorValue
from noisereport.workbook.read.kinds import password_protected

_BOF, _EOF, _FILE_PASS, _BOUND_SHEET, _DIMENSIONS = 0x809, 0x0A, 0x2F, 0x85, 0x200
_FORMAT, _XF = 0x41E, 0xE0
_FORMULA, _BOOL_ERR, _MUL_RK = 0x06, 0x205, 0xBD
#: These start with a row, a column and a style: the last three, and Number, Label, RK, LabelSst
#: and RString.
_CELLS = {_FORMULA, _BOOL_ERR, _MUL_RK, 0x203, 0x204, 0x27E, 0xFD, 0xD6}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def scan_xls(data: bytes, file_name: str) -> list[SheetScan]:
    """In the order of the sheets."""
    with olefile.OleFileIO(io.BytesIO(data), raise_defects=olefile.DEFECT_INCORRECT) as file:
        is_excel_95 = not file.exists("Workbook")
        stream = file.openstream("Book" if is_excel_95 else "Workbook").read()
    offsets, format_ids, codes = [], [], {}
    for kind, body in _records(stream, 0):
        if kind == _FILE_PASS:
            raise password_protected(file_name)
        if kind == _BOUND_SHEET:
            offsets.append(int.from_bytes(body[:4], "little"))
        elif kind == _XF:
            format_ids.append(int.from_bytes(body[2:4], "little"))
        elif kind == _FORMAT:
            codes[int.from_bytes(body[:2], "little")] = _format_code(body, is_excel_95)
    if len(set(offsets)) < len(offsets):
        raise ValueError("two sheets share their cells")
    units = {style: format_meaning(number, codes)[1] for style, number in enumerate(format_ids)}
    return [_scan_sheet(stream, offset, units) for offset in offsets]


def _format_code(body: bytes, is_excel_95: bool) -> str:
    if is_excel_95:
        return body[3:].decode("latin-1")
    return body[5:].decode("utf-16-le" if body[4] & 1 else "latin-1", errors="replace")


def _records(stream: bytes, offset: int) -> Iterator[tuple[int, bytes]]:
    """Up to the end of the substream that starts there, without the charts nested in it."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", stream, offset)
        depth += (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[offset + 4 : offset + 4 + size]
        offset += 4 + size


def _scan_sheet(stream: bytes, offset: int, units: dict[int, str]) -> SheetScan:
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
        styles = struct.iter_unpack("<H4x", body[4:-2] if kind == _MUL_RK else body[4:6] + bytes(4))
        for each, (style,) in enumerate(styles, column):
            scan.reach(row, each)
            if unit := units.get(style):
                scan.format_units[row, each] = unit
        error = None
        if kind == _FORMULA:
            scan.formulas[row, column] = ""
            error = body[8] if body[6] == 2 and body[12:14] == b"\xff\xff" else None
        elif kind == _BOOL_ERR and body[7]:
            error = body[6]
        if error is not None:
            scan.cells.append(Cell(row, column, ErrorValue(_ERRORS.get(error, "#N/A"))))
    return scan
