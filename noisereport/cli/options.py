"""Options that `run`, `batch`, `schedule` and `doctor` share."""

import math
from pathlib import Path
from typing import Annotated

import typer

from noisereport.results import PROCEDURES, SOLVERS

ALL_PROCEDURES = ",".join(PROCEDURES)
DEFAULT_SOLVER = SOLVERS[0]


def parse_procedures(text: str) -> tuple[str, ...]:
    """The procedures named in a comma-separated list, in their usual order."""
    names = {name.strip().lower() for name in text.split(",")} - {""}
    if not names or not names.issubset(PROCEDURES):
        raise typer.BadParameter(f"{text!r} is not a list of {', '.join(PROCEDURES)}.")
    return tuple(name for name in PROCEDURES if name in names)


def _check_procedures(text: str) -> str:
    return ",".join(parse_procedures(text))


def _check_solver(name: str) -> str:
    if name.lower() not in SOLVERS:
        raise typer.BadParameter(f"{name!r} is not one of {', '.join(SOLVERS)}.")
    return name.lower()


def check_seconds(seconds: float | None) -> float | None:
    """The callback of an option that is a length of time."""
    if seconds is not None and not (math.isfinite(seconds) and seconds > 0):
        raise typer.BadParameter("Give a number of seconds above 0.")
    return seconds


Out = Annotated[
    Path | None,
    typer.Option(
        "--out",
        metavar="DIR",
        file_okay=False,
        help="Leave the workbook untouched; write a copy with the results, and the PDF, here.",
    ),
]
Json = Annotated[
    str | None,
    typer.Option(
        "--json", metavar="FILE|-", help="Also write the results as JSON; - is standard output."
    ),
]
Procedures = Annotated[
    str,
    typer.Option(
        "--procedures",
        metavar="LIST",
        callback=_check_procedures,
        help="The procedures to run, separated by commas.",
    ),
]
Solver = Annotated[
    str,
    typer.Option(
        "--solver", metavar="|".join(SOLVERS), callback=_check_solver, help="The solver to use."
    ),
]
TimeLimit = Annotated[
    float,
    typer.Option(
        "--time-limit",
        metavar="SECONDS",
        callback=check_seconds,
        help="Wall time for all the solving of one workbook.",
    ),
]
NoPdf = Annotated[bool, typer.Option("--no-pdf", help="Write no PDF report.")]
Email = Annotated[bool, typer.Option("--email", help="Email the report.")]
ConfigFile = Annotated[
    Path | None,
    typer.Option(
        "--config",
        metavar="FILE",
        help="Instead of noisereport.toml in the working folder or your configuration folder.",
    ),
]
