"""Follows a site whose workbook was renamed or moved, so that its readers are not told again."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from noisereport.batch.copies import is_named_after
from noisereport.batch.ledger import Ledger
from noisereport.inputs.fingerprint import fingerprint
from noisereport.inputs.plant import Plant


class Renames:
    """Hands the history of a workbook that has gone to the one that has taken its place."""

    def __init__(self, ledger: Ledger, present: Sequence[Path]) -> None:
        self._ledger = ledger
        self._present = {ledger.key(path) for path in present}

    def follow_letter_case(self, book: Path) -> None:
        """Give a workbook the history that the ledger holds under another letter case."""
        old = self._absent_by_folded_key.get(self._ledger.key(book).casefold())
        if old is not None and (not os.path.exists(old) or old.samefile(book)):  # noqa: PTH110
            del self._absent_by_folded_key[self._ledger.key(book).casefold()]
            self._ledger.rename(old, book)

    def follow_inputs(self, book: Path, file_sha256: str, plant: Plant) -> Path | None:
        """Give a workbook the history of a vanished one with the same inputs; return its path."""
        same_file = (old for old, (sha256, _, _) in self._gone.items() if sha256 == file_sha256)
        old = next(same_file, None) or self._with_same_inputs(book, plant)
        if old is not None:
            del self._gone[old]
            self._ledger.rename(old, book)
        return old

    def _with_same_inputs(self, book: Path, plant: Plant) -> Path | None:
        for old, (_, site, old_fingerprint) in self._gone.items():
            as_then = replace(plant, settings=replace(plant.settings, site=site))
            # A blank Site is filled in from the file's name, and so changes with it.
            both_blank = is_named_after(plant, book.name) and is_named_after(as_then, old.name)
            is_same_site = site == plant.settings.site or both_blank
            if is_same_site and fingerprint(as_then) == old_fingerprint:
                return old
        return None

    @cached_property
    def _absent_by_folded_key(self) -> dict[str, Path]:
        books = self._ledger.books()
        return {key.casefold(): path for key, path in books.items() if key not in self._present}

    @cached_property
    def _gone(self) -> dict[Path, tuple[str, str, str]]:
        """The SHA-256, site and fingerprint of each vanished workbook at its last run."""
        gone = {}
        for key, path in self._ledger.books().items():
            if key not in self._present and not os.path.lexists(path):
                run, result = self._ledger.last_run(path), self._ledger.result(path)
                if run and result:
                    gone[path] = (run.file_sha256, result["site"], result["fingerprint"])
        return gone
