"""Noise doses. A *dose* is a fraction of the daily allowance: 1 at the limit."""

import math
from collections.abc import Iterable

REFERENCE_DAY_H = 8.0
#: The largest dose that counts as within the limit. The excess absorbs floating-point rounding
#: and nothing more: a level of exactly the limit passes, a dose of 1.000001 does not.
MAX_DOSE = 1 + 1e-9


def reverberant_term(room_constant_m2: float | None) -> float:
    """k = 8 pi / R for a source on a hard floor; 0 in a free field."""
    return 0.0 if room_constant_m2 is None else 8 * math.pi / room_constant_m2


def spreading(distance_m: float, room_constant_m2: float | None = None) -> float:
    """Intensity at a distance as a fraction of that at 1 m: (1/d^2 + k) / (1 + k)."""
    k = reverberant_term(room_constant_m2)
    return (1 / distance_m**2 + k) / (1 + k)


def allowed_hours(level_dba: float, limit_dba: float, exchange_db: float) -> float:
    """Time at a level that gives a dose of 1 (29 CFR 1910.95, Appendix A)."""
    return REFERENCE_DAY_H / math.pow(2, (level_dba - limit_dba) / exchange_db)


def dose(
    level_hours: Iterable[tuple[float, float]],
    limit_dba: float,
    exchange_db: float,
    threshold_dba: float | None = None,
) -> float:
    """Dose of (level, hours) spells. Levels under the threshold, if there is one, count nothing."""
    # A level that is on the threshold but for rounding must still count.
    floor_dba = -math.inf if threshold_dba is None else threshold_dba - 1e-9
    return math.fsum(
        hours / allowed_hours(level_dba, limit_dba, exchange_db)
        for level_dba, hours in level_hours
        if level_dba >= floor_dba
    )


def twa_dba(daily_dose: float, limit_dba: float, exchange_db: float) -> float:
    """The steady 8-hour level that gives a dose, which must be above zero."""
    return limit_dba + exchange_db * math.log2(daily_dose)
