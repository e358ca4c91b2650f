"""Weekly forecasts from outlooks as they were issued: python -m benchmarks.outlook

Scores two stations, trained on the years before the forecasts, and the benchmark stations as bare
sites with their years of temperatures. With --fit, measures the figures of
evapora/forecasting/ at the other eight places and at the pairs. Ends with an error if
docs/forecasts.md states other figures. Run python -m benchmarks.anywhere first.
"""

import argparse
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.forecast import PAGE, start_dates
from benchmarks.manual import Table, guard
from benchmarks.stations import Station, load_stations, records_folder, reference_eto
from benchmarks.worlds import world_without_id
from evapora.dates import day_of_year
from evapora.estimation.estimate import estimate
from evapora.forecasting.climatology import fit_anomaly_model
from evapora.forecasting.weekly import WeeklyForecast, forecast_week
from evapora.site import Site
from evapora.weather import VARIABLES, Background, Weather, concatenate
from training.data.dataset import prepare
from training.effort import EFFORTS
from training.pipeline import TrainingConfig
from training.versions import train_station
from training.world.stations import read_pairs

SCORED = ("phoenix-nws", "davis-nws")
THERMOMETER = ("tmax", "tmin")
FIRST_ISSUE, PAST_DAYS = np.datetime64("2014-07-01"), 30
BARE = "`auto`, with years of temperatures"


def weather_of(table: pd.DataFrame) -> Weather:
    columns = {name: table[name] for name in table if name in VARIABLES}
    return Weather.from_columns(table["date"].tolist(), **columns)


def place(name: str) -> tuple[Site, Weather, pd.DataFrame]:
    """Its site, what was observed, and what was forecast."""
    folder = records_folder()
    row = pd.read_csv(folder / "outlooks.csv", index_col="id").fillna(2).loc[name]
    site = Site(**{k: row[k] for k in ("latitude", "longitude", "elevation", "wind_height")})
    observed = weather_of(pd.read_csv(folder / "outlooks" / f"{name}-observed.csv"))
    whole = observed.on(np.arange(observed.dates[0], observed.dates[-1] + 1))
    return site, whole, pd.read_csv(folder / "outlooks" / f"{name}.csv")


def outcome(case: str, name: str, week: WeeklyForecast, true: float, last: float) -> dict[str, Any]:
    covered = week.bounds.total_low <= true <= week.bounds.total_high
    errors = {"error": (week.total - true) ** 2, "baseline": (last - true) ** 2}
    return {"case": case, "place": name, "covered": covered} | errors


def issued_weeks(name: str) -> list[dict[str, Any]]:
    site, observed, issued = place(name)
    dataset = prepare(name, observed.take(observed.dates < FIRST_ISSUE), site)
    # The models for other sensors would only take time.
    version = train_station(
        replace(dataset, weather=dataset.weather.only(THERMOMETER)),
        TrainingConfig(EFFORTS["standard"]),
    )
    true, same_day, rows = (
        reference_eto(observed, site),
        weather_of(issued[issued["lead"] == 0]),
        [],
    )
    for day, issue in list(issued.groupby("issued"))[::3]:
        start = np.datetime64(str(day))
        at = int(observed.dates.searchsorted(start))
        if np.count_nonzero(true[at - 7 : at + 7] >= 0) < 14:
            continue
        outlook = weather_of(issue)
        past = same_day.take((start - PAST_DAYS <= same_day.dates) & (same_day.dates < start))
        cases: dict[str, dict[str, Any]] = {
            "No outlook": {},
            "The outlook": {"outlook": outlook},
            "The outlook, and 30 days of its same-day forecasts, as a background": {
                "background": Background(concatenate([past, outlook]))
            },
        }
        for case, sent in cases.items():
            week = forecast_week(
                start, site, version.models, version.manifest.forecast, on_invalid="skip",
                recent=observed.take(slice(at - PAST_DAYS, at)), **sent,
            )  # fmt: skip
            rows.append(outcome(case, name, week, true[at : at + 7].sum(), true[at - 7 : at].sum()))
    return rows


def bare_weeks(station: Station) -> list[dict[str, Any]]:
    """The baseline is previous-week from the same temperatures."""
    models, rows = world_without_id(station.id).models, []
    for start in start_dates(station)[::7]:
        recent = station.weather.take(station.between(station.train_from, start)).only(THERMOMETER)
        week, last = (
            forecast_week(
                start, station.site, models, recent=days, method=method, on_invalid="skip"
            )
            for method, days in (("auto", recent), ("previous-week", recent.take(slice(-45, None))))
        )
        true = station.target[station.between(start, start + 7)].sum()
        rows.append(outcome(BARE, station.id, week, true, last.total))
    return rows


