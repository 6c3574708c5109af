"""What a number format makes of a number: a date, a time, or a figure with a unit and a scale."""

import operator
import re
from typing import Literal, NamedTuple

from noisereport.workbook.read.grid import Cell

#: The built-in number formats (ECMA-376 part 1, 18.8.30), East Asian and Thai ones included.
_BUILT_IN_CODES = {
    **dict.fromkeys([9, 10, 67, 68], "0%"),
    **dict.fromkeys([*range(14, 18), 22, *range(27, 32), 36, *range(50, 59)], "d"),
    **dict.fromkeys([*range(71, 75), 77, 81], "d"),
    **dict.fromkeys([*range(18, 22), *range(32, 36), 45, 46, 47, 75, 76, 78, 79, 80], "h"),
}
_MAX_CODE_LENGTH = 255
_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<currency>[^\]-]*)[^\]]*\]'
    r"|\[(?P<relation><=|>=|<>|[<>=]) ?(?P<bound>-?\d+(?:\.\d+)?)\]"
    r"|[_*].|\[(?![hms]+\])[^\]]*\]|am/pm"  # Padding and colours, but not elapsed time: [h].
    r"|(?P<symbol>general|e[-+]|.)",
    re.IGNORECASE,
)
_RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_NOT_SHOWN = "Read, though the number format hides the number: {}."


class FormatSection(NamedTuple):
    """The part of a format that applies to some numbers."""

    shows: Literal["number", "date", "time", "no number"] = "number"
    #: The words beside the number. "%" is kept for a fraction that is shown in hundredths.
    unit: str = ""
    #: The number is shown divided by this: 1,000 for each comma after the last digit.
    divisor: float = 1
    #: Such as (">=", 1000).
    condition: tuple[str, float] | None = None

    def applied_to(self, cell: Cell) -> Cell:
        """The cell of a number, with what is shown beside it."""
        is_hidden = self.shows == "no number" and cell.value != 0
        return cell._replace(
            format_unit=self.unit if self.shows == "number" else "",
            format_divisor=self.divisor,
            caution=_NOT_SHOWN if is_hidden else cell.caution,
        )


GENERAL = FormatSection()


class NumberFormat(NamedTuple):
    """Up to three sections: for positive numbers, negative ones and zero, or by condition."""

    sections: tuple[FormatSection, ...] = (GENERAL,)

    def section_for(self, number: float) -> FormatSection:
        """The section that shows this number."""
        if self.sections[0].condition is None:
            return self.sections[1 if number < 0 and len(self.sections) > 1 else 0]
        for section in self.sections:
            if section.condition is None:
                return section
            relation, bound = section.condition
            if _RELATIONS[relation](number, bound):
                return section
        return GENERAL


def number_format(format_id: int, codes: dict[int, str]) -> NumberFormat:
    """The format of that id. `codes` are the file's own formats."""
    code = codes.get(format_id, _BUILT_IN_CODES.get(format_id, "")) or "General"
    parts: list[list[re.Match[str]]] = [[]]
    for token in _TOKEN.finditer(code[:_MAX_CODE_LENGTH]):
        if token["symbol"] == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    numeric = [part for part in parts[:3] if all(token["symbol"] != "@" for token in part)]
    return NumberFormat(tuple(map(_section, numeric)) or (GENERAL,))


def _section(tokens: list[re.Match[str]]) -> FormatSection:
    condition = next(((t["relation"], float(t["bound"])) for t in tokens if t["relation"]), None)
    symbols = "".join(token["symbol"] or "" for token in tokens).lower().replace("general", "0")
    # Digits rule a date out, but for the fractions of a second in "ss.00".
    if not re.search("[0#?]", re.sub(r"s\.0+", "s", symbols)):
        if re.search("[hs]", symbols) and not re.search("[dy]", symbols):
            return FormatSection("time", condition=condition)
        is_date = re.search("[dmy]", symbols)
        return FormatSection("date" if is_date else "no number", condition=condition)
    commas = sum(len(run) for run in re.findall(r"(?<=[0#?]),+(?![0#?,])", symbols))
    words = " ".join("".join(map(_shown_text, tokens)).split())
    unit = "%" if "%" in symbols else words.replace("%", "percent")
    return FormatSection("number", unit, 1000.0**commas, condition)


def _shown_text(token: re.Match[str]) -> str:
    symbol = token["symbol"]
    if symbol is None:
        return token["quoted"] or token["escaped"] or token["currency"] or ""
    return symbol if len(symbol) == 1 and symbol not in "0#?.,/+-()" else " "
