"""Working days as the columns of a covering problem."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from noisereport.optimize.arrays import DOSE_CAP, Floats, Ints

IDLE = -1


@dataclass(frozen=True, eq=False)
class DayRules:
    """One covering problem: which rows days must cover, and what a day costs.

    With `timed`, a row is one period at one location. Otherwise a row is a location that needs so
    many periods, a day's order means nothing, and it is kept sorted. With a `crew`, at most so
    many days are used and each costs its spells (A1); without, each costs 1 (A2).
    """

    weights: Floats
    periods: int
    crew: int | None = None
    timed: bool = False
    #: [row] the demand, where that is not all day at every location
    needs: Floats | None = None

    @property
    def demand(self) -> Floats:
        """[row] how often it must be covered."""
        if self.needs is not None:
            return self.needs.copy()
        locations = len(self.weights)
        if self.timed:
            return np.ones(locations * self.periods)
        return np.full(locations, float(self.periods))

    @property
    def counts_spells(self) -> bool:
        """Whether the model has the rows of `spell_rows`."""
        return self.crew is not None and not self.timed

    def spell_rows(self) -> tuple[Floats, Floats]:
        """[location, length] what a spell counts for, and [location] the count needed.

        Without these rows, one and a third spells of three periods would cover a day of four.
        Each is the location's own row, divided by its longest partial spell and rounded up. They
        bring the untimed bound close to the timed one, at a small part of its cost.
        """
        longest_safe = np.floor(DOSE_CAP / self.weights)
        divisors = np.minimum(longest_safe, self.demand - 1).clip(1)
        lengths = np.arange(self.periods + 1)
        return np.ceil(lengths / divisors[:, None]), np.ceil(self.demand / divisors)

    def without(self, days: Ints) -> Self:
        """What is left to cover, by the rest of the crew, once these days are worked."""
        crew = None if self.crew is None else self.crew - len(days)
        return replace(self, crew=crew, needs=np.maximum(self.demand - self.coverage(days), 0))

    def rows(self, days: Ints) -> Ints:
        """[day, period] the row that is covered, or IDLE."""
        if not self.timed:
            return days
        return np.where(days == IDLE, IDLE, days * self.periods + np.arange(self.periods))

    def coverage(self, days: Ints) -> Ints:
        """[row] how often the days cover it."""
        rows = self.rows(days)
        return np.bincount(rows[rows != IDLE], minlength=len(self.demand))

    def costs(self, days: Ints) -> Ints:
        """[day] its cost."""
        return np.ones(len(days), dtype=np.int64) if self.crew is None else spells(days)

    def cost(self, days: Ints) -> int:
        """The cost of all the days."""
        return int(self.costs(days).sum())

    def tidy(self, days: Ints) -> Ints:
        """The days in their canonical form, without those that are wholly idle."""
        days = days[(days != IDLE).any(axis=1)]
        return days if self.timed else -np.sort(-days, axis=1)

    def trim(self, days: Ints, demand: Floats) -> Ints:
        """Tidy days, with every period that goes beyond the demand left idle."""
        earlier = np.zeros_like(days)
        if not self.timed:
            for period in range(1, self.periods):
                same = days[:, period] == days[:, period - 1]
                earlier[:, period] = same * (earlier[:, period - 1] + 1)
        return self.tidy(np.where(earlier < demand[self.rows(days)], days, IDLE))

    def exact_cover(self, days: Ints) -> Ints:
        """Days that cover the demand at least once, cut down to exactly once at no more cost."""
        if self.timed:
            return self.tidy(_keep_longest_spells(days, len(self.weights)))
        demand, kept = self.demand, []
        for day in days:
            kept.append(self.trim(day[None], demand))
            demand -= self.coverage(kept[-1])
        return np.concatenate(kept)


def spells(days: Ints) -> Ints:
    """[day] its number of spells."""
    starts = np.diff(days, axis=1, prepend=IDLE) != 0
    counts: Ints = (starts & (days != IDLE)).sum(axis=1)
    return counts


def fixed_days(locations: int, periods: int) -> Ints:
    """One worker at each location all day."""
    return np.repeat(np.arange(locations)[:, None], periods, axis=1)


def _keep_longest_spells(days: Ints, locations: int) -> Ints:
    """At each location, hand over only when the worker there must go, to the one who stays longest.

    That never cuts a spell in two.
    """
    kept = np.full_like(days, IDLE)
    periods = days.shape[1]
    for location in range(locations):
        start = 0
        while start < periods:
            stays = np.cumprod(days[:, start:] == location, axis=1).sum(axis=1)
            worker = int(stays.argmax())
            kept[worker, start : start + stays[worker]] = location
            start += max(1, stays[worker])
    return kept
