"""Inputs that once made the answer worse. benchmarks/added_inputs.py checks every combination."""

import numpy as np
import pytest

from evapora import Background, Weather, estimate
from evapora.estimation.models import Model, ModelSet, Region
from model_registry import Registry
from tests.support.climate import SITE, simulated_grid, simulated_weather


def constant(eto, inputs, rmse=0.5, margin=1.0, method="mlp"):
    predict = lambda features: np.full_like(features["ra"], eto)  # noqa: E731
    return Model(method, ("tmax", "tmin", "ra", *inputs), predict, rmse, margins=(margin,))


def test_rain_does_not_change_the_worldwide_answer_where_radiation_is_measured():
    weather, sensors = simulated_weather(60), ("tmax", "tmin", "rs")
    without, with_rain = (estimate(weather.only(v), SITE) for v in (sensors, (*sensors, "precip")))
    assert with_rain.eto.tolist() == without.eto.tolist()


def test_a_grid_with_a_steady_bias_does_not_pull_a_station_away_from_its_own_level(tmp_path):
    station = Registry(tmp_path).load("wageningen")
    weather = simulated_weather(240, "2018-03-01", site=station.site)
    weather = Weather(
        weather.dates, {k: v - 7 if k[0] == "t" else v for k, v in weather.values.items()}
    )
    grid = simulated_grid(weather).weather
    too_dry = Background(Weather(grid.dates, {**grid.values, "tdew": grid["tdew"] - 12}))
    days = weather.only(("tmax", "tmin", "rs", "wind"))
    own = estimate(days, station.site, station.models)
    both = estimate(days, station.site, station.models, background=too_dry)
    worldwide = estimate(days, station.site, background=too_dry)
    assert "background" in both.source(100).inputs
    assert worldwide.total > 1.2 * own.total
    assert abs(both.total / own.total - 1) < 0.03
    # A variable that no model takes, on one day only, leaves that day's history as it was.
    eto = np.where(np.arange(len(days)) == 200, 3.0, np.nan)
    marked = Weather(days.dates, {**days.values, "eto": eto})
    again = estimate(marked, station.site, station.models, background=too_dry)
    assert again.eto == pytest.approx(both.eto, abs=1e-5)


def test_a_stations_own_grid_model_is_used_even_if_another_model_ranks_higher():
    models = ModelSet([constant(4.0, (), rmse=0.5), constant(6.0, ("grid_rs",), rmse=0.6)])
    weather = simulated_weather(3)
    found = estimate(
        weather.only(("tmax", "tmin")), SITE, models, background=simulated_grid(weather)
    )
    assert found.eto.tolist() == [5.0] * 3  # their intervals are equal, and so are their weights


@pytest.mark.parametrize(("margin", "expected"), [(1.0, 5.0), (0.5, 5.6), (2.0, 4.4)])
def test_a_sensor_that_a_station_was_not_trained_with_is_averaged_in(margin, expected):
    # The weights are 1 / margin²: 1 for the station, and 1, 4 or 1/4 for the worldwide model.
    world = ModelSet([constant(6.0, ("radiation",), margin=margin)], world=None)
    station = ModelSet([constant(4.0, ())], world=lambda: world)
    found = estimate(simulated_weather(1).only(("tmax", "tmin", "rs")), SITE, station)
    assert found.eto[0] == pytest.approx(expected) and "rs" in found.source(0).inputs


def test_beside_neighbours_a_grids_wind_alone_does_not_move_the_level():
    weather = simulated_weather(98)
    world = ModelSet([constant(6.0, ("humidity", "radiation", "grid_u2"))], world=None)
    own = constant(4.0, ("humidity", "radiation", "neighbours"), method="ensemble")
    region = ModelSet([own], region=Region({"a": SITE}, 50), world=lambda: world)
    days = weather.only(("tmax", "tmin", "rs", "rhmax", "rhmin"))
    found = estimate(
        days, SITE, region, neighbours={"a": weather}, background=simulated_grid(weather)
    )
    # The grid's half is 2 mm too high, and 98 days remove 98 / (98 + 2) of that.
    assert found.eto[-1] == pytest.approx(4 + 0.5 * 2 * 0.02, abs=0.002)
