import numpy as np
import pytest
import refet

from evapora.dates import day_of_year
from evapora.physics import sun
from evapora.physics.hourly import hourly_terms


@pytest.mark.parametrize(
    ("latitude", "date", "ra"),
    [
        (70, "2025-12-21", 0.0),
        (70, "2025-06-21", 42.70),
        (-33.9, "2025-01-15", 43.33),
        (40, "2024-02-29", 23.69),
        (40, "2024-12-31", 13.83),
    ],
)
def test_ra_in_polar_seasons_the_south_and_leap_years(latitude, date, ra):
    day = day_of_year(np.array([date], dtype="datetime64[D]"))
    assert sun.solar_year(latitude).ra[day[0]] == pytest.approx(ra, abs=0.006)


def test_the_day_of_the_year_agrees_with_the_standard_library():
    dates = np.arange("1599-01-01", "2402-01-01", 37, dtype="datetime64[D]")
    assert day_of_year(dates).tolist() == [date.timetuple().tm_yday for date in dates.tolist()]


@pytest.mark.parametrize("latitude", [-80, -35, 0, 52, 75])
def test_the_hours_add_up_to_the_day(latitude):
    angles = sun.hour_angle(np.arange(24) + 0.5, 172, longitude=8.0, utc_offset=1)
    hours = sun.hourly_extraterrestrial_radiation(latitude, 172, angles)
    assert hours.sum() == pytest.approx(sun.extraterrestrial_radiation(latitude, 172), abs=1e-6)


@pytest.mark.parametrize(("reference", "surface"), [("short", "eto"), ("tall", "etr")])
def test_asce_hours_agree_with_refet_while_the_sun_is_high(reference, surface):
    hours = np.arange(8, 16)
    starts = np.datetime64("2025-07-01T00:00") + hours * np.timedelta64(60, "m")
    temperature, ea, rs, u2 = 18.0 + hours, np.full(8, 1.2), np.full(8, 1.9), np.full(8, 2.5)
    site = {"latitude": 39.0, "longitude": -119.0, "elevation": 1200.0, "utc_offset": -8}
    ours = hourly_terms(starts, temperature, ea, rs, u2, reference=reference, **site)
    theirs = refet.Hourly(
        tmean=temperature, ea=ea, rs=rs, uz=u2, zw=2, elev=1200, lat=39.0, lon=-119.0, doy=182,
        time=hours + 8,
    )  # fmt: skip
    assert ours.eto == pytest.approx(getattr(theirs, surface)(), abs=0.001)


def test_the_night_keeps_the_cloud_of_the_afternoon_but_not_of_last_week():
    starts = np.array(["2025-07-01T15", "2025-07-01T23", "2025-07-08T01"], dtype="datetime64[m]")
    ones = np.ones(3)
    site = {"latitude": 39.0, "longitude": 0.0, "elevation": 0.0, "utc_offset": 0}
    terms = hourly_terms(starts, 20 * ones, ones, np.array([1.2, 0, 0]), ones, **site)
    afternoon = 1.2 / terms.rso[0]
    assert terms.relative_solar == pytest.approx([afternoon, afternoon, 0.8])
