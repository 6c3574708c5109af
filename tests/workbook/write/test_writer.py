"""Results that are written beside other inputs than their own say so."""

from dataclasses import replace

import pytest

import noisereport
from tests.support.hosts import busy_workbook, edited, example_workbook
from tests.support.plans import example_plan


def with_cost(cost):
    return edited(example_workbook(), lambda workbook: workbook["Controls"].cell(2, 3, cost))


@pytest.mark.parametrize(
    ("make", "difference"),
    [
        (example_workbook, None),
        (lambda: example_workbook(site=None), None),
        (busy_workbook, None),
        (lambda: example_workbook(total_budget=1e6), "differ in Budget."),
        (lambda: with_cost(1), "differ in Controls."),
        (lambda: with_cost("soon"), "cannot be read."),
    ],
)
def test_write_results_warns_when_the_workbooks_inputs_are_not_the_plans(
    make, difference, tmp_path
):
    (book := tmp_path / "plant.xlsx").write_bytes(make())
    plan = example_plan()
    plan = replace(plan, programs={"mixed": plan.programs["mixed"]}, frontier=())
    messages = noisereport.write_results(plan, book).messages
    assert [difference in message for message in messages] == ([True] if difference else [])
