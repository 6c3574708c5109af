"""What a reader must know before trusting the verdict."""

from collections.abc import Iterator

from noisereport import acoustics
from noisereport.compliance.case import Case
from noisereport.phrases import agree, counted, dba, listed, program_name, share_of_crew, tenths_up
from noisereport.standards import DERATINGS, OVER_PROTECTION_DBA, STANDARDS

#: From here every rule set counts a level towards some duty.
_NOT_QUIET_DBA = 80.0


def caveats(case: Case) -> tuple[str, ...]:
    """Every caveat that applies, the weightiest first."""
    kinds = (
        _ceilings_and_peaks,
        _own_limit,
        _no_credit_for_protectors,
        _threshold_shifts,
        _time_away,
        _whole_ratings,
        _generous_derating,
        _reliance_on_protectors,
        _over_protection,
        _long_shift,
        _extended_shift,
    )
    return tuple(text for kind in kinds for text in kind(case))


def _own_limit(case: Case) -> Iterator[str]:
    basis, standard = case.plan.basis, case.law.standard
    if standard.limit_dba is None or standard.exchange_db is None:
        return
    if basis.limit_dba != standard.limit_dba:
        yield (
            f"The workbook's limit of {dba(basis.limit_dba)} is "
            f"{'laxer' if basis.limit_dba > standard.limit_dba else 'stricter'} than the "
            f"{dba(standard.limit_dba)} planned to under {standard.name}. Programs are planned to "
            f"the workbook's; the verdict uses {case.limit_words}."
        )
    if basis.exchange_db != standard.exchange_db:
        yield (
            f"Programs are planned with the workbook's exchange rate of {basis.exchange_db:.3g} "
            f"dB; the verdict uses the {standard.exchange_db:.2g} dB of {standard.name}."
        )


def _left_over_by_protectors(case: Case) -> str:
    """Such as "the mixed program leaves 2 workers over the limit and the joint program 1"."""
    clauses: list[str] = []
    for procedure, findings in case.programs.items():
        if findings.workers_over_by_protectors:
            over = findings.workers_over_daily_limit
            what = f"{over:,}" if clauses else f"leaves {counted(over, 'worker')} over the limit"
            clauses.append(f"the {program_name(procedure)} {what}")
    return listed(clauses)


def _no_credit_for_protectors(case: Case) -> Iterator[str]:
    standard = case.law.standard
    if not standard.credits_protectors and (effects := _left_over_by_protectors(case)):
        yield (
            f"Protectors earn no credit under {standard.name}, so a program that relies on them "
            f"does not comply: {effects}."
        )


def _whole_ratings(case: Case) -> Iterator[str]:
    law = case.law
    worn = {issue.protector: None for f in case.programs.values() for issue in f.issues}
    labelled = [protector for protector in worn if protector.attenuation_db is None]
    if law.basis.derating.name != "none" or not labelled or not law.standard.credits_protectors:
        return
    opening = "The workbook subtracts protector ratings whole"
    if not law.overrules_derating:
        yield f"{opening}. Protectors give less than their label in real use."
        return
    method = DERATINGS[law.standard.derating]
    changes = [
        f"{protector.name} gives {own_db:.3g} dB instead of {law.basis.attenuation_db(protector):g}"
        for protector in labelled
        if (own_db := law.own_method_db(protector)) is not None
    ]
    effects = _left_over_by_protectors(case)
    if changes:
        outcome = f"so {effects}" if effects else "which in itself puts nobody over the limit"
        cure = f' To plan for that, set HPD derating to "{method.name}".' if effects else ""
        yield (
            f"{opening}. By {method.source} ({method.description}), which the legal figures use, "
            f"{listed(changes, 3)}, {outcome}.{cure}"
        )
    if unrated := [p.name for p in labelled if law.own_method_db(p) is None]:
        yield (
            f"{opening}, and lacks the rating that {method.source} needs for {listed(unrated)}. "
            "The protection is overstated: enter that rating or a fit-test attenuation."
        )


def _generous_derating(case: Case) -> Iterator[str]:
    law = case.law
    if case.after is None or law.standard.limit is None or not law.standard.credits_protectors:
        return
    changes = [
        f"{protector.name} gives {own_db:.3g} dB instead of {law.attenuation_db(protector):.3g}"
        for protector in (issue.protector for issue in case.after.issues)
        if (own_db := law.own_method_db(protector)) is not None
        and own_db < law.attenuation_db(protector)
    ]
    if changes:
        yield (
            f'The verdict rests on the workbook\'s derating, "{law.basis.derating.name}". By '
            f'"{law.standard.derating}", the usual method under {law.standard.name}, '
            f"{listed(changes, 3)}."
        )


