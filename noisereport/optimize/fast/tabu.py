"""What keeps a local search from undoing its last moves."""

import numpy as np

from noisereport.optimize.arrays import Floats, Ints

#: What was moved stays put for 2 moves, and up to this many more.
SPREAD = 6


class Tabu:
    """Picks among moves, each of which changes one of so many columns."""

    def __init__(self, columns: int, random: np.random.Generator) -> None:
        self._free_at = np.zeros(columns, dtype=np.int64)
        self._moves = 0
        self._random = random

    def pick(self, columns: Ints, merits: Floats) -> int:
        """The index of the best move whose column is free, or of the best if none is."""
        self._moves += 1
        allowed = self._free_at[columns] <= self._moves
        best = int(np.argmax(np.where(allowed, merits, -np.inf) if allowed.any() else merits))
        self._free_at[columns[best]] = self._moves + 2 + self._random.integers(SPREAD)
        return best
