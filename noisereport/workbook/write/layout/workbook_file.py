"""Start an openpyxl workbook, and save it in memory so that equal content gives equal bytes.

`Workbook.save` stamps the clock on a file and sends each sheet through the temporary folder, so
its writers are extended here. They are not public: pyproject.toml holds openpyxl to one series.
"""

import io
from datetime import datetime
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from lxml import etree
from openpyxl import Workbook
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.styles import Font
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter
from openpyxl.xml.constants import ARC_STYLE

from noisereport.workbook.ooxml.markup import local_name, parse, serialize, tag
from noisereport.workbook.ooxml.package import ENTRY_TIME
from noisereport.workbook.write.layout import look

_CREATED = datetime(2000, 1, 1)
#: Excel's order. ECMA-376 allows openpyxl's too, but Microsoft's own schema does not.
_FONT_ORDER = (
    *("b", "i", "strike", "condense", "extend", "outline", "shadow", "u", "vertAlign", "sz"),
    *("color", "name", "family", "charset", "scheme"),
)


def new_workbook() -> Workbook:
    """A workbook with no sheets, in our font."""
    workbook = Workbook()
    workbook.remove(workbook.active)
    font = Font(name=look.FONT, size=look.FONT_SIZE)
    workbook._fonts, workbook._named_styles["Normal"].font = IndexedList([font]), font
    return workbook


def to_bytes(workbook: Workbook) -> bytes:
    """The workbook as an .xlsx file."""
    workbook.properties.creator = "noisereport"
    workbook.properties.created = workbook.properties.modified = _CREATED
    buffer = io.BytesIO()
    with _UndatedZip(buffer, "w") as archive:
        _FileWriter(workbook, archive).write_data()
    return buffer.getvalue()


class _UndatedZip(ZipFile):
    def writestr(self, name: Any, data: Any, *_: Any, **__: Any) -> None:  # type: ignore[override]
        content = _with_fonts_in_order(data) if name == ARC_STYLE else data
        super().writestr(ZipInfo(name, ENTRY_TIME), content, ZIP_DEFLATED)


def _with_fonts_in_order(styles: bytes) -> bytes:
    root = parse(styles)
    for font in root.iter(tag("font")):
        font[:] = sorted(font, key=lambda setting: _FONT_ORDER.index(local_name(setting)))
    return serialize(root)


class _FileWriter(ExcelWriter):  # type: ignore[misc]
    def write_worksheet(self, sheet: Any) -> None:
        sheet._drawing = _DescribedDrawing()
        sheet._drawing.charts = sheet._charts
        writer = _SheetXmlWriter(sheet, io.BytesIO())
        writer.write()
        sheet._rels = writer._rels
        self._archive.writestr(sheet.path[1:], writer.read())
        self.manifest.append(sheet)


class _SheetXmlWriter(WorksheetWriter):  # type: ignore[misc]
    def write_merged_cells(self) -> None:
        """Write them in order: openpyxl keeps them in a set."""
        if ranges := sorted(self.ws.merged_cells.ranges, key=lambda r: (r.min_row, r.min_col)):
            merges = etree.Element("mergeCells", count=str(len(ranges)))
            for cells in ranges:
                etree.SubElement(merges, "mergeCell", ref=cells.coord)
            self.xf.send(merges)

    def write_drawings(self) -> None:
        """Before the drawings, tell Excel that names such as 007 are text on purpose."""
        if not self.ws.data_validations:  # A sheet to be filled in needs the reminder.
            ignored = etree.Element("ignoredErrors")
            etree.SubElement(ignored, "ignoredError", sqref="A1:XFD1048576", numberStoredAsText="1")
            self.xf.send(ignored)
        super().write_drawings()


class _DescribedDrawing(SpreadsheetDrawing):  # type: ignore[misc]
    __elements__ = SpreadsheetDrawing.__elements__  # openpyxl does not inherit it.

    def _chart_frame(self, number: int) -> Any:
        """Give the chart the text that a screen reader says for it."""
        frame = super()._chart_frame(number)
        frame.nvGraphicFramePr.cNvPr.descr = self.charts[number - 1].description
        return frame
