"""A cell is read as its user sees it. Expected values are read off the cells by hand."""

import pytest

from noisereport.workbook.read.reader import read_plant
from tests.support.books import (
    CLEAN,
    Formula,
    Runs,
    Styled,
    Typed,
    formatted,
    needs_libreoffice,
    problems_of,
    saved_by_libreoffice,
    typed,
)
from tests.support.reference import REFERENCE, needs_reference


def warnings_of(plant):
    return " ".join(plant.notes)


def struck(value):
    return Styled(value, {"font_strikeout": True})


def only_problem(changes):
    (problem,) = typed(changes).problems()
    return f"{problem.sheet}!{problem.cell}", problem.message


RICH_TEXTS = {
    "Controls!D4": Runs(["3", ("raised", "2")]),
    "Controls!D2": Runs(["8 dB", ("raised", "a)")]),
    "Machines!D2": Runs([("raised", "1"), "96"]),
    "Controls!C2": Runs([("struck", "7500"), " 6000"]),
    "Controls!C3": struck(Runs(["13", ("plain", "12000")])),  # The first run has the cell's font.
    "Controls!B2": Runs([("struck", "Cover "), "Hood"]),
    "Controls!A4": Runs(["Press", ("raised", "1")]),
}


@pytest.mark.parametrize("cell", RICH_TEXTS)
def test_footnote_marks_and_struck_out_parts_are_left_out_and_told(cell):
    plant = typed({cell: RICH_TEXTS[cell]}).read()
    assert plant == CLEAN
    assert cell in warnings_of(plant)


def test_raised_and_lowered_parts_of_names_and_units_stay():
    changes = {
        "Machines!D1": Runs(["L", ("lowered", "pA"), " (dBA)"]),
        "Machines!A4": Runs(["F", ("raised", "2")]),
        "Budget!A7": Runs(["Room constant (m", ("raised", "2"), ")"]),
        "Budget!B7": Runs([("bold", "4"), "0 m", ("raised", "2")]),
    }
    plant = typed(changes).read()
    assert (plant.machines[2].name, plant.settings.room_constant_m2) == ("F2", 40)
    assert not plant.notes


@pytest.mark.parametrize(
    "value",
    [
        Runs(["10", ("raised", "3")]),
        Runs(["60", ("lowered", "2")]),
        Runs(["6", ("struck", "5"), "00"]),
        "750\n600",
        "750   600",
        "750, 600",
        "600-750",
    ],
    ids=repr,
)
def test_two_numbers_in_a_cell_are_not_run_together(value):
    assert only_problem({"Controls!C2": value})[0] == "Controls!C2"


@pytest.mark.parametrize(
    ("cell", "text", "is_told"),
    [
        ("Controls!C2", "750 600", True),
        ("Controls!C2", "12 500", False),
        ("Controls!C2", "750 000", False),
        ("Machines!D2", "85,91", True),
        ("Machines!D2", "85,5", False),
    ],
)
def test_a_number_that_may_be_two_is_told(cell, text, is_told):
    assert ("may be two" in warnings_of(typed({cell: text}).read())) == is_told


@pytest.mark.parametrize("text", ["90-96", "90 – 96 dBA", "90,5 to 96", "90 dBA - 96 dBA"])
def test_of_a_range_of_levels_the_louder_is_taken(text):
    plant = typed({"Machines!D2": text}).read()
    assert plant == CLEAN
    assert "the louder was taken: Machines!D2" in warnings_of(plant)


@pytest.mark.parametrize(
    "changes",
    [{"Controls!D2": "5-8"}, {"Machines!D2": "96-9"}, {"Budget!A7": "Limit", "Budget!B7": "85-90"}],
)
def test_a_range_whose_upper_end_is_not_the_safe_one_is_refused(changes):
    assert only_problem(changes)[0] == list(changes)[-1]


#: cell, the stored number, its format
SAME_AS_CLEAN = [
    ("Controls!C2", 6, '0"k"'),
    ("Controls!C3", 12000, '#,##0,"k"'),
    ("Barriers!B4", 0.0009, '0.0000" million"'),
    ("Budget!B3", 11.75, '0.00" k€"'),
    ("Barriers!B2", 7500, '[>=1000000]0.0,,"M";[>=1000]0.0,"k";0'),
    ("Controls!C4", 850.5, '[>=1000000]0.0"M";0.0'),
    ("HPDs!B2", 20, '0" each"'),
    ("Machines!C2", 2, "0.000"),
    ("HPDs!B3", 80, '0",00"'),
    ("Machines!D2", 96, '0" dB(A) at 1 m"'),
    ("Machines!B2", 3, '0.0" m"'),
]
REFUSED = [
    ("Machines!D2", 96, '0" dBC"'),
    ("Machines!D3", 94.5, '0.0" dB peak"'),
    ("Machines!D4", 88, '0" LwA"'),
    ("Locations!B2", 3, '0" ft"'),
    ("Controls!C2", 6, '0"000"'),
    ("Controls!D2", 8, '0"%"'),
    ("Controls!C3", 12, '#,##0",000 USD"'),
    ("Controls!D3", 14, '0" Hz"'),
    ("Controls!C4", 85, '0"00"'),
    ("Barriers!B2", 7, '[>=1000]0;0",000"'),
    ("Barriers!B3", 7, '0",000\N{NO-BREAK SPACE}USD"'),
    ("Barriers!B4", 9, '[<1000]0",000"_);0'),
    ("HPDs!B2", 2, '0".000"'),
]


