"""The workbook to fill in: blank, or holding a plant."""

import io
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import xlsxwriter

from noisereport.inputs.fields import Field
from noisereport.inputs.plant import Plant, Settings
from noisereport.inputs.settings import SETTINGS
from noisereport.workbook.schema import BUDGET, TABLES, Table
from noisereport.workbook.write.layout import look

INSTRUCTIONS = "Instructions"

_STEPS = (
    "Fill in the sheets from left to right. Select a cell to see a hint. Dark headers must be "
    "filled in; light ones are optional.",
    "Save the file, then see what is understood:  noisereport check FILE.xlsx",
    "Close the file, then plan:  noisereport run FILE.xlsx",
    "The results are added as sheets named Result ..., and a PDF report is written beside the "
    "file. Run it again whenever something changes.",
)
_TIPS = (
    ("Costs", "Give them all in one currency."),
    ("Your own", "Add sheets, columns and formulas as you like: they are left as they are."),
    ("Hidden rows", "They are read too. To rule a control out, set its Status to excluded."),
)
_LAST_ROW = max(table.sheet.most for table in TABLES)
_WIDTHS = {
    "name": 28,
    "text": 44,
    "number": 11,
    "money": 13,
    "choice": 13,
    "yes/no": 17,
    "names": 28,
}
_OPTIONAL_HEADER: look.Style = {"bold": True, "font_color": look.ACCENT, "bg_color": "#DCE8F4"}
_ENTRY: look.Style = {"bg_color": "#FFFDF0", "border": 1, "border_color": look.RULE}
_LINE_HEIGHT = 14


def workbook_bytes(plant: Plant | None = None) -> bytes:
    """An .xlsx file that reads back as the plant. Equal plants give equal bytes."""
    buffer = io.BytesIO()
    default_font = {"font_name": look.FONT, "font_size": look.FONT_SIZE}
    options = {"in_memory": True, "default_format_properties": default_font}
    with xlsxwriter.Workbook(buffer, options) as book:
        book.set_properties({"title": "Noise control inputs", "created": datetime(2000, 1, 1)})
        _add_instructions(book)
        for table in TABLES:
            if table is BUDGET:
                _add_settings(book, plant.settings if plant else Settings())
            else:
                _add_table(book, table, list(_rows(plant, table)) if plant else [])
    return buffer.getvalue()


def _format(book: Any, *styles: look.Style) -> Any:
    return book.add_format({key: v for style in (look.BASE, *styles) for key, v in style.items()})


def _add_sheet(book: Any, name: str) -> Any:
    sheet = book.add_worksheet(name)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_footer("&L&A&R&P / &N")
    if name != INSTRUCTIONS:
        sheet.set_row(0, 2 * _LINE_HEIGHT)
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        # Names such as 007 are text on purpose, and Excel would offer to convert them.
        sheet.ignore_errors({"number_stored_as_text": f"A1:J{_LAST_ROW + 1}"})
    return sheet


