"""A sheet with a row for each irrigation: its date, its field and its depth."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date

from evapora.errors import InputError
from evapora.irrigation.field_list.cells import InTheLog, holds_counts
from evapora.irrigation.field_list.headings import COLUMNS, Vocabulary, name_key, sheet_column
from evapora.irrigation.field_list.rows import SheetRow
from evapora.irrigation.fields import Field, Irrigation, Zone
from evapora.irrigation.properties import DEPTH, PropertyError, beyond_limits
from evapora.tables import Table, fold
from evapora.tables.table import shown

LOG_COLUMNS = {
    "date": sheet_column(
        date, columns=r"day|dia|data|irrigationdate|fechariego|dateirrigation", spanish="Fecha"
    ),
    "zone": COLUMNS["zone"],
    "id": COLUMNS["id"],
    "gross_mm": sheet_column(
        float,
        unit=DEPTH,
        columns=r"(?:mm|(?:gross|irrigation|applied|actual)?depth)(?:given|applied)?|gross|applied|"
        r"irrigation|amount|riego|dosis|lamina(?:aplicada|riego|real)?",
        spanish="Lámina bruta",
    ),
}
OF_A_LOG = Vocabulary(LOG_COLUMNS)
_OTHER_DEPTHS = re.compile(r"\b(?:rain|precip|lluvia|chuva|evap|et[oca]?\b|deplet|agotam|deficit)")
_MOST_USUAL_MM, _LATEST_USUAL_DAYS = 400, 90  # the days are after the field's state
_NEEDED = ("date", "id", "gross_mm")


def is_a_log(headings: Sequence[str]) -> bool:
    """Whether a header has a date, a field and a depth."""
    return {meaning.name for meaning in map(OF_A_LOG.meaning_of, headings) if meaning} >= {*_NEEDED}


def holds_irrigations(log: Table) -> bool:
    """Whether a table with a log's header is about irrigations, and its depths are depths."""
    if _OTHER_DEPTHS.search(fold(log.title)):
        return False
    for position, heading in enumerate(log.names):
        if fold(heading) in ("irrigation", "riego") and holds_counts(log.text(position)):
            raise InputError(
                f"The column {shown(heading)} may number the irrigations. If it holds their "
                "depths, add (mm) to its heading; if not, rename it."
            )
    return True


def rows_of_a_log(texts: Mapping[str, list[str]], decimal: str | None) -> list[int]:
    """A row with no date and no field, or that is labelled as a total, is no irrigation."""
    cells = zip(texts["date"], texts["id"], strict=True)
    labels = ("", "total", "totales", "suma", "sum")
    return [at for at, pair in enumerate(cells) if any(name_key(c) not in labels for c in pair)]


def refers_to_a_log(zones: Sequence[Zone]) -> bool:
    """Whether the fields come from an order's workbook, and so need its log."""
    return any(isinstance(field.irrigations, InTheLog) for zone in zones for field in zone.fields)


def with_logged_irrigations(
    zones: Sequence[Zone], rows: Sequence[SheetRow], notes: list[str]
) -> list[Zone]:
    """The zones, where every field has the irrigations of its cell and those of the log.

    A field that the log does not name has had none, unless it was just added to an order's
    workbook. A row that cannot be used gets an error, and one that looks like a typing mistake
    gets a warning in `notes`.
    """
    named: dict[str, list[tuple[int, int]]] = {}
    for number, zone in enumerate(zones):
        for index, field in enumerate(zone.fields):
            named.setdefault(name_key(field.id), []).append((number, index))
    logged: dict[tuple[int, int], list[Irrigation]] = {}
    first_rows: dict[tuple[object, ...], SheetRow] = {}
    for row in (row for row in rows if not row.errors):
        try:
            irrigation, (number, at) = _irrigation(row), _field_of(row, zones, named)
            whole = (number, at, irrigation.date, irrigation.mm, *filter(None, row.own.values()))
            if (first := first_rows.setdefault(whole, row)) is not row and irrigation.mm:
                raise _repeated(first)
            logged.setdefault((number, at), []).append(irrigation)
            notes += _doubts(row.number, irrigation, zones[number].fields[at])
        except PropertyError as error:
            row.errors.append(error)

    blank_is_unknown = refers_to_a_log(zones)

    def merged(field: Field, log: list[Irrigation]) -> list[Irrigation] | None:
        if blank_is_unknown and field.irrigations is None and not log:
            return None
        only_in_its_cell = (each for each in field.irrigations or () if each not in log)
        return [*only_in_its_cell, *log]

    return [
        replace(
            zone,
            fields=[
                replace(field, irrigations=merged(field, logged.get((number, at), [])))
                for at, field in enumerate(zone.fields)
            ],
        )
        for number, zone in enumerate(zones)
    ]


def _irrigation(row: SheetRow) -> Irrigation:
    if "gross_mm" not in row.values:
        raise PropertyError("gross_mm", "it is blank. Write 0 if the irrigation was not given.")
    for name in (name for name in _NEEDED if name not in row.values):
        raise PropertyError(name, "it is blank.")
    irrigation = Irrigation(row.values["date"], row.values["gross_mm"])
    for error in beyond_limits(irrigation, "gross_"):
        raise error
    return irrigation


def _repeated(first: SheetRow) -> PropertyError:
    return PropertyError(
        "gross_mm",
        f"it repeats row {first.number} of {shown(first.sheet)}. Delete one, or write their sum "
        "in one row if both were given.",
    )


def _doubts(row: int, irrigation: Irrigation, field: Field) -> Iterator[str]:
    if irrigation.mm > _MOST_USUAL_MM:
        advice = "Check that it is not a volume."
        yield f"Warning: row {row} of the log has {irrigation.mm:g} mm. {advice}"
    if field.depletion and (irrigation.date - field.depletion.date).days > _LATEST_USUAL_DAYS:
        yield f"Warning: row {row} of the log is dated {irrigation.date}. Check its month and year."


def _field_of(
    row: SheetRow, zones: Sequence[Zone], named: Mapping[str, list[tuple[int, int]]]
) -> tuple[int, int]:
    name, zone = row.values["id"], row.values.get("zone")
    found = named.get(name_key(name), [])
    found = [at for at in found if zone is None or name_key(zones[at[0]].id) == name_key(zone)]
    if len(found) > 1:  # two fields may differ only in their case
        found = [at for at in found if zones[at[0]].fields[at[1]].id == name] or found
    if not found:
        advice = "Add the field, or delete its rows from the log."
        raise PropertyError("id", f"the list of fields has no {shown(name)} in that zone. {advice}")
    if len(found) > 1:
        raise PropertyError("id", f"several zones have a field {shown(name)}. Add its zone.")
    return found[0]
