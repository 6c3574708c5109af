"""Giving days to workers: a transportation problem, whose linear program has whole answers."""

from collections.abc import Sequence

import highspy
import numpy as np

from noisereport.optimize.arrays import Floats, Ints
from noisereport.optimize.backends import new_highs
from noisereport.optimize.fast.rotation.relaxation import PRIMAL_SIMPLEX

#: A dual value under this is rounding.
_ZERO = 1e-7


def transport(
    demands: Ints, supplies: Ints, sinks: Ints, sources: Ints, costs: Sequence[Floats] = ()
) -> Ints | None:
    """[arc] flows that meet every demand within the supplies, or None if there are none.

    An arc serves one of the `sinks` and draws on each of its `sources`, [arc, level], where -1 is
    none; the sources must be nested. The `costs` are minimised in turn, each held at its best.
    """
    if not np.isin(np.flatnonzero(demands), sinks).all():
        return None
    arcs = len(sinks)
    entries = np.column_stack([sinks, np.where(sources < 0, -1, sources + len(demands))])
    starts = np.append(0, np.cumsum((entries >= 0).sum(axis=1))[:-1]).astype(np.int32)
    rows = entries[entries >= 0].astype(np.int32)
    lower = np.append(demands, np.full(len(supplies), -np.inf))
    upper = np.append(demands, supplies).astype(float)
    lp = new_highs()
    lp.setOptionValue("solver", "simplex")
    lp.setOptionValue("simplex_strategy", PRIMAL_SIMPLEX)
    lp.addRows(len(lower), lower, upper, 0, [], [], [])
    none, open_to = np.zeros(arcs), np.full(arcs, np.inf)
    lp.addCols(arcs, none, none, open_to, len(rows), starts, rows, np.ones(len(rows)))
    every_arc, every_row = (np.arange(count, dtype=np.int32) for count in (arcs, len(lower)))
    for cost in [cost for cost in costs if cost.any()] or [none]:
        lp.changeColsCost(arcs, every_arc, cost.astype(float))
        lp.run()
        if lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = lp.getSolution()
        flows: Ints = np.rint(solution.col_value).astype(np.int64)
        # By complementary slackness, this leaves just the flows that are as cheap.
        open_to[np.array(solution.col_dual) > _ZERO] = 0
        lower = np.where(np.array(solution.row_dual) < -_ZERO, upper, lower)
        lp.changeColsBounds(arcs, every_arc, none, open_to)
        lp.changeRowsBounds(len(lower), every_row, lower, upper)
    return flows
