"""What the words of a number format, such as 0"k" or 0" ft", do to the number."""

import re

from noisereport.inputs.fields import Field
from noisereport.workbook.read import units

_CURRENCY = "(?:usd|eur|gbp|thb|chf|sek|nok|dkk|[$€£฿¥₹]|บาท|[元円])?"
_MONEY_SCALES = {
    re.compile(f"{_CURRENCY}(?:{words}){_CURRENCY}"): scale
    for words, scale in {
        "k|tsd|tys|ths|thou|thousands?|teur|t€|tkr|тыс|พัน|千": 1e3,
        "万|萬|หมื่น": 1e4,
        "lakhs?|lacs?|แสน": 1e5,
        "m|mm|mn|mio|mln|mill|millions?|mkr|млн|ล้าน|百万": 1e6,
        "cr|crores?": 1e7,
        "bn|mrd|billions?": 1e9,
    }.items()
}
#: They change what a number is, though no input is in them. "mil" is a thousand or a million.
_OTHER_MEASURES = re.compile(
    r"percent|pa|k?hz|lin|linear|days?|weeks?|mil|t|b|hundreds?|x?1?0+s?|1?0+x"
)
#: Word -> the inputs beside which it may stand
_QUANTITIES = {
    **dict.fromkeys(["lw", "lwa", "swl"], ("sound_power_db",)),
    **dict.fromkeys(["peak", "pk", "lcpeak"], ("peak_dbc",)),
    **dict.fromkeys(["twa", "lex", "lep"], ("twa_dba", "lex_8h_dba", "limit_dba")),
}


def format_factor(field: Field, shown_unit: str) -> float | None:
    """What to multiply the shown number by; None if the words are neither unit nor scale.

    Raises UnitError if they say that the number is something that the field cannot be.
    """
    if field.kind != "money" and (factor := units.factor_beside_number(field, shown_unit)):
        return factor
    factors = set()
    # What follows "per", "at" or a slash qualifies the number, as in "dBA at 1 m" or "h/day".
    own_unit = re.split(r"/|@|\b(?:per|at|re)\b", units.joined_units(shown_unit))[0]
    for word in re.findall(r"[^\s()\[\],;:.*-]+", own_unit):
        scale = next((n for words, n in _MONEY_SCALES.items() if words.fullmatch(word)), None)
        if field.kind == "money" and units.currency_codes(word):
            continue
        if factor := scale if field.kind == "money" else units.factor_beside_number(field, word):
            factors.add(factor)
        elif scale or _is_another_measure(field, word):
            raise units.UnitError("Format the cell as a plain number, and check the figure.")
    if len(factors) > 1:
        raise units.UnitError("Format the cell as a plain number, and check the figure.")
    return next(iter(factors), None)


def _is_another_measure(field: Field, word: str) -> bool:
    if word in _QUANTITIES:
        return field.key not in _QUANTITIES[word]
    # A currency format is often dragged across a row, and misleads nobody.
    is_unit = units.is_unit(word) and not units.currency_codes(word)
    return is_unit or bool(_OTHER_MEASURES.fullmatch(word))
