"""Fitting how a site's ETo follows from its neighbours' readings.

The plain transfer, T, is Penman-Monteith on the site's own readings and the neighbours' for the
rest. With S, the estimate of the best model that has no neighbours, the regression is

    ETo = T + w v (S − T) + Σ βᵢ xᵢ

v is the variance of the neighbours' mean: near 1 for one distant neighbour, and less for several.
Each xᵢ is ETo's sensitivity to a transferred variable, times how much warmer the site is than its
neighbours, or times how unusual their wind is. A ridge penalty draws w and β towards the values
that were fitted over eight regions.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from evapora.arrays import Floats
from evapora.estimation.combining import towards_transfer
from evapora.estimation.features import Features

_TRANSFER = "neighbour_blend"
_PRIOR_SITE_SHARE, _MOST_SITE_SHARE = 0.38, 0.9
# The prior of each β, by the sensor that would make the term unnecessary. For example, a site whose
# afternoon is unusually warm had more sun, and one whose night is unusually warm had moister air.
_DEPARTURE_PRIORS = {
    "radiation": {"sun_effect*neighbour_tmax_departure": 0.4},
    "humidity": {
        "dryness_effect*neighbour_tmax_departure": 0.08,
        "dryness_effect*neighbour_tmin_departure": -0.3,
    },
    "wind": {
        "wind_effect*neighbour_tmax_departure": -0.17,
        "wind_effect*neighbour_tmin_departure": 0.18,
    },
}
_TYPICAL_WIND_PRIORS = {
    "wind_effect*neighbour_wind_anomaly": 0.48,
    "wind_effect*neighbour_tmin_offset": 0.13,
}
_PRIOR_STATIONS = 2.0  # the ridge penalty, as a number of stations
_DAYS_FOR_FULL_WEIGHT = 120  # a station with fewer days has less weight
_LEAST_VARIANCE = 0.01


class NormalEquations(NamedTuple):
    """One station's share of the regression. The first term is v (S − T)."""

    gram: Floats
    moment: Floats
    mean_squares: Floats  # of each term, which set the scale of its penalty
    variance: float  # of the plain transfer's daily errors [mm²/day²]


class TransferFit(NamedTuple):
    """ETo is `site_share` times T + v (S − T), plus the linear function of `coefficients`."""

    site_share: float
    coefficients: dict[str, float]


def prior_slopes(inputs: Sequence[str]) -> dict[str, float]:
    """Name the terms xᵢ of a model with these inputs, each with the prior of its βᵢ."""
    priors = dict(_TYPICAL_WIND_PRIORS) if "typical_wind" in inputs else {}
    if "earlier_days" in inputs:  # they show how the site usually differs from its neighbours
        for sensor, terms in _DEPARTURE_PRIORS.items():
            if sensor not in inputs:
                priors |= terms
    return priors


def normal_equations(
    features: Features, terms: Iterable[str], site_estimate: Floats, target: Floats
) -> NormalEquations:
    """Build one station's normal equations, with a fixed effect for its steady bias.

    The fixed effect is a multiple of T, which is projected out. So only the changes from day to
    day are fitted, and a few stations' biases cannot mislead the fit.
    """
    transfer = features[_TRANSFER]
    gap = towards_transfer(features, site_estimate) - transfer
    rows = np.array([target - transfer, gap, *(features[name] for name in terms)])
    within = rows - np.outer(rows @ transfer / (transfer @ transfer + 1e-9), transfer)
    residual, design = within[0], within[1:]
    weight = 1 / max(len(target), _DAYS_FOR_FULL_WEIGHT)
    return NormalEquations(
        gram=weight * design @ design.T,
        moment=weight * design @ residual,
        mean_squares=np.mean(rows[1:] ** 2, axis=1),
        variance=max(float(np.mean(residual**2)), _LEAST_VARIANCE),
    )


def fit_transfer(stations: Sequence[NormalEquations], priors: Mapping[str, float]) -> TransferFit:
    """Solve the ridge regression. With no stations, the result is the prior.

    A station is weighted by the inverse of its variance, so a faulty sensor has little influence.
    """
    solution = np.array([_PRIOR_SITE_SHARE, *priors.values()])
    if stations:
        weights = [1 / station.variance for station in stations]
        gram = np.average([station.gram for station in stations], 0, weights)
        moment = np.average([station.moment for station in stations], 0, weights)
        scale = np.average([station.mean_squares for station in stations], 0, weights)
        penalty = np.diag(_PRIOR_STATIONS / len(stations) * scale + 1e-9)
        solution += np.linalg.solve(gram + penalty, moment - gram @ solution)
    site_share = round(float(np.clip(solution[0], 0.0, _MOST_SITE_SHARE)), 4)
    slopes = dict(zip(priors, solution[1:].round(4).tolist(), strict=True))
    return TransferFit(
        site_share, {"intercept": 0.0, _TRANSFER: round(1 - site_share, 4), **slopes}
    )
