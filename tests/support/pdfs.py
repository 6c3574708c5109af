"""Read a PDF back, as text and as boxes on the page."""

import io
import re
import shutil
import subprocess
from itertools import combinations

import pytest
from lxml import etree
from pypdf import PdfReader

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="poppler is not installed")
#: The page margins are 16 mm, or 45 points.
MARGIN_PT = 44


def reader(pdf):
    return PdfReader(io.BytesIO(pdf))


def pages(pdf):
    """Each page's text, with single spaces."""
    return [" ".join(page.extract_text().split()) for page in reader(pdf).pages]


def text(pdf):
    return " ".join(pages(pdf))


def font_names(pdf):
    """The fonts that are embedded, without the tags of their subsets."""
    fonts = (font for page in reader(pdf).pages for font in page["/Resources"]["/Font"].values())
    return {font.get_object()["/BaseFont"].partition("+")[2] for font in fonts}


def broken_words(pdf, markup):
    """Words and numbers on the pages that are not in the HTML, and so are pieces of one."""

    def words(text):
        return set(re.findall(r"\w+(?:[.,]\d+)*", text.casefold()))

    printed = subprocess.run(
        ["pdftotext", "-raw", "-", "-"], input=pdf, capture_output=True, check=True
    ).stdout.decode()
    written = " ".join(etree.HTML(markup).find("body").itertext())
    return words(re.sub(r"Page \d+ of \d+", "", printed)) - words(written)


def misplaced_words(pdf):
    """Words that reach into a side margin, and pairs of words that overlap."""
    listing = subprocess.run(
        ["pdftotext", "-bbox", "-", "-"], input=pdf, capture_output=True, check=True
    ).stdout
    faults = []
    for page in etree.fromstring(listing, etree.XMLParser(recover=True)).iter("{*}page"):
        words = [
            (word.text, *(float(word.get(edge)) for edge in ("xMin", "xMax", "yMin", "yMax")))
            for word in page
        ]
        right_pt = float(page.get("width")) - MARGIN_PT
        faults += [word for word, left, right, *_ in words if left < MARGIN_PT or right > right_pt]
        faults += [(a[0], b[0]) for a, b in combinations(words, 2) if _overlap(a, b)]
    return faults


def _overlap(a, b):
    across = min(a[2], b[2]) - max(a[1], b[1])
    # A word's box is taller than its letters, so lines may share some of it.
    return across > 1 and min(a[4], b[4]) - max(a[3], b[3]) > 0.4 * min(a[4] - a[3], b[4] - b[3])
