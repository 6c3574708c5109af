"""From a fractional cover to a whole one: fix the days that it likes best, and solve again."""

import numpy as np

from noisereport.optimize.answer import round_up
from noisereport.optimize.arrays import Ints
from noisereport.optimize.fast.rotation.days import DayRules
from noisereport.optimize.fast.rotation.packing import balance
from noisereport.optimize.fast.rotation.relaxation import TOLERANCE, Relaxation
from noisereport.optimize.solver import Solver

#: Days tried at one level before the dive settles for a worse total.
TRIES = 4
#: A level stops looking for better days once it is this far under its aim.
SLACK = 0.5


def dive(
    root: Relaxation, aim: float, at_most: float, random: np.random.Generator, solver: Solver
) -> Ints | None:
    """A cover that costs `aim` if it can. It gives up once it is sure to pass `at_most`."""
    rules, node = root.rules, root
    fixed = root.days[:0]
    if not root.usage.size:
        return None
    aim = max(aim, round_up(root.value))
    if rules.timed:
        node = Relaxation(rules, root.promising_days(), solver)

    def total_with(days: Ints) -> float:
        nonlocal node
        if rules.timed:
            node.narrow(rules.without(days))
        else:
            node = Relaxation(rules.without(days), parent_days, solver)
        node.solve(settle_at=aim - rules.cost(days) - SLACK * node.rules.demand.any())
        return round_up(node.value) + rules.cost(days)

    choices = _choices(root, random)
    while True:
        parent_days, tried = node.days, []
        for choice in choices:
            deeper = np.concatenate([fixed, choice])
            tried.append((total := total_with(deeper), deeper))
            if total <= aim or solver.expired:
                break
        else:
            total, deeper = min(tried, key=lambda attempt: attempt[0])
            aim = total
            if total <= at_most and deeper is not tried[-1][1]:
                total_with(deeper)
        if total > at_most or node.overstaffed or solver.expired or not node.usage.size:
            return _salvage(rules, fixed)
        if not node.rules.demand.any():
            return deeper
        fixed, choices = deeper, _choices(node, random)


def _choices(node: Relaxation, random: np.random.Generator) -> list[Ints]:
    """Sets of days to fix next: the whole part of the solution, and one fraction rounded up."""
    usage = node.usage
    whole = np.floor(usage + TOLERANCE).astype(np.int64)
    certain = np.repeat(node.days[: len(usage)], whole, axis=0)
    fractions = usage - whole
    candidates = np.flatnonzero(fractions > TOLERANCE)
    merit = fractions[candidates] * random.uniform(0.6, 1, len(candidates))
    picks = candidates[np.argsort(-merit)[:TRIES]]
    return [np.concatenate([certain, node.days[[pick]]]) for pick in picks] or [certain]


def _salvage(rules: DayRules, fixed: Ints) -> Ints | None:
    """Complete a dive that came to a dead end by quick packing, from as late as that works."""
    dropped = 0
    while rules.counts_stays and dropped < min(len(fixed), 40):
        kept = fixed[: len(fixed) - dropped]
        rest = rules.without(kept)
        days = balance(rest, rest.crew or 0)
        if days is not None:
            return np.concatenate([kept, rules.tidy(days)])
        dropped += 1 + dropped // 2
    return None
