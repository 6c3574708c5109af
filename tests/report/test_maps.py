"""The noise maps: what is shaded, and what is said of it."""

import itertools
import re

import numpy as np
import pytest

from noisereport import Location, Machine, Plant, Protector, Settings, plan
from noisereport.compliance import assess
from noisereport.report.maps import noise_maps
from noisereport.report.tags import Tags

HALL = Settings(hall_length_m=40, hall_width_m=10, hall_height_m=6)
GRID = [
    Location(f"P{x}{y}", 5 * x, 5 * y, 80 + 5 * x) for x, y in itertools.product(range(4), range(3))
]


def maps_of(**inputs):
    plant = Plant(**inputs)
    names = [place.name for place in plant.locations], [m.name for m in plant.machines]
    assessment = assess(plan(plant, procedures=["hpd"]))
    return noise_maps(assessment, Tags(names[0], "L"), Tags(names[1], "M"))


def box_mm(shape):
    points = np.array(re.findall(r"[ML](\S+) ([^ Z]+)", shape.path), dtype=float)
    return [*points.min(axis=0), *points.max(axis=0)]


def test_a_halls_shading_ends_at_its_walls():
    machines, locations = [Machine("Saw", 5, 5, 95)], [Location("Bench", 8, 5)]
    maps = maps_of(machines=machines, locations=locations, settings=HALL)
    figure = maps.maps[0][1]
    left, top, right, bottom = box_mm(max(figure.shapes, key=lambda shape: shape.stroke_mm))
    assert (right - left) / (bottom - top) == pytest.approx(40 / 10, rel=0.01)
    assert box_mm(figure.shapes[0]) == pytest.approx([left, top, right, bottom], abs=0.02)
    assert "absorption of 0.15" in maps.note
    assert "Wall" in [label.text for label in maps.key.labels]


def test_measured_points_alone_are_shaded_only_between_them():
    maps = maps_of(locations=GRID)
    figure = maps.maps[0][1]
    left, top, right, bottom = box_mm(figure.shapes[0])
    assert (right - left) / (bottom - top) == pytest.approx(15 / 10, rel=0.01)
    # By hand: 90 dBA, the most for a full shift, is two thirds of the way across.
    contour = next(shape for shape in figure.shapes if shape.fill == "none")
    at_mm = left + (right - left) * 2 / 3
    assert box_mm(contour) == pytest.approx([at_mm, top, at_mm, bottom], abs=0.02)
    assert "between neighbouring measured points" in maps.note


@pytest.mark.parametrize("locations", [GRID[:2] + GRID[3:4], GRID[::3]], ids=["three", "a line"])
def test_too_few_measured_points_get_no_map(locations):
    assert maps_of(locations=locations) is None


def test_the_map_rings_the_places_of_the_wear_plan():
    # Under UK rules the nine points from 85 dBA are zones, and the three at 80 dBA are not.
    muff = Protector("Muff", 1, snr_db=30)
    maps = maps_of(locations=GRID, protectors=[muff], settings=Settings(standard="UK"))
    sample = maps.key.shapes[-1]
    assert maps.key.labels[-1].text == "Everyone wears protectors"
    (rings,) = (shape for shape in maps.maps[0][1].shapes if shape.fill == sample.fill)
    assert rings.path.count("M") == 9


def test_on_a_crowded_floor_only_the_loudest_locations_are_marked():
    spots = itertools.product(range(20), range(16))
    maps = maps_of(locations=[Location(f"P{x}-{y}", x, y, 60 + x + y / 20) for x, y in spots])
    markers = [s for s in maps.maps[0][1].shapes if "none" not in (s.fill, s.stroke)]
    assert sum(shape.path.count("M") for shape in markers) == 50
    assert "Only the 50 locations" in maps.note
