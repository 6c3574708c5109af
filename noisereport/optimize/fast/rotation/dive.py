"""From a fractional cover to a whole one: fix the days that it likes best, and solve again."""

import numpy as np

from noisereport.optimize.answer import round_up
from noisereport.optimize.arrays import Ints
from noisereport.optimize.fast.rotation.days import MANY_PERIODS, DayRules, Timing
from noisereport.optimize.fast.rotation.packing import complete
from noisereport.optimize.fast.rotation.relaxation import TOLERANCE, Relaxation
from noisereport.optimize.solver import Solver

#: Single days tried at one level before the dive settles for a worse total.
TRIES = 4
#: A level stops looking for better days once it is this far under its aim.
SLACK = 0.5
#: The most of the remaining workers whose days are fixed at one level.
LARGEST_SHARE = 0.4
#: Where a level costs this share more than the last, a dive frees some days again, a few times.
STEEP_SHARE, FREED, RETREATS = 0.005, 16, 4


def dive(
    root: Relaxation, aim: float, at_most: float, random: np.random.Generator, solver: Solver
) -> Ints | None:
    """A cover that costs `aim` if it can. It gives up once it is sure to pass `at_most`."""
    rules, node = root.rules, root
    fixed = root.days[:0]
    if not root.usage.size:
        return None
    aim = first_aim = max(aim, round_up(root.value))
    if rules.timed:
        node = Relaxation(rules, root.promising_days(), solver)

    def total_with(days: Ints) -> float:
        nonlocal node
        if rules.timed:
            node.narrow(rules.without(days))
        else:
            node = Relaxation(rules.without(days), parent_days, solver)
        node.solve(settle_at=aim - rules.cost(days) - SLACK * node.rules.demand.any())
        return node.value + rules.cost(days)

    choices, retreats = _choices(root, random), RETREATS * (rules.periods <= MANY_PERIODS)
    while True:
        parent_days, tried = node.promising_days(), []
        for choice in choices:
            deeper = np.concatenate([fixed, choice])
            tried.append((total := total_with(deeper), deeper))
            if round_up(total) <= aim or solver.expired:
                break
        else:
            total, deeper = min(tried, key=lambda attempt: attempt[0])
            steep = round_up(total) > aim + 1 + STEEP_SHARE * aim or round_up(total) > at_most
            if steep and retreats and len(fixed) > FREED:
                # The last few workers cannot share what is left, so give them more to choose from.
                retreats -= 1
                kept = random.permutation(len(fixed) - FREED // 2)[FREED // 2 :]
                deeper = fixed[np.sort(kept)]
                total = total_with(deeper)
                aim = max(first_aim, round_up(total))
            else:
                aim = round_up(total)
                if aim <= at_most and deeper is not tried[-1][1]:
                    total_with(deeper)
        if round_up(total) > at_most or node.overstaffed or solver.expired or not node.usage.size:
            return _salvage(rules, fixed, solver)
        if not node.rules.demand.any():
            return deeper
        fixed, choices = deeper, _choices(node, random)


def _choices(node: Relaxation, random: np.random.Generator) -> list[Ints]:
    """Sets of days to fix next: ever fewer of those that the solution likes best, then others."""
    usage = node.usage
    used = np.repeat(np.arange(len(usage)), np.ceil(usage - TOLERANCE).astype(np.int64))
    shares = (usage[used] - (np.arange(len(used)) - np.searchsorted(used, used))).clip(max=1)
    if (shares > 1 - TOLERANCE).all():
        return [node.days[used]]
    merit = shares * random.uniform(0.8, 1, len(used)) / node.rules.costs(node.days[used])
    order = np.argsort(-merit)
    whole = order[shares[order] > 1 - TOLERANCE]
    size = min(len(whole), int(LARGEST_SHARE * usage.sum()))
    fractional = order[shares[order] <= 1 - TOLERANCE][:TRIES]
    if node.rules.periods > MANY_PERIODS:
        return [node.days[used[np.append(whole, pick)]] for pick in fractional]
    picks = [whole[:size], whole[size // 2 : size // 2 + size // 4], whole[size:][: size // 8]]
    picks = [pick for pick in picks if len(pick)] + list(fractional[:, None])
    return [node.days[used[pick]] for pick in picks]


def _salvage(rules: DayRules, fixed: Ints, solver: Solver) -> Ints | None:
    """Complete a dive that came to a dead end by quick packing, where order does not bind."""
    if rules.crew is None or rules.timing is Timing.TIMED or not len(fixed):
        return None
    return complete(rules.untimed(), fixed, rules.crew, solver)
