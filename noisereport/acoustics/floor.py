"""Levels over the whole floor, for maps: predicted from the machines, or between measurements."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from noisereport.acoustics.halls import Floats, Hall, direct_gain, distances_m, kuttruff_gain
from noisereport.acoustics.sound_field import SoundField
from noisereport.inputs.plant import Control

#: A point source has no level at its own position.
NEAREST_M = 0.3
#: What the walls reflect changes slowly, so it is worked out at about so many points.
WALL_GRID_POINTS = 600
#: Nothing is drawn across a gap this many times wider than is usual between measured points.
WIDEST_GAP = 3.0
_SOURCES_AT_ONCE = 64


def predicted_floor_dba(
    field: SoundField, purchases: Sequence[Iterable[Control]], x_m: Floats, y_m: Floats
) -> Floats:
    """[purchase, y, x] the level from the machines and the ambient noise, on a rising grid."""
    sources, room = field.sources, field.room
    left = np.array([field.remaining(controls)[sources.rows] for controls in purchases])
    powers = left * sources.powers * field.source_scales
    points_m = _grid_points(x_m, y_m)
    intensities = np.full((len(powers), len(points_m)), field.ambient_intensity)
    for start in range(0, len(sources.rows), _SOURCES_AT_ONCE):
        block = slice(start, start + _SOURCES_AT_ONCE)
        distance_m = distances_m(sources.positions_m[block], points_m)
        gains = direct_gain(np.maximum(distance_m, NEAREST_M))
        if isinstance(room, Hall):
            gains += kuttruff_gain(distance_m**2, room.height_m, room.absorption)
        else:
            gains += room.reflected(sources.positions_m[block], points_m)
        intensities += powers[:, block] @ gains
    on_grid = intensities.reshape(len(powers), len(y_m), len(x_m))
    if isinstance(room, Hall):
        on_grid += _from_walls(room, sources.positions_m, powers, x_m, y_m)
    levels_dba: Floats = 10 * np.log10(on_grid)
    return levels_dba


def _grid_points(x_m: Floats, y_m: Floats) -> Floats:
    return np.column_stack([np.tile(x_m, len(y_m)), np.repeat(y_m, len(x_m))])


def _from_walls(hall: Hall, sources_m: Floats, powers: Floats, x_m: Floats, y_m: Floats) -> Floats:
    """[purchase, y, x] the intensity from the walls, interpolated in dB from a coarse grid."""
    step_m = np.sqrt(np.ptp(x_m) * np.ptp(y_m) / WALL_GRID_POINTS)
    coarse_x_m, coarse_y_m = (
        np.linspace(axis[0], axis[-1], max(3, round(np.ptp(axis) / step_m))) for axis in (x_m, y_m)
    )
    points_m = _grid_points(coarse_x_m, coarse_y_m)
    coarse = np.zeros((len(powers), len(points_m)))
    for start in range(0, len(sources_m), _SOURCES_AT_ONCE):
        block = slice(start, start + _SOURCES_AT_ONCE)
        squared_m2 = distances_m(sources_m[block], points_m) ** 2
        unwalled = kuttruff_gain(squared_m2, hall.height_m, hall.absorption)
        coarse += powers[:, block] @ (hall.reflected(sources_m[block], points_m) - unwalled)
    logs = np.log(np.maximum(coarse, 1e-9)).reshape(len(powers), len(coarse_y_m), len(coarse_x_m))
    intensities: Floats = np.exp(_weights(y_m, coarse_y_m) @ logs @ _weights(x_m, coarse_x_m).T)
    return intensities


def _weights(fine_m: Floats, coarse_m: Floats) -> Floats:
    """[fine, coarse] the weights of linear interpolation."""
    return np.column_stack([np.interp(fine_m, coarse_m, unit) for unit in np.eye(len(coarse_m))])


#: A vertex of a contour: a measured point (i, i), or a crossing between two of them.
_Vertex = tuple[int, int]


class MeasuredFloor:
    """The floor between measured points, as triangles in which the level is linear in dB."""

    def __init__(self, points_m: Floats) -> None:
        self.points_m = points_m
        triangles = _delaunay(points_m)
        corners_m = points_m[triangles]
        sides_m = np.linalg.norm(corners_m - np.roll(corners_m, 1, axis=1), axis=2).max(axis=1)
        usual_m = np.median(sides_m) if len(sides_m) else 0.0
        #: [triangle, corner] anticlockwise; none where the points lie on one line
        self.triangles = triangles[sides_m <= WIDEST_GAP * usual_m]

    def areas_from(self, levels_dba: Floats, lowest_dba: float) -> list[Floats]:
        """The outlines, holes included, of the floor that is at a level or above it."""
        following: dict[_Vertex, list[_Vertex]] = defaultdict(list)
        sides = set(self._sides(levels_dba, lowest_dba))
        # A side that two triangles share is inside the area.
        for start, end in sorted(sides - {(end, start) for start, end in sides}):
            following[start].append(end)
        outlines = []
        for first in list(following):
            ring = [first]
            while following[ring[-1]]:
                ring.append(following[ring[-1]].pop())
            if len(ring) > 1:
                outlines.append(np.array([self._at(v, levels_dba, lowest_dba) for v in ring]))
        return outlines

    def contour(self, levels_dba: Floats, level_dba: float) -> list[Floats]:
        """The straight pieces of the line at one level."""
        return [
            np.array([self._at(vertex, levels_dba, level_dba) for vertex in side])
            for side in self._sides(levels_dba, level_dba)
            if all(first != second for first, second in side)
        ]

    def _sides(self, levels_dba: Floats, lowest_dba: float) -> Iterator[tuple[_Vertex, _Vertex]]:
        """The sides of each triangle's part at the level or above."""
        above = (levels_dba >= lowest_dba).tolist()
        for a, b, c in self.triangles.tolist():
            part: list[_Vertex] = []
            for start, end in ((a, b), (b, c), (c, a)):
                if above[start]:
                    part.append((start, start))
                if above[start] != above[end]:
                    part.append((min(start, end), max(start, end)))
            yield from zip(part, part[1:] + part[:1], strict=True)

    def _at(self, vertex: _Vertex, levels_dba: Floats, level_dba: float) -> Floats:
        first, second = vertex
        point_m: Floats = self.points_m[first]
        if first == second:
            return point_m
        share = (level_dba - levels_dba[first]) / (levels_dba[second] - levels_dba[first])
        crossing_m: Floats = point_m + share * (self.points_m[second] - point_m)
        return crossing_m


