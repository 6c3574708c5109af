"""How the report grows with the plant and with the survey: python -m tests.benchmarks.report"""

import argparse
import io
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from pypdf import PdfReader

from noisereport.inputs.example import example_plant
from noisereport.inputs.plant import Job, Plant, Protector, Settings, Task
from noisereport.optimize import plan
from noisereport.report.pdf import render_report
from noisereport.workbook.write.template import workbook_bytes
from tests.benchmarks.plants import hall

#: Ten times the plant may take at most this many times as long.
MOST_GROWTH = 10
MOST_SURVEY_S = 10


def survey_of_jobs(jobs, tasks=10, seed=1, standard="UK"):
    """A synthetic survey with no controls: each job's tasks fill 8 hours, read three times each."""
    rng = random.Random(seed)
    names = [f"Job {number + 1}" for number in range(jobs)]
    rows = []
    for name in names:
        usual_dba = rng.uniform(74, 92)
        for number in range(tasks):
            level_dba = usual_dba + rng.uniform(-8, 6)
            readings = tuple(round(level_dba + rng.uniform(-1, 1), 1) for _ in range(3))
            rows.append(Task(f"Task {number + 1}", 8 / tasks, job=name, readings_dba=readings))
    return Plant(
        jobs=[Job(name, rng.randint(1, 3)) for name in names],
        tasks=rows,
        protectors=[
            Protector("Plug", 20, nrr_db=22, snr_db=24, kind="foam plug"),
            Protector("Muff", 35, nrr_db=27, snr_db=31, kind="muff"),
        ],
        settings=Settings(site=f"Synthetic survey {jobs}", standard=standard),
    )


def time_rendering(planned, repeats):
    """The least CPU time of some renderings, and the number of pages."""
    seconds = []
    for _ in range(repeats):
        started = time.process_time()
        pdf = render_report(planned).pdf
        seconds.append(time.process_time() - started)
    return min(seconds), len(PdfReader(io.BytesIO(pdf)).pages)


def time_command(plant, repeats):
    """The least wall time of `run` on a plant's workbook, and the pages of its PDF."""
    with tempfile.TemporaryDirectory() as folder:
        book, out = Path(folder, "site.xlsx"), Path(folder, "out")
        book.write_bytes(workbook_bytes(plant))
        seconds = []
        for _ in range(repeats):
            started = time.perf_counter()
            command = [sys.executable, "-m", "noisereport", "run", book, "--out", out]
            subprocess.run(command, check=True, capture_output=True)
            seconds.append(time.perf_counter() - started)
        return min(seconds), len(PdfReader(out / "site-report.pdf").pages)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--time-limit", type=float, default=10, help="for planning each hall")
    arguments = parser.parse_args()

    example = plan(example_plant())
    render_report(example)  # Libraries and fonts are loaded once, and not counted.
    print("| Machines | Pages | CPU seconds for the PDF |\n|---|---|---|")
    halls_s = {}
    for size in (5, 20, 200, 1000):
        planned = example if size == 5 else plan(hall(size), time_limit_s=arguments.time_limit)
        halls_s[size], pages = time_rendering(planned, arguments.repeats)
        print(f"| {size:,} | {pages} | {halls_s[size]:.2f} |", flush=True)

    print("\n| Jobs, of 10 tasks each | Pages | Seconds for the whole command |\n|---|---|---|")
    surveys_s = {}
    for size in (200, 2000):
        surveys_s[size], pages = time_command(survey_of_jobs(size), arguments.repeats)
        print(f"| {size:,} | {pages} | {surveys_s[size]:.2f} |", flush=True)

    claims = {
        "200 machines against 20, times": (halls_s[200] / halls_s[20], MOST_GROWTH),
        "200 jobs, seconds": (surveys_s[200], MOST_SURVEY_S),
        "2,000 jobs against 200, times": (surveys_s[2000] / surveys_s[200], MOST_GROWTH),
    }
    print()
    for claim, (measured, most) in claims.items():
        print(f"{claim}: {measured:.1f}; the target is under {most}.")
    return 0 if all(measured < most for measured, most in claims.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
