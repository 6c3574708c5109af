"""Posts: the jobs and staffed locations that a roster assigns, each as a day of spells."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from noisereport.acoustics.basis import Basis
from noisereport.acoustics.doses import dose, twa_dba
from noisereport.acoustics.samples import personal_result_dba, steady_level_dba
from noisereport.inputs.plant import (
    UNNAMED_JOB,
    Job,
    Location,
    Plant,
    Sample,
    Task,
    job_seats,
    location_seats,
)

#: Where a level is heard: a location's name, or (job, number) for a level of the job's own.
Point = str | tuple[str, int]
#: `location`: all day at one. `result`: the steady level that gives a personal result. `rest`: the
#: part of the shift that the tasks leave. `unexplained`: what the personal result has beyond the
#: tasks, spread over the same hours as they.
SpellKind = Literal["location", "task", "result", "rest", "unexplained"]

#: Durations that were rounded to the minute still fill a shift.
_FULL_SHIFT_SLACK_H = 1 / 120


@dataclass(frozen=True)
class Spell:
    """Part of a whole day at a post. One period holds each spell in proportion."""

    name: str
    kind: SpellKind
    point: Point
    hours: float
    #: What was measured for this spell's level; empty where the level is predicted or assumed.
    readings_dba: tuple[float, ...] = ()
    peak_dbc: float | None = None
    #: The C-weighted level that was entered beside today's level.
    level_dbc: float | None = None


@dataclass(frozen=True)
class OwnLevel:
    """The level of a task or a job that is at no location. Only its source's controls lower it."""

    level_dba: float
    source: str | None = None
    source_share_pct: float | None = None


@dataclass(frozen=True, kw_only=True)
class Post:
    """A job, or a location that is staffed all day."""

    name: str
    is_job: bool
    #: People at the post in each period.
    seats: int
    spells: tuple[Spell, ...]
    #: The shift, or the tasks' sum where that is longer.
    day_h: float
    rotate: bool = True
    #: Names of the protectors worn today.
    hpd_worn: tuple[str, ...] = ()
    #: The highest peak entered for the post or any of its spells.
    peak_dbc: float | None = None
    samples: tuple[Sample, ...] = ()
    #: The 8-hour level of the personal samples, if there are any.
    result_dba: float | None = None
    #: The personal result's dose as a share of the spells' with every level counted; at most 1.
    result_share: float = 0.0

    def level_hours(
        self, levels_dba: Mapping[Point, float], attenuation_db: float = 0.0
    ) -> list[tuple[float, float]]:
        """A whole day as (level, hours), at the ear if a protector is worn throughout."""
        return [(levels_dba[spell.point] - attenuation_db, spell.hours) for spell in self.spells]

    def dose(
        self,
        levels_dba: Mapping[Point, float],
        limit_dba: float,
        exchange_db: float,
        threshold_dba: float | None = None,
        attenuation_db: float = 0.0,
    ) -> float:
        """A whole day's dose, spell by spell. Of tasks and a personal result, the higher counts.

        A personal result is a dose already, so no threshold takes anything from it.
        """
        day = self.level_hours(levels_dba, attenuation_db)
        counted = dose(day, limit_dba, exchange_db, threshold_dba)
        if threshold_dba is None or not self.result_share:
            return counted
        return max(counted, self.result_share * dose(day, limit_dba, exchange_db))


