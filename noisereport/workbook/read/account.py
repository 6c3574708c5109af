"""How a workbook was understood, in lines for a terminal."""

from collections.abc import Iterator

from noisereport import money
from noisereport.acoustics.basis import Basis
from noisereport.acoustics.sound_field import SoundField
from noisereport.inputs.fields import Field
from noisereport.inputs.names import name_key, quoted, some
from noisereport.inputs.plant import Plant
from noisereport.inputs.settings import SETTINGS
from noisereport.workbook.read.headers import Header
from noisereport.workbook.read.reader import Reading
from noisereport.workbook.schema import BUDGET

_MOST_LOCATIONS = 20
_MOST_NAMES = 8


def account_lines(reading: Reading) -> Iterator[str]:
    """The sheets and their columns, the settings in force, and today's levels."""
    plant = reading.plant
    yield "Sheets"
    for header in reading.headers:
        yield from _table_lines(header, plant)
    if reading.other_sheets:
        yield f"  Left alone: {quoted(reading.other_sheets, _MOST_NAMES)}"
    yield from (f"  {remark}" for remark in reading.remarks)
    basis = Basis.of(plant.settings)
    yield "\nSettings"
    width = max(len(field.header) for field in SETTINGS.values())
    for field in SETTINGS.values():
        if text := _setting_text(field, plant, basis):
            yield f"  {field.header:{width}}  {text}"
    yield from _level_lines(plant, basis)
    yield ""


def _table_lines(header: Header, plant: Plant) -> Iterator[str]:
    table, sheet = header.table, header.grid.name
    source = "" if sheet == table.name else f' (on "{sheet}")'
    if table is BUDGET:
        yield f"  {table.name}{source}: the settings below"
        return
    entries = getattr(plant, table.part)
    names = some(dict.fromkeys(entry.name for entry in entries), _MOST_NAMES)
    yield f"  {table.name}{source}: {len(entries)}" + (f" ({names})" if entries else "")
    for status in ("required", "excluded"):
        if chosen := [e.name for e in entries if getattr(e, "status", None) == status]:
            yield f"    {status}: {some(chosen)}"
    if header.also_read:
        yield f"    a matrix, with columns for {len(header.also_read)} locations"
    for key, column in header.columns.items():
        field = table.column(key)
        if not name_key(column.heading.text).startswith(name_key(field.label)):
            yield f'    "{column.heading.text}" is read as {field.header}'
    if others := header.other_headings():
        yield f"    columns left alone: {quoted(cell.text for cell in others)}"


def _setting_text(field: Field, plant: Plant, basis: Basis) -> str:
    value = getattr(plant.settings, field.key)
    if value is None or value == ():
        from_standard = {
            "limit_dba": f"{basis.limit_dba:g}",
            "exchange_rate_db": f"{basis.exchange_db:.2g}",
            "derating": basis.derating.name,
        }
        default = from_standard.get(field.key, field.default_text)
        return "" if default == "Left out" else f"{default} (default)"
    if field.kind == "money":
        return money.format_money(value, plant.settings.currency)
    if field.kind == "number":
        return f"{value:g}"
    return ", ".join(value) if field.kind == "addresses" else str(value)


def _level_lines(plant: Plant, basis: Basis) -> Iterator[str]:
    today_dba = SoundField(plant).today_dba
    loudest = sorted(plant.locations, key=lambda place: -today_dba[place.name])
    over = sum(not basis.allows_all_day(level_dba) for level_dba in today_dba.values())
    yield (
        f"\nLevels today: {over} of {len(loudest)} above {basis.all_day_level_dba:.1f} dBA, "
        "the planning limit for a whole shift"
    )
    for place in loudest[:_MOST_LOCATIONS]:
        source = "predicted" if place.measured_dba is None else "measured "
        yield f"  {today_dba[place.name]:5.1f} dBA  {source}  {place.name}"
    if len(loudest) > _MOST_LOCATIONS:
        yield f"  and {len(loudest) - _MOST_LOCATIONS} quieter locations"
