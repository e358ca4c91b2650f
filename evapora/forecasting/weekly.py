"""ETo for the seven days from a start date."""

from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, get_args

import numpy as np

from evapora.arrays import Booleans, Dates, Floats
from evapora.checks.flags import FLAGS, SENSOR_FLAGS
from evapora.dates import day_of_year, month_of
from evapora.errors import argument_error, did_you_mean, near_names
from evapora.estimation.estimate import OnInvalid
from evapora.estimation.models import NO_MODELS, ModelSet
from evapora.estimation.neighbours import is_far
from evapora.forecasting import baselines, intervals
from evapora.forecasting.baselines import Baseline, Basis
from evapora.forecasting.climate import WEEK, Climate, ForecastMethod, normals_at
from evapora.forecasting.climatology import fit_anomaly_model
from evapora.forecasting.daily_series import BACKGROUND_WARNINGS, DailySeries, daily_series
from evapora.forecasting.outlook import WeekOutlook, as_observation, assimilate, week_outlook
from evapora.forecasting.persistence import AnomalyModel, week_from
from evapora.forecasting.screening import is_implausible
from evapora.frames import dated_frame
from evapora.site import Site
from evapora.weather import NO_DAYS, Background, Weather

if TYPE_CHECKING:
    import pandas as pd

FORECAST_METHODS: tuple[str, ...] = get_args(ForecastMethod)
FORECAST_FLAGS = {
    "interval_assumed": "This place has no history, so the intervals rest on an assumed error.",
    "previous_week_incomplete": "Some of the seven days before the start are missing; the mean "
    "of the latest days was used.",
    "season_not_in_record": "The training record has hardly any days at this time of year.",
    "recent_unused": "The recent days were not used: they are too old, they have neither "
    "temperatures nor eto, or the method does not look at them.",
    "outlook_unused": "The outlook was not used for ETo: it has neither temperatures nor eto in "
    "this week, or the method does not look at it.",
    "outlook_incomplete": "A day of the outlook has one temperature, and took the other from the "
    "days beside it.",
    "outlook_error_assumed": "The outlook has sun, humidity or wind. Their errors are taken to be "
    "like those that were measured for forecast temperatures.",
    "days_skipped": "Some of the days that were sent are impossible, and were left out.",
    "eto_unexpected": "The eto that was sent is far from the season's. It must be in mm a day: if "
    "it is in inches, say so in units.",
    "far_from_region": FLAGS["far_from_region"],
    **SENSOR_FLAGS,
    **{flag: FLAGS[flag] for flag in ("background_unused", *BACKGROUND_WARNINGS)},
}


@dataclass(frozen=True, eq=False)
class WeeklyForecast:
    """Seven days of ETo, with 90% intervals for each day and for the total.

    Attributes
    ----------
    dates
        The seven dates.
    eto
        Each day's ETo [mm].
    method
        The forecast method that was used.
    inputs
        Which of `season`, `recent`, `background` and `outlook` the forecast was made from.
    flags
        The names of whatever deserves a look.
    """

    site: Site
    dates: Dates
    eto: Floats
    bounds: intervals.Bounds
    normal: Floats | None  # each day's normal ETo [mm], unknown at a place with no history
    rain: Floats  # the outlook's [mm], or NaN
    temperature: Floats  # each day's mean [°C]: the outlook's, or else the normal, or else NaN
    earlier: Weather  # the days before the start, in order, with their `eto`
    unobserved_from: np.datetime64  # from this day on, `earlier` comes from a weather forecast
    method: str
    inputs: tuple[Basis, ...]
    flags: tuple[str, ...]
    bases: tuple[Basis, ...]
    day_methods: tuple[str, ...]  # the daily model on the outlook's days, and `method` on others
    day_flags: tuple[tuple[str, ...], ...]

    @property
    def total(self) -> float:
        """The week's ETo [mm]."""
        return float(self.eto.sum())

    @property
    def total_low(self) -> float:
        """The lower end of the total's 90% interval [mm]."""
        return self.bounds.total_low

    @property
    def total_high(self) -> float:
        """The upper end of the total's 90% interval [mm]."""
        return self.bounds.total_high

    def to_frame(self) -> "pd.DataFrame":
        """A DataFrame indexed by date, with the days of the route's reply.

        Its columns are `eto`, `low`, `high`, `normal`, `precip`, `basis`, `method` and `flags`.
        A day's flags are one text, and include those of the whole week.
        """
        columns = {
            "eto": self.eto,
            "low": self.bounds.low,
            "high": self.bounds.high,
            "normal": np.nan if self.normal is None else self.normal,
            "precip": self.rain,
            "basis": self.bases,
            "method": self.day_methods,
            "flags": [" ".join(dict.fromkeys((*self.flags, *own))) for own in self.day_flags],
        }
        return dated_frame(self.dates, columns)


