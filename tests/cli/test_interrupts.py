"""A run that is told to stop leaves nothing behind."""

import contextlib
import os
import signal
import subprocess
import time

import psutil
import pytest

from noisereport.cli.interrupts import Interrupted, raise_if_interrupted, signals_interrupt
from noisereport.workbook.write.template import workbook_bytes
from tests.benchmarks.plants import hall
from tests.support.command import COMMAND

PATIENCE_S = 120


def wait_for(find, process):
    deadline = time.monotonic() + PATIENCE_S
    while process.poll() is None and time.monotonic() < deadline:
        with contextlib.suppress(psutil.NoSuchProcess):
            if found := find(psutil.Process(process.pid)):
                return found
        time.sleep(0.005)
    raise AssertionError("no solver was seen at work")


def frozen_cbc(run):
    """Suspended in the middle of a model, so that it cannot end by itself."""
    solvers = [child for child in run.children() if "-solve" in child.cmdline()]
    for solver in solvers:
        solver.suspend()
        time.sleep(0.05)
    return [solver for solver in solvers if solver.status() == psutil.STATUS_STOPPED]


def busy_highs(run):
    """A third thread, beside the main one and the display's, that lasts."""
    before = run.num_threads()
    time.sleep(0.1)
    return [run] if min(before, run.num_threads()) >= 3 else []


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("solver", "stop", "exit_code"),
    [("cbc", signal.SIGINT, 130), ("highs", signal.SIGTERM, 143)],
)
def test_a_signal_while_solving_leaves_no_process_or_file(tmp_path, solver, stop, exit_code):
    book, temporary = tmp_path / "hall.xlsx", tmp_path / "tmp"
    book.write_bytes(original := workbook_bytes(hall(60)))
    temporary.mkdir()
    with subprocess.Popen(
        [*COMMAND, "run", book, "--solver", solver, "--time-limit", "3000"],
        env=os.environ | {"TMPDIR": str(temporary), "OPENBLAS_NUM_THREADS": "1"},
        stderr=subprocess.PIPE,
        text=True,
        # A shell has its background jobs ignore Ctrl-C, and the tests may be one.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            solvers = wait_for(frozen_cbc if solver == "cbc" else busy_highs, process)
            assert any(temporary.iterdir()) == (solver == "cbc")
            process.send_signal(stop)
            assert process.wait(PATIENCE_S) == exit_code
        finally:
            process.kill()
        messages = process.stderr.read()
    assert messages.endswith("Stopped.\n")
    assert "Traceback" not in messages
    assert not any(child.is_running() for child in solvers)
    assert set(tmp_path.rglob("*")) == {book, temporary}
    assert book.read_bytes() == original


def test_a_repeated_signal_spares_the_clean_up_and_a_swallowed_one_is_raised_again():
    cleaned_up = False
    with signals_interrupt():
        try:
            signal.raise_signal(signal.SIGTERM)
        except Interrupted:
            signal.raise_signal(signal.SIGTERM)
            cleaned_up = True
        with pytest.raises(Interrupted):
            raise_if_interrupted()
    assert cleaned_up
    raise_if_interrupted()
