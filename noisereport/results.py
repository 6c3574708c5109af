"""The results: programs, the steps that led to them, and the plan that holds them all."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from noisereport.acoustics.basis import Basis
from noisereport.inputs.plant import Barrier, Control, Plant, Protector

PROCEDURES = ("engineering", "hpd", "mixed", "joint")
SOLVERS = ("cbc", "highs")
DEFAULT_TIME_LIMIT_S = 60.0

#: `infeasible` is proved; `undecided` means that time ran out first.
ProgramStatus = Literal["feasible", "infeasible", "undecided"]
#: `feasible` is an answer not proved best; `unknown` is neither an answer nor a proof of none.
Outcome = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Step:
    """One model solved, numbered as in the paper's mixed procedure.

    The objective is a cost (E1), the highest level in dBA (E2), changeovers (A1), workers (A2)
    or locations with protectors (H1, H2). The joint procedure has four steps of its own: J1 to
    J4 minimise locations with protectors, extra workers, cost and changeovers.
    """

    step: int
    model: str
    outcome: Outcome
    objective: float | None = None
    #: No answer can be lower than this.
    bound: float | None = None
    #: The money and the number of workers that the model was allowed, where it has such a limit.
    budget: float | None = None
    crew: int | None = None

    @property
    def proven(self) -> bool:
        """Whether the step ended in a proof, of the best answer or that there is none."""
        return self.outcome in ("optimal", "infeasible")

    @property
    def gap(self) -> float | None:
        """How far the objective may be from the best, in the objective's own unit."""
        if self.objective is None or self.bound is None:
            return None
        return max(0.0, self.objective - self.bound)


@dataclass(frozen=True)
class WorkerDay:
    """One row of a roster: a location, or None for quiet work elsewhere, in each period."""

    worker: str
    periods: tuple[str | None, ...]
    #: Planning dose at the ear: every level counts, and it is 1 at the planning limit.
    dose: float
    twa_dba: float
    unprotected_dose: float
    unprotected_twa_dba: float
    threshold_shift: bool = False


@dataclass(frozen=True)
class Shortfall:
    """Why the mixed procedure has no program, and what would give one."""

    #: Locations still over the limit with the controls that the budget bought.
    blocking_locations: tuple[str, ...] = ()
    #: A total budget at which the procedure was run and succeeded, with that run's HPD budget.
    sufficient_budget: float | None = None
    sufficient_hpd_budget: float | None = None
    #: Where no budget is enough: locations over the limit with every control and protector.
    unfixable_locations: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Program:
    """A procedure's answer. Unless it is feasible, only the steps and the shortfall are filled."""

    procedure: str
    status: ProgramStatus
    proven: bool
    cost: float | None = None
    controls: tuple[Control, ...] = ()
    barriers: tuple[Barrier, ...] = ()
    #: location -> the protector worn there
    protectors: Mapping[str, Protector] = field(default_factory=dict)
    #: location -> level after controls and barriers, before protectors
    levels_dba: Mapping[str, float] = field(default_factory=dict)
    #: Those who work at least one period, in crew order.
    roster: tuple[WorkerDay, ...] = ()
    changeovers: int | None = None
    #: By how much every level could be under-predicted before someone is over the limit.
    #: The safety margin is part of it; protectors count only if the standard credits them.
    headroom_db: float | None = None
    steps: tuple[Step, ...] = ()
    shortfall: Shortfall | None = None

    @property
    def feasible(self) -> bool:
        """Whether there is a program: one that keeps every planning dose within the limit."""
        return self.status == "feasible"

    @property
    def workers(self) -> int | None:
        """How many people the roster needs."""
        return len(self.roster) if self.feasible else None


@dataclass(frozen=True)
class Baseline:
    """Today: no new controls, no protectors, one worker at each location all day."""

    levels_dba: Mapping[str, float]
    roster: tuple[WorkerDay, ...]


@dataclass(frozen=True)
class FrontierPoint:
    """The least cost at which a crew meets the limit without protectors."""

    cost: float
    workers: int
    rotation: bool
    proven: bool
    controls: tuple[Control, ...] = ()
    barriers: tuple[Barrier, ...] = ()


@dataclass(frozen=True)
class Assumption:
    """A setting left blank whose default shaped the result."""

    setting: str
    value: str
    reason: str = ""


@dataclass(frozen=True, kw_only=True)
class Plan:
    """Everything found for one plant."""

    plant: Plant
    basis: Basis
    total_budget: float
    hpd_budget: float
    current_workers: int
    available_workers: int
    baseline: Baseline
    #: procedure -> its program, for each procedure run, in the order of `PROCEDURES`
    programs: Mapping[str, Program]
    #: The procedure whose program is recommended, if any.
    recommended: str | None
    #: Cheapest first. Crew sizes that save nothing over a smaller one are left out.
    frontier: tuple[FrontierPoint, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    warnings: tuple[str, ...] = ()
    #: Name and version, such as "CBC 2.10.3".
    solver: str = ""

    @property
    def recommended_program(self) -> Program | None:
        """The program to carry out, if there is one."""
        return None if self.recommended is None else self.programs[self.recommended]
