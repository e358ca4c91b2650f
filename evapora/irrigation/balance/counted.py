"""The irrigations that a state has already counted, beside the log that is sent with it.

A state keeps their total, their first day and the last of them. That is enough to notice most
irrigations that are added or corrected too late.
"""

from collections.abc import Sequence
from datetime import date

import numpy as np

from evapora.arrays import Booleans, Floats, Integers
from evapora.irrigation.balance.logs import FieldLog, day_numbers, days_or_never
from evapora.irrigation.fields import Depletion
from evapora.irrigation.properties import column

_ROUNDING_MM = 0.5


class CountedIrrigations:
    """Gross depths [mm] and day numbers, with one value for each field."""

    def __init__(
        self, states: Sequence[Depletion], log: FieldLog, first: Integers, start: date
    ) -> None:
        """`first` is the first day of each field's balance, which is the day after its state."""
        self._log, self._earlier = log, log.days < first[log.rows]
        self.total = column(states, "irrigated_mm", absent=0.0)
        since = day_numbers((state.irrigated_since or date.max for state in states), start)
        self._since = np.where(self.total > 0, since, np.inf)
        self._last_day = days_or_never([state.last_irrigation for state in states], start)
        self._last_depth = column(states, "last_irrigation_mm", absent=0.0)
        # Callers send either every irrigation so far, or only the latest ones.
        self._is_whole_log = log.first_day(self._earlier) <= self._since
        self._has_last_day = np.isfinite(log.first_day(log.days == self._last_day[log.rows]))

    def differ_from_the_log(self) -> Booleans:
        """Whether the log's irrigations up to the state's date are not the counted ones."""
        surplus = self._log.total(self._earlier) - self.total
        was_lowered = self._is_whole_log & (surplus < -_ROUNDING_MM)
        # Any part of the log that is sent again must end with the state's last irrigation.
        day, depth = self._log.last_above_zero(self._earlier)
        is_comparable = np.isfinite(self._last_day) & (np.isfinite(day) | self._has_last_day)
        ends_otherwise = (day != self._last_day) | (np.abs(depth - self._last_depth) > _ROUNDING_MM)
        return np.asarray((surplus > _ROUNDING_MM) | was_lowered | (is_comparable & ends_otherwise))

    def total_until(self, last: Integers) -> tuple[Floats, Floats]:
        """The total for a new state of the day `last`, and the day of its first irrigation."""
        log, earlier = self._log, self._earlier
        new = ~earlier & (log.days <= last[log.rows])
        # Earlier irrigations join the total too, so that each is reported as uncounted only once.
        logged = log.total(earlier)
        before = np.where(self._is_whole_log, logged, np.maximum(self.total, logged))
        return before + log.total(new), np.minimum(self._since, log.first_day(earlier | new))

    def last_until(self, last: Integers) -> tuple[Floats, Floats]:
        """The day and the depth of the last irrigation, for a new state of the day `last`."""
        day, depth = self._log.last_above_zero(self._log.days <= last[self._log.rows])
        is_logged = np.isfinite(day) | self._has_last_day
        return np.where(is_logged, day, self._last_day), np.where(
            is_logged, depth, self._last_depth
        )
