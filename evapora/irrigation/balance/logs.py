"""The irrigations or the readings of many fields, by day."""

from collections.abc import Iterable, Sequence
from datetime import date

import numpy as np

from evapora.arrays import Booleans, Floats, Integers
from evapora.irrigation.balance.weather import PAST
from evapora.irrigation.fields import Field, Irrigation, MoistureReading
from evapora.irrigation.properties import column


def day_numbers(dates: Iterable[date], start: date) -> Integers:
    """Dates as the balance numbers them."""
    return np.array([day.toordinal() for day in dates], np.int64) - (start.toordinal() - PAST)


def days_or_never(dates: Sequence[date | None], start: date) -> Floats:
    """The same, with minus infinity for a date that is absent."""
    days = day_numbers((day or date.min for day in dates), start)
    return np.where([day is None for day in dates], -np.inf, days)


class FieldLog:
    """Dated values, in the order of their days. `rows` says which field each belongs to."""

    def __init__(
        self, listed: Sequence[Sequence[Irrigation | MoistureReading]], name: str, start: date
    ) -> None:
        every = [entry for own in listed for entry in own]
        days = day_numbers((entry.date for entry in every), start)
        order = np.argsort(days, kind="stable")
        self.days, self.values = days[order], column(every, name)[order]
        self.rows = np.repeat(np.arange(len(listed)), [len(own) for own in listed])[order]
        self._count = len(listed)

    @classmethod
    def of_irrigations(cls, fields: Sequence[Field], start: date) -> "FieldLog":
        """The values are gross depths [mm]."""
        return cls([field.irrigations or () for field in fields], "mm", start)

    @classmethod
    def of_readings(cls, fields: Sequence[Field], start: date) -> "FieldLog":
        """The values are water contents [m³/m³]."""
        return cls([field.soil_moisture or () for field in fields], "water_content", start)

    def between(self, first: int, last: int) -> Floats:
        """Each field's total from one day to another, both included."""
        return self.total(slice(*np.searchsorted(self.days, [first, last + 1])))

    def mean_on(self, day: int) -> Floats | None:
        """Each field's mean on a day, or NaN. It is None if no field has a value then."""
        return self.mean(slice(*np.searchsorted(self.days, [day, day + 1])))

    def mean(self, chosen: Booleans | slice) -> Floats | None:
        """Each field's mean of some entries, or NaN. It is None if there is no such entry."""
        if not len(rows := self.rows[chosen]):
            return None
        counts = np.bincount(rows, minlength=self._count)
        return self.total(chosen) / np.where(counts, counts, np.nan)

    def total(self, chosen: Booleans | slice) -> Floats:
        """Each field's total of some entries."""
        return np.bincount(self.rows[chosen], self.values[chosen], self._count).astype(np.float64)

    def first_day(self, chosen: Booleans) -> Floats:
        """Each field's first day among some entries; infinity where it has none."""
        first = np.full(self._count, np.inf)
        np.minimum.at(first, self.rows[chosen], self.days[chosen])
        return first

    def last_day(self, chosen: Booleans) -> Floats:
        """Each field's last day among some entries; minus infinity where it has none."""
        last = np.full(self._count, -np.inf)
        np.maximum.at(last, self.rows[chosen], self.days[chosen])
        return last

    def last_above_zero(self, chosen: Booleans) -> tuple[Floats, Floats]:
        """Each field's last day with a value above 0 among some entries, and its total then."""
        day = self.last_day(chosen & (self.values > 0))
        return day, self.total(self.days == day[self.rows])
