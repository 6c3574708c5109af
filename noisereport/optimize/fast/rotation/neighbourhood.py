"""A few workers' days, cut out of a roster as a small covering problem of their own."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from noisereport.optimize.arrays import Ints
from noisereport.optimize.fast.rotation.days import IDLE, DayRules

#: How often the next worker is one who shares a location with those already picked.
LINKED_SHARE = 0.7


@dataclass(frozen=True, eq=False)
class Neighbourhood:
    """The picked days and their rules, over only the locations that they touch."""

    rules: DayRules
    days: Ints
    _kept: Ints
    _places: Ints

    @classmethod
    def pick(cls, rules: DayRules, days: Ints, size: int, random: np.random.Generator) -> Self:
        """Favours days with many spells, which have most to gain, and those with dose to spare."""
        spare = 1 - np.append(rules.weights, 0.0)[days].sum(axis=1).clip(max=1)
        appeal = (rules.costs(days) / rules.costs(days).mean()) ** 2 + spare / (spare.mean() + 1e-9)
        picked = np.zeros(len(days), dtype=bool)
        touched = np.zeros(len(rules.weights) + 1, dtype=bool)
        for _ in range(min(size, len(days))):
            linked = touched[days].any(axis=1) & ~picked
            odds = appeal * (linked if linked.any() and random.random() < LINKED_SHARE else ~picked)
            worker = random.choice(len(days), p=odds / odds.sum())
            picked[worker] = touched[days[worker]] = True
            touched[IDLE] = False
        places, kept = np.flatnonzero(touched), days[~picked]
        rest = rules.without(kept)
        needs = rest.demand.reshape(len(rules.weights), -1)[places].ravel()
        inside = np.where(days[picked] == IDLE, IDLE, np.searchsorted(places, days[picked]))
        return cls(replace(rest, weights=rules.weights[places], needs=needs), inside, kept, places)

    def restore(self, days: Ints) -> Ints:
        """The whole roster, with these days in place of the picked ones."""
        return np.concatenate([self._kept, np.append(self._places, IDLE)[days]])
