"""The input sheets, declared once: the template, the reader and the manual all follow this."""

from dataclasses import dataclass, replace
from typing import Literal

Kind = Literal[
    "name",
    "names",
    "text",
    "number",
    "money",
    "choice",
    "number or choice",
    "yes/no",
    "date",
    "time",
    "addresses",
]


@dataclass(frozen=True)
class Field:
    """A column or a setting. Its range or choices are in `validation.ranges`, under `key`."""

    #: The field of the class in `noisereport.inputs.plant` that it fills.
    key: str
    label: str
    kind: Kind
    meaning: str
    unit: str = ""
    required: bool = False
    #: Other labels that are understood, separated by commas. An earlier one wins, and one with
    #: a unit counts only with a unit.
    synonyms: str = ""
    when_blank: str = ""
    #: The sheet whose names it must be one of.
    refers_to: str = ""
    #: What follows the unit in the header.
    suffix: str = ""

    @property
    def header(self) -> str:
        """As the template writes it."""
        return " ".join(filter(None, [self.label, self.unit and f"({self.unit})", self.suffix]))

    @property
    def labels(self) -> list[str]:
        """The label, then its synonyms."""
        return [self.label, *filter(None, self.synonyms.split(", "))]


@dataclass(frozen=True)
class Table:
    """An input sheet."""

    #: The field of `Plant` that it fills.
    part: str
    name: str
    meaning: str
    columns: tuple[Field, ...]
    synonyms: str = ""

    @property
    def names(self) -> list[str]:
        """The sheet's name, then its synonyms."""
        return [self.name, *filter(None, self.synonyms.split(", "))]

    def column(self, key: str) -> Field:
        """The column that fills a field."""
        return next(column for column in self.columns if column.key == key)


def _coordinate(axis: str, of: str, required: bool = False) -> Field:
    return Field(
        f"{axis.lower()}_m",
        axis,
        "number",
        "Position on the floor plan, from any corner you choose. Use one corner for all.",
        unit="m",
        required=required,
        synonyms=f"{of} {axis}, {axis} coordinate, {axis} coord, {axis} position, {axis} pos, "
        f"{axis} location, {axis} axis, Coordinate {axis}, Coord {axis}, Position {axis}, "
        f"Pos {axis}, {of} {axis} coordinate, {'Easting' if axis == 'X' else 'Northing'}",
    )


def _rating(label: str, meaning: str, synonyms: str, unit: str = "dB") -> Field:
    return Field(f"{label.lower()}_db", label, "number", meaning, unit=unit, synonyms=synonyms)


def _cost(meaning: str, synonyms: str) -> Field:
    usual = (
        "Price, Unit cost, Unit price, Cost each, Cost per unit, Estimated cost, Installed cost, "
        "Total cost"
    )
    return Field("cost", "Cost", "money", meaning, required=True, synonyms=f"{synonyms}, {usual}")


def _reduction(meaning: str) -> Field:
    synonyms = (
        "Noise reduction, Level reduction, Expected reduction, Estimated reduction, "
        "Insertion loss, Attenuation, dB reduction, NR"
    )
    return Field("reduction_db", "Reduction", "number", meaning, "dB", True, synonyms)


_MACHINE_LABELS = "Machine name, Machine ID, Machine no, Machine number, Equipment, Noise source"
_LOCATION_LABELS = (
    "Location name, Location ID, Location no, Worker location, Work location, Workstation, "
    "Station, Workplace, WL"
)
_DESCRIPTION = Field("description", "Description", "text", "Your own words, for the report.")
_STATUS = Field(
    "status",
    "Status",
    "choice",
    "A candidate may be chosen. A required item is always chosen and paid for. "
    "An excluded one never is.",
    when_blank="candidate",
)

