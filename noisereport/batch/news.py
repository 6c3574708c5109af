"""Whether a site's new results tell its readers anything that their last report did not.

The decision rests on figures and codes, never on sentences, which a release may reword.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from noisereport.batch.records import Report, Request, digest_of
from noisereport.inputs.fingerprint import fingerprint
from noisereport.inputs.plant import Plant

_Json = Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class Facts:
    """What a report says. The ledger stores these fields as JSON: a new one needs a default."""

    version: str
    #: The inputs' fingerprint, less the recipients. Version 1.0.0 stored neither this nor `layout`.
    inputs: str | None = None
    #: Digest of the options that readers notice even if the result is the same.
    layout: str | None = None
    #: The outcome in figures. Only the keys that two reports share are compared.
    verdict: dict[str, Any]
    #: The posts at which the recommended program has anyone wear protectors.
    protected_posts: list[str]
    doubts: list[str]
    #: The recommended program's controls, barriers, protectors and roster; None without one.
    choices: list[Any] | None
    warning_count: int

    @classmethod
    def of(cls, result: _Json, inputs: str | None = None, layout: str | None = None) -> Self:
        """Read the facts from a run's JSON, which may be that of any release."""
        compliance, recommended = result["compliance"], result["recommended"]
        program = result["programs"].get(recommended, {})
        today, after = compliance["today"], compliance["programs"].get(recommended) or {}
        worn_at = {wear["post"] for wear in after.get("wear", ()) if wear["required"]}
        choices = None
        if program:
            choices = [
                [[control["machine"], control["control"]] for control in program["controls"]],
                program["barriers"],
                program["hpds"],
                [day["periods"] for day in program["roster"]],
            ]
        return cls(
            version=result["version"],
            inputs=inputs,
            layout=layout,
            verdict={
                "standard": result["standard"],
                "limit": compliance["limit"],
                "outlook": compliance["verdict"]["outlook"],
                "workers_over_today": today["workers_over"],
                "workers_over_after": after.get("workers_over"),
                "duties_apply": any(worker["duties"] for worker in today["workers"]),
                "cost": round(program["cost"], 2) if program else None,
                "crew": program.get("workers"),
            },
            protected_posts=sorted(worn_at.union(program.get("hpds", ()))),
            doubts=sorted({doubt["code"] for doubt in compliance["verdict"].get("doubts", ())}),
            choices=choices,
            warning_count=len(result["warnings"]),
        )


def inputs_digest(plant: Plant) -> str:
    """The plant's fingerprint, whoever its report goes to."""
    return fingerprint(replace(plant, settings=replace(plant.settings, email_to=())))


def still_holds(
    report: Report, now: Facts, *, same_workbook: bool = False, same_layout: bool = False
) -> bool:
    """Whether an earlier report says all that the new results do.

    The two flags tell what is known without the digests. An unchanged file may get another
    fingerprint, when it is renamed or a release reads more of it.
    """
    if report.facts is None:
        return False
    then = Facts(**report.facts)
    if then.inputs is None:
        same_case = (same_workbook and same_layout) or _digest_1_0(report, now) == report.digest
    else:
        same_case = (same_workbook or then.inputs == now.inputs) and then.layout == now.layout
    shared = then.verdict.keys() & now.verdict.keys()
    if not same_case or any(then.verdict[key] != now.verdict[key] for key in shared):
        return False
    if then.version == now.version:
        return replace(then, inputs=now.inputs, layout=now.layout, verdict=now.verdict) == now
    # Another release may pick an equal program or warn of more. That is news only where it
    # corrects the report towards safety.
    all_clear_is_doubted = not now.verdict["workers_over_today"] and {*now.doubts} - {*then.doubts}
    return not all_clear_is_doubted and {*now.protected_posts} <= {*then.protected_posts}


def _digest_1_0(report: Report, now: Facts) -> str:
    """The digest that 1.0.0 would have given its report, had it had today's inputs and layout."""
    assert report.facts is not None
    wording = report.content | {"email_to": []}
    return digest_of(digest_of(now.inputs, wording, report.facts["choices"]), now.layout)


def options_digest_1_0(request: Request) -> str:
    """The digest that 1.0.0 gave these options."""
    options = request.options
    names = ("procedures", "solver", "time_limit_s", "pdf")
    known = {name: getattr(options, name) for name in names}
    return digest_of("1.0.0", known | {"style": request.style_settings})
