"""The paper's two extreme procedures (sections 4.1 and 4.2): no rotation, and one kind of cure."""

from noisereport.audit import Choices
from noisereport.inputs.plant import Protector
from noisereport.optimize.models import Study, as_step
from noisereport.results import Program, Shortfall


def engineering_program(study: Study) -> Program:
    """The cheapest controls and barriers that meet the limit, whatever the budget."""
    e1 = study.e1()
    steps = [as_step(1, "E1", e1)]
    if e1.solution is not None:
        return study.program("engineering", study.without_rotation(e1.solution), steps)
    too_loud = study.space.ratios(study.space.top) > study.catalogue.limit_ratio
    places = tuple(place for place, over in zip(study.places, too_loud, strict=True) if over)
    return Program(
        procedure="engineering",
        status="infeasible",
        proven=True,
        steps=tuple(steps),
        shortfall=Shortfall(blocking_locations=places),
    )


def hpd_program(study: Study) -> Program:
    """The cheapest protector that is enough, at each location over the limit."""
    basis = study.basis
    by_price = [protector for protector in study.ladder.protectors if protector is not None]
    worn: dict[str, Protector] = {}
    blocking = []
    for place, level_dba in study.auditor.field.today_dba.items():
        if basis.allows_all_day(level_dba):
            continue
        enough = [p for p in by_price if basis.allows_all_day(level_dba - basis.attenuation_db(p))]
        if enough:
            worn[place] = enough[0]
        else:
            blocking.append(place)
    if blocking:
        shortfall = Shortfall(blocking_locations=tuple(blocking))
        return Program(procedure="hpd", status="infeasible", proven=True, shortfall=shortfall)
    return study.auditor.program("hpd", Choices(study.auditor.fixed_days(), protectors=worn))
