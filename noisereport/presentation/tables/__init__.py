"""Results as tables: the one source of the sheets, the PDF and the API's DataFrames.

Each function takes the `Assessment` of a plan. Those that also take a procedure need its program
to be feasible, except `steps`; where the procedure is optional, None means today.
"""

from noisereport.presentation.tables.basis import assumptions, provenance, settings, warnings
from noisereport.presentation.tables.inputs import (
    crew,
    entered_jobs,
    entered_tasks,
    locations,
    machines,
    options,
    unread_columns,
)
from noisereport.presentation.tables.people import duties, exposures, roster
from noisereport.presentation.tables.places import fitted_machines, levels, predictions, sources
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
    "crew",
    "duties",
    "entered_jobs",
    "entered_tasks",
    "exposures",
    "fitted_machines",
    "frontier",
    "levels",
    "locations",
    "machines",
    "not_chosen",
    "options",
    "predictions",
    "protectors_to_issue",
    "provenance",
    "roster",
    "settings",
    "sources",
    "steps",
    "tone_of",
    "unread_columns",
    "warnings",
]
