"""The day of the year, by table look-up: calendar arithmetic costs more than the equations."""

import numpy as np

from evapora.arrays import Dates, Integers

# The Gregorian calendar repeats every 400 years.
_CYCLE = np.arange(146_097).astype("datetime64[D]")
_DAY_OF_YEAR = (_CYCLE - _CYCLE.astype("datetime64[Y]")).astype(np.int64) + 1


def day_of_year(dates: Dates) -> Integers:
    """1 to 366, and 0 for a day with no date. `dates` are `datetime64[D]`."""
    numbers = dates.view(np.int64)
    # numpy divides by a constant much faster than it takes a remainder.
    place = numbers // len(_CYCLE)
    place *= -len(_CYCLE)
    place += numbers
    days: Integers = _DAY_OF_YEAR.take(place, out=place, mode="clip")
    days[np.isnat(dates)] = 0
    return days


def month_of(dates: Dates) -> Integers:
    """1 to 12."""
    return dates.astype("datetime64[M]").astype(np.int64) % 12 + 1


def year_of(dates: Dates) -> Integers:
    """The calendar year."""
    return dates.astype("datetime64[Y]").astype(np.int64) + 1970
