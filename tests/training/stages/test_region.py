"""Regions whose stations differ in wind, scored at a site that training never saw."""

from dataclasses import replace

import numpy as np
import pytest

from evapora.checks.pipeline import checked_days
from evapora.estimation.estimate import estimate
from evapora.estimation.reference import observed_eto, reference_terms
from evapora.physics.penman_monteith import daily_terms
from evapora.site import distance_km
from evapora.weather import Weather
from tests.support.climate import SITE, simulated_grid, simulated_weather
from training.data.dataset import prepare
from training.validation.scores import rmse
from training.versions import train_region

THERMOMETER = ("tmax", "tmin")
# Each station's nearest neighbour has a very different wind. The last is the unseen site.
PLACES = ((-6.6, 0.25), (-6.59, 2.2), (-5.2, 2.4), (-5.19, 0.3), (-5.9, 1.0))
SITES = [replace(SITE, longitude=longitude) for longitude, _ in PLACES]
LATER = slice(-365, None)


def record(number):
    weather = simulated_weather(1000, site=SITES[number], local_seed=number)
    return Weather(weather.dates, {**weather.values, "wind": weather["wind"] * PLACES[number][1]})


RECORDS = [record(number) for number in range(5)]
UNSEEN, NEIGHBOURS = RECORDS[4].take(LATER), {f"s{n}": RECORDS[n].take(LATER) for n in range(4)}
TRUE, TYPICAL_WIND = observed_eto(checked_days(UNSEEN, SITES[4])), float(UNSEEN["wind"].mean())


@pytest.fixture(scope="module", params=[600, 120], ids=["long records", "short records"])
def region(request, quick):
    days = slice(request.param)
    return train_region(
        "r", [prepare(f"s{n}", RECORDS[n].take(days), SITES[n]) for n in range(4)], quick
    )


def send(region, variables=THERMOMETER, typical_wind=None, **options):
    site = replace(SITES[4], typical_wind=typical_wind)
    found = estimate(UNSEEN.only(variables), site, region.models, **options)
    return set(found.source(100).inputs), rmse(found.eto, TRUE)


def plain_transfer_error():
    """Penman-Monteith on the site's temperatures and the neighbours' other readings."""
    days = [checked_days(NEIGHBOURS[f"s{n}"], SITES[n]) for n in range(4)]
    terms = [reference_terms(each, stand_ins=False) for each in days]
    weights = [1 / (distance_km(SITES[4], site) + 15) for site in SITES[:4]]
    means = {
        variable: np.average([getattr(each, term) for each in terms], 0, weights)
        for variable, term in (("rs", "rs"), ("ea", "ea"), ("wind", "u2"), ("ra", "ra"))
    }
    return rmse(daily_terms({**UNSEEN.only(THERMOMETER).values, **means}, SITE.elevation).eto, TRUE)


def test_neighbours_are_used_however_the_stations_differ_in_wind(region):
    inputs, error = send(region, neighbours=NEIGHBOURS)
    assert "neighbours" in inputs
    assert error < 1.05 * plain_transfer_error()


def test_neighbours_and_typical_wind_are_used_together(region):
    inputs, error = send(region, typical_wind=TYPICAL_WIND, neighbours=NEIGHBOURS)
    assert {"neighbours", "typical_wind"} <= inputs
    assert error < send(region, neighbours=NEIGHBOURS)[1]
    assert error < send(region, typical_wind=TYPICAL_WIND)[1]


@pytest.mark.parametrize("sensor", [("rhmax", "rhmin"), ("rs",), ("wind",), ("rs", "wind")])
def test_the_sites_own_sensors_are_used_with_the_neighbours(region, sensor):
    inputs, error = send(region, (*THERMOMETER, *sensor), neighbours=NEIGHBOURS)
    assert {"neighbours", *sensor} <= inputs
    assert error < 1.02 * send(region, neighbours=NEIGHBOURS)[1]


def test_a_background_is_used_with_the_neighbours(region):
    options = {"typical_wind": TYPICAL_WIND, "neighbours": NEIGHBOURS}
    inputs, error = send(region, background=simulated_grid(UNSEEN), **options)
    assert {"neighbours", "typical_wind", "background"} <= inputs
    assert error < send(region, typical_wind=TYPICAL_WIND, background=simulated_grid(UNSEEN))[1]


def test_the_interval_widens_with_the_neighbours_distance(region):
    def half_width(site):
        days = UNSEEN.only(THERMOMETER)
        found = estimate(days, site, region.models, neighbours={"s0": NEIGHBOURS["s0"]})
        return (found.high - found.eto)[100]

    km = distance_km(SITES[4], SITES[0])
    growth = half_width(SITES[4]) / half_width(SITES[0])
    assert growth == pytest.approx(((km + 10) / 10) ** 0.2, rel=0.1)


@pytest.mark.parametrize("lag", [-1, 1])
def test_a_neighbour_whose_dates_are_shifted_by_a_day_is_not_used(region, lag):
    late = {"s0": Weather(NEIGHBOURS["s0"].dates + lag, NEIGHBOURS["s0"].values)}
    assert send(region, neighbours=late) == send(region)
    sound = {"s2": NEIGHBOURS["s2"]}
    assert send(region, neighbours=late | sound) == send(region, neighbours=sound)


def test_a_neighbour_that_sends_only_its_eto_still_helps(region):
    neighbours = {}
    for number, (name, weather) in enumerate(NEIGHBOURS.items()):
        eto = observed_eto(checked_days(weather, SITES[number]))
        neighbours[name] = Weather(weather.dates, {**weather.only(THERMOMETER).values, "eto": eto})
    inputs, error = send(region, neighbours=neighbours)
    assert "neighbours" in inputs and error < send(region, method="hargreaves")[1]


def test_stations_that_never_ran_at_the_same_time_still_serve_as_neighbours(quick):
    spells = (slice(0, 120), slice(200, 320))
    datasets = [prepare(f"s{n}", RECORDS[n].take(spells[n]), SITES[n]) for n in range(2)]
    two = {name: NEIGHBOURS[name] for name in ("s0", "s1")}
    region = train_region("r", datasets, quick)
    inputs, error = send(region, typical_wind=TYPICAL_WIND, neighbours=two)
    assert "neighbours" in inputs and error < send(region, typical_wind=TYPICAL_WIND)[1]
