"""The level at the ear: what hearing protectors take off, as planned and as the law counts it.

What is *worn* is no protector, one, or plugs and muffs together.
"""

import math
from collections.abc import Mapping, Sequence

from noisereport import standards
from noisereport.acoustics.basis import Basis
from noisereport.acoustics.posts import Point, Post, Spell
from noisereport.acoustics.sound_field import SoundField
from noisereport.inputs.plant import Protector
from noisereport.standards import DERATINGS, Derating, dual_attenuation_db

#: Taken off the L value against a peak: the cautious one of HSE's classes of impulse.
PEAK_ALLOWANCE_DB = 5.0
#: Each label's usual method, for a protector that lacks the rating of the standard's own.
_METHODS_BY_LABEL = ("osha", "snr", "hml", "slc80")


def is_pair(protectors: Sequence[Protector]) -> bool:
    """Whether these are a plug and a muff, and so can be worn together."""
    kinds = [protector.kind for protector in protectors]
    return len(kinds) == 2 and None not in kinds and kinds.count("muff") == 1


def attenuation_db(
    worn: Sequence[Protector], basis: Basis, *, legal: bool, c_minus_a_db: float | None = None
) -> float:
    """What is taken off an A-weighted level, by the workbook's derating.

    The `legal` figure is never more than the standard's own method gives. `c_minus_a_db` is that
    of the noise in question, where it is known.
    """
    difference_db = basis.c_minus_a_db if c_minus_a_db is None else c_minus_a_db

    def by(derating: Derating, protector: Protector) -> float | None:
        real_world_db = basis.standard.real_world_db
        return standards.attenuation_db(protector, derating, difference_db, real_world_db)

    def alone_db(protector: Protector) -> float:
        planned_db = by(basis.derating, protector) or 0.0
        if not legal or basis.standard.limit is None:
            return planned_db
        own_db = by(DERATINGS[basis.standard.derating], protector)
        if own_db is None:
            by_label = (by(DERATINGS[name], protector) for name in _METHODS_BY_LABEL)
            own_db = min((db for db in by_label if db is not None), default=0.0)
        return min(planned_db, own_db)

    singles_db = [alone_db(protector) for protector in worn]
    if is_pair(worn):
        return dual_attenuation_db(singles_db) if min(singles_db) > 0 else max(singles_db)
    # Several that cannot be worn together are a choice, and some will choose the weakest.
    return min(singles_db, default=0.0)


def is_overrated(protector: Protector, basis: Basis) -> bool:
    """Whether planning takes more off for a protector than the legal verdict credits."""
    legal_db, planned_db = (attenuation_db([protector], basis, legal=by) for by in (True, False))
    return basis.standard.credits_protectors and legal_db < planned_db


def spell_c_minus_a_db(spell: Spell, field: SoundField) -> float:
    """A spell's C-weighted less its A-weighted level: as measured, or else the setting."""
    if spell.level_dbc is None:
        return field.basis.c_minus_a_db
    return spell.level_dbc - field.today_point_dba[spell.point]


def spell_attenuation_db(
    worn: Sequence[Protector], spell: Spell, field: SoundField, *, legal: bool
) -> float:
    """`attenuation_db` against one spell's noise, with its own C-weighted level if it has one."""
    difference_db = spell_c_minus_a_db(spell, field)
    return attenuation_db(worn, field.basis, legal=legal, c_minus_a_db=difference_db)


def day_at_ear(
    worn: Sequence[Protector],
    post: Post,
    field: SoundField,
    levels_dba: Mapping[Point, float],
    *,
    legal: bool,
) -> list[tuple[float, float]]:
    """A whole day at a post as (level at the ear, hours), with these worn throughout."""
    return [
        (
            levels_dba[spell.point] - spell_attenuation_db(worn, spell, field, legal=legal),
            spell.hours,
        )
        for spell in post.spells
    ]


def peak_attenuation_db(worn: Sequence[Protector]) -> float:
    """What is taken off a C-weighted peak: L less 5 dB. An NRR or SNR counts for nothing."""
    singles_db = [max(0.0, (protector.l_db or 0.0) - PEAK_ALLOWANCE_DB) for protector in worn]
    return max(singles_db) if is_pair(worn) else min(singles_db, default=0.0)


def part_time_attenuation_db(full_db: float, worn_share: float, exchange_db: float) -> float:
    """What is left of an attenuation when the protector is worn for only part of the time."""
    return -exchange_db * math.log2(1 - worn_share + worn_share * 2 ** (-full_db / exchange_db))
