"""The inputs: a plant as the user describes it, frozen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Literal

from noisereport.decibels import energy_mean_db

Status = Literal["candidate", "required", "excluded"]
ProtectorKind = Literal["muff", "foam plug", "other plug"]
MeterClass = Literal["1", "2", "dosimeter"]

#: Mean absorption coefficients by kind of hall (ISO 11546-2, through secondary sources).
HALL_KINDS = {
    "almost empty": 0.05,
    "partly empty": 0.10,
    "with machines": 0.15,
    "irregular": 0.20,
    "some absorber": 0.25,
    "treated": 0.35,
    "heavily treated": 0.50,
}
#: The name of the job that tasks with no job make up.
UNNAMED_JOB = "All tasks"


@dataclass(frozen=True)
class Machine:
    """A point source. One that is only named as a `source` needs no position or level."""

    name: str
    x_m: float | None = None
    y_m: float | None = None
    #: At `distance_m`, reflections included. With a sound power: the data sheet's LpA.
    level_dba: float | None = None
    description: str = ""
    sound_power_db: float | None = None
    distance_m: float | None = None
    running_pct: float | None = None


@dataclass(frozen=True)
class Location:
    """A place in the plant, staffed or not. It has coordinates, a measurement, or both."""

    name: str
    x_m: float | None = None
    y_m: float | None = None
    measured_dba: float | None = None
    peak_dbc: float | None = None
    description: str = ""
    #: Repeated readings. Their energy mean is `measured_dba`.
    readings_dba: tuple[float, ...] = ()
    #: People here in each period. Blank is 1, or 0 where there are jobs.
    workers: int | None = None
    #: Names of the protectors worn here today.
    hpd_worn: tuple[str, ...] = ()
    rotate: bool = True
    level_dbc: float | None = None
    #: The machine that makes the measured level, and its share of the energy above the ambient.
    source: str | None = None
    source_share_pct: float | None = None

    def __post_init__(self) -> None:
        if self.measured_dba is None and self.readings_dba:
            object.__setattr__(self, "measured_dba", energy_mean_db(self.readings_dba))


@dataclass(frozen=True)
class Task:
    """Part of a job's day, at its own level or at a location's."""

    name: str
    duration_h: float
    level_dba: float | None = None
    #: Tasks with no job are one job.
    job: str = ""
    location: str | None = None
    #: Repeated readings. Their energy mean is `level_dba`.
    readings_dba: tuple[float, ...] = ()
    level_dbc: float | None = None
    peak_dbc: float | None = None
    source: str | None = None
    source_share_pct: float | None = None

    def __post_init__(self) -> None:
        if self.level_dba is None and self.readings_dba:
            object.__setattr__(self, "level_dba", energy_mean_db(self.readings_dba))


@dataclass(frozen=True, kw_only=True)
class Sample:
    """One personal measurement, in whichever form the instrument gave it."""

    lex_8h_dba: float | None = None
    twa_dba: float | None = None
    dose_pct: float | None = None
    laeq_dba: float | None = None
    #: With an LAeq, how long the work lasts. With a dose, how long the dosimeter ran.
    duration_h: float | None = None


@dataclass(frozen=True)
class Job:
    """People who do the same work. Their day is its tasks, its personal samples, or both."""

    name: str
    workers: int | None = None
    samples: tuple[Sample, ...] = ()
    hpd_worn: tuple[str, ...] = ()
    rotate: bool = True
    peak_dbc: float | None = None
    source: str | None = None
    source_share_pct: float | None = None


@dataclass(frozen=True)
class Control:
    """A way to quieten one machine. At most one is chosen per machine and group."""

    machine: str
    name: str
    cost: float
    reduction_db: float
    group: str = ""
    status: Status = "candidate"


@dataclass(frozen=True)
class Barrier:
    """A screen that lowers the whole level at each location named in `reductions_db`."""

    name: str
    cost: float
    reductions_db: Mapping[str, float] = field(hash=False)
    status: Status = "candidate"


@dataclass(frozen=True)
class Protector:
    """A hearing protection device (HPD). Its cost is per location where it is worn."""

    name: str
    cost: float
    nrr_db: float | None = None
    snr_db: float | None = None
    h_db: float | None = None
    m_db: float | None = None
    l_db: float | None = None
    slc80_db: float | None = None
    attenuation_db: float | None = None
    kind: ProtectorKind | None = None


@dataclass(frozen=True)
class Worker:
    """A named member of the crew."""

    name: str
    threshold_shift: bool = False
    #: The job or staffed location where they are today.
    post: str | None = None
    #: The posts that they can work at; blank is any.
    can_work_at: tuple[str, ...] = ()
    #: Their own 8-hour limit, without protectors.
    limit_dba: float | None = None


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The Budget sheet. None means blank: a default is used, and listed as an assumption."""

    total_budget: float | None = None
    hpd_budget: float | None = None
    current_workers: int | None = None
    available_workers: int | None = None
    periods: int | None = None
    shift_h: float | None = None
    ambient_dba: float | None = None
    standard: str | None = None
    limit_dba: float | None = None
    exchange_rate_db: float | None = None
    derating: str | None = None
    c_minus_a_db: float | None = None
    safety_margin_db: float | None = None
    room_constant_m2: float | None = None
    site: str | None = None
    currency: str | None = None
    assessor: str | None = None
    survey_date: str | None = None
    instrument: str | None = None
    calibration: str | None = None
    email_to: tuple[str, ...] = ()
    hall_length_m: float | None = None
    hall_width_m: float | None = None
    hall_height_m: float | None = None
    #: The mean absorption coefficient, or a key of `HALL_KINDS`.
    absorption: float | str | None = None
    reverberation_time_s: float | None = None
    decay_per_doubling_db: float | None = None
    #: False refuses the fit of a hall to the measured locations.
    fit_to_measurements: bool | None = None
    meter_class: MeterClass | None = None
    cost_per_extra_worker: float | None = None
    #: As HH:MM.
    shift_start: str | None = None


@dataclass(frozen=True)
class UnreadColumn:
    """A column that the reader did not use, and that looks like an input."""

    sheet: str
    #: Its heading's cell, or its first filled one.
    cell: str
    heading: str
    looks_like: Literal["levels", "durations", "headcounts", "statuses"]
    #: Whether reading it could make the verdict worse.
    could_change_verdict: bool
    #: How the user can settle it.
    remedy: str


@dataclass(frozen=True, kw_only=True)
class Plant:
    """Everything that a plan is made from."""

    machines: Sequence[Machine] = ()
    locations: Sequence[Location] = ()
    tasks: Sequence[Task] = ()
    jobs: Sequence[Job] = ()
    controls: Sequence[Control] = ()
    barriers: Sequence[Barrier] = ()
    protectors: Sequence[Protector] = ()
    workers: Sequence[Worker] = ()
    settings: Settings = Settings()
    #: What the reader noticed about the file. It is passed on to the report, but is no input.
    notes: Sequence[str] = field(default=(), compare=False)
    unread: Sequence[UnreadColumn] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        for declared in fields(self):
            if declared.name != "settings":
                object.__setattr__(self, declared.name, tuple(getattr(self, declared.name)))