# fmt: off
MACHINES = Table(
    "machines", "Machines",
    "One row for each source of noise. It may be empty if every location has a measured level.",
    (
        Field("name", "Machine", "name", "A name that no other machine has.", required=True,
              synonyms=f"{_MACHINE_LABELS}, Source, Name, ID, Asset"),
        _coordinate("X", "Machine", required=True),
        _coordinate("Y", "Machine", required=True),
        Field("level_dba", "Level", "number",
              "Sound pressure level 1 m from this machine, running alone. Not its sound power.",
              unit="dBA", suffix="at 1 m", required=True,
              synonyms="Noise level, Sound level, Sound pressure level, Machine level, "
              "Machine noise level, Machine noise, Source level, SPL, LpA, Lp, LAeq, Leq, Noise, "
              "dBA"),
        _DESCRIPTION,
    ),
    synonyms="Machine list, Machine data, Machinery, Noise sources, Equipment, Sources",
)
LOCATIONS = Table(
    "locations", "Locations",
    "One row for each place that needs a worker all day. Give X and Y, a measured level, or both.",
    (
        Field("name", "Location", "name", "A name that no other location has.", required=True,
              synonyms=f"{_LOCATION_LABELS}, Name, Position, Place, Work area, ID"),
        _coordinate("X", "Location"),
        _coordinate("Y", "Location"),
        Field("measured_dba", "Measured", "number",
              "Average level measured here with all machines running, without protectors.",
              unit="dBA", when_blank="Predicted from the machines",
              synonyms="Measured level, Measured noise level, Measured noise, "
              "Measured sound level, Measured LAeq, Measured Leq, Measured SPL, Measurement, "
              "Survey level, LAeq, Leq, Noise level, "
              "Sound level, SPL, Level (dBA), Reading (dBA), dBA"),
        Field("peak_dbc", "Peak", "number", "Highest C-weighted peak measured here.",
              unit="dBC", when_blank="Peaks are not assessed",
              synonyms="Peak level, Measured peak, Peak SPL, Peak noise, LCpeak, LpCpeak, LCpk, "
              "Lpeak"),
        _DESCRIPTION,
    ),
    synonyms="Worker locations, Work locations, Location list, Workstations, Stations, "
    "Workplaces, Work areas, Work positions, Positions",
)
CONTROLS = Table(
    "controls", "Controls",
    "One row for each way to quieten a machine. At most one is chosen per machine and group.",
    (
        Field("machine", "Machine", "name", "The machine that it quietens.", required=True,
              synonyms=f"{_MACHINE_LABELS}, Source", refers_to="Machines"),
        Field("name", "Control", "name", "Such as Enclosure or Silencer.", required=True,
              synonyms="Control name, Control method, Engineering control, Noise control, "
              "Control measure, Control option, Method, Measure, Treatment, Technique, "
              "Option, Name"),
        _cost("The price, installed. Enter 0 if it is free.", "Control cost"),
        _reduction("How much it lowers this machine's level."),
        Field("group", "Group", "name",
              "Controls in different groups can be combined, and their reductions add.",
              synonyms="Control group, Group name",
              when_blank="One group with the machine's other blank ones"),
        _STATUS,
    ),
    synonyms="Engineering controls, Noise controls, Machine controls, Source controls, "
    "Control methods, Control measures, Control options, Treatments",
)
BARRIERS = Table(
    "barriers", "Barriers",
    "One row for each barrier and each location that it shields.",
    (
        Field("name", "Barrier", "name", "Repeat the name for each location that it shields.",
              required=True,
              synonyms="Barrier name, Barrier ID, Barrier type, Noise barrier, Screen, Name, Type"),
        _cost("The price of the whole barrier: on its first row, or the same on all.",
              "Barrier cost"),
        Field("location", "Location", "name", "A location that it shields.", required=True,
              synonyms=f"{_LOCATION_LABELS}, Shielded location, Protected location, Shields, "
              "Location shielded, Location protected, Affected location",
              refers_to="Locations"),
        _reduction("How much it lowers the whole level at that location."),
        _STATUS,
    ),
    synonyms="Noise barriers, Sound barriers, Acoustic barriers, Barrier matrix, Screens",
)
HPDS = Table(
    "protectors", "HPDs",
    "One row for each hearing protector. Give the rating that your standard uses.",
    (
        Field("name", "HPD", "name", "A name that no other hearing protector has.", required=True,
              synonyms="HPD name, Hearing protector, Hearing protection device, "
              "Hearing protection, Protector, Device, Name, Model, Product, HPD type, Type"),
        _cost("The cost of equipping one location with it.", "HPD cost, Cost per location"),
        _rating("NRR", "Noise Reduction Rating on the label. For OSHA, MSHA and NIOSH.",
                "Noise reduction rating, NRR rating, NRR value"),
        _rating("SNR", "Single Number Rating on the label. For EU and UK.",
                "Single number rating, SNR rating, SNR value"),
        _rating("H", "High-frequency value on the label, for the derating hml.", "H value", ""),
        _rating("M", "Medium-frequency value on the label, for the derating hml.", "M value", ""),
        _rating("L", "Low-frequency value on the label, for the derating hml.", "L value", ""),
        _rating("SLC80", "SLC80 on the label. For AU.", "SLC80 rating, SLC80 value, SLC", ""),
        _rating("Attenuation",
                "A field or fit-test figure. It wins over any rating, and is never derated.",
                "Field attenuation, Measured attenuation, Fit test attenuation, "
                "Personal attenuation rating, PAR"),
        Field("kind", "Type", "choice", "Matters only for the derating niosh.",
              synonyms="Protector type, HPD type, Kind, Style"),
    ),
    synonyms="Hearing protectors, Hearing protection, Hearing protection devices, Protectors, "
    "Ear protection, PPE",
)
WORKERS = Table(
    "workers", "Workers",
    "Optional. The crew by name, current workers first. Without it they are W1, W2 and so on.",
    (
        Field("name", "Worker", "name", "A name that no other worker has.", required=True,
              synonyms="Worker name, Employee name, Name, Full name, Employee, Operator, "
              "Worker ID, Employee ID"),
        Field("threshold_shift", "Threshold shift", "yes/no",
              "Whether an audiogram has shown a standard threshold shift.",
              synonyms="Standard threshold shift, Hearing threshold shift, STS", when_blank="no"),
    ),
    synonyms="Worker list, Crew, Employees, Staff, Operators",
)
BUDGET = Table(
    "settings", "Budget",
    "The budget, the crew and the rules. Any value may be left blank.",
    (
        Field("setting", "Setting", "text", "One of the settings.", required=True,
              synonyms="Setting name, Parameter, Item, Name, Key, Option"),
        Field("value", "Value", "text", "Its value.", required=True,
              synonyms="Setting value, Amount, Entry, Input"),
    ),
    synonyms="Settings, Budget and settings, Budget settings, Budget and workforce, Parameters, "
    "Setup, Configuration, Config",
)

