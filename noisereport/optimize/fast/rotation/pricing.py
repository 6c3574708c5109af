"""Finding the safe days that are worth most at given prices: a dynamic program over periods."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from noisereport.optimize.arrays import DOSE_CAP, Floats, Ints
from noisereport.optimize.fast.rotation.days import IDLE, DayRules

#: Labels kept per period. Past that, near neighbours in dose are merged.
COARSE_LABELS = 150
FINE_LABELS = 3000
#: Tails extended at a time, to bound memory.
_CHUNK = 2000
#: The price of a period that someone else already works.
_FORBIDDEN = -1e5


@dataclass(frozen=True)
class _Labels:
    """Parts of days, with the dose and the profit of each."""

    doses: Floats
    profits: Floats
    days: Ints

    def take(self, index: Ints) -> "_Labels":
        return _Labels(self.doses[index], self.profits[index], self.days[index])


def _join(parts: list[_Labels]) -> _Labels:
    return _Labels(
        np.concatenate([part.doses for part in parts]),
        np.concatenate([part.profits for part in parts]),
        np.concatenate([part.days for part in parts]),
    )


class Pricer:
    """A day's profit is the price of the rows it covers, less 1 per spell where spells cost.

    For each number of periods from the start of the day it keeps the *front*: the beginnings that
    no other beats in both dose and profit. If fronts had to be thinned, a plain pricer may miss
    the best day; an `optimistic` one may only overrate it, and so still gives valid bounds.
    """

    def __init__(
        self, rules: DayRules, prices: Floats, labels: int, optimistic: bool = False
    ) -> None:
        self._rules, self._labels, self._optimistic = rules, labels, optimistic
        self._spell_cost = 0.0 if rules.crew is None else 1.0
        locations = len(rules.weights)
        #: [location, length] what a spell earns beyond the price of its periods
        self._bonus = np.full((locations, rules.periods + 1), -self._spell_cost)
        if rules.counts_spells:
            prices, spell_prices = np.split(prices, 2)
            self._bonus += spell_prices[:, None] * rules.spell_rows()[0]
            self._bonus[np.arange(rules.periods + 1) > rules.demand[:, None]] = -np.inf
        if rules.timed:
            prices = np.where(rules.demand > 0, prices, _FORBIDDEN)
        by_period = np.broadcast_to(prices.reshape(locations, -1), (locations, rules.periods))
        self._price_until = np.cumsum(np.pad(by_period, ((0, 0), (1, 0))), axis=1)
        self.thinned = False
        self._fronts = [_Labels(np.zeros(1), np.zeros(1), np.full((1, rules.periods), IDLE))]
        for end in range(1, rules.periods):
            self._fronts.append(self._extend(end))

    def best_days(self) -> tuple[Ints, Floats]:
        """For each location and end of its spell, the best day that ends so; and their profits."""
        periods = self._rules.periods
        ends = range(1, periods + 1) if self._rules.timed else [periods]
        days, profits = zip(*(self._ending_at(end) for end in ends), strict=True)
        return np.concatenate(days), np.concatenate(profits)

    def days_worth(self, least_profit: float, most: int) -> Ints | None:
        """Every day with at least this profit, or None if there are more than `most`.

        Days are built backwards, and the fronts tell which can still be completed.
        """
        periods = self._rules.periods
        pending: list[list[_Labels]] = [[] for _ in range(periods)] + [[self._fronts[0]]]
        sizes = [0] * periods
        for end in range(periods, 0, -1):
            tails = _join(pending.pop())
            for start, longer in self._prepend_spells(tails, end, least_profit):
                pending[start].append(longer)
                sizes[start] += len(longer.doses)
                if sizes[0] > most or sum(sizes[:end]) > 12 * most:
                    return None
        return self._rules.tidy(_join(pending[0]).days)

    def _spell(self, start: int, end: int) -> tuple[Floats, Floats]:
        """[location] the dose and the profit of a spell."""
        price = self._price_until[:, end] - self._price_until[:, start]
        return (end - start) * self._rules.weights, price + self._bonus[:, end - start]

    def _starts(self, end: int) -> range:
        # Where spells cost nothing, a long one is just a row of short ones.
        return range(0 if self._spell_cost else end - 1, end)

    def _extend(self, end: int) -> _Labels:
        parts = [self._fronts[end - 1]]
        for start in self._starts(end):
            doses, profits = self._spell(start, end)
            places = _undominated(doses, profits)
            places = places[(profits[places] > 0) & (doses[places] <= DOSE_CAP)]
            if not len(places):
                continue
            front = self._fronts[start]
            all_doses = np.add.outer(doses[places], front.doses).ravel()
            all_profits = np.add.outer(profits[places], front.profits).ravel()
            kept = _undominated(all_doses, all_profits)
            kept = kept[all_doses[kept] <= DOSE_CAP]
            place, label = np.divmod(kept, len(front.doses))
            days = front.days[label]
            days[:, start:end] = places[place, None]
            parts.append(_Labels(all_doses[kept], all_profits[kept], days))
        merged = _join(parts)
        return self._thin(merged.take(_undominated(merged.doses, merged.profits)))

    def _thin(self, front: _Labels) -> _Labels:
        if len(front.doses) <= self._labels:
            return front
        self.thinned = True
        # The idle label keeps a bucket to itself, so that every spell has a beginning that fits.
        buckets = np.ceil(front.doses * self._labels)
        last = np.flatnonzero(np.diff(buckets, append=np.inf))
        first = np.flatnonzero(np.diff(buckets, prepend=-1))
        doses = front.doses[first if self._optimistic else last]
        return _Labels(doses, front.profits[last], front.days[last])

    def _best_beginning(self, start: int, doses: Floats) -> tuple[Ints, Floats]:
        """For each dose already spent, the best label that still fits, and its profit."""
        front = self._fronts[start]
        label = np.searchsorted(front.doses, DOSE_CAP - doses, side="right") - 1
        return label, np.where(label >= 0, front.profits[label], -np.inf)

    def _ending_at(self, end: int) -> tuple[Ints, Floats]:
        locations = len(self._rules.weights)
        days = np.full((locations, self._rules.periods), IDLE)
        best = np.full(locations, -np.inf)
        for start in self._starts(end):
            doses, profits = self._spell(start, end)
            label, before = self._best_beginning(start, doses)
            better = np.flatnonzero(profits + before > best)
            best[better] = (profits + before)[better]
            days[better] = self._fronts[start].days[label[better]]
            days[better, start:end] = better[:, None]
        return days, best

    def _prepend_spells(
        self, tails: _Labels, end: int, least_profit: float
    ) -> Iterator[tuple[int, _Labels]]:
        """Each way to put one more spell, or an idle period, before the tails; with its start."""
        periods, timed = self._rules.periods, self._rules.timed
        following = tails.days[:, end] if end < periods else np.full(len(tails.days), IDLE)
        _, before = self._best_beginning(end - 1, tails.doses)
        # An untimed day is built only in its sorted form: idle last, locations falling.
        may_idle = (tails.profits + before >= least_profit) & (timed | (following == IDLE))
        yield end - 1, tails.take(np.flatnonzero(may_idle))
        places = np.arange(len(self._rules.weights))
        for first in range(0, len(following), _CHUNK):
            chunk = np.arange(first, min(first + _CHUNK, len(following)))
            after = following[chunk, None]
            allowed = places != after if timed else places > after
            for start in range(end):
                spell_doses, spell_profits = self._spell(start, end)
                doses = np.add.outer(tails.doses[chunk], spell_doses)
                profits = np.add.outer(tails.profits[chunk], spell_profits)
                _, before = self._best_beginning(start, doses)
                tail, place = np.nonzero(allowed & (profits + before >= least_profit))
                days = tails.days[chunk[tail]]
                days[:, start:end] = place[:, None]
                yield start, _Labels(doses[tail, place], profits[tail, place], days)


def _undominated(doses: Floats, profits: Floats) -> Ints:
    """Indices, by rising dose, of the entries whose profit beats every one before them."""
    order = np.argsort(doses, kind="stable")
    ranked = profits[order]
    improves = np.ones(len(order), dtype=bool)
    improves[1:] = ranked[1:] > np.maximum.accumulate(ranked)[:-1] + 1e-12
    return order[improves]
