"""Read each table of a workbook, and put the plant together."""

from collections.abc import Iterator
from typing import Any

from noisereport.inputs.names import name_key
from noisereport.inputs.plant import Control, Location, Machine, Plant, Protector, Settings, Worker
from noisereport.inputs.validation.fault import FieldPath
from noisereport.workbook.read import sheets
from noisereport.workbook.read.barriers import matrix_location, read_barriers
from noisereport.workbook.read.beside import locations_beside
from noisereport.workbook.read.grid import Book, Grid
from noisereport.workbook.read.header_checks import check_header, check_length_units
from noisereport.workbook.read.headers import Header, find_header
from noisereport.workbook.read.hml import with_hml_apart
from noisereport.workbook.read.log import Place
from noisereport.workbook.read.records import Names, Record
from noisereport.workbook.read.rows import data_rows
from noisereport.workbook.read.settings import find_settings, read_settings
from noisereport.workbook.read.values import ValueReader, is_dash
from noisereport.workbook.schema import (
    BARRIERS,
    BUDGET,
    CONTROLS,
    HPDS,
    LOCATIONS,
    MACHINES,
    WORKERS,
    Table,
)


def _lists_the_crew(header: Header) -> bool:
    """A "Staff" sheet of names and phone numbers is the user's own."""
    words = f"{header.grid.name} {header.columns['name'].heading.text}"
    return "worker" in name_key(words) or "crew" in name_key(words) or len(header.headings) == 1


class PlantReader:
    """One pass over a workbook. Whatever is wrong goes to the log, and the reading goes on."""

    def __init__(self, book: Book, values: ValueReader) -> None:
        self._book, self._values, self._log = book, values, values.log
        self._locations = Names(())
        #: The tables that were found, in the order in which they were read.
        self.headers: list[Header] = []

    def read(self) -> Plant:
        """The plant, with stand-ins for the values that could not be read."""
        machine_header, location_header = self._find_floor_plan()
        machines = [Machine(**values) for values in self._entries(machine_header)]
        locations = [Location(**values) for values in self._entries(location_header)]
        self._locations = Names(place.name for place in locations)
        # A survey alone has nothing to put on the sheets about machines.
        is_survey = bool(locations) and all(place.measured_dba is not None for place in locations)
        if not is_survey:
            self._require(MACHINES)
        controls = self._controls(Names(machine.name for machine in machines))
        barriers = []
        if header := self._find(BARRIERS):
            self.headers.append(header)
            barriers = read_barriers(self._values, header, self._locations)
        protectors = [Protector(**v) for v in self._entries(with_hml_apart(self._find(HPDS)))]
        workers = [Worker(**values) for values in self._entries(self._find(WORKERS))]
        settings = Settings()
        if header := self._find(BUDGET):
            self.headers.append(header)
            settings = read_settings(self._values, header)
        for table in (LOCATIONS, HPDS, BUDGET, *((CONTROLS, BARRIERS) if machines else ())):
            self._require(table)
        self._mute_what_follows()
        return Plant(
            machines=machines,
            locations=locations,
            controls=controls,
            barriers=barriers,
            protectors=protectors,
            workers=workers,
            settings=settings,
        )

    def _header_in(self, grid: Grid, table: Table) -> Header | None:
        if table is BUDGET:
            return find_settings(grid)
        if table is BARRIERS:
            return find_header(grid, table, lambda c: bool(matrix_location(c, self._locations)))
        return find_header(grid, table)

    def _find(self, table: Table) -> Header | None:
        """None if the table has no sheet, an empty one, or one without a header."""

        def holds_table(grid: Grid) -> bool:
            header = self._header_in(grid, table)
            if header is None or table.columns[0].key not in header.columns:
                return False
            return len(header.columns) > 1 or (table is WORKERS and _lists_the_crew(header))

        grid = sheets.choose_sheet(self._book, table, holds_table, self._log)
        if grid is None or not grid.rows:
            return None
        header = self._header_in(grid, table)
        cells = [cell for row in grid.rows.values() for cell in row.values()]
        if len(cells) == 1 and table not in (MACHINES, LOCATIONS, WORKERS):
            self._log.warn("Read as an empty sheet: {}.", Place.of(grid.name, cells[0]).with_value)
            return None
        if header is None:
            sheets.report_no_header(grid, table, self._log)
            self._log.unreadable.add(FieldPath(table.part))
        return header

    def _require(self, table: Table) -> None:
        if table.part not in self._log.sheets:
            sheets.report_missing(self._book, table, self._log)
            self._log.unreadable.add(FieldPath(table.part))

    def _find_floor_plan(self) -> tuple[Header | None, Header | None]:
        machines, locations = self._find(MACHINES), self._find(LOCATIONS)
        if machines and (both := locations_beside(machines)):
            machines, beside = both
            if locations is None or not locations.body():
                locations = beside
                self._log.sheets[LOCATIONS.part] = beside.grid.name
            elif "x_m" in beside.columns:
                sentence = "The locations at {} were not read, since there is a Locations sheet."
                self._log.warn(sentence, beside.place(beside.columns["name"].heading))
        check_length_units(filter(None, (machines, locations)), self._log)
        return machines, locations

    def _records(self, header: Header | None) -> Iterator[Record]:
        if header is not None:
            self.headers.append(header)
            check_header(header, self._log)
            for row, cells in data_rows(header, self._log):
                yield Record(self._values, header, row, cells)

    def _entries(self, header: Header | None) -> Iterator[dict[str, Any]]:
        return (record.values(index) for index, record in enumerate(self._records(header)))

    def _controls(self, machines: Names) -> list[Control]:
        controls: list[Control] = []
        for record in self._records(self._find(CONTROLS)):
            name, machine = record.place("name"), record.place("machine")
            says_none = (
                name and name.cell and (is_dash(name.cell) or name_key(name.cell.text) == "none")
            )
            if says_none and machine and not (record.has("cost") or record.has("reduction_db")):
                self._log.remark("No control is offered at {}.", machine.with_value)
                continue
            values = record.values(len(controls))
            values["machine"] = machines.resolve(values["machine"], machine, self._log)
            controls.append(Control(**values))
        return controls

    def _mute_what_follows(self) -> None:
        """Where a list could not be read, all that refers to it would be wrong as well."""
        unread = self._log.unreadable
        if unread & {FieldPath(MACHINES.part), FieldPath(MACHINES.part, None, "name")}:
            unread |= {
                FieldPath("controls", None, "machine"),
                FieldPath("locations", None, "measured_dba"),
            }
        if unread & {FieldPath(LOCATIONS.part), FieldPath(LOCATIONS.part, None, "name")}:
            unread.add(FieldPath("barriers", None, "location"))
        if unread & {
            FieldPath(BUDGET.part),
            *(FieldPath(BUDGET.part, None, k) for k in ("standard", "derating")),
        }:
            ratings = [field.key for field in HPDS.columns if field.key.endswith("_db")]
            unread |= {FieldPath(HPDS.part, None, key) for key in ratings}
