"""Hangs, crashes, kills and overlaps, in real processes."""

import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import openpyxl
import pytest

from noisereport.batch import portfolio_files, runner
from noisereport.batch.ledger import default_ledger, open_ledger
from noisereport.workbook.read.reader import read_plant
from tests.support.batches import QUICK, batch, write_site
from tests.support.command import COMMAND
from tests.support.misbehaviour import die, do_job_as_named

ROOT = Path(__file__).parents[2]
SAFETY = "safety@example.com"


def test_a_broken_hanging_or_crashing_workbook_costs_only_itself(sites, monkeypatch):
    for name in ("crash", "hang", "mill", "yard"):
        write_site(sites / f"{name}.xlsx")
    (sites / "broken.xlsx").write_bytes(b"PK")
    monkeypatch.setattr(runner, "do_job", do_job_as_named)
    submit = runner.Runner._start

    def short_deadline_for_the_hang(self, book):
        """So that a slow machine cannot time the sound ones out."""
        object.__setattr__(self._request, "job_timeout_s", 2 if book.name == "hang.xlsx" else 300)
        return submit(self, book)

    monkeypatch.setattr(runner.Runner, "_start", short_deadline_for_the_hang)
    finished = batch(sites, "--jobs", "2")
    assert finished.exit_code == 1
    assert [entry["exit_code"] for entry in finished.json["workbooks"]] == [2, 1, 1, 0, 0]
    assert "crashed" in finished["crash.xlsx"]["problems"][0]
    assert "stopped after 2 s" in finished["hang.xlsx"]["problems"][0]


def test_a_crash_in_the_portfolios_pdf_does_not_cost_the_summary(sites, server, monkeypatch):
    sites.mkdir()
    (sites / "broken.xlsx").write_bytes(b"PK")
    monkeypatch.setattr(portfolio_files, "_pdf", die)
    finished = batch(sites, "--email", "--config", server.write_config(), pdf=True)
    assert "portfolio.pdf could not be made: Its process crashed" in finished.json["failures"][0]
    assert list(server.received[0].attachments) == ["noisereport-portfolio.xlsx"]


@pytest.mark.parametrize(
    ("function", "call", "solved_again", "sent_twice"),
    [
        pytest.param("pathlib:Path.replace", 1, 2, 0, id="while a workbook is written"),
        # Rows so far: the batch; the first site's report, run and book; the second's report, run.
        pytest.param("noisereport.batch.ledger:Ledger._insert", 7, 1, 0, id="in a transaction"),
        pytest.param("smtplib:SMTP.mail", 2, 0, 0, id="between two emails"),
        pytest.param("smtplib:SMTP.getreply", 6, 0, 1, id="before the server confirms"),
        pytest.param("pathlib:Path.replace", 3, 0, 0, id="while the portfolio is written"),
    ],
)
def test_a_killed_batch_resumes(
    sites, server, in_this_process, function, call, solved_again, sent_twice
):
    books = [write_site(sites / "mill.xlsx"), write_site(sites / "yard.xlsx", 96)]
    plants = [read_plant(book.read_bytes(), book.name) for book in books]
    flags = ["--email", "--config", server.write_config()]
    doomed = [sys.executable, "-m", "tests.support.doomed_batch", function, str(call)]
    killed = subprocess.run(
        [*doomed, sites, *QUICK, "--no-pdf", *flags], cwd=ROOT, capture_output=True, text=True
    )
    assert "Killed as planned" in killed.stdout, killed.stderr
    assert [read_plant(book.read_bytes(), book.name) for book in books] == plants

    rerun = batch(sites, *flags)
    assert (rerun.exit_code, len(rerun.names("ran"))) == (0, solved_again)
    assert [read_plant(book.read_bytes(), book.name) for book in books] == plants
    assert all("Result Summary" in openpyxl.load_workbook(book).sheetnames for book in books)
    assert not list(sites.glob("*tmp"))
    message_ids = defaultdict(set)
    for received in server.received:
        message_ids[received.message["Subject"]].add(received.message["Message-ID"])
    assert [len(ids) for ids in message_ids.values()] == [1, 1, 1]
    assert len(server.received) == 3 + sent_twice
    assert rerun.stderr.count("may have arrived") == sent_twice


def test_overlapping_batches_do_the_work_once(sites, server):
    write_site(sites / "mill.xlsx")
    command = [*COMMAND, "batch", sites, *QUICK, "--no-pdf", "--email"]
    command += ["--config", server.write_config()]
    with open_ledger(default_ledger(sites), on_wait=pytest.fail):  # lines them up
        both = [subprocess.Popen(command, stderr=subprocess.PIPE, text=True) for _ in range(2)]
        for process in both:
            assert any("Waiting for another batch" in line for line in process.stderr)
    endings = sorted(process.communicate()[1].split(": ")[-1].strip() for process in both)
    assert endings == ["1 run.", "1 unchanged."]
    assert [process.returncode for process in both] == [0, 0]
    assert len(server.subjects_for(SAFETY)) == 2
