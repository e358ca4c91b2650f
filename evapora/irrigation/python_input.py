"""Fields as Python callers hold them: a `Field`, a list of them, or a DataFrame."""

import datetime
import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import MISSING, replace
from itertools import chain
from typing import Any, get_args

import numpy as np
import pandas as pd

from evapora.errors import InputError, argument_error, did_you_mean, near_names, warn_caller
from evapora.frames import as_date
from evapora.irrigation.field_list.headings import COLUMNS, OF_FIELDS, PLACE
from evapora.irrigation.field_list.reader import ONLY_ZONE, FieldList, field_list_of
from evapora.irrigation.fields import (
    LEAP_YEAR,
    WEEKDAYS,
    Depletion,
    Field,
    Irrigation,
    MoistureReading,
    WaterContents,
    Zone,
)
from evapora.irrigation.properties import declared
from evapora.irrigation.results import Labels
from evapora.tables import Table
from evapora.tables.date_order import DateOrderError

_RECORDS = {"irrigations": Irrigation, "soil_moisture": MoistureReading}
_OBJECTS = (
    Mapping,
    list,
    tuple,
    set,
    np.ndarray,
    pd.Series,
    pd.DataFrame,
    Depletion,
    WaterContents,
)
_CROP_COLUMNS = {"crop", "kc", "kc_curve", "kc_mid"}


def as_zones(
    fields: Field | Iterable[Field] | pd.DataFrame, *, areas: bool
) -> tuple[list[Zone], Labels]:
    """The zones of a frame, or else one zone. With `areas`, every field must have an area."""
    if isinstance(fields, pd.DataFrame):
        return _zones_of_a_frame(_with_index_as_columns(fields), areas)
    listed = (
        [fields] if isinstance(fields, Field) or not isinstance(fields, Iterable) else list(fields)
    )
    if not listed or not all(isinstance(field, Field) for field in listed):
        raise argument_error("fields", "expected a Field, a list of them, or a DataFrame.")
    checked = []
    for number, field in enumerate(listed, 1):
        values = {name: getattr(field, name) for name in declared(Field)}
        if values["id"] == declared(Field)["id"].default and len(listed) > 1:
            values["id"] = f"field {number}"
        checked.append(own := Field(**_converted(Field, values)))
        if areas and not own.area_ha:
            raise argument_error("area_ha", f"field {own.id!r} needs an area to have a volume.")
    return [Zone(id=ONLY_ZONE, fields=checked)], Labels({}, {}, range(len(checked)))


def _property_of(heading: object) -> str | None:
    meaning = OF_FIELDS.meaning_of(str(heading))
    return meaning.name if meaning else None


def _is_in_another_unit(heading: object) -> bool:
    meaning = OF_FIELDS.meaning_of(str(heading))
    return bool(meaning and COLUMNS[meaning.name].about.unit.factors.get(meaning.unit, 1) != 1)


def _with_index_as_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """An index that is named after a property holds that property. Any other holds the ids."""
    in_columns = set(map(_property_of, frame.columns))
    levels = [n for n in frame.index.names if n and _property_of(n) not in {None, *in_columns}]
    if levels:
        frame = frame.reset_index(levels)
    if "id" in map(_property_of, frame.columns):
        return frame
    if frame.index.nlevels > 1:
        raise argument_error("fields", "name the index's levels, such as 'zone' and 'field'.")
    return frame.assign(field=frame.index)


def _check_columns(frame: pd.DataFrame, areas: bool) -> None:
    for heading in frame.columns[frame.columns.duplicated()]:
        raise argument_error("fields", f"the frame has two columns named {heading!r}.")
    for heading in frame.columns:
        if (name := _property_of(heading)) is None:
            near = did_you_mean(near_names(str(heading), COLUMNS))
            message = f"unknown column {heading!r}.{near} Rename it, or leave it out."
            raise argument_error("fields", message)
        if name in PLACE:
            raise argument_error("fields", f"drop the column {heading!r}: `site` is the place.")
        if _is_in_another_unit(heading) and any(isinstance(c, _OBJECTS) for c in frame[heading]):
            message = f"a list or a dictionary must be in the standard unit. Convert {heading!r}"
            raise argument_error("fields", f"{message}, and name it {name!r}.")
    names = set(map(_property_of, frame.columns))
    if not len(frame):
        raise argument_error("fields", "the frame has no rows.")
    if not names & _CROP_COLUMNS:
        raise argument_error("fields", "the frame needs a column crop, kc or kc_curve.")
    if areas and "area_ha" not in names:
        raise argument_error("fields", "the frame needs a column area_ha.")


