"""Time the solving, and print the tables of docs/performance.md.

    python -m tests.benchmarks.solving [--only PART ...] [WORKBOOK ...]

Workbooks replace the seeded halls in the parts `procedures`, `printed` and `joint`. Run it on an
idle Linux or macOS machine; all of it takes about ten minutes.
"""

import argparse
import multiprocessing
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import noisereport
from noisereport.audit import Choices
from noisereport.delivery.pipeline import Options, make_outputs
from noisereport.optimize.fast.rotation.changeovers import fewest_changeovers
from noisereport.optimize.fast.rotation.crew import fewest_workers, staff
from noisereport.optimize.solver import Solver
from noisereport.workbook.read.reader import read_plant
from noisereport.workbook.write.template import workbook_bytes
from tests.benchmarks import printed
from tests.benchmarks.plants import hall, walled_in
from tests.support.command import COMMAND
from tests.support.plans import auditor_of
from tests.support.reference import ROOT

THREE = ("engineering", "hpd", "mixed")
PRINTED_LIMIT_S = 15
LIBRARIES = "highspy, jinja2, lxml.etree, numpy, openpyxl, pandas, pulp, typer, weasyprint"
ONE_LINE_PDF = f"import {LIBRARIES}; weasyprint.HTML(string='<p>One line</p>').write_pdf()"


def halls():
    return {
        "Example": noisereport.example_plant(),
        "10": hall(10),
        "20": hall(20),
        "20, 8 periods": hall(20, periods=8),
        "20, 16 periods": hall(20, periods=16),
        "20, no spare workers": hall(20, tight=True),
        "20 identical": hall(20, identical=True),
        "20, costs in billions": hall(20, cost_factor=1_000_003),
        "20, 12 barriers on one location": walled_in(hall(20)),
        "50": hall(50),
        "50, no spare workers": hall(50, tight=True),
        "50 identical": hall(50, identical=True),
        "100": hall(100),
        "200": hall(200),
    }


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(*headers):
    print()
    row(*headers)
    print("|---" * len(headers) + "|")


def timed(function, *arguments, **options):
    started = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - started


def _plan_and_measure(plant, options):
    import noisereport.procedures  # Loading the libraries is not solving.

    plan, seconds = timed(noisereport.plan, plant, **options)
    # On Linux a child's peak starts from its parent's size, so the sum is on the high side.
    peaks = (resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return (
        plan,
        seconds,
        sum(p.ru_maxrss for p in peaks) / (2**20 if sys.platform == "darwin" else 2**10),
    )


def plan_afresh(plant, **options):
    """The plan, wall seconds, and peak megabytes of a new process and its solver together."""
    options.setdefault("time_limit_s", 40 if len(plant.machines) >= 100 else 60)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_plan_and_measure, plant, options).result()


def gaps(program):
    unproven = [
        f"{step.model} {number(step.objective)} (bound {number(step.bound)})"
        for step in program.steps
        if not step.proven
    ]
    return "; ".join(unproven) or "All proved"


def number(value):
    return "none" if value is None else f"{value:,.2f}".removesuffix(".00")


def procedures(plants):
    table("Machines", "CBC (s)", "MB", "Not proved with CBC", "HiGHS (s)", "MB", "With HiGHS")
    for name, plant in plants.items():
        cells = []
        for solver in ("cbc", "highs"):
            plan, seconds, megabytes = plan_afresh(plant, procedures=THREE, solver=solver)
            cells += [f"{seconds:.1f}", f"{megabytes:.0f}", gaps(plan.programs["mixed"])]
        row(name, *cells)


def beside_printed(plants):
    table("Machines", "Model", "Printed (s)", "Answer", "noisereport (s)", "Answer")
    for name, plant in plants.items():
        plan = noisereport.plan(plant, procedures=["mixed"])
        mixed, basis = plan.programs["mixed"], plan.basis
        if not mixed.feasible or mixed.protectors:
            continue
        weights = np.array([basis.period_dose(level) for level in mixed.levels_dba.values()])
        for model, baseline, ours, crew in (
            ("A2", printed.a2, fewest_workers, plan.available_workers),
            ("A1", printed.a1, _a1_from_nothing, mixed.workers),
        ):
            (found, proven), slow_s = timed(baseline, weights, basis.periods, crew, _cbc())
            answer, quick_s = timed(ours, weights, basis.periods, crew, _cbc())
            theirs = number(found) + ", proved" * proven
            ours = number(answer.objective) + ", proved" * answer.proven
            row(name, model, f"{slow_s:.2f}", theirs, f"{quick_s:.3f}", ours)


