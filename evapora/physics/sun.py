"""The sun's position and the radiation above the atmosphere. FAO-56 equation numbers."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from evapora.arrays import Floats, Integers

SOLAR_CONSTANT = 4.92  # MJ/m²/hour


def inverse_distance(day_of_year: Integers) -> Floats:
    """Inverse relative distance from Earth to the sun. Eq. 23."""
    return np.asarray(1 + 0.033 * np.cos(2 * np.pi / 365 * day_of_year))


def declination(day_of_year: Integers) -> Floats:
    """Solar declination [rad]. Eq. 24."""
    return np.asarray(0.409 * np.sin(2 * np.pi / 365 * day_of_year - 1.39))


def sunset_angle(latitude: float, day_of_year: Integers) -> Floats:
    """Sunset hour angle [rad]: 0 in the polar night and π in the polar day. Eq. 25."""
    cosine = -np.tan(np.radians(latitude)) * np.tan(declination(day_of_year))
    return np.asarray(np.arccos(np.clip(cosine, -1, 1)))


def daylight_hours(latitude: float, day_of_year: Integers) -> Floats:
    """N [hours] at a latitude [degrees]. Eq. 34."""
    return 24 / np.pi * sunset_angle(latitude, day_of_year)


def extraterrestrial_radiation(latitude: float, day_of_year: Integers) -> Floats:
    """Ra [MJ/m²/day] at a latitude [degrees]. Eq. 21."""
    sunset = sunset_angle(latitude, day_of_year)
    return _radiation_between(latitude, day_of_year, -sunset, sunset)


def seasonal_correction(day_of_year: Integers) -> Floats:
    """Solar time minus mean time [hours]. Eq. 32, 33."""
    angle = 2 * np.pi * (day_of_year - 81) / 364
    return np.asarray(0.1645 * np.sin(2 * angle) - 0.1255 * np.cos(angle) - 0.025 * np.sin(angle))


def hour_angle(hour: Floats, day_of_year: Integers, longitude: float, utc_offset: float) -> Floats:
    """The sun's angle from noon [rad, −π to π] at a standard clock time [hours]. Eq. 31."""
    solar_time = hour + longitude / 15 - utc_offset + seasonal_correction(day_of_year)
    return np.pi / 12 * (solar_time % 24 - 12)


def sun_elevation(latitude: float, day_of_year: Integers, angle: Floats) -> Floats:
    """The sun's height over the horizon [rad] at an hour angle. ASCE 2005 eq. 62."""
    north, tilt = np.radians(latitude), declination(day_of_year)
    sine = np.sin(north) * np.sin(tilt) + np.cos(north) * np.cos(tilt) * np.cos(angle)
    return np.asarray(np.arcsin(np.clip(sine, -1, 1)))


def hourly_extraterrestrial_radiation(
    latitude: float, day_of_year: Integers, angle: Floats
) -> Floats:
    """Ra [MJ/m²/hour] in the hour centred on an hour angle, while the sun is up. Eq. 28-30."""
    sunset = sunset_angle(latitude, day_of_year)
    limit = np.where(sunset < np.pi, sunset, np.inf)  # the midnight sun shines across ±π
    start, end = (np.clip(angle + half, -limit, limit) for half in (-np.pi / 24, np.pi / 24))
    return _radiation_between(latitude, day_of_year, start, end)


class SolarYear(NamedTuple):
    """Ra and N, indexed by day of the year. Index 0, a day with no date, is NaN."""

    ra: Floats
    daylight: Floats


@lru_cache(maxsize=2048)
def solar_year(latitude: float) -> SolarYear:
    """The year's table for a latitude, so that a day costs a look-up and no trigonometry."""
    days = np.arange(367)
    year = SolarYear(extraterrestrial_radiation(latitude, days), daylight_hours(latitude, days))
    for column in year:
        column[0] = np.nan
        column.flags.writeable = False
    return year


def _radiation_between(
    latitude: float, day_of_year: Integers, start: Floats, end: Floats
) -> Floats:
    north, tilt = np.radians(latitude), declination(day_of_year)
    geometry = (end - start) * np.sin(north) * np.sin(tilt) + np.cos(north) * np.cos(tilt) * (
        np.sin(end) - np.sin(start)
    )
    radiation = 12 / np.pi * SOLAR_CONSTANT * inverse_distance(day_of_year) * geometry
    return np.asarray(np.maximum(radiation, 0))
