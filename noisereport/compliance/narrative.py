"""Programs in plain sentences."""

from collections.abc import Sequence

from noisereport import money
from noisereport.compliance.case import Case
from noisereport.phrases import agree, capitalised, counted, dba, listed, program_name, tenths_down
from noisereport.results import Program, Shortfall
from noisereport.standards import dual_attenuation_db

#: A longer list is summed up, and left to the action plan.
_MOST_NAMED = 4
_LONGEST_LIST = 170
#: procedure -> how it goes about the job
METHODS = {
    "engineering": "Controls and barriers alone, whatever they cost.",
    "hpd": "Hearing protectors alone, whatever they cost.",
    "mixed": "Follows the hierarchy of controls within the budget: engineering first, then "
    "rotation, and protectors last.",
    "joint": "Chooses everything together within the budget: fewest locations with protectors, "
    "then fewest extra workers, least cost and fewest changeovers.",
}


def advice(case: Case) -> list[str]:
    """What to do or, without a program, what stands in the way."""
    plan = case.plan
    if plan.recommended is not None:
        sentences = what_to_do(case, plan.recommended)
        sentences += filter(None, [duties_owed(case, plan.recommended), _lawful_alternative(case)])
    else:
        failed = [name for name, program in plan.programs.items() if not program.feasible]
        sentences = [
            sentence
            for name in (["mixed"] if "mixed" in failed else failed)
            for sentence in why_none(case, name)
        ]
        sentences += _over_budget(case)
        if plan.plant.settings.total_budget is None:
            sentences.append(f"Enter a total budget: {case.money(plan.total_budget)} was assumed.")
    return [*sentences, *filter(None, [meanwhile(case)])]


def duties_owed(case: Case, procedure: str) -> str | None:
    """The duties that remain under a feasible program, by topic."""
    findings = case.programs[procedure]
    owed = {duty for exposure in findings.exposures for duty in exposure.duties}
    if not owed:
        return None
    topics = dict.fromkeys(duty.topic.lower() for duty in case.law.standard.duties if duty in owed)
    who = counted(findings.workers_owed_duties, "worker")
    return f"Meet the duties owed to {who}: {listed(topics, None)}."


def _lawful_alternative(case: Case) -> str | None:
    """Where the recommended program leaves someone over a limit, the cheapest that does not."""
    lawful = [name for name, findings in case.programs.items() if not findings.workers_over]
    if not lawful or case.plan.recommended in lawful:
        return None
    name = min(lawful, key=lambda name: case.plan.programs[name].cost or 0)
    return (
        f"Consider the {program_name(name)} instead: it leaves nobody over the limit, for "
        f"{case.money(case.plan.programs[name].cost)}, "
        f"{'within' if case.within_budget(name) else 'over'} the budget."
    )


def what_to_do(case: Case, procedure: str) -> list[str]:
    """A feasible program as instructions, in the order of the hierarchy of controls."""
    program = case.plan.programs[procedure]
    sentences = []
    if controls := program.controls:
        machines = dict.fromkeys(control.machine for control in controls)
        number = counted(len(controls), "control")
        what = _first_short(
            listed((f"{control.name} on {control.machine}" for control in controls), None),
            f"{number} on {listed(machines, None)}",
            f"{number} on {counted(len(machines), 'machine')}",
        )
        cost = case.money(money.total(control.cost for control in controls))
        sentences.append(f"Fit {what}, for {cost}.")
    if barriers := program.barriers:
        noun = agree(len(barriers), "barrier", "barriers")
        names = listed((barrier.name for barrier in barriers), None)
        what = _first_short(
            names if "barrier" in names.casefold() else f"{noun} {names}",
            counted(len(barriers), "barrier"),
        )
        cost = case.money(money.total(barrier.cost for barrier in barriers))
        sentences.append(f"Install {what}, for {cost}.")
    if program.changeovers:
        sentences.append(_rotation(case, program))
    if program.protectors:
        sentences.append(_protectors(case, procedure))
    needs = case.programs[procedure].extra_protection
    if needs:
        wearers = listed((need.worker for need in needs), _MOST_NAMED)
        sentences.append(f"Issue further protectors, not costed here, to {wearers}.")
    if not sentences:
        if case.programs[procedure].workers_over:
            return ["The program buys nothing, and does not bring everyone within the limits."]
        if case.programs[procedure].workers_owed_duties:
            return ["The limit is met without new controls, and nobody needs to rotate."]
        return ["Nothing needs to be bought, and nobody needs to rotate."]
    if not program.protectors and not program.changeovers:
        sentences.append("Nobody needs to rotate.")
    return sentences


def _first_short(*wordings: str) -> str:
    """The fullest wording that can be taken in at a glance; the last is the briefest."""
    return next((text for text in wordings if len(text) <= _LONGEST_LIST), wordings[-1])


def _rotation(case: Case, program: Program) -> str:
    extra = len(program.roster) - case.plan.current_workers
    crew = f"{extra:,} more than today" if extra > 0 else "no more than today"
    return (
        f"Rotate {counted(len(program.roster), 'worker')} ({crew}) by the roster, "
        f"with {counted(program.changeovers or 0, 'changeover')} a day."
    )


