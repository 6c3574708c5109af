"""The models of a hall, against published examples and measurements.

The published figures are known through their transcription in the package phonometry.
"""

import dataclasses
import random

import numpy as np
import pytest

from noisereport.acoustics import halls
from noisereport.acoustics.halls import DiffuseRoom, FreeField, Hall, MeasuredDecay
from noisereport.acoustics.sound_field import SoundField
from noisereport.inputs.plant import Barrier, Control, Location, Machine, Plant, Settings

#: ISO 14257:2001, annex C: distance to Lp - LW, in a hall of 83 x 32 x 11 m.
ISO_14257 = {2: -13.4, 3: -16.5, 4: -18.9, 5: -20.0, 6: -21.1, 8: -22.8, 12: -25.7, 16: -27.5}
ISO_14257 |= {24: -30.4, 32: -33.1, 48: -34.6}
#: Suva 66008 (2006), table 2: a livelier hall, of unknown size.
SUVA = {1: -8.9, 2: -13.0, 3: -14.2, 4: -14.9, 5: -15.6, 6: -15.6, 7: -16.4, 8: -17.0, 9: -17.4}
SUVA |= {10: -17.6, 12: -18.2, 14: -18.4, 16: -19.0, 18: -18.7, 20: -20.3, 24: -21.2, 28: -21.5}
SUVA |= {32: -22.7, 36: -23.0, 40: -23.2, 48: -24.2}


def hall(length_m, width_m, height_m, **more):
    return {"hall_length_m": length_m, "hall_width_m": width_m, "hall_height_m": height_m, **more}


def levels(machines, points_m, **settings):
    locations = [Location(f"L{n}", *point) for n, point in enumerate(points_m)]
    quiet = Settings(**{"ambient_dba": 0, **settings})
    plant = Plant(machines=machines, locations=locations, settings=quiet)
    return list(SoundField(plant).today_dba.values())


def gains_db(room, distances_m, source_m=(17.5, 16)):
    distances_m, source_m = np.array(distances_m, float), np.array([source_m], float)
    reflected = room.reflected(source_m, source_m + np.outer(distances_m, (1, 0)))[0]
    return 10 * np.log10(halls.direct_gain(distances_m) + reflected)


@pytest.mark.parametrize(
    ("room", "measured", "rms_db", "worst_db"),
    [
        (FreeField(), ISO_14257, 3.8, -7.0),
        (DiffuseRoom(halls.surface_m2(83, 32, 11) * 0.2 / 0.8), ISO_14257, 3.4, 7.8),
        (Hall(83, 32, 11, 0.15), ISO_14257, 3.5, 6.6),
        (Hall(83, 32, 11, 0.2), ISO_14257, 2.4, 4.7),
        (Hall(83, 32, 11, 0.35), ISO_14257, 0.5, 0.8),
        (MeasuredDecay(4.6), ISO_14257, 1.3, 2.1),
        (FreeField(), SUVA, 11.7, -17.4),
        (MeasuredDecay(2.5), SUVA, 1.7, 2.5),
    ],
)
def test_the_errors_that_the_manual_gives(room, measured, rms_db, worst_db):
    errors_db = gains_db(room, list(measured)) - list(measured.values())
    assert np.sqrt(np.mean(errors_db**2)) == pytest.approx(rms_db, abs=0.06)
    assert max(errors_db, key=abs) == pytest.approx(worst_db, abs=0.06)


def test_kuttruffs_formula_by_hand():
    # h = 6, alpha = 0.15, r = 10: beta = 2.6804, and 0.0075157 (0.13619 + 0.48307).
    assert halls.kuttruff_gain(np.array(100.0), 6, 0.15) == pytest.approx(0.0046542, rel=1e-3)


def test_the_walls_against_mirroring_each_image_in_turn():
    def images(x_m, span_m):
        found = [(x_m, 0)]
        for first_wall in (0, 1):
            at_m = x_m
            for order in range(1, 7):
                wall_m = order * span_m if first_wall else (1 - order) * span_m
                at_m = 2 * wall_m - at_m
                found.append((at_m, order))
        return found

    expected = sum(
        0.85 ** (m + n) * halls.kuttruff_gain((x - 50) ** 2 + (y - 31) ** 2, 6, 0.15)
        for x, m in images(10, 60)
        for y, n in images(12, 40)
    )
    got = Hall(60, 40, 6, 0.15).reflected(np.array([(10.0, 12)]), np.array([(50.0, 31)]))
    assert got[0, 0] == pytest.approx(expected)


def test_barrons_example_7_6():
    # 94.8 dB, of which 0.1 is his allowance for the impedance of air.
    machine = Machine("M", 0, 0, sound_power_db=105)
    assert levels([machine], [(4, 0)], room_constant_m2=47.37) == [pytest.approx(94.7, abs=0.06)]


@pytest.mark.parametrize(("seconds", "absorption"), [(3.5, 0.13), (3.8, 0.12), (2.5, 0.18)])
def test_the_reverberation_times_of_ifa_lsa_01_234(seconds, absorption):
    room = halls.room_of(Settings(**hall(30, 20, 10, reverberation_time_s=seconds)))
    assert room.absorption == pytest.approx(absorption, abs=0.005)


@pytest.mark.parametrize(
    ("power_db", "declared_dba", "level_dba"),
    [(105, 79, 89), (98, 81, 84), (107, 87, 92), (94, 82, 83), (102, 84, 88), (101, 84, 87)],
)
def test_the_workstations_of_iso_tr_11690_3_annex_c(power_db, declared_dba, level_dba):
    machine = Machine("M", 0, 0, declared_dba, sound_power_db=power_db)
    assert levels([machine], [(1, 0)], room_constant_m2=195) == [pytest.approx(level_dba, abs=0.5)]