def with_formats(cases):
    return typed({cell: formatted(number, code) for cell, number, code in cases})


@pytest.mark.parametrize("case", SAME_AS_CLEAN, ids=lambda case: case[2])
def test_a_formats_scale_is_applied_once(case):
    assert with_formats([case]).read() == CLEAN


@pytest.mark.parametrize("case", REFUSED, ids=lambda case: case[2])
def test_a_format_that_shows_another_quantity_is_refused(case):
    (problem,) = with_formats([case]).problems()
    assert f"{problem.sheet}!{problem.cell}" == case[0]


@pytest.mark.parametrize("code", [";;;", '"n/a"', "#,##0,"])
def test_a_format_that_hides_the_number_or_its_size_is_told(code):
    plant = typed({"Controls!C2": formatted(6000, code)}).read()
    assert plant == CLEAN
    assert "Controls!C2" in warnings_of(plant)


def in_feet():
    book = typed({"Locations!B1": "X", "Locations!C1": "Y"})
    for row in book["Locations"][1:]:
        row[1:] = [formatted(metres, '0.0" ft"') for metres in row[1:]]
    return book


def with_covered_level():
    book = typed({"Locations!D1": "Description", "Locations!E1": "Measured (dBA)"})
    book["Locations!D2"], book["Locations!E2"], book["Locations!E4"] = "To do again", 91, 75
    book.merges = ["Locations!D2:E2", "Locations!D4:E4"]
    return book


def assert_feet_and_merges_are_read(feet, covered):
    assert feet.locations[0].x_m == 0.9144
    assert [place.measured_dba for place in covered.locations] == [None] * 3
    assert 'hides it: Locations!E2 ("91")' in warnings_of(covered)


def test_a_formats_unit_is_converted_and_a_value_under_a_merge_is_not_read():
    assert_feet_and_merges_are_read(in_feet().read(), with_covered_level().read())


@needs_libreoffice
@pytest.mark.parametrize("extension", ["ods", "xls"])
def test_other_formats_are_read_as_seen_too(extension, tmp_path):
    # Texts enough to make the table of an .xls file's strings run over several records.
    padding = [[f"{number} {'ก' if number % 3 else 'a'}" * 40] for number in range(200)]
    rich = typed(RICH_TEXTS | {"HPDs!A3": struck("Muff")})
    rich.sheets = {"Log": padding, **rich.sheets}
    books = {
        "rich": rich,
        "scaled": with_formats(SAME_AS_CLEAN),
        "refused": with_formats(REFUSED),
        "feet": in_feet(),
        "covered": with_covered_level(),
    }
    files = saved_by_libreoffice({k: v.to_bytes() for k, v in books.items()}, extension, tmp_path)
    refused = problems_of(files.pop("refused"))
    assert [f"{p.sheet}!{p.cell}" for p in refused] == [cell for cell, *_ in REFUSED]
    plants = {name: read_plant(data, "book") for name, data in files.items()}
    assert plants["rich"] == plants["scaled"] == CLEAN
    assert all(cell in warnings_of(plants["rich"]) for cell in (*RICH_TEXTS, "HPDs!A3"))
    assert_feet_and_merges_are_read(plants["feet"], plants["covered"])


def groups_of(first, second):
    plant = typed({"Controls!E1": "Group", "Controls!E2": first, "Controls!E3": second}).read()
    return [control.group for control in plant.controls[:2]]


@pytest.mark.parametrize("mark", ['"', "''", "〃", '-"-', "-do-", "Ditto", "as above", "Same"])
def test_a_ditto_mark_repeats_the_row_above(mark):
    assert groups_of("Hoods", mark) == ["Hoods", "Hoods"]
    assert groups_of(None, mark) == ["", ""]
    assert typed({"Controls!A3": mark, "Barriers!B3": mark}).read() == CLEAN