def implied_start(recent: Weather, outlook: Weather) -> np.datetime64:
    """The day after the recent days, or the outlook's first day if that is later; else today."""
    observed, ahead = (days.dates[~np.isnat(days.dates)] for days in (recent, outlook))
    starts = [*np.sort(observed)[-1:] + 1, *np.sort(ahead)[:1]]
    return max(starts, default=np.datetime64(date.today()))


def forecast_week(
    start: date | np.datetime64,
    site: Site,
    models: ModelSet = NO_MODELS,
    climate: Climate | None = None,
    *,
    recent: Weather = NO_DAYS,
    outlook: Weather = NO_DAYS,
    background: Background | None = None,
    method: str = "auto",
    on_invalid: OnInvalid = "refuse",
) -> WeeklyForecast:
    """Forecast seven days of ETo. The routes, the commands and `evapora.forecast_week` call this.

    Parameters
    ----------
    start
        The first day of the week.
    site, models, climate
        The place, its daily models, and what its version stores for forecasting, if it has one.
    recent, outlook, background
        The observed days, the weather forecast, and gridded weather that fills the gaps in both.
    method
        One of `FORECAST_METHODS`. Only `auto` uses the outlook.
    on_invalid
        Whether to refuse an impossible day or to skip it.
    """
    _require_method(method, climate)
    dates = week_from(np.array(start, "datetime64[D]"))
    if not dates[-1] <= np.datetime64(date.max):
        raise argument_error("start", "the week must lie within the calendar.")
    stored_anomalies = None
    if climate:
        stored_anomalies = AnomalyModel.from_stored(
            normals_at(site, climate.normals), climate.persistence
        )
    series = daily_series(
        dates[0], site, models, recent=recent, outlook=outlook, background=background,
        on_invalid=on_invalid, trained=stored_anomalies,
    )  # fmt: skip
    anomalies = stored_anomalies or fit_anomaly_model(series.before_start())
    ahead = week_outlook(series, dates[0])

    # An outlook's day is used directly if it gives its own ETo, or if there is no prior to update.
    from_outlook = ~np.isnan(ahead.eto) & (method == "auto")
    has_prior = anomalies is not None or baselines.has_previous_week(series, dates[0])
    direct = from_outlook & (ahead.supplied | (not has_prior))
    assimilated = from_outlook & ~direct

    prior = _prior(method, anomalies, climate, series, dates, direct)
    eto, errors = prior.eto, prior.errors
    model_correlation = climate.model_correlation if climate else intervals.WORLD_CORRELATION
    if assimilated.any():
        if anomalies is None:  # the prior is last week's mean, and no longer the whole forecast
            prior = prior._replace(method="auto", incomplete=False)
            errors = baselines.with_model_error(errors, series)
        observation = as_observation(ahead, assimilated, series, site, models, model_correlation)
        eto, errors = assimilate(eto, errors, observation)
    # Rounded here, so that an order can be checked by hand against the days as they are shown.
    eto = np.where(direct, ahead.eto, eto).round(2)

    normal = anomalies.normals["eto"][day_of_year(dates)] if anomalies else None
    inputs = _inputs(prior, series, uses_outlook=bool(from_outlook.any()), has_recent=bool(recent))
    raised = {
        "interval_assumed": climate is None and not (anomalies and method == "auto"),
        "previous_week_incomplete": prior.incomplete,
        "season_not_in_record": climate and np.isin(month_of(dates), climate.unseen_months).any(),
        "recent_unused": len(recent) and "recent" not in inputs and not from_outlook.all(),
        "outlook_unused": len(outlook) and "outlook" not in inputs,
        "outlook_error_assumed": ahead.uses_other_sensors and from_outlook.any(),
        "background_unused": _background_is_unused(series, inputs),
        "eto_unexpected": _supplied_is_implausible(ahead, normal),
        "far_from_region": models.region and is_far(site, models.region),
    }
    basis: Basis = inputs[0] if prior.inputs else "outlook"
    return WeeklyForecast(
        site=site,
        dates=dates,
        eto=eto,
        bounds=intervals.bounds(eto, errors, direct, ahead.model_std, model_correlation),
        normal=normal,
        rain=ahead.rain,
        temperature=_mean_temperature(series, dates, stored_anomalies),
        earlier=series.before_start(),
        unobserved_from=series.unobserved_from,
        method=prior.method,
        inputs=inputs,
        flags=tuple(flag for flag in FORECAST_FLAGS if flag in series.flags or raised.get(flag)),
        bases=tuple("outlook" if from_outlook[day] else basis for day in range(WEEK)),
        day_methods=tuple(
            str(ahead.methods[day]) if from_outlook[day] else prior.method for day in range(WEEK)
        ),
        day_flags=tuple(ahead.flags[day] if from_outlook[day] else () for day in range(WEEK)),
    )


