"""Bounds on the crew that hold for any weights, learnt from crews that proved too small."""

from dataclasses import dataclass

import numpy as np

from noisereport.optimize.arrays import DOSE_CAP, Floats
from noisereport.optimize.fast.rotation.days import DayRules
from noisereport.optimize.fast.rotation.packing import first_fit
from noisereport.optimize.fast.rotation.relaxation import Relaxation
from noisereport.optimize.solver import Solver

#: The demand given to weights that are only there to get a price.
NUDGE = 0.003
#: A bound must pass a crew by this much to rule it out.
MARGIN = 1e-6


@dataclass(frozen=True)
class CrewCut:
    """A price for a period at any weight, such that no safe day is worth more than 1.

    So the prices of all the periods add up to a bound on the crew. A weight takes the price of
    the nearest known weight below it, which keeps that true (a dual-feasible function).
    """

    weights: Floats
    prices: Floats

    def __call__(self, weights: Floats) -> Floats:
        """The price of one period at each weight."""
        return self.prices[np.searchsorted(self.weights, weights, side="right")]


def learn_cut(
    weights: Floats, others: Floats, periods: int, crew: int, solver: Solver
) -> CrewCut | None:
    """A cut that rules out this crew for `weights`, priced as high as can be at the `others`."""
    extra = np.setdiff1d(others[others <= DOSE_CAP], weights)
    for nudged in (extra, extra[:0]):
        needs = np.concatenate([np.full(len(weights), periods), np.full(len(nudged), NUDGE)])
        rules = DayRules(np.concatenate([weights, nudged]), periods, needs=needs)
        relaxation = Relaxation(rules, first_fit(weights, periods), solver)
        relaxation.solve()
        certificate = relaxation.certificate
        order = np.argsort(rules.weights)
        prices = np.maximum.accumulate(certificate.prices[order]) / certificate.best_profit
        cut = CrewCut(rules.weights[order], np.append(0.0, prices))
        if periods * cut(weights).sum() > crew + MARGIN:
            return cut
    return None
