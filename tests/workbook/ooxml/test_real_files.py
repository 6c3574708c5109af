"""Whole runs on files that spreadsheet programs saved, and through LibreOffice."""

import io

import pytest
from python_calamine import CalamineWorkbook

from noisereport.inputs.example import example_plant
from noisereport.workbook.read.reader import read_plant
from tests.support.command import noisereport
from tests.support.hosts import (
    EXAMPLE_SHEETS,
    busy_workbook,
    edited,
    example_workbook,
    opened,
    text_of,
    with_example_inputs,
    with_results,
)
from tests.support.packages import (
    LISTING_PARTS,
    MAIN,
    assert_well_formed,
    changed_parts,
    libreoffice_convert,
    needs_libreoffice,
    parts_of,
    patched,
    sheet_names,
    zipped,
)
from tests.support.reference import REFERENCE, needs_reference

REAL_FILES = [
    path
    for path in sorted((REFERENCE / "workbooks").glob("*.xls[xm]"))
    if path.stem not in ("password", "strict")
]


@pytest.fixture(scope="module")
def profile(tmp_path_factory):
    return tmp_path_factory.mktemp("libreoffice")


def run(book):
    finished = noisereport("run", book, "--procedures", "hpd", "--no-pdf")
    assert finished.exit_code == 0, finished.stderr
    return finished.stderr


def values(data):
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return {name: workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names}


@needs_reference
@pytest.mark.parametrize("path", REAL_FILES, ids=lambda path: path.name)
def test_a_run_keeps_the_rest_of_a_real_file_intact(path, tmp_path):
    original, book = path.read_bytes(), tmp_path / path.name
    book.write_bytes(before := with_example_inputs(original))
    run(book)
    after = book.read_bytes()
    assert changed_parts(original, after) | changed_parts(before, after) <= LISTING_PARTS
    assert_well_formed(after)
    assert values(original).items() <= values(after).items()
    assert "1,000 THB" in text_of(opened(after, read_only=True)["Result Summary"])
    assert read_plant(after, book.name) == example_plant()


@needs_libreoffice
def test_nothing_grows_when_libreoffice_saves_between_runs(tmp_path, profile):
    def add_formula(workbook):
        workbook["Controls"]["C2"] = "=2*3000"

    book, shapes = tmp_path / "plant.xlsx", []
    data = with_results(edited(with_example_inputs(busy_workbook()), add_formula))
    names = sheet_names(data)
    for _ in range(3):
        book.write_bytes(data)
        saved = libreoffice_convert(book, "xlsx", profile)
        data = with_results(saved.read_bytes())
        parts = parts_of(data)
        shapes.append(
            (len(parts), parts["xl/styles.xml"].count(b"<"), parts["xl/workbook.xml"].count(b"<"))
        )
    assert sheet_names(data) == names
    assert names[-len(EXAMPLE_SHEETS) :] == EXAMPLE_SHEETS
    assert shapes[1] == shapes[2]  # LibreOffice takes two saves to settle on its own styles.
    assert read_plant(data, book.name) == example_plant()


def assert_results_go_separately(book, kind):
    before = book.read_bytes()
    assert kind in run(book)
    assert book.read_bytes() == before
    assert "Result HPD" in sheet_names(book.with_name("plant-results.xlsx").read_bytes())


@needs_libreoffice
@pytest.mark.parametrize(("extension", "kind"), [("xls", "Excel 97"), ("ods", "OpenDocument")])
def test_other_formats_get_their_results_in_a_separate_file(tmp_path, profile, extension, kind):
    (tmp_path / "plant.xlsx").write_bytes(example_workbook())
    book = libreoffice_convert(tmp_path / "plant.xlsx", extension, profile)
    assert_results_go_separately(book, kind)


def test_strict_open_xml_gets_its_results_in_a_separate_file(tmp_path):
    strict = {
        MAIN[1:-1]: "http://purl.oclc.org/ooxml/spreadsheetml/main",
        "http://schemas.openxmlformats.org/officeDocument/2006/relationships": (
            "http://purl.oclc.org/ooxml/officeDocument/relationships"
        ),
    }
    parts = parts_of(
        patched(
            example_workbook(), "xl/workbook.xml", "<workbook ", '<workbook conformance="strict" '
        )
    )
    for old, new in strict.items():
        parts = {name: text.replace(old.encode(), new.encode()) for name, text in parts.items()}
    (tmp_path / "plant.xlsx").write_bytes(zipped(parts))
    assert_results_go_separately(tmp_path / "plant.xlsx", "Strict Open XML")