def _delaunay(points_m: Floats) -> NDArray[np.intp]:
    """[triangle, corner] the Delaunay triangles of distinct points, by Bowyer and Watson."""
    count = len(points_m)
    exact = (points_m - points_m.mean(axis=0)) / max(float(np.ptp(points_m, axis=0).max()), 1e-9)
    # The corners of a grid's square lie on one circle; a tiny shift settles which diagonal is used.
    shifted = exact + np.random.default_rng(0).uniform(-1e-7, 1e-7, exact.shape)
    points = np.vstack([shifted, [(-300.0, -200.0), (300.0, -200.0), (0.0, 400.0)]])
    triangles = np.array([[count, count + 1, count + 2]])
    for new in range(count):
        a, b, c = (points[triangles[:, corner]] - points[new] for corner in range(3))
        in_circle = (
            sum((u**2).sum(axis=1) * _cross(v, w) for u, v, w in ((a, b, c), (b, c, a), (c, a, b)))
            > 0
        )
        sides = {(t[k], t[(k + 1) % 3]) for t in triangles[in_circle].tolist() for k in range(3)}
        fan = [(start, end, new) for start, end in sorted(sides) if (end, start) not in sides]
        triangles = np.vstack([triangles[~in_circle], np.array(fan, np.intp).reshape(-1, 3)])
    triangles = triangles[(triangles < count).all(axis=1)]
    a, b, c = (exact[triangles[:, corner]] for corner in range(3))
    with_area: NDArray[np.intp] = triangles[_cross(b - a, c - a) > 1e-9]
    return with_area


def _cross(first: Floats, second: Floats) -> Floats:
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]
