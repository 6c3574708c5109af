"""Read each table of a workbook, and put the plant together."""

from collections.abc import Iterator, Mapping
from typing import Any

from noisereport.inputs.names import name_key
from noisereport.inputs.plant import (
    UNNAMED_JOB,
    Control,
    Location,
    Machine,
    Plant,
    Protector,
    Settings,
    Task,
    Worker,
)
from noisereport.inputs.validation.fault import FieldPath
from noisereport.workbook.read.barriers import read_barriers
from noisereport.workbook.read.finder import TableFinder
from noisereport.workbook.read.grid import Book
from noisereport.workbook.read.header_checks import check_header
from noisereport.workbook.read.headers import Header
from noisereport.workbook.read.hml import with_hml_apart
from noisereport.workbook.read.jobs import check_exchange_rates, read_jobs, read_tasks
from noisereport.workbook.read.locations import read_locations, tasks_at_locations
from noisereport.workbook.read.own_columns import without_own_columns
from noisereport.workbook.read.records import Names, Record
from noisereport.workbook.read.rows import data_rows
from noisereport.workbook.read.settings import read_settings
from noisereport.workbook.read.values import ValueReader, is_dash
from noisereport.workbook.schema import (
    BARRIERS,
    BUDGET,
    CONTROLS,
    HPDS,
    JOBS,
    LOCATIONS,
    MACHINES,
    TABLES,
    TASKS,
    WORKERS,
    InputTable,
)


