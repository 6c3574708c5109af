"""Doubts in words: what is in doubt, by how much, and how to settle it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby

from noisereport.compliance import Assessment
from noisereport.compliance.doubts import CloseResult, HallEffect
from noisereport.inputs.plant import UnreadColumn
from noisereport.phrases import agree, counted, dba, listed, tenths_down
from noisereport.presentation.wording.terms import criterion_words
from noisereport.standards.rules import HARMFUL_PEAK_DBC


@dataclass(frozen=True)
class Doubt:
    """A doubt's stable code, and its sentences."""

    code: str
    text: str


def doubts(assessment: Assessment) -> tuple[Doubt, ...]:
    """Each doubt in words, the weightiest first."""
    return tuple(
        Doubt(doubt.code, _SENTENCES[doubt.code](assessment, **doubt.arguments))
        for doubt in assessment.doubts
    )


def column_words(column: UnreadColumn) -> str:
    """Such as '"Max" (Locations, C1)'."""
    heading = f'"{" ".join(column.heading.split())}"' if column.heading else "with no heading"
    return f"{heading} ({column.sheet}, {column.cell})"


def _unread_data(_: Assessment, columns: Sequence[UnreadColumn]) -> str:
    first = columns[0]
    if len(columns) == 1:
        return (
            f"The column {column_words(first)} looks like {first.looks_like}, but was not read. "
            f"It could change the verdict. {first.remedy}"
        )
    remedies = {column.remedy for column in columns}
    return (
        f"The columns {listed(map(column_words, columns), 3)} were not read, and could change the "
        f"verdict. {first.remedy if len(remedies) == 1 else f'For the first: {first.remedy}'}"
    )


def _free_field(_: Assessment, today: HallEffect | None, after: HallEffect | None) -> str:
    # Whoever would be over matters most, whenever that is.
    effect = after if after and after.workers_over and not (today and today.workers_over) else today
    effect = effect or after
    assert effect is not None, "the doubt is raised only for an effect"
    if effect.workers_over:
        result = f"{counted(effect.workers_over, 'more worker')} would be over the limit"
    elif effect.workers_with_duties:
        result = f"more duties would be owed to {counted(effect.workers_with_duties, 'worker')}"
    else:
        result = f"protectors would be compulsory at {counted(effect.zones, 'more location')}"
    return (
        f"No hall was given, so predicted levels assume open air. In a typical hall {result} "
        f"{'today' if effect is today else 'after the program'}: {effect.place} would be "
        f"{dba(effect.hall_level_dba)}, not {round(effect.level_dba, 1):g}. "
        "Enter Hall length, Hall width and Hall height, or measure."
    )


def _peak(_: Assessment, places: Sequence[str], peak_dbc: float) -> str:
    return (
        f"The peak at {listed(places, 3)} is {'up to ' if len(places) > 1 else ''}{peak_dbc:g} "
        f"dBC. Above {HARMFUL_PEAK_DBC:g} dB one impulse can damage hearing, whatever the daily "
        "exposure: lower it, and let nobody near without protectors."
    )


def _long_shift(
    assessment: Assessment,
    workers: int,
    level_dba: float,
    allowance_db: float,
    hours: float,
    today: bool,
) -> str:
    return (
        f"{assessment.criteria.standard.long_shifts_source} is said to add {allowance_db:g} dB for "
        f"a day of {hours:.3g} hours, which could not be confirmed. With it, "
        f"{counted(workers, 'more worker')} would be over the limit "
        f"{'today' if today else 'after the program'}, at {'up to ' if workers > 1 else ''}"
        f"{dba(level_dba)}. To plan for it, enter it as the Safety margin."
    )


def _close_words(results: Sequence[CloseResult]) -> str:
    if len(results) == 1:
        (result,) = results
        margin_db = tenths_down(result.margin_db)
        distance = f"only {margin_db:g} dB" if margin_db else "less than 0.1 dB"
        return (
            f"{result.name} is {distance} under {criterion_words(result.criterion)}, and the "
            f"measurement's uncertainty is {result.uncertainty_db:.1f} dB"
        )
    # The highest criterion is named in full; those close to lower ones are only counted.
    criterion, group = next(groupby(results, lambda result: result.criterion))
    names = [result.name for result in group]
    lowest_db, highest_db = (f(r.uncertainty_db for r in results) for f in (min, max))
    spread = "up to " if round(lowest_db, 1) < round(highest_db, 1) else ""
    others = len(results) - len(names)
    return (
        f"{listed(names, 3)} {agree(len(names), 'is', 'are')} under {criterion_words(criterion)} "
        f"by less than the measurement's uncertainty ({spread}{highest_db:.1f} dB)"
        + (f", and {others:,} more as close to a lower value" if others else "")
    )


def _uncertainty(_: Assessment, results: Sequence[CloseResult]) -> str:
    return f"Today {_close_words(results)}. Treat it as reached, or measure more."


def _uncertainty_after(_: Assessment, results: Sequence[CloseResult]) -> str:
    return f"After the program {_close_words(results)}. A Safety margin would allow for that."


def _unplaced_workers(assessment: Assessment, workers: int) -> str:
    return (
        f"It is not known where {counted(workers, 'worker')} of today's crew "
        f"{agree(workers, 'works', 'work')}, so they are counted at the ambient level of "
        f"{dba(assessment.plan.basis.ambient_dba)}. Enter the Workers at each post."
    )


_SENTENCES: dict[str, Callable[..., str]] = {
    "unread_data": _unread_data,
    "free_field": _free_field,
    "peak": _peak,
    "long_shift": _long_shift,
    "uncertainty": _uncertainty,
    "uncertainty_after": _uncertainty_after,
    "unplaced_workers": _unplaced_workers,
}
