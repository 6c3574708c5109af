"""Running the procedures for one plant, in an order that makes the most of the time."""

import dataclasses
import math
from collections.abc import Iterable

from noisereport import errors
from noisereport.acoustics.plausibility import warnings_for
from noisereport.acoustics.sound_field import SoundField
from noisereport.inputs import validation
from noisereport.inputs.plant import Plant
from noisereport.optimize.assumptions import basis_assumptions
from noisereport.optimize.crew import crew_of
from noisereport.optimize.extremes import engineering_program, hpd_program
from noisereport.optimize.joint import joint_and_frontier
from noisereport.optimize.models import Models
from noisereport.optimize.problem import Problem
from noisereport.optimize.procedures import MixedRun, run_mixed
from noisereport.optimize.recommendation import recommend
from noisereport.optimize.resources import Resources, settle_resources, settle_workforce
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
    field = SoundField.of(plant)
    workforce = settle_workforce(field)
    problem = Problem(field, crew_of(field, workforce.available))
    models = Models(problem, solver, time_limit_s, on_progress)
    version = solver_version(solver)

    programs = {"hpd": hpd_program(models)}
    resources = settle_resources(models, workforce, programs["hpd"])
    frontier: tuple[FrontierPoint, ...] = ()
    if wanted & {"mixed", "joint"}:
        mixed = _run_mixed_then_e1(models, resources)
        programs["mixed"] = _mixed_program(models, resources, mixed, explain="mixed" in wanted)
        if "joint" in wanted:
            # Last, so that it has only the time that the paper's procedures did not need.
            programs["joint"], frontier = joint_and_frontier(models, resources, mixed.design)
    elif "engineering" in wanted:
        models.e1(share=0.6)
        if plant.settings.total_budget is not None:
            models.prove_e1(share=1)
    if "engineering" in wanted:
        programs["engineering"] = engineering_program(models)

    programs = {name: programs[name] for name in PROCEDURES if name in wanted}
    found = Plan(
        plant=plant,
        basis=models.basis,
        total_budget=resources.total_budget,
        hpd_budget=resources.hpd_budget,
        current_workers=resources.current_workers,
        available_workers=resources.available_workers,
        baseline=models.auditor.baseline(),
        programs=programs,
        recommended=None,
        frontier=frontier,
        assumptions=(*resources.assumptions, *basis_assumptions(plant, models.basis)),
        warnings=tuple(dict.fromkeys([*plant.notes, *warnings_for(plant), *resources.warnings])),
        solver=version,
        solvers=tuple(solver_version(name) for name in sorted({solver, *models.solver.used})),
        crew=problem.crew,
        extra_workers_confirmed=workforce.confirmed,
        assessment_only=plant.settings.total_budget is None and not _offers_controls(plant),
    )
    return recommend(found)


def _offers_controls(plant: Plant) -> bool:
    statuses = {c.status for c in plant.controls} | {b.status for b in plant.barriers}
    return bool(statuses - {"excluded"})


def _run_mixed_then_e1(models: Models, resources: Resources) -> MixedRun:
    """E1's proof is the slowest, and seldom changes a later step.

    So it takes the time that the others leave. The second pass reuses all that still holds.
    """
    if models.problem.field.plant.settings.total_budget is None:
        return run_mixed(models, resources)  # The budget rests on E1 as it stands.
    run_mixed(models, resources)
    models.prove_e1(next(share for slots, share in PROOF_SHARES if len(models.space.top) <= slots))
    return run_mixed(models, resources)


def _mixed_program(models: Models, resources: Resources, run: MixedRun, explain: bool) -> Program:
    program = models.program(
        "mixed", run.design, run.steps, resources.total_budget, resources.available_workers
    )
    if program.feasible or not explain:
        return program
    return dataclasses.replace(program, shortfall=explain_shortfall(models, resources, run))


def _check_arguments(procedures: set[str], solver: str, time_limit_s: float) -> None:
    problems = [
        errors.Problem(
            "This is not a procedure.", f"Choose from {', '.join(PROCEDURES)}.", value=name
        )
        for name in sorted(procedures - set(PROCEDURES))
    ]
    if not procedures:
        problems.append(
            errors.Problem("No procedure is named.", f"Choose from {', '.join(PROCEDURES)}.")
        )
    if solver not in SOLVERS:
        problems.append(
            errors.Problem("This is not a solver.", "Choose cbc or highs.", value=solver)
        )
    if math.isnan(time_limit_s) or time_limit_s <= 0:
        problems.append(
            errors.Problem("The time limit must be above zero.", value=str(time_limit_s))
        )
    if problems:
        raise errors.InputError(problems)
