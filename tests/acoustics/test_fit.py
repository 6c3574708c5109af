"""Fitting a hall to measurements: to those of ISO 14257, and to levels made from known inputs."""

import dataclasses

import numpy as np
import pytest

from noisereport.acoustics.fit import fit_levels
from noisereport.acoustics.halls import direct_gain, distances_m
from noisereport.acoustics.sound_field import SoundField
from noisereport.inputs.plant import Control, Location, Machine, Plant, Settings
from tests.acoustics.test_halls import ISO_14257, hall

SOURCE = Machine("Source", 17.5, 16, sound_power_db=110)
PATH = [Location(f"{r} m", 17.5 + r, 16, 110 + gain_db) for r, gain_db in ISO_14257.items()]


def measured_hall(locations=PATH, machines=(SOURCE,), **settings):
    settings = Settings(**{**hall(83, 32, 11), "ambient_dba": 40, **settings})
    return SoundField(Plant(machines=machines, locations=locations, settings=settings))


def test_the_fit_finds_the_measured_halls_absorption():
    fit = measured_hall().fit
    assert (fit.entered_absorption, fit.absorption) == (0.15, pytest.approx(0.35, abs=0.03))
    assert (fit.rms_before_db, fit.rms_db) == pytest.approx((3.5, 0.4), abs=0.1)
    assert abs(fit.corrections_db["Source"]) < 0.5


def test_the_fit_predicts_points_that_it_has_not_seen():
    hidden = PATH[1::2]
    unmeasured = [dataclasses.replace(place, measured_dba=None) for place in hidden]
    today_dba = measured_hall(PATH[::2] + unmeasured).today_dba
    assert all(abs(today_dba[place.name] - place.measured_dba) < 1.5 for place in hidden)


def test_measured_levels_stand_whatever_the_fit():
    assert measured_hall().today_dba == {place.name: place.measured_dba for place in PATH}


@pytest.mark.parametrize(
    "case",
    [
        {"fit_to_measurements": False},
        {"locations": PATH[:4]},
        {**hall(None, None, None)},
        {**hall(None, None, None), "room_constant_m2": 2000},
    ],
    ids=["refused", "too few", "no hall", "a room constant"],
)
def test_when_nothing_is_fitted(case):
    assert measured_hall(**case).fit is None


def test_a_measured_reverberation_time_is_kept():
    fit = measured_hall(reverberation_time_s=1.75).fit
    assert fit.absorption is None
    assert fit.room.absorption == pytest.approx(0.163 * 83 * 32 * 11 / 1.75 / 7842)


def test_a_machine_that_the_points_hardly_hear_keeps_its_level_and_its_control():
    far = Machine("Far", 80, 2, sound_power_db=90)
    beside = Location("Beside it", 80, 3)
    field = measured_hall([*PATH, beside], [SOURCE, far])
    assert abs(field.fit.corrections_db["Far"]) < 1
    after_dba = field.levels_dba([Control("Far", "Hood", 1, 20)])["Beside it"]
    assert after_dba < field.today_dba["Beside it"] - 3


def test_levels_made_from_known_powers_give_them_back():
    machines_m = np.array([(5, 5), (15, 5), (10, 12)], float)
    points_m = np.array([(5, 6.5), (15, 6.5), (10, 10.5), (10, 5), (2, 12), (18, 12)])
    gains = direct_gain(distances_m(machines_m, points_m)) + 4 / 500
    measured_dba = 10 * np.log10(1e7 + 10 ** np.array([10, 9.5, 10.5]) @ gains)
    unpulled_db = fit_levels(1e10 * gains, measured_dba, 1e7, entered_db=1000)[0]
    assert unpulled_db == pytest.approx([0, -5, 5], abs=0.1)
    pulled_db = fit_levels(1e10 * gains, measured_dba, 1e7)[0]
    assert -5 < pulled_db[1] < 0 < pulled_db[2] < 5
