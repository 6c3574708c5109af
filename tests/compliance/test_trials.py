"""Reference workbooks made from published surveys and the regulations, with their right answers."""

import pytest

import noisereport
from tests.support.reference import REFERENCE, needs_reference

pytestmark = needs_reference


class Run:
    """A trial's JSON, with its verdict and findings to hand."""

    def __init__(self, name):
        (book,) = (REFERENCE / "trials").glob(f"*/{name}.xlsx")
        self.json = noisereport.to_json(noisereport.plan(noisereport.read_workbook(book)))
        compliance, recommended = self.json["compliance"], self.json["recommended"]
        self.verdict, self.today = compliance["verdict"], compliance["today"]
        self.program, self.after = (
            self.json["programs"][recommended],
            compliance["programs"][recommended],
        )
        self.doubts = {doubt["code"]: doubt["text"] for doubt in self.verdict["doubts"]}
        self.required = {
            (w["worker"], w["post"]): w["hpds"] for w in self.after["wear"] if w["required"]
        }

    def levels(self, key="limit_level"):
        return [worker[key] for worker in self.today["workers"]]


@pytest.mark.parametrize(
    ("name", "level_dba", "uncertainty_db"),
    [
        ("welder", 84.3, 2.7),
        ("six-personal-samples", 88.2, 3.8),
        ("operator-in-seven-areas", 82.4, None),
        ("readings-under-one-heading", 90.1, None),
    ],
)
def test_one_workers_level(name, level_dba, uncertainty_db):
    run = Run(name)
    assert run.levels() == pytest.approx([level_dba], abs=0.06)
    if uncertainty_db:
        assert run.levels("uncertainty_db") == pytest.approx([uncertainty_db], abs=0.1)


@pytest.mark.parametrize(
    ("name", "level_dba"),
    [
        ("durations-on-locations", 82.4),
        ("dosimetry-beside-area-level", 85.3),
        ("idle-and-cutting", 85),
        ("min-and-max", 91.9),
    ],
)
def test_a_column_is_read_or_the_verdict_is_unconfirmed(name, level_dba):
    run = Run(name)
    is_read = run.levels() == pytest.approx([level_dba], abs=0.2)
    assert is_read or run.verdict["outlook"] == "unconfirmed"


def test_doses_and_headcounts():
    run = Run("doses-and-headcounts")
    assert [job["level"] for job in run.json["jobs"]] == pytest.approx([94.4, 96.1, 94.3], abs=0.05)
    assert (run.today["workers_over"], run.program["workers"], run.after["workers_over"]) == (
        13,
        13,
        0,
    )


def test_twa_of_a_long_shift():
    assert Run("twa-of-a-long-shift").levels("action_dose") == pytest.approx([0.62], abs=0.005)


def test_one_sheet():
    run = Run("one-sheet")
    assert run.levels("limit_dose") == pytest.approx([0.938], abs=0.001)
    assert "OSHA was assumed" in run.verdict["today"]


def test_points_nobody_staffs():
    today = Run("points-nobody-staffs").today
    assert (len(today["workers"]), today["workers_over"]) == (2, 0)
    assert round(today["minutes_allowed"]["Engine room"]) == 13


@pytest.mark.parametrize(
    ("name", "levels_dba", "tolerance_db"),
    [
        ("enclosure-without-a-plan", [86.1], 0.05),
        ("enclosure-and-background", [80.5, 80.7], 0.05),
        ("data-sheets", [86.2, 85.7, 89.4], 1.5),
        ("measured-decay", [91.9, 89.9, 86.2], 1),
        ("exactly-85", [80], 1e-9),
    ],
)
def test_levels_under_the_program(name, levels_dba, tolerance_db):
    assert list(Run(name).program["levels"].values()) == pytest.approx(levels_dba, abs=tolerance_db)


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("no-hall-given", "free_field", "would be over the limit today"),
        ("twelve-hours-in-australia", "long_shift", "85.8 dBA"),
    ],
)
def test_doubts(name, code, words):
    assert words in Run(name).doubts[code]


@pytest.mark.parametrize(
    ("name", "posts"),
    [
        ("bare-ears-in-a-zone", {"Press", "Bench"}),
        ("peak-in-a-quiet-place", {"Press", "Hammer"}),
        ("rotation-through-a-peak", {"Press"}),
        ("peak-under-niosh", {"Range"}),
        ("idle-in-a-loud-hall", {"Press"}),
    ],
)
def test_protectors_are_required(name, posts):
    run = Run(name)
    assert {post for _, post in run.required} == set(run.after["zones"]) == posts
    assert run.verdict["outlook"] != "within"
    assert run.after["workers_over"] <= run.today["workers_over"] == 1


def test_threshold_shift_moved():
    run = Run("threshold-shift-moved")
    moved = {move["worker"] for move in run.after["moves"]}
    assert ("Worker 1", "Press") in run.required or "Worker 1" in moved


@pytest.mark.parametrize(
    ("name", "at_ear_dba", "over"),
    [("snr-under-osha", 96, True), ("forge-with-no-budget", 83, False)],
)
def test_the_level_at_the_ear(name, at_ear_dba, over):
    (worker,) = Run(name).after["workers"]
    assert (worker["at_ear_level"], worker["over"]) == (pytest.approx(at_ear_dba), over)


def test_85_under_niosh():
    assert Run("85-under-niosh").today["workers_over"] == 1


def test_one_place_no_control_reaches():
    run = Run("one-place-no-control-reaches")
    assert (run.json["recommended"], len(run.program["hpds"])) == ("joint", 1)
    assert run.program["controls"]
