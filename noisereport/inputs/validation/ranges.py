"""The values that each input may take, and how large a plant may be."""

from dataclasses import dataclass
from typing import get_args

from noisereport.inputs.plant import ProtectorKind, Status
from noisereport.standards import DERATINGS, STANDARDS


@dataclass(frozen=True)
class Range:
    """Both ends are allowed."""

    low: float
    high: float
    unit: str = ""
    whole: bool = False

    def __contains__(self, value: float) -> bool:
        return self.low <= value <= self.high and (not self.whole or value == int(value))

    def __str__(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        if self is MONEY:
            return f"{kind} from 0 up"
        return f"{kind} from {self.low:,.15g} to {self.high:,.15g} {self.unit}".rstrip()


#: A spreadsheet keeps 15 digits.
MONEY = Range(0, 1e15)
#: Wide enough for a national grid.
_COORDINATE = Range(-1e7, 1e7, "m")
_LEVEL = Range(20, 160, "dBA")
_RATING = Range(0, 60, "dB")

#: Field of `Plant` -> the most entries that it may have.
MAX_COUNTS = {
    "machines": 2_000,
    "locations": 2_000,
    "controls": 20_000,
    "barriers": 5_000,
    "protectors": 500,
    "workers": 10_000,
}
_CREW = Range(1, MAX_COUNTS["workers"], whole=True)

#: By the name of the field, which means the same in every class of `noisereport.inputs.plant`.
RANGES = {
    "x_m": _COORDINATE,
    "y_m": _COORDINATE,
    "level_dba": _LEVEL,
    "measured_dba": _LEVEL,
    "peak_dbc": Range(20, 194, "dBC"),
    "cost": MONEY,
    "reduction_db": Range(0, 80, "dB"),
    "nrr_db": _RATING,
    "snr_db": _RATING,
    "h_db": _RATING,
    "m_db": _RATING,
    "l_db": _RATING,
    "slc80_db": _RATING,
    "attenuation_db": _RATING,
    "total_budget": MONEY,
    "hpd_budget": MONEY,
    "current_workers": _CREW,
    "available_workers": _CREW,
    "periods": Range(1, 16, whole=True),
    "shift_h": Range(1, 24, "h"),
    "ambient_dba": Range(0, 140, "dBA"),
    "limit_dba": Range(50, 120, "dBA"),
    "exchange_rate_db": Range(2, 10, "dB"),
    "c_minus_a_db": Range(-10, 30, "dB"),
    "safety_margin_db": Range(0, 30, "dB"),
    "room_constant_m2": Range(1, 1e12, "m2"),
}

CHOICES: dict[str, tuple[str, ...]] = {
    "status": get_args(Status),
    "kind": get_args(ProtectorKind),
    "standard": tuple(STANDARDS),
    "derating": tuple(DERATINGS),
}

#: Nearer than this, the inverse square law gives levels that no machine makes.
MIN_DISTANCE_M = 0.1
MAX_NAME_LENGTH = 500
