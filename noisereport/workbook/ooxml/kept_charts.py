"""Keep the charts of a result sheet that the user renamed from following later runs.

Version 1.0.0 drew the summary's chart from another result sheet, and some programs leave a chart
pointing at a sheet's old name. Such references are replaced by the values that the chart holds.
"""

from collections.abc import Sequence

from noisereport.workbook.ooxml.markup import Element, local_name, remove
from noisereport.workbook.ooxml.ownership import SHEET_PREFIX, was_ours
from noisereport.workbook.ooxml.workbook import EditableWorkbook, SheetTab

_CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"
_LITERALS = {f"{_CHART}numRef": f"{_CHART}numLit", f"{_CHART}strRef": f"{_CHART}strLit"}


def freeze_kept_charts(book: EditableWorkbook, replaced: Sequence[SheetTab]) -> None:
    """Cut the charts on former result sheets loose from the sheets that a run writes."""
    package, replaced_names = book.package, {sheet.name for sheet in replaced}
    staying = [sheet for sheet in book.sheets() if sheet.name not in replaced_names]
    staying_names = {sheet.name.casefold() for sheet in staying}

    def follows_runs(reference: Element) -> bool:
        source = reference.findtext(f"{_CHART}f", "").rpartition("!")[0].strip("(' ").casefold()
        return source.startswith(SHEET_PREFIX.casefold()) and source not in staying_names

    for sheet in staying:
        drawing = package.related(sheet.part, "drawing")
        links = package.relationships(drawing.part) if drawing else []
        charts = [link.part for link in links if link.kind == "chart" and link.part in package]
        for part in charts if charts and was_ours(book, sheet) else ():
            if any(map(follows_runs, package.xml(part).iter(*_LITERALS))):
                for reference in list(filter(follows_runs, package.edit(part).iter(*_LITERALS))):
                    _keep_values(reference)


def _keep_values(reference: Element) -> None:
    parent = reference.getparent()
    cache = next(reference.iterchildren(f"{_CHART}numCache", f"{_CHART}strCache"), None)
    if parent is None or cache is None:
        return
    if local_name(parent) != "tx":
        cache.tag = _LITERALS[reference.tag]
        parent.replace(reference, cache)
    elif (name := cache.find(f"{_CHART}pt/{_CHART}v")) is not None and _names_a_series(parent):
        remove(reference)
        parent.append(name)


def _names_a_series(text: Element) -> bool:
    """A title that is linked to a cell has no literal form."""
    owner = text.getparent()
    return owner is not None and local_name(owner) == "ser"
