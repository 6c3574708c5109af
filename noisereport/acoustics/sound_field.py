"""The level at each location of a plant, by the plain equations."""

import math
from collections import defaultdict
from collections.abc import Iterable

from noisereport.acoustics.basis import Basis
from noisereport.acoustics.doses import spreading
from noisereport.decibels import to_intensity, to_level_db
from noisereport.inputs.plant import Barrier, Control, Location, Machine, Plant


def distance_m(machine: Machine, location: Location) -> float | None:
    """Distance on the floor plan; None for a location without coordinates."""
    if location.x_m is None or location.y_m is None:
        return None
    return math.hypot(machine.x_m - location.x_m, machine.y_m - location.y_m)


class SoundField:
    """What each machine adds at each location, and the levels that follow from a choice.

    A measured location keeps the difference from its prediction as an offset. One without
    coordinates cannot be traced to any machine, so only barriers lower it.
    """

    def __init__(self, plant: Plant) -> None:
        basis = Basis.of(plant.settings)
        self.ambient_intensity = to_intensity(basis.ambient_dba)
        #: location -> machine -> intensity today, before the location's offset
        self.intensities: dict[str, dict[str, float]] = {}
        #: location -> level today from the machines and the ambient level alone
        self.predicted_dba: dict[str, float] = {}
        #: location -> level today: the measurement where there is one
        self.today_dba: dict[str, float] = {}
        sources = [(machine, to_intensity(machine.level_dba)) for machine in plant.machines]
        for location in plant.locations:
            self.intensities[location.name] = {
                machine.name: intensity * spreading(distance, basis.room_constant_m2)
                for machine, intensity in sources
                if (distance := distance_m(machine, location)) is not None
            }
            predicted_dba = self._predict_dba(location.name, {})
            self.predicted_dba[location.name] = predicted_dba
            self.today_dba[location.name] = (
                predicted_dba if location.measured_dba is None else location.measured_dba
            )

    def offset_db(self, location: str) -> float:
        """Measured minus predicted level; 0 where nothing was measured."""
        return self.today_dba[location] - self.predicted_dba[location]

    def levels_dba(
        self, controls: Iterable[Control] = (), barriers: Iterable[Barrier] = ()
    ) -> dict[str, float]:
        """Each location's level with these controls and barriers, before protectors."""
        remaining: dict[str, float] = defaultdict(lambda: 1.0)
        for control in controls:
            remaining[control.machine] *= to_intensity(-control.reduction_db)
        levels = {
            name: today_dba + (self._predict_dba(name, remaining) - self.predicted_dba[name])
            for name, today_dba in self.today_dba.items()
        }
        for barrier in barriers:
            for name, reduction_db in barrier.reductions_db.items():
                levels[name] -= reduction_db
        return levels

    def _predict_dba(self, location: str, remaining: dict[str, float]) -> float:
        from_machines = math.fsum(
            intensity * remaining.get(machine, 1.0)
            for machine, intensity in self.intensities[location].items()
        )
        return to_level_db(self.ambient_intensity + from_machines)
