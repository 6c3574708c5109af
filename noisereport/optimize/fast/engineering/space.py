"""A plant's engineering choices as arrays.

Each machine with controls, and each barrier, is a *slot* with a ladder of options: the higher
the rung, the dearer and the quieter. A *selection* holds one rung per slot. A location's *ratio*
is its intensity over the highest at which one worker could stay all day.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from noisereport import money
from noisereport.acoustics.basis import Basis
from noisereport.acoustics.sound_field import SoundField
from noisereport.decibels import ENERGY_EXCHANGE_DB, to_intensity
from noisereport.inputs.plant import Barrier, Control, Plant
from noisereport.optimize.arrays import BUDGET_SLACK, DOSE_CAP, Floats, Ints
from noisereport.optimize.fast.costs import CostScale


@dataclass(frozen=True)
class Option:
    """A set of controls for one machine that can be bought together."""

    cost: float = 0.0
    reduction_db: float = 0.0
    controls: tuple[Control, ...] = ()


@dataclass(frozen=True, eq=False)
class ControlSpace:
    """The machines' slots come first, then the barriers'."""

    #: [location] what no slot can change, as a ratio before barriers
    background: Floats
    #: [machine slot, location] what the machine adds on its lowest rung
    emissions: Floats
    #: [machine slot, rung] share of the emission left; short ladders repeat their top rung
    remaining: Floats
    #: [barrier slot, location] share of the intensity that the barrier lets through
    transmission: Floats
    #: [slot, rung] cost above the lowest rung
    costs: Floats
    #: [slot] the highest rung
    top: Ints
    #: What the lowest rungs cost: the required items.
    base_cost: float
    scale: CostScale

    @property
    def machines(self) -> int:
        """The number of machine slots."""
        return len(self.emissions)

    @property
    def nothing(self) -> Ints:
        """The selection of what is required or free, and no more."""
        return np.zeros_like(self.top)

    @cached_property
    def rungs(self) -> tuple[Ints, Ints]:
        """Every (slot, rung) pair, as two arrays."""
        slots, rungs = np.nonzero(np.arange(self.costs.shape[1]) <= self.top[:, None])
        return slots, rungs

    def cost(self, selection: Ints) -> float:
        """What a selection costs."""
        return self.base_cost + float(self.costs[np.arange(len(selection)), selection].sum())

    def affords(self, selection: Ints, budget: float) -> bool:
        """Whether a budget pays for a selection."""
        return self.cost(selection) <= budget * BUDGET_SLACK

    def loads(self, selection: Ints) -> Floats:
        """[location] the ratio before barriers."""
        left = self.remaining[np.arange(self.machines), selection[: self.machines]]
        return self.background + left @ self.emissions

    def shielding(self, selection: Ints) -> Floats:
        """[location] the share that the selected barriers let through."""
        shares: Floats = self.transmission[selection[self.machines :] > 0].prod(axis=0)
        return shares

    def ratios(self, selection: Ints) -> Floats:
        """[location] intensity over the all-day limit."""
        return self.loads(selection) * self.shielding(selection)

    def ratios_after(
        self, selection: Ints, slots: Ints, rungs: Ints, places: Ints | slice = slice(None)
    ) -> Floats:
        """[move, place] the ratios if one slot alone were moved. The slots are in order."""
        loads, shielding = self.loads(selection)[places], self.shielding(selection)[places]
        split = int(np.searchsorted(slots, self.machines))
        moved = slots[:split]
        change = self.remaining[moved, rungs[:split]] - self.remaining[moved, selection[moved]]
        by_machines = (loads + change[:, None] * self.emissions[:, places][moved]) * shielding
        through = self.transmission[:, places][slots[split:] - self.machines]
        added = (rungs[split:] > 0)[:, None]
        by_barriers = loads * shielding * np.where(added, through, 1 / through)
        return np.concatenate([by_machines, by_barriers])

    def upgrades(self, selection: Ints) -> tuple[Ints, Ints, Floats]:
        """Every move of one slot to a higher rung: the slots, the rungs, and the added costs."""
        slots, rungs = self.rungs
        higher = rungs > selection[slots]
        slots, rungs = slots[higher], rungs[higher]
        return slots, rungs, self.costs[slots, rungs] - self.costs[slots, selection[slots]]


class Catalogue:
    """Builds a plant's `ControlSpace`, and turns selections back into what they buy."""

    def __init__(self, plant: Plant, field: SoundField, basis: Basis) -> None:
        self._plant = plant
        self._basis = basis
        #: A day's dose is the ratio to this power.
        self.dose_exponent = ENERGY_EXCHANGE_DB / basis.exchange_db
        #: The highest ratio that is within the limit.
        self.limit_ratio = math.pow(DOSE_CAP, 1 / self.dose_exponent)
        by_machine: dict[str, list[Control]] = defaultdict(list)
        for control in plant.controls:
            by_machine[control.machine].append(control)
        self._ladders = {
            machine.name: machine_ladder(by_machine[machine.name]) for machine in plant.machines
        }
        self._open_machines = [name for name, rungs in self._ladders.items() if len(rungs) > 1]
        useful = [
            barrier
            for barrier in plant.barriers
            if barrier.status == "candidate" and any(barrier.reductions_db.values())
        ]
        self._open_barriers = [barrier for barrier in useful if barrier.cost > 0]
        self._certain_barriers = [barrier for barrier in useful if barrier.cost == 0]
        self._certain_barriers += [b for b in plant.barriers if b.status == "required"]
        self.space = self._build(field)

    def purchases(self, selection: Ints) -> tuple[tuple[Control, ...], tuple[Barrier, ...]]:
        """The controls and barriers of a selection, in the plant's order."""
        rung_of = dict(zip(self._open_machines, selection.tolist(), strict=False))
        chosen: set[Control | Barrier] = set(self._certain_barriers)
        for machine, ladder in self._ladders.items():
            chosen.update(ladder[rung_of.get(machine, 0)].controls)
        built = np.flatnonzero(selection[len(self._open_machines) :])
        chosen.update(self._open_barriers[index] for index in built)
        return (
            tuple(control for control in self._plant.controls if control in chosen),
            tuple(barrier for barrier in self._plant.barriers if barrier in chosen),
        )

    def cost(self, selection: Ints) -> float:
        """What a selection costs, to the cent."""
        controls, barriers = self.purchases(selection)
        return money.total([*(c.cost for c in controls), *(b.cost for b in barriers)])

    def level_dba(self, ratio: float) -> float:
        """The level at a ratio."""
        return self._basis.all_day_level_dba + 10 * math.log10(ratio)

    def _build(self, field: SoundField) -> ControlSpace:
        places = [location.name for location in self._plant.locations]
        gain = _transmission(self._certain_barriers, places).prod(axis=0)
        gain /= to_intensity(self._basis.all_day_level_dba)
        emissions = {
            machine: gain
            * to_intensity(-ladder[0].reduction_db)
            * field.emissions[field.machine_rows[machine], : len(places)]
            for machine, ladder in self._ladders.items()
        }
        open_emissions = [emissions.pop(machine) for machine in self._open_machines]
        ladders = [self._ladders[machine] for machine in self._open_machines]
        ladders += [[Option(), Option(barrier.cost)] for barrier in self._open_barriers]
        height = max(map(len, ladders), default=1)
        padded = [ladder + ladder[-1:] * (height - len(ladder)) for ladder in ladders]
        costs = np.array([[o.cost for o in ladder] for ladder in padded]).reshape(-1, height)
        reductions_db = np.array(
            [[o.reduction_db for o in ladder] for ladder in padded[: len(open_emissions)]]
        ).reshape(-1, height)
        certain = [ladder[0].cost for ladder in self._ladders.values()]
        certain += [barrier.cost for barrier in self._certain_barriers]
        return ControlSpace(
            background=gain * field.background[: len(places)] + sum(emissions.values()),
            emissions=np.array(open_emissions).reshape(-1, len(places)),
            remaining=10 ** ((reductions_db[:, :1] - reductions_db) / 10),
            transmission=_transmission(self._open_barriers, places),
            costs=(costs - costs[:, :1]).astype(float),
            top=np.array([len(ladder) - 1 for ladder in ladders], dtype=np.int64),
            base_cost=money.total(certain),
            scale=CostScale.of(costs.ravel().tolist()),
        )


def machine_ladder(controls: Sequence[Control]) -> list[Option]:
    """One machine's worthwhile options, cheapest first: no cheaper one is as quiet."""
    groups: dict[str, list[Control]] = defaultdict(list)
    for control in controls:
        if control.status != "excluded":
            groups[control.group].append(control)
    ladder = [Option()]
    for alternatives in groups.values():
        required = [control for control in alternatives if control.status == "required"]
        options = [] if required else list(ladder)
        options += [
            Option(
                money.total([option.cost, control.cost]),
                option.reduction_db + control.reduction_db,
                (*option.controls, control),
            )
            for option in ladder
            for control in required or alternatives
        ]
        ladder = []
        for option in sorted(options, key=lambda o: (o.cost, -o.reduction_db)):
            if not ladder or option.reduction_db > ladder[-1].reduction_db:
                ladder.append(option)
    return ladder


def _transmission(barriers: Sequence[Barrier], places: Sequence[str]) -> Floats:
    reductions_db = [[b.reductions_db.get(place, 0.0) for place in places] for b in barriers]
    shares: Floats = 10 ** (-np.array(reductions_db, dtype=float).reshape(-1, len(places)) / 10)
    return shares
