"""Pressure, humidity and wind. Equation numbers are those of FAO-56 (Allen et al. 1998)."""

import math
from typing import TypeVar

import numpy as np

from evapora.arrays import Floats

Value = TypeVar("Value", float, Floats)


def atmospheric_pressure(elevation: float) -> float:
    """Pressure [kPa] of a standard atmosphere at an elevation [m]. Eq. 7."""
    return 101.3 * math.pow((293 - 0.0065 * elevation) / 293, 5.26)


def psychrometric_constant(pressure: Value) -> Value:
    """γ [kPa/°C] at a pressure [kPa]. Eq. 8."""
    return 0.000665 * pressure


def saturation_vapour_pressure(temperature: Floats) -> Floats:
    """Saturation vapour pressure [kPa] at a temperature [°C]; at the dew point, ea. Eq. 11, 14."""
    return 0.6108 * np.exp(17.27 * temperature / (temperature + 237.3))


def dew_point(vapour_pressure: Floats) -> Floats:
    """Dew point [°C] at a vapour pressure [kPa]: eq. 14 inverted, floored for bone-dry air."""
    logarithm = np.log(np.maximum(vapour_pressure, 1e-5) / 0.6108)
    return 237.3 * logarithm / (17.27 - logarithm)


def saturation_slope(temperature: Floats) -> Floats:
    """Slope Δ [kPa/°C] of the saturation curve at a temperature [°C]. Eq. 13."""
    return 4098 * saturation_vapour_pressure(temperature) / (temperature + 237.3) ** 2


def vapour_pressure_from_psychrometer(
    dry_bulb: Floats, wet_bulb: Floats, pressure: float, coefficient: float = 0.000662
) -> Floats:
    """ea [kPa] from two bulbs [°C]; the default coefficient is a ventilated one's. Eq. 15, 16."""
    return saturation_vapour_pressure(wet_bulb) - coefficient * pressure * (dry_bulb - wet_bulb)


def vapour_pressure_from_humidity(saturation: Floats, humidity: Floats) -> Floats:
    """ea [kPa] from a relative humidity [%] and the saturation pressure it refers to. Eq. 18, 19.

    Readings over 100% count as saturation.
    """
    return saturation * np.minimum(humidity, 100.0) * 0.01


def vapour_pressure_from_extremes(
    saturation_at_tmin: Floats, saturation_at_tmax: Floats, rhmax: Floats, rhmin: Floats
) -> Floats:
    """ea [kPa] from the day's extremes of relative humidity [%]. Eq. 17."""
    at_dawn = vapour_pressure_from_humidity(saturation_at_tmin, rhmax)
    return 0.5 * (at_dawn + vapour_pressure_from_humidity(saturation_at_tmax, rhmin))


def wind_at_2m(wind: Floats, height: float) -> Floats:
    """Wind [m/s] at 2 m over grass, from wind at a height [m]. Eq. 47."""
    return wind if height == 2 else wind * (4.87 / math.log(67.8 * height - 5.42))


def wind_at_height(wind: Floats, measured_at: float, height: float) -> Floats:
    """Wind speed at another height [m], by the same profile."""
    return wind_at_2m(wind, measured_at) / wind_at_2m(np.ones(1), height)
