import subprocess
import sys

from noisereport import example_plant
from noisereport.workbook.write.template import workbook_bytes
from tests.support.books import typed
from tests.support.command import noisereport


def saved(tmp_path, data):
    (tmp_path / "plant.xlsx").write_bytes(data)
    return tmp_path / "plant.xlsx"


def test_shows_what_was_understood_and_changes_nothing(tmp_path):
    data = workbook_bytes(example_plant())
    finished = noisereport("check", saved(tmp_path, data))
    text = " ".join(finished.stdout.split())
    assert (finished.exit_code, finished.stderr) == (0, "")
    assert "Machines: 5 (M1, M2, M3, M4 and M5)" in text
    assert "Total budget 11,750 THB" in text
    assert "Limit (dBA) 90 (default)" in text
    assert "93.4 dBA predicted WL1" in text  # The paper's level.
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [data]


def test_shows_synonyms_other_columns_and_warnings(tmp_path):
    book = typed({"Machines!D1": "SPL", "Machines!E1": "Maker", "Locations!C2": 2.5})
    finished = noisereport("check", saved(tmp_path, book.to_bytes()))
    assert finished.exit_code == 0
    assert '"SPL" is read as Level (dBA) at 1 m' in finished.stdout
    assert 'columns left alone: "Maker"' in finished.stdout
    assert finished.stdout.endswith("with 1 warning.\n")
    assert "Warning: Under 1 m from a machine" in finished.stderr


def test_lists_every_problem(tmp_path):
    book = typed({"Machines!D2": 960, "Controls!C2": None})
    finished = noisereport("check", saved(tmp_path, book.to_bytes()))
    assert (finished.exit_code, finished.stdout) == (2, "")
    assert 'Machines!D2 ("960")' in finished.stderr
    assert "Controls!C2: Cost is blank" in finished.stderr


def test_loads_no_slow_library(tmp_path):
    script = (
        "import sys; from noisereport.cli import main; assert main(['check', sys.argv[1]]) == 0; "
        "slow = {'openpyxl', 'pandas', 'pulp', 'weasyprint'}; "
        "print(slow & sys.modules.keys())"
    )
    command = [sys.executable, "-c", script, saved(tmp_path, typed().to_bytes())]
    finished = subprocess.run(command, capture_output=True, text=True, check=True)
    assert finished.stdout.endswith("set()\n")