def _add_instructions(book: Any) -> None:
    sheet = _add_sheet(book, INSTRUCTIONS)
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 14)
    sheet.set_column(1, 1, 96)
    one_line = {"text_wrap": False}
    body, strong = _format(book, look.BODY), _format(book, look.BODY, {"bold": True})
    sheet.set_row(0, 30)
    sheet.write_string(0, 0, "Noise control inputs", _format(book, look.TITLE, one_line))
    row = 1
    sections = {
        "What to do": [(f"Step {number}", text) for number, text in enumerate(_STEPS, start=1)],
        "The sheets": [(table.name, table.sheet.meaning) for table in TABLES],
        "Good to know": list(_TIPS),
    }
    for heading, lines in sections.items():
        sheet.set_row(row, 30)
        heading_format = _format(book, look.HEADING, one_line, {"valign": "bottom"})
        sheet.write_string(row, 0, heading, heading_format)
        for label, text in lines:
            row += 1
            sheet.set_row(row, 6 + _LINE_HEIGHT * (1 + len(text) // 105))
            sheet.write_string(row, 0, label, strong)
            sheet.write_string(row, 1, text, body)
        row += 1


def _rows(plant: Plant, table: Table) -> Iterator[dict[str, Any]]:
    for entry in getattr(plant, table.part):
        values = vars(entry) | {"status": _unless_default(getattr(entry, "status", None))}
        if table.part != "barriers":
            yield values
            continue
        for location, reduction_db in entry.reductions_db.items() or [("-", "-")]:
            yield values | {"location": location, "reduction_db": reduction_db}


def _unless_default(status: str | None) -> str | None:
    return None if status == "candidate" else status


def _add_table(book: Any, table: Table, rows: list[dict[str, Any]]) -> None:
    sheet = _add_sheet(book, table.name)
    for column, field in enumerate(table.columns):
        values = [row[field.key] for row in rows]
        style = _style(field, values)
        cell_format = _format(book, style, {"text_wrap": False})
        longest = max((len(value) for value in values if isinstance(value, str)), default=0)
        width = max(_WIDTHS[field.kind], len(field.header) + 4, min(longest + 3, 60))
        sheet.set_column(column, column, width, cell_format)
        header = look.HEADER if field.required else _OPTIONAL_HEADER
        alignment = {key: style[key] for key in ("align", "indent")}
        sheet.write_string(0, column, field.header, _format(book, header, alignment))
        sheet.data_validation(0, column, 0, column, {"validate": "any", **_hint(field)})
        sheet.data_validation(1, column, _LAST_ROW, column, _rule(field) | _hint(field))
        for row, value in enumerate(values, start=1):
            _write(sheet, row, column, value, cell_format)
    if any(column.refers_to == table.name for other in TABLES for column in other.columns):
        book.define_name(_list_name(table.name), _names_formula(table.name))


def _names_formula(sheet_name: str) -> str:
    """From row 2 to the last name. A plain $A$2 would become #REF! when that row is deleted."""
    column, cells = f"{sheet_name}!$A:$A", f"{sheet_name}!$A$1:$A${_LAST_ROW + 1}"
    last = f'MAX(2,SUMPRODUCT(MAX(({cells}<>"")*ROW({cells}))))'
    return f"=INDEX({column},2):INDEX({column},{last})"


def _add_settings(book: Any, settings: Settings) -> None:
    sheet = _add_sheet(book, BUDGET.name)
    sheet.hide_gridlines(2)
    indent = {"indent": 1}
    headers = [*(column.header for column in BUDGET.columns), "When blank", "What it means"]
    for column, (header, width) in enumerate(zip(headers, (24, 38, 38, 66), strict=True)):
        sheet.set_column(column, column, width)
        header_style = look.HEADER if column < len(BUDGET.columns) else _OPTIONAL_HEADER
        sheet.write_string(0, column, header, _format(book, header_style, indent))
    label = _format(book, look.BODY, {"bold": True}, indent)
    note = _format(book, look.BODY, look.NOTE, indent)
    for row, field in enumerate(SETTINGS.values(), start=1):
        value = getattr(settings, field.key)
        value = ", ".join(value) if field.kind == "addresses" else value
        lines = 1 + max(len(field.default_text) // 44, len(str(value)) // 38)
        sheet.set_row(row, 5 + _LINE_HEIGHT * min(lines, 10))
        sheet.write_string(row, 0, field.header, label)
        entry = _format(book, _style(field, [value]), _ENTRY, {"align": "left"})
        sheet.write_blank(row, 1, None, entry)
        _write(sheet, row, 1, value, entry)
        sheet.write_string(row, 2, field.default_text, note)
        sheet.write_string(row, 3, field.meaning, note)
        sheet.data_validation(row, 1, row, 1, _rule(field) | _hint(field))


def _style(field: Field, values: list[Any]) -> look.Style:
    """Text columns are formatted as text, or Excel would turn 1-2 into a date and 007 into 7."""
    if field.kind not in ("number", "money"):
        return {"num_format": "@", "align": "left", "indent": 1}
    # With nothing entered yet, a format without decimals would hide any that are typed later.
    whole = values and all(isinstance(v, int | float) and v == int(v) and v > 99 for v in values)
    grouped = field.kind == "money" and whole
    return {"num_format": "#,##0" if grouped else "General", "align": "right", "indent": 1}


def _write(sheet: Any, row: int, column: int, value: Any, cell_format: Any) -> None:
    if value is None or value == "":
        return
    value = ", ".join(value) if isinstance(value, tuple) else value
    if isinstance(value, bool):
        value = "yes" if value else "no"
    if isinstance(value, str):
        sheet.write_string(row, column, value, cell_format)
    else:
        sheet.write_number(row, column, value, cell_format)


def _list_name(sheet_name: str) -> str:
    return f"{sheet_name.removesuffix('s')}Names"


def _hint(field: Field) -> dict[str, str]:
    blank = f" When blank: {field.default_text}." if field.default_text else ""
    return {"input_title": field.header, "input_message": field.meaning + blank}


def _rule(field: Field) -> dict[str, Any]:
    if field.refers_to in ("Machines", "Locations"):
        return {
            "validate": "list",
            "source": f"={_list_name(field.refers_to)}",
            "error_type": "warning",
            "error_message": f"This name is not on the {field.refers_to} sheet.",
        }
    if field.kind in ("choice", "yes/no"):
        choices = list(field.choices or ("yes", "no"))
        message = f"Choose from {', '.join(choices)}."
        return {"validate": "list", "source": choices, "error_message": message}
    if allowed := field.allowed:
        return {
            "validate": "integer" if allowed.whole else "decimal",
            "criteria": "between",
            "minimum": allowed.low,
            "maximum": allowed.high,
            "error_message": f"Enter {field.range_text}.",
        }
    return {"validate": "any"}
