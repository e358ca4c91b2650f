"""A made-up but believable climate, in which cloud and wind leave traces in the temperatures."""

import numpy as np
from scipy.signal import lfilter

from evapora.dates import day_of_year
from evapora.physics import air, sun
from evapora.site import Site
from evapora.weather import Weather

SITE = Site(latitude=37.5, longitude=-5.9, elevation=40)


def simulated_weather(days=1200, start="2018-01-01", site=SITE, local_seed=0):
    """Sites with different `local_seed`s share their weather systems, as neighbours do."""
    shared, local = np.random.default_rng(1), np.random.default_rng([2, local_seed])
    dates = np.datetime64(start) + np.arange(days)
    summer = np.cos(2 * np.pi * (day_of_year(dates) - 200) / 365) * np.sign(site.latitude)
    cloud, warmth, breeze = (
        lfilter([0.8], [1, -0.6], shared.normal(size=days)) + 0.15 * local.normal(size=days)
        for _ in range(3)
    )
    cover = 1 / (1 + np.exp(1 + summer - 1.3 * cloud))
    mean, half_range = 17 + 8 * summer + 2 * warmth, 8 - 5 * cover - 0.6 * np.tanh(breeze)
    tmax, tmin = mean + half_range, mean - half_range
    tdew = tmin - 3 * (1 - cover) - 1.5 * summer - 2 + 0.7 * local.normal(size=days)
    ea = air.saturation_vapour_pressure(tdew)
    columns = {
        "tmax": tmax,
        "tmin": tmin,
        "rhmax": np.minimum(100 * ea / air.saturation_vapour_pressure(tmin), 100),
        "rhmin": np.minimum(100 * ea / air.saturation_vapour_pressure(tmax), 100),
        "rs": sun.extraterrestrial_radiation(site.latitude, day_of_year(dates))
        * (0.76 - 0.55 * cover),
        "wind": np.exp(0.7 + 0.3 * breeze + 0.25 * summer),
        "precip": np.where(cover > 0.6, local.exponential(6, days), 0),
    }
    return Weather(dates, {name: column.round(2) for name, column in columns.items()})


def write_csv(path, weather):
    rows = zip(weather.dates, *weather.values.values(), strict=True)
    lines = [",".join(["date", *weather.values]), *(",".join(map(str, row)) for row in rows)]
    path.write_text("\n".join(lines).replace("nan", "") + "\n", encoding="utf-8")
    return path
