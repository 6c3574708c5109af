"""Expected values are read off the texts by hand."""

import pytest

from noisereport.workbook.read.numerals import parse_numeral


@pytest.mark.parametrize(
    ("text", "meanings", "mark"),
    [
        ("4,5", [4.5], ""),
        (",5", [0.5], ""),
        ("5.", [5], ""),
        ("+007", [7], ""),
        ("−3.25", [-3.25], ""),
        ("0,125", [0.125], ""),
        ("1234,567", [1234.567], ""),
        ("1,234", [1.234, 1234], ""),
        ("-12.500", [-12.5, -12500], ""),
        ("1,234,567", [1234567], ""),
        ("1.234.567,8", [1234567.8], ""),
        ("1,234.567", [1234.567], ""),
        ("12,34,567.5", [1234567.5], ""),
        ("1\u202f234,5", [1234.5], ""),
        ("1’234.50", [1234.5], ""),
        ("1.25E+3", [1250], ""),
        ("1.250e3", [1250], ""),
        ("١٢٫٥", [12.5], ""),
        ("９６．５", [96.5], ""),
        ("6000,-", [6000], ""),
        ("Rs. 500", [500], "Rs."),
        ("-$5", [-5], "$"),
        ("$-5", [-5], "$"),
        ("$.50", [0.5], "$"),
        ("40 m²", [40], "m2"),
        ("5 EUR", [5], "EUR"),
    ],
)
def test_numbers(text, meanings, mark):
    numeral = parse_numeral(text)
    assert (numeral.meanings, numeral.mark) == (meanings, mark)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "inf",
        "1,2,3",
        "1.2.3",
        "1,23.4",
        "9 6",
        "90/95",
        "5' 6\"",
        "--5",
        "(500)",
        "1_000",
        "10²",
        "1½",
        "$5 €",
    ],
)
def test_not_one_number(text):
    assert parse_numeral(text) is None
