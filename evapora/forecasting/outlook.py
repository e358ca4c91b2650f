"""A weather forecast as a noisy observation of the week's ETo.

The prior forecast errs for two reasons: the weather is unknown, and so is the daily model's error.
Call the first part w. An outlook's ETo differs from the prior by H w + v, where the diagonal H is
the share of a true anomaly that a forecast shows on each day ahead, and v is its noise and bias.

The constants were measured by `python -m benchmarks.outlook --fit`, unless a comment says not.
"""

from typing import NamedTuple

import numpy as np

from evapora.arrays import Booleans, Floats
from evapora.estimation.estimate import estimate
from evapora.estimation.models import ModelSet
from evapora.estimation.sensors import SENSORS
from evapora.forecasting import intervals
from evapora.forecasting.climate import WEEK
from evapora.forecasting.daily_series import LOOK_BACK, DailySeries
from evapora.forecasting.intervals import WeekErrors, autoregressive, equicorrelated
from evapora.forecasting.kalman import kalman_update
from evapora.site import Site

SENSITIVITY = np.array([0.89, 0.73, 0.71, 0.63, 0.54, 0.45, 0.35])  # the diagonal of H
NOISE_STD, NOISE_CORRELATION = 0.63, 0.19  # the std is a share of the anomalies' own
# The bias as a share of ETo, where the outlook's temperatures could not be corrected. Forecasts
# have too small a daily range, so their ETo is too low on average.
MEAN_SHORTFALL, BIAS_STD = 0.07, 0.08
_CORRECTED_BIAS_STD = 0.03  # chosen on simulated outlooks
_RECENT_DAYS, _LEAST_OVERLAP = 30, 10
_SHRINKAGE_DAYS = 45  # with this many measured days, the daily model's bias would count by half
_LEAST_WEATHER_SHARE = 0.3  # of the prior's variance, however poor the daily model is
_JITTER = 1e-9
_WEEK_FLAG_PREFIXES = ("background_", "readings_")  # the whole forecast carries these flags


class WeekOutlook(NamedTuple):
    """The week's days as the outlook or the background has them. Each array has shape (7,).

    Attributes
    ----------
    eto, rain
        ETo and rain [mm]. They are NaN on a day that is not covered.
    model_std
        The std [mm] of the daily model's error, given the true weather.
    supplied, from_background
        Which days came with their own `eto`, and which were estimated with the background.
    uses_other_sensors
        Whether any day rests on forecast radiation, humidity or wind.
    methods, flags
        Each day's daily method and flags.
    """

    eto: Floats
    rain: Floats
    model_std: Floats
    supplied: Booleans
    from_background: Booleans
    uses_other_sensors: bool
    methods: list[str | None]
    flags: list[tuple[str, ...]]


def week_outlook(series: DailySeries, start: np.datetime64) -> WeekOutlook:
    """Take the seven days from the start out of the series."""
    eto, rain, model_std = np.full(WEEK, np.nan), np.full(WEEK, np.nan), np.zeros(WEEK)
    supplied, from_background = np.zeros(WEEK, dtype=bool), np.zeros(WEEK, dtype=bool)
    methods: list[str | None] = [None] * WEEK
    flags: list[tuple[str, ...]] = [()] * WEEK
    grid_has_sensors = bool(
        series.background and SENSORS.keys() & series.background.weather.values.keys()
    )
    uses_other_sensors = False
    for row in np.flatnonzero(series.in_week).tolist():
        day = int((series.weather.dates[row] - start).astype(np.int64))
        eto[day], rain[day] = series.eto[row], series.weather["precip"][row]
        if not np.isnan(series.measured[row]):
            supplied[day], methods[day] = True, "supplied"
            model_std[day] = intervals.assumed_std(eto[day])
            continue
        source = series.estimates.source(row - series.first_estimated)
        if source.method is None:
            continue
        methods[day], from_background[day] = source.method, series.from_background[row]
        has_known_error = series.model_error[row] > 0 or source.method == "penman-monteith"
        model_std[day] = (
            series.model_error[row] if has_known_error else intervals.assumed_std(eto[day])
        )
        raised = series.estimates.flags(row - series.first_estimated)
        flags[day] = tuple(flag for flag in raised if not flag.startswith(_WEEK_FLAG_PREFIXES))
        if SENSORS.keys() & source.inputs or (from_background[day] and grid_has_sensors):
            uses_other_sensors = True
    return WeekOutlook(
        eto=eto, rain=rain, model_std=model_std, supplied=supplied, from_background=from_background,
        uses_other_sensors=uses_other_sensors, methods=methods, flags=flags,
    )  # fmt: skip