SETTINGS = (
    Field("site", "Site", "text", "The name on the report.", when_blank="The file's name",
          synonyms="Site name, Plant, Plant name, Facility, Factory"),
    Field("total_budget", "Total budget", "money",
          "The most to spend on controls, barriers and protectors together.",
          when_blank="Half the engineering-based cost",
          synonyms="Budget, Budget total, Overall budget, Total noise control budget, "
          "Total noise budget, TB"),
    Field("hpd_budget", "HPD budget", "money", "The part of the total that may go on protectors.",
          when_blank="The HPD-based cost, at most the total",
          synonyms="Hearing protector budget, Hearing protection budget, Protector budget, "
          "Budget for HPDs, PPE budget, HB"),
    Field("currency", "Currency", "text", "Printed after each amount, such as USD.",
          when_blank="Left out"),
    Field("current_workers", "Current workers", "number", "How many work at these locations today.",
          when_blank="One per location",
          synonyms="Current workforce, Current crew, Current staff, Current number of workers, "
          "Number of current workers, Existing workers, Workers now, Number of workers, "
          "No of workers"),
    Field("available_workers", "Available workers", "number",
          "The most who could share the work by rotation, the current ones included.",
          when_blank="Everyone on the Workers sheet; without one, enough for rotation alone",
          synonyms="Workers available, Available workforce, Available crew, Available staff, "
          "Number of available workers, Maximum workers, Max workers"),
    Field("periods", "Periods per day", "number",
          "Equal parts of the shift. Workers may change places between them.", when_blank="4",
          synonyms="Periods, Work periods, Work periods per day, Number of periods, "
          "Periods per shift, Periods/day, Periods a day, Number of work periods, No of periods"),
    Field("shift_h", "Shift length", "number", "One worker's working day.", unit="h",
          when_blank="8",
          synonyms="Shift, Shift duration, Shift hours, Length of shift, Hours per shift, "
          "Hours per day, Working hours"),
    Field("ambient_dba", "Ambient level", "number", "The level with all listed machines off.",
          unit="dBA", when_blank="70",
          synonyms="Ambient, Ambient noise, Ambient noise level, Background, Background level, "
          "Background noise, Background noise level"),
    Field("standard", "Standard", "choice", "The rules to plan to and be judged by.",
          when_blank="OSHA", synonyms="Noise standard, Regulation, Rule set"),
    Field("limit_dba", "Limit", "number", "The 8-hour level to plan to. Needed for Custom.",
          unit="dBA", when_blank="The standard's",
          synonyms="Exposure limit, Noise limit, Permissible exposure limit, Criterion level, PEL"),
    Field("exchange_rate_db", "Exchange rate", "number",
          "The rise in level that doubles the dose. Needed for Custom.", unit="dB",
          when_blank="The standard's", synonyms="Doubling rate"),
    Field("derating", "HPD derating", "choice",
          "How a protector's label becomes the dB that it takes off.", when_blank="The standard's",
          synonyms="Derating, Derating method, HPD derating method, Protector derating"),
    Field("c_minus_a_db", "C minus A", "number",
          "C-weighted less A-weighted level, for the deratings snr, hml and slc80.", unit="dB",
          when_blank="7", synonyms="C-A, LC-LA, LC minus LA"),
    Field("safety_margin_db", "Safety margin", "number", "Plan this far under the limit.",
          unit="dB", when_blank="0", synonyms="Margin, Planning margin"),
    Field("room_constant_m2", "Room constant", "number",
          "How much the hall absorbs. The smaller it is, the more sound is reflected.", unit="m2",
          when_blank="Free field"),
    Field("assessor", "Assessor", "text", "Who made the assessment.", when_blank="Left out",
          synonyms="Assessed by, Surveyor, Prepared by"),
    Field("survey_date", "Survey date", "date", "When the levels were measured.",
          when_blank="Left out",
          synonyms="Date of survey, Measurement date, Assessment date, Date"),
    Field("instrument", "Instrument", "text", "The sound level meter and its serial number.",
          when_blank="Left out", synonyms="Sound level meter, Meter"),
    Field("calibration", "Calibration", "text", "When and how it was calibrated.",
          when_blank="Left out", synonyms="Calibration date, Calibrated"),
    Field("email_to", "Email to", "addresses",
          "Who gets the report when it is emailed. Separate addresses with commas.",
          when_blank="Left out", synonyms="Email, Email address, Mail to, Send to, Recipients"),
)