def _protectors(case: Case, procedure: str) -> str:
    findings, worn = case.programs[procedure], case.plan.programs[procedure].protectors
    where = _first_short(
        "; ".join(f"{i.protector.name} at {listed(i.locations, None)}" for i in findings.issues),
        f"hearing protectors at {counted(len(worn), 'location')}",
    )
    cost = case.money(money.total(protector.cost for protector in worn.values()))
    return f"Require {where}, for {cost}: {counted(findings.protectors_to_issue, 'set')} to issue."


def firmness(case: Case, procedure: str) -> str:
    """How wrong the predicted levels may be before a feasible program fails."""
    findings = case.programs[procedure]
    headroom = findings.headroom
    if headroom is None:
        return "There is no headroom: a peak is over its limit."
    headroom_db = tenths_down(headroom.db)
    if over := findings.workers_over:
        return (
            f"There is no headroom: it leaves {counted(over, 'worker')} over the legal limit "
            f"unless levels fall by {max(0.1, -headroom_db):g} dB."
        )
    limit = f"{'the ceiling of ' if headroom.kind == 'ceiling' else ''}{dba(headroom.limit_dba)}"
    if headroom_db <= 0:
        return f"There is no headroom: with levels 0.1 dB higher, someone would be over {limit}."
    text = f"all levels could be {headroom_db:g} dB higher before anyone is over {limit}"
    if headroom.kind == "planned" and ratings_note(case, procedure):
        text = f"with protector ratings taken whole, {text}"
    return f"{capitalised(text)}."


def ratings_note(case: Case, procedure: str) -> str:
    """For a table of planning figures, where the legal ones rate its protectors otherwise."""
    law, worn = case.law, case.plan.programs[procedure].protectors.values()
    if all(law.attenuation_db(p) == law.basis.attenuation_db(p) for p in worn):
        return ""
    return "Protector ratings are taken whole here, but derated in the legal figures."


def meanwhile(case: Case) -> str | None:
    """What cannot wait for a program, if anyone is over a limit today."""
    if not (over := case.today.workers_over):
        return None
    until = "the program is in place" if case.after else "there is a program"
    who = agree(over, "worker", counted(over, "worker"))
    return f"Until {until}, protect the {who} now over the limit."


def roster_conditions(case: Case, procedure: str) -> list[str]:
    """What must hold before a feasible program's roster is safe. Fit for a notice board."""
    program, findings = case.plan.programs[procedure], case.programs[procedure]
    rules = []
    if program.controls or program.barriers:
        rules.append("The program's controls and barriers must be in place first.")
    rules += [
        f"Wear {issue.protector.name} at {listed(issue.locations, None)}."
        for issue in findings.issues
    ]
    rules += [f"{need.worker} wears {need.instruction}." for need in findings.extra_protection]
    if workers := findings.workers_to_protect:
        rules.append(f"Protectors are compulsory for {listed(workers, None)}.")
    if workers := findings.workers_with("double_protection"):
        rules.append(f"Plugs and muffs together are compulsory for {listed(workers, None)}.")
    if findings.ceiling_locations:
        places = listed(findings.ceiling_locations, None)
        rules.append(f"Nobody works at {places} until the level is under the ceiling.")
    if findings.peak_locations:
        rules.append(f"Peaks are over the limit at {listed(findings.peak_locations, None)}.")
    if over := findings.workers_over_daily_limit:
        rules.append(f"This roster leaves {counted(over, 'worker')} over the legal limit.")
    return rules


def joint_trade(case: Case) -> str | None:
    """What the joint program gains and gives up against the mixed one, where both were run."""
    mixed, joint = (case.plan.programs.get(name) for name in ("mixed", "joint"))
    if mixed is None or joint is None or not joint.feasible:
        return None
    if not mixed.feasible:
        finding = "has no program" if mixed.status == "infeasible" else "ran out of time"
        return (
            f"The mixed procedure, which buys controls first, {finding}. Choosing controls, "
            "protectors and roster together gives one, so the joint program is recommended."
        )
    gains, losses = _differences(case, joint, mixed), _differences(case, mixed, joint, worse=True)
    if not gains:
        proof = "" if joint.proven else ", though its search was not exhaustive"
        return f"Choosing everything together, the joint procedure found nothing better{proof}."
    price = f"In return it {listed(losses)}." if losses else "It gives up nothing measured here."
    return (
        f"The joint program {listed(gains)}. {price} "
        "The mixed program is recommended because it follows the hierarchy of controls."
    )