class PlantReader:
    """One pass over a workbook. Whatever is wrong goes to the log, and the reading goes on."""

    def __init__(self, book: Book, values: ValueReader) -> None:
        self._values, self._log = values, values.log
        self._finder = TableFinder(book, values.log)
        #: `Field.refers_to` -> the names that have been read
        self._names: dict[str, Names] = {}
        #: field of `Plant` -> the table that was found for it
        self.headers: dict[str, Header] = {}

    def read(self) -> Plant:
        """The plant, with stand-ins for the values that could not be read.

        A table is read after those whose names it refers to.
        """
        finder, log = self._finder, self._log
        found = finder.find_workplace()
        settings = self._settings(finder.find(BUDGET))
        shift_h = settings.in_force("shift_h")

        machines = self._machines(found)
        self._names["Machines"] = Names(machine.name for machine in machines)
        protectors = [Protector(**v) for v in self._entries(with_hml_apart(finder.find(HPDS)))]
        self._names["HPDs"] = Names(protector.name for protector in protectors)
        locations = self._locations(found[LOCATIONS], machines)
        self._names["Locations"] = finder.location_names = Names(p.name for p in locations)
        jobs = read_jobs(self._records(found[JOBS]), shift_h, log)
        tasks = read_tasks(self._task_records(found[TASKS]), jobs, shift_h, bool(locations), log)
        job_names = [*(job.name for job in jobs), *(task.job or UNNAMED_JOB for task in tasks)]
        self._names["posts"] = Names([*self._names["Locations"], *dict.fromkeys(job_names)])
        workers = self._workers(finder.find(WORKERS), has_jobs=bool(job_names))
        if locations and not (job_names or workers):
            tasks = self._day_of_one_worker(locations, settings)

        controls = self._controls(finder.find(CONTROLS))
        barriers = []
        if header := finder.find(BARRIERS):
            self.headers[BARRIERS.part] = header
            barriers = read_barriers(self._values, header, self._names["Locations"])
        plant = Plant(
            machines=machines,
            locations=locations,
            tasks=tasks,
            jobs=jobs,
            controls=controls,
            barriers=barriers,
            protectors=protectors,
            workers=workers,
            settings=settings,
        )
        for table in (LOCATIONS, TASKS, JOBS):
            if header := self.headers.get(table.part):
                check_exchange_rates(header, settings, log)
        self._check_absent_sheets(plant)
        self._mute_what_follows()
        return plant

    def _records(
        self,
        header: Header | None,
        needed: tuple[str, ...] = (),
        without: tuple[str, ...] = (),
        surely_inputs: tuple[str, ...] = (),
    ) -> Iterator[Record]:
        """A table's rows. This workbook has `needed` columns, and does `without` required ones."""
        if header is not None:
            header = without_own_columns(header, self._names, self._log, surely_inputs)
            self.headers[header.table.part] = header
            check_header(header, self._log, without, needed)
            for row, cells in data_rows(header, self._log):
                yield Record(self._values, header, row, cells, self._names)

    def _entries(
        self, header: Header | None, needed: tuple[str, ...] = ()
    ) -> Iterator[dict[str, Any]]:
        for index, record in enumerate(self._records(header, needed)):
            self._log.note_rows(record.header.table.part, [record.row], index)
            yield record.values(index)

    def _settings(self, header: Header | None) -> Settings:
        if header is None:
            return Settings()
        self.headers[BUDGET.part] = header
        return read_settings(self._values, header)

    def _machines(self, found: Mapping[InputTable, Header | None]) -> list[Machine]:
        header = found[MACHINES]
        needed: tuple[str, ...] = ()
        if _fills(found[LOCATIONS], "x_m") and not any(_fills(h, "source") for h in found.values()):
            needed = ("x_m", "y_m", *(() if _has(header, "sound_power_db") else ("level_dba",)))
        return [Machine(**values) for values in self._entries(header, needed)]

    def _locations(self, header: Header | None, machines: list[Machine]) -> list[Location]:
        needed = () if _has(header, "x_m", "y_m") else ("measured_dba",)
        # A machine with no position is there to be a Source.
        sure = ("source",) if any(machine.x_m is None for machine in machines) else ()
        return read_locations(self._records(header, needed, surely_inputs=sure), self._log)

    def _task_records(self, header: Header | None) -> Iterator[Record]:
        """A task at a location needs neither a level nor a name of its own."""
        if not _has(header, "location"):
            return self._records(header, needed=("level_dba",))
        return self._records(header, without=() if _has(header, "name") else ("name",))

    def _workers(self, header: Header | None, has_jobs: bool) -> list[Worker]:
        sure = ("can_work_at", "post") if has_jobs else ("can_work_at",)
        records = self._records(header, surely_inputs=sure)
        return [Worker(**record.values(index)) for index, record in enumerate(records)]

    def _day_of_one_worker(self, locations: list[Location], settings: Settings) -> list[Task]:
        if settings.current_workers not in (None, 1) or any(
            p.workers is not None for p in locations
        ):
            return []
        header = self.headers[LOCATIONS.part]
        return tasks_at_locations(header, locations, settings.in_force("shift_h"), self._log)

    def _controls(self, header: Header | None) -> list[Control]:
        controls: list[Control] = []
        for record in self._records(header):
            name, machine = record.place("name"), record.place("machine")
            says_none = (
                name and name.cell and (is_dash(name.cell) or name_key(name.cell.text) == "none")
            )
            if says_none and machine and not (record.has("cost") or record.has("reduction_db")):
                self._log.remark("No control is offered at {}.", machine.with_value)
                continue
            controls.append(Control(**record.values(len(controls))))
        return controls

    def _check_absent_sheets(self, plant: Plant) -> None:
        finder = self._finder
        if not self._log.sheets.keys() & {LOCATIONS.part, TASKS.part, JOBS.part}:
            finder.check_absent(LOCATIONS, is_needed=True)
        predicts = any(p.measured_dba is None and p.x_m is not None for p in plant.locations)
        if predicts or plant.controls:
            finder.check_absent(MACHINES, is_needed=True)
        for table in (HPDS, BUDGET, *((CONTROLS, BARRIERS) if plant.machines else ())):
            finder.check_absent(table)

    def _mute_what_follows(self) -> None:
        """Mark whatever refers to an unreadable list, so that it sets off no second problem."""
        unreadable = self._log.unreadable

        def is_lost(part: str, *keys: str) -> bool:
            return bool(unreadable & {FieldPath(part), *(FieldPath(part, None, k) for k in keys)})

        lost = {table.name for table in TABLES if is_lost(table.part, "name")}
        if lost & {LOCATIONS.name, TASKS.name, JOBS.name}:
            lost.add("posts")
        unreadable |= {
            FieldPath(table.part, None, field.key)
            for table in TABLES
            for field in table.columns
            if field.refers_to in lost
        }
        if MACHINES.name in lost:
            unreadable.add(FieldPath(LOCATIONS.part, None, "measured_dba"))
        if is_lost(LOCATIONS.part, "measured_dba"):
            unreadable.add(FieldPath(LOCATIONS.part, None, "x_m"))
        if is_lost(BUDGET.part, "standard", "derating"):
            ratings = [field.key for field in HPDS.columns if field.key.endswith("_db")]
            unreadable |= {FieldPath(HPDS.part, None, key) for key in ratings}
            results = ("lex_8h_dba", "twa_dba", "dose_pct")
            unreadable |= {FieldPath(JOBS.part, None, key) for key in results}


def _has(header: Header | None, *keys: str) -> bool:
    """Whether a table has any of these columns."""
    return header is not None and any(key in header.columns for key in keys)


def _fills(header: Header | None, key: str) -> bool:
    """Whether a table has this column, with anything in it."""
    column = header.columns.get(key) if header else None
    return bool(header and column and header.cells_under(column.heading))
