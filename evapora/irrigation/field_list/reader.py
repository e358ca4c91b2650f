"""A district from a spreadsheet with a row for each field."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from evapora.errors import InputError, Problem
from evapora.irrigation.field_list.headings import LIST_PARTS, OF_A_ZONE, OF_FIELDS, PLACE, name_key
from evapora.irrigation.field_list.irrigation_log import (
    OF_A_LOG,
    holds_irrigations,
    is_a_log,
    refers_to_a_log,
    rows_of_a_log,
    with_logged_irrigations,
)
from evapora.irrigation.field_list.own_columns import Cells
from evapora.irrigation.field_list.rows import SheetRow, TableReader, read_dates
from evapora.irrigation.field_list.totals import rows_of_fields
from evapora.irrigation.fields import Depletion, Field, WaterContents, Zone
from evapora.irrigation.languages import SHEET_TITLES
from evapora.irrigation.properties import PropertyError, declared
from evapora.irrigation.refusals import DistrictError, listed
from evapora.irrigation.resolve import check_fields
from evapora.sheets import LEVEL_HEADINGS
from evapora.tables import Limits, Table, fold, read_tables
from evapora.tables.table import shown
from evapora.tables.workbook import typed_cells

ONLY_ZONE = "district"
_CONTENTS = ("field_capacity", "wilting_point")
_MOST_USUAL_M3_S_HA = 0.1  # a crop needs about a hundredth of this


@dataclass(frozen=True)
class FieldList:
    """The zones, and for each its place as stated and the row of each of its fields."""

    zones: list[Zone]
    places: list[dict[str, Any]]
    rows: list[list[int]]
    notes: list[str]

    def with_defaults(
        self, station: str | None, typical_wind: float | None, soil: str | None
    ) -> "FieldList":
        """With a station for the zones that name no place, and a wind and a soil where none is."""
        wind = {"typical_wind": typical_wind} if typical_wind else {}
        default = {"station": station} if station else {}
        places = [
            wind | own | ({} if own.keys() - {"typical_wind"} else default) for own in self.places
        ]
        return replace(self, zones=[replace(zone, soil=soil) for zone in self.zones], places=places)

    @contextmanager
    def naming_rows(self) -> Iterator[None]:
        """Add the spreadsheet's rows to the refusal of fields or zones."""
        try:
            yield
        except DistrictError as error:
            raise InputError(listed(line for _, line in self.lines_of(error))) from None

    def lines_of(self, error: DistrictError) -> Iterator[tuple[int, str]]:
        """Each fault's row, and its line of the message."""
        for each in error.refused:
            row = self.rows[each.zone][each.field or 0]
            yield row, f"row {row}, {error.line(each)}"


def read_field_list(
    data: bytes, date_order: str | None = None, limits: Limits | None = None, *, areas: bool = True
) -> FieldList:
    """Read a file of fields. Without `areas`, a field that has no area is given 0 ha."""
    tables = read_tables(data, partial(_header_score, areas=areas), limits)
    return field_list_of(tables, date_order, areas=areas, cells=typed_cells(data))


def field_list_of(
    tables: Sequence[Table],
    date_order: str | None = None,
    *,
    areas: bool = True,
    cells: Mapping[str, Cells] | None = None,
) -> FieldList:
    """The fields of some tables, with the irrigations of those tables that are logs.

    A zone's own values may stand on each of its rows, or on one alone. `cells` has each sheet of a
    workbook, by its title.
    """
    notes: list[str] = []
    is_order = [table for table in tables if _is_an_order(table.names)]
    lists = [t for t in tables if _lists_fields(t.names, areas) and t not in is_order]
    # Beside a plain list of fields, a sheet of dated depths is a log, whatever else it holds.
    lists = [table for table in lists if not is_a_log(table.names)] or lists
    if is_order and not lists:
        raise InputError("This is an order, and not a list of fields. Use the order's xlsx.")
    readers = [TableReader(t, OF_FIELDS, rows_of_fields, notes) for t in lists if len(t.rows)]
    of_logs = [t for t in tables if t not in (*lists, *is_order) and holds_irrigations(t)]
    logs = [TableReader(table, OF_A_LOG, rows_of_a_log, notes) for table in of_logs]
    used = {t.title for t in (*lists, *is_order, *of_logs)} | {"turns", SHEET_TITLES["turns"]}
    notes += [f"Warning: the sheet {shown(t)} is not used." for t in cells or () if t not in used]
    read_dates([*readers, *logs], date_order, notes)
    by_zone = _rows_by_zone(readers, cells or {})
    if not by_zone:
        raise InputError(
            "No fields were found. The table needs a row for each, under a header with an area "
            "and a crop or kc, such as: zone, station, field, crop, planted, area_ha."
        )
    found = FieldList([], [], [], notes)
    for name, rows in by_zone.items():
        own, place = _shared(name, rows, OF_A_ZONE), _shared(name, rows, PLACE)
        if fields := [field for row in rows if (field := _field(row, areas))]:
            found.zones.append(Zone(id=name, fields=fields, **own))
            found.places.append(place)
            found.rows.append([row.number for row in rows if not row.errors])
    rows = [row for own in by_zone.values() for row in own]
    logged = [row for log in logs for row in log.rows()]
    if refers_to_a_log(found.zones) and not logs:
        raise InputError(
            "These fields come from an order's workbook, and its log of irrigations was not found. "
            "Use the whole xlsx, and keep the log's headings: date, field and gross_mm."
        )
    notes += filter(None, map(_capacity_warning, found.zones))
    # A field that could not be read would make its irrigations look wrong too.
    if logs and not any(row.errors for row in rows):
        found = replace(found, zones=with_logged_irrigations(found.zones, logged, notes))
    _refuse_bad_rows(rows, logged, found)
    return found


