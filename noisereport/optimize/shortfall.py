"""When the mixed procedure finds no program: what blocks it, and what budget would do."""

import math

from noisereport import money
from noisereport.optimize.arrays import DOSE_CAP, Floats
from noisereport.optimize.fast.rotation.crew import staff
from noisereport.optimize.models import Study
from noisereport.optimize.procedures import MixedRun, run_mixed
from noisereport.optimize.resources import Allowance
from noisereport.results import Shortfall

#: Runs spent on narrowing a sufficient budget down.
BISECTIONS = 6
#: The advice is a courtesy, so it gets at most this long.
ADVICE_S = 8.0


def explain_shortfall(study: Study, allowance: Allowance, failed: MixedRun) -> Shortfall:
    """Any budget named here is one at which the procedure was run, and passed its audit."""
    selection = study.space.nothing if failed.selection is None else failed.selection
    blocking = _over_limit(study, study.weights(selection))
    title = "Looking for a budget that is enough"
    with study.working_on(title, 0.5), study.limited_to(0.5, ADVICE_S, quietly=True):
        enough = _sufficient_allowance(study, allowance)
    if enough is not None:
        return Shortfall(blocking, enough.total, enough.hpd)
    quietest = study.weights(study.space.top) * study.ladder.passed[-1]
    with study.working_on("Looking for locations that no budget can fix", 0.1) as solver:
        staffed = staff(quietest, study.basis.periods, allowance.available, solver)
    if staffed.outcome != "infeasible":
        return Shortfall(blocking)
    # Where one period is too much, no crew helps either; name those first and alone.
    hopeless = _over_limit(study, quietest / study.basis.periods)
    return Shortfall(blocking, unfixable_locations=hopeless or _over_limit(study, quietest))


def _over_limit(study: Study, weights: Floats) -> tuple[str, ...]:
    over = weights * study.basis.periods > DOSE_CAP
    return tuple(place for place, is_over in zip(study.places, over, strict=True) if is_over)


def _sufficient_allowance(study: Study, allowance: Allowance) -> Allowance | None:
    """Success need not grow steadily with the budget, so this is a good budget, not the least."""
    best = next((a for a in _generous(study, allowance) if _succeeds(study, a)), None)
    if best is None:
        return None
    too_little = allowance.total
    for _ in range(BISECTIONS):
        total = _round_up((too_little * best.total) ** 0.5 or best.total / 8)
        if study.solver.expired or not too_little < total < best.total:
            break
        trial = best.with_total(total)
        if _succeeds(study, trial):
            best = trial
        else:
            too_little = total
    return best


def _generous(study: Study, allowance: Allowance) -> list[Allowance]:
    """Budgets that are likely to work, those that keep the user's HPD budget first."""
    every_protector = len(study.places) * float(study.ladder.costs[-1])
    everything = money.total([study.catalogue.cost(study.space.top), every_protector])
    e1 = study.e1()
    trials = [allowance.with_total(e1.objective)] if e1.solution is not None else []
    trials.append(allowance.with_total(everything))
    trials.append(Allowance(everything, every_protector, allowance.current, allowance.available))
    return [trial for trial in trials if trial.total > allowance.total or trial.hpd > allowance.hpd]


def _succeeds(study: Study, allowance: Allowance) -> bool:
    run = run_mixed(study, allowance)
    return study.program(
        "mixed", run.design, run.steps, allowance.total, allowance.available
    ).feasible


def _round_up(amount: float) -> float:
    """To two significant digits, as a person would name a budget."""
    unit = 10.0 ** (math.floor(math.log10(amount)) - 1) if amount else 1.0
    return float(money.exact(math.ceil(amount / unit) * unit))
