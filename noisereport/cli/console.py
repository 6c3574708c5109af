"""Messages for people. They go to standard error, and users' text in them is never markup."""

import re
import shutil
import sys
import textwrap
from datetime import datetime

import typer

# A cell can hold escape sequences, which a terminal would obey.
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """The text with its control characters spelt out, but for tabs and line feeds."""
    return _CONTROL_CHARACTERS.sub(lambda match: ascii(match[0])[1:-1], text)


def is_terminal() -> bool:
    """Whether somebody is watching, as opposed to a scheduler keeping a log."""
    return sys.stderr is not None and sys.stderr.isatty()


def say(text: str = "") -> None:
    """Show a plain message."""
    _write(_fitted(printable(text)))


def log(text: str) -> None:
    """Show a message with the local time, for a scheduler's log."""
    say(f"{datetime.now():%Y-%m-%d %H:%M:%S} {text}")


def warn(text: str) -> None:
    """Show something that deserves a look but stops nothing."""
    _labelled("Warning", typer.colors.YELLOW, text)


def error(text: str) -> None:
    """Show why something could not be done."""
    _labelled("Error", typer.colors.RED, text)


def _labelled(label: str, colour: str, text: str) -> None:
    rest = _fitted(f"{label}: {printable(text)}").removeprefix(label)
    _write(typer.style(label, fg=colour, bold=True) + rest)


def _write(message: str) -> None:
    """A log on a full disk or a lost share must not stop the work. A closed pipe asks for that."""
    try:
        typer.echo(message, err=True)
    except BrokenPipeError:
        raise
    except OSError:
        pass


def _fitted(text: str) -> str:
    """A terminal would break lines in the middle of a word. A log keeps a message on one line."""
    if not is_terminal():
        return text
    wrapper = textwrap.TextWrapper(
        width=shutil.get_terminal_size().columns,
        subsequent_indent="    " if text.startswith(" ") else "  ",
        break_long_words=False,
        break_on_hyphens=False,
    )
    return "\n".join(map(wrapper.fill, text.split("\n")))
