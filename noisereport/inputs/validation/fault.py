"""A problem, placed in the plant so that a reader can name the cell that it came from."""

from dataclasses import dataclass
from typing import NamedTuple

from noisereport.errors import Problem


class Spot(NamedTuple):
    """One value of a plant: a field of `Plant`, an index into it, and a field of that entry."""

    part: str
    entry: int | None = None
    field: str | None = None
    #: The location, for one of a barrier's reductions.
    key: str | None = None

    def __str__(self) -> str:
        index = "" if self.entry is None else f"[{self.entry}]"
        field = "" if self.field is None else f".{self.field}"
        key = "" if self.key is None else f"[{self.key!r}]"
        return f"{self.part}{index}{field}{key}"


@dataclass(frozen=True)
class Fault:
    """One thing that makes a plant impossible."""

    spot: Spot
    message: str
    remedy: str
    value: object = None
    #: The value that this one clashes with.
    other: Spot | None = None

    def remedy_seeing(self, other_place: object) -> str:
        """The remedy, and where the clashing value is."""
        return self.remedy if other_place is None else f"{self.remedy} See also {other_place}."

    def as_problem(self) -> Problem:
        """For a plant that was built in code."""
        value = None if self.value is None else str(self.value)
        return Problem(self.message, self.remedy_seeing(self.other), None, str(self.spot), value)
