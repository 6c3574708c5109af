"""The money and the workers that a plan may use, with the defaults for those left blank."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from noisereport import money
from noisereport.optimize.fast.rotation.packing import first_fit_bound
from noisereport.optimize.models import Study
from noisereport.results import Assumption, Program


@dataclass(frozen=True)
class Allowance:
    """Total and protector budgets, and the current and the largest crew."""

    total: float
    hpd: float
    current: int
    available: int
    assumptions: tuple[Assumption, ...] = ()
    warnings: tuple[str, ...] = ()
    #: Where the HPD budget is blank, the program from which its default follows.
    hpd_default_from: Program | None = None

    def with_total(self, total: float) -> Self:
        """The allowance that the user would get by entering this total and nothing else."""
        if self.hpd_default_from is None:
            return replace(self, total=total, hpd=min(self.hpd, total))
        return replace(self, total=total, hpd=_default_hpd(total, self.hpd_default_from)[0])


def settle_allowance(study: Study, hpd_based: Program) -> Allowance:
    """Take what the settings give, and work out the rest as the paper's example does."""
    settings = study.plant.settings
    assumed: list[Assumption] = []
    warnings = []

    def assume_money(setting: str, amount: float, reason: str) -> float:
        assumed.append(Assumption(setting, money.format_money(amount, settings.currency), reason))
        return amount

    def assume_crew(setting: str, workers: int, reason: str) -> int:
        assumed.append(Assumption(setting, str(workers), reason))
        return workers

    total = settings.total_budget
    if total is None:
        total = assume_money("Total budget", *_default_total(study))
    hpd = settings.hpd_budget
    if hpd is None:
        hpd = assume_money("HPD budget", *_default_hpd(total, hpd_based))
    elif hpd > total:
        warnings.append(
            "The HPD budget is more than the assumed total budget, so it was cut to "
            f"{money.format_money(total, settings.currency)}. Enter a total budget."
        )
        hpd = total
    current = settings.current_workers
    if current is None:
        current = assume_crew("Current workers", len(study.places), "One per location")
    available = settings.available_workers
    if available is None:
        available = assume_crew("Available workers", *_default_available(study, current))
    default_from = hpd_based if settings.hpd_budget is None else None
    return Allowance(total, hpd, current, available, tuple(assumed), tuple(warnings), default_from)


def _default_total(study: Study) -> tuple[float, str]:
    selection, what = study.prove_e1(share=0.4).solution, "the engineering-based cost"
    if selection is None:
        selection = study.e2(math.inf, share=0.3).solution
        what = "the cost of the cheapest quietest set of controls, as none meets the limit"
    assert selection is not None, "an unlimited budget affords something"
    half = study.catalogue.cost(selection) / 2
    if half < study.space.base_cost:
        return study.space.base_cost, f"The cost of the required items, which is over half {what}"
    return half, f"Half {what}"


def _default_hpd(total: float, hpd_based: Program) -> tuple[float, str]:
    if hpd_based.cost is None:
        return total / 10, "A tenth of the total, as protectors alone cannot meet the limit"
    return min(hpd_based.cost, total), "The HPD-based cost, at most the total budget"


def _default_available(study: Study, current: int) -> tuple[int, str]:
    if study.plant.workers:
        return len(study.plant.workers), "Everyone on the Workers sheet"
    today_dba = study.auditor.field.today_dba.values()
    weights = np.array([study.basis.period_dose(level_dba) for level_dba in today_dba])
    bound = first_fit_bound(weights, study.basis.periods)
    return max(bound, current), "The first-fit bound for rotation alone, at least the current crew"
