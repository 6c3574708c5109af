"""Runs the workbooks that need it, a few at a time, and writes and records what comes back."""

import dataclasses
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError, Future
from dataclasses import dataclass
from typing import TYPE_CHECKING

from noisereport.batch.discovery import FoundWorkbook
from noisereport.batch.job import (
    Answer,
    Changed,
    Failed,
    Job,
    Made,
    Unchanged,
    do_job,
    failure_from,
)
from noisereport.batch.ledger import Ledger
from noisereport.batch.records import Outcome, Report, Request, Run, Status, digest_of, sha256
from noisereport.delivery.saving import deliver, destinations, is_held
from noisereport.errors import InputError, NoiseReportError
from noisereport.files import read_book

if TYPE_CHECKING:
    from noisereport.batch.executors import Executor

#: One running and one waiting per worker: none is idle, and few workbooks are in memory.
_JOBS_PER_WORKER = 2


@dataclass(frozen=True)
class _Started:
    book: FoundWorkbook
    job: Job
    #: The last run, if it holds as long as the inputs are the same.
    reusable: Run | None


class Runner:
    """Only this process writes to the user's folders and the ledger; the workers just compute."""

    def __init__(self, request: Request, ledger: Ledger) -> None:
        self._request = request
        self._ledger = ledger
        self._executor: Executor | None = None
        self._no_executor: NoiseReportError | None = None
        self._pending: dict[Future[Answer], _Started] = {}

    def outcomes(self, books: Sequence[FoundWorkbook]) -> Generator[Outcome, None, None]:
        """One for each workbook, as it ends. Closing the iterator stops the workers."""
        try:
            for book in books:
                if outcome := self._start(book):
                    yield outcome
                while self._is_full():
                    yield from self._collect()
            while self._pending:
                yield from self._collect()
        finally:
            if self._executor:
                self._executor.close()

    def _is_full(self) -> bool:
        capacity = self._executor.capacity if self._executor else 1
        return len(self._pending) >= capacity * _JOBS_PER_WORKER

    def _start(self, book: FoundWorkbook) -> Outcome | None:
        """The outcome, if no worker is needed to know it."""
        if book.problem:
            return self._record_failure(book, Failed("bad input", (book.problem,)))
        try:
            data = read_book(book.path)
        except InputError as error:
            return self._record_failure(book, Failed("bad input", (str(error),)))
        reusable = self._reusable_run(book)
        # The bytes, not the size and time, which a copy or a sync client can leave as they were.
        if reusable and reusable.file_sha256 == sha256(data):
            return Outcome(book=book, action="unchanged", run=reusable)
        job = Job(
            data=data,
            file_name=book.name.rpartition("/")[2],
            options=self._request.options,
            known_fingerprint=reusable.fingerprint if reusable else None,
            known_sheets_digest=reusable.sheets_digest if reusable else None,
            read_only=self._request.dry_run,
        )
        try:
            future = self._started_executor().submit(do_job, job, self._request.deadline_s)
        except Exception as error:
            return self._record_failure(book, failure_from(error))
        self._pending[future] = _Started(book, job, reusable)
        return None

    def _reusable_run(self, book: FoundWorkbook) -> Run | None:
        run = None if self._request.force else self._ledger.last_run(book.path)
        if run is None or run.status == "failed" or run.recipe != self._recipe(book):
            return None
        if run.diverted and not is_held(destinations(book.path, book.out_dir).workbook):
            return None
        return run if run.report is None or run.report.files_are_intact() else None

    def _recipe(self, book: FoundWorkbook) -> str:
        out_dir = book.out_dir and self._ledger.key(book.out_dir)
        return digest_of(self._request.options_digest, out_dir)

    def _started_executor(self) -> "Executor":
        """Started on demand: a batch with nothing to do starts no process and needs no cluster."""
        from noisereport.batch.executors import ClusterExecutor, LocalExecutor

        request = self._request
        if self._no_executor:
            raise self._no_executor
        if self._executor is None and request.cluster and not request.dry_run:
            try:
                self._executor = ClusterExecutor(request.cluster, request.jobs)
            except NoiseReportError as error:
                self._no_executor = error
                raise
        self._executor = self._executor or LocalExecutor(request.jobs)
        return self._executor

    def _collect(self) -> Iterator[Outcome]:
        try:
            ended = self._started_executor().wait(self._pending)
        except NoiseReportError as error:
            self._no_executor = error
            while self._pending:
                yield self._record_failure(self._pending.popitem()[1].book, failure_from(error))
            return
        for future in ended:
            yield self._conclude(self._pending.pop(future), _answer_of(future))

    def _conclude(self, started: _Started, answer: Answer) -> Outcome:
        book, data = started.book, started.job.data
        match answer:
            case Unchanged():
                self._ledger.record_resave(book.path, sha256(data))
                return Outcome(book=book, action="unchanged", run=started.reusable)
            case Changed():
                return Outcome(book=book, action="would run")
            case Failed():
                return self._record_failure(book, answer, sha256(data))
            case Made():
                return self._deliver(book, data, answer)

    def _record_failure(
        self, book: FoundWorkbook, failure: Failed, file_sha256: str = ""
    ) -> Outcome:
        run = Run(
            status=failure.status,
            problems=failure.problems,
            recipe=self._recipe(book),
            file_sha256=file_sha256,
        )
        self._ledger.record_run(book.path, run)
        return Outcome(book=book, action="would run" if self._request.dry_run else "ran", run=run)

    def _deliver(self, book: FoundWorkbook, original: bytes, made: Made) -> Outcome:
        """Files first, the ledger second: if killed between them, the workbook is run again."""
        outputs = made.outputs
        try:
            delivered = deliver(book.path, original, outputs, book.out_dir)
        except Exception as error:
            return self._record_failure(book, failure_from(error))
        in_place = delivered.workbook == book.path
        as_planned = delivered.workbook == destinations(book.path, book.out_dir).workbook
        sheets = outputs.workbook if as_planned else outputs.results_workbook
        written = {delivered.workbook: sheets, delivered.pdf: outputs.pdf}
        files = {path: sha256(data) for path, data in written.items() if path and data}
        status: Status = "recommended" if outputs.plan.recommended else "no program"
        run = Run(
            status="failed" if delivered.failures else status,
            problems=delivered.failures,
            recipe=self._recipe(book),
            file_sha256=files.pop(book.path) if in_place else sha256(original),
            fingerprint=made.fingerprint,
            sheets_digest=made.sheets_digest if in_place else None,
            diverted=outputs.workbook is not None and not as_planned,
            report=self._ledger.record_files(self._issue_report(book, made), files),
        )
        self._ledger.record_run(book.path, run, outputs.json)
        warnings = (*outputs.warnings, *delivered.messages)
        return Outcome(book=book, action="ran", run=run, warnings=warnings)

    def _issue_report(self, book: FoundWorkbook, made: Made) -> Report:
        summary = dataclasses.asdict(made.summary)
        ledger, subject = self._ledger, self._ledger.key(book.path)
        news = digest_of(made.findings_digest, self._request.layout_digest)
        if report := ledger.standing_report("site", subject, news, emailed=True):
            return ledger.record_content(report, summary)
        return ledger.add_report("site", subject, news, summary)


def _answer_of(future: Future[Answer]) -> Answer:
    try:
        return future.result()
    except CancelledError:
        return Failed("failed", ("The cluster cancelled its job. Check that the scheduler is up.",))
    except Exception as error:
        return failure_from(error)
