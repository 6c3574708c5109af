"""The little of a cell's style that changes what the cell means."""

import re
from typing import IO, Literal, NamedTuple

from noisereport.workbook.ooxml.markup import is_true
from noisereport.workbook.read.formats.streaming import elements, name_of

Shows = Literal["number", "date", "time"]

#: The built-in number formats (ECMA-376 part 1, 18.8.30), East Asian and Thai ones included.
_BUILT_IN_CODES = {
    **dict.fromkeys([9, 10, 67, 68], "0%"),
    **dict.fromkeys([*range(14, 18), 22, *range(27, 32), 36, *range(50, 59)], "d"),
    **dict.fromkeys([*range(71, 75), 77, 81], "d"),
    **dict.fromkeys([*range(18, 22), *range(32, 36), 45, 46, 47, 75, 76, 78, 79, 80], "h"),
}
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
#: Padding, colours, conditions and locales, but not elapsed time such as [h].
_DECORATION = re.compile(r"[_*].|\[(?![hms]+\])[^\]]*\]|general|am/pm", re.IGNORECASE)


class CellStyle(NamedTuple):
    """How a cell is shown."""

    shows: Shows = "number"
    unit: str = ""
    struck_out: bool = False


def read_styles(stream: IO[bytes]) -> list[CellStyle]:
    """Those of an .xlsx file, by the index that cells give."""
    codes: dict[int, str] = {}
    fonts_struck, styles = [], []
    for name, element in elements(stream, {"numFmt", "font", "xf", "dxf", "cellStyle"}):
        parent = element.getparent()
        place = (name_of(parent) if parent is not None else "", name)
        if place == ("numFmts", "numFmt"):
            codes[int(element.get("numFmtId", "0"))] = element.get("formatCode", "")
        elif place == ("fonts", "font"):
            strike = element.find("{*}strike")
            fonts_struck.append(strike is not None and is_true(strike.get("val", "1")))
        elif place == ("cellXfs", "xf"):
            font = int(element.get("fontId", "0"))
            meaning = format_meaning(int(element.get("numFmtId", "0")), codes)
            styles.append(CellStyle(*meaning, any(fonts_struck[font : font + 1])))
    return styles


def format_meaning(format_id: int, codes: dict[int, str]) -> tuple[Shows, str]:
    """What a number format shows, and the unit beside it. `codes` are the file's own formats."""
    code = codes.get(format_id, _BUILT_IN_CODES.get(format_id, ""))
    for_positives = code[:255].partition(";")[0]
    symbols = _DECORATION.sub("", _LITERAL.sub("", for_positives)).lower()
    # Digits rule a date out, but for the fractions of a second in "ss.00".
    if not re.search("[0#?]", re.sub(r"s\.0+", "s", symbols)):
        if re.search("[hs]", symbols) and not re.search("[dy]", symbols):
            return "time", ""
        if re.search("[dmy]", symbols):
            return "date", ""
    literal = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(for_positives))
    return "number", "%" if "%" in symbols else literal.strip()
