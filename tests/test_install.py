"""Installed outside the checkout, the command runs the example and finds its templates.

The libraries are those of the test environment, so nothing is downloaded.
"""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile

import pytest

from tests.support.reference import ROOT

OFFLINE = ("--quiet", "--no-deps", "--no-build-isolation", "--no-index", "--no-cache-dir")
SOURCES = ("noisereport", "templates", "pyproject.toml", "README.md", ".gitignore")


def call(*command, **options):
    finished = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


def pip(*arguments):
    pytest.importorskip("pip")
    call(sys.executable, "-m", "pip", "--disable-pip-version-check", *arguments, *OFFLINE)


@pytest.fixture
def source(tmp_path):
    """A copy of the working tree, so that what is not yet committed is tested too."""
    folder = tmp_path / "source"
    folder.mkdir()
    for name in SOURCES:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    return folder


def built_wheel(source):
    pip("wheel", source, "--wheel-dir", source.parent)
    (wheel,) = source.parent.glob("*.whl")
    templates = (path for path in (ROOT / "templates").rglob("*") if path.is_file())
    expected = {f"noisereport/{path.relative_to(ROOT).as_posix()}" for path in templates}
    with zipfile.ZipFile(wheel) as package:
        assert expected | {"noisereport/py.typed"} <= set(package.namelist())
    return wheel


def git_url(source):
    if not shutil.which("git"):
        pytest.skip("no git")
    author = ("-c", "user.name=Test", "-c", "user.email=test@example.com")
    for arguments in (("init",), ("add", "."), (*author, "commit", "--no-gpg-sign", "-m", "Test")):
        call("git", *arguments, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("requirement", [built_wheel, git_url])
def test_the_installed_command_runs_the_example(source, tmp_path, requirement):
    target, work = tmp_path / "installed", tmp_path / "work"
    work.mkdir()
    pip("install", requirement(source), "--target", target, "--no-compile")
    (script,) = (target / "bin").iterdir()
    # -S keeps out the .pth file through which the test environment sees the checkout.
    command = [script] if os.name == "nt" else [sys.executable, "-S", script]
    paths = (str(target), sysconfig.get_path("purelib"), sysconfig.get_path("platlib"))
    options = {"cwd": work, "env": os.environ | {"PYTHONPATH": os.pathsep.join(paths)}}

    call(*command, "new", "plant.xlsx", "--example", **options)
    results = json.loads(call(*command, "run", "plant.xlsx", "--json", "-", **options))
    assert results["programs"]["mixed"]["cost"] == 11000  # The paper's figure.
    assert (work / "plant-report.pdf").read_bytes().startswith(b"%PDF")
