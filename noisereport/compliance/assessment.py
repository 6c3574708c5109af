"""A plan judged under its rule set."""

from dataclasses import dataclass
from functools import cached_property

from noisereport.acoustics.sound_field import SoundField
from noisereport.compliance.case import Case
from noisereport.compliance.caveats import caveats
from noisereport.compliance.exposure import Law
from noisereport.compliance.findings import examine
from noisereport.compliance.verdict import Verdict, reach_verdict
from noisereport.phrases import counted, listed
from noisereport.results import Plan

#: True of every report, and printed with every verdict.
RESERVATION = (
    "Figures after the program are predictions: measure again once it is in place. "
    "A budget does not settle which controls the law holds feasible."
)


@dataclass(frozen=True, kw_only=True)
class Assessment(Case):
    """The findings for today and for each program, with the verdict and its caveats."""

    @cached_property
    def verdict(self) -> Verdict:
        """What is true today, and what will be once the program is carried out."""
        return reach_verdict(self)

    @cached_property
    def caveats(self) -> tuple[str, ...]:
        """What qualifies the verdict. Show these wherever it is shown in full."""
        return caveats(self)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The caveats, then the plan's warnings about its inputs."""
        return tuple(dict.fromkeys((*self.caveats, *self.plan.warnings)))

    @cached_property
    def field(self) -> SoundField:
        """What each machine adds at each location."""
        return SoundField.of(self.plan.plant)

    @property
    def ceiling_check(self) -> str:
        """How steady levels stand against the ceiling."""
        standard = self.law.standard
        if standard.ceiling_dba is None:
            return f"Not assessed: none is applied under {standard.name}."
        ceiling = f"{standard.ceiling_dba:g} dBA ({standard.ceiling_clause})"
        if not self.today.ceiling_locations:
            return f"No steady level is above {ceiling}."
        text = f"Above {ceiling} today at {listed(self.today.ceiling_locations)}"
        if self.after is None:
            return f"{text}."
        return f"{text}; afterwards at {listed(self.after.ceiling_locations) or 'no location'}."

    @property
    def peak_check(self) -> str:
        """How the peaks that were entered stand against their limit."""
        law = self.law
        if not law.peaks_dbc:
            return "Not assessed: no peak levels were entered."
        if law.limit.peak_dbc is None:
            return f"Not assessed: no peak limit is applied under {law.standard.name}."
        text = (
            f"Above {law.limit.peak_dbc:g} dB at {listed(self.today.peak_locations)}."
            if self.today.peak_locations
            else f"The highest entered, {max(law.peaks_dbc.values()):g} dBC, is within "
            f"{law.limit.peak_dbc:g} dB."
        )
        if missing := len(self.plan.plant.locations) - len(law.peaks_dbc):
            text += f" Not assessed at {counted(missing, 'location')} with no peak entered."
        return text


def assess(plan: Plan) -> Assessment:
    """Judge today's exposures and every feasible program under the plan's standard."""
    law = Law(plan.basis, plan.plant.locations)
    on_offer = plan.plant.protectors
    return Assessment(
        plan=plan,
        law=law,
        today=examine(law, plan.baseline.roster, plan.baseline.levels_dba, {}, on_offer),
        programs={
            procedure: examine(law, p.roster, p.levels_dba, p.protectors, on_offer)
            for procedure, p in plan.programs.items()
            if p.feasible
        },
    )
