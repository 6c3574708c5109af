"""Levels over the floor: held to the sound field, and to areas worked out by hand."""

import itertools

import numpy as np
import pytest

from noisereport.acoustics.floor import MeasuredFloor, predicted_floor_dba
from noisereport.acoustics.sound_field import SoundField
from noisereport.inputs.plant import Control, Location, Machine, Plant, Settings
from tests.acoustics.test_halls import ROOMS


@pytest.mark.parametrize("room", ROOMS.values(), ids=ROOMS)
def test_the_floor_has_the_levels_that_locations_would_have(room):
    x_m, y_m = np.linspace(0, 30, 14), np.linspace(0, 20, 9)
    machines = [Machine("A", 1, 1.2, 95), Machine("B", 17.3, 11, 99, running_pct=50)]
    locations = [Location(f"{x} {y}", x, y) for y in y_m for x in x_m]
    field = SoundField(Plant(machines=machines, locations=locations, settings=Settings(**room)))
    purchases = [(), (Control("B", "Hood", 1, 12),)]
    expected = [list(field.levels_dba(controls).values()) for controls in purchases]
    floor_dba = predicted_floor_dba(field, purchases, x_m, y_m)
    assert floor_dba.reshape(2, -1) == pytest.approx(np.array(expected), abs=0.02)


def area_m2(outlines):
    return sum(np.sum(x[:-1] * y[1:] - x[1:] * y[:-1]) / 2 for x, y in (o.T for o in outlines))


def grid(columns, rows):
    return np.array(list(itertools.product(range(columns), range(rows))), float) * 2


def test_an_even_slope_has_a_straight_contour():
    points_m = grid(6, 4)
    floor, levels_dba = MeasuredFloor(points_m), 80 + points_m[:, 0]
    assert area_m2(floor.areas_from(levels_dba, 0)) == pytest.approx(10 * 6)
    assert area_m2(floor.areas_from(levels_dba, 87)) == pytest.approx(3 * 6)
    assert floor.areas_from(levels_dba, 91) == []
    pieces = np.array(floor.contour(levels_dba, 87))
    assert pieces[..., 0] == pytest.approx(7)
    assert np.abs(np.diff(pieces[..., 1])).sum() == pytest.approx(6)


def test_a_quiet_spot_is_a_hole():
    points_m = np.array([(0, 0), (4, 0), (4, 4), (0, 4), (2, 2)], float)
    outlines = MeasuredFloor(points_m).areas_from(np.array([90.0, 90, 90, 90, 80]), 85)
    assert (len(outlines), area_m2(outlines)) == (2, pytest.approx(16 - 4))


def test_nothing_is_drawn_between_two_halls():
    points_m = np.vstack([grid(4, 4), grid(4, 4) + np.array([50, 0])])
    assert area_m2(MeasuredFloor(points_m).areas_from(np.ones(32), 0)) == pytest.approx(2 * 36)


def test_points_on_a_line_enclose_nothing():
    assert len(MeasuredFloor(np.array([(n, 2 * n) for n in range(6)], float)).triangles) == 0


def test_no_point_lies_inside_a_triangles_circle():
    points_m = np.random.default_rng(5).uniform(0, 40, (60, 2))
    triangles = MeasuredFloor(points_m).triangles
    assert set(triangles.ravel()) == set(range(60))
    for a, b, c in points_m[triangles]:
        centre = np.linalg.solve(2 * np.array([b - a, c - a]), [b @ b - a @ a, c @ c - a @ a])
        distances_m = np.linalg.norm(points_m - centre, axis=1)
        assert distances_m.min() >= np.linalg.norm(a - centre) - 1e-3
