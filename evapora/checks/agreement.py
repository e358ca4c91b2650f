"""Whether a grid's days are those of the station: in step, and for the same place."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from evapora.arrays import Dates, Floats

LEAST_DAYS = 10  # with fewer, only each day's own temperatures can be compared
_LAGS = (-1, 0, 1)
_STANDARD_ERRORS = 2.0  # the margin by which a correlation must exceed another
_CLEARLY_BETTER = 0.05  # and beyond that, for a long record
# Day-to-day changes correlate by at least this, even with a coarse grid in the tropics.
_LEAST_CORRELATION = 0.25
_MOST_STD = 3.0  # °C, of the daily mean about the grid's; sound pairs have up to 2
_MOST_OFFSET = 6.0  # °C: a cell 900 m higher or lower, whose air is not the site's either


class Agreement(NamedTuple):
    """`lag` is the days to add to the station's date to find its weather in the grid."""

    lag: int = 0
    same_place: bool = True
    late_readings: bool = False  # the maxima or the rain are written down the next morning


def agreement(
    dates: Dates, station: Mapping[str, Floats], grid_on: Callable[[Dates], Mapping[str, Floats]]
) -> Agreement:
    """Compare a station's days with a grid's, by the correlation of their day-to-day changes.

    Parameters
    ----------
    dates, station
        The station's ascending dates, and its `tmax`, `tmin` and perhaps `precip` on them.
    grid_on
        Gives the same variables of the grid, or of a neighbour, on any dates.
    """
    if len(dates) < LEAST_DAYS:
        return Agreement()
    shifted = {lag: grid_on(dates + lag) for lag in _LAGS}
    follows = np.diff(dates) == np.timedelta64(1, "D")

    def correlations_by_lag(variable: str) -> dict[int, _Correlation]:
        changes = np.diff(station[variable])[follows]
        return {
            lag: _correlation(changes, np.diff(shifted[lag][variable])[follows]) for lag in _LAGS
        }

    of_tmax, of_tmin = correlations_by_lag("tmax"), correlations_by_lag("tmin")
    both = {
        lag: of_tmax[lag]._replace(value=(of_tmax[lag].value + of_tmin[lag].value) / 2)
        for lag in _LAGS
    }
    lag = next(
        (
            n
            for n in (-1, 1)
            if both[n].clearly_exceeds(both[0]) and _improves_all(n, of_tmax, of_tmin)
        ),
        0,
    )
    late = lag == 0 and of_tmax[-1].clearly_exceeds(of_tmax[0])
    if "precip" in station and lag == 0:
        rain = [
            _correlation(station["precip"] ** 0.5, shifted[n]["precip"] ** 0.5) for n in (-1, 0)
        ]
        late |= rain[0].clearly_exceeds(rain[1])

    best = max(both[lag].value, (of_tmax[-1].value + of_tmin[0].value) / 2)
    differences = (
        station["tmax"] + station["tmin"] - shifted[lag]["tmax"] - shifted[lag]["tmin"]
    ) / 2
    differences = differences[~np.isnan(differences)]
    if len(differences) < LEAST_DAYS:
        return Agreement()
    unrelated = best + both[lag].margin < _LEAST_CORRELATION
    elsewhere = unrelated or differences.std() > _MOST_STD or abs(differences.mean()) > _MOST_OFFSET
    return Agreement(lag, not elsewhere, late and not elsewhere)


class _Correlation(NamedTuple):
    value: float
    margin: float

    def clearly_exceeds(self, other: "_Correlation") -> bool:
        return self.value > max(other.value, 0) + self.margin + _CLEARLY_BETTER


def _improves_all(lag: int, *variables: Mapping[int, _Correlation]) -> bool:
    return all(by_lag[lag].value > by_lag[0].value for by_lag in variables)


def _correlation(one: Floats, other: Floats) -> _Correlation:
    known = ~np.isnan(one + other)
    if np.count_nonzero(known) < LEAST_DAYS - 1:
        return _Correlation(0.0, np.inf)
    one, other = one[known] - one[known].mean(), other[known] - other[known].mean()
    norm = np.sqrt((one @ one) * (other @ other))
    if norm < 1e-9:
        return _Correlation(0.0, np.inf)
    return _Correlation(float(one @ other / norm), _STANDARD_ERRORS / np.sqrt(len(one)))
