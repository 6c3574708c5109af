"""What a rule set is made of."""

from dataclasses import dataclass
from typing import Literal

#: What sets a duty off. All but `over_limit` disregard protectors.
Trigger = Literal[
    "action",  # the action level, or the lower of two, is reached
    "upper_action",
    "unprotected_over_limit",
    "over_limit",  # with whatever credit the standard gives for protectors
    "double_protection",
    "threshold_shift",  # the action level is reached by a worker who has had one
    "rotation",  # the worker does not stay at one post all day
]
#: No rule set is taken to allow a higher peak, whether or not it names one.
HARMFUL_PEAK_DBC = 140.0


@dataclass(frozen=True, kw_only=True)
class Criterion:
    """A daily exposure, as an 8-hour level, that a rule set attaches consequences to."""

    name: str
    level_dba: float
    #: Levels under this count nothing; None where every level counts.
    counted_from_dba: float | None = None
    #: A peak that has the same consequences.
    peak_dbc: float | None = None
    #: Action values are reached at the value itself; limits are broken only above it.
    inclusive: bool = False
    trigger: Trigger = "unprotected_over_limit"


@dataclass(frozen=True)
class Duty:
    """Something that the employer must do for a worker."""

    trigger: Trigger
    topic: str
    text: str
    clause: str
    #: Whether the duty is to see that protectors are worn, not only offered.
    compels_wearing: bool = False


@dataclass(frozen=True, kw_only=True)
class Zone:
    """What makes a place one where everybody wears protectors, however short their stay."""

    level_dba: float | None = None
    peak_dbc: float = HARMFUL_PEAK_DBC
    #: Whether the values themselves make a zone, and not only those above.
    inclusive: bool = False
    #: Empty where the rule set has no zones of its own, but only a ceiling or a peak limit.
    clause: str = ""

    def covers(self, level_dba: float, peak_dbc: float | None = None) -> bool:
        """Whether a place with this level, or this peak, is a zone."""
        slack_db = -1e-9 if self.inclusive else 1e-9
        by_level = self.level_dba is not None and level_dba > self.level_dba + slack_db
        return by_level or (peak_dbc is not None and peak_dbc > self.peak_dbc + slack_db)


@dataclass(frozen=True)
class LongShift:
    """What guidance is said to add to the 8-hour level, from a length of shift."""

    from_h: float
    allowance_db: float


@dataclass(frozen=True, kw_only=True)
class Standard:
    """A rule set. Programs are planned to `limit_dba` with `exchange_db`, and judged by `limit`."""

    name: str
    source: str
    limit_dba: float | None
    exchange_db: float | None
    derating: str
    #: Whether a protector's attenuation counts when exposure is judged against the limit.
    credits_protectors: bool = True
    #: Whether it counts against the peak limit too.
    credits_protectors_for_peaks: bool = False
    #: Taken off SNR and HML results for imperfect fit in real use.
    real_world_db: float = 0.0
    #: None where the workbook's own limit is the only one.
    limit: Criterion | None = None
    #: Lowest first.
    action_values: tuple[Criterion, ...] = ()
    #: Above this, plugs and muffs are worn together.
    double_protection: Criterion | None = None
    #: No steady level may be above this, for however short a time.
    ceiling_dba: float | None = None
    ceiling_clause: str = ""
    #: What a worker with a standard threshold shift is held to at the ear.
    threshold_shift_dba: float | None = None
    #: The rule set's name for an 8-hour level.
    metric: str = "TWA"
    #: Whether the rule set states exposure as a percentage dose too.
    uses_dose: bool = False
    #: Whether the regulator has judged longer shifts by their worst 8 hours, and where it said so.
    worst_8_hours_source: str = ""
    #: Shortest first. They are not applied: where one would matter, it is a doubt.
    long_shifts: tuple[LongShift, ...] = ()
    long_shifts_source: str = ""
    zone: Zone = Zone()
    #: What the rule set says of relying on protectors.
    on_protectors: str = ""
    #: What a reader must know of its legal force.
    scope: str = ""
    duties: tuple[Duty, ...] = ()
    #: A hash of the file that a user's own rule set came from.
    digest: str = ""

    @property
    def limit_is_inclusive(self) -> bool:
        """Whether `limit_dba` itself is too much, so that programs must stay under it."""
        binding = (self.limit, *(c for c in self.action_values if c.trigger == "upper_action"))
        return any(c and c.inclusive and c.level_dba == self.limit_dba for c in binding)

    @property
    def extended_shift_h(self) -> float | None:
        """The shortest shift that has an allowance. Only users' own code reads it."""
        return self.long_shifts[0].from_h if self.long_shifts else None

    def long_shift_allowance_db(self, shift_h: float) -> float:
        """The allowance for a shift of this length; 0 where there is none."""
        return max((s.allowance_db for s in self.long_shifts if shift_h >= s.from_h), default=0.0)
