"""A night that fails says so, and a quiet one can."""

import os
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.batches import QUICK, batch, write_site
from tests.support.command import COMMAND
from tests.support.disks import fill, small_disk
from tests.support.smtp import sent

pytestmark = pytest.mark.usefixtures("in_this_process")

SAFETY, BOSS = "safety@example.com", "boss@example.com"
ALERT = [("Noise batch", [SAFETY])]


def test_each_new_cause_is_emailed_once_and_again_after_a_good_night(sites, server, night):
    write_site(sites / "mill.xlsx", email_to=("ann@example.com",))
    night()
    away = sites.rename(sites.with_name("away"))
    assert night(summary_to=[BOSS]).exit_code == 2
    assert sent(server) == [("Noise batch", [SAFETY, BOSS])]
    assert f"There is no file or folder {sites}" in server.received[0].body()
    assert (night(summary_to=[BOSS]).exit_code, sent(server)) == (2, [])

    away.rename(sites)
    ledger = sites / ".noisereport" / "ledger.sqlite3"
    sound = ledger.read_bytes()
    ledger.write_bytes(b"not a database" * 100)
    assert (night().exit_code, sent(server)) == (1, ALERT)
    assert "is damaged" in server.received[0].body("html")

    ledger.write_bytes(sound)
    assert (night().exit_code, sent(server)) == (0, [])
    sites.rename(away)
    assert (night().exit_code, sent(server)) == (2, ALERT)


def test_a_log_and_a_logo_on_the_lost_share_do_not_keep_the_alert_in(sites, server):
    sites.touch()  # Nothing can be made below it.
    config = server.write_config()
    config.write_text(config.read_text() + '\n[report]\nlogo = "sites/logo.png"')
    assert batch(sites, "--email", "--config", config, "--log", sites / "log").exit_code == 2
    assert sent(server) == ALERT


def test_an_alert_that_did_not_arrive_is_sent_the_next_night(server, night):
    server.replies["MAIL"] = ["554 No"]
    assert "Alert: Not emailed" in night().stderr
    assert (night().exit_code, sent(server)) == (2, ALERT)


def test_a_dry_run_sends_no_alert(server, night):
    assert (night("--dry-run").exit_code, sent(server)) == (2, [])


@pytest.mark.parametrize("free_bytes", [0, 70_000])
def test_a_full_disk_is_one_message_and_one_alert(sites, server, night, free_bytes):
    with small_disk(sites):
        for number in range(2):
            write_site(sites / f"hall {number}.xlsx")
        ballast = fill(sites, leaving_bytes=free_bytes)
        finished = night("--log", sites / "log")
        assert (finished.exit_code, sent(server)) == (1, ALERT)
        *log_trouble, error = finished.stderr.splitlines()
        assert error.startswith(f"Error: The disk that holds {sites}")
        assert len(log_trouble) <= 1
        night("--log", sites / "log")
        assert sent(server) == []

        ballast.unlink()
        assert (night().exit_code, len(server.received)) == (0, 3)


def test_a_full_disk_for_temporary_files_stops_the_batch_too(
    sites, server, night, tmp_path, monkeypatch
):
    write_site(sites / "mill.xlsx")
    write_site(sites / "yard.xlsx")
    with small_disk(tmp_path / "temporary") as disk:
        monkeypatch.setattr(tempfile, "tempdir", str(disk))
        fill(disk)
        finished = night()
    assert (finished.exit_code, sent(server)) == (1, ALERT)
    assert finished.stderr.count(f"The disk that holds {disk} is full") == 1
    assert "highs" not in finished.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_output_redirected_to_a_full_disk_stops_nothing(sites, server):
    def exit_code(*arguments):
        buffered = os.environ | {"PYTHONUNBUFFERED": ""}
        with Path("/dev/full").open("wb") as full:
            command = [*COMMAND, *arguments, *QUICK, "--no-pdf"]
            return subprocess.run(command, stdout=full, stderr=full, env=buffered).returncode

    book = write_site(sites / "mill.xlsx", email_to=("ann@example.com",))
    assert exit_code("batch", sites, "--email", "--config", server.write_config()) == 0
    assert any("ann@example.com" in recipients for _, recipients in sent(server))
    assert exit_code("run", book, "--json", "mill.json") == 0
    assert Path("mill.json").exists()
    assert exit_code("run", "missing.xlsx") == 2
    assert exit_code("run", book, "--json", "-") == 1  # The JSON is a result, not a message.


def test_a_heartbeat_goes_out_only_after_so_many_silent_days(sites, server, night):
    def let_days_pass(days):
        ledger = sites / ".noisereport" / "ledger.sqlite3"
        with closing(sqlite3.connect(ledger)) as database, database:
            earlier = f"strftime('%Y-%m-%dT%H:%M:%S+00:00', attempted_at, '-{days} days')"
            database.execute(f"UPDATE deliveries SET attempted_at = {earlier}")

    write_site(sites / "mill.xlsx")
    night(heartbeat_days=7)
    assert len(server.received) == 2
    let_days_pass(5)
    assert (night(heartbeat_days=7).exit_code, sent(server)) == (0, [])
    let_days_pass(2)
    assert (night().exit_code, sent(server)) == (0, [])
    assert (night(heartbeat_days=7).exit_code, sent(server)) == (0, [("Noise batch", [SAFETY])])
    assert "1 of 1 site over the limit today" in server.received[0].body()
    assert (night(heartbeat_days=7).exit_code, sent(server)) == (0, [])