def _zones_of_a_frame(frame: pd.DataFrame, areas: bool) -> tuple[list[Zone], Labels]:
    """The spreadsheet's reader takes the plain cells. Lists and dictionaries are added after it."""
    _check_columns(frame, areas)
    sheet = _read_plain_cells(frame, areas)
    columns = {_property_of(heading): cells.tolist() for heading, cells in frame.items()}
    zones, field_labels, zone_labels = [], dict[str, Hashable](), dict[str, Hashable]()
    for zone, row_numbers in zip(sheet.zones, sheet.rows, strict=True):
        fields = []
        for field, number in zip(zone.fields, row_numbers, strict=True):
            row = {str(name): cells[number - 1] for name, cells in columns.items()}
            objects = {name: cell for name, cell in row.items() if isinstance(cell, _OBJECTS)}
            fields.append(replace(field, **_converted(Field, objects)))
            if _cell(row["id"]) is not None:
                field_labels[field.id] = row["id"]
            if _cell(row.get("zone")) is not None:
                zone_labels.setdefault(zone.id, row["zone"])
        zones.append(replace(zone, fields=fields))
    return zones, Labels(field_labels, zone_labels, list(chain(*sheet.rows)))


def _read_plain_cells(frame: pd.DataFrame, areas: bool) -> FieldList:
    columns = [pd.Series(list(map(_cell, cells)), dtype=object) for _, cells in frame.items()]
    rows, unmarked = np.arange(1, len(frame) + 1), np.zeros(len(frame), bool)
    table = Table(list(map(str, frame.columns)), columns, rows, unmarked, unmarked, [], ".")
    try:
        sheet = field_list_of([table], areas=areas)
    except DateOrderError as error:
        advice = "Parse them first, as with pandas.to_datetime(dates, format='%d/%m/%Y')."
        raise InputError(f"fields: {error.cause} {advice}") from None
    for note in (note for note in sheet.notes if note.startswith(("Skipped", "Warning"))):
        warn_caller(note)
    return sheet


def _cell(value: Any) -> Any:
    if isinstance(value, _OBJECTS) or pd.isna(value):
        return None
    return str(as_date(value, "fields")) if isinstance(value, datetime.date) else value


def _converted(owner: Any, values: Mapping[str, Any]) -> dict[str, Any]:
    """Properties in the types that `owner` declares."""
    properties = declared(owner)
    for name in (name for name in values if name not in properties):
        raise argument_error(str(name), f"unknown here. Expected {', '.join(properties)}.")
    return {
        name: _value(name, properties[name].kind, value)
        for name, value in values.items()
        if isinstance(value, _OBJECTS) or pd.isna(value) is not True
    }


def _record(owner: Any, entry: Any, name: str) -> Any:
    if isinstance(entry, owner):
        entry = {key: getattr(entry, key) for key in declared(owner)}
    elif isinstance(entry, tuple | list) and len(entry) <= len(declared(owner)):
        entry = dict(zip(declared(owner), entry, strict=False))
    elif isinstance(entry, pd.Series):
        entry = entry.to_dict()
    needed = [key for key, each in declared(owner).items() if each.default is MISSING]
    values = _converted(owner, entry) if isinstance(entry, Mapping) else {}
    if not values.keys() >= set(needed):
        raise argument_error(name, f"expected a dictionary with {' and '.join(needed)}.")
    return owner(**values)


def _value(name: str, kind: Any, value: Any) -> Any:
    if name in _RECORDS:
        return [_record(_RECORDS[name], each, name) for each in _entries(value, name)]
    if kind is Depletion or (name == "soil" and not isinstance(value, str)):
        return _record(Depletion if kind is Depletion else WaterContents, value, name)
    if kind is datetime.date:
        is_month_and_day = name == "season_start" and isinstance(value, str) and len(value) == 5
        return as_date(f"{LEAP_YEAR}-{value}" if is_month_and_day else value, name).item()
    if kind is str or name == "soil":
        return str(value)
    if name == "irrigation_days":
        is_a_list = isinstance(value, Iterable) and not isinstance(value, str)
        if not is_a_list or not set(days := list(map(str, value))) <= set(WEEKDAYS):
            raise argument_error(name, f"expected a list of some of {', '.join(WEEKDAYS)}.")
        return days
    if kind in (Sequence[float], Sequence[int]):
        entries = [_value(name, float, each) for each in _entries(value, name)]
        if kind == Sequence[int] and not all(each.is_integer() for each in entries):
            raise argument_error(name, f"expected whole numbers, got {entries}.")
        return list(map(get_args(kind)[0], entries))
    if kind is bool and value not in (True, False):
        raise argument_error(name, f"expected True or False, got {value!r}.")
    if kind is float and (not isinstance(value, numbers.Real) or isinstance(value, bool)):
        raise argument_error(name, f"expected a number, got {value!r}.")
    return kind(value) if kind in (float, bool) else value


def _entries(value: Any, name: str) -> list[Any]:
    """A Series or a dictionary has its dates as keys, and a DataFrame a row for each entry."""
    if name in _RECORDS and isinstance(value, pd.DataFrame):
        dated = value if "date" in value else value.rename_axis("date").reset_index()
        if amounts := [column for column in dated if column != "date"]:
            dated = dated.dropna(how="all", subset=amounts)
        return list(dated.to_dict("records"))
    if name in _RECORDS and isinstance(value, pd.Series | Mapping):
        return [pair for pair in value.items() if not pd.isna(pair[1])]
    if isinstance(value, str) or not isinstance(value, Iterable):
        raise argument_error(name, f"expected a list, got {value!r}.")
    return list(value)
