"""Batches on a real Dask scheduler and workers, all on loopback."""

import json
import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest

from noisereport.batch import executors, runner
from tests.support.batches import batch, write_site
from tests.support.misbehaviour import do_job_as_named, eventually, is_gone

distributed = pytest.importorskip("distributed", reason="The cluster extra is not installed")

HOST = "127.0.0.1"


@pytest.fixture
def scheduler():
    with distributed.LocalCluster(
        n_workers=0, host=HOST, protocol="tcp", dashboard_address=f"{HOST}:0"
    ) as cluster:
        yield cluster


@pytest.fixture
def workers(scheduler, tmp_path):
    """Two, in a folder of their own. They are not restarted when they die."""
    (elsewhere := tmp_path / "elsewhere").mkdir()
    environment = os.environ | {
        "PYTHONPATH": str(Path(__file__).parents[2]),
        "STALL_FOLDER": str(elsewhere),
    }
    command = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler.scheduler_address]
    command += ["--nthreads", "1", "--no-nanny", "--no-dashboard", "--host", HOST]
    command += ["--dashboard-address", f"{HOST}:0", "--local-directory", elsewhere]
    with ExitStack() as stack:
        started = []
        for _ in range(2):
            started.append(
                stack.enter_context(subprocess.Popen(command, cwd=elsewhere, env=environment))
            )
            stack.callback(started[-1].kill)
        scheduler.wait_for_workers(2, timeout=120)
        yield started


def test_a_batch_outlives_the_death_of_a_worker(
    sites, scheduler, workers, server, tmp_path, monkeypatch
):
    for name in ("mill", "stall", "yard"):
        write_site(sites / f"{name}.xlsx")
    monkeypatch.setattr(runner, "do_job", do_job_as_named)
    monkeypatch.setattr(executors, "LocalExecutor", None)
    pids = tmp_path / "elsewhere" / "pids"

    def kill_the_worker_in_mid_job():
        assert eventually(pids.exists)
        stalled = psutil.Process(int(pids.read_text("ascii").split()[0]))
        ancestors = {process.pid for process in stalled.parents()}
        (victim,) = (worker for worker in workers if worker.pid in ancestors)
        victim.kill()
        return stalled.pid

    with ThreadPoolExecutor() as threads:
        killer = threads.submit(kill_the_worker_in_mid_job)
        flags = ["--cluster", scheduler.scheduler_address]
        finished = batch(sites, *flags, "--email", "--config", server.write_config())
    assert finished.exit_code == 0
    costs = [entry["result"]["programs"]["mixed"]["cost"] for entry in finished.json["workbooks"]]
    assert costs == [500] * 3
    assert len(server.received) == 4
    assert eventually(lambda: is_gone(killer.result()))
    assert len(batch(sites).names("unchanged")) == 3


def test_a_cluster_without_workers_is_given_up(sites, scheduler, monkeypatch):
    write_site(sites / "mill.xlsx")
    monkeypatch.setattr(executors, "NO_WORKER_PATIENCE_S", 0.5)
    finished = batch(sites, "--cluster", scheduler.scheduler_address)
    assert finished.exit_code == 1
    assert "no worker" in finished["mill.xlsx"]["problems"][0]


def test_a_scheduler_that_does_not_answer_fails_every_workbook(sites, monkeypatch):
    write_site(sites / "mill.xlsx")
    write_site(sites / "yard.xlsx")
    monkeypatch.setattr(executors, "_SCHEDULER_PATIENCE_S", 0.3)
    with socket.socket() as deaf:
        deaf.bind((HOST, 0))
        finished = batch(sites, "--cluster", f"tcp://{HOST}:{deaf.getsockname()[1]}")
    assert finished.exit_code == 1
    assert finished.stderr.count("No Dask scheduler answers") == 2


def test_dasks_own_tracebacks_stay_out_of_the_messages(scheduler):
    program = (
        "import logging, sys; from noisereport.batch.executors import ClusterExecutor; "
        "executor = ClusterExecutor(sys.argv[1], 1); "
        "logging.getLogger('distributed.batched').error('Traceback'); executor.close()"
    )
    command = [sys.executable, "-c", program, scheduler.scheduler_address]
    assert (
        "Traceback"
        not in subprocess.run(command, capture_output=True, check=True, text=True).stderr
    )


def test_a_scheduler_that_freezes_in_mid_batch_is_given_up(sites, tmp_path):
    write_site(sites / "mill.xlsx")
    address_file = tmp_path / "scheduler.json"
    command = [sys.executable, "-m", "distributed.cli.dask_scheduler", "--host", HOST]
    command += ["--port", "0", "--no-dashboard", "--dashboard-address", f"{HOST}:0"]
    # The whole command, since the hang may also come as its process ends.
    program = (
        "import sys, psutil; from noisereport.batch import executors as e; "
        "from noisereport.cli import main; wait = e.ClusterExecutor.wait; "
        "freeze = lambda: (psutil.Process(int(sys.argv[1])).suspend(), "
        "setattr(e, '_SCHEDULER_PATIENCE_S', 0.5)); "
        "e.ClusterExecutor.wait = lambda *a: freeze() and wait(*a); sys.exit(main(sys.argv[2:]))"
    )
    with subprocess.Popen([*command, "--scheduler-file", address_file]) as scheduler:
        try:
            assert eventually(
                lambda: address_file.exists() and "}" in address_file.read_text()[-2:]
            )
            flags = ["--no-pdf", "--cluster", json.loads(address_file.read_text())["address"]]
            finished = subprocess.run(
                [sys.executable, "-c", program, str(scheduler.pid), "batch", sites, *flags],
                capture_output=True,
                text=True,
                timeout=100,
            )
        finally:
            scheduler.kill()
    assert finished.returncode == 1
    assert "mill.xlsx: failed: The Dask scheduler has not answered for 0.5 s." in finished.stderr
    assert "Traceback" not in finished.stderr
