"""How a batch scales: python -m tests.benchmarks.batch [--size 100] [--commands 100]

Each workbook is the paper's example with its own name and slightly different levels. Run it on an
idle machine with two cores or more. It exits with 1 if a target is missed.
"""

import argparse
import contextlib
import itertools
import os
import random
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

import psutil

from noisereport.batch.executors import usable_cores
from noisereport.inputs.example import example_plant
from noisereport.workbook.write.template import workbook_bytes
from tests.support.command import COMMAND

SCALE = 10
_MEMORY_SAMPLE_INTERVAL_S = 0.25


@dataclass(frozen=True)
class Measured:
    wall_s: float
    #: Of all its processes. Windows does not report it.
    cpu_s: float
    #: The resident size of all its processes together, sampled from start to end.
    megabytes: list[float]


def write_sites(folder, count):
    folder.mkdir()
    example, rng = example_plant(), random.Random(1)
    paths = [folder / f"site-{number:04}.xlsx" for number in range(1, count + 1)]
    for path in paths:
        machines = [
            replace(machine, level_dba=round(machine.level_dba + rng.uniform(-0.3, 0.3), 1))
            for machine in example.machines
        ]
        settings = replace(example.settings, site=f"Synthetic {path.stem}")
        path.write_bytes(workbook_bytes(replace(example, machines=machines, settings=settings)))
    return paths


def measure(*arguments):
    started, cpu_before, megabytes = time.perf_counter(), _children_cpu_s(), []
    with tempfile.TemporaryFile() as messages:
        process = subprocess.Popen([*COMMAND, *arguments], stderr=messages)
        while not _ends_within(process, _MEMORY_SAMPLE_INTERVAL_S):
            megabytes.append(_tree_megabytes(process.pid))
        if process.wait():
            messages.seek(0)
            sys.exit(f"{arguments} failed:\n{messages.read().decode(errors='replace')[-2000:]}")
    wall_s = time.perf_counter() - started
    # A solver that is just being started counts its worker's memory again, for an instant.
    held = [min(pair) for pair in itertools.pairwise(megabytes)]
    return Measured(wall_s, _children_cpu_s() - cpu_before, held)


def _ends_within(process, seconds):
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(seconds)
        return True
    return False


def _children_cpu_s():
    times = os.times()
    return times.children_user + times.children_system


def _tree_megabytes(pid):
    total_bytes = 0
    with contextlib.suppress(psutil.Error):
        process = psutil.Process(pid)
        for member in (process, *process.children(recursive=True)):
            with contextlib.suppress(psutil.Error):
                total_bytes += member.memory_info().rss
    return total_bytes / 2**20


def show(title, measured):
    peak = f"{max(measured.megabytes):.0f}" if measured.megabytes else "–"
    print(f"| {title} | {measured.wall_s:.2f} | {measured.cpu_s:.2f} | {peak} |", flush=True)
    return measured


def separate_commands(folder, size, timed):
    """One after the other. If fewer than `size` are timed, the rest is extrapolated."""
    runs = [measure("run", path) for path in write_sites(folder, timed)]
    return Measured(
        sum(run.wall_s for run in runs) * size / timed,
        sum(run.cpu_s for run in runs) * size / timed,
        [sample for run in runs for sample in run.megabytes],
    )


def fresh_batch(folder, size, *flags):
    write_sites(folder, size)
    return measure("batch", folder, *flags)


def memory_growth(measured):
    """The peak of the third quarter against the first's; the fourth has the portfolio in it."""
    samples, quarter = measured.megabytes, max(1, len(measured.megabytes) // 4)
    return max(samples[2 * quarter : 3 * quarter]) / max(samples[:quarter])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=100, help="workbooks in the smaller batch")
    parser.add_argument("--commands", type=int, help="time only this many separate commands")
    parser.add_argument("--scale-with-pdfs", action="store_true", help="PDFs in the large batch")
    parser.add_argument("--no-scale", action="store_true", help="leave the large batch out")
    options = parser.parse_args()
    size, timed = options.size, options.commands or options.size
    print(f"{usable_cores()} cores\n\n| Run | Wall (s) | CPU (s) | Peak (MB) |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        title = f"{size} commands" + (f" (from {timed})" if timed != size else "")
        commands = show(title, separate_commands(root / "commands", size, timed))
        first = show(f"Batch of {size}", fresh_batch(root / "first", size))
        rerun = show("The same, unchanged", measure("batch", root / "first"))
        claims = [
            ("Commands / batch", commands.wall_s / first.wall_s, 3, None),
            ("Unchanged rerun / first", rerun.wall_s / first.wall_s, None, 0.03),
            ("Memory, late / early", memory_growth(first), None, 1.25),
        ]
        if not options.no_scale:
            claims += _scaling(root, size, first if options.scale_with_pdfs else None)
    print()
    verdicts = [_judge(*claim) for claim in claims]
    return 0 if all(verdicts) else 1


def _scaling(root, size, with_pdfs):
    flags, kind = ([], "") if with_pdfs else (["--no-pdf"], ", no PDFs")
    small = with_pdfs or show(f"Batch of {size}{kind}", fresh_batch(root / "small", size, *flags))
    large = show(
        f"Batch of {SCALE * size}{kind}", fresh_batch(root / "large", SCALE * size, *flags)
    )
    show("The same, unchanged", measure("batch", root / "large", *flags))
    return [
        (f"Time, {SCALE * size} / {size}", large.wall_s / small.wall_s, None, 11),
        (
            f"Memory, {SCALE * size} / {size}",
            max(large.megabytes) / max(small.megabytes),
            None,
            1.25,
        ),
    ]


def _judge(claim, ratio, least, most):
    is_met = ratio >= least if least else ratio <= most
    target = f"at least {least}" if least else f"at most {most}"
    print(f"{claim}: {ratio:.3g} ({target}): {'met' if is_met else 'MISSED'}")
    return is_met


if __name__ == "__main__":
    sys.exit(main())
