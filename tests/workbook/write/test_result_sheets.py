"""What the result sheets say. The example's figures are the paper's, confirmed by enumeration."""

import functools
from dataclasses import replace

import pytest

import noisereport
from noisereport.compliance import assess
from noisereport.results import FrontierPoint, Step
from noisereport.workbook.write.layout import look
from noisereport.workbook.write.writer import add_results
from tests.support.hosts import busy_workbook, opened, rows_of, table_below, text_of
from tests.support.packages import assert_well_formed
from tests.support.plans import example_plan, no_program, plan_of, staying, survey


def sheets_of(plan):
    data = add_results(busy_workbook(), assess(plan)).with_results
    assert_well_formed(data)
    return opened(data)


@functools.cache
def example():
    plan = noisereport.plan(noisereport.example_plant())
    return noisereport.to_json(plan), sheets_of(plan)


def column(table, heading):
    return [row[heading].value for row in table]


def fill_of(cell):
    return f"#{cell.fill.fgColor.rgb[2:]}"


def test_the_summary_compares_the_programs_in_real_numbers():
    results, sheets = example()
    rows = {row[0]: row[1:] for row in rows_of(sheets["Result Summary"])}
    assert rows["Program"] == ["Engineering-based", "HPD-based", "Mixed\n(recommended)", "Joint"]
    assert rows["Cost (THB)"] == [23500, 1000, 11000, 7500]
    assert rows["Changeovers"] == [0, 0, 4, 7]
    # Engineering leaves 89.86 dBA at most. By law type A takes nothing off 93.44. Rounded down.
    assert rows["Headroom (dB)"][:2] == [0.1, -3.5]
    assert all(warning in text_of(sheets["Result Summary"]) for warning in results["warnings"])


@pytest.mark.parametrize("name", ["Engineering", "HPD", "Mixed", "Joint"])
def test_a_programs_sheet_agrees_with_the_json(name):
    results, sheets = example()
    program, sheet = results["programs"][name.lower()], sheets[f"Result {name}"]
    levels, roster = table_below(sheet, "Levels before"), table_below(sheet, "Roster")
    assert column(levels, "After (dBA)") == pytest.approx(list(program["levels"].values()))
    assert (
        sum(filter(None, column(table_below(sheet, "Action plan"), "Cost (THB)")))
        == program["cost"]
    )
    for row, day in zip(roster, program["roster"], strict=True):
        assert [row[f"Period {n}"].value for n in (1, 2, 3, 4)] == [
            at or "–" for at in day["periods"]
        ]
        assert row["Planning dose"].value == pytest.approx(day["dose"])
        assert "%" in row["Planning dose"].number_format


def test_the_joint_sheet_gives_the_trade_and_the_firmness():
    text = text_of(example()[1]["Result Joint"])
    assert "costs 3,500 THB less" in text
    assert "3 more changeovers" in text
    assert "dB higher" in text


def test_the_frontier_is_a_table_and_a_chart_with_the_budget():
    sheet = example()[1]["Result Frontier"]
    table = table_below(sheet, "What more money buys")
    assert column(table, "Workers") == [10, 8, 7, 6, 5, 5]
    assert column(table, "Cost (THB)") == [0, 4000, 5000, 7500, 13500, 23500]
    (chart,) = sheet._charts
    assert charted(chart) == [column(table, "Cost (THB)"), [11750] * 6]


def test_the_frontier_names_a_long_list_of_purchases():
    plan = example_plan()
    point = FrontierPoint(1, 5, False, True, plan.plant.controls[::2], plan.plant.barriers)
    sheet = sheets_of(replace(plan, frontier=(point,)))["Result Frontier"]
    (purchases,) = column(table_below(sheet, "What more money buys"), "What to buy")
    assert purchases.split(", ")[4:6] == ["Method 1 on M5", "Barrier Type 1"]


