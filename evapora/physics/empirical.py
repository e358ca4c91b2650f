"""Empirical ETo equations [mm/day]. Temperatures in °C, radiation in MJ/m²/day, humidity in %."""

import numpy as np

from evapora.arrays import Floats

LATENT_HEAT = 2.45  # MJ/kg
HARGREAVES_K = 0.0023
PRIESTLEY_TAYLOR_ALPHA = 1.26
CAMARGO_K1, CAMARGO_K2 = 16.0, 0.36
CAMARGO_SWITCH = 26.5  # °C of effective temperature
CAMARGO_PEAK = 37.5  # past this the parabola falls as the day gets hotter


def hargreaves(
    tmax: Floats, tmin: Floats, ra: Floats, k: float = HARGREAVES_K, exponent: float = 0.5
) -> Floats:
    """Hargreaves and Samani 1985; FAO-56 eq. 52. Negative below a mean of −17.8 °C."""
    return 0.408 * k * (0.5 * (tmax + tmin) + 17.8) * (tmax - tmin) ** exponent * ra


def hargreaves_radiation(tmean: Floats, rs: Floats) -> Floats:
    """Hargreaves 1975, from solar radiation."""
    return 0.0135 * (tmean + 17.8) * rs / LATENT_HEAT


def priestley_taylor(
    slope: Floats, gamma: Floats, rn: Floats, alpha: float = PRIESTLEY_TAYLOR_ALPHA
) -> Floats:
    """Priestley and Taylor 1972, with no soil heat flux."""
    return alpha * slope / (slope + gamma) * rn / LATENT_HEAT


def valiantzas(tmax: Floats, tmin: Floats, ra: Floats, humidity: Floats) -> Floats:
    """Valiantzas 2018, from temperature and humidity. Its root is held at 0 below −10 °C."""
    tmean, dryness = 0.5 * (tmax + tmin), np.maximum(1 - humidity / 100, 0.0)
    energy = ra * np.sqrt(np.maximum(tmean + 10, 0.0)) - 40
    return 0.0118 * dryness**0.2 * (tmax - tmin) ** 0.3 * energy + 0.1 * (tmean + 20) * dryness


def valiantzas_solar(tmax: Floats, tmin: Floats, ra: Floats, humidity: Floats) -> Floats:
    """Valiantzas' estimate of Rs [MJ/m²/day]."""
    return 0.338 * ra * (tmax - tmin) ** 0.3 * (1.001 - np.minimum(humidity, 100.0) / 100) ** 0.2


def heat_index(monthly_normals: Floats) -> float:
    """Thornthwaite's I, from the twelve monthly mean temperatures."""
    return float(np.sum((np.maximum(monthly_normals, 0.0) / 5) ** 1.514))


def heat_exponent(index: float) -> float:
    """Thornthwaite's a, from the heat index."""
    return 6.75e-7 * index**3 - 7.71e-5 * index**2 + 1.7912e-2 * index + 0.49239


def effective_temperature(tmax: Floats, tmin: Floats, k2: float = CAMARGO_K2) -> Floats:
    """Camargo's effective temperature, held at 0 in frost."""
    return np.maximum(k2 * (3 * tmax - tmin), 0.0)


def camargo_fitted(
    tmax: Floats, tmin: Floats, daylight: Floats, index: float, k1: float, k2: float
) -> Floats:
    """Camargo's power law at every temperature, the form that is calibrated."""
    effective = effective_temperature(tmax, tmin, k2)
    return k1 * (10 * effective / index) ** heat_exponent(index) * daylight / 360


def camargo(tmax: Floats, tmin: Floats, daylight: Floats, index: float) -> Floats:
    """Camargo et al. 1999: the power law, and Willmott's parabola on hot days."""
    effective = effective_temperature(tmax, tmin)
    parabola = (-415.85 + 32.24 * effective - 0.43 * effective**2) * daylight / 360
    power_law = camargo_fitted(tmax, tmin, daylight, index, CAMARGO_K1, CAMARGO_K2)
    return np.where(effective > CAMARGO_SWITCH, parabola, power_law)
