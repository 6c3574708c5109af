"""Everything that can be bought, and what is asked of a purchase."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from noisereport.acoustics.basis import Basis
from noisereport.inputs.plant import Protector
from noisereport.optimize.arrays import BUDGET_SLACK, Bools, Floats, Ints
from noisereport.optimize.design import Design
from noisereport.optimize.fast.costs import CostScale
from noisereport.optimize.fast.engineering.space import ControlSpace


@dataclass(frozen=True, eq=False)
class ProtectorLadder:
    """The protectors worth buying, weakest first. Rung 0 is to wear none."""

    protectors: tuple[Protector | None, ...]
    costs: Floats
    #: The share of the dose that reaches the ear.
    passed: Floats

    @classmethod
    def of(cls, protectors: Sequence[Protector], basis: Basis) -> Self:
        """Leave out those that do nothing, and those that a cheaper one matches."""
        kept: list[Protector] = []
        attenuations_db = [0.0]
        for protector in sorted(protectors, key=lambda p: (p.cost, -basis.attenuation_db(p))):
            if basis.attenuation_db(protector) > attenuations_db[-1]:
                kept.append(protector)
                attenuations_db.append(basis.attenuation_db(protector))
        costs = np.array([0.0, *(protector.cost for protector in kept)])
        return cls((None, *kept), costs, 2 ** (-np.array(attenuations_db) / basis.exchange_db))

    def cost(self, worn: Ints) -> float:
        """What a rung per location costs."""
        return float(self.costs[worn].sum())


@dataclass(frozen=True)
class Goal:
    """The most that a design may use of each: locations with protectors, workers, and money."""

    protected: int
    crew: int
    budget: float

    def affords(self, costs: Floats) -> Bools:
        """Which of these costs the budget pays for."""
        return costs <= self.budget * BUDGET_SLACK


@dataclass(frozen=True, eq=False)
class JointSpace:
    """A plant's controls and protectors."""

    controls: ControlSpace
    ladder: ProtectorLadder
    #: A day's dose is the ratio to this power.
    dose_exponent: float
    periods: int

    @property
    def locations(self) -> int:
        """The number of locations."""
        return self.controls.posts

    @property
    def slots(self) -> int:
        """The number of machines with controls, and barriers."""
        return len(self.controls.top)

    @cached_property
    def scale(self) -> CostScale:
        """The scale for sums of controls and protectors."""
        return CostScale.of([*self.controls.costs.ravel().tolist(), *self.ladder.costs.tolist()])

    @cached_property
    def branching_order(self) -> Ints:
        """The slots, those that do most first; then, numbered after them, the loudest locations."""
        controls = self.controls
        after = controls.ratios_after(controls.nothing, np.arange(self.slots), controls.top)
        slots = np.argsort(self.bare_weights(after).sum(axis=1), kind="stable")
        places = np.argsort(-controls.ratios(controls.nothing), kind="stable")
        return np.concatenate([slots, self.slots + places])

    @cached_property
    def log_transmission(self) -> Floats:
        """[barrier slot, location], so that the shielding of many selections is one product."""
        return np.log(self.controls.transmission)

    def cost(self, design: Design) -> float:
        """What a design costs."""
        return self.controls.cost(design.selection) + self.ladder.cost(design.worn)

    def bare_weights(self, ratios: Floats) -> Floats:
        """The dose of one period at each ratio, without protectors."""
        return np.power(ratios, self.dose_exponent) / self.periods

    def weights(self, selection: Ints, worn: Ints) -> Floats:
        """[location] the dose of one period at the ear."""
        return self.bare_weights(self.controls.ratios(selection)) * self.ladder.passed[worn]
