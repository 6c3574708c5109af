"""What a rule set makes of a whole roster: today's, or a program's."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from noisereport.acoustics.doses import MAX_DOSE
from noisereport.compliance.exposure import Exposure, Law, peak_reaches
from noisereport.inputs.plant import Protector
from noisereport.results import WorkerDay
from noisereport.standards import OVER_PROTECTION_DBA, Trigger


@dataclass(frozen=True)
class Issue:
    """One type of protector: where it is worn, and who gets one."""

    protector: Protector
    locations: tuple[str, ...]
    wearers: tuple[str, ...]


@dataclass(frozen=True)
class ExtraProtection:
    """What a worker with a threshold shift needs beyond the program."""

    worker: str
    at_ear_dba: float
    #: The attenuation that reaches the stricter level when worn at every location.
    needed_db: float
    #: The cheapest protector in the workbook that gives it, if any does.
    protector: Protector | None

    @property
    def protector_name(self) -> str:
        """What to wear, also where the workbook has nothing strong enough."""
        return self.protector.name if self.protector else "a stronger protector"

    @property
    def instruction(self) -> str:
        """What to wear and where. It must not displace a better protector of the program's."""
        unless = ", unless a stronger one is required there" if self.protector else ""
        return f"{self.protector_name} at every location{unless}"


@dataclass(frozen=True)
class Headroom:
    """How much higher every level could be before someone is over a limit, and which."""

    db: float
    kind: Literal["legal", "planned", "ceiling"]
    limit_dba: float


@dataclass(frozen=True, kw_only=True)
class Findings:
    """Every worker's legal figures, and what stands out."""

    exposures: tuple[Exposure, ...]
    ceiling_locations: tuple[str, ...]
    peak_locations: tuple[str, ...]
    #: Locations where the protector leaves too little to hear by.
    over_protected_locations: tuple[str, ...]
    issues: tuple[Issue, ...]
    extra_protection: tuple[ExtraProtection, ...]
    #: None where a peak is over its limit, which no fall in the steady levels would mend.
    headroom: Headroom | None
    #: How many are over the daily limit only because the law credits protectors less than planned.
    workers_over_by_protectors: int

    @property
    def workers_over(self) -> int:
        """How many are over the daily limit, the ceiling or the peak limit."""
        return sum(exposure.over for exposure in self.exposures)

    @property
    def workers_over_daily_limit(self) -> int:
        """How many are over the daily limit, with any credit due for protectors."""
        return sum(exposure.over_daily_limit for exposure in self.exposures)

    @property
    def workers_over_planning_limit(self) -> int:
        """How many have a planning dose above 1."""
        return sum(exposure.day.dose > MAX_DOSE for exposure in self.exposures)

    @property
    def workers_relying_on_protectors(self) -> int:
        """How many are within the limit only while they wear protectors."""
        return sum(exposure.relies_on_protectors for exposure in self.exposures)

    @property
    def protectors_to_issue(self) -> int:
        """One per wearer and type."""
        return sum(len(issue.wearers) for issue in self.issues)

    @property
    def workers_owed_duties(self) -> int:
        """How many set off at least one duty."""
        return sum(bool(exposure.duties) for exposure in self.exposures)

    @property
    def workers_to_protect(self) -> list[str]:
        """Those who must wear protectors, and for whom none has been chosen."""
        equipped = {worker for issue in self.issues for worker in issue.wearers}
        equipped.update(need.worker for need in self.extra_protection)
        compelled = (e.day.worker for e in self.exposures if e.must_wear_protectors)
        return [worker for worker in compelled if worker not in equipped]

    def workers_with(self, trigger: Trigger) -> list[str]:
        """Those who set a trigger off."""
        return [e.day.worker for e in self.exposures if trigger in e.triggers]


def examine(
    law: Law,
    roster: Sequence[WorkerDay],
    levels_dba: Mapping[str, float],
    worn: Mapping[str, Protector],
    on_offer: Sequence[Protector],
) -> Findings:
    """Judge a roster, given each location's level and the protector worn there."""
    at_ear_dba, as_planned_dba = dict(levels_dba), dict(levels_dba)
    for at, protector in worn.items():
        at_ear_dba[at] -= law.attenuation_db(protector)
        as_planned_dba[at] -= law.basis.attenuation_db(protector)
    exposures = tuple(law.exposure(day, levels_dba, at_ear_dba) for day in roster)
    needs = (_extra_protection(law, e, levels_dba, at_ear_dba, on_offer) for e in exposures)
    return Findings(
        exposures=exposures,
        ceiling_locations=tuple(at for at in levels_dba if law.above_ceiling(levels_dba[at])),
        peak_locations=tuple(
            at for at, peak_dbc in law.peaks_dbc.items() if peak_reaches(peak_dbc, law.limit)
        ),
        over_protected_locations=tuple(
            at for at in levels_dba if at in worn and as_planned_dba[at] < OVER_PROTECTION_DBA
        ),
        issues=_issues(roster, {at: worn[at] for at in levels_dba if at in worn}),
        extra_protection=tuple(need for need in needs if need is not None),
        headroom=_headroom(law, exposures, max(levels_dba.values())),
        workers_over_by_protectors=sum(
            e.over_daily_limit and law.read(law.spells(e.day, as_planned_dba)).dose <= MAX_DOSE
            for e in exposures
        ),
    )


def _headroom(law: Law, exposures: Sequence[Exposure], loudest_dba: float) -> Headroom | None:
    if any(exposure.over_peak for exposure in exposures):
        return None
    limit_dba = law.basis.limit_dba
    margins = [
        Headroom(min(e.headroom_db for e in exposures), "legal", law.limit.level_dba),
        Headroom(limit_dba - max(e.day.twa_dba for e in exposures), "planned", limit_dba),
    ]
    if (ceiling_dba := law.standard.ceiling_dba) is not None:
        margins.append(Headroom(ceiling_dba - loudest_dba, "ceiling", ceiling_dba))
    return min(margins, key=lambda margin: round(margin.db, 6))


def _issues(roster: Sequence[WorkerDay], worn: Mapping[str, Protector]) -> tuple[Issue, ...]:
    places: dict[Protector, list[str]] = defaultdict(list)
    for at, protector in worn.items():
        places[protector].append(at)
    return tuple(
        Issue(
            protector,
            tuple(locations),
            tuple(day.worker for day in roster if not set(day.periods).isdisjoint(locations)),
        )
        for protector, locations in places.items()
    )


def _extra_protection(
    law: Law,
    exposure: Exposure,
    levels_dba: Mapping[str, float],
    at_ear_dba: Mapping[str, float],
    on_offer: Sequence[Protector],
) -> ExtraProtection | None:
    target_dba = law.standard.threshold_shift_dba
    if target_dba is None or "threshold_shift" not in exposure.triggers:
        return None
    at_ear = exposure.at_ear.level_dba
    unprotected = law.read(law.spells(exposure.day, levels_dba)).level_dba
    if at_ear is None or unprotected is None:
        return None
    # At the action level such a worker must wear protectors, even if no dB are lacking.
    wears_some = any(at and at_ear_dba[at] < levels_dba[at] for at in exposure.day.periods)
    if wears_some and not exposure.over_shift_limit:
        return None
    needed_db = max(0.0, unprotected - target_dba)
    enough = [p for p in on_offer if law.attenuation_db(p) >= max(needed_db - 1e-9, 1e-9)]
    cheapest = min(enough, key=lambda protector: protector.cost, default=None)
    return ExtraProtection(exposure.day.worker, at_ear, needed_db, cheapest)
