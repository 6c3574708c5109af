"""When the mixed procedure finds no program: what blocks it, and what budget would do."""

import math

from noisereport import money
from noisereport.optimize.arrays import DOSE_CAP, Floats
from noisereport.optimize.fast.rotation.crew import staff
from noisereport.optimize.models import Models
from noisereport.optimize.procedures import MixedRun, run_mixed
from noisereport.optimize.resources import Resources
from noisereport.results import Shortfall

#: Runs spent on narrowing a sufficient budget down.
BISECTIONS = 6
#: The advice is a courtesy, so it gets at most this long.
ADVICE_S = 8.0


def explain_shortfall(models: Models, resources: Resources, failed: MixedRun) -> Shortfall:
    """Any budget named here is one at which the procedure was run, and passed its audit."""
    selection = models.space.nothing if failed.selection is None else failed.selection
    blocking = _over_limit(models, models.roster_problem(selection).weights)
    title = "Looking for a budget that is enough"
    with models.working_on(title, 0.5), models.limited_to(0.5, ADVICE_S, quietly=True):
        enough = _sufficient_resources(models, resources)
    if enough is not None:
        return Shortfall(blocking, enough.total_budget, enough.hpd_budget)
    quietest = models.quietest.option_weights.min(axis=1)
    with models.working_on("Looking for locations that no budget can fix", 0.1) as solver:
        strongest = models.quietest.wearing(models.quietest.option_weights.argmin(axis=1))
        staffed = staff(strongest, resources.available_workers, solver)
    if staffed.outcome != "infeasible":
        return Shortfall(blocking)
    # Where one period is too much, no crew helps either; name those first and alone.
    hopeless = _over_limit(models, quietest / models.basis.periods)
    return Shortfall(blocking, unfixable_locations=hopeless or _over_limit(models, quietest))


def _over_limit(models: Models, weights: Floats) -> tuple[str, ...]:
    over = weights * models.basis.periods > DOSE_CAP
    return models.problem.names(over)


def _sufficient_resources(models: Models, resources: Resources) -> Resources | None:
    """Success need not grow steadily with the budget, so this is a good budget, not the least."""
    best = next((a for a in _generous(models, resources) if _succeeds(models, a)), None)
    if best is None:
        return None
    too_little = resources.total_budget
    for _ in range(BISECTIONS):
        total = _round_up((too_little * best.total_budget) ** 0.5 or best.total_budget / 8)
        if models.solver.expired or not too_little < total < best.total_budget:
            break
        trial = best.with_total(total)
        if _succeeds(models, trial):
            best = trial
        else:
            too_little = total
    return best


def _generous(models: Models, resources: Resources) -> list[Resources]:
    """Budgets that are likely to work, those that keep the user's HPD budget first."""
    every_protector = models.problem.seats.sum() * models.problem.protectors.costs[-1]
    everything = money.total([models.catalogue.cost(models.space.top), every_protector])
    e1 = models.e1()
    trials = [resources.with_total(e1.objective)] if e1.solution is not None else []
    trials.append(resources.with_total(everything))
    trials.append(
        Resources(
            everything, every_protector, resources.current_workers, resources.available_workers
        )
    )
    return [
        trial
        for trial in trials
        if trial.total_budget > resources.total_budget or trial.hpd_budget > resources.hpd_budget
    ]


def _succeeds(models: Models, resources: Resources) -> bool:
    run = run_mixed(models, resources)
    return models.program(
        "mixed", run.design, run.steps, resources.total_budget, resources.available_workers
    ).feasible


def _round_up(amount: float) -> float:
    """To two significant digits, as a person would name a budget."""
    unit = 10.0 ** (math.floor(math.log10(amount)) - 1) if amount else 1.0
    return float(money.exact(math.ceil(amount / unit) * unit))
