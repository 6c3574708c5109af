"""The name and heading of every result sheet."""

from collections.abc import Sequence

from noisereport.compliance import Assessment
from noisereport.workbook.ooxml.ownership import SHEET_PREFIX
from noisereport.workbook.write.layout.blocks import Block, Page


def page(assessment: Assessment, name: str, title: str, blocks: Sequence[Block]) -> Page:
    """The sheet `Result <name>`, headed with the site and the standard."""
    site, standard = assessment.plan.plant.settings.site, assessment.plan.basis.standard.name
    heading = f"{title}: {site}" if site else title
    return Page(f"{SHEET_PREFIX}{name}", heading, f"Standard: {standard}.", blocks, is_result=True)
