"""Which machines stand close to which locations."""

import bisect
import math
from collections.abc import Iterator

from noisereport.inputs.plant import Machine, Plant


def machines_within(plant: Plant, radius_m: float) -> Iterator[tuple[int, Machine, float]]:
    """(index of a location, its nearest machine, their distance), where that is under a radius."""
    placed = [(m.x_m, m.y_m, m) for m in plant.machines if m.x_m is not None and m.y_m is not None]
    machines = sorted((entry for entry in placed if math.isfinite(entry[0])), key=lambda e: e[0])
    xs_m = [x_m for x_m, _, _ in machines]
    for index, place in enumerate(plant.locations):
        if place.x_m is None or place.y_m is None:
            continue
        first = bisect.bisect_left(xs_m, place.x_m - radius_m)
        last = bisect.bisect_right(xs_m, place.x_m + radius_m)
        # The tolerance keeps 2.3 m and 1.3 m a whole metre apart.
        near = [
            (distance_m, machine)
            for x_m, y_m, machine in machines[first:last]
            if (distance_m := math.hypot(x_m - place.x_m, y_m - place.y_m)) < radius_m - 1e-9
        ]
        if near:
            distance_m, machine = min(near, key=lambda pair: pair[0])
            yield index, machine, distance_m