class Observation(NamedTuple):
    """An outlook, prepared for `assimilate`.

    Attributes
    ----------
    days
        Which of the seven days are observed.
    eto
        Each day's ETo [mm], without the bias that is known.
    bias_std
        The std of the bias that is left, as a share of ETo.
    model_covariance
        The covariance [mm²] of the daily model's errors, shape (7, 7).
    """

    days: Booleans
    eto: Floats
    bias_std: float
    model_covariance: Floats


def as_observation(
    outlook: WeekOutlook,
    days: Booleans,
    series: DailySeries,
    site: Site,
    models: ModelSet,
    model_correlation: float,
) -> Observation:
    """Remove the known biases from some `days` of an outlook, and say how large the rest are."""
    dates = series.weather.dates
    recent = ~series.in_week & (dates >= dates[series.in_week][0] - _RECENT_DAYS)
    no_shortfall = outlook.from_background | series.bias_corrected | outlook.uses_other_sensors
    eto = np.where(no_shortfall, outlook.eto, outlook.eto * (1 + MEAN_SHORTFALL))
    eto -= _daily_model_bias(series, recent, site, models)
    # A background that also has the recent days was corrected against the station on them.
    is_corrected = series.bias_corrected or (
        outlook.from_background[days].all() and _overlap(series, recent) >= _LEAST_OVERLAP
    )
    model_std = np.where(days, outlook.model_std, outlook.model_std[days].mean())
    return Observation(
        days=days,
        eto=eto,
        bias_std=_CORRECTED_BIAS_STD if is_corrected else BIAS_STD,
        model_covariance=equicorrelated(model_std, model_correlation),
    )


def assimilate(
    prior: Floats, prior_errors: WeekErrors, observation: Observation
) -> tuple[Floats, WeekErrors]:
    """Update the prior forecast with an outlook.

    With W the covariance of the weather's part w, and R that of the noise v, the innovation has
    the covariance H W H + R, and its covariance with the prior's errors is W H.

    Parameters
    ----------
    prior, prior_errors
        The forecast [mm] without the outlook, shape (7,), and its errors.
    observation
        The outlook, on some or all of the days.

    Returns
    -------
    The posterior forecast [mm] of all seven days, and its errors.
    """
    days = observation.days
    prior_covariance = autoregressive(prior_errors.std, prior_errors.correlation)
    weather = _weather_covariance(prior_covariance, observation.model_covariance)
    bias = observation.bias_std * prior
    noise = equicorrelated(NOISE_STD * np.sqrt(np.diag(weather)), NOISE_CORRELATION)
    noise += np.outer(bias, bias)
    h = np.diag(SENSITIVITY)
    innovation_covariance = h @ weather @ h + noise + _JITTER * np.eye(WEEK)
    posterior, covariance = kalman_update(
        prior,
        prior_covariance,
        innovation=(observation.eto - prior)[days],
        cross_covariance=(weather @ h)[:, days],
        innovation_covariance=innovation_covariance[np.ix_(days, days)],
    )
    return np.maximum(posterior, 0.0), prior_errors.with_covariance(covariance)


def _weather_covariance(prior_covariance: Floats, model_covariance: Floats) -> Floats:
    """W [mm²]: the prior's covariance minus the daily model's, kept positive definite."""
    difference, least = prior_covariance - model_covariance, _LEAST_WEATHER_SHARE
    std = np.sqrt(np.maximum(np.diag(difference), least * np.diag(prior_covariance)))
    total_variance = max(difference.sum(), least * prior_covariance.sum())
    return autoregressive(std, intervals.mean_correlation(std, total_variance))


def _overlap(series: DailySeries, recent: Booleans) -> int:
    """How many of the recent days the background has."""
    assert series.background
    grid = series.background.weather
    return int(np.isin(series.weather.dates[recent], grid.dates[grid.has("tmax")]).sum())


def _daily_model_bias(series: DailySeries, recent: Booleans, site: Site, models: ModelSet) -> float:
    """The daily model's recent mean error [mm] from the outlook's variables, shrunk towards 0."""
    if np.isnan(series.measured[recent]).all():
        return 0.0
    week = series.weather.take(series.in_week)
    sensors = (name for name in week.values if name in SENSORS and week.has(name).any())
    rows = np.flatnonzero(~series.in_week)[-_RECENT_DAYS - LOOK_BACK :]
    days = series.weather.only(("tmax", "tmin", *sensors)).take(rows)
    estimated = estimate(days, site, models, on_invalid="skip", background=series.background).eto
    errors = (estimated - series.measured[rows])[recent[rows]]
    return float(np.nansum(errors) / (np.count_nonzero(~np.isnan(errors)) + _SHRINKAGE_DAYS))
