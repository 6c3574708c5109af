"""Find what of the user's own refers to our sheets: formulas, names, charts, pivot tables."""

import html
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from noisereport.workbook.ooxml.package import ROOT, Package
from noisereport.workbook.ooxml.workbook import EditableWorkbook, SheetTab

_CHUNK_BYTES = 1 << 20
#: More than the longest formula that Excel allows (8,192 characters), escaped and encoded.
_OVERLAP_BYTES = 1 << 16
#: Cell and chart formulas, validation and conditional format rules.
_FORMULA = re.compile(rb"<(?:\w+:)?(?:f|formula[12]?)(?: [^<>]*)?>([^<]+)")
_PIVOT_SOURCE = re.compile(rb"<(?:\w+:)?worksheetSource [^<>]*?sheet=\"([^\"]+)")


@dataclass(frozen=True)
class Dependents:
    """What would notice if our sheets changed."""

    #: Those of our sheets that something of the user's refers to.
    sheets_in_use: frozenset[str] = frozenset()
    #: The user's sheets with formulas that read ours, directly or through other sheets and names.
    reading_sheets: tuple[str, ...] = ()


def find_dependents(book: EditableWorkbook, ours: Sequence[SheetTab]) -> Dependents:
    """Search everything in the workbook that does not belong to one of our sheets."""
    if not ours:
        return Dependents()
    parts = book.package.reachable([ROOT], avoiding=[sheet.part for sheet in ours])
    formulas = {part: _formulas(book.package, part) for part in parts if part.endswith(".xml")}
    our_names = [name for sheet in ours for name in book.names_local_to(sheet)]
    names = [
        (_name_pattern(name.get("name", "")), name.text or "")
        for name in book.defined_names()
        if name not in our_names
    ]
    everything = "\n".join([*formulas.values(), *(formula for _, formula in names)])
    in_use = {sheet.name for sheet in ours if _mentions(everything, [_sheet_pattern(sheet.name)])}
    if not in_use:
        return Dependents()
    sheets = {
        _sheet_pattern(sheet.name): sheet for sheet in book.sheets() if sheet.part in formulas
    }
    readers = _readers(
        [_sheet_pattern(name) for name in in_use],
        [*names, *((pattern, formulas[sheet.part]) for pattern, sheet in sheets.items())],
    )
    reading = tuple(sheet.name for pattern, sheet in sheets.items() if pattern in readers)
    return Dependents(frozenset(in_use), reading)


def _readers(sources: list[str], candidates: list[tuple[str, str]]) -> set[str]:
    """Of (pattern that mentions it, its formulas), all that lead to one of the sources."""
    found: set[str] = set()
    while sources:
        sources = [
            pattern
            for pattern, formulas in candidates
            if pattern not in found and _mentions(formulas, sources)
        ]
        found.update(sources)
    return found


def _mentions(formulas: str, patterns: Sequence[str]) -> bool:
    return re.search("|".join(patterns), formulas, re.IGNORECASE) is not None


def _sheet_pattern(name: str) -> str:
    # Either end of a range of sheets counts: 'First:Last'!A1.
    quoted = re.escape(name.replace("'", "''"))
    return rf"[':]{quoted}(?::[^'\n]+)?'!|(?<![\w.\]]){quoted}!"


def _name_pattern(name: str) -> str:
    return rf"(?<![\w.]){re.escape(name)}(?![\w.!(])"


def _formulas(package: Package, part: str) -> str:
    found: set[bytes] = set()
    for chunk in _overlapping_chunks(package, part):
        found.update(_FORMULA.findall(chunk))
        if b"worksheetSource" in chunk:
            found.update(b"'%s'!" % name for name in _PIVOT_SOURCE.findall(chunk))
    return html.unescape(b"\n".join(found).decode("utf-8", errors="replace"))


def _overlapping_chunks(package: Package, part: str) -> Iterator[bytes]:
    tail = b""
    with package.open(part) as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            yield tail + chunk
            tail = chunk[-_OVERLAP_BYTES:]