@pytest.mark.parametrize(
    ("room", "tolerance_db"),
    [({"room_constant_m2": 0.15 * halls.surface_m2(20, 15, 7)}, 0.1), (hall(20, 15, 7), 1.5)],
    ids=["its own diffuse field", "a hall"],
)
def test_the_three_machines_of_iso_tr_11690_3_annex_b(room, tolerance_db):
    machines = [
        Machine("M1", 10, 3, sound_power_db=95),
        Machine("M2", 17, 3, 77, sound_power_db=90),
        Machine("M3", 3, 3, 87, sound_power_db=100),
    ]
    predicted_dba = levels(machines, [(17, 4), (3, 12), (3, 4)], **room)
    assert predicted_dba == pytest.approx([86.2, 85.7, 89.4], abs=tolerance_db)


ROOMS = {
    "free field": {},
    "room constant": {"room_constant_m2": 300},
    "hall": hall(30, 20, 6, absorption="partly empty"),
    "decay": {"decay_per_doubling_db": 3.5},
    "decay in a hall": hall(30, 20, 6, decay_per_doubling_db=7),
}


@pytest.mark.parametrize("room", ROOMS.values(), ids=ROOMS)
def test_a_level_is_met_at_the_distance_where_it_was_measured(room):
    machine = Machine("M", 15, 10, 91, distance_m=3)
    around = [(18, 10), (12, 10), (15, 13), (15, 7)]
    assert min(levels([machine], around, **room)) == pytest.approx(91)


def test_a_decay_by_hand():
    machine = Machine("M", 0, 0, 100)
    at = [(8, 0), (0, 32)]
    assert levels([machine], at, decay_per_doubling_db=2.7) == pytest.approx([91.9, 86.5])


def test_running_a_quarter_of_the_time_is_6_db_less_but_for_the_ceiling():
    machines = [Machine("M", 0, 0, 100, running_pct=25)]
    plant = Plant(
        machines=machines, locations=[Location("L", 1, 0)], settings=Settings(ambient_dba=0)
    )
    field = SoundField(plant)
    assert field.today_dba["L"] == pytest.approx(93.9794)
    assert field.full_levels_dba()["L"] == pytest.approx(100)


def test_a_measurement_corrects_the_machines_part_alone():
    # By hand: 10 lg(10^8.01 + (10^9.72 - 10^8.01) / 10^2.5) = 80.74.
    plant = Plant(
        machines=[Machine("Press", 0, 0, 100)],
        locations=[Location("L", 0, 4, measured_dba=97.2)],
        settings=Settings(ambient_dba=80.1),
    )
    enclosure = Control("Press", "Enclosure", 1, 25)
    assert SoundField(plant).levels_dba([enclosure])["L"] == pytest.approx(80.74, abs=0.005)


@pytest.mark.parametrize(("room_constant_m2", "most_db"), [(200, 2.7), (1500, 8.7)])
def test_what_a_screen_can_give_indoors(room_constant_m2, most_db):
    # By hand: 10 lg(1 + R / (8 pi r^2)) at r = 3.04 m.
    plant = Plant(
        machines=[Machine("M", 0, 0, sound_power_db=110)],
        locations=[Location("L", 3, 0.5)],
        settings=Settings(ambient_dba=0, room_constant_m2=room_constant_m2),
    )
    assert SoundField(plant).screen_limit_db["L"] == pytest.approx(most_db, abs=0.05)


@pytest.mark.parametrize("room", ROOMS.values(), ids=ROOMS)
def test_nothing_takes_a_level_under_the_ambient_one_or_raises_it(room):
    draw = random.Random(13)
    for _ in range(12):
        ambient_dba = draw.uniform(60, 85)
        machines = [
            Machine(f"M{n}", draw.uniform(1, 29), draw.uniform(1, 19), draw.uniform(75, 105))
            for n in range(3)
        ]
        locations = [
            Location(
                f"L{n}",
                *draw.choice([(draw.uniform(1, 29), draw.uniform(1, 19))] * 3 + [(None, None)]),
                measured_dba=draw.uniform(55, 100),
                source=draw.choice([None, None, "M0"]),
            )
            for n in range(7)
        ] + [Location("Predicted", 15.5, 10.5)]
        settings = Settings(ambient_dba=ambient_dba, **room)
        field = SoundField(Plant(machines=machines, locations=locations, settings=settings))
        controls = [Control(m.name, "C", 1, draw.uniform(0, 60)) for m in machines]
        barrier = Barrier("B", 1, {place.name: draw.uniform(0, 40) for place in locations[::2]})
        for name, level_dba in field.levels_dba(controls, [barrier]).items():
            today_dba = field.today_dba[name]
            assert min(ambient_dba, today_dba) - 1e-9 <= level_dba <= today_dba + 1e-9


def test_a_typical_hall_is_tried_only_for_unmeasured_places_in_the_free_field():
    plant = Plant(machines=[Machine("M", 0, 0, 100)], locations=[Location("L", 16, 0)])
    typical = SoundField(plant).in_typical_hall
    assert typical.room == Hall(26, 10, 6, 0.15, (-5, -5))
    # The free field has 76 dBA there, and a measured hall had 90.
    assert 85 < typical.today_dba["L"] < 95
    measured = dataclasses.replace(plant, locations=[Location("L", 16, 0, 80)])
    in_a_room = dataclasses.replace(plant, settings=Settings(room_constant_m2=500))
    assert SoundField(measured).in_typical_hall is SoundField(in_a_room).in_typical_hall is None
