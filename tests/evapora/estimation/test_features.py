import numpy as np
import pytest

from evapora.checks.pipeline import checked_days
from evapora.errors import InputError
from evapora.estimation.features import Features
from evapora.estimation.models import Region
from evapora.estimation.neighbours import add_neighbours, is_far
from evapora.site import Site
from evapora.weather import Weather

UCCLE = Site(latitude=50.8, longitude=4.35, elevation=100)
REGION = Region({"uccle": UCCLE, "twin": UCCLE}, reach_km=50)


def test_looking_back_passes_over_gaps():
    dates = ["2025-03-01", "2025-03-05", "2025-03-09", "2025-03-10"]
    weather = Weather.from_columns(dates, tmax=[40, 20, 24, 30], tmin=[1, 2, 3, 4])
    features = Features(checked_days(weather, UCCLE), np.array([3]), ("tmax", "tmin"))
    assert features["tmax_change_1"][0] == 30 - 24
    assert features["tmax_change_2"][0] == 30 - 24  # the 8th is missing
    assert features["tmax_anomaly_7"][0] == 30 - (20 + 24) / 2
    assert features["night_cooling"][0] == 24 - 4


def test_a_model_cannot_see_variables_outside_its_inputs():
    weather = Weather.from_columns("2025-03-01", tmax=20, tmin=10, wind=9)
    features = Features(checked_days(weather, UCCLE), slice(None), ("tmax", "tmin", "ra"))
    assert features["u2"][0] == 2


def site_days(**neighbours):
    weather = Weather.from_columns(["2015-07-06", "2015-07-07"], tmax=[21.5] * 2, tmin=[12.3] * 2)
    days = checked_days(weather, UCCLE)
    add_neighbours(days, REGION, neighbours, refuse_invalid=True)
    return days


def test_a_neighbour_lends_its_sun_wind_and_humidity_on_the_same_date_only():
    # With the site's temperatures, these make FAO-56 Example 18.
    reading = Weather.from_columns("2015-07-06", tmax=25, tmin=14, ea=1.409, rs=22.07, wind=2.078)
    days = site_days(uccle=reading)
    assert days.columns["neighbour_transfer"][0] == pytest.approx(3.88, abs=0.005)
    assert days.having(("neighbours",)).tolist() == [True, False]
    assert not days.having(("several_neighbours",)).any()


def test_neighbours_that_supply_only_eto_are_averaged():
    readings = [Weather.from_columns("2015-07-06", tmax=21.5, tmin=12.3, eto=eto) for eto in (3, 5)]
    days = site_days(uccle=readings[0], twin=readings[1])
    assert days.columns["neighbour_transfer"][0] == pytest.approx(4)


def test_a_neighbour_with_no_anemometer_lends_its_other_readings():
    day = {"date": "2015-07-06", "tmax": 25, "tmin": 14}
    whole = Weather.from_columns(**day, ea=1.4, rs=22, wind=2)
    columns = site_days(uccle=whole, twin=Weather.from_columns(**day, ea=1.2, rs=20)).columns
    lent = [columns[f"neighbour_{name}"][0] for name in ("ea", "rs", "u2")]
    assert lent == pytest.approx([1.3, 21, 2], abs=0.001)


def lent_by(**neighbours):
    """Give each neighbour its km to the north, its warmth over the site [°C] and its wind."""
    stations, readings = {}, {}
    for name, (km, warmer, wind) in neighbours.items():
        stations[name] = Site(latitude=50.8 + km / 111.195, longitude=4.35, elevation=100)
        day = {"tmax": 21.5 + warmer, "tmin": 12.3 + warmer, "ea": 1.4, "rs": 22, "wind": wind}
        readings[name] = Weather.from_columns("2015-07-06", **day)
    days = checked_days(Weather.from_columns("2015-07-06", tmax=21.5, tmin=12.3), UCCLE)
    add_neighbours(days, Region(stations, 50), readings, refuse_invalid=True)
    return {name.removeprefix("neighbour_"): values[0] for name, values in days.columns.items()}


def test_a_near_neighbour_has_more_weight():
    # (60 / 30)² = 4 times the weight
    lent = lent_by(near=(0, 0, 1), far=(30, 0, 6))
    assert (lent["u2"], lent["km"]) == pytest.approx(((4 * 1 + 6) / 5, 30 / 5), abs=0.01)


def test_a_neighbour_with_unlike_temperatures_has_less_weight():
    # (5² + 5² + 20) / 20 = 3.5 times the weight
    lent = lent_by(alike=(20, 0, 1), unlike=(20, 5, 5.5))
    assert lent["u2"] == pytest.approx((3.5 * 1 + 5.5) / 4.5, abs=0.01)


def test_the_variance_of_the_neighbours_mean_falls_with_their_number_and_nearness():
    assert lent_by(a=(45, 0, 2))["variance"] == pytest.approx(45 / 50, abs=0.001)
    assert lent_by(a=(45, 0, 2), b=(-45, 0, 2))["variance"] == pytest.approx(0.45, abs=0.001)
    assert lent_by(a=(0, 0, 2))["variance"] == 0


def test_a_bad_neighbour_is_named():
    with pytest.raises(InputError, match=r"'ucle' is not one of .* Did you mean: uccle"):
        site_days(ucle=Weather.from_columns("2015-07-06", tmax=20, tmin=10))
    with pytest.raises(InputError, match=r"neighbour twin, day 1 .* rs: 255"):
        site_days(twin=Weather.from_columns("2015-07-06", tmax=20, tmin=10, rs=255))


@pytest.mark.parametrize(
    ("latitude", "elevation", "far"), [(51.2, 100, False), (51.3, 100, True), (50.8, 500, True)]
)
def test_far_is_by_distance_or_height(latitude, elevation, far):
    # A degree of latitude is 111 km.
    assert is_far(Site(latitude=latitude, longitude=4.35, elevation=elevation), REGION) == far
