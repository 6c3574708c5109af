"""A plant as the user describes it, frozen: its parts, and the sheet that holds each."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Annotated, Literal

from noisereport.inputs.fields import MAX_CREW, Sheet, annotations_of
from noisereport.inputs.purchases import Barrier, Control, Protector, with_groups_spelt_alike
from noisereport.inputs.settings import HALL_KINDS, Settings
from noisereport.inputs.workplace import UNNAMED_JOB, Job, Location, Machine, Sample, Task, Worker

__all__ = [
    "HALL_KINDS",
    "SHEETS",
    "UNNAMED_JOB",
    "Barrier",
    "Control",
    "Job",
    "Location",
    "LooksLike",
    "Machine",
    "Plant",
    "Protector",
    "Sample",
    "Settings",
    "Task",
    "UnreadColumn",
    "Worker",
    "has_headcounts",
    "job_names",
    "job_seats",
    "location_seats",
    "post_seats",
]

LooksLike = Literal["levels", "durations", "headcounts", "statuses"]


@dataclass(frozen=True)
class UnreadColumn:
    """A column that looks like an input, and that the reader did not use or may have misread."""

    sheet: str
    #: Its heading's cell, or its first filled one.
    cell: str
    heading: str
    looks_like: LooksLike
    could_change_verdict: bool
    #: How the user can settle it.
    remedy: str
    #: Where it is, what is in doubt, and the remedy. `Plant.notes` has it too.
    note: str = ""


_BLANK_SETTINGS = Settings()


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Plant:
    """Everything that a plan is made from."""

    machines: Annotated[Sequence[Machine], Sheet(
        "Machines", Machine,
        "One row for each source of noise. One that is only named as a Source needs no position "
        "or level.",
        most=2_000,
        synonyms="Machine list, Machine data, Machinery, Noise sources, Equipment, Sources")] = ()
    locations: Annotated[Sequence[Location], Sheet(
        "Locations", Location,
        "One row for each place of work or measured point, with its measured level, its position "
        "on a floor plan, or both.",
        most=2_000,
        synonyms="Worker locations, Work locations, Location list, Workstations, Stations, "
        "Workplaces, Work areas, Work positions, Positions")] = ()
    tasks: Annotated[Sequence[Task], Sheet(
        "Tasks", Task,
        "One row for each part of a job's day: how long it lasts, and its level or its location.",
        most=40_000, added=True, synonyms="Task list, Work tasks, Activities")] = ()
    jobs: Annotated[Sequence[Job], Sheet(
        "Jobs", Job,
        "One row for each job, with its headcount and, if a dosimeter was worn, its result.",
        most=5_000, added=True, synonyms="Job list, Job titles")] = ()
    controls: Annotated[Sequence[Control], Sheet(
        "Controls", Control,
        "One row for each way to quieten a machine. At most one is chosen per machine and group.",
        most=20_000,
        synonyms="Engineering controls, Noise controls, Machine controls, Source controls, "
        "Control methods, Control measures, Control options, Treatments")] = ()
    barriers: Annotated[Sequence[Barrier], Sheet(
        "Barriers", Barrier, "One row for each barrier and each location that it shields.",
        most=5_000,
        synonyms="Noise barriers, Sound barriers, Acoustic barriers, Barrier matrix, Screens")] = ()
    protectors: Annotated[Sequence[Protector], Sheet(
        "HPDs", Protector,
        "One row for each hearing protector. Give the rating that your standard uses.",
        most=500,
        synonyms="Hearing protectors, Hearing protection, Hearing protection devices, Protectors, "
        "Ear protection, PPE")] = ()
    workers: Annotated[Sequence[Worker], Sheet(
        "Workers", Worker,
        "The crew by name, current workers first. Without it they are W1, W2 and so on.",
        most=MAX_CREW,
        synonyms="Worker list, Crew, Employees, Staff, Operators")] = ()
    settings: Annotated[Settings, Sheet(
        "Budget", Settings, "The rules, the budget and other settings. Any may be left blank.",
        synonyms="Settings, Budget and settings, Budget settings, Budget and workforce, "
        "Parameters, Setup, Configuration, Config")] = _BLANK_SETTINGS
    # fmt: on
    #: What the reader noticed about the file. It is passed on to the report, but is no input.
    notes: Sequence[str] = field(default=(), compare=False)
    unread: Sequence[UnreadColumn] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        for declared in fields(self):
            if declared.name != "settings":
                object.__setattr__(self, declared.name, tuple(getattr(self, declared.name)))
        object.__setattr__(self, "controls", with_groups_spelt_alike(self.controls))


#: field of `Plant` -> its sheet
SHEETS: dict[str, Sheet] = annotations_of(Plant)


def job_names(plant: Plant) -> list[str]:
    """The jobs' names: those on the Jobs sheet, then those that only tasks give."""
    named = [job.name for job in plant.jobs] + [task.job or UNNAMED_JOB for task in plant.tasks]
    return list(dict.fromkeys(named))


def has_headcounts(plant: Plant) -> bool:
    """Whether the workbook says how many people work where, by jobs or a Workers column."""
    return bool(plant.jobs or plant.tasks) or any(p.workers is not None for p in plant.locations)


def location_seats(plant: Plant) -> list[tuple[Location, int]]:
    """Each location with its headcount. A blank one is 1, or 0 in a plant that has jobs."""
    blank = 0 if plant.jobs or plant.tasks else 1
    return [(place, blank if place.workers is None else place.workers) for place in plant.locations]


def job_seats(plant: Plant) -> dict[str, int]:
    """job -> its headcount. A blank one is 1."""
    entered = {job.name: job.workers for job in plant.jobs if job.workers is not None}
    return {name: entered.get(name, 1) for name in job_names(plant)}


def post_seats(plant: Plant) -> dict[str, int]:
    """post -> the people at it in each period, for the staffed locations and then the jobs."""
    seats = [(place.name, count) for place, count in location_seats(plant)]
    return {name: count for name, count in (*seats, *job_seats(plant).items()) if count}
