"""The estimator's rules, with stand-in models whose answers say which of them was chosen."""

from dataclasses import replace

import numpy as np
import pytest

from evapora.errors import InputError
from evapora.estimation.choice import equation_model
from evapora.estimation.equations import TEMPERATURES
from evapora.estimation.estimate import estimate
from evapora.estimation.models import Model, ModelSet
from evapora.site import Site
from evapora.weather import Weather
from tests.support.climate import SITE, simulated_weather

NAN = np.nan


def constant(value, *inputs, rmse, method="rbf"):
    def predict(features):
        return np.full(len(features["tmax"]), float(value))

    return Model(method, (*TEMPERATURES, *inputs), predict, rmse, [rmse])


MODELS = ModelSet(
    [
        equation_model("hargreaves-calibrated", TEMPERATURES, {"k": 0.002, "exponent": 0.5}),
        constant(1, rmse=0.9),
        constant(2, "date", "earlier_days", rmse=0.8),
        constant(3, "date", "rs", rmse=0.4),
        constant(4, "date", "wind", rmse=1.5),
        constant(5, "date", "tdew", rmse=0.6),
    ],
    {"tmax": (10, 40), "tmin": (0, 25), "u2": (0.5, 6), "rs": (3, 30)},
)


def days(*dates, **columns):
    dates = [date and f"2025-06-{date:02}" for date in dates]
    usual = {"tmax": [30] * len(dates), "tmin": [15] * len(dates)}
    return Weather.from_columns(dates, **usual | columns)


def test_auto_picks_the_least_error_for_what_each_day_has():
    weather = days(1, 10, 20, 25, rs=[NAN, 25, NAN, 25], wind=[NAN, 2, 2, 2], ea=[NAN, NAN, NAN, 1])
    found = estimate(weather, SITE, replace(MODELS, world=None))
    assert found.eto[:3].tolist() == [1, 3, 1]
    assert found.source(2).inputs == TEMPERATURES
    assert found.source(3).method == "penman-monteith"
    assert np.isnan(found.low[3])


def test_earlier_days_go_by_date_and_later_days_are_never_used():
    assert estimate(days(3, 2, 9), SITE, MODELS).eto.tolist() == [2, 1, 1]


def test_a_skipped_or_repeated_day_is_not_looked_back_on():
    skipped = estimate(days(1, 2, tmax=[99, 30]), SITE, MODELS, on_invalid="skip")
    assert (skipped.eto[1], skipped.total, skipped.flags(0)) == (1, None, ("skipped",))
    repeated = estimate(days(1, 1, 2), SITE, MODELS)
    assert (repeated.eto[2], repeated.flags(0)) == (1, ("duplicate_date",))


def test_a_day_with_ra_needs_no_date():
    assert estimate(days(None, ra=[40]), SITE, MODELS).eto[0] == 1
    with pytest.raises(InputError, match="day 1, date: a day needs its date, or else its ra"):
        estimate(days(None), SITE, MODELS)


def test_sunshine_stands_in_for_radiation_with_a_wider_interval():
    found = estimate(days(1, sunshine=[10]), SITE, MODELS)
    assert (found.eto[0], found.source(0).estimated) == (3, ("rs",))
    assert found.high[0] - 3 == pytest.approx(np.hypot(0.4, 1.645 * 0.3))


def test_vapour_pressure_serves_a_model_of_the_dew_point():
    found = estimate(days(1, ea=[1.2]), SITE, MODELS)
    assert (found.eto[0], found.source(0).inputs[-1], found.source(0).estimated) == (5, "ea", ())


def test_just_outside_the_training_range_is_flagged_and_far_outside_falls_back():
    found = estimate(days(1, 10, tmax=[41, 52], ra=[41, 41]), SITE, MODELS)
    assert (found.eto[0], found.flags(0)) == (1, ("outside_training_range",))
    assert found.source(1).method == "hargreaves-calibrated"
    assert "fallback_to_equation" in found.flags(1)
    assert found.eto[1] == pytest.approx(0.408 * 0.002 * (33.5 + 17.8) * 37**0.5 * 41)


def test_a_gale_falls_back_to_an_equation_that_feels_it():
    windy = ModelSet([constant(4, "wind", rmse=0.3)], MODELS.ranges)
    found = estimate(days(1, wind=[14]), SITE, windy)
    assert (found.source(0).method, found.source(0).estimated) == ("penman-monteith", ("ea", "rs"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "hargraves"}, "Did you mean: hargreaves"),
        ({"method": "svm"}, "svm needs a station that was trained with it"),
        ({"method": "camargo"}, "needs the twelve temperature_normals"),
        ({"method": "valiantzas"}, "valiantzas needs .* humidity"),
        ({"neighbours": {"a": days(1)}}, "neighbours need a region"),
    ],
)
def test_refusals_name_the_cause(options, message):
    with pytest.raises(InputError, match=message):
        estimate(days(1), SITE, **options)


def test_camargo_past_its_peak_is_flagged():
    weather = days(1, 2, tmax=[35, 46], tmin=[20, 25])
    found = estimate(weather, SITE, method="camargo", temperature_normals=[22] * 12)
    assert [found.flags(0), found.flags(1)] == [(), ("camargo_past_peak",)]


def test_every_latitude_has_a_finite_answer_on_every_day():
    year = np.arange("2024-01-01", "2025-01-01", dtype="datetime64[D]")
    weather = Weather.from_columns(year, tmax=np.full(366, 8.0), tmin=np.zeros(366))
    for latitude in range(-90, 91, 10):
        for method in ("hargreaves", "penman-monteith", "priestley-taylor"):
            eto = estimate(weather, Site(latitude=latitude, elevation=0), method=method).eto
            assert np.all((eto >= 0) & (eto < 4))


def test_a_long_request_gives_each_day_the_answer_it_gets_with_its_month():
    weather = simulated_weather(20_000)
    weather.values["wind"][::7] = weather.values["rs"][::11] = NAN
    together = estimate(weather, SITE)
    for day in (0, 7, 11, 8191, 8192, 19_999):
        alone = estimate(weather.take(slice(max(day - 30, 0), day + 1)), SITE)
        assert alone.eto[-1] == pytest.approx(together.eto[day], abs=1e-5)
        assert alone.source(-1) == together.source(day)
