"""The coloured bands and contour lines of a noise map, as SVG paths on the page."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import contourpy
import numpy as np

from noisereport.acoustics.floor import MeasuredFloor, predicted_floor_dba
from noisereport.acoustics.halls import Floats, walls_of
from noisereport.acoustics.sound_field import SoundField
from noisereport.inputs.plant import Control
from noisereport.report import drawing
from noisereport.report.drawing import Point

#: The spacing of the grid on the page; coarser past `_MANY_MACHINES`, where detail is only clutter.
_GRID_MM, _COARSE_GRID_MM = 0.8, 1.4
_MANY_MACHINES = 300
_TOLERANCE_MM = 0.05
_CORNER_RADIANS = 0.7
#: Fewer measured points than this say too little of the floor between them.
_FEWEST_POINTS = 4


@dataclass(frozen=True)
class Frame:
    """The part of the floor that is shown, and its size on the page."""

    width_mm: float
    height_mm: float
    centre_m: Point
    mm_per_m: float

    def on_page(self, x_m: Any, y_m: Any) -> tuple[Any, Any]:
        """Millimetres from the top left corner, of numbers or of arrays."""
        return (
            self.width_mm / 2 + (x_m - self.centre_m[0]) * self.mm_per_m,
            self.height_mm / 2 - (y_m - self.centre_m[1]) * self.mm_per_m,
        )


@dataclass(frozen=True)
class Shading:
    """Each band covers the one before it."""

    #: The outlines of all the shaded floor, then of the floor at or above each edge.
    bands: list[list[str]]
    #: The line at the limit.
    contour: list[str]


def predicted_shadings(
    field: SoundField,
    purchases: Sequence[Sequence[Control]],
    frame: Frame,
    edges_dba: Sequence[float],
    limit_dba: float,
) -> list[Shading]:
    """For each purchase, the levels from the machines: inside the walls, or all over the frame."""
    size_m = np.array([frame.width_mm, frame.height_mm]) / frame.mm_per_m
    corner_m = frame.centre_m - size_m / 2
    if hall := walls_of(field.room):
        corner_m, size_m = np.array(hall.corner_m), np.array([hall.length_m, hall.width_m])
    step_mm = _GRID_MM if len(field.sources.rows) <= _MANY_MACHINES else _COARSE_GRID_MM
    x_m, y_m = (
        np.linspace(start, start + span, max(3, round(span * frame.mm_per_m / step_mm)))
        for start, span in zip(corner_m, size_m, strict=True)
    )
    shadings = []
    for levels_dba in predicted_floor_dba(field, purchases, x_m, y_m):
        tracer: Any = contourpy.contour_generator(x_m, y_m, levels_dba, fill_type="OuterOffset")
        bands = []
        for edge_dba in (levels_dba.min() - 1, *edges_dba):
            polygons = zip(*tracer.filled(edge_dba, np.inf), strict=True)
            rings = (ring for points, ends in polygons for ring in np.split(points, ends[1:-1]))
            bands.append([_smooth_path(ring, frame) + "Z" for ring in rings])
        contour = [_smooth_path(line, frame) for line in tracer.lines(limit_dba)]
        shadings.append(Shading(bands, contour))
    return shadings


def measured_shadings(
    places_m: Mapping[str, Point],
    cases_dba: Iterable[Mapping[str, float]],
    frame: Frame,
    edges_dba: Sequence[float],
    limit_dba: float,
) -> list[Shading]:
    """For each set of levels, those between the points. Empty if the points enclose no area."""
    names_at = defaultdict(list)
    for name, point_m in places_m.items():
        names_at[point_m].append(name)
    if len(names_at) < _FEWEST_POINTS:
        return []
    floor = MeasuredFloor(np.array(list(names_at), dtype=float))
    if not len(floor.triangles):
        return []
    shadings = []
    for by_name in cases_dba:
        levels_dba = np.array([max(by_name[n] for n in names) for names in names_at.values()])
        bands = [
            [_path(ring, frame) + "Z" for ring in floor.areas_from(levels_dba, edge_dba)]
            for edge_dba in (-np.inf, *edges_dba)
        ]
        contour = [_path(line, frame) for line in floor.contour(levels_dba, limit_dba)]
        shadings.append(Shading(bands, contour))
    return shadings


def _path(points_m: Floats, frame: Frame) -> str:
    return drawing.line(*np.column_stack(frame.on_page(*points_m.T)).tolist())


def _smooth_path(points_m: Floats, frame: Frame) -> str:
    """A traced line with no more points than its bends need: each is slow to render."""
    steps = np.diff(points_m, axis=0) * frame.mm_per_m
    lengths = np.hypot(steps[:, 0], steps[:, 1])
    turns = np.abs(np.diff(np.unwrap(np.arctan2(steps[:, 1], steps[:, 0]))))
    # A chord misses an arc by an eighth of its length times the angle turned.
    need = np.sqrt(turns * (lengths[:-1] + lengths[1:]) / 2 / (8 * _TOLERANCE_MM))
    keep = np.ones(len(points_m), dtype=bool)
    keep[1:-1] = (np.diff(np.floor(np.cumsum(need)), prepend=0) > 0) | (turns > _CORNER_RADIANS)
    return _path(points_m[keep], frame)
