import os
import sys
from pathlib import Path

import pytest


@pytest.fixture(autouse=True, scope="session")
def standard_input_for_child_processes():
    """Under Wine, pytest's capture leaves a closed handle there, on which a new Python may die."""
    with Path(os.devnull).open() as nothing:
        if sys.platform == "win32":
            import ctypes
            import msvcrt

            standard_input, handle = -10, msvcrt.get_osfhandle(nothing.fileno())
            ctypes.windll.kernel32.SetStdHandle(standard_input, ctypes.c_void_p(handle))
        yield