def _ceilings_and_peaks(case: Case) -> Iterator[str]:
    findings, law = case.after or case.today, case.law
    if findings.ceiling_locations:
        yield (
            f"Programs are not planned for the ceiling of {law.standard.ceiling_dba:g} dBA, and "
            "neither rotation nor protectors are credited against it. Lower the level at "
            f"{listed(findings.ceiling_locations)} before anyone works there."
        )
    if findings.peak_locations:
        yield (
            f"Programs are not planned for peaks. The peak at {listed(findings.peak_locations)} is "
            f"above {law.limit.peak_dbc:g} dB, and no control or protector is credited against it."
        )
    if law.limit.peak_dbc is None:
        usual_dbc = min(
            s.limit.peak_dbc for s in STANDARDS.values() if s.limit and s.limit.peak_dbc
        )
        if loud := [at for at, peak_dbc in law.peaks_dbc.items() if peak_dbc > usual_dbc]:
            yield (
                f"Peaks are not judged under this rule set, but the peak at {listed(loud)} "
                f"is above the {usual_dbc:g} dB that other rule sets allow."
            )


def _threshold_shifts(case: Case) -> Iterator[str]:
    uncosted = " (not in the program's cost)" if case.after else ""
    for need in (case.after or case.today).extra_protection:
        cure = (
            f"issue {need.protector.name}{uncosted}"
            if need.protector
            else "none in the workbook is strong enough"
        )
        strength = f" of at least {tenths_up(need.needed_db):g} dB" if need.needed_db else ""
        yield (
            f"{need.worker} has a threshold shift, is held to "
            f"{case.law.standard.threshold_shift_dba:g} dBA at the ear, and would get "
            f"{dba(need.at_ear_dba)}. A protector{strength} after derating must be worn at every "
            f"location: {cure}."
        )


def _time_away(case: Case) -> Iterator[str]:
    """Idle periods count nothing, which is safe only if there is somewhere quiet to spend them."""
    law, ambient_dba = case.law, case.plan.basis.ambient_dba
    rotating = [e for e in case.after.exposures if None in e.day.periods] if case.after else []
    pushed_over = 0
    for exposure in rotating:
        away = [(ambient_dba, law.basis.period_h * exposure.day.periods.count(None))]
        added = law.read(away, law.limit.counted_from_dba).dose
        dose = exposure.unprotected.dose
        if law.standard.credits_protectors:
            dose = min(dose, exposure.at_ear.dose)
        pushed_over += dose <= acoustics.MAX_DOSE < dose + added
    if pushed_over or (rotating and ambient_dba >= _NOT_QUIET_DBA):
        effect = f"put {counted(pushed_over, 'worker')} over the limit"
        yield (
            "Periods away from the locations count nothing. Spent at the ambient level of "
            f"{dba(ambient_dba)} they would {effect if pushed_over else 'add to the doses'}, so "
            "they must be spent somewhere quieter."
        )


def _reliance_on_protectors(case: Case) -> Iterator[str]:
    if case.after and (relying := case.after.workers_relying_on_protectors):
        yield (
            f"The program relies on protectors for {counted(relying, 'worker')}, and "
            f"{case.law.standard.on_protectors}. A budget does not decide what is feasible."
        )


def _over_protection(case: Case) -> Iterator[str]:
    if case.after and (places := case.after.over_protected_locations):
        yield (
            f"Over-protection: the protector at {listed(places)} leaves less than "
            f"{OVER_PROTECTION_DBA:g} dBA at the ear, which can hide speech and alarms. "
            "Consider a lighter one."
        )


def _long_shift(case: Case) -> Iterator[str]:
    law = case.law
    if not law.standard.worst_8_hours_source or law.basis.shift_h <= acoustics.REFERENCE_DAY_H:
        return
    levels_dba = case.plan.baseline.levels_dba
    over = case.today.workers_over_daily_limit
    # Today each worker stays at one level, so any 8 hours are the worst.
    days = [(level, acoustics.REFERENCE_DAY_H) for level in levels_dba.values()]
    over_in_8_hours = sum(law.reaches([day], law.limit) for day in days)
    if over_in_8_hours != over:
        who = share_of_crew(over_in_8_hours, len(days))
        yield (
            f"Doses count the whole {law.basis.shift_h:g}-hour shift. "
            f"{law.standard.worst_8_hours_source} judges the limit by the worst 8 hours; on that "
            f"reading {who} {agree(over_in_8_hours, 'is', 'are')} over it today, not {over}."
        )


def _extended_shift(case: Case) -> Iterator[str]:
    from_h, shift_h = case.law.standard.extended_shift_h, case.plan.basis.shift_h
    if from_h is not None and shift_h >= from_h:
        yield (
            f"Exposures count the whole {shift_h:g}-hour shift, with no further allowance for its "
            "length. Check whether AS/NZS 1269.1 calls for one, and enter it as the safety margin."
        )
