"""The report needs none of the system's fonts, and breaks no number or word."""

import os
import pickle
import subprocess
import sys
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from noisereport.compliance import assess
from noisereport.inputs.example import example_plant
from noisereport.optimize import plan
from noisereport.presentation.tables import Column, Table
from noisereport.report.contents import report_context
from noisereport.report.pdf import render_html
from noisereport.report.style import ReportStyle
from noisereport.report.table_layout import lay_out
from noisereport.report.typesetting import TEXT_WIDTH_MM, line_count, shortened, width_mm
from tests.support import pdfs
from tests.support.reference import ROOT

DEJAVU = Path("/usr/share/fonts/truetype/dejavu")
RENDER = """
import pickle, sys
from noisereport.report.pdf import render_report
plan, style, issued = pickle.load(sys.stdin.buffer)
rendered = render_report(plan, style, issued=issued)
assert not rendered.warnings, rendered.warnings
sys.stdout.buffer.write(rendered.pdf)
"""
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="hides fonts from Fontconfig")


@pytest.fixture(scope="module")
def wordy_plan():
    """The paper's example with long words for names, and prices in thousands of millions."""
    plant = example_plant()
    machine, location = "Hochgeschwindigkeitsstanzautomat {}", "Qualitätssicherungsarbeitsplatz {}"

    def dearer(item, **changes):
        return replace(item, cost=item.cost * 1_234_567, **changes)

    wordy = replace(
        plant,
        machines=[replace(m, name=machine.format(m.name)) for m in plant.machines],
        locations=[replace(at, name=location.format(at.name)) for at in plant.locations],
        controls=[dearer(c, machine=machine.format(c.machine)) for c in plant.controls],
        barriers=[
            dearer(b, reductions_db={location.format(at): db for at, db in b.reductions_db.items()})
            for b in plant.barriers
        ],
        protectors=[dearer(p) for p in plant.protectors],
        settings=replace(
            plant.settings, total_budget=14_506_162_250, hpd_budget=1_234_567_000, currency="IDR"
        ),
    )
    return plan(wordy, procedures=["engineering", "hpd", "mixed"])


def rendered_with_only(font_folder, planned, style, tmp_path):
    """The PDF, made where Fontconfig knows one folder of fonts or none, and its HTML."""
    folder = f"<dir>{font_folder}</dir>" if font_folder else ""
    configuration = tmp_path / "fonts.conf"
    configuration.write_text(f"<fontconfig>{folder}<cachedir>{tmp_path}</cachedir></fontconfig>")
    issued = date(2030, 1, 2)
    finished = subprocess.run(
        [sys.executable, "-c", RENDER],
        input=pickle.dumps((planned, style, issued)),
        capture_output=True,
        cwd=ROOT,
        env={**os.environ, "FONTCONFIG_FILE": str(configuration)},
    )
    assert finished.returncode == 0, finished.stderr.decode()
    context = report_context(assess(planned), issued)
    return finished.stdout, render_html("report/report.html", context, style)


@linux_only
@pdfs.needs_poppler
@pytest.mark.parametrize("font_folder", [DEJAVU, None], ids=["DejaVu", "no font"])
def test_long_words_and_big_sums_stay_whole(font_folder, wordy_plan, tmp_path):
    pdf, html = rendered_with_only(font_folder, wordy_plan, ReportStyle(), tmp_path)
    assert {name[:9] for name in pdfs.font_names(pdf)} == {"Noto-Sans"}
    assert "13,580,237,000" in pdfs.pages(pdf)[0]
    assert pdfs.broken_words(pdf, html) == set()
    assert pdfs.misplaced_words(pdf) == []


@pytest.mark.skipif(not DEJAVU.is_dir(), reason="DejaVu is not installed")
@pdfs.needs_poppler
def test_a_wider_font_of_the_users_own_breaks_nothing(wordy_plan, tmp_path):
    style = ReportStyle(templates=(("report/custom.css", 'html { font-family: "DejaVu Sans" }'),))
    pdf, html = rendered_with_only(DEJAVU, wordy_plan, style, tmp_path)
    assert "DejaVu-Sans" in pdfs.font_names(pdf)
    assert pdfs.broken_words(pdf, html) == set()
    assert pdfs.misplaced_words(pdf) == []


def test_widths_are_those_of_the_font():
    """Noto Sans's figures are 572 units of 1,000 wide, and its comma 268."""
    assert width_mm("3,800", 72) == pytest.approx(25.4 * (4 * 0.572 + 0.268), rel=0.021)


def test_lines_are_counted_by_whole_words():
    room_mm = width_mm("one two", 9) + 0.1
    assert [line_count("one two " * n, 9, room_mm) for n in (1, 2, 5)] == [1, 2, 5]


def test_a_text_is_cut_between_words():
    assert shortened("The hood costs 12,500 THB", 20) == "The hood costs…"


def test_a_table_too_wide_for_its_words_is_set_smaller():
    word = "Hochgeschwindigkeitsstanzautomat"
    layout = lay_out(Table("", [Column("Name")] * 4, [[word] * 4]))
    assert layout.scale < 1
    for *_, percent in layout.headings:
        assert percent / 100 * TEXT_WIDTH_MM >= width_mm(word, 8 * layout.scale) + 3
