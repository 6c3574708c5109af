"""One worker's day as the rule set measures it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from noisereport import acoustics, standards
from noisereport.acoustics.basis import Basis
from noisereport.inputs.plant import Location, Protector
from noisereport.results import WorkerDay
from noisereport.standards import DERATINGS, Criterion, Duty, Trigger

#: (level in dBA, hours)
Spell = tuple[float, float]
_ROUNDING = acoustics.MAX_DOSE - 1


@dataclass(frozen=True)
class Reading:
    """A day's exposure, counted as one criterion prescribes."""

    #: 1 at the rule set's limit.
    dose: float
    #: The 8-hour level; None where no level was high enough to count.
    level_dba: float | None


@dataclass(frozen=True, kw_only=True)
class Exposure:
    """A worker's legal figures, and what they set off."""

    day: WorkerDay
    #: Counted as the limit prescribes, without protectors.
    unprotected: Reading
    #: Counted as the action values prescribe, without protectors; None where there are none.
    action: Reading | None
    #: Under the protectors, with every level counted.
    at_ear: Reading
    #: The highest peak entered for the worker's locations.
    peak_dbc: float | None
    #: Whether the daily exposure is over the limit, with any credit due for protectors.
    over_daily_limit: bool
    #: How much higher every level could be before it is; negative if they must fall.
    headroom_db: float
    over_ceiling: bool
    over_peak: bool
    #: Whether protectors alone keep the daily exposure within the limit.
    relies_on_protectors: bool
    #: Whether a worker with a threshold shift gets more at the ear than they are held to.
    over_shift_limit: bool
    triggers: frozenset[Trigger]
    duties: tuple[Duty, ...]

    @property
    def over(self) -> bool:
        """Whether any limit is broken: the daily one, the ceiling or the peak."""
        return self.over_daily_limit or self.over_ceiling or self.over_peak

    @property
    def must_wear_protectors(self) -> bool:
        """Whether a broken limit or a duty calls for protectors, whatever the program buys."""
        return self.over or any(duty.compels_wearing for duty in self.duties)


