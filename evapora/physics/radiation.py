"""Radiation at the ground, in MJ/m² for the day or the hour. FAO-56 equation numbers."""

import numpy as np

from evapora.arrays import Floats

STEFAN_BOLTZMANN = 4.903e-9  # MJ/K⁴/m²/day
ALBEDO = 0.23
_NEVER_ZERO = 1e-9  # the polar night has no daylight to divide by


def solar_from_sunshine(sunshine: Floats, daylight: Floats, ra: Floats) -> Floats:
    """Rs from hours of sunshine, with Ångström's default constants. Eq. 35."""
    return (0.25 + 0.5 * np.minimum(sunshine / np.maximum(daylight, _NEVER_ZERO), 1)) * ra


def solar_from_temperature(tmax: Floats, tmin: Floats, ra: Floats, krs: float = 0.16) -> Floats:
    """Rs from the temperature range; `krs` is 0.16 inland and 0.19 on a coast. Eq. 50."""
    return krs * np.sqrt(tmax - tmin) * ra


def clear_sky(ra: Floats, elevation: float) -> Floats:
    """Rso at an elevation [m]. Eq. 37."""
    return (0.75 + 2e-5 * elevation) * ra


def relative_solar(rs: Floats, rso: Floats) -> Floats:
    """Rs/Rso, held within 0.3 to 1 as in ASCE 2005."""
    return np.minimum(np.maximum(rs / np.maximum(rso, _NEVER_ZERO), 0.3), 1.0)


def net_shortwave(rs: Floats) -> Floats:
    """Rns over the reference crop. Eq. 38."""
    return (1 - ALBEDO) * rs


def net_longwave(tmax: Floats, tmin: Floats, ea: Floats, relative: Floats) -> Floats:
    """Rnl for a day, from temperatures [°C], ea [kPa] and Rs/Rso. Eq. 39."""
    fourth_powers = np.square(np.square(tmax + 273.16)) + np.square(np.square(tmin + 273.16))
    emissivity = 0.34 - 0.14 * np.sqrt(ea)
    return np.asarray(STEFAN_BOLTZMANN / 2 * fourth_powers * emissivity * (1.35 * relative - 0.35))


def monthly_soil_heat_flux(previous: Floats, current: Floats, following: Floats | None) -> Floats:
    """G [MJ/m²/day] from three months' mean temperatures [°C], or two. Eq. 43, 44."""
    return 0.14 * (current - previous) if following is None else 0.07 * (following - previous)
