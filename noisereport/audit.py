"""The audit: a program is recomputed from its choices, with no solver, before anyone sees it."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count, islice, pairwise

from noisereport import money
from noisereport.acoustics.basis import Basis
from noisereport.acoustics.doses import MAX_DOSE
from noisereport.acoustics.sound_field import SoundField
from noisereport.errors import AuditError
from noisereport.inputs.plant import Barrier, Control, Plant, Protector, Worker
from noisereport.results import Baseline, Program, Step, WorkerDay

Day = tuple[str | None, ...]


@dataclass(frozen=True)
class Choices:
    """What a procedure decided. Every figure of its program follows from these."""

    days: Sequence[Day]
    controls: tuple[Control, ...] = ()
    barriers: tuple[Barrier, ...] = ()
    protectors: Mapping[str, Protector] = field(default_factory=dict)


class Auditor:
    """Turns choices into programs for one plant, and refuses any that break a rule."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.basis = Basis.of(plant.settings)
        self.field = SoundField.of(plant)

    def fixed_days(self) -> list[Day]:
        """One worker at each location all day."""
        return [(location.name,) * self.basis.periods for location in self.plant.locations]

    def baseline(self) -> Baseline:
        """Today's levels and doses."""
        levels_dba = self.field.levels_dba()
        days = self.fixed_days()
        roster = tuple(
            self._worker_day(worker, day, levels_dba, levels_dba)
            for worker, day in zip(self._crew(len(days)), days, strict=True)
        )
        return Baseline(levels_dba, roster)

    def program(
        self,
        procedure: str,
        choices: Choices,
        steps: Sequence[Step] = (),
        *,
        budget: float | None = None,
        max_workers: int | None = None,
    ) -> Program:
        """The program that follows from the choices. Raises `AuditError` if it is not sound."""
        days = [day for day in choices.days if any(place is not None for place in day)]
        _refuse(procedure, self._purchase_faults(procedure, choices) + self._roster_faults(days))
        levels_dba = self.field.levels_dba(choices.controls, choices.barriers)
        at_ear_dba = dict(levels_dba)
        for place, protector in choices.protectors.items():
            at_ear_dba[place] -= self.basis.attenuation_db(protector)
        roster = self._roster(days, levels_dba, at_ear_dba)
        bought: list[Control | Barrier | Protector] = [
            *choices.controls,
            *choices.barriers,
            *choices.protectors.values(),
        ]
        cost = money.total(item.cost for item in bought)

        faults = [f"{d.worker} has a dose of {d.dose}" for d in roster if not d.dose <= MAX_DOSE]
        if budget is not None and not money.within(cost, budget):
            faults.append(f"it costs {cost}, over the budget of {budget}")
        if max_workers is not None and len(roster) > max_workers:
            faults.append(f"it needs {len(roster)} workers, and {max_workers} are available")
        _refuse(procedure, faults)

        credited = self.basis.standard.credits_protectors
        worst_dba = max(day.twa_dba if credited else day.unprotected_twa_dba for day in roster)
        return Program(
            procedure=procedure,
            status="feasible",
            proven=all(step.proven for step in steps),
            cost=cost,
            controls=choices.controls,
            barriers=choices.barriers,
            protectors=dict(choices.protectors),
            levels_dba=levels_dba,
            roster=roster,
            changeovers=_changeovers(days),
            headroom_db=self.basis.limit_dba - worst_dba,
            steps=tuple(steps),
        )

    def _purchase_faults(self, procedure: str, choices: Choices) -> list[str]:
        offered: set[Control | Barrier] = {*self.plant.controls, *self.plant.barriers}
        chosen: Counter[Control | Barrier] = Counter([*choices.controls, *choices.barriers])
        faults = [
            f"{item.name} is excluded, unknown or bought twice"
            for item, times in chosen.items()
            if times > 1 or item not in offered or item.status == "excluded"
        ]
        if procedure != "hpd":
            faults += [
                f"{item.name} is required but not chosen"
                for item in offered
                if item.status == "required" and item not in chosen
            ]
        groups = Counter((control.machine, control.group) for control in choices.controls)
        faults += [
            f"{machine} has {times} controls that are alternatives"
            for (machine, _), times in groups.items()
            if times > 1
        ]
        faults += [
            f"{protector.name} at {place} is unknown"
            for place, protector in choices.protectors.items()
            if protector not in self.plant.protectors or place not in self.field.today_dba
        ]
        return faults

    def _roster_faults(self, days: Sequence[Day]) -> list[str]:
        if any(len(day) != self.basis.periods for day in days):
            return [f"a working day does not have {self.basis.periods} periods"]
        needed = Counter(location.name for location in self.plant.locations)
        return [
            f"period {period + 1} does not have exactly one worker at each location"
            for period in range(self.basis.periods)
            if Counter(day[period] for day in days if day[period] is not None) != needed
        ]

    def _crew(self, size: int) -> list[Worker]:
        named = list(self.plant.workers[:size])
        taken = {worker.name.casefold() for worker in self.plant.workers}
        unnamed = (Worker(f"W{n}") for n in count(len(named) + 1) if f"w{n}" not in taken)
        return named + list(islice(unnamed, size - len(named)))

    def _roster(
        self, days: Sequence[Day], levels_dba: Mapping[str, float], at_ear_dba: Mapping[str, float]
    ) -> tuple[WorkerDay, ...]:
        """Hand out the days: the quietest to workers with a threshold shift, the rest in order."""
        position = {place: index for index, place in enumerate(levels_dba)}
        ordered = sorted(days, key=lambda day: [position.get(p or "", math.inf) for p in day])
        crew = self._crew(len(days))
        by_dose = sorted(
            range(len(ordered)),
            key=lambda i: (self._dose(ordered[i], at_ear_dba), self._dose(ordered[i], levels_dba)),
        )
        sensitive = sum(worker.threshold_shift for worker in crew)
        quietest, others = iter(by_dose[:sensitive]), iter(sorted(by_dose[sensitive:]))
        return tuple(
            self._worker_day(
                worker,
                ordered[next(quietest if worker.threshold_shift else others)],
                levels_dba,
                at_ear_dba,
            )
            for worker in crew
        )

    def _worker_day(
        self,
        worker: Worker,
        day: Day,
        levels_dba: Mapping[str, float],
        at_ear_dba: Mapping[str, float],
    ) -> WorkerDay:
        dose, unprotected_dose = self._dose(day, at_ear_dba), self._dose(day, levels_dba)
        return WorkerDay(
            worker=worker.name,
            periods=day,
            dose=dose,
            twa_dba=self.basis.twa_dba(dose),
            unprotected_dose=unprotected_dose,
            unprotected_twa_dba=self.basis.twa_dba(unprotected_dose),
            threshold_shift=worker.threshold_shift,
        )

    def _dose(self, day: Day, levels_dba: Mapping[str, float]) -> float:
        return math.fsum(self.basis.period_dose(levels_dba[p]) for p in day if p is not None)


def _changeovers(days: Sequence[Day]) -> int:
    """The paper's equation 4: each time a location's worker changes."""
    return sum(
        place is not None and place != following
        for day in days
        for place, following in pairwise(day)
    )


def _refuse(procedure: str, faults: Sequence[str]) -> None:
    if faults:
        raise AuditError(f"The {procedure} program failed its audit: {'; '.join(faults)}.")
