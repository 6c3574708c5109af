"""Page one: what a manager needs, on one page whatever the input."""

import re
from dataclasses import replace

from noisereport.compliance import assess
from noisereport.inputs.example import example_plant
from noisereport.inputs.plant import UnreadColumn
from noisereport.optimize import plan
from noisereport.report.first_page import first_page
from noisereport.report.pdf import render_report
from noisereport.report.style import ReportStyle
from tests.support import pdfs
from tests.support.plans import example_plan, plan_of, staying, survey

LAST_WORDS = "or when the work changes."


def with_unread(plant, count, heading="Peak reading"):
    columns = [
        UnreadColumn("Locations", f"D{n + 1}", f"{heading} {n}", "levels", True, "Rename it.")
        for n in range(count)
    ]
    return replace(plant, unread=columns)


def test_it_has_the_verdict_the_advice_and_the_cost_and_no_model_or_proof():
    """The figures are the paper's."""
    planned = plan(example_plant())
    first, *rest = pdfs.pages(render_report(planned).pdf)
    for words in (
        "OSHA, 29 CFR 1910.95",
        "all 5 workers are over",
        "5 → 0",
        "budget of 11,750 THB",
        "Fit Method 1 on M1 and Method 1 on M5, for 11,000 THB",
        "1 extra worker",
        LAST_WORDS,
    ):
        assert words in first
    assert not re.search(r"\b([EAHJ][1-4]|[Pp]rove[dn]|CBC|HiGHS|[Mm]ixed|[Jj]oint)\b", first)
    back = " ".join(rest)
    assert "23,500 1,000 11,000 7,500" in back
    assert planned.solvers
    assert all(solver in back for solver in planned.solvers)


def test_unread_data_is_named_and_nothing_is_shown_as_within():
    plant = with_unread(survey({"Bench": 72}), 1)
    first, *rest = pdfs.pages(render_report(plan_of(plant, mixed=staying(plant))).pdf)
    assert "Not confirmed" in first
    assert "Peak reading 0" in first
    assert "Columns that were not read" in " ".join(rest)
    assert "Within the limit" not in first
    assert re.findall(r"Bench [\d%. –]+([A-Z]\w+)", " ".join(rest))[:2] == ["Unconfirmed"] * 2


def test_it_stays_one_page_and_what_it_leaves_out_is_behind():
    name = "Beside the compressor room behind the paint line " * 4
    plant = survey({f"{name}{n}": 89 for n in range(3)}, peaks_dbc={f"{name}0": 145}, site=name * 3)
    planned = plan_of(with_unread(plant, 12, name), mixed=staying(plant))
    first, *rest = pdfs.pages(render_report(planned, ReportStyle(paper="Letter")).pdf)
    assert LAST_WORDS in first
    left = int(re.search(r"Read the (\d+) other doubts", first)[1])
    assert len(first_page(assess(planned)).doubts) + left == len(assess(planned).doubts)
    assert "paint line 11" in " ".join(rest)


def test_it_is_shrunk_where_an_own_template_makes_it_overflow():
    style = ReportStyle(templates=(("report/custom.css", ".first { line-height: 3 }"),))
    first, second, *_ = pdfs.pages(render_report(example_plan(), style).pdf)
    assert LAST_WORDS in first
    assert "Noise levels" in second
