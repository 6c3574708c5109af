"""The input sheets as tables of columns, laid out from the declarations in `noisereport.inputs`."""

from dataclasses import dataclass, replace
from functools import cached_property

from noisereport.inputs.fields import Field, Sheet, fields_of
from noisereport.inputs.plant import SHEETS, Barrier, Job, Sample, Task
from noisereport.inputs.purchases import SHIELDED_LOCATION
from noisereport.inputs.workplace import LOCATION_HEADINGS


@dataclass(frozen=True, eq=False)
class InputTable:
    """An input sheet and its columns. The first column says what a row is about."""

    #: The field of `Plant` that it fills.
    part: str
    columns: tuple[Field, ...]

    @property
    def sheet(self) -> Sheet:
        """The sheet's declaration."""
        return SHEETS[self.part]

    @property
    def name(self) -> str:
        """The sheet's name in the template."""
        return self.sheet.name

    @property
    def names(self) -> list[str]:
        """The sheet's name, then its synonyms."""
        return [self.name, *filter(None, self.sheet.synonyms.split(", "))]

    def column(self, key: str) -> Field:
        """The column that fills a field."""
        return self._by_key[key]

    @cached_property
    def _by_key(self) -> dict[str, Field]:
        return {column.key: column for column in self.columns}


def _table(part: str, *first: Field) -> InputTable:
    """A column for each declared field, after those that are named to come first."""
    rest = (field for field in fields_of(SHEETS[part].entry_class).values() if field not in first)
    return InputTable(part, (*first, *rest))


_TASK, _JOB, _BARRIER = fields_of(Task), fields_of(Job), fields_of(Barrier)

MACHINES = _table("machines")
LOCATIONS = _table("locations")
TASKS = _table("tasks", _TASK["name"], _TASK["job"])
JOBS = _table("jobs", _JOB["name"], _JOB["workers"], *fields_of(Sample).values())
#: The columns of Jobs that hold a personal result, one for each form that it may take.
RESULT_KEYS = tuple(key for key in fields_of(Sample) if key != "duration_h")
CONTROLS = _table("controls")
#: A row holds one of a barrier's reductions.
BARRIERS = InputTable(
    "barriers",
    (
        _BARRIER["name"],
        _BARRIER["cost"],
        SHIELDED_LOCATION,
        replace(_BARRIER["reductions_db"], key="reduction_db"),
        *(f for key, f in _BARRIER.items() if key not in ("name", "cost", "reductions_db")),
    ),
)
HPDS = _table("protectors")
WORKERS = _table("workers")
# fmt: off
BUDGET = InputTable("settings", (
    Field("Setting", "text", "One of the settings.", key="setting", required=True,
          synonyms="Setting name, Parameter, Item, Name, Key, Option"),
    Field("Value", "text", "Its value.", key="value", required=True,
          synonyms="Setting value, Amount, Entry, Input"),
))

#: Without a Locations sheet, these stand beside the columns of Machines.
LOCATIONS_BESIDE_MACHINES = replace(LOCATIONS, columns=(
    replace(LOCATIONS.column("name"), synonyms=LOCATION_HEADINGS),
    *(replace(LOCATIONS.column(f"{axis.lower()}_m"), label=f"Location {axis}",
              synonyms=f"Location {axis} coordinate, Worker location {axis}, Worker {axis}, "
              f"Workstation {axis}, Station {axis}, Loc {axis}, WL {axis}, {axis} location")
      for axis in "XY"),
    replace(LOCATIONS.column("measured_dba"),
            synonyms="Location measured, Measured level, Measured noise level, Measurement"),
    LOCATIONS.column("peak_dbc"),
    replace(LOCATIONS.column("description"), label="Location description"),
    replace(LOCATIONS.column("workers"), synonyms=""),
))
# fmt: on

TABLES = (MACHINES, LOCATIONS, TASKS, JOBS, CONTROLS, BARRIERS, HPDS, WORKERS, BUDGET)
