"""Which moves a local search weighs afresh, on a plant too large to weigh them all each time."""

from collections.abc import Callable

import numpy as np

from noisereport.optimize.arrays import Floats, Ints
from noisereport.optimize.fast.engineering.space import ControlSpace

#: Up to so many moves times spells, every move is weighed.
FEW_CELLS = 120_000
#: Past that: so many that were the best when last weighed, so many weighed longest ago, and the
#: moves of so many items beside each that has changed.
BEST, OLDEST, NEIGHBOURS = 24, 8, 10


class Shortlist:
    """Remembers each move's merit. A change in one corner of a hall leaves most of them alone."""

    def __init__(self, space: ControlSpace) -> None:
        self._space = space
        self._merits = np.zeros(space.costs.shape)
        #: [item, option] the call in which it was last weighed; 0 if it must be weighed again
        self._weighed = np.zeros(space.costs.shape, dtype=np.int64)
        self._calls = 0
        self._selection = space.nothing

    def weigh(
        self, selection: Ints, items: Ints, options: Ints, merits_of: Callable[[Ints], Floats]
    ) -> tuple[Ints, Floats]:
        """The indices of the moves that may be the best from this selection, and their merits."""
        space, chosen = self._space, np.arange(len(items))
        if len(items) * len(space.spells.points) <= FEW_CELLS or len(items) <= BEST + OLDEST:
            return chosen, merits_of(chosen)
        changed = np.flatnonzero(selection != self._selection)
        if len(changed) * NEIGHBOURS > len(selection):
            self._weighed[:] = 0
        else:
            overlaps = space.influence[changed] @ space.influence.T
            self._weighed[np.argsort(-overlaps, axis=1)[:, :NEIGHBOURS]] = 0
            self._weighed[changed] = 0
        self._selection, self._calls = selection.copy(), self._calls + 1

        weighed = self._weighed[items, options]
        wanted = weighed == 0
        wanted[np.argpartition(-self._merits[items, options], BEST)[:BEST]] = True
        wanted[np.argpartition(np.where(wanted, self._calls, weighed), OLDEST)[:OLDEST]] = True
        chosen = chosen[wanted]
        # In parts, as all the moves of a survey of thousands of tasks would not fit in memory.
        parts = np.array_split(chosen, 1 + len(chosen) * len(space.spells.points) // 10**6)
        merits = np.concatenate([merits_of(part) for part in parts if len(part)])
        self._merits[items[chosen], options[chosen]] = merits
        self._weighed[items[chosen], options[chosen]] = self._calls
        return chosen, merits
