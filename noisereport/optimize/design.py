"""A whole program, in the models' terms."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from noisereport.optimize.arrays import Ints


@dataclass(frozen=True, eq=False)
class Design:
    """A rung for each slot of the `ControlSpace`, a protector's rung per location, and days."""

    selection: Ints
    worn: Ints
    days: Ints

    @classmethod
    def bare(cls, selection: Ints, days: Ints) -> Self:
        """A design without protectors."""
        return cls(selection, np.zeros(days.max() + 1, dtype=np.int64), days)

    def buys_the_same(self, other: "Design") -> bool:
        """Whether the two differ in their days at most."""
        return bool((self.selection == other.selection).all() and (self.worn == other.worn).all())