def anomalies(name: str) -> tuple[np.ndarray, np.ndarray, float]:
    """Issues × leads of true and forecast ETo, in spreads from the normal; and the bias's share."""
    site, observed, issued = place(name)
    observed = observed.only(THERMOMETER)
    true = estimate(observed, site, on_invalid="skip").eto
    model = fit_anomaly_model(Weather(observed.dates, {"eto": true}))
    assert model
    weeks = []
    for day, issue in issued.groupby("issued"):
        at = int(observed.dates.searchsorted(np.datetime64(str(day))))
        if len(issue) == 7 and PAST_DAYS <= at <= len(observed) - 7:
            days = concatenate([observed.take(slice(at - PAST_DAYS, at)), weather_of(issue)])
            forecast = estimate(days, site, on_invalid="skip").eto[-7:]
            year = day_of_year(days.dates[-7:])
            weeks.append(
                (
                    true[at : at + 7],
                    forecast,
                    model.normals["eto"][year],
                    model.stds["eto"][year],
                )
            )
    true, forecast, normal, spread = np.moveaxis(np.array(weeks), 1, 0)
    share = np.nanmean(forecast - true) / np.nanmean(true)
    return (true - normal) / spread, (forecast / (1 + share) - normal) / spread, share


def temperature_bias(forecast: Weather, observed: Weather) -> list[float]:
    return [np.nanmean(forecast[name] - observed.on(forecast.dates)[name]) for name in THERMOMETER]


def fitted_figures() -> Iterator[str]:
    names = pd.read_csv(records_folder() / "outlooks.csv")["id"]
    trues, forecasts, shares = zip(*(anomalies(n) for n in names if n not in SCORED), strict=True)
    true, forecast = np.vstack(trues), np.vstack(forecasts)
    true = np.where(np.isnan(forecast), np.nan, true)
    shown = np.nanmean(true * forecast, 0) / np.nanmean(true**2, 0)
    noise = pd.DataFrame(forecast - shown * true)
    yield f"SENSITIVITY {shown.round(2)}, OUTLOOK_ERROR {np.nanstd(forecast - true, 0).round(2)}"
    shared = (noise.corr().sum().sum() - 7) / 42
    yield f"NOISE_STD {noise.std().mean():.2f}, NOISE_CORRELATION {shared:.2f}"
    yield f"MEAN_SHORTFALL {-np.mean(shares):.2f}"
    biases, of_grids_temperatures = [], []
    for pair in read_pairs(records_folder()):
        assert pair.background
        own, grid = (
            estimate(days.only(THERMOMETER), pair.site, on_invalid="skip").eto
            for days in (pair.weather, pair.background.weather)
        )
        apart = pd.Series(grid - own) / np.nanmean(own)
        month = apart.rolling(PAST_DAYS, min_periods=20).mean()
        biases.append(month.dropna())
        of_grids_temperatures.append(temperature_bias(pair.background.weather, pair.weather))
    middle = np.mean([each.mean() for each in biases])
    of_grids = np.mean([((each - middle) ** 2).mean() for each in biases])
    size = np.sqrt((of_grids + np.var(shares)) / 2)  # an outlook may be of either kind
    yield f"BIAS_STD {size:.2f}"
    places = (place(name) for name in names if name not in SCORED)
    issued = [temperature_bias(weather_of(table), observed) for _, observed, table in places]
    kinds = [np.array(issued), np.array(of_grids_temperatures)]
    usual = np.mean([kind.mean(0) for kind in kinds], 0)
    spread = np.sqrt(np.mean([((kind - usual) ** 2).mean(0) for kind in kinds], 0))
    yield f"TEMPERATURE_BIASES of tmax and tmin {usual.round(1)}, with spreads {spread.round(1)}"


def tables(weeks: pd.DataFrame) -> Iterator[Table]:
    scores = weeks.groupby(["case", "place"], sort=False).mean()
    scores["rmse"] = scores["error"] ** 0.5
    scores["ratio"] = scores["rmse"] / scores["baseline"] ** 0.5
    ratios = ["Phoenix ÷ previous week", "Davis ÷ previous week"]
    issued = [["`auto`, with", *ratios, "Weeks in the interval: Phoenix", "Davis"]]
    for case, places in scores.drop(BARE, level="case").groupby("case", sort=False):
        cells = *map("{:.3f}".format, places["ratio"]), *map("{:.1%}".format, places["covered"])
        issued.append([case, *cells])
    yield issued
    bare = scores.loc[BARE].mean()
    yield [
        ["At an untrained site", "RMSE, mm/week", "÷ previous week", "Weeks in the interval"],
        [BARE, f"{bare['rmse']:.2f}", f"{bare['ratio']:.3f}", f"{bare['covered']:.1%}"],
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fit", action="store_true", help="measure an outlook's errors")
    parser.add_argument("--write", action="store_true", help="put the figures in the manual")
    if (arguments := parser.parse_args()).fit:
        print(*fitted_figures(), sep="\n")
        return
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as pool:
        work = pool.map(issued_weeks, SCORED), pool.map(bare_weeks, load_stations())
        weeks = pd.DataFrame([row for task in work for rows in task for row in rows])
    guard(list(tables(weeks)), write=arguments.write, manual=PAGE)


if __name__ == "__main__":
    main()
