"""How the time to render the report grows with the plant: python -m tests.benchmarks.report"""

import argparse
import io
import sys
import time

from pypdf import PdfReader

from noisereport.inputs.example import example_plant
from noisereport.optimize import plan
from noisereport.report.pdf import render_report
from tests.benchmarks.plants import hall

MOST_GROWTH = 10


def time_rendering(planned, repeats):
    """The least CPU time of some renderings, and the number of pages."""
    seconds = []
    for _ in range(repeats):
        started = time.process_time()
        pdf = render_report(planned).pdf
        seconds.append(time.process_time() - started)
    return min(seconds), len(PdfReader(io.BytesIO(pdf)).pages)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--time-limit", type=float, default=10, help="for planning each plant")
    arguments = parser.parse_args()

    example = plan(example_plant())
    render_report(example)  # Libraries and fonts are loaded once, and not counted.
    plans = {5: example} | {n: plan(hall(n), time_limit_s=arguments.time_limit) for n in (20, 200)}
    print("| Locations | Pages | CPU seconds |\n|---|---|---|")
    seconds = {}
    for locations, planned in plans.items():
        seconds[locations], pages = time_rendering(planned, arguments.repeats)
        print(f"| {locations} | {pages} | {seconds[locations]:.2f} |", flush=True)
    growth = seconds[200] / seconds[20]
    print(f"\n200 locations take {growth:.1f} times as long as 20; the target is {MOST_GROWTH}.")
    return 0 if growth < MOST_GROWTH else 1


if __name__ == "__main__":
    sys.exit(main())
