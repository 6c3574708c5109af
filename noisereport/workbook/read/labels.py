"""Match sheet names, headers, settings and choices, however they are typed."""

import functools
import re
from typing import NamedTuple

from noisereport.inputs.fields import Field
from noisereport.inputs.names import name_key
from noisereport.workbook.read.units import Unit, UnitError, header_unit, is_unit, joined_units

_BRACKETS = re.compile(r"[(\[{]([^(\[{)\]}]*)[)\]}]")
_DISTANCE = re.compile(r"(?:\bat|@) ?\d.*|\b\d+(?:[.,]\d+)? ?(?:m|ft)\b")
#: As in "Noise level (after controls)": a column of the user's, which is not today's figure.
_NOT_AS_FOUND = re.compile(
    r"\b(after|target|limit|goal|label|(?:predict|calculat|estimat|expect|model+|plann)ed)\b"
)
_MAX_LABEL_LENGTH = 120
_MOST_UNIT_WORDS = 3


class Match(NamedTuple):
    """How well a text names a field."""

    #: Lower is better: (a unit that is wrong, which synonym, other words, converted).
    rank: tuple[bool, int, bool, bool]
    unit: Unit
    #: The remedy, if the unit is wrong.
    unit_error: str = ""


EXACT = Match((False, 0, False, False), Unit())


def label_key(text: str) -> str:
    """Equal for labels that differ in letter case, plurals, spaces or punctuation."""
    words = re.findall(r"[^\W_]+", re.sub(r"\(s\)|['’]s\b", "", name_key(text)).replace("&", "and"))
    return "".join(word.removesuffix("s") if len(word) > 2 else word for word in words)


def bare_key(text: str) -> str:
    """The key of a label without its units."""
    return _splits(text)[-1][0]


def match(field: Field, text: str) -> Match | None:
    """None unless the text is the field's label or a synonym, with or without a unit."""
    ranks = _label_ranks(field)
    for key, qualifier in _splits(text):
        if key not in ranks:
            continue
        if field.key in ("measured_dba", "attenuation_db") and _NOT_AS_FOUND.search(qualifier):
            return None
        rank, needs_unit = ranks[key]
        try:
            unit = header_unit(field, qualifier)
        except UnitError as error:
            return None if needs_unit else Match((True, rank, False, False), Unit(), str(error))
        if unit.stated or not needs_unit:
            return Match((False, rank, unit.has_other_words, unit.factor != 1), unit)
    return None


@functools.cache
def _label_ranks(field: Field) -> dict[str, tuple[int, bool]]:
    """Key -> (rank, whether it counts only with a unit, as a bare "Level" may be a storey)."""
    ranks: dict[str, tuple[int, bool]] = {}
    for rank, label in enumerate(field.labels):
        words = _BRACKETS.sub("", label)
        # Run together, as in "PeriodsPerDay", the words keep their plurals.
        for spelling in (words, words.replace(" ", "")):
            ranks.setdefault(label_key(spelling), (rank, "(" in label))
    return ranks


@functools.lru_cache(maxsize=4096)
def _splits(text: str) -> list[tuple[str, str]]:
    """The ways to part a text into (a label's key, what qualifies it), longest label first."""
    if len(text) > _MAX_LABEL_LENGTH:
        return [("", "")]
    text = joined_units(text).replace("(s)", "").replace("#", " no ").replace("_", " ")
    qualifiers = _BRACKETS.findall(text)
    label = _BRACKETS.sub(" ", text)
    qualifiers += _DISTANCE.findall(label)
    words = re.findall(r"[^\s,/:*-]+", _DISTANCE.sub(" ", label))
    splits = [(label_key(" ".join(words)), " ".join(qualifiers))]
    while len(words) > 1 and len(splits) <= _MOST_UNIT_WORDS and is_unit(words[-1]):
        qualifiers.insert(0, words.pop())
        splits.append((label_key(" ".join(words)), " ".join(qualifiers)))
    return splits
