"""A plan together with its findings: what the verdict and the caveats are drawn from."""

from collections.abc import Mapping
from dataclasses import dataclass

from noisereport import money
from noisereport.compliance.exposure import Law
from noisereport.compliance.findings import Findings
from noisereport.phrases import dba
from noisereport.results import Plan


@dataclass(frozen=True, kw_only=True)
class Case:
    """The facts, before any are put into words."""

    plan: Plan
    law: Law
    #: With no protectors, and one worker at each location all day.
    today: Findings
    #: procedure -> findings, for each feasible program
    programs: Mapping[str, Findings]

    @property
    def after(self) -> Findings | None:
        """The findings for the recommended program, if there is one."""
        return None if self.plan.recommended is None else self.programs[self.plan.recommended]

    @property
    def limit_words(self) -> str:
        """Such as "the permissible exposure limit of 90 dBA"."""
        return f"the {self.law.limit.name} of {dba(self.law.limit.level_dba)}"

    @property
    def means_words(self) -> str:
        """Such as "a budget of 11,750 THB and a crew of 11"."""
        plan = self.plan
        return (
            f"a budget of {self.money(plan.total_budget)} and a crew of {plan.available_workers:,}"
        )

    def money(self, amount: float | None) -> str:
        """An amount in the workbook's currency."""
        return money.format_money(amount or 0, self.plan.plant.settings.currency)

    def within_budget(self, procedure: str) -> bool | None:
        """Whether the total budget pays for a program; None where there is no program."""
        cost = self.plan.programs[procedure].cost
        return None if cost is None else self.affords(cost)

    def affords(self, cost: float) -> bool:
        """Whether the total budget pays for a cost."""
        return money.within(cost, self.plan.total_budget)
