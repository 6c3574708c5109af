"""Jobs as days of spells. Figures are by hand unless a source is named."""

import pytest

from noisereport import Control, Job, Location, Machine, Plant, Sample, Settings, Task
from noisereport.acoustics.doses import hse_points, twa_dba
from noisereport.acoustics.sound_field import SoundField

HOOD = Control("Saw", "Hood", 100, 10)


def survey(standard="OSHA", shift_h=8, **parts):
    settings = Settings(standard=standard, shift_h=shift_h)
    return SoundField(Plant(machines=[Machine("Saw")], settings=settings, **parts))


def dose(field, controls=(), threshold_dba=None):
    criterion = field.basis.criterion_dba, field.basis.exchange_db
    return field.posts[-1].dose(field.point_levels_dba(controls), *criterion, threshold_dba)


def sampled(*samples, **settings):
    return survey(jobs=[Job("Sawyer", samples=samples)], **settings)


def test_the_mixed_day_of_29_cfr_1926_52():
    tasks = [Task("A", 0.25, 110), Task("B", 0.5, 100), Task("C", 1.5, 90)]
    field = survey(tasks=tasks)
    assert dose(field, threshold_dba=90) == pytest.approx(0.938, abs=0.0006)
    rest = field.posts[0].spells[-1]
    assert (rest.kind, rest.hours, field.today_point_dba[rest.point]) == ("rest", 5.75, 70)


def test_tasks_past_the_shift_lengthen_the_day():
    field = survey(tasks=[Task("A", 6, 90), Task("B", 6, 90)])
    assert (field.posts[0].day_h, dose(field)) == (12, 1.5)


@pytest.mark.parametrize("sample", [Sample(twa_dba=86.55), Sample(dose_pct=62)])
def test_a_result_already_holds_a_long_shift_and_no_threshold_drops_it(sample):
    assert dose(sampled(sample, shift_h=9.85), threshold_dba=90) == pytest.approx(0.62, abs=0.001)


def test_a_dose_over_part_of_a_shift_is_projected_as_in_pulsars_manual():
    assert dose(sampled(Sample(dose_pct=50, duration_h=4))) == pytest.approx(1)


def test_the_highest_sample_decides_under_osha_and_the_energy_mean_under_eu():
    assert dose(sampled(Sample(twa_dba=85), Sample(twa_dba=95))) == pytest.approx(2)
    both = sampled(Sample(lex_8h_dba=85), Sample(lex_8h_dba=95), standard="EU")
    assert dose(both) == pytest.approx(5.5)


@pytest.mark.parametrize(
    ("dose_pct", "today", "with_hood"),
    # The tasks give 200%, and 50% under the hood, when no level reaches the threshold any more.
    [(300, 3, 1.5), (100, 2, 0.25)],
)
def test_of_tasks_and_a_sample_the_higher_decides(dose_pct, today, with_hood):
    tasks = [Task("Sawing", 8, 95, "Sawyer", source="Saw")]
    field = survey(tasks=tasks, jobs=[Job("Sawyer", samples=(Sample(dose_pct=dose_pct),))])
    assert dose(field, threshold_dba=90) == pytest.approx(today)
    assert dose(field, [HOOD], threshold_dba=90) == pytest.approx(with_hood, abs=0.01)


@pytest.mark.parametrize(("share_pct", "after_dba"), [(None, 86.097), (50, 93.413)])
def test_a_control_reaches_its_sources_share_above_the_ambient_level(share_pct, after_dba):
    field = survey(tasks=[Task("Sawing", 8, 96, source="Saw", source_share_pct=share_pct)])
    assert twa_dba(dose(field, [HOOD]), 90, 5) == pytest.approx(after_dba, abs=0.001)


def test_a_task_follows_its_location_unless_it_is_louder():
    place = Location("Mill", measured_dba=90, source="Saw")
    follows = survey(locations=[place], tasks=[Task("Feeding", 8, location="Mill")])
    louder = survey(locations=[place], tasks=[Task("Hammering", 8, 95, location="Mill")])
    assert (dose(follows), dose(follows, [HOOD])) == pytest.approx((1, 0.263), abs=0.001)
    assert (dose(louder), dose(louder, [HOOD])) == (2, 2)


def test_a_blank_headcount_is_one_but_for_locations_beside_jobs():
    places = [Location("A", measured_dba=80), Location("B", measured_dba=80, workers=2)]
    jobs = [Job("J", samples=(Sample(twa_dba=80),)), Job("K", 0, (Sample(twa_dba=80),))]
    assert [(p.name, p.seats) for p in survey(locations=places).posts] == [("A", 1), ("B", 2)]
    with_jobs = survey(locations=places, jobs=jobs)
    assert [(p.name, p.seats) for p in with_jobs.posts] == [("B", 2), ("J", 1)]
    assert [job.name for job in with_jobs.jobs] == ["J", "K"]


def test_the_examples_of_hses_ready_reckoner():
    assert [round(hse_points(level, 8)) for level in (80, 85, 87)] == [32, 100, 158]
    assert hse_points(90, 8) == pytest.approx(315, abs=2)


@pytest.mark.parametrize(
    ("standard", "ambient_dba", "laeq_dba", "level_dba"),
    [
        ("UK", 83, 86.5, 85.09),  # 10 lg((10^8.65 + 10^8.3) / 2)
        ("OSHA", 84, 88, 86.27),  # 90 + 5 log2((2^-0.4 + 2^-1.2) / 2)
        ("OSHA", 79, 88, 83.0),  # Under the threshold of 80 dBA.
        ("UK", None, 86.5, 83.49),
    ],
)
def test_a_loud_ambient_level_fills_the_shift_after_a_short_laeq(
    standard, ambient_dba, laeq_dba, level_dba
):
    job = Job("Fitter", samples=(Sample(laeq_dba=laeq_dba, duration_h=4),))
    settings = Settings(standard=standard, ambient_dba=ambient_dba)
    field = SoundField(Plant(jobs=[job], settings=settings))
    assert field.day_level_dba(field.posts[0]) == pytest.approx(level_dba, abs=0.01)
