"""Keeping stations apart."""

from collections.abc import Iterable, Mapping

import numpy as np

from evapora.arrays import Booleans
from evapora.errors import InputError
from evapora.records.columns import Column
from evapora.records.tables import Table, fold, parse_numbers
from evapora.records.tables.table import distinct, shown
from evapora.records.titles import possible, station_labels

_SAME_PLACE_DEGREES = 0.05


def one_station(
    table: Table, columns: list[Column], dated: Booleans, select: str | None
) -> tuple[Booleans, dict[str, str]]:
    """The rows of the only station, or of the selected one, and its names by label."""
    labels = station_labels(table.preamble)
    keys = [column for column in columns if column.meaning.field == "station"]
    keys = keys or [one for one in columns if one.meaning.field in ("latitude", "longitude")]
    cells = [distinct(table.columns[column.position]) for column in keys]
    combined = np.zeros(len(dated), np.int64)
    for codes, texts in cells:
        combined = np.unique(combined * len(texts) + codes, return_inverse=True)[1]
    found, first_rows = np.unique(combined[dated], return_index=True)
    stations: dict[tuple[str, ...], list[int]] = {}
    for code, row in zip(found.tolist(), np.flatnonzero(dated)[first_rows].tolist(), strict=True):
        names = tuple(texts[codes[row]].casefold() for codes, texts in cells)
        stations.setdefault(names, []).append(code)
    # A name written only on the first row, as in a merged cell, is still one station.
    named = [names for names in stations if any(names)] or [()]
    if select is not None:
        wanted = fold(select)
        if wanted not in (fold(table.title), *labels.values()):
            chosen = [one for one in named if wanted in map(fold, (*one, " ".join(one)))]
            if not chosen or len(named) > 1:
                codes_kept = [code for names in chosen for code in stations[names]]
                return _selected(np.isin(combined, codes_kept), chosen, keys, labels)
    return _selected(np.ones(len(dated), bool), named, keys, labels)


def _selected(
    rows: Booleans, stations: list[tuple[str, ...]], keys: list[Column], labels: dict[str, str]
) -> tuple[Booleans, dict[str, str]]:
    if len(stations) > 1:
        raise _several(" ".join(names) for names in stations)
    names = stations[0] if stations else ()
    own = zip(keys, names, strict=False)
    return rows, labels | {fold(key.name): fold(name) for key, name in own if name}


def site_in_columns(table: Table, columns: list[Column]) -> dict[str, float]:
    """Coordinates that are repeated on every row."""
    facts = {}
    for position, name, meaning in columns:
        if meaning.field in ("latitude", "longitude", "elevation"):
            value = parse_numbers(table.columns[position].iloc[:1], table.decimal)[0][0]
            facts[meaning.field] = float(value) * (0.3048 if "ft" in fold(name).split() else 1)
    return possible(facts)


def refuse_different_stations(
    parts: Iterable[tuple[str, Mapping[str, str], Mapping[str, float]]],
) -> None:
    """Refuse tables, given as source, names and site, that say they are of different stations."""
    names: dict[str, str] = {}
    places: dict[str, tuple[str, float]] = {}
    for source, labels, site in parts:
        for label, name in labels.items():
            if names.setdefault(label, name) != name:
                raise _several([names[label], name])
        for axis in sorted(site.keys() & {"latitude", "longitude"}):
            other, value = places.setdefault(axis, (source, site[axis]))
            if abs(value - site[axis]) > _SAME_PLACE_DEGREES:
                raise InputError(
                    f"These are different stations: {axis} is {value:g} in {other} and "
                    f"{site[axis]:g} in {source}. Read one station at a time."
                )


def _several(stations: Iterable[str]) -> InputError:
    names = list(stations)
    return InputError(
        f"There are rows of {len(names):,} stations: {', '.join(map(shown, names[:10]))}"
        f"{', …' if names[10:] else ''}. Choose one with --select NAME."
    )
