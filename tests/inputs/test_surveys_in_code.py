"""Tasks, jobs and halls that are built in code meet the same rules as a workbook's."""

import dataclasses
from typing import Annotated

import numpy as np
import pytest

import noisereport
from noisereport import (
    Control,
    InputError,
    Job,
    Location,
    Machine,
    Plant,
    Protector,
    Sample,
    Settings,
    Task,
    Worker,
)
from noisereport.inputs.fields import Field, Range, fields_of
from noisereport.inputs.settings import defaults_used
from noisereport.inputs.validation import validate
from tests.support.books import CLEAN, adding, with_settings

WELD = Task("Weld", 8, 85, "Welder")
MUFFS = [Protector(name, 1, 25, kind="muff") for name in ("A", "B")]
HALL = {"hall_length_m": 20, "hall_width_m": 10, "hall_height_m": 5}


def with_samples(*samples, **settings):
    return Plant(jobs=[Job("A", samples=samples)], settings=Settings(**settings))


def measured(**values):
    return Plant(locations=[Location("A", **values)], protectors=MUFFS)


@pytest.mark.parametrize(
    ("plant", "path", "message"),
    [
        (Plant(tasks=[WELD, Task("Weld", 1, 90, "Welder")]), "tasks[1].name", "duplicate"),
        (Plant(tasks=[WELD, Task("Grind", 1, 90, "welder")]), "tasks[1].job", "no job"),
        (Plant(tasks=[WELD, Task("Grind", 17, 90, "Welder")]), "tasks[1].duration_h", "25 h"),
        (Plant(tasks=[Task("A", None, 90)]), "tasks[0].duration_h", "NoneType"),
        (Plant(tasks=[Task("A", 1, location="B")]), "tasks[0].location", "no location"),
        (measured(readings_dba=(90, 900)), "locations[0].readings_dba[1]", "impossible"),
        (measured(readings_dba=(90, "91")), "locations[0].readings_dba[1]", "type str"),
        (measured(readings_dba=90), "locations[0].readings_dba", "type int"),
        (measured(measured_dba=80, readings_dba=(90, 91)), "locations[0].measured_dba", "mean"),
        (measured(measured_dba=90, hpd_worn="A"), "locations[0].hpd_worn", "type str"),
        (measured(measured_dba=90, hpd_worn=("A", "B")), "locations[0].hpd_worn", "together"),
        (measured(measured_dba=90, workers=-1), "locations[0].workers", "negative"),
        (measured(measured_dba=90, rotate="no"), "locations[0].rotate", "type str"),
        (with_samples(Sample(twa_dba=900)), "jobs[0].samples[0].twa_dba", "impossible"),
        (with_samples(Sample(duration_h=8)), "jobs[0].samples[0].duration_h", "no result"),
        (with_samples(88), "jobs[0].samples[0]", "not a Sample"),
        (with_samples(Sample(dose_pct=50), standard="AU"), "jobs[0].samples[0].dose_pct", "conv"),
        (
            Plant(tasks=[WELD], locations=[Location("Welder", measured_dba=80, workers=1)]),
            "tasks[0].job",
            "both a job and a staffed location",
        ),
        (
            Plant(tasks=[WELD], jobs=[Job("Welder", 3)], workers=[Worker("A")]),
            "workers",
            "places at the posts (3)",
        ),
        (adding(locations=Location("L", 1, 9, source="Saw")), "locations[3].source", "measured"),
        (adding(machines=Machine("M", 1, 9)), "machines[3].level_dba", "no level or sound power"),
        (
            adding(machines=Machine("M", 1, 9, 90, running_pct=120)),
            "machines[3].running_pct",
            "range",
        ),
        (with_settings(hall_length_m=20, hall_height_m=5), "settings.hall_width_m", "whole size"),
        (with_settings(absorption=0.3), "settings.hall_length_m", "whole size"),
        (with_settings(**HALL | {"hall_length_m": 10}), "locations[2].x_m", "outside the hall"),
        (with_settings(**HALL, absorption="soft"), "settings.absorption", "choices"),
        (with_settings(**HALL, absorption=15), "settings.absorption", "out of range"),
        (with_settings(shift_start="6 am"), "settings.shift_start", "time of day"),
        (with_settings(meter_class="3"), "settings.meter_class", "choices"),
    ],
)
def test_fault(plant, path, message):
    with pytest.raises(InputError) as refusal:
        validate(plant)
    (problem,) = refusal.value.problems
    assert problem.cell == path
    assert message in problem.message


def test_readings_may_come_as_an_array():
    plant = measured(readings_dba=np.array([90.0, 90.0]))
    validate(plant)
    assert plant.locations[0].measured_dba == 90


def test_personal_results_alone_need_not_list_the_jobs_that_have_tasks():
    tasks = [Task("Pack", 8, 80, "Operator line 2"), WELD]
    assert (
        validate(Plant(tasks=tasks, jobs=[Job("Operator line 1", 1, (Sample(twa_dba=80),))]))
        is None
    )


@pytest.mark.parametrize(
    "groups", [("Enclosure", "enclosure"), ("Cover 1", "cover-1"), ("", "n/a"), (" ", "None")]
)
def test_two_spellings_of_a_group_do_not_add_up(groups):
    """Either hood leaves 94 dBA; only both together, 88, would meet the limit of 90."""
    plant = Plant(
        machines=[Machine("Saw", 0, 0, 100)],
        locations=[Location("Bench", 1, 0)],
        controls=[Control("Saw", f"Hood {n}", 1, 6, group) for n, group in enumerate(groups)],
    )
    program = noisereport.plan(plant, procedures=["engineering"]).programs["engineering"]
    assert program.status == "infeasible"


def test_one_declaration_gives_the_header_the_range_and_the_default():
    @dataclasses.dataclass
    class Breaks:
        rest_h: Annotated[
            float | None,
            Field("Rest", "number", "Time off.", unit="h", allowed=Range(0, 4), default=0.5),
        ] = None

    field = fields_of(Breaks)["rest_h"]
    assert (field.key, field.header, field.default_text) == ("rest_h", "Rest (h)", "0.5")
    assert field.range_text == "a number from 0 to 4 h"


def test_only_the_defaults_that_can_matter_are_assumed():
    def keys(plant):
        return {field.key for field in defaults_used(plant)}

    assert keys(CLEAN) == {"shift_h", "ambient_dba", "safety_margin_db", "room_constant_m2"}
    assert keys(with_settings(**HALL)) ^ keys(CLEAN) == {"absorption", "room_constant_m2"}
    assert keys(Plant(tasks=[WELD])) - keys(CLEAN) == {"standard", "periods", "meter_class"}
