"""The inputs: a plant as the user describes it, frozen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

Status = Literal["candidate", "required", "excluded"]
ProtectorKind = Literal["muff", "foam plug", "other plug"]


@dataclass(frozen=True)
class Machine:
    """A point source, with its level at 1 m."""

    name: str
    x_m: float
    y_m: float
    level_dba: float
    description: str = ""


@dataclass(frozen=True)
class Location:
    """A place that needs one worker in every period. It has coordinates, a measurement, or both."""

    name: str
    x_m: float | None = None
    y_m: float | None = None
    measured_dba: float | None = None
    peak_dbc: float | None = None
    description: str = ""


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


@dataclass(frozen=True, kw_only=True)
class Plant:
    """Everything that a plan is made from."""

    machines: Sequence[Machine] = ()
    locations: Sequence[Location]
    controls: Sequence[Control] = ()
    barriers: Sequence[Barrier] = ()
    protectors: Sequence[Protector] = ()
    workers: Sequence[Worker] = ()
    settings: Settings = Settings()
    #: What the reader noticed about the file. It is passed on to the report, but is no input.
    notes: Sequence[str] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        lists = ("machines", "locations", "controls", "barriers", "protectors", "workers", "notes")
        for name in lists:
            object.__setattr__(self, name, tuple(getattr(self, name)))
