"""ISO 9612:2009's worked examples and table C.4, known through the package phonometry."""

import pytest

from noisereport import Job, Location, Machine, Plant, Sample, Settings, Task
from noisereport.acoustics.doses import twa_dba
from noisereport.acoustics.sound_field import SoundField
from noisereport.acoustics.uncertainty import sampling_uncertainty_db, uncertainty_of

WELDER = [
    Task("Planning and breaks", 1.5, 70),
    Task("Welding", 5, readings_dba=(80.1, 82.2, 79.6)),
    Task("Cutting and grinding", 1.5, readings_dba=(86.5, 92.4, 89.3, 93.2, 87.8, 86.2)),
]


def only_post(meter_class=None, **parts):
    field = SoundField(Plant(settings=Settings(standard="EU", meter_class=meter_class), **parts))
    (post,) = field.posts
    criterion = 85, field.basis.exchange_db
    level_dba = twa_dba(post.dose(field.today_point_dba, *criterion), *criterion)
    return level_dba, uncertainty_of(post, field)


def sampled(*levels_dba, hours=8):
    samples = tuple(Sample(laeq_dba=level, duration_h=hours) for level in levels_dba)
    return only_post(jobs=[Job("Line", samples=samples)])


def test_annex_d_the_welder():
    level_dba, uncertainty = only_post(tasks=WELDER)
    assert (level_dba, uncertainty.expanded_db) == pytest.approx((84.3, 2.7), abs=0.06)
    assert (uncertainty.too_few, uncertainty.too_spread) == ((), ())


def test_annex_e_six_samples():
    level_dba, uncertainty = sampled(88.1, 86.1, 89.7, 86.5, 91.1, 86.7, hours=7.5)
    assert (level_dba, uncertainty.expanded_db) == pytest.approx((88.1, 3.8), abs=0.1)
    assert (uncertainty.method, uncertainty.too_few, uncertainty.too_spread) == ("samples", (), ())


@pytest.mark.parametrize(
    ("samples", "deviation_db", "c1u1_db"),
    [(3, 0.5, 0.6), (3, 3, 11.5), (3, 6, 46.5), (5, 2, 1.7), (10, 4, 2.4), (30, 6, 2.0)],
)
def test_table_c4(samples, deviation_db, c1u1_db):
    assert sampling_uncertainty_db(samples, deviation_db) == pytest.approx(c1u1_db, abs=0.16)


@pytest.mark.parametrize(
    ("meter_class", "expanded_db"), [("1", 2.014), ("2", 2.975), (None, 2.975)]
)
def test_a_single_reading_has_only_the_meter_and_its_position(meter_class, expanded_db):
    # By hand: 1.65 sqrt(u2^2 + 1).
    _, uncertainty = only_post(meter_class, locations=[Location("Press", measured_dba=88)])
    assert uncertainty.expanded_db == pytest.approx(expanded_db, abs=0.001)
    assert uncertainty.too_few == ("Press",)


def test_splitting_the_time_at_one_location_into_tasks_makes_it_no_surer():
    tasks = [Task(f"Step {n}", 2, location="Press") for n in range(4)]
    _, uncertainty = only_post(locations=[Location("Press", measured_dba=88)], tasks=tasks)
    assert uncertainty.expanded_db == pytest.approx(2.975, abs=0.001)


def test_spread_readings_and_samples_are_named():
    _, of_tasks = only_post(tasks=[Task("Saw", 8, readings_dba=(85, 86, 88))])
    assert of_tasks.too_spread == ("Saw",)
    assert sampled(82, 85, 88)[1].too_spread == ("Line",)
    assert sampled(70, 95)[1].too_few == ("Line",)


def test_a_prediction_has_no_uncertainty():
    plant = {"machines": [Machine("Saw", 0, 0, 95)], "locations": [Location("Bench", 2, 0)]}
    assert only_post(**plant)[1] is None
