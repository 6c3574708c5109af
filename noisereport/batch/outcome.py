"""What a batch is asked to do, what it tells while it works, and how it went."""

from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Literal, Protocol

from noisereport.batch.discovery import Book
from noisereport.batch.records import Report, Run, Status, digest_of
from noisereport.delivery.pipeline import Options
from noisereport.mail.brief import Brief
from noisereport.mail.receipt import Receipt
from noisereport.version import __version__

if TYPE_CHECKING:
    from noisereport.mail.settings import MailSettings

#: Beyond the time limit for solving: starting a worker, reading, and laying out the PDF.
DEFAULT_EXTRA_TIME_S = 300.0

Action = Literal["ran", "unchanged", "would run"]


@dataclass(frozen=True, kw_only=True)
class Request:
    """How to run the workbooks."""

    options: Options = field(default_factory=Options)
    mail: "MailSettings | None" = None
    jobs: int | None = None
    job_timeout_s: float | None = None
    cluster: str | None = None
    force: bool = False
    dry_run: bool = False

    @property
    def deadline_s(self) -> float:
        """After this long a workbook counts as hung."""
        return self.job_timeout_s or self.options.time_limit_s + DEFAULT_EXTRA_TIME_S

    @cached_property
    def options_digest(self) -> str:
        """Of everything but the workbook that decides what comes out."""
        return digest_of(__version__, asdict(self.options))

    @cached_property
    def layout_digest(self) -> str:
        """Of the options that readers notice even if the result is the same."""
        return digest_of(self.options.procedures, self.options.pdf, asdict(self.options.style))


@dataclass(kw_only=True)
class Outcome:
    """What became of one workbook in this batch."""

    book: Book
    action: Action
    #: None where a dry run found nothing wrong and would have run it.
    run: Run | None = None
    warnings: tuple[str, ...] = ()
    #: For the emails that were due in this batch.
    receipts: list[Receipt] = field(default_factory=list)

    @property
    def report(self) -> Report | None:
        """The report on the workbook as it is now, if there is one."""
        return self.run.report if self.run else None

    @property
    def brief(self) -> Brief | None:
        """That report's verdict."""
        return Brief(**self.report.content) if self.report else None

    @property
    def outputs(self) -> list[Path]:
        """The files that hold the result sheets and the report."""
        in_place = [self.book.path] if self.run and self.run.sheets_digest else []
        return [*in_place, *(self.report.files if self.report else ())]

    @property
    def status(self) -> Status | None:
        """The run's, also if it was an earlier batch's, unless an email was not delivered."""
        if not all(receipt.delivered for receipt in self.receipts):
            return "failed"
        return self.run.status if self.run else None


@dataclass(kw_only=True)
class BatchResult:
    """How the whole batch went."""

    outcomes: list[Outcome]
    portfolio_files: list[Path] = field(default_factory=list)
    #: Those of the portfolio and its email; each workbook's are in its outcome.
    failures: list[str] = field(default_factory=list)


class Listener(Protocol):
    """Is told what a batch does, as it happens."""

    def finished(self, outcome: Outcome) -> None:
        """A workbook was run, skipped or given up."""

    def note(self, text: str) -> None:
        """Something else happened, such as an email going out."""

    def trouble(self, text: str) -> None:
        """Something other than a workbook's run went wrong."""
