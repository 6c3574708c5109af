"""A plan as JSON. Numbers are not rounded, and nothing depends on the clock."""

import math
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from noisereport.compliance import Assessment, Exposure, Findings, assess
from noisereport.inputs.fingerprint import fingerprint
from noisereport.inputs.plant import Barrier, Control
from noisereport.results import FrontierPoint, Plan, Program, Step, WorkerDay
from noisereport.version import __version__

FORMAT = 1
Json = dict[str, Any]


def to_json(plan: Plan) -> Json:
    """Everything found, in plain lists and dictionaries that are strict JSON."""
    assessment = assess(plan)
    settings = plan.plant.settings
    document = {
        "format": FORMAT,
        "site": settings.site,
        "standard": plan.basis.standard.name,
        "currency": settings.currency,
        "budget": {"total": plan.total_budget, "hpd": plan.hpd_budget},
        "workforce": {"current": plan.current_workers, "available": plan.available_workers},
        "basis": _basis(plan),
        "baseline": {
            "levels": dict(plan.baseline.levels_dba),
            "roster": [_day(day) for day in plan.baseline.roster],
        },
        "recommended": plan.recommended,
        "programs": {name: _program(assessment, p) for name, p in plan.programs.items()},
        "frontier": [_frontier_point(point) for point in plan.frontier],
        "compliance": _compliance(assessment),
        "assumptions": [asdict(assumption) for assumption in plan.assumptions],
        "warnings": list(assessment.warnings),
        "fingerprint": fingerprint(plan.plant),
        "version": __version__,
        "solver": plan.solver,
    }
    return {key: _strict(value) for key, value in document.items()}


def _strict(value: object) -> object:
    """Tuples become lists, and what JSON has no number for, such as an open bound, null."""
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        # 90 and 90.0 are one input, so they must be one output.
        return int(value) if value.is_integer() and abs(value) < 2**53 else float(value)
    return value


def _basis(plan: Plan) -> Json:
    basis = plan.basis
    return {
        "limit": basis.limit_dba,
        "planning_limit": basis.planning_limit_dba,
        "exchange_rate": basis.exchange_db,
        "derating": basis.derating.name,
        "periods": basis.periods,
        "shift_hours": basis.shift_h,
    }


def _day(day: WorkerDay) -> Json:
    return {
        "worker": day.worker,
        "periods": day.periods,
        "dose": day.dose,
        "twa": day.twa_dba,
        "unprotected_dose": day.unprotected_dose,
        "unprotected_twa": day.unprotected_twa_dba,
    }


def _purchases(controls: Iterable[Control], barriers: Iterable[Barrier]) -> Json:
    return {
        "controls": [{"machine": control.machine, "control": control.name} for control in controls],
        "barriers": [barrier.name for barrier in barriers],
    }


def _program(assessment: Assessment, program: Program) -> Json:
    return {
        "status": program.status,
        "proven": program.proven,
        "cost": program.cost,
        "within_budget": assessment.within_budget(program.procedure),
        **_purchases(program.controls, program.barriers),
        "hpds": {at: protector.name for at, protector in program.protectors.items()},
        "levels": dict(program.levels_dba),
        "workers": program.workers,
        "changeovers": program.changeovers,
        "headroom_db": program.headroom_db,
        "roster": [_day(day) for day in program.roster],
        "steps": [_step(step) for step in program.steps],
        "shortfall": program.shortfall and asdict(program.shortfall),
    }


def _step(step: Step) -> Json:
    return {
        "step": step.step,
        "model": step.model,
        "outcome": step.outcome,
        "objective": step.objective,
        "bound": step.bound,
        "gap": step.gap,
    }


def _frontier_point(point: FrontierPoint) -> Json:
    return {
        "cost": point.cost,
        "workers": point.workers,
        "rotation": point.rotation,
        "proven": point.proven,
        **_purchases(point.controls, point.barriers),
    }


def _compliance(assessment: Assessment) -> Json:
    verdict, law = assessment.verdict, assessment.law
    found = assessment.programs
    return {
        "source": law.standard.source,
        "limit": law.limit.level_dba,
        "credits_protectors": law.standard.credits_protectors,
        "verdict": {
            "outlook": verdict.outlook,
            "headline": verdict.headline,
            "today": verdict.today.text,
            "after": verdict.after.text,
        },
        "ceiling": assessment.ceiling_check,
        "peak": assessment.peak_check,
        "today": _findings(assessment.today),
        "programs": {
            name: _findings(found[name]) if name in found else None
            for name in assessment.plan.programs
        },
    }


def _findings(findings: Findings) -> Json:
    return {
        "workers_over": findings.workers_over,
        "headroom_db": findings.headroom and findings.headroom.db,
        "workers": [_exposure(exposure) for exposure in findings.exposures],
        "over_ceiling": findings.ceiling_locations,
        "over_peak": findings.peak_locations,
        "over_protected": findings.over_protected_locations,
        "hpds_to_issue": {issue.protector.name: len(issue.wearers) for issue in findings.issues},
        "extra_protection": [
            {
                "worker": need.worker,
                "needed_db": need.needed_db,
                "hpd": need.protector and need.protector.name,
            }
            for need in findings.extra_protection
        ],
    }


def _exposure(exposure: Exposure) -> Json:
    action = exposure.action
    return {
        "worker": exposure.day.worker,
        "over": exposure.over,
        "relies_on_protectors": exposure.relies_on_protectors,
        "limit_dose": exposure.unprotected.dose,
        "limit_level": exposure.unprotected.level_dba,
        "action_dose": action and action.dose,
        "action_level": action and action.level_dba,
        "at_ear_level": exposure.at_ear.level_dba,
        "peak": exposure.peak_dbc,
        "duties": [{"topic": duty.topic, "clause": duty.clause} for duty in exposure.duties],
    }
