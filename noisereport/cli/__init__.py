"""The `noisereport` command."""

import atexit
import gc
import os
import sys
import threading
from collections.abc import Sequence

from noisereport.cli.interrupts import SIGNAL_EXIT_BASE, Interrupted, signals_interrupt

#: Python looks for garbage after every 700 new objects, and loading the libraries makes a million.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, by default the process's own, and return its exit code."""
    if arguments is not None:
        return _exit_code_of(arguments)
    _tune_process()
    exit_code = _exit_code_of(None)
    _drop_unwritable_streams()
    if exit_code > SIGNAL_EXIT_BASE and threading.active_count() > 1:
        # HiGHS is still winding down on its thread, and aborts if Python shuts down under it.
        os._exit(exit_code)
    return exit_code


def _exit_code_of(arguments: Sequence[str] | None) -> int:
    try:
        with signals_interrupt():
            # Imported here so that Ctrl-C is already handled while the libraries load.
            from noisereport.cli.app import invoke

            return invoke(arguments)
    except Interrupted as interruption:
        return interruption.exit_code


def _drop_unwritable_streams() -> None:
    """Python would flush them once more as it ends, and turn any exit code into 120."""
    for name in ("stdout", "stderr"):
        try:
            if stream := getattr(sys, name):
                stream.flush()
        except OSError:
            setattr(sys, name, None)


def _tune_process() -> None:
    """Spare a short run the work that only a long-lived program gains from."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # The system takes the memory back faster than a last collection.
    # No matrix here is large enough for threads, and starting one per core takes time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