def test_a_ditto_mark_needs_a_row_above_and_is_nobodys_name():
    assert "no row of data is above" in str(typed({"Controls!C2": '"'}).problems()[0])
    assert typed({"HPDs!A3": "Dito"}).read().protectors[1].name == "Dito"


@pytest.mark.parametrize(
    "word", ["n/a", "N.A.", "NA", "None", "(none)", "nil", "?", "keine", "ไม่มี"]
)
def test_a_word_for_nothing_is_no_group(word):
    assert groups_of(word, None) == ["", ""]


def survey_with(last_row, **marks):
    book = typed({"Locations": [["Location", "Measured (dBA)"], ["Bench", 93], ["Feed", 87]]})
    book["Locations"].append(last_row)
    book["Barriers"] = book["Barriers"][:3]
    vars(book).update(marks)
    plant = book.read()
    assert "Locations!A4" in warnings_of(plant) or len(plant.locations) == 3
    return [place.name for place in plant.locations][2:]


@pytest.mark.parametrize(
    "figure", [Formula("=SUBTOTAL(101,[Level])", 90), Formula("=AGGREGATE(4,5,B2:B3)", 93), 90]
)
def test_a_tables_own_total_row_is_left_out_whatever_its_label(figure):
    assert survey_with(["Kopsumma", figure], tables=["Locations!A1:B4"]) == []


def test_a_total_is_known_by_its_formula_or_its_word_without_a_table():
    assert survey_with(["Kopsumma", Formula("=SUBTOTAL(1,B2:B3)", 90)]) == []
    assert survey_with(["Moyenne", 90]) == []


def test_an_entry_is_kept_though_it_averages_others_or_was_typed_into_a_total_row():
    assert survey_with(["Aisle", Formula("=AVERAGE(B2:B3)", 90)]) == ["Aisle"]
    assert survey_with(["Press", 104], tables=["Locations!A1:B4"]) == ["Press"]


def hood(plant):
    return plant.controls[0]


def groups(plant):
    return len({control.group for control in plant.controls})


#: file -> (what to look at, its right value)
TRIALS = {
    "superscript-footnote-on-reduction.xlsx": (lambda p: hood(p).reduction_db, 3),
    "struck-old-price-beside-new.xlsx": (lambda p: hood(p).cost, 600),
    "na-as-group.xlsx": (groups, 1),
    "ditto-mark-group.xlsx": (groups, 1),
    "table-total-row-de.xlsx": (lambda p: len(p.locations), 2),
    "format-says-k.xlsx": (lambda p: hood(p).cost, 6000),
    "format-feet-bare-x.ods": (lambda p: p.machines[0].x_m, 0.9144),
    "merge-hides-old-value.xlsx": (lambda p: p.locations[0].measured_dba, None),
    "partial-addresses-past-256k.xlsx": (lambda p: p.protectors[0].nrr_db, 29),
    "foreign-optional-status.xlsx": (lambda p: hood(p).status == "excluded" or bool(p.notes), True),
    "zip-backslashes.xlsx": (lambda p: (hood(p).cost, p.notes), (600, ())),
    "alternate-content-in-styles.xlsx": (lambda p: hood(p).cost, 600),
    "empty-style-attribute.xlsx": (lambda p: p.machines[0].level_dba, 96),
    "bilingual-headers.xlsx": (lambda p: p.machines[0].level_dba, 96),
}


@needs_reference
def test_the_reference_workbooks():
    folder = REFERENCE / "trials" / "cells"
    found = {
        name: look(read_plant((folder / name).read_bytes(), name))
        for name, (look, _) in TRIALS.items()
    }
    assert found == {name: right for name, (_, right) in TRIALS.items()}
    (problem,) = problems_of((folder / "format-says-dBC-on-level.xlsx").read_bytes())
    assert (problem.sheet, problem.cell) == ("Machines", "D2")


@pytest.mark.parametrize("label", ["Total", "LEX,8h", "Daily exposure"])
def test_the_total_under_a_jobs_tasks_is_no_task(label):
    tasks = [
        ["Job", "Task", "Duration (h)", "Level (dBA)"],
        *(["Welder", "Weld", 5, 85], ['"', "Grind", "3:00", 95], ["Welder", label, 8, 91.4]),
        *(["Packer", "Pack", 4, 80], ["Packer", "Load", 4, 82], [None, label, 8, 81.1]),
    ]
    plant = Typed({"Tasks": tasks}).read()
    assert [(task.job, task.name) for task in plant.tasks] == [
        *(("Welder", "Weld"), ("Welder", "Grind"), ("Packer", "Pack"), ("Packer", "Load"))
    ]
    assert "Left out as totals: Tasks!B4" in warnings_of(plant)
