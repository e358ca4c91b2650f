"""Adding a grid to a station's days. A sound thermometer is always preferred to the grid."""

from typing import Any

import numpy as np

from evapora.arrays import Booleans, Floats
from evapora.checks.agreement import LEAST_DAYS, Agreement, agreement
from evapora.checks.days import Days
from evapora.checks.fahrenheit import MOST_APART, reject_fahrenheit
from evapora.checks.flags import BIT
from evapora.checks.grid import GRID_VARIABLES, Grid
from evapora.checks.past_days import PastDays
from evapora.dates import repeated

# A station minus a grid [°C], over the pairs that were compared. A grid's daily range is smaller.
USUAL_OFFSETS = {"tmax": 0.8, "tmin": -1.4}
COLUMNS = (
    *(f"grid_{name}" for name in GRID_VARIABLES),
    "grid_mean_wind",
    "tmax_offset",
    "tmin_offset",
)
_PRIOR_DAYS = 2  # the usual offset counts as this many days
_OFFSET_DAYS = 365
_NEVER_APART = 1000.0  # °C; NaN fails a comparison with it too
_LEAST_RANGE = 1.0  # °C
_NO_THERMOMETER = BIT["no_temperature_range"] | BIT["stuck_thermometer"]


def add_background(days: Days, grid: Grid) -> None:
    """Add the `grid_…` columns and inputs, and fill missing temperatures from the grid."""
    measured = {name: days.columns[name] for name in USUAL_OFFSETS}
    if np.count_nonzero(faulty := days.flags & _NO_THERMOMETER):
        measured = {name: np.where(faulty, np.nan, column) for name, column in measured.items()}
    found = _agreement(days, measured, grid)
    gridded = grid.on(days.dates + found.lag if found.lag else days.dates)
    twice_difference = measured["tmax"] + measured["tmin"] - gridded["tmax"] - gridded["tmin"]
    apart = np.abs(twice_difference) > 2 * MOST_APART
    reject_fahrenheit(days, gridded)
    if np.count_nonzero(mismatch := apart if found.same_place else np.ones_like(apart)):
        days.flag("background_mismatch", mismatch & ~np.isnan(gridded["tmax"]))
        # One day far apart may be the thermometer's fault, and then the rain is still the place's.
        kept = {"precip": gridded["precip"]} if found.same_place else {}
        gridded = {k: np.where(mismatch, np.nan, column) for k, column in gridded.items()} | kept
    if found.lag and found.same_place:
        days.flags |= BIT["background_shifted"]
    if grid.flag:
        days.flags |= BIT[grid.flag]
    if found.late_readings:
        days.flags |= BIT["readings_a_day_late"]

    days.columns |= {f"grid_{name}": column for name, column in gridded.items()}
    days.columns["grid_mean_wind"] = np.full(days.count, grid.mean_wind)
    has = {name: np.isfinite(gridded[name]) for name in ("rs", "ea", "u2")}
    for name, present in has.items():
        days.mark_available(f"grid_{name}", present)
    if np.count_nonzero(has["u2"]) < days.count:
        days.flag("background_without_wind", ~has["u2"] & (has["rs"] | has["ea"]))
    _fill_temperatures(days, measured, _add_offsets(days, measured))


def known_rain(days: Days) -> Floats:
    """Each day's rain [mm]: the gauge's, or else the grid's."""
    gridded = days.columns["grid_precip"]
    measured = days.columns.get("precip")
    return gridded if measured is None else np.where(np.isnan(measured), gridded, measured)


def _agreement(days: Days, measured: dict[str, Floats], grid: Grid) -> Agreement:
    if days.count < LEAST_DAYS:
        return Agreement()
    rows = np.flatnonzero(days.usable & ~np.isnat(days.dates) & ~repeated(days.dates))
    rows = rows[np.argsort(days.dates[rows])]
    rain = {"precip": days.columns["precip"]} if "precip" in days.columns else {}
    own = {name: column[rows] for name, column in (measured | rain).items()}
    return agreement(days.dates[rows], own, grid.on)


def _add_offsets(days: Days, measured: dict[str, Floats]) -> Booleans:
    """Add the mean of station minus grid over the last year, and return where it is reliable."""
    differences = {name: measured[name] - days.columns[f"grid_{name}"] for name in measured}
    if days.count == 1:  # the usual request, for which `PastDays` would take a tenth of the time
        for name, usual in USUAL_OFFSETS.items():
            difference = differences[name].item()
            is_known = abs(difference) < _NEVER_APART
            alone = (round(difference * 1000) / 1000, 1) if is_known else (0.0, 0)
            days.columns[f"{name}_offset"] = np.array([_shrunk_mean(usual, *alone)])
        return np.zeros(1, dtype=bool)
    past = PastDays(days.dates, differences, days.usable)
    for name, usual in USUAL_OFFSETS.items():
        total, count = past.total(name, _OFFSET_DAYS, 0)
        days.columns[f"{name}_offset"] = _shrunk_mean(usual, total, count)
    return count >= LEAST_DAYS


def _shrunk_mean(usual: float, total: Any, count: Any) -> Any:
    """Return the mean of `count` values, shrunk towards the usual value. It takes arrays too."""
    return (total + _PRIOR_DAYS * usual) / (count + _PRIOR_DAYS)


def _fill_temperatures(days: Days, measured: dict[str, Floats], offsets_known: Booleans) -> None:
    columns = days.columns
    if not np.count_nonzero(np.isnan(measured["tmax"] + measured["tmin"])):
        days.borrowed = np.zeros(days.count, dtype=bool)
        return
    filled = {name: columns[f"grid_{name}"] + columns[f"{name}_offset"] for name in measured}
    has_both = ~np.isnan(filled["tmax"] + filled["tmin"])
    borrowed = {name: np.isnan(measured[name]) & has_both for name in measured}
    days.borrowed = borrowed["tmax"] | borrowed["tmin"]
    if not np.count_nonzero(days.borrowed):
        return
    tmax = np.fmax(filled["tmax"], measured["tmin"] + _LEAST_RANGE)
    columns["tmax"] = np.where(borrowed["tmax"], tmax, columns["tmax"])
    tmin = np.minimum(filled["tmin"], columns["tmax"] - _LEAST_RANGE)
    columns["tmin"] = np.where(borrowed["tmin"], tmin, columns["tmin"])
    for name, where in borrowed.items():
        days.mark_available(f"borrowed_{name}", where)
        days.mark_available(name, ~np.isnan(columns[name]))
    days.mark_available("no_thermometer", borrowed["tmax"] & borrowed["tmin"] & ~offsets_known)
    days.flag("background_only", days.borrowed)