def charted(chart):
    """The values of the cells that each series points at."""
    references = (series.val.numRef.f for part in chart._charts for series in part.series)
    places = (reference.replace("'", "").replace("$", "").split("!") for reference in references)
    return [[row[0].value for row in example()[1][sheet][cells]] for sheet, cells in places]


def test_the_summarys_chart_draws_before_after_and_the_limit():
    results, sheets = example()
    (chart,) = sheets["Result Summary"]._charts
    today, after, limit = charted(chart)
    assert today == pytest.approx([93.44, 92.95, 92.81, 91.78, 93.40], abs=0.005)
    assert after == pytest.approx(list(results["programs"]["mixed"]["levels"].values()))
    assert limit == [90] * 5


def test_each_location_has_its_colour_in_the_roster():
    sheet = example()[1]["Result Roster"]
    cells = [row[f"Period {n}"] for row in table_below(sheet, "Who works") for n in (1, 2, 3, 4)]
    pairs = {(cell.value, fill_of(cell)) for cell in cells if cell.value != "–"}
    assert len(pairs) == len({fill for _, fill in pairs}) == 5
    assert sheet.freeze_panes == "A6"


def test_the_charted_limit_is_never_laxer_than_the_law():
    plant = survey({"Saw": 93}, limit_dba=95)
    sheets = sheets_of(plan_of(plant, mixed=staying(plant)))
    (row,) = table_below(sheets["Result Levels"], "Levels")
    assert row["Full-shift limit (dBA)"].value == pytest.approx(90)  # 29 CFR 1910.95, Table G-16


def test_pass_and_fail_are_shown_by_word_and_colour():
    sheets = sheets_of(plan_of(survey({"Saw": 104, "Desk": 75}), None, mixed=no_program("mixed")))
    cells = [row["Full shift there"] for row in table_below(sheets["Result Levels"], "Levels")]
    expected = [("Too loud", look.TONES["bad"][1]), ("Within", look.TONES["good"][1])]
    assert [(cell.value, fill_of(cell)) for cell in cells] == expected


def test_an_unproven_step_gives_its_bound_and_gap():
    plan = example_plan()
    steps = (Step(1, "E1", "feasible", 23500, 20000), Step(3, "A1", "unknown", bound=2, crew=5))
    mixed = replace(plan.programs["mixed"], steps=steps, proven=False)
    sheet = sheets_of(replace(plan, programs={"mixed": mixed}))["Result Mixed"]
    table = table_below(sheet, "Steps taken")
    assert (column(table, "Bound"), column(table, "Gap")) == ([20000, 2], [3500, None])
    assert "A better program may exist" in text_of(sheet)


def test_time_running_out_is_not_shown_as_proof():
    plant = survey({"Saw": 104})
    sheets = sheets_of(plan_of(plant, None, joint=no_program("joint", "undecided")))
    assert "Time ran out" in text_of(sheets["Result Joint"])
    assert "There is no" not in text_of(sheets["Result Joint"]) + text_of(sheets["Result Frontier"])
    assert "Result Roster" not in sheets


def test_names_that_look_like_formulas_stay_text():
    names = ["=1+1", "@SUM(A1)", "007", "<r><t>x</t></r>"]
    plant = survey(dict.fromkeys(names, 80), site="=HYPERLINK(A1)")
    sheets = sheets_of(plan_of(plant, mixed=staying(plant)))
    assert column(table_below(sheets["Result Levels"], "Levels"), "Location") == names
    cells = (c for sheet in sheets.worksheets[2:] for row in sheet.iter_rows() for c in row)
    assert "f" not in {cell.data_type for cell in cells}


def test_a_large_plant_lists_every_location_and_charts_the_loudest():
    plant = survey({f"L{n}": 70 + n / 4 for n in range(40)})
    sheets = sheets_of(plan_of(plant, mixed=staying(plant)))
    names = column(table_below(sheets["Result Levels"], "Levels"), "Location")
    assert names == [f"L{n}" for n in reversed(range(40))]
    assert "30 loudest" in text_of(sheets["Result Summary"])
