"""Noise maps of the floor, today and after the program, on one colour scale."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import contourpy
import numpy as np
from numpy.typing import NDArray

from noisereport.acoustics.halls import direct_gain, distances_m
from noisereport.acoustics.sound_field import SoundField
from noisereport.compliance import Assessment
from noisereport.compliance.exposure import Law
from noisereport.inputs.plant import Control
from noisereport.phrases import dba
from noisereport.report import drawing
from noisereport.report.drawing import INK, WHITE, Figure, Label, Point, Shape
from noisereport.report.tags import Tags
from noisereport.report.typesetting import TEXT_WIDTH_MM, length
from noisereport.results import Plan, Program

#: Band edges around the limit. The colours darken steadily, so they read in grey too.
_EDGES_DB = (-12, -9, -6, -3, 0, 3, 6, 9)
_COLOURS = (
    *("#f8fbfd", "#ebf3f9", "#dcebf4", "#cce1ef", "#bbd6e9"),
    *("#f5b266", "#e98a4a", "#cf5b38", "#9c2f2a"),
)
_GAP_MM = 4.0
_GRID_MM = 0.8
_TOLERANCE_MM = 0.05
_CORNER_RADIANS = 0.7
_TALLEST_MM = 98.0
#: A point source has no level at its own position.
_NEAREST_M = 0.3
_MOST_SIDE_BY_SIDE = 8
_MOST_LABELS = 40
_LONGEST_LABEL = 20


@dataclass(frozen=True)
class NoiseMaps:
    """One titled map for today, one for the program if there is one, and their key."""

    maps: list[tuple[str, Figure]]
    key: Figure
    #: Whether some locations went without a label for want of room.
    crowded: bool
    #: Whether some locations have no coordinates, and so are not shown.
    partial: bool


@dataclass(frozen=True)
class _Frame:
    """The part of the floor that is shown, and its size on the page."""

    width_mm: float
    height_mm: float
    centre_m: Point
    mm_per_m: float

    @classmethod
    def around(cls, points_m: Sequence[Point], paired: bool) -> "_Frame":
        xs, ys = zip(*points_m, strict=True)
        span_x, span_y = max(xs) - min(xs), max(ys) - min(ys)
        border_m = max(2.0, 0.06 * max(span_x, span_y))
        floor_x, floor_y = span_x + 2 * border_m, span_y + 2 * border_m
        small = len(points_m) <= 2 * _MOST_SIDE_BY_SIDE
        halve = paired and (small or floor_y > 1.2 * floor_x)
        width_mm = (TEXT_WIDTH_MM - _GAP_MM) / 2 if halve else TEXT_WIDTH_MM
        stacked = paired and not halve
        tallest_mm = _TALLEST_MM * (0.8 if small else 1 if stacked else 1.5)
        scale = min(width_mm / floor_x, tallest_mm / floor_y)
        centre_m = (min(xs) + span_x / 2, min(ys) + span_y / 2)
        return cls(width_mm, max(40.0, floor_y * scale), centre_m, scale)

    def on_page(self, x_m: float, y_m: float) -> Point:
        return (
            self.width_mm / 2 + (x_m - self.centre_m[0]) * self.mm_per_m,
            self.height_mm / 2 - (y_m - self.centre_m[1]) * self.mm_per_m,
        )


def noise_maps(assessment: Assessment, location_tags: Tags, machine_tags: Tags) -> NoiseMaps | None:
    """The maps; None for a survey without machines or coordinates."""
    plan, plant = assessment.plan, assessment.plan.plant
    places_m = {
        at.name: (at.x_m, at.y_m)
        for at in plant.locations
        if at.x_m is not None and at.y_m is not None
    }
    sources = assessment.field.sources
    if not sources.rows or not places_m:
        return None
    points_m = [*places_m.values(), *sources.positions_m.tolist()]
    program = plan.recommended_program
    changed = program if program and (program.controls or program.barriers) else None
    frame = _Frame.around(points_m, paired=changed is not None)
    places = {name: frame.on_page(*point_m) for name, point_m in places_m.items()}
    painter = _Painter(plan, assessment.law, frame, places, location_tags, machine_tags)
    today = Program(
        procedure="", status="feasible", proven=False, levels_dba=plan.baseline.levels_dba
    )
    maps = [("Today", painter.paint(today))]
    if changed is not None:
        maps.append(("After the program", painter.paint(changed)))
    key = _key(assessment.law.full_shift_dba, program)
    return NoiseMaps(maps, key, painter.crowded, partial=len(places) < len(plant.locations))


def floor_levels_dba(
    plan: Plan, controls: Sequence[Control], x_m: NDArray[np.float64], y_m: NDArray[np.float64]
) -> NDArray[np.float64]:
    """The level from the machines and the ambient noise at points of the floor."""
    field = SoundField.of(plan.plant)
    sources = field.sources
    x_m, y_m = np.broadcast_arrays(x_m, y_m)
    points_m = np.column_stack([x_m.ravel(), y_m.ravel()])
    gains = direct_gain(np.maximum(distances_m(sources.positions_m, points_m), _NEAREST_M))
    gains += field.room.reflected(sources.positions_m, points_m)
    powers = sources.powers * field.source_scales * field.remaining(controls)[sources.rows]
    intensity = field.ambient_intensity + powers @ gains
    return np.asarray(10 * np.log10(intensity), dtype=np.float64).reshape(x_m.shape)


def _path(points: NDArray[np.float64]) -> str:
    """A traced line with no more points than its bends need: each is slow to render."""
    steps = np.diff(points, axis=0)
    lengths = np.hypot(steps[:, 0], steps[:, 1])
    turns = np.abs(np.diff(np.unwrap(np.arctan2(steps[:, 1], steps[:, 0]))))
    # A chord misses an arc by an eighth of its length times the angle turned.
    need = np.sqrt(turns * (lengths[:-1] + lengths[1:]) / 2 / (8 * _TOLERANCE_MM))
    keep = np.ones(len(points), dtype=bool)
    keep[1:-1] = (np.diff(np.floor(np.cumsum(need)), prepend=0) > 0) | (turns > _CORNER_RADIANS)
    return drawing.line(*points[keep].tolist())


@dataclass
class _Painter:
    plan: Plan
    law: Law
    frame: _Frame
    places: Mapping[str, Point]
    location_tags: Tags
    machine_tags: Tags
    crowded: bool = False

    @property
    def _edges_dba(self) -> list[float]:
        return [self.law.full_shift_dba + edge_db for edge_db in _EDGES_DB]

    @property
    def _radius_mm(self) -> float:
        return 1.5 if len(self.places) <= _MOST_LABELS else 0.8

    def paint(self, program: Program) -> Figure:
        figure = Figure(self.frame.width_mm, self.frame.height_mm)
        outline = [drawing.rectangle(0, 0, figure.width_mm, figure.height_mm)]
        figure.draw(outline, _COLOURS[0])
        self._contours(figure, program.controls)
        figure.draw(outline, stroke=drawing.GREY)
        self._scale_bar(figure)
        machines = self._machines(figure, program.controls)
        self._locations(figure, program)
        self._labels(figure, program.levels_dba, machines)
        return figure

    def _contours(self, figure: Figure, controls: Sequence[Control]) -> None:
        frame = self.frame
        xs = np.linspace(0, frame.width_mm, round(frame.width_mm / _GRID_MM))
        ys = np.linspace(0, frame.height_mm, round(frame.height_mm / _GRID_MM))
        x_m = frame.centre_m[0] + (xs - frame.width_mm / 2) / frame.mm_per_m
        y_m = frame.centre_m[1] - (ys - frame.height_mm / 2) / frame.mm_per_m
        levels_dba = floor_levels_dba(self.plan, controls, x_m[np.newaxis], y_m[:, np.newaxis])
        tracer: Any = contourpy.contour_generator(xs, ys, levels_dba, fill_type="OuterOffset")
        for edge_dba, colour in zip(self._edges_dba, _COLOURS[1:], strict=True):
            polygons = zip(*tracer.filled(edge_dba, np.inf), strict=True)
            rings = (ring for points, ends in polygons for ring in np.split(points, ends[1:-1]))
            figure.draw((_path(ring) + "Z" for ring in rings), colour)
        limit = tracer.lines(self.law.full_shift_dba)
        width_mm = 0.23 * self._radius_mm
        figure.draw(map(_path, limit), "none", INK, width_mm)

    def _scale_bar(self, figure: Figure) -> None:
        metres = drawing.round_step(figure.width_mm / self.frame.mm_per_m, 14)
        left, right, y = 2.5, 2.5 + metres * self.frame.mm_per_m, figure.height_mm - 2.2
        figure.draw(
            [drawing.line((left, y - 1), (left, y), (right, y), (right, y - 1))], "none", INK
        )
        figure.write(Label.at(f"{metres:g} m", (right + 0.8, y - 0.6), "left", "machine"))

    def _machines(self, figure: Figure, controls: Sequence[Control]) -> dict[str, Point]:
        sources = SoundField.of(self.plan.plant).sources
        placed = zip(sources.machines, sources.positions_m.tolist(), strict=True)
        points = {machine.name: self.frame.on_page(*point_m) for machine, point_m in placed}
        treated = {control.machine for control in controls}
        radius_mm = 0.75 * self._radius_mm
        for is_treated, fill, stroke in ((False, INK, WHITE), (True, WHITE, INK)):
            chosen = (point for name, point in points.items() if (name in treated) == is_treated)
            figure.draw((drawing.square(point, radius_mm) for point in chosen), fill, stroke)
        for point in points.values():
            figure.keep_clear(point, radius_mm)
        return points

    def _locations(self, figure: Figure, program: Program) -> None:
        shielded = {at for barrier in program.barriers for at in barrier.reductions_db}
        radius_mm = self._radius_mm
        rings = (point for at, point in self.places.items() if at in shielded)
        figure.draw((drawing.circle(point, 1.6 * radius_mm) for point in rings), WHITE, INK)
        markers: dict[str, list[str]] = defaultdict(list)
        for at, point in self.places.items():
            level_dba = program.levels_dba[at]
            within = self.law.allows_full_shift(level_dba)
            colour = _COLOURS[bisect_left(self._edges_dba, level_dba - 1e-6)]
            markers[colour].append(
                (drawing.circle if within else drawing.diamond)(point, radius_mm)
            )
            figure.keep_clear(point, 1.3 * radius_mm)
        for colour, paths in markers.items():
            figure.draw(paths, colour, INK, 0.22 * radius_mm)

    def _labels(
        self, figure: Figure, levels_dba: Mapping[str, float], machines: Mapping[str, Point]
    ) -> None:
        loudest_first = sorted(self.places, key=lambda at: -levels_dba[at])
        roomy = len(loudest_first) <= _MOST_LABELS
        gap_mm = 1.3 * self._radius_mm + 0.2
        self.crowded |= not roomy
        for at in loudest_first if roomy else loudest_first[:10]:
            point, level = self.places[at], f" · {levels_dba[at]:.1f}"
            texts: Iterator[str] = (
                name + end for end in (level, "") for name in _names(at, self.location_tags)
            )
            self.crowded |= not any(figure.write_near(t, point, gap_mm, "place") for t in texts)
        if roomy and len(machines) <= _MOST_LABELS:
            for name, point in machines.items():
                texts = _names(name, self.machine_tags)
                any(figure.write_near(t, point, self._radius_mm, "machine") for t in texts)


def _names(name: str, tags: Tags) -> Iterator[str]:
    """What to label a point with, the best first."""
    if length(name) <= _LONGEST_LABEL:
        yield name
    yield tags[name]


def _key(limit_dba: float, program: Program | None) -> Figure:
    key = Figure(TEXT_WIDTH_MM, 13.5)
    band_mm = 11.0
    for index, colour in enumerate(_COLOURS):
        key.draw([drawing.rectangle(index * band_mm, 1, band_mm, 2.6)], colour)
    key.draw([drawing.rectangle(0.1, 1, len(_COLOURS) * band_mm, 2.6)], stroke=drawing.RULE)
    for index, edge_db in enumerate(_EDGES_DB, 1):
        key.write(Label.at(f"{round(limit_dba + edge_db, 1):g}", (index * band_mm, 5.8)))
    x_mm = (_EDGES_DB.index(0) + 1) * band_mm
    key.draw([drawing.line((x_mm, 0.2), (x_mm, 4.4))], stroke=INK, stroke_mm=0.4)
    contour = Shape(drawing.line((-2, 0), (2, 0)), stroke=INK, stroke_mm=0.4)
    key.key((106, 2.3), [(contour, f"{dba(limit_dba)}, the most for a full shift")])
    origin = (0.0, 0.0)
    entries = [
        (Shape(drawing.circle(origin, 1.3), _COLOURS[4], INK), "Location within it"),
        (Shape(drawing.diamond(origin, 1.3), _COLOURS[5], INK), "Location above it"),
        (Shape(drawing.square(origin, 1.1), INK), "Machine"),
    ]
    if program is not None and program.controls:
        entries.append((Shape(drawing.square(origin, 1.1), WHITE, INK), "With a new control"))
    if program is not None and program.barriers:
        ringed = drawing.circle(origin, 1.9) + drawing.circle(origin, 1.1)
        entries.append((Shape(ringed, WHITE, INK), "Behind a barrier"))
    key.key((2, 10.5), entries)
    return key
