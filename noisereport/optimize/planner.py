"""Running the procedures for one plant, in an order that makes the most of the time."""

import dataclasses
import math
from collections.abc import Iterable, Mapping

from noisereport import money
from noisereport.acoustics.plausibility import warnings_for
from noisereport.errors import InputError, Problem
from noisereport.inputs import validation
from noisereport.inputs.plant import Plant
from noisereport.optimize.assumptions import basis_assumptions
from noisereport.optimize.extremes import engineering_program, hpd_program
from noisereport.optimize.joint import joint_and_frontier
from noisereport.optimize.models import Study
from noisereport.optimize.procedures import MixedRun, run_mixed
from noisereport.optimize.resources import Allowance, settle_allowance
from noisereport.optimize.shortfall import explain_shortfall
from noisereport.optimize.solver import solver_version
from noisereport.progress import ProgressListener
from noisereport.results import (
    DEFAULT_TIME_LIMIT_S,
    PROCEDURES,
    SOLVERS,
    FrontierPoint,
    Plan,
    Program,
)

#: E1's proof gets this share of the time that the other steps leave, up to so many slots. The
#: larger the plant, the less likely a proof in any usual time, and the less more time achieves.
PROOF_SHARES = ((80, 1.0), (130, 0.85), (math.inf, 0.3))


def plan(
    plant: Plant,
    *,
    procedures: Iterable[str] = PROCEDURES,
    solver: str = "cbc",
    time_limit_s: float = DEFAULT_TIME_LIMIT_S,
    on_progress: ProgressListener | None = None,
) -> Plan:
    """Find and audit each procedure's program within `time_limit_s` of wall time.

    Raises `InputError` if the plant or an argument is not valid.
    """
    wanted = {procedures} if isinstance(procedures, str) else set(procedures)
    _check_arguments(wanted, solver, time_limit_s)
    validation.validate(plant)
    study = Study(plant, solver, time_limit_s, on_progress)
    version = solver_version(solver)

    programs = {"hpd": hpd_program(study)}
    allowance = settle_allowance(study, programs["hpd"])
    frontier: tuple[FrontierPoint, ...] = ()
    if wanted & {"mixed", "joint"}:
        mixed = _run_mixed_then_e1(study, allowance)
        programs["mixed"] = _mixed_program(study, allowance, mixed, explain="mixed" in wanted)
        if "joint" in wanted:
            # Last, so that it has only the time that the paper's procedures did not need.
            programs["joint"], frontier = joint_and_frontier(study, allowance, mixed.design)
    elif "engineering" in wanted:
        study.e1(share=0.6)
        if plant.settings.total_budget is not None:
            study.prove_e1(share=1)
    if "engineering" in wanted:
        programs["engineering"] = engineering_program(study)

    programs = {name: programs[name] for name in PROCEDURES if name in wanted}
    return Plan(
        plant=plant,
        basis=study.basis,
        total_budget=allowance.total,
        hpd_budget=allowance.hpd,
        current_workers=allowance.current,
        available_workers=allowance.available,
        baseline=study.auditor.baseline(),
        programs=programs,
        recommended=_recommend(programs, allowance.total),
        frontier=frontier,
        assumptions=(*allowance.assumptions, *basis_assumptions(plant, study.basis)),
        warnings=tuple(dict.fromkeys([*plant.notes, *warnings_for(plant), *allowance.warnings])),
        solver=version,
    )


def _run_mixed_then_e1(study: Study, allowance: Allowance) -> MixedRun:
    """E1's proof is the slowest, and seldom changes a later step.

    So it takes the time that the others leave. The second pass reuses all that still holds.
    """
    if study.plant.settings.total_budget is None:
        return run_mixed(study, allowance)  # The budget rests on E1 as it stands.
    run_mixed(study, allowance)
    study.prove_e1(next(share for slots, share in PROOF_SHARES if len(study.space.top) <= slots))
    return run_mixed(study, allowance)


def _mixed_program(study: Study, allowance: Allowance, run: MixedRun, explain: bool) -> Program:
    program = study.program("mixed", run.design, run.steps, allowance.total, allowance.available)
    if program.feasible or not explain:
        return program
    return dataclasses.replace(program, shortfall=explain_shortfall(study, allowance, run))


def _recommend(programs: Mapping[str, Program], budget: float) -> str | None:
    """The mixed program follows the hierarchy of controls, so it comes first."""
    for name in ("mixed", "joint", "engineering", "hpd"):
        cost = programs[name].cost if name in programs else None
        if cost is not None and money.within(cost, budget):
            return name
    return None


def _check_arguments(procedures: set[str], solver: str, time_limit_s: float) -> None:
    problems = [
        Problem("This is not a procedure.", f"Choose from {', '.join(PROCEDURES)}.", value=name)
        for name in sorted(procedures - set(PROCEDURES))
    ]
    if not procedures:
        problems.append(Problem("No procedure is named.", f"Choose from {', '.join(PROCEDURES)}."))
    if solver not in SOLVERS:
        problems.append(Problem("This is not a solver.", "Choose cbc or highs.", value=solver))
    if math.isnan(time_limit_s) or time_limit_s <= 0:
        problems.append(Problem("The time limit must be above zero.", value=str(time_limit_s)))
    if problems:
        raise InputError(problems)
