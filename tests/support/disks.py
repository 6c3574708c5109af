"""Files that another program holds, and disks that are full."""

import contextlib
import errno
import functools
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

#: path -> whether it can still be read
_held = {}


@contextlib.contextmanager
def held(path, readable=False):
    """Hold a file as Windows programs do: it cannot be written, replaced or deleted.

    On Windows the hold is real. Linux has no such locks, so there every call that Python makes on
    the file gets the error that a Windows share would give.
    """
    if sys.platform == "win32":
        import _winapi

        handle = _winapi.CreateFile(
            str(path), _winapi.GENERIC_READ, int(readable), 0, _winapi.OPEN_EXISTING, 0, 0
        )
        release = functools.partial(_winapi.CloseHandle, handle)
    else:
        _watch_file_calls()
        _held[Path(os.path.realpath(path))] = readable
        release = functools.partial(_held.pop, Path(os.path.realpath(path)))
    try:
        yield
    finally:
        release()


@functools.cache
def _watch_file_calls():
    def refuse(event, arguments):
        if not _held or event not in ("open", "os.rename", "os.remove"):
            return
        only_reads = event == "open" and not arguments[2] & (os.O_WRONLY | os.O_RDWR)
        for name in arguments[: 2 if event == "os.rename" else 1]:
            if isinstance(name, int):
                continue
            name = os.fsdecode(name)
            if event == "os.remove" and arguments[1] >= 0:
                name = f"/proc/self/fd/{arguments[1]}/{name}"
            readable = _held.get(Path(os.path.realpath(name)))
            if readable is not None and not (readable and only_reads):
                raise OSError(errno.EBUSY, os.strerror(errno.EBUSY), name)

    sys.addaudithook(refuse)


@contextlib.contextmanager
def small_disk(folder):
    """A real file system of 4 MB. The test is skipped unless this user may mount one."""
    folder.mkdir()
    command = ["mount", "-t", "tmpfs", "-o", "size=4m", "tmpfs", folder]
    if sys.platform != "linux" or subprocess.run(command, capture_output=True).returncode:
        pytest.skip("mounting a small disk needs root on Linux")
    try:
        yield folder
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


def fill(disk, leaving_bytes=0):
    """Use up a small disk's room, and return the file that does so."""
    ballast = disk / "ballast"
    ballast.write_bytes(bytes(shutil.disk_usage(disk).free - leaving_bytes))
    return ballast