class Law:
    """The rule set as written, whatever limit and margin the workbook plans to."""

    def __init__(self, basis: Basis, locations: Sequence[Location]) -> None:
        self.basis = basis
        self.standard = basis.standard
        self.limit = self.standard.limit or Criterion(name="limit", level_dba=basis.limit_dba)
        self.exchange_db = self.standard.exchange_db or basis.exchange_db
        #: location -> peak, where one was entered
        self.peaks_dbc = {at.name: at.peak_dbc for at in locations if at.peak_dbc is not None}

    def own_method_db(self, protector: Protector) -> float | None:
        """A protector's attenuation by the rule set's own method; None without its rating."""
        method = DERATINGS[self.standard.derating]
        return standards.attenuation_db(
            protector, method, self.basis.c_minus_a_db, self.standard.real_world_db
        )

    @property
    def overrules_derating(self) -> bool:
        """Whether the workbook takes ratings whole, which no published rule set accepts."""
        return self.basis.derating.name == "none" and self.standard.limit is not None

    def attenuation_db(self, protector: Protector) -> float:
        """What a protector counts for in the legal figures."""
        own_method_db = self.own_method_db(protector) if self.overrules_derating else None
        return self.basis.attenuation_db(protector) if own_method_db is None else own_method_db

    def spells(self, day: WorkerDay, levels_dba: Mapping[str, float]) -> list[Spell]:
        """The periods spent at a location. The others are taken to be quiet."""
        return [(levels_dba[at], self.basis.period_h) for at in day.periods if at is not None]

    def read(self, spells: Sequence[Spell], counted_from_dba: float | None = None) -> Reading:
        """The dose and the 8-hour level of some spells."""
        limit_dba = self.limit.level_dba
        dose = acoustics.dose(spells, limit_dba, self.exchange_db, counted_from_dba)
        return Reading(dose, acoustics.twa_dba(dose, limit_dba, self.exchange_db) if dose else None)

    def reaches(self, spells: Sequence[Spell], criterion: Criterion) -> bool:
        """Whether the daily exposure has the criterion's consequences."""
        dose = acoustics.dose(
            spells, criterion.level_dba, self.exchange_db, criterion.counted_from_dba
        )
        return dose >= 1 - _ROUNDING if criterion.inclusive else dose > 1 + _ROUNDING

    def headroom_db(self, spells: Sequence[Spell], counted_from_dba: float | None = None) -> float:
        """How much higher every level could be before some spells are over the daily limit."""
        floor_dba = -math.inf if counted_from_dba is None else counted_from_dba
        loudest = sorted(spells, reverse=True)
        # As levels rise, the spells cross the threshold and start to count, the loudest first.
        return min(
            max(floor_dba - level_dba, -self.exchange_db * math.log2(self.read(loudest[:n]).dose))
            for n, (level_dba, _) in enumerate(loudest, 1)
        )

    def above_ceiling(self, level_dba: float) -> bool:
        """Whether a steady level is one at which nobody may work."""
        ceiling_dba = self.standard.ceiling_dba
        return ceiling_dba is not None and level_dba > ceiling_dba + _ROUNDING

    @cached_property
    def full_shift_dba(self) -> float:
        """The highest level at which both the plan and the law allow a whole shift."""
        shift = [(0.0, self.basis.shift_h)]
        legal_dba = self.headroom_db(shift, self.limit.counted_from_dba)
        return min(self.basis.all_day_level_dba, legal_dba, self.standard.ceiling_dba or math.inf)

    def allows_full_shift(self, level_dba: float) -> bool:
        """Whether a whole shift at a level is within both the planning and the legal limits."""
        over = self.reaches([(level_dba, self.basis.shift_h)], self.limit)
        return self.basis.allows_all_day(level_dba) and not (over or self.above_ceiling(level_dba))

    def exposure(
        self, day: WorkerDay, levels_dba: Mapping[str, float], at_ear_dba: Mapping[str, float]
    ) -> Exposure:
        """Judge one day."""
        standard = self.standard
        spells = self.spells(day, levels_dba)
        at_ear_spells = self.spells(day, at_ear_dba)
        at_ear = self.read(at_ear_spells)
        headroom_db = self.headroom_db(spells, self.limit.counted_from_dba)
        if standard.credits_protectors:
            headroom_db = max(headroom_db, self.headroom_db(at_ear_spells))
        peaks_dbc = [self.peaks_dbc[at] for at in day.periods if at in self.peaks_dbc]
        peak_dbc = max(peaks_dbc, default=None)
        unprotected_over = self.reaches(spells, self.limit)
        protected = standard.credits_protectors and at_ear.dose <= acoustics.MAX_DOSE
        over_daily_limit = unprotected_over and not protected
        over_ceiling = any(self.above_ceiling(level_dba) for level_dba, _ in spells)
        over_peak = peak_reaches(peak_dbc, self.limit)

        triggers = self._triggers(day, spells, peak_dbc)
        if over_daily_limit or over_ceiling or over_peak:
            triggers |= {"over_limit", "unprotected_over_limit"}
        action_values = standard.action_values
        return Exposure(
            day=day,
            unprotected=self.read(spells, self.limit.counted_from_dba),
            action=self.read(spells, action_values[0].counted_from_dba) if action_values else None,
            at_ear=at_ear,
            peak_dbc=peak_dbc,
            over_daily_limit=over_daily_limit,
            headroom_db=headroom_db,
            over_ceiling=over_ceiling,
            over_peak=over_peak,
            relies_on_protectors=unprotected_over and protected,
            over_shift_limit="threshold_shift" in triggers and self._over_shift_limit(at_ear),
            triggers=frozenset(triggers),
            duties=tuple(duty for duty in standard.duties if duty.trigger in triggers),
        )

    def _over_shift_limit(self, at_ear: Reading) -> bool:
        held_to_dba = self.standard.threshold_shift_dba
        return held_to_dba is not None and (at_ear.level_dba or 0.0) > held_to_dba + _ROUNDING

    def _triggers(
        self, day: WorkerDay, spells: Sequence[Spell], peak_dbc: float | None
    ) -> set[Trigger]:
        criteria = (self.limit, *self.standard.action_values, self.standard.double_protection)
        triggers = {
            criterion.trigger
            for criterion in criteria
            if criterion and (self.reaches(spells, criterion) or peak_reaches(peak_dbc, criterion))
        }
        if day.threshold_shift and "action" in triggers:
            triggers.add("threshold_shift")
        if len(set(day.periods)) > 1:
            triggers.add("rotation")
        return triggers


def peak_reaches(peak_dbc: float | None, criterion: Criterion) -> bool:
    """Whether a peak has the criterion's consequences. No label rates a protector for peaks."""
    if peak_dbc is None or criterion.peak_dbc is None:
        return False
    return peak_dbc >= criterion.peak_dbc if criterion.inclusive else peak_dbc > criterion.peak_dbc
