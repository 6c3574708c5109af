import pytest

from noisereport import example_plant, example_survey, read_workbook
from noisereport.workbook.write.template import workbook_bytes
from tests.support.command import noisereport


def test_example(tmp_path):
    assert noisereport("new", tmp_path / "plant.xlsx", "--example").exit_code == 0
    assert read_workbook(tmp_path / "plant.xlsx") == example_plant()


def test_the_short_form_blank_and_filled_in(tmp_path):
    assert noisereport("new", tmp_path / "blank.xlsx", "--survey").exit_code == 0
    assert (tmp_path / "blank.xlsx").read_bytes() == workbook_bytes(survey=True)
    assert noisereport("new", tmp_path / "demo.xlsx", "--survey", "--example").exit_code == 0
    assert read_workbook(tmp_path / "demo.xlsx") == example_survey()


def test_folder_and_extension_are_supplied(tmp_path):
    assert noisereport("new", tmp_path / "sites" / "north").exit_code == 0
    assert (tmp_path / "sites" / "north.xlsx").read_bytes() == workbook_bytes()


@pytest.mark.parametrize(
    ("name", "message"),
    [("mine.xlsx", "exists already"), ("mine", "exists already"), ("mine.csv", "End it in .xlsx")],
)
def test_nothing_is_overwritten_or_misnamed(tmp_path, name, message):
    (tmp_path / "mine.xlsx").write_bytes(b"mine")
    finished = noisereport("new", tmp_path / name)
    assert (finished.exit_code, message in finished.stderr) == (2, True)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"mine"]


def test_folder_that_cannot_be_made(tmp_path):
    (tmp_path / "file").touch()
    finished = noisereport("new", tmp_path / "file" / "plant.xlsx")
    assert (finished.exit_code, "could not be written" in finished.stderr) == (1, True)
