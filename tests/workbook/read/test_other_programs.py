"""Files that Excel opens, though it would not have written them so, read like its own."""

import re

import pytest

from noisereport.workbook.read.reader import read_plant
from noisereport.workbook.write.writer import add_results
from tests.support.books import CLEAN, formatted, patched, problems_of, repacked, typed
from tests.support.hosts import example_assessment, opened
from tests.support.packages import assert_well_formed, parts_of, zipped

MACHINES, HPDS, STYLES = "xl/worksheets/sheet1.xml", "xl/worksheets/sheet5.xml", "xl/styles.xml"
_ALTERNATIVES = (
    b'<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006">'
    b'<mc:Choice Requires="other">%s</mc:Choice><mc:Fallback>%s</mc:Fallback></mc:AlternateContent>'
)


def styled():
    """Were a style miscounted, the cost would take the date's."""
    changes = {"Controls!C2": formatted(6000, "0"), "Controls!C3": formatted(12000, "#,##0")}
    return typed(changes | {"Log": [[formatted(46000, "yyyy-mm-dd")]]}).to_bytes()


def in_sheets(pattern, replacement):
    def change(name, xml):
        return re.sub(pattern, replacement, xml) if "worksheets/" in name else xml

    return repacked(styled(), change)


def with_backslashes():
    parts = parts_of(styled())
    links = "xl/_rels/workbook.xml.rels"
    parts[links] = parts[links].replace(b"worksheets/", b"worksheets\\")
    return zipped({name.replace("/", "\\"): xml for name, xml in parts.items()})


def with_alternate_styles():
    record = b'<xf numFmtId="164" fontId="0" xfId="0"/>'
    return patched(styled(), STYLES, record, _ALTERNATIVES % (record, record))


def with_merge(cells):
    merge = b'</sheetData><mergeCells><mergeCell ref="%s"/></mergeCells>' % cells
    return patched(styled(), MACHINES, b"</sheetData>", merge)


def with_few_addresses():
    """Empty cells and rows are cut out of a long sheet, though others may count on them."""
    book = typed(
        {"HPDs": [["HPD", "Cost", "Attenuation (dB)", "NRR (dB)"], ["Plug", 20, None, 22]]}
    )
    rows = b"".join(b'<row r="%d" ht="15" customHeight="1"/>' % row for row in range(3, 9000))
    muff = (
        b'<row><c t="inlineStr"><is><t>Muff</t></is></c><c><v>80</v></c><c r="C9000"/>'
        b"<c><v>27</v></c></row></sheetData>"
    )
    return patched(book.to_bytes(), HPDS, b"</sheetData>", rows + muff)


FILES = {
    "backslashes": with_backslashes,
    "alternate content in the styles": with_alternate_styles,
    "empty style index": lambda: in_sheets(rb'(<c r="\w+")>', rb'\1 s="" t="">'),
    "empty ids in a style": lambda: patched(
        styled(), STYLES, b'<xf numFmtId="0" fontId="0"', b'<xf numFmtId="" fontId=""'
    ),
    "merge of whole columns": lambda: with_merge(b"G:H"),
    "merge of whole rows": lambda: with_merge(b"$7:$8"),
    "no addresses": lambda: in_sheets(rb' r="\w+"', b""),
    "addresses on cells alone": lambda: in_sheets(rb'<row r="\d+"', b"<row"),
    "few addresses": with_few_addresses,
    "padded values": lambda: in_sheets(rb"<v>([^<]*)</v>", rb"<v>\n  \1\n</v>"),
}


@pytest.mark.parametrize("quirk", FILES)
def test_reads_like_a_clean_file(quirk):
    plant = read_plant(FILES[quirk](), "book.xlsx")
    assert (plant, plant.notes) == (CLEAN, ())


def test_a_padded_yes_is_a_yes():
    workers = [["Worker", "Threshold shift"], ["Ann", True], ["Bo", False], ["Cy", False]]
    data = patched(
        typed({"Workers": workers}).to_bytes(),
        "xl/worksheets/sheet7.xml",
        b'"b"><v>1',
        b'"b"><v> 1',
    )
    assert [w.threshold_shift for w in read_plant(data, "book").workers] == [True, False, False]


def test_results_go_into_a_file_with_backslashes():
    data = add_results(with_backslashes(), example_assessment()).with_results
    assert not any("\\" in name for name in parts_of(data))
    assert read_plant(data, "book.xlsx") == CLEAN
    links = "xl/_rels/workbook.xml.rels"
    assert_well_formed(patched(data, links, b"worksheets\\", b"worksheets/"))


def test_results_keep_their_styles_beside_alternate_content():
    data = add_results(with_alternate_styles(), example_assessment()).with_results
    resolved = repacked(
        data, lambda _, xml: re.sub(rb"<mc:A.*?<mc:Fallback>|</mc:F.*?tent>", b"", xml)
    )
    assert opened(resolved)["Result Summary"]["A1"].font.size == 16


@pytest.mark.parametrize(
    "streams", [["EncryptedPackage", "DRMEncryptedDataSpace"], ["\tDRMContent"]]
)
def test_a_file_encrypted_by_a_sensitivity_label_is_not_told_to_remove_a_password(streams):
    names = "".join(f"{name}\0" for name in streams).encode("utf-16-le")
    (problem,) = problems_of(bytes.fromhex("d0cf11e0a1b11ae1") + bytes(504) + names)
    assert "sensitivity label" in problem.message
    assert "password" not in str(problem)