def _require_method(method: str, climate: Climate | None) -> None:
    if method not in FORECAST_METHODS:
        near = did_you_mean(near_names(method, FORECAST_METHODS))
        raise argument_error("method", f"unknown forecast method {method[:50]!r}.{near}")
    if method not in ("auto", "previous-week") and not (climate and method in climate.calendars):
        raise argument_error(
            "method",
            f"{method} needs a station that was trained on its own record, and this place has no "
            "history. Use auto or previous-week, with recent days or an outlook.",
        )


def _prior(
    method: str,
    anomalies: AnomalyModel | None,
    climate: Climate | None,
    series: DailySeries,
    dates: Dates,
    direct: Booleans,
) -> Baseline:
    if anomalies and method == "auto":
        return baselines.from_normals(anomalies, climate, series, dates, direct)
    if climate and method in climate.calendars:
        return baselines.from_calendar(climate, method, dates)
    return baselines.from_previous_week(climate, series, dates, direct, method)


def _inputs(
    prior: Baseline, series: DailySeries, *, uses_outlook: bool, has_recent: bool
) -> tuple[Basis, ...]:
    """What the forecast was made from. The prior's earlier days may all be the background's."""
    uses_earlier_days = "recent" in prior.inputs
    days_used = np.where(series.in_week, uses_outlook, uses_earlier_days)
    used: dict[Basis, bool] = {
        "season": "season" in prior.inputs,
        "recent": uses_earlier_days and has_recent,
        "background": bool(np.any(series.from_background & days_used)),
        "outlook": uses_outlook,
    }
    return tuple(name for name, is_used in used.items() if is_used)


def _background_is_unused(series: DailySeries, inputs: tuple[Basis, ...]) -> bool:
    """Whether a background was sent and not used, with no other flag to say why."""
    is_explained = not series.flags.isdisjoint(BACKGROUND_WARNINGS)
    return series.background is not None and "background" not in inputs and not is_explained


def _supplied_is_implausible(ahead: WeekOutlook, normal: Floats | None) -> bool:
    if normal is None or not ahead.supplied.any():
        return False
    return is_implausible(ahead.eto[ahead.supplied].mean(), normal[ahead.supplied].mean())


def _mean_temperature(series: DailySeries, dates: Dates, stored: AnomalyModel | None) -> Floats:
    week = series.weather.on(dates)
    mean = (week["tmax"] + week["tmin"]) / 2
    if stored is None:
        return mean
    normal = (stored.normals["tmax"] + stored.normals["tmin"])[day_of_year(dates)] / 2
    return np.where(np.isnan(mean), normal, mean)
