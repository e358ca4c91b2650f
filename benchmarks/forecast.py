"""Weekly forecasts on the test years, through the served code: python -m benchmarks.forecast

Scores the versions that benchmarks.accuracy trained on the earlier years. Every start date whose
week and previous week were measured in full is forecast from the days before it alone. The rows
with less history take every fifth of those dates. Ends with an error if docs/forecasts.md states
other figures; `--write` corrects that page.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.manual import MANUAL, guard
from benchmarks.stations import REGISTRY, Station, load_stations
from evapora.forecasting.weekly import FORECAST_METHODS, forecast_week
from evapora.weather import NO_DAYS, VARIABLES, Weather
from model_registry.store import Store

MEASURED = tuple(field for field in VARIABLES if field != "eto")
THERMOMETER = ("tmax", "tmin")
PAGE = MANUAL.with_name("forecasts.md")
COLUMNS = {
    "RMSE, mm/week": ".2f",
    "÷ previous week": ".3f",
    "÷ seasonal mean": ".3f",
    "Weeks in the interval": ".1%",
}


class Case(NamedTuple):
    method: str = "auto"
    days: int = 365
    fields: tuple[str, ...] = MEASURED
    outlook: bool = False
    history: bool = True
    every: int = 1


# The two tables of the manual, by their first headings.
TABLES = {
    "Method": {
        "**`auto`**, with a year of all sensors and no outlook": Case(),
        "`previous-week`": Case("previous-week", days=7),
        **{f"`{method}`": Case(method, days=0) for method in FORECAST_METHODS[2:]},
        "`auto`, with observed temperatures as the outlook": Case(days=14, outlook=True),
    },
    "`auto`, with": {
        "A year of `eto` alone": Case(fields=("eto",), every=5),
        "A week of all sensors": Case(days=7, every=5),
        "A year of temperatures": Case(fields=THERMOMETER, every=5),
        "A week of temperatures": Case(days=7, fields=THERMOMETER, every=5),
        "Nothing": Case(days=0, every=5),
        "A week of all sensors, at a place with no history": Case(days=7, history=False, every=5),
    },
}
CASES = {name: case for cases in TABLES.values() for name, case in cases.items()}


def start_dates(station: Station) -> list[np.datetime64]:
    dates = np.arange(station.test_from, station.test_to - 5)
    fortnights = (station.target[station.between(day - 7, day + 7)] for day in dates)
    return [day for day, eto in zip(dates, fortnights, strict=True) if np.isfinite(eto).sum() == 14]


def score(station: Station) -> list[dict[str, Any]]:
    version = Store(REGISTRY).load(station.id)
    assert version.manifest.training.period.end < station.test_from, "trained on the test years"
    record = Weather(station.weather.dates, {**station.weather.values, "eto": station.target})
    starts, rows = start_dates(station), []
    for name, case in CASES.items():
        errors, weeks_covered = [], []
        for start in starts[:: case.every]:
            coming = record.take(station.between(start, start + 7))
            with_outlook = coming.only(THERMOMETER) if case.outlook else NO_DAYS
            week = forecast_week(
                start,
                station.site,
                version.models,
                version.manifest.forecast if case.history else None,
                recent=record.take(station.between(start - case.days, start)).only(case.fields),
                outlook=with_outlook,
                method=case.method,
                on_invalid="skip",
            )
            true, bounds = coming["eto"], week.bounds
            errors.append(week.total - true.sum())
            weeks_covered.append(bounds.total_low <= true.sum() <= bounds.total_high)
        rmse = np.sqrt(np.mean(np.square(errors)))
        rows.append(
            {
                "case": name,
                "RMSE, mm/week": rmse,
                "÷ previous week": rmse / station.baselines["week_previous_week"],
                "÷ seasonal mean": rmse / station.baselines["week_seasonal_mean"],
                "Weeks in the interval": np.mean(weeks_covered),
            }
        )
    return rows


def main() -> None:
    stations = load_stations()
    if missing := {station.id for station in stations} - set(Store(REGISTRY).ids()):
        sys.exit(f"Run python -m benchmarks.accuracy first: {len(missing)} stations are untrained.")
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as pool:
        table = pd.DataFrame([row for rows in pool.map(score, stations) for row in rows])
    means = table.groupby("case")[list(COLUMNS)].mean()
    tables = [
        [
            [first, *COLUMNS],
            *([name, *map(format, means.loc[name], COLUMNS.values())] for name in cases),
        ]
        for first, cases in TABLES.items()
    ]
    guard(tables, write="--write" in sys.argv, manual=PAGE)


if __name__ == "__main__":
    main()
