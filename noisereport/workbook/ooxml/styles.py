"""Bring cell styles from one workbook into another.

A style index is a position in a list, so records are only ever appended. An equal record is
reused, so a second run adds nothing.
"""

import copy
from collections.abc import Hashable

from lxml import etree

from noisereport.workbook.ooxml.markup import (
    Element,
    NotEditableError,
    integer,
    local_name,
    section,
    tag,
)

#: The children of the style sheet, as far as the last that we may add (CT_Stylesheet).
_ORDER = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs")
#: The records that must come first in each list, before ours can follow.
_RESERVED = {"fonts": 1, "fills": 2, "borders": 1, "cellStyleXfs": 1, "cellXfs": 1}
_LISTS_BY_ATTRIBUTE = {"fontId": "fonts", "fillId": "fills", "borderId": "borders"}
_FIRST_CUSTOM_FORMAT_ID = 164
#: Excel reports a file with more as damaged.
_MAX_CELL_STYLES = 65_490
#: Excel allows 200 to 250 number formats in a workbook, depending on its language.
_MAX_NUMBER_FORMATS = 200
#: How a format of ours starts -> the built-in one that shows at least as much
_NEAREST_BUILT_IN = {"#,##0.": "4", "#,##0": "3", "0%": "9", "0.0%": "10", "0.": "2"}
_BOOLEANS: dict[str | bytes, str] = {"true": "1", "false": "0"}
#: Attributes that one program writes and another leaves out.
_DEFAULTS = {
    *((f"apply{part}", "1") for part in ("NumberFormat", "Font", "Fill", "Border", "Alignment")),
    *((name, "0") for name in ("pivotButton", "quotePrefix", "diagonalUp", "diagonalDown")),
    ("patternType", "none"),
}


def _identity(element: Element) -> Hashable:
    """Equal for records that mean the same, however the program that saved them spells them."""
    name = local_name(element)
    attributes = {(key, _BOOLEANS.get(value, value)) for key, value in element.items()}
    if name in ("b", "i"):
        attributes.discard(("val", "1"))
    children = (child for child in element.iterchildren("*") if not _says_nothing(child))
    return name, frozenset(attributes - _DEFAULTS), frozenset(map(_identity, children))


def _says_nothing(element: Element) -> bool:
    is_edge = local_name(element) in ("left", "right", "top", "bottom", "diagonal")
    return is_edge and element.get("style", "none") == "none"


class _Records:
    """One list of the host's style sheet."""

    def __init__(self, element: Element) -> None:
        self._element = element
        self._positions: dict[Hashable, int] = {}
        self.count = 0
        for record in element.iterchildren("*"):
            self._note(record)

    def append(self, record: Element) -> None:
        self._element.append(copy.deepcopy(record))
        self._note(record)
        self._element.set("count", str(self.count))

    def position_of(self, record: Element) -> int:
        if _identity(record) not in self._positions:
            self.append(record)
        return self._positions[_identity(record)]

    def _note(self, record: Element) -> None:
        if local_name(record) == "AlternateContent":
            # Each branch holds the same records, for another kind of program.
            self.count += max(
                (len(branch.findall("*")) for branch in record.findall("*")), default=0
            )
        else:
            self._positions.setdefault(_identity(record), self.count)
            self.count += 1


class StyleImporter:
    """Translates our style indexes to the host's, adding to the host as needed."""

    def __init__(self, host: Element, incoming: Element) -> None:
        self._host = host
        self._incoming = {name: incoming.findall(f"{tag(name)}/*") for name in _ORDER}
        self._records = {name: _Records(section(host, name, _ORDER)) for name in _RESERVED}
        self._translated: dict[str, str] = {}
        for name, records in self._records.items():
            for default in self._incoming[name][records.count : _RESERVED[name]]:
                records.append(default)

    def translate(self, incoming_index: str) -> str:
        """The host's index for one of our cell styles."""
        if incoming_index not in self._translated:
            position = self._records["cellXfs"].position_of(self._for_host(int(incoming_index)))
            if position >= _MAX_CELL_STYLES:
                raise NotEditableError("has as many cell formats as Excel allows")
            self._translated[incoming_index] = str(position)
        return self._translated[incoming_index]

    def _for_host(self, incoming_index: int) -> Element:
        style = copy.deepcopy(self._incoming["cellXfs"][incoming_index])
        for attribute, name in _LISTS_BY_ATTRIBUTE.items():
            record = self._incoming[name][int(style.get(attribute, "0"))]
            style.set(attribute, str(self._records[name].position_of(record)))
        style.set("numFmtId", self._number_format_id(style.get("numFmtId", "0")))
        style.set("xfId", "0")  # Named styles are not brought along.
        return style

    def _number_format_id(self, incoming_id: str) -> str:
        codes = {
            item.get("numFmtId"): item.get("formatCode", "") for item in self._incoming["numFmts"]
        }
        if incoming_id not in codes:
            return incoming_id  # One of the built-in formats.
        code = codes[incoming_id]
        for item in self._host.iterfind(f"{tag('numFmts')}/*"):
            if item.get("formatCode") == code:
                return item.get("numFmtId", "0")
        # Conditional formats declare formats of their own, outside the list.
        declared = {integer(item.get("numFmtId")) for item in self._host.iter(tag("numFmt"))}
        if len(declared) >= _MAX_NUMBER_FORMATS:
            return next(
                (id_ for start, id_ in _NEAREST_BUILT_IN.items() if code.startswith(start)), "0"
            )
        in_use = [integer(item.get("numFmtId")) for item in self._host.iter("*")]
        new_id = str(max(_FIRST_CUSTOM_FORMAT_ID, max(in_use) + 1))
        formats = section(self._host, "numFmts", _ORDER)
        etree.SubElement(formats, tag("numFmt"), numFmtId=new_id, formatCode=code)
        formats.set("count", str(len(formats.findall("*"))))
        return new_id
