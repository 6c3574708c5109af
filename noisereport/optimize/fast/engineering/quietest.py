"""Model E2: the controls within a budget that make the loudest post quietest.

Ties go to the fewest posts over the limit, then to the lowest cost. The highest ratio is not
linear in the choices, but "every ratio is under this ceiling" is; so the ceiling is lowered until
the solver proves that no selection within the budget gets under it.
"""

from noisereport.decibels import to_intensity
from noisereport.optimize.answer import Answer
from noisereport.optimize.arrays import LEVEL_TIE, Ints
from noisereport.optimize.fast.engineering.model import ControlModel
from noisereport.optimize.fast.engineering.search import WeightedSearch, ease_the_loudest
from noisereport.optimize.fast.engineering.space import ControlSpace
from noisereport.optimize.solver import Solver

#: Without a proof, ceilings this far under the answer are tested in turn to give a bound.
BOUND_PROBES_DB = (3.0, 1.0, 0.5, 0.3, 0.2, 0.1, 0.05, 0.02, 0.01)


def quietest_controls(
    space: ControlSpace, limit: float, budget: float, solver: Solver
) -> Answer[Ints]:
    """The objective and the bound are the highest ratio."""
    if not space.affords(space.nothing, budget):
        return Answer.impossible()
    return _Quietest(space, limit, budget, solver).solve()


class _Quietest:
    def __init__(self, space: ControlSpace, limit: float, budget: float, solver: Solver) -> None:
        self.space, self.limit, self.budget, self.solver = space, limit, budget, solver
        everything = space.affords(space.top, budget)
        self.best = space.top if everything else ease_the_loudest(space, budget)
        self.bound = space.highest_ratio(space.top)

    @property
    def highest(self) -> float:
        return self.space.highest_ratio(self.best)

    def solve(self) -> Answer[Ints]:
        self._search(self.best, self.solver.share(0.4))
        proven = self._prove(self.solver.share(0.85))
        if not proven:
            self._probe_bound()
        return Answer(self.best, self.highest, min(self.bound, self.highest), proven)

    def _search(self, start: Ints, solver: Solver) -> None:
        search = WeightedSearch(self.space, start)
        found: Ints | None = start
        while found is not None:
            self.best = found
            self.solver.report(self.highest, self.bound)
            ceiling = self.highest / LEVEL_TIE
            found = search.find(ceiling, self.budget, solver) if ceiling > self.bound else None

    def _prove(self, solver: Solver) -> bool:
        # Mostly nothing else is as quiet, and then one run settles the level and both ties.
        ties_seen = False
        while not solver.expired:
            model = ControlModel(
                self.space, self.highest * (1 / LEVEL_TIE if ties_seen else LEVEL_TIE), solver
            )
            model.exclude(self.best)
            rival = model.cheapest(self.budget)
            if rival.solution is None:
                if not rival.proven:
                    break
                self.bound = self.highest
                return not ties_seen or self._break_ties()
            if self.space.highest_ratio(rival.solution) <= self.highest / LEVEL_TIE or ties_seen:
                self._search(rival.solution, solver.share(0.2))
            else:
                ties_seen = True
        return False

    def _break_ties(self) -> bool:
        space, ceiling = self.space, self.highest * LEVEL_TIE
        over = int((space.ratios(self.best) > self.limit).sum())
        proven = True
        if over > 1:
            model = ControlModel(space, ceiling, self.solver.share(0.6), self.limit)
            fewer = model.fewest_over(self.budget, over)
            proven = fewer.proven
            if fewer.solution is not None:
                self.best, over = fewer.solution, int(fewer.objective)
        if not self.best.any():
            return proven
        cheaper = ControlModel(space, ceiling, self.solver, self.limit).cheapest(
            space.scale.below(space.cost(self.best)), most_over=over
        )
        if cheaper.solution is not None:
            self.best = cheaper.solution
        return proven and cheaper.proven

    def _probe_bound(self) -> None:
        for below_db in BOUND_PROBES_DB:
            ceiling = self.highest / to_intensity(below_db)
            if ceiling <= self.bound:
                continue
            if self.solver.expired:
                return
            probe = ControlModel(self.space, ceiling, self.solver).cheapest(self.budget, nodes=0)
            if probe.outcome != "infeasible":
                return
            self.bound = ceiling
