"""The paper's mixed procedure (section 4.3): controls first, then rotation, protectors last."""

from dataclasses import dataclass, field
from typing import TypeVar

from noisereport import money
from noisereport.optimize.answer import Answer
from noisereport.optimize.arrays import Ints
from noisereport.optimize.design import Design
from noisereport.optimize.models import Study, as_step
from noisereport.optimize.resources import Allowance
from noisereport.results import Step

T = TypeVar("T")


@dataclass
class MixedRun:
    """The steps that ran, and the design that step 12 accepts, if they led to one."""

    steps: list[Step] = field(default_factory=list)
    design: Design | None = None
    #: The controls of the last E2 that had an answer.
    selection: Ints | None = None

    def record(
        self,
        number: int,
        model: str,
        answer: Answer[T],
        budget: float | None = None,
        crew: int | None = None,
    ) -> T | None:
        """Note a step and hand on its solution."""
        self.steps.append(as_step(number, model, answer, budget, crew))
        return answer.solution


def run_mixed(study: Study, allowance: Allowance) -> MixedRun:
    """Steps 1 to 12. Each takes a share of the time left, so none can starve those after it."""
    run = MixedRun()
    run.design = _steps(study, allowance, run)
    return run


def _steps(study: Study, allowance: Allowance, run: MixedRun) -> Design | None:
    total, current, available = allowance.total, allowance.current, allowance.available

    # Step 1: can controls alone meet the limit within the budget?
    selection = run.record(1, "E1", study.e1(), budget=total)
    if selection is not None and study.space.affords(selection, total):
        return study.without_rotation(selection)

    # A roster is the last step of every route, so only E1's proof may be waiting behind it.
    last_share = 0.85 if study.e1().proven else 0.6

    # Step 2: spend the budget on the loudest location.
    selection = run.selection = run.record(2, "E2", study.e2(total, share=0.4), budget=total)
    if selection is None:
        return None  # The required items alone cost more than the budget.
    weights = study.weights(selection)

    # Step 3: rotate the current crew.
    days = run.record(3, "A1", study.a1(weights, current, last_share), crew=current)
    if days is not None:
        return Design.bare(selection, days)

    # Steps 4 and 5: rotate the smallest crew that is enough.
    days = run.record(4, "A2", study.a2(weights, available, share=0.25), crew=available)
    if days is not None:
        days = run.record(5, "A1", study.a1(weights, len(days), last_share, days), crew=len(days))
        return None if days is None else Design.bare(selection, days)

    # Step 6: choose the controls again, keeping money back for protectors.
    budget = max(money.total([total, -allowance.hpd]), study.space.base_cost)
    selection = run.selection = run.record(6, "E2", study.e2(budget, share=0.45), budget=budget)
    if selection is None:
        return None
    weights = study.weights(selection)
    budget = max(0.0, money.total([total, -study.catalogue.cost(selection)]))

    # Steps 7 and 8: the fewest protectors for the current crew, then its best roster.
    protection = run.record(7, "H1", study.h(weights, current, budget, 0.4), budget, current)
    if protection is not None:
        weights = study.weights(selection, protection.worn)
        days = run.record(
            8, "A1", study.a1(weights, current, last_share, protection.days), crew=current
        )
        return None if days is None else Design(selection, protection.worn, days)

    # Step 9: the fewest protectors with everyone available. The paper would now raise the
    # budget; we never spend more than the user allowed, and say what would be enough instead.
    protection = run.record(9, "H2", study.h(weights, available, budget, 0.45), budget, available)
    if protection is None:
        return None
    weights = study.weights(selection, protection.worn)

    # Steps 10 and 11: the smallest crew with those protectors, then its best roster.
    days = run.record(10, "A2", study.a2(weights, available, 0.3, protection.days), crew=available)
    if days is not None:
        days = run.record(11, "A1", study.a1(weights, len(days), last_share, days), crew=len(days))
    return None if days is None else Design(selection, protection.worn, days)
