"""Splitting a region's held-out errors into each station's steady bias and the daily remainder.

A station's steady bias comes mostly from its shelter, which no model can see. A few stations give
a poor sample of these biases, so their size is taken partly or wholly from other regions.
"""

import math
from collections.abc import Sequence

import numpy as np

from evapora.arrays import Floats
from evapora.dates import month_of
from evapora.estimation.combining import NORMAL_90
from training.validation import intervals
from training.validation.predictions import Predictions, pooled

# The usual standard deviation of the steady bias, as measured in nine regions. It has two parts:
_BIAS_PER_DAILY_ERROR = 0.28  # a share of the daily remainder's RMSE
_BIAS_FROM_UNKNOWN_WIND = 0.07  # a share of ETo, unless the model knows the site's mean wind
_PRIOR_STATIONS = 12  # the usual value has the weight of this many stations in an interval
_LEAST_DAYS = 15  # for a station's bias to be measured


class StationErrors:
    """One model's errors at the stations that were left out in turn."""

    def __init__(self, by_station: Sequence[Predictions], inputs: Sequence[str]) -> None:
        measured = [each for each in by_station if len(each.dates) >= _LEAST_DAYS]
        biases = np.array([_relative_bias(each) for each in measured])
        # A bias that the stations share belongs to the model, and stays in the remainder.
        self._biases = biases - biases.mean() if measured else biases
        remainders = [
            each._replace(target=each.target + bias * each.estimate)
            for each, bias in zip(measured, self._biases, strict=True)
        ]
        self._remainder = pooled(remainders or by_station)
        self._typical_eto = max(math.sqrt(np.mean(self._remainder.estimate**2)), 1e-3)
        knows_wind = "wind" in inputs or "typical_wind" in inputs
        self._usual_bias = math.hypot(
            _BIAS_PER_DAILY_ERROR * self._remainder.rmse / self._typical_eto,
            0.0 if knows_wind else _BIAS_FROM_UNKNOWN_WIND,
        )

    @property
    def expected_rmse(self) -> float:
        """The RMSE to expect at a new site [mm/day]. The stations' own biases play no part."""
        return math.hypot(self._remainder.rmse, self._usual_bias * self._typical_eto)

    def margins(self, seasonal_shape: Floats) -> tuple[float, ...]:
        """Return the interval's half-widths at a new site: undated, then for each month."""
        squares = self._biases @ self._biases + _PRIOR_STATIONS * self._usual_bias**2
        bias = math.sqrt(squares / (max(len(self._biases) - 1, 0) + _PRIOR_STATIONS))
        months = month_of(self._remainder.dates)
        daily = intervals.margins(self._remainder.errors, months, seasonal_shape)
        eto = [self._typical_eto, *intervals.monthly_rmse(self._remainder.estimate, months)]
        return tuple(np.hypot(daily, NORMAL_90 * bias * np.array(eto)).round(3).tolist())


def _relative_bias(predictions: Predictions) -> float:
    """Return the least-squares slope of the error on the estimate."""
    estimate = predictions.estimate
    return float(predictions.errors @ estimate / (estimate @ estimate + 1e-9))
