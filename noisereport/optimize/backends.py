"""Running CBC or HiGHS on a PuLP problem, under a wall-clock limit that is really kept.

PuLP's own drivers wait for as long as the solver likes, leave it running on Ctrl-C, and call a
run that was stopped "Optimal". So PuLP builds and writes the model, and the running is done here.
"""

import math
import os
import re
import shutil
import signal
import struct
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

import highspy
import pulp

from noisereport.errors import SolverError

#: How long a solver gets, once told to stop, to hand over its best solution.
GRACE_S = 0.25


class CbcCrash(SolverError):
    """CBC started, but ended before its time with no answer."""


@dataclass(frozen=True)
class Limits:
    """When a run must stop, and which solutions are of no interest."""

    seconds: float
    cutoff: float = math.inf
    nodes: int | None = None
    #: The model is tight and has a good cutoff, so CBC's cuts and heuristics only cost time.
    branch_only: bool = False


@dataclass(frozen=True)
class Run:
    """How a run ended. If a solution was found, the problem's variables hold it."""

    found: bool
    #: The search was exhausted: the solution is the best, or none lies under the cutoff.
    complete: bool
    bound: float = -math.inf


def cbc_path() -> str:
    """PuLP's bundled CBC; on Apple silicon, where that needs Rosetta, a native one comes first."""
    bundled = os.path.normpath(pulp.PULP_CBC_CMD.pulp_cbc_path)
    prefer_system = sys.platform == "darwin" or not os.access(bundled, os.X_OK)
    return (prefer_system and shutil.which("cbc")) or bundled


def cbc_version() -> str:
    """The version that CBC prints."""
    with tempfile.TemporaryDirectory(prefix="noisereport-") as folder:
        log = _call_cbc(["-quit"], Path(folder), seconds=30)
    version = re.search(r"Version:\s*(\S+)", log)
    return f"CBC {version[1]}" if version else "CBC"


def highs_version() -> str:
    """The version of the HiGHS library."""
    return f"HiGHS {highspy.Highs().version()}"


def run_cbc(problem: pulp.LpProblem, limits: Limits) -> Run:
    """Solve in a CBC process, which never outlives the call."""
    started = time.monotonic()
    with tempfile.TemporaryDirectory(prefix="noisereport-") as name:
        folder = Path(name)
        variables, *_ = problem.writeMPS(str(folder / "model.mps"), rename=True)
        seconds = limits.seconds - (time.monotonic() - started)
        if seconds <= 0:
            return Run(found=False, complete=False)
        # CBC 2.10's preprocessing can drop feasible solutions, and so prove what is false.
        options = ["-preprocess", "off", "-timeMode", "elapsed", "-sec", f"{seconds:.3f}"]
        if limits.branch_only:
            options += ["-cuts", "off", "-heuristics", "off", "-trust", "2"]
        if math.isfinite(limits.cutoff):
            options += ["-cutoff", repr(float(limits.cutoff))]
        if limits.nodes is not None:
            options += ["-maxNodes", str(limits.nodes)]
        # The text form of the solution has few digits, and writing it can crash CBC.
        saving = ["-solve", "-saveSolution", "solution.bin"]
        log = _call_cbc(["model.mps", *options, *saving], folder, seconds)
        late = time.monotonic() - started >= limits.seconds
        # The closing line is printed after the solution file is whole.
        if "Total time" not in log:
            if late:
                return Run(found=False, complete=False, bound=_cbc_bound(log))
            raise CbcCrash(f"CBC stopped without an answer. Try --solver highs.\n{log[-400:]}")
        if re.search(r"^(Result - .*|Problem is )infeasible", log, re.MULTILINE):
            # A linear program cut short by the clock is also reported as infeasible.
            return Run(found=False, complete=not late)
        found = "\nObjective value:" in log
        if found:
            values = _saved_values((folder / "solution.bin").read_bytes())
            for variable, value in zip(variables, values, strict=True):
                variable.varValue = value
    return Run(found, "Result - Optimal" in log and not late, _cbc_bound(log))


def _saved_values(saved: bytes) -> tuple[float, ...]:
    """The file holds two counts, the objective, two numbers per row, then the columns' values."""
    rows, columns = struct.unpack_from("ii", saved)
    return struct.unpack_from(f"{columns}d", saved, struct.calcsize("iid") + 16 * rows)


def _call_cbc(arguments: list[str], folder: Path, seconds: float) -> str:
    log = folder / "log.txt"
    with log.open("wb") as output:
        try:
            process = subprocess.Popen(
                [cbc_path(), *arguments],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise SolverError(
                f"CBC could not be started ({error}). Use --solver highs, or install it: "
                "`brew install cbc` on macOS, `apt install coinor-cbc` on Debian and Ubuntu."
            ) from error
        try:
            _wait_or_interrupt(process, seconds)
        finally:
            process.kill()
            process.wait()
    return log.read_text(encoding="ascii", errors="replace")


def _wait_or_interrupt(process: subprocess.Popen[bytes], seconds: float) -> None:
    if not _ends_within(process, seconds):
        if sys.platform != "win32":
            process.send_signal(signal.SIGINT)
        _ends_within(process, GRACE_S)


def _ends_within(process: subprocess.Popen[bytes], seconds: float) -> bool:
    # Short waits: Windows delivers Ctrl-C only between them.
    end = time.monotonic() + seconds
    while process.poll() is None and time.monotonic() < end:
        time.sleep(0.001)
    return process.poll() is not None


def _cbc_bound(log: str) -> float:
    pattern = r"(?:best possible|Lower bound:|Continuous objective value is)\s+(-?\d[\d.e+-]*)"
    bounds = [float(text) for text in re.findall(pattern, log)]
    if not bounds or abs(bounds[-1]) > 1e40:
        return -math.inf
    # The log rounds to six digits, possibly upwards.
    return bounds[-1] - 1e-5 * abs(bounds[-1])


def new_highs() -> highspy.Highs:
    """A silent HiGHS on one thread, which makes its answers repeatable."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    return highs


def run_highs(problem: pulp.LpProblem, limits: Limits) -> Run:
    """Solve in this process, on a thread so that the deadline and Ctrl-C still get through."""
    end = time.monotonic() + limits.seconds
    highs = problem.solverModel = new_highs()
    pulp.HiGHS().buildSolverModel(problem)
    highs.setOptionValue("time_limit", max(0.0, end - time.monotonic()))
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_feasibility_tolerance", 1e-7)
    highs.setOptionValue("objective_bound", float(limits.cutoff))
    if limits.nodes is not None:
        highs.setOptionValue("mip_max_nodes", max(1, limits.nodes))
    highs.HandleUserInterrupt = True
    # Not Thread.join: Ctrl-C inside it marks the thread as ended, and Python then exits under it.
    finished = threading.Event()

    def run() -> None:
        try:
            highs.run()
        finally:
            finished.set()

    threading.Thread(target=run).start()
    try:
        while time.monotonic() < end + GRACE_S and not finished.wait(0.05):
            pass
    finally:
        highs.cancelSolve()
    if not finished.is_set():
        return Run(found=False, complete=False)

    info, status = highs.getInfo(), highspy.HighsModelStatus
    ended = (status.kOptimal, status.kInfeasible, status.kObjectiveBound)
    found = (
        info.primal_solution_status == highspy.kSolutionStatusFeasible
        and info.objective_function_value <= limits.cutoff
    )
    if found:
        values = highs.getSolution().col_value
        for variable in problem.variables():
            variable.varValue = values[variable.index]
    return Run(found, highs.getModelStatus() in ended, min(info.mip_dual_bound, limits.cutoff))
