"""Sensors that give the same value day after day."""

from collections.abc import Iterator

import numpy as np

from evapora.arrays import Booleans, Floats, Integers
from evapora.records.quality.findings import Finding
from evapora.weather import Weather

_FIELDS = ("tmax", "tmin", "rhmax", "rhmin", "rhmean", "tdew", "ea", "rs", "rn", "wind", "precip")
_SHORTEST_RUN, _LONGEST_BY_CHANCE = 5, 30
_CHANCE = 1e-7  # of a run that long starting on a given day
_SATURATED = 94.0  # %: dew holds a sound sensor at its ceiling night after night
_STALLED = 0.05  # m/s


def stuck_sensors(weather: Weather) -> Iterator[Finding]:
    """Runs of one value that are too long for chance, and days on which the cups never turned."""
    for field in (name for name in _FIELDS if name in weather.values):
        values = weather[field]
        # No rain, polar night and a flat calm have their own meanings.
        resting = values >= _SATURATED if field == "rhmax" else (values == 0) & (field[0] != "t")
        stuck = _in_a_long_run(np.where(resting, np.nan, values), weather.dates.view(np.int64))
        reason = "the sensor is stuck on one value for days"
        yield Finding(field, "stuck", reason, weather.dates[stuck], True)
    wind = weather["wind"]
    # Where wind is logged in whole metres a second, a light day is written as zero.
    if np.any(wind[~np.isnan(wind)] % 1):
        reason = "zero wind all day, from a stalled or stuck anemometer"
        yield Finding("wind", "stuck", reason, weather.dates[wind < _STALLED], True)


def _in_a_long_run(values: Floats, days: Integers) -> Booleans:
    repeats = (values[1:] == values[:-1]) & (np.diff(days) == 1)
    run = np.cumsum(np.concatenate([[True], ~repeats]))[: len(values)]
    length = np.bincount(run)[run]
    # Whole degrees in a steady climate repeat often, so the record sets its own odds.
    ordinary = (length[1:] < _LONGEST_BY_CHANCE) & ~np.isnan(values[1:])
    chance = (np.count_nonzero(repeats & ordinary) + 1) / (np.count_nonzero(ordinary) + 2)
    too_long = 1 + np.log(_CHANCE) / np.log(min(1.5 * chance, 0.9))
    return np.asarray(length >= np.clip(too_long, _SHORTEST_RUN, _LONGEST_BY_CHANCE))
