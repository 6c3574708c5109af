"""A whole program, in the models' terms."""

from dataclasses import dataclass

import numpy as np

from noisereport.optimize.arrays import Ints


@dataclass(frozen=True, eq=False)
class Design:
    """An option for each item of the `ControlSpace`, protectors for each post, and the days."""

    selection: Ints
    worn: Ints
    days: Ints

    @property
    def protected(self) -> int:
        """The number of posts where protectors are worn."""
        return int(np.count_nonzero(self.worn))

    def buys_the_same(self, other: "Design") -> bool:
        """Whether the two differ in their days at most."""
        return bool((self.selection == other.selection).all() and (self.worn == other.worn).all())
