"""Workbooks as a user might type them, written without the product's template."""

import io
import shutil
import subprocess
import zipfile
from dataclasses import dataclass, field, replace

import pytest
from openpyxl.utils import coordinate_to_tuple

from noisereport import Barrier, Control, InputError, Location, Machine, Plant, Protector, Settings
from noisereport.workbook.read.reader import read_plant
from tests.support.xlsx import Formula as Formula
from tests.support.xlsx import Runs as Runs
from tests.support.xlsx import Styled, xlsx_bytes

needs_libreoffice = pytest.mark.skipif(not shutil.which("soffice"), reason="no LibreOffice")

#: What `typed()` holds, spelt out by hand.
CLEAN = Plant(
    machines=[Machine("Saw", 3, 2, 96), Machine("Press", 6, 2.5, 94.5), Machine("Fan", 9, 2, 88)],
    locations=[Location("Bench", 3, 3.5), Location("Feed", 6, 4), Location("Desk", 12, 6)],
    controls=[
        Control("Saw", "Hood", 6000, 8),
        Control("Saw", "Booth", 12000, 14),
        Control("Press", "Mounts", 850.5, 3),
    ],
    barriers=[Barrier("Wall", 7500, {"Bench": 9, "Feed": 4}), Barrier("Curtain", 900, {"Desk": 3})],
    protectors=[Protector("Plug", 20, nrr_db=22), Protector("Muff", 80, nrr_db=27)],
    settings=Settings(site="Yard", total_budget=11750, hpd_budget=200, periods=4, standard="OSHA"),
)


def adding(**entries):
    return replace(CLEAN, **{p: [*getattr(CLEAN, p), entry] for p, entry in entries.items()})


def with_settings(plant=CLEAN, **values):
    return replace(plant, settings=replace(plant.settings, **values))


def formatted(value, number_format):
    return Styled(value, {"num_format": number_format})


@dataclass
class Typed:
    """Sheets as lists of rows. `book["Machines!B2"] = 4` sets a cell."""

    sheets: dict
    merges: list = field(default_factory=list)
    hidden_rows: list = field(default_factory=list)
    tables: list = field(default_factory=list)

    def __getitem__(self, sheet):
        return self.sheets[sheet]

    def __setitem__(self, where, value):
        sheet, _, cell = where.partition("!")
        if not cell:
            self.sheets[sheet] = value
            return
        (row, column), rows = (n - 1 for n in coordinate_to_tuple(cell)), self.sheets[sheet]
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [None] * (column + 1 - len(rows[row]))
        rows[row][column] = value

    def rename(self, old, new):
        self.sheets = {new if name == old else name: rows for name, rows in self.sheets.items()}

    def to_bytes(self):
        return xlsx_bytes(self.sheets, self.merges, self.hidden_rows, self.tables)

    def read(self):
        return read_plant(self.to_bytes(), "book.xlsx")

    def problems(self):
        return problems_of(self.to_bytes())


def typed(changes=None):
    """The workbook of CLEAN, with some cells or sheets replaced."""
    book = Typed(
        {
            "Machines": [
                ["Machine", "X (m)", "Y (m)", "Level (dBA)"],
                ["Saw", 3, 2, 96],
                ["Press", 6, 2.5, 94.5],
                ["Fan", 9, 2, 88],
            ],
            "Locations": [
                ["Location", "X (m)", "Y (m)"],
                ["Bench", 3, 3.5],
                ["Feed", 6, 4],
                ["Desk", 12, 6],
            ],
            "Controls": [
                ["Machine", "Control", "Cost", "Reduction (dB)"],
                ["Saw", "Hood", 6000, 8],
                ["Saw", "Booth", 12000, 14],
                ["Press", "Mounts", 850.5, 3],
            ],
            "Barriers": [
                ["Barrier", "Cost", "Location", "Reduction (dB)"],
                ["Wall", 7500, "Bench", 9],
                ["Wall", 7500, "Feed", 4],
                ["Curtain", 900, "Desk", 3],
            ],
            "HPDs": [["HPD", "Cost", "NRR (dB)"], ["Plug", 20, 22], ["Muff", 80, 27]],
            "Budget": [
                ["Setting", "Value"],
                ["Site", "Yard"],
                ["Total budget", 11750],
                ["HPD budget", 200],
                ["Periods per day", 4],
                ["Standard", "OSHA"],
            ],
        }
    )
    for where, value in (changes or {}).items():
        book[where] = value
    return book


def problems_of(data, file_name="book.xlsx"):
    with pytest.raises(InputError) as refusal:
        read_plant(data, file_name)
    return refusal.value.problems


def repacked(data, change):
    """The zip with `change(name, content)` in place of each part."""
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return buffer.getvalue()


def patched(data, part, old, new):
    """The zip with some bytes of one part replaced."""

    def change(name, content):
        assert name != part or old in content
        return content.replace(old, new) if name == part else content

    return repacked(data, change)


def saved_by_libreoffice(files, extension, folder):
    """Name -> bytes, converted in one go since LibreOffice is slow to start."""
    sources = [folder / f"{name}.xlsx" for name in files]
    for source, data in zip(sources, files.values(), strict=True):
        source.write_bytes(data)
    profile, out = (folder / "profile").as_uri(), folder / extension
    options = [f"-env:UserInstallation={profile}", "--headless", "--convert-to", extension]
    subprocess.run(
        ["soffice", *options, "--outdir", out, *sources],
        check=True,
        capture_output=True,
        timeout=300,
    )
    return {name: (out / f"{name}.{extension}").read_bytes() for name in files}