#: Without a Locations sheet, these stand beside the columns of Machines.
LOCATIONS_BESIDE_MACHINES = replace(LOCATIONS, columns=(
    replace(LOCATIONS.column("name"), synonyms=_LOCATION_LABELS),
    *(replace(LOCATIONS.column(f"{axis.lower()}_m"), label=f"Location {axis}",
              synonyms=f"Location {axis} coordinate, Worker location {axis}, Worker {axis}, "
              f"Workstation {axis}, Station {axis}, Loc {axis}, WL {axis}, {axis} location")
      for axis in "XY"),
    replace(LOCATIONS.column("measured_dba"),
            synonyms="Location measured, Measured level, Measured noise level, Measurement"),
    LOCATIONS.column("peak_dbc"),
    replace(_DESCRIPTION, label="Location description"),
))

#: Field -> choice -> other words for it.
CHOICE_SYNONYMS = {
    "status": {
        "candidate": "optional, option, possible, proposed",
        "required": "require, mandatory, must",
        "excluded": "exclude, rejected, ruled out",
    },
    "kind": {
        "muff": "earmuff, ear defender",
        "foam plug": "foam, foam earplug, formable plug, formable earplug",
        "other plug": "other, other earplug, plug, earplug, premoulded plug, premolded plug, "
        "reusable plug, reusable earplug, flanged plug, banded, banded plug, canal cap",
    },
    "standard": {
        "OSHA": "US OSHA, OSHA PEL, 29 CFR 1910.95, OSHA 1910.95",
        "MSHA": "30 CFR 62, 30 CFR Part 62",
        "NIOSH": "NIOSH REL",
        "EU": "European Union, 2003/10/EC, Directive 2003/10/EC",
        "UK": "United Kingdom, GB, Great Britain",
        "AU": "Australia, AUS",
    },
    "derating": {"none": "no derating"},
    "threshold_shift": {"yes": "y, true, 1, x, ✓, ✔", "no": "n, false, 0"},
}
# fmt: on

TABLES = (MACHINES, LOCATIONS, CONTROLS, BARRIERS, HPDS, WORKERS, BUDGET)
