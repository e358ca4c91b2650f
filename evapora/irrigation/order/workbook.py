"""An order's workbook, which is also next week's input.

Its sheets are the order, the turns for the ditch rider, the fields with their new states, and the
log of irrigations with this week's filled in as they were ordered.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from evapora.irrigation.balance.state_text import state_text
from evapora.irrigation.field_list.headings import COLUMNS, OF_A_ZONE, PLACE
from evapora.irrigation.field_list.irrigation_log import LOG_COLUMNS
from evapora.irrigation.fields import (
    WEEKDAYS,
    Depletion,
    Field,
    WaterContents,
    Zone,
)
from evapora.irrigation.languages import SEE_LOG, Language, in_language, sheet_title
from evapora.irrigation.order.gates import turns_sheet
from evapora.irrigation.order.sheet import order_sheet
from evapora.irrigation.properties import FRACTION, Declared, declared
from evapora.sheets import Reply, Sheet, to_workbook

# These are always there, so that the engineer has a place to write them.
_ALWAYS = ("zone", "id", "crop", "planted", "harvested", "area_ha", "soil", "depletion")
_SPANISH_DAYS = dict(zip(WEEKDAYS, ("lun", "mar", "mié", "jue", "vie", "sáb", "dom"), strict=True))


def order_workbook(
    order: Reply, zones: Sequence[Zone], places: Sequence[Mapping[str, Any]], language: Language
) -> bytes:
    """The xlsx of an order. `places` has each zone's station or coordinates."""
    sheets = {
        "order": in_language(order_sheet(order), language),
        "turns": in_language(turns_sheet(order, zones), language),
        "fields": _fields_sheet(order, zones, places, language),
        "irrigations": _log_sheet(order, zones, language),
    }
    return to_workbook({sheet_title(name, language): sheet for name, sheet in sheets.items()})


def _fields_sheet(
    order: Reply, zones: Sequence[Zone], places: Sequence[Mapping[str, Any]], language: Language
) -> Sheet:
    rows, own_rows = [], []
    for zone, place, ordered in zip(zones, places, order["zones"], strict=True):
        of_the_zone = {name: getattr(zone, name) for name in OF_A_ZONE}
        of_the_zone |= {"zone": zone.id, **{name: place.get(name) for name in PLACE}}
        for field, reply in zip(zone.fields, ordered["fields"], strict=True):
            rows.append(of_the_zone | _cells(field, zone, reply, language))
            own_rows.append(field.own_columns or {})
    names = [
        name
        for name in dict.fromkeys(("zone", *declared(Field), *COLUMNS))
        if name in _ALWAYS or any(row.get(name) is not None for row in rows)
    ]
    own = list(dict.fromkeys(heading for row in own_rows for heading in row))
    header = [*(_heading(name, COLUMNS[name], language) for name in names), *own]
    cells = (
        [*map(row.get, names), *map(o.get, own)] for row, o in zip(rows, own_rows, strict=True)
    )
    return [header, *cells]


def _cells(field: Field, zone: Zone, reply: Reply, language: Language) -> dict[str, Any]:
    """A field's properties, as the reader takes them back."""
    cells = {name: getattr(field, name) for name in declared(Field) if name in COLUMNS}
    cells["soil"] = field.soil or zone.soil
    # By this, the reader notices if the sheet is sent without its log.
    cells["irrigations"] = SEE_LOG[language] if cells["soil"] else None
    if isinstance(soil := cells["soil"], WaterContents):
        cells |= {"soil": None, **{name: getattr(soil, name) for name in declared(WaterContents)}}
    for name in ("kc_curve", "stage_days"):
        cells[name] = cells[name] and " ".join(f"{value:.10g}" for value in cells[name])
    if field.perennial is not None:
        cells["perennial"] = ("sí" if language == "es" else "yes") if field.perennial else "no"
    if days := field.irrigation_days:
        cells["irrigation_days"] = ", ".join(
            _SPANISH_DAYS[d] if language == "es" else d for d in days
        )
    readings = (f"{each.date} {each.water_content:.10g}" for each in field.soil_moisture or ())
    cells["soil_moisture"] = "; ".join(readings) or None
    state = reply.get("depletion")
    if not state and field.depletion:
        sent = ((name, getattr(field.depletion, name)) for name in declared(Depletion))
        state = {name: value for name, value in sent if value is not None}
    return cells | {"depletion": state_text(state)}


def _log_sheet(order: Reply, zones: Sequence[Zone], language: Language) -> Sheet:
    header = [_heading(name, column, language) for name, column in LOG_COLUMNS.items()]
    return [header, *sorted(_logged(order, zones), key=lambda row: row[0])]


def _logged(order: Reply, zones: Sequence[Zone]) -> Iterator[list[Any]]:
    """A field with no soil has no use for past irrigations, so its orders are not logged."""
    with_soil = set()
    for zone in zones:
        for field in zone.fields:
            if field.soil or zone.soil:
                with_soil.add((zone.id, field.id))
            by_day = defaultdict[date, float](float)  # the reader refuses a row that is repeated
            for irrigation in field.irrigations or ():
                by_day[irrigation.date] += irrigation.mm
            yield from ([day, zone.id, field.id, mm] for day, mm in by_day.items())
    for due in order.get("due", ()):
        if (due["zone"], due["field"]) in with_soil and due["gross_mm"]:
            yield [due["date"], due["zone"], due["field"], due["gross_mm"]]


def _heading(name: str, column: Declared, language: Language) -> str:
    if language == "en":
        return "field" if name == "id" else name
    about = column.about
    has_unit = column.kind is float and about.unit.factors and about.unit is not FRACTION
    return (
        f"{about.spanish} ({about.unit.symbol.replace('day', 'día')})"
        if has_unit
        else about.spanish
    )
