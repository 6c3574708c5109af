"""The exact linear form of "these controls keep every location under a ceiling".

A binary says that a slot is on a rung or higher. A location's barriers multiply its intensity,
which is not linear; so each worthwhile *pattern* of its barriers and loudest machines gets a
weight, and leaves a known allowance for the other machines, which share one linear row. Where
the barriers are too many to enumerate, a chain of big-M products stands in.
"""

import math
from collections.abc import Callable
from itertools import count, pairwise

import numpy as np
import pulp

from noisereport.optimize.answer import Answer
from noisereport.optimize.arrays import Bools, Floats, Ints
from noisereport.optimize.fast.engineering.space import ControlSpace
from noisereport.optimize.solver import Solver, linear

#: Patterns per location, before the useless ones are dropped. More give a tighter, larger model.
MAX_PATTERNS = 64
MAX_ENUMERATED_BARRIERS = 6
#: A machine that can change a location by less than this share is not worth a place in patterns.
KEY_SHARE = 0.1


class ControlModel:
    """A PuLP model of the selections that keep every ratio within `ceiling`.

    With a `limit`, it also counts the locations whose ratio is above that.
    """

    def __init__(
        self, space: ControlSpace, ceiling: float, solver: Solver, limit: float | None = None
    ) -> None:
        self.space, self.solver = space, solver
        self.ceiling = ceiling
        self.limit = ceiling if limit is None else min(limit, ceiling)
        self.problem = pulp.LpProblem("controls")
        self._names = count()
        #: at_least[slot][rung - 1]
        self.at_least = [[self._variable(pulp.LpInteger) for _ in range(top)] for top in space.top]
        for ladder in self.at_least:
            for lower, higher in pairwise(ladder):
                self.problem += higher <= lower
        steps = np.diff(space.costs) / space.scale.unit
        self.cost = linear(
            term
            for slot, ladder in enumerate(self.at_least)
            for term in _terms(ladder, steps[slot])
        )
        self._cuts = -np.diff(space.remaining)
        self._over: dict[int, pulp.LpVariable] = {}
        # Handing a model over takes as long as building it, and cannot be cut short.
        building = solver.share(0.55)
        for place in np.flatnonzero(space.ratios(space.nothing) > self.limit).tolist():
            if building.expired:
                self.solver = building
                break
            self._add_location(place)

    def cheapest(
        self, budget: float, most_over: float = math.inf, nodes: int | None = None
    ) -> Answer[Ints]:
        """The cheapest selection within a budget, with at most so many locations over."""
        space = self.space
        if self._over and math.isfinite(most_over):
            self.problem += pulp.lpSum(self._over.values()) <= most_over
        self.problem.setObjective(self.cost)
        cutoff = space.scale.ceiling(budget - space.base_cost)
        found, proven, bound = self._solve(budget, cutoff, nodes)
        bound = space.base_cost + max(0.0, space.scale.bound(min(bound, cutoff)))
        if found is None:
            return Answer.impossible() if proven else Answer.unknown(bound)
        return Answer(found, space.cost(found), space.cost(found) if proven else bound, proven)

    def fewest_over(self, budget: float, fewer_than: int) -> Answer[Ints]:
        """The selection within a budget that leaves the fewest locations over the limit."""
        if not self._over and not self.solver.expired:
            return Answer.impossible()
        if math.isfinite(budget):
            self.problem += self.cost <= self.space.scale.ceiling(budget - self.space.base_cost)
        self.problem.setObjective(pulp.lpSum(self._over.values()))
        found, proven, bound = self._solve(budget, fewer_than - 0.99, None)
        if found is None:
            return Answer.impossible() if proven else Answer.unknown(bound)
        return Answer(found, int((self.space.ratios(found) > self.limit).sum()), bound, proven)

    def exclude(self, selection: Ints) -> None:
        """Forbid one selection."""
        self.problem += self._upgrades(selection) + self._downgrades(selection) >= 1

    def _solve(
        self, budget: float, cutoff: float, nodes: int | None
    ) -> tuple[Ints | None, bool, float]:
        """Solve, recompute, and cut off any answer that only the solver's tolerances allowed."""
        while True:
            run = self.solver.solve(self.problem, cutoff, nodes, branch_only=True)
            if not run.found:
                return None, run.complete, run.bound
            selection = np.array(
                [sum(round(rung.value()) for rung in ladder) for ladder in self.at_least],
                dtype=np.int64,
            )
            cuts = self._cuts_against(selection, budget)
            if not cuts:
                return selection, run.complete, run.bound
            for cut in cuts:
                self.problem += cut

    def _cuts_against(self, selection: Ints, budget: float) -> list[pulp.LpConstraint]:
        ratios = self.space.ratios(selection)
        cuts = [
            self._upgrades(selection, self._reaches(place)) >= 1
            for place in np.flatnonzero(ratios > self.ceiling).tolist()
        ]
        cuts += [
            self._upgrades(selection, self._reaches(place)) + over >= 1
            for place, over in self._over.items()
            if ratios[place] > self.limit and over.value() < 0.5
        ]
        if not self.space.affords(selection, budget):
            cuts.append(self._downgrades(selection) >= 1)
        return cuts

    def _reaches(self, place: int) -> Callable[[int], bool]:
        space = self.space
        reach = np.concatenate([space.emissions[:, place] > 0, space.transmission[:, place] < 1])
        return lambda slot: bool(reach[slot])

    def _upgrades(
        self, selection: Ints, counts: Callable[[int], bool] = lambda slot: True
    ) -> pulp.LpAffineExpression:
        return pulp.lpSum(
            self.at_least[slot][rung]
            for slot, rung in enumerate(selection)
            if rung < self.space.top[slot] and counts(slot)
        )

    def _downgrades(self, selection: Ints) -> pulp.LpAffineExpression:
        return pulp.lpSum(
            1 - self.at_least[slot][rung - 1] for slot, rung in enumerate(selection) if rung
        )

    def _variable(self, category: str = pulp.LpContinuous, most: float = 1) -> pulp.LpVariable:
        return self.problem.add_variable(f"v{next(self._names):07}", 0, most, category)

    def _add_location(self, place: int) -> None:
        barriers = np.flatnonzero(self.space.transmission[:, place] < 1)
        if self.limit < self.ceiling:
            self._over[place] = self._variable(pulp.LpInteger)
        if len(barriers) > MAX_ENUMERATED_BARRIERS:
            self._add_chain(place, barriers)
        else:
            self._add_patterns(place, barriers)

    def _relief(self, emissions: Floats) -> list[tuple[pulp.LpVariable, float]]:
        """The terms of how much the machines' controls take off these emissions."""
        amounts = (self._cuts * emissions[:, None]).tolist()
        return [
            term
            for slot in np.flatnonzero(emissions).tolist()
            for term in _terms(self.at_least[slot], amounts[slot])
        ]

    def _add_patterns(self, place: int, barriers: Ints) -> None:
        space = self.space
        emissions = space.emissions[:, place]
        machines = self._key_machines(place, 2 ** len(barriers))
        keys = np.concatenate([machines, barriers + space.machines])
        shape = tuple((space.top[keys] + 1).tolist())
        patterns = np.indices(shape).reshape(len(keys), math.prod(shape)).T
        far = emissions.copy()
        far[machines] = 0
        near = space.remaining[machines, patterns[:, : len(machines)]] @ emissions[machines]
        loads = space.background[place] + far.sum() + near
        through = (space.transmission[barriers, place] ** patterns[:, len(machines) :]).prod(axis=1)
        most_relief = float(far @ (1 - space.remaining[:, -1]))

        weighted: list[tuple[pulp.LpVariable, Ints, float]] = []
        for ceiling in dict.fromkeys([self.limit, self.ceiling]):
            needed = np.maximum(loads - ceiling / through, 0)
            useful = (needed <= most_relief + 1e-12) & ~_outdone(needed.reshape(shape)).ravel()
            added = [(self._variable(), patterns[i], needed[i]) for i in np.flatnonzero(useful)]
            weighted += added
            if ceiling > self.limit:
                self.problem += pulp.lpSum(weight for weight, _, _ in added) <= self._over[place]
        self.problem += pulp.lpSum(weight for weight, _, _ in weighted) == 1
        for column, slot in enumerate(keys.tolist()):
            for rung, reached in enumerate(self.at_least[slot], start=1):
                users = [(w, 1.0) for w, pattern, _ in weighted if pattern[column] >= rung]
                if users:
                    self.problem += linear([*users, (reached, -1)]) <= 0
        # Rows are scaled to the ceiling, so that the solver's tolerance is a relative one.
        needs = [(w, -needed / self.ceiling) for w, _, needed in weighted if needed > 0]
        if needs:
            self.problem += linear(self._relief(far / self.ceiling) + needs) >= 0

    def _key_machines(self, place: int, patterns: int) -> Ints:
        swing = self.space.emissions[:, place] * (1 - self.space.remaining[:, -1])
        loudest = np.argsort(-swing, kind="stable")
        fits = patterns * np.cumprod(self.space.top[loudest[:12]] + 1.0) <= MAX_PATTERNS
        keys = loudest[:12][fits]
        return np.extract(swing[keys] > KEY_SHARE * swing.sum(), keys)

    def _add_chain(self, place: int, barriers: Ints) -> None:
        """Each barrier that is built raises the load that the location can bear."""
        space = self.space
        emissions = space.emissions[:, place] / self.ceiling
        loudest = space.background[place] / self.ceiling + emissions.sum()
        limit = self.limit / self.ceiling
        bearable = pulp.LpAffineExpression(constant=limit)
        if place in self._over:
            bearable += (1 - limit) * self._over[place]
        gains = 1 / space.transmission[barriers, place]
        built = [self.at_least[space.machines + barrier][0] for barrier in barriers]
        most = 1.0
        for gain, is_built in zip(gains.tolist(), built, strict=True):
            most = min(most * gain, max(loudest, 1.0))
            before, bearable = bearable, self._variable(most=most)
            self.problem += bearable <= gain * before
            self.problem += bearable <= before + most * (1 - 1 / gain) * is_built
        self.problem += linear(self._relief(emissions)) + bearable >= loudest
        # The chain alone bounds poorly. In decibels, barriers add up, and a control gains at most
        # what it gains once every other machine is at its quietest.
        quietest = space.loads(space.top)[place] / self.ceiling
        alone = quietest + (space.remaining - space.remaining[:, -1:]) * emissions[:, None]
        gains_by_rung = -np.diff(np.log(alone))
        terms = list(zip(built, np.log(gains), strict=True))
        for slot in range(space.machines):
            terms += _terms(self.at_least[slot], gains_by_rung[slot])
        self.problem += linear(terms) >= math.log(loudest) - 1e-9


def _terms(
    ladder: list[pulp.LpVariable], amounts: Floats | list[float]
) -> list[tuple[pulp.LpVariable, float]]:
    return list(zip(ladder, amounts, strict=False))


def _outdone(needed: Floats) -> Bools:
    """Patterns that still need nothing from the other machines with one slot a rung lower."""
    outdone = np.zeros(needed.shape, dtype=bool)
    for axis in range(needed.ndim):
        np.moveaxis(outdone, axis, 0)[1:] |= np.moveaxis(needed, axis, 0)[:-1] == 0
    return outdone