def _differences(case: Case, better: Program, other: Program, *, worse: bool = False) -> list[str]:
    """Where `better` beats `other`, said of the winner or, if `worse`, of the loser."""
    fewer = "more" if worse else "fewer"
    found = []
    over = [case.programs[program.procedure].workers_over for program in (other, better)]
    if (spared := over[0] - over[1]) > 0:
        found.append(f"leaves {counted(spared, f'{fewer} worker')} over the limit")
    if (places := len(other.protectors) - len(better.protectors)) > 0:
        found.append(f"needs protectors at {counted(places, f'{fewer} location')}")
    if (workers := len(other.roster) - len(better.roster)) > 0:
        found.append(f"needs {counted(workers, f'{fewer} worker')}")
    if (saving := money.total([other.cost or 0, -(better.cost or 0)])) > 0:
        found.append(f"costs {case.money(saving)} {'more' if worse else 'less'}")
    if (moves := (other.changeovers or 0) - (better.changeovers or 0)) > 0:
        found.append(f"has {counted(moves, f'{fewer} changeover')}")
    rises_db = [other.levels_dba[at] - level for at, level in better.levels_dba.items()]
    if worse and (louder := [rise_db for rise_db in rises_db if rise_db >= 0.05]):
        found.append(f"leaves {counted(len(louder), 'location')} up to {max(louder):.1f} dB louder")
    return found


def why_none(case: Case, procedure: str) -> list[str]:
    """Why a procedure has no program, and what would give one."""
    program = case.plan.programs[procedure]
    name = program_name(procedure)
    if program.status == "undecided":
        sentences = [f"Time ran out before the {name} was found or ruled out."]
    else:
        reasons = {
            "engineering": "no set of controls and barriers brings every location within the limit",
            "hpd": "the protectors listed cannot bring every location within the limit",
            "mixed": f"its steps find none with {case.means_words}",
            "joint": f"no choice of controls, protectors and roster is enough with "
            f"{case.means_words}",
        }
        sentences = [f"There is no {name}: {reasons[procedure]}."]
    if procedure == "joint" and program.shortfall is None:
        return sentences + _outside_the_budget(case)
    return sentences + _shortfall(case, program, program.shortfall or Shortfall())


def _outside_the_budget(case: Case) -> list[str]:
    """What is too loud, and the cheapest point of the frontier, which is a program too."""
    plan = case.plan
    levels_dba = plan.baseline.levels_dba
    loud = [at for at in levels_dba if not plan.basis.allows_all_day(levels_dba[at])]
    sentences = [f"As things are, {_too_loud(loud)}."] if loud else []
    if plan.frontier:
        point = plan.frontier[0]
        sentences.append(
            f"A budget of {case.money(point.cost)} and a crew of {point.workers:,} meet the limit "
            "without protectors."
        )
    return sentences


def _shortfall(case: Case, program: Program, shortfall: Shortfall) -> list[str]:
    name = program_name(program.procedure)
    sentences = []
    if shortfall.blocking_locations not in ((), shortfall.unfixable_locations):
        means = _means(case, program.procedure)
        sentences.append(f"With {means}, {_too_loud(shortfall.blocking_locations)}.")
    if program.procedure == "hpd" and shortfall.blocking_locations:
        sentences += _dual_protection(case)
    if shortfall.sufficient_budget is not None:
        total, part = shortfall.sufficient_budget, shortfall.sufficient_hpd_budget
        share = "all" if part == total else case.money(part)
        sentences.append(
            f"A total budget of {case.money(total)}"
            f"{f', with {share} of it for protectors,' if part else ''} gives a {name}."
        )
        if part and not case.law.standard.credits_protectors:
            sentences.append("If that program relies on protectors, it still does not comply.")
    if shortfall.unfixable_locations:
        places = _too_loud(shortfall.unfixable_locations)
        sentences.append(f"Even with every control and protector listed, {places}.")
        if program.status == "infeasible":
            sentences.append("No budget mends that: it takes stronger measures, or more workers.")
    return sentences


def _means(case: Case, procedure: str) -> str:
    plant = case.plan.plant
    if procedure == "hpd":
        return "the best protector listed" if plant.protectors else "no protectors listed"
    if not (plant.controls or plant.barriers):
        return "no controls listed"
    if procedure == "engineering":
        return "every control and barrier"
    return "the controls that the budget buys"


def _dual_protection(case: Case) -> list[str]:
    basis, protectors = case.plan.basis, case.plan.plant.protectors
    if not basis.derating.allows_dual or len({p.kind == "muff" for p in protectors if p.kind}) < 2:
        return []
    pair_db = dual_attenuation_db(basis.attenuation_db(p) for p in protectors if p.kind)
    return [
        f"A plug and a muff worn together give about {pair_db:.3g} dB: to plan with the pair, "
        "list it as a protector with that attenuation."
    ]


def _too_loud(places: Sequence[str]) -> str:
    return f"{listed(places, 8)} {agree(len(places), 'stays', 'stay')} too loud for a full shift"


def _over_budget(case: Case) -> list[str]:
    """The programs that exist, but that the budget does not pay for."""
    sentences = []
    for name, findings in case.programs.items():
        if not case.within_budget(name):
            cost, over = case.plan.programs[name].cost or 0, findings.workers_over
            excess = case.money(money.total([cost, -case.plan.total_budget]))
            text = f"The {program_name(name)} costs {case.money(cost)} ({excess} over budget)"
            failing = f", and leaves {counted(over, 'worker')} over the limit" if over else ""
            sentences.append(f"{text}{failing}.")
    return sentences
