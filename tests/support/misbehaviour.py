"""Functions for a worker process to call, most of which do it no good."""

import os
import subprocess
import sys
import time
from pathlib import Path

import psutil

_hoard = []


def own_pid(_):
    print("Printing must not reach the pipe of replies.", flush=True)
    return os.getpid()


def hoard(megabytes):
    _hoard.append(b"x" * megabytes * 2**20)
    return os.getpid()


def hang(folder):
    _start_solver(folder)
    time.sleep(600)


def crash(folder):
    _start_solver(folder)
    print("Out of luck", file=sys.stderr, flush=True)
    os._exit(70)


def die(_):
    psutil.Process().kill()


def sign_and_die(path):
    with path.open("a", encoding="ascii") as calls:
        calls.write("called")
    die(None)


def do_job_as_named(job):
    """A batch's job, in which a workbook's name says how its process behaves.

    One called stall.xlsx hangs the first time only, and leaves its traces in $STALL_FOLDER.
    """
    from noisereport.batch.job import do_job

    if job.file_name == "hang.xlsx":
        time.sleep(600)
    if job.file_name == "crash.xlsx":
        die(job)
    if job.file_name == "stall.xlsx" and not Path(os.environ["STALL_FOLDER"], "pids").exists():
        hang(os.environ["STALL_FOLDER"])
    return do_job(job)


def _start_solver(folder):
    """Leaves the ids of this process and of a child in `folder`/pids, and its scratch folder."""
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
    Path(folder, "scratch").write_text(os.environ["TMPDIR"], "utf-8")
    Path(folder, "partial").write_text(f"{os.getpid()} {child.pid}", "ascii")
    Path(folder, "partial").rename(Path(folder, "pids"))


def eventually(condition, patience_s=120):
    """Whether a condition comes true. The patience only keeps a failing test from hanging."""
    deadline = time.monotonic() + patience_s
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return bool(condition())


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