def _cbc():
    return Solver("cbc", time.monotonic() + PRINTED_LIMIT_S)


def _a1_from_nothing(weights, periods, crew, solver):
    return fewest_changeovers(weights, crew, staff(weights, periods, crew, solver).solution, solver)


def joint_beside_mixed(plants):
    table(
        "Machines", "All four (s)", "Mixed", "Joint", "Joint: not proved", "Frontier points proved"
    )
    for name, plant in plants.items():
        plan, seconds, _ = plan_afresh(plant)
        mixed, joint = (
            f"{len(p.protectors)} / {p.workers} / {number(p.cost)} / {p.changeovers}"
            for p in (plan.programs["mixed"], plan.programs["joint"])
        )
        proved = f"{sum(point.proven for point in plan.frontier)} of {len(plan.frontier)}"
        row(name, f"{seconds:.1f}", mixed, joint, gaps(plan.programs["joint"]), proved)


def growth():
    table("Machines", "Read (s)", "Audit (s)", "Sheets and JSON (s)")
    for machines in (5, 20, 50, 100, 200):
        data = workbook_bytes(hall(machines))
        plant, read_s = timed(read_plant, data, "hall.xlsx")
        plan = noisereport.plan(plant, time_limit_s=5)
        _, audit_s = timed(_audit_again, plan)
        _, write_s = timed(make_outputs, plan, data, Options(pdf=False))
        if machines > 5:  # The first pass loads the libraries.
            row(machines, f"{read_s:.2f}", f"{audit_s:.3f}", f"{write_s:.2f}")


def _audit_again(plan):
    mixed = plan.programs["mixed"]
    days = [day.periods for day in mixed.roster]
    choices = Choices(days, mixed.controls, mixed.barriers, mixed.protectors)
    auditor_of(plan.plant).program("mixed", choices)


def whole_command():
    def best_of_seven(*command):
        return min(
            timed(subprocess.run, command, check=True, capture_output=True)[1] for _ in range(7)
        )

    example, workshop = sorted((ROOT / "sample_workbooks").glob("*.xlsx"))
    floor_s = best_of_seven(sys.executable, "-c", ONE_LINE_PDF)
    table("Command", "Seconds", "Times the first")
    row("Import the libraries and render a one-line PDF", f"{floor_s:.2f}", "1")
    with tempfile.TemporaryDirectory() as out:
        for title, arguments in {
            "`run` on the example, PDF included": ("run", example, "--out", out),
            "`run` on the workshop, PDF included": ("run", workshop, "--out", out),
            "`check` on the workshop": ("check", workshop),
        }.items():
            seconds = best_of_seven(*COMMAND, *arguments)
            row(title, f"{seconds:.2f}", f"{seconds / floor_s:.1f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workbooks", nargs="*", type=Path)
    parser.add_argument("--only", action="append", metavar="PART")
    arguments = parser.parse_args()
    given = {path.stem: noisereport.read_workbook(path) for path in arguments.workbooks}

    def plants(*names):
        return given or {
            name: plant for name, plant in halls().items() if name in names or not names
        }

    parts = {
        "procedures": lambda: procedures(plants()),
        "printed": lambda: beside_printed(plants("Example", "10", "20")),
        "joint": lambda: joint_beside_mixed(
            plants("Example", "10", "20", "20, no spare workers", "50", "50, no spare workers")
        ),
        "growth": growth,
        "command": whole_command,
    }
    for name in arguments.only or parts:
        if name not in parts:
            parser.error(f"the parts are {', '.join(parts)}")
        parts[name]()


if __name__ == "__main__":
    main()
