"""Wildcards and `~` in paths, which Windows shells leave to the program.

Only arguments that name files are expanded, and a name that exists is never taken for a pattern.
"""

import glob
import os
from pathlib import Path

import typer


def from_home(path: Path | None) -> Path | None:
    """The path with a leading `~` folder replaced. Excel's `~$` files keep their names."""
    if path is not None and path.parts[:1] == ("~",) and not os.path.lexists("~"):
        return path.expanduser()
    return path


def matching(pattern: Path) -> list[Path]:
    """The paths that `*` and `?` match, or else the path itself. Brackets are plain text."""
    pattern = from_home(pattern) or pattern
    if os.path.lexists(pattern) or not {"*", "?"} & set(str(pattern)):
        return [pattern]
    found = glob.glob(str(pattern).replace("[", "[[]"), recursive=True)  # noqa: PTH207
    return sorted(map(Path, found)) or [pattern]


def one_workbook(pattern: Path) -> Path:
    """The callback of an argument that names a single workbook."""
    found = matching(pattern)
    found = [path for path in found if not path.name.startswith("~$")] or found
    if len(found) > 1:
        raise typer.BadParameter(f"{pattern} matches {len(found)} files. Use noisereport batch.")
    return found[0]