class PostBuilder:
    """Works out a valid plant's posts, given each location's level today."""

    def __init__(self, plant: Plant, basis: Basis, today_dba: Mapping[str, float]) -> None:
        self._basis = basis
        self._today_dba: dict[Point, float] = dict(today_dba.items())
        self._locations = {location.name: location for location in plant.locations}
        self.own_levels: dict[Point, OwnLevel] = {}
        tasks: dict[str, list[Task]] = defaultdict(list)
        for task in plant.tasks:
            tasks[task.job or UNNAMED_JOB].append(task)
        jobs = {job.name: job for job in plant.jobs}
        posts = [self._location_post(place, seats) for place, seats in location_seats(plant)]
        posts += [
            self._job_post(jobs.get(name) or Job(name), seats, tasks[name])
            for name, seats in job_seats(plant).items()
        ]
        #: The staffed locations, then the jobs; a job that nobody holds has no seats.
        self.posts = tuple(post for post in posts if post.seats or post.is_job)

    def _location_post(self, location: Location, seats: int) -> Post:
        spell = Spell(
            location.name,
            "location",
            location.name,
            self._basis.shift_h,
            _readings(location.readings_dba, location.measured_dba),
            location.peak_dbc,
            location.level_dbc,
        )
        return Post(
            name=location.name,
            is_job=False,
            seats=seats,
            spells=(spell,),
            day_h=self._basis.shift_h,
            rotate=location.rotate,
            hpd_worn=tuple(location.hpd_worn),
            peak_dbc=location.peak_dbc,
        )

    def _job_post(self, job: Job, seats: int, tasks: Sequence[Task]) -> Post:
        basis = self._basis
        spells = [self._task_spell(job, number, task) for number, task in enumerate(tasks)]
        tasks_h = math.fsum(spell.hours for spell in spells)
        day_h = max(tasks_h, basis.shift_h)
        if tasks and day_h - tasks_h > _FULL_SHIFT_SLACK_H:
            point = self._own_point(job, len(spells), OwnLevel(basis.ambient_dba))
            spells.append(Spell("Rest of the shift", "rest", point, day_h - tasks_h))

        result_dba, result_share = None, 0.0
        if job.samples:
            result_dba = personal_result_dba(job.samples, basis)
            criterion = result_dba, basis.legal_exchange_db
            explained = dose([(self._today_dba[s.point], s.hours) for s in spells], *criterion)
            result_share = 1 / max(explained, 1.0)
            if explained < 1 - 1e-9:
                # Only the job's own source can be credited with what the tasks do not account for.
                level_dba = steady_level_dba(
                    twa_dba(1 - explained, *criterion), day_h, criterion[1]
                )
                own = OwnLevel(level_dba, job.source, job.source_share_pct)
                point = self._own_point(job, len(spells), own)
                spells.append(
                    Spell("Not explained by the tasks", "unexplained", point, day_h)
                    if tasks
                    else Spell(job.name, "result", point, day_h, peak_dbc=job.peak_dbc)
                )
        return Post(
            name=job.name,
            is_job=True,
            seats=seats,
            spells=tuple(spells),
            day_h=day_h,
            rotate=job.rotate,
            hpd_worn=tuple(job.hpd_worn),
            peak_dbc=_highest(job.peak_dbc, *(spell.peak_dbc for spell in spells)),
            samples=tuple(job.samples),
            result_dba=result_dba,
            result_share=result_share,
        )

    def _task_spell(self, job: Job, number: int, task: Task) -> Spell:
        location = None if task.location is None else self._locations[task.location]
        peak_dbc = _highest(task.peak_dbc, location.peak_dbc if location else None)
        # A task that is louder than its location has a noise of its own, which the hall's
        # controls and barriers cannot be trusted to reach.
        if location and (task.level_dba or -math.inf) <= self._today_dba[location.name]:
            point: Point = location.name
            readings_dba = _readings(location.readings_dba, location.measured_dba)
            own_dbc = task.level_dbc
            if own_dbc is not None and task.level_dba is not None:
                # The task keeps its own C minus A at the location's higher level.
                own_dbc += self._today_dba[point] - task.level_dba
            level_dbc = _highest(own_dbc, location.level_dbc)
        else:
            assert task.level_dba is not None, "a valid task has a level or a location"
            by = task if task.source else job
            own = OwnLevel(task.level_dba, by.source, by.source_share_pct)
            point = self._own_point(job, number, own)
            readings_dba, level_dbc = _readings(task.readings_dba, task.level_dba), task.level_dbc
        return Spell(task.name, "task", point, task.duration_h, readings_dba, peak_dbc, level_dbc)

    def _own_point(self, job: Job, number: int, own: OwnLevel) -> Point:
        point = job.name, number
        self.own_levels[point] = own
        self._today_dba[point] = own.level_dba
        return point


def _readings(repeated_dba: Sequence[float], single_dba: float | None) -> tuple[float, ...]:
    return tuple(repeated_dba) or (() if single_dba is None else (single_dba,))


def _highest(*levels_db: float | None) -> float | None:
    return max((level_db for level_db in levels_db if level_db is not None), default=None)