def _capacity_warning(zone: Zone) -> str | None:
    area = sum(field.area_ha for field in zone.fields)
    if area and (zone.capacity_m3_s or 0) > max(_MOST_USUAL_M3_S_HA * area, 1):
        return (
            f"Warning: zone {shown(zone.id)} has {zone.capacity_m3_s:g} m³/s for {area:g} ha. "
            "Check that its capacity is not in l/s."
        )
    return None


def _is_an_order(headings: Sequence[str]) -> bool:
    """A list of fields may have a level and a volume too, but not the low end of an interval."""
    if headings[0] in LEVEL_HEADINGS and any(h.lower().startswith("volume") for h in headings):
        return True
    first_words = [fold(heading).split()[:2] for heading in headings]
    return ["volume", "low"] in first_words or ["volumen", "bajo"] in first_words


def _lists_fields(headings: Sequence[str], areas: bool) -> bool:
    names = {meaning.name for meaning in map(OF_FIELDS.meaning_of, headings) if meaning}
    has_crops = bool(names & {"crop", "kc", "kc_curve", "kc_mid"})
    # A log may name each field's crop and area too, but not when it was planted.
    is_log = is_a_log(headings) and "planted" not in names
    return has_crops and ("area_ha" in names or not areas) and not is_log


def _header_score(cells: list[str], areas: bool) -> int:
    vocabulary = OF_FIELDS if _lists_fields(cells, areas) else OF_A_LOG if is_a_log(cells) else None
    if vocabulary is None:
        return 0
    return len({meaning.name for meaning in map(vocabulary.meaning_of, cells) if meaning})


def _rows_by_zone(
    readers: Sequence[TableReader], cells: Mapping[str, Cells]
) -> dict[str, list[SheetRow]]:
    """A zone keeps the first of its spellings."""
    spelled: dict[str, str] = {}
    by_zone: dict[str, list[SheetRow]] = {}
    for reader in readers:
        zone = reader.table.title if len(readers) > 1 and reader.table.title else ONLY_ZONE
        for row in reader.rows(cells.get(reader.table.title)):
            zone = row.values.get("zone", zone)  # blank under a merged cell
            by_zone.setdefault(spelled.setdefault(name_key(zone), zone), []).append(row)
    return by_zone


def _shared(zone: str, rows: list[SheetRow], names: Iterable[str]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for row in rows:
        for name in (name for name in names if name in row.values):
            value = row.values[name]
            value = value.lower() if isinstance(value, str) else value  # as the registry's ids are
            if values.setdefault(name, value) != value:
                message = (
                    f"zone {shown(zone)} has {values[name]!r} in an earlier row and {value!r} "
                    "here. Write the same on every row of the zone, or give these fields zones of "
                    "their own."
                )
                row.errors.append(PropertyError(name, message))
    return values


def _field(row: SheetRow, needs_area: bool) -> Field | None:
    """None for a row that has errors."""
    if row.errors:
        return None
    values = row.values
    own = {"id": f"row {row.number}"} | {k: values[k] for k in declared(Field) if k in values}
    try:
        if needs_area and "area_ha" not in own:
            raise PropertyError("area_ha", "the field has no area.")
        return Field(
            **own | _lists(values) | _soil(values) | _state(values), own_columns=row.own or None
        )
    except PropertyError as error:
        row.errors.append(error)
        return None


def _lists(values: dict[str, Any]) -> dict[str, Any]:
    lists = {}
    for name, parts in LIST_PARTS.items():
        if given := [values[part] for part in parts if part in values]:
            if len(given) < len(parts):
                raise PropertyError(name, f"give all of {', '.join(parts)}, or none.")
            lists[name] = list(map(round, given)) if name == "stage_days" else given
    return lists


def _soil(values: dict[str, Any]) -> dict[str, Any]:
    """A measurement is better than a texture."""
    if not (given := {name: values[name] for name in declared(WaterContents) if name in values}):
        return {}
    if not given.keys() >= set(_CONTENTS):
        raise PropertyError(next(iter(given)), f"give both {' and '.join(_CONTENTS)} with it.")
    return {"soil": WaterContents(**given)}


def _state(values: dict[str, Any]) -> dict[str, Any]:
    state, day = values.get("depletion"), values.get("depletion_date")
    if state is None and day:
        raise PropertyError("depletion", "there is a depletion_date, but no depletion.")
    if isinstance(state, Depletion) and day not in (None, state.date):
        raise PropertyError("depletion", "its cell and depletion_date have different days.")
    if not isinstance(state, float):
        return {}
    if day is None:
        message = "it needs its day, in the cell or in a column depletion_date."
        raise PropertyError("depletion", message)
    return {"depletion": Depletion(day, state)}


def _refuse_bad_rows(
    rows: Sequence[SheetRow], logged: Sequence[SheetRow], sound: FieldList
) -> None:
    """Name at once the rows that cannot be read, and those that could but cannot be used."""
    if not (errors := [error for row in (*rows, *logged) for error in row.errors]):
        return
    lines = [(r.number, f"row {r.number}, {e.name}: {e.message}") for r in rows for e in r.errors]
    try:
        check_fields(sound.zones)
    except DistrictError as refusal:
        lines += sound.lines_of(refusal)
    of_the_log = (
        f"sheet {shown(row.sheet)}, row {row.number}, {error.name}: {error.message}"
        for row in logged
        for error in row.errors
    )
    message = listed([*(line for _, line in sorted(lines)), *of_the_log])
    raise InputError(message, (Problem(error.message, error.name) for error in errors[:50]))
