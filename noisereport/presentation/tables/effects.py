"""What one control or barrier does to the levels, given the rest of a program."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from noisereport.acoustics.sound_field import SoundField
from noisereport.decibels import to_intensity, to_level_db
from noisereport.inputs.plant import Control


class Effects:
    """Changes one machine at a time, without summing all the others again."""

    def __init__(self, field: SoundField, chosen: Sequence[Control]) -> None:
        self._field = field
        self._chosen = {(control.machine, control.group): control for control in chosen}
        self._remaining: dict[str, float] = defaultdict(lambda: 1.0)
        for control in chosen:
            self._remaining[control.machine] *= to_intensity(-control.reduction_db)
        self._totals = {
            at: field.ambient_intensity
            + math.fsum(part * self._remaining[machine] for machine, part in parts.items())
            for at, parts in field.intensities.items()
        }

    def replaced_by(self, control: Control) -> Control | None:
        """The chosen control that is an alternative to this one."""
        return self._chosen.get((control.machine, control.group))

    def of_chosen(self, control: Control) -> dict[str, float]:
        """How much louder each location would be without a chosen control."""
        return self._rises_db(control.machine, control.reduction_db)

    def of_adding(self, control: Control) -> dict[str, float]:
        """How much quieter each location would be with a control, in place of its alternative."""
        replaced = self.replaced_by(control)
        gain_db = control.reduction_db - (replaced.reduction_db if replaced else 0.0)
        return {at: -rise_db for at, rise_db in self._rises_db(control.machine, -gain_db).items()}

    def _rises_db(self, machine: str, machine_rise_db: float) -> dict[str, float]:
        change = self._remaining[machine] * (to_intensity(machine_rise_db) - 1)
        ambient = self._field.ambient_intensity
        return {
            at: to_level_db(max(ambient, total + change * part) / total)
            for at, total in self._totals.items()
            if (part := self._field.intensities[at].get(machine)) is not None
        }


def largest(drops_db: Mapping[str, float]) -> tuple[float | None, str | None]:
    """The largest drop in level and where it is; nothing if no location gets quieter."""
    at = max(drops_db, key=drops_db.__getitem__, default=None)
    return (None, None) if at is None or drops_db[at] <= 0 else (drops_db[at], at)
