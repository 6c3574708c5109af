"""Model E1: the cheapest controls that bring every post within the limit."""

from noisereport.optimize.answer import Answer
from noisereport.optimize.arrays import Ints
from noisereport.optimize.fast.engineering.model import ControlModel
from noisereport.optimize.fast.engineering.search import WeightedSearch, greedy_cover
from noisereport.optimize.fast.engineering.space import ControlSpace
from noisereport.optimize.solver import Solver

#: Up to so many items, a few hundred nodes usually finish the proof; past it they only cost time.
SMALL_ITEMS = 40
SMALL_NODES = 500


def estimate_cheapest(space: ControlSpace, limit: float, solver: Solver) -> Answer[Ints]:
    """A good selection and a first bound. On a small plant that is already the proof."""
    if space.highest_ratio(space.top) > limit:
        return Answer.impossible()
    best = greedy_cover(space, limit, solver)
    search, searching = WeightedSearch(space, best), solver.share(0.6)
    while True:
        solver.report(space.cost(best), space.base_cost)
        cheaper = search.find(limit, space.scale.below(space.cost(best)), searching)
        if cheaper is None:
            break
        best = cheaper
    start = Answer(best, space.cost(best), space.base_cost, proven=not best.any())
    return prove_cheapest(space, limit, start, solver, SMALL_NODES * (len(best) <= SMALL_ITEMS))


def prove_cheapest(
    space: ControlSpace, limit: float, start: Answer[Ints], solver: Solver, nodes: int | None = None
) -> Answer[Ints]:
    """Find the best selection that is cheaper than the start, or prove that there is none."""
    if start.proven or solver.expired:
        return start
    solver.report(start.objective, start.bound)
    budget = space.scale.below(start.objective)
    cheaper = ControlModel(space, limit, solver).cheapest(budget, nodes=nodes)
    best = start if cheaper.solution is None else cheaper
    bound = min(best.objective, max(start.bound, cheaper.bound))
    return Answer(best.solution, best.objective, bound, cheaper.proven)
