"""Write an .xlsx file part by part, in Excel's own manner.

openpyxl cannot save a formula's result, a shared string or a value under a merge.
"""

import io
import re
import zipfile
from dataclasses import dataclass
from datetime import date, time, timedelta
from xml.sax.saxutils import escape, quoteattr

from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_LINK_TYPES = f"{_SCHEMAS}/officeDocument/2006/relationships"
_CONTENT = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_FONT_EFFECTS = {
    "plain": "",
    "bold": "<b/>",
    "struck": "<strike/>",
    "raised": '<vertAlign val="superscript"/>',
    "lowered": '<vertAlign val="subscript"/>',
}


@dataclass(frozen=True)
class Formula:
    """With `saved` left out, it has no result in the file."""

    text: str
    saved: object = ""


@dataclass(frozen=True)
class Styled:
    """`style` may hold a "num_format", and "font_strikeout"."""

    value: object
    style: dict


class Runs(tuple):
    """Rich text: each run is a text in the cell's font, or (one of _FONT_EFFECTS, a text)."""


def xlsx_bytes(sheets, merges=(), hidden_rows=(), tables=()):
    """`sheets` maps names to rows. `merges` and `tables`, with a total row, are like "A!B1:C2"."""
    strings, styles, parts = {}, {("General", False): 0}, {}
    links = [("styles", "styles.xml"), ("sharedStrings", "sharedStrings.xml")]
    types = [("sheet.main", "workbook.xml"), *links]
    for number, (name, rows) in enumerate(sheets.items(), 1):
        body = "".join(
            _row(row, values, (name, row) in hidden_rows, strings, styles)
            for row, values in enumerate(rows, 1)
        )
        merged = "".join(f'<mergeCell ref="{cells}"/>' for cells in _on(name, merges))
        tail = f"<mergeCells>{merged}</mergeCells>" if merged else ""
        for cells in _on(name, tables):
            table = f"tables/table{number}.xml"
            parts[f"xl/{table}"] = f'<table {_MAIN} ref="{cells}" totalsRowCount="1"/>'
            parts[f"xl/worksheets/_rels/sheet{number}.xml.rels"] = _links(
                [("table", f"../{table}")]
            )
            types.append(("table", table))
        corner = f"{get_column_letter(max([1, *map(len, rows)]))}{max(1, len(rows))}"
        parts[f"xl/worksheets/sheet{number}.xml"] = (
            f'<worksheet {_MAIN}><dimension ref="A1:{corner}"/>'
            f"<sheetData>{body}</sheetData>{tail}</worksheet>"
        )
        links.append(("worksheet", f"worksheets/sheet{number}.xml"))
        types.append(links[-1])
    tabs = "".join(
        f'<sheet name={quoteattr(name)} sheetId="{number}" r:id="rId{number + 2}"/>'
        for number, name in enumerate(sheets, 1)
    )
    parts |= {
        "[Content_Types].xml": _content_types(types),
        "_rels/.rels": _links([("officeDocument", "xl/workbook.xml")]),
        "xl/_rels/workbook.xml.rels": _links(links),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_LINK_TYPES}"><workbookPr />'
        f'<sheets>{tabs}</sheets><calcPr fullCalcOnLoad="1"/></workbook>',
        "xl/sharedStrings.xml": f"<sst {_MAIN}>{''.join(strings)}</sst>",
        "xl/styles.xml": _styles(styles),
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, xml in sorted(parts.items()):
            content = f'<?xml version="1.0" encoding="UTF-8"?>\n{xml}'
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _on(sheet, ranges):
    return [cells for name, _, cells in (each.partition("!") for each in ranges) if name == sheet]


def _row(row, values, is_hidden, strings, styles):
    cells = (
        _cell(f"{get_column_letter(column)}{row}", value, strings, styles)
        for column, value in enumerate(values, 1)
        if value is not None
    )
    hidden = ' hidden="1"' if is_hidden else ""
    return f'<row r="{row}"{hidden}>{"".join(cells)}</row>'


def _cell(address, value, strings, styles):
    start, formula = f'<c r="{address}"', ""
    if isinstance(value, Styled):
        look = value.style.get("num_format", "General"), value.style.get("font_strikeout", False)
        start, value = f'{start} s="{styles.setdefault(look, len(styles))}"', value.value
    if isinstance(value, Formula):
        formula, value = f"<f>{escape(value.text.removeprefix('='))}</f>", value.saved
    if isinstance(value, date | time | timedelta):
        value = to_excel(value)
    if value is None or (formula and value == ""):
        return f"{start}>{formula}</c>"
    if isinstance(value, bool):
        start, value = f'{start} t="b"', int(value)
    elif isinstance(value, str) and formula:
        start, value = f'{start} t="{"e" if value[0] == "#" else "str"}"', _escaped(value)
    elif isinstance(value, str | Runs):
        start, value = f'{start} t="s"', strings.setdefault(_string_item(value), len(strings))
    return f"{start}>{formula}<v>{value}</v></c>"


def _string_item(value):
    if isinstance(value, str):
        return f"<si>{_text(value)}</si>"
    runs = (
        _text(run) if isinstance(run, str) else f"<rPr>{_FONT_EFFECTS[run[0]]}</rPr>{_text(run[1])}"
        for run in value
    )
    return f"<si>{''.join(f'<r>{run}</r>' for run in runs)}</si>"


def _text(text):
    spaces = ' xml:space="preserve"' if text != text.strip() else ""
    return f"<t{spaces}>{_escaped(text)}</t>"


def _escaped(text):
    special = r"_(?=x[0-9A-Fa-f]{4}_)|[\x00-\x08\x0b-\x1f\ufffe\uffff]"
    return re.sub(special, lambda found: f"_x{ord(found[0]):04X}_", escape(text))


def _styles(styles):
    formats = "".join(
        f'<numFmt numFmtId="{163 + index}" formatCode={quoteattr(code)}/>'
        for (code, _), index in styles.items()
        if index
    )
    records = "".join(
        f'<xf numFmtId="{index and 163 + index}" fontId="{int(is_struck)}" xfId="0"/>'
        for (_, is_struck), index in styles.items()
    )
    font = '<sz val="11"/><name val="Calibri"/>'
    fills = "".join(f'<fill><patternFill patternType="{p}"/></fill>' for p in ("none", "gray125"))
    return (
        f"<styleSheet {_MAIN}><numFmts>{formats}</numFmts>"
        f"<fonts><font>{font}</font><font><strike/>{font}</font></fonts><fills>{fills}</fills>"
        f"<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs>"
        f'<cellXfs>{records}</cellXfs><cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/>'
        "</cellStyles></styleSheet>"
    )


def _links(targets):
    links = "".join(
        f'<Relationship Id="rId{number}" Type="{_LINK_TYPES}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'


def _content_types(parts):
    overrides = "".join(
        f'<Override PartName="/xl/{part}" ContentType="{_CONTENT}.{kind}+xml"/>'
        for kind, part in parts
    )
    return (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{overrides}</Types>'
    )
