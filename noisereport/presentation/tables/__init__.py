"""Results as tables: the one source of the sheets, the PDF and the API's DataFrames.

Each function takes the `Assessment` of a plan. Those that also take a procedure need its program
to be feasible, except `steps`; where the procedure is optional, None means today.
"""

from noisereport.presentation.tables.inputs import (
    assumptions,
    locations,
    machines,
    options,
    provenance,
    settings,
    warnings,
)
from noisereport.presentation.tables.people import duties, exposures, roster
from noisereport.presentation.tables.places import levels, sources
from noisereport.presentation.tables.programs import comparison, frontier, steps
from noisereport.presentation.tables.purchases import actions, not_chosen, protectors_to_issue
from noisereport.presentation.tables.table import Cell, Column, Kind, Table, tone_of

__all__ = [
    "Cell",
    "Column",
    "Kind",
    "Table",
    "actions",
    "assumptions",
    "comparison",
    "duties",
    "exposures",
    "frontier",
    "levels",
    "locations",
    "machines",
    "not_chosen",
    "options",
    "protectors_to_issue",
    "provenance",
    "roster",
    "settings",
    "sources",
    "steps",
    "tone_of",
    "warnings",
]
