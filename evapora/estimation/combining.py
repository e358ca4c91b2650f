"""Models that are derived from other models, with their intervals."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from evapora.arrays import Floats
from evapora.checks.past_days import PastDays
from evapora.estimation.equations import Coefficients, Route, linear
from evapora.estimation.features import Features
from evapora.estimation.inputs import match_inputs
from evapora.estimation.models import Model

Predict: TypeAlias = Callable[[Features], Floats]

NORMAL_90 = 1.645  # standard deviations on each side of a 90% interval
_ERROR_CORRELATION = 0.6  # the correlation of a station's errors with those of a grid's model
_SHARED_VARIANCE = 0.6  # the share of the better model's variance that comes from the site itself
_BIAS_DAYS = 365
_PRIOR_DAYS = 2  # a bias of zero has the weight of this many days
_LEAST_TOTAL = 5.0  # mm; a relative bias over less ETo than this is noise
# The error of a transfer grows as (km + 10) to this power, as measured in eight regions.
_DISTANCE_EXPONENT, _LEAST_KM = 0.2, 10.0


def with_added_error(model: Model, error: float) -> Model:
    """Add an independent error [mm/day] to the model's RMSE and interval, in quadrature."""
    if not error or model.rmse is None or model.margins is None:
        return model
    added = NORMAL_90 * error
    return replace(
        model,
        rmse=math.hypot(model.rmse, error),
        margins=[math.hypot(margin, added) for margin in model.margins],
        margin_function=lambda f, eto: np.hypot(model.half_widths(f, eto), added),
    )


def inverse_variance_mean(one: Model, other: Model) -> Model:
    """Average two models that have intervals, each weighted by the inverse of its variance."""
    assert one.margins and other.margins
    share = other.margins[0] ** 2 / (one.margins[0] ** 2 + other.margins[0] ** 2)
    return _weighted_mean(one, other, share, lambda a, b: _ERROR_CORRELATION * a * b)


def minimum_variance_mean(one: Model, other: Model) -> Model:
    """Average two models that share part of their error, with the weights that minimise it.

    The shared part is a fixed share of the smaller variance. So a much weaker model gets less
    weight than its inverse variance would give it, and cannot make the mean worse.
    """
    assert one.margins and other.margins

    def covariance(first: Any, second: Any) -> Any:
        return _SHARED_VARIANCE * np.minimum(first, second) ** 2

    shared = covariance(one.margins[0], other.margins[0])
    own, others = one.margins[0] ** 2 - shared, other.margins[0] ** 2 - shared
    return _weighted_mean(one, other, others / (own + others), covariance)


def _weighted_mean(
    one: Model, other: Model, share: float, covariance: Callable[[Floats, Floats], Floats]
) -> Model:
    """Give `one` this share. `covariance` takes the two models' half-widths."""

    def predict(f: Features) -> Floats:
        return share * _predicted(one, f) + (1 - share) * _predicted(other, f)

    def half_width(first: Any, second: Any) -> Any:
        cross_term = 2 * share * (1 - share) * covariance(first, second)
        return np.sqrt((share * first) ** 2 + ((1 - share) * second) ** 2 + cross_term)

    def margin_function(f: Features, eto: Floats) -> Floats:
        return np.asarray(half_width(one.half_widths(f, eto), other.half_widths(f, eto)))

    assert one.margins and other.margins
    inputs = tuple(dict.fromkeys((*one.inputs, *other.inputs)))
    usual = float(half_width(one.margins[0], other.margins[0]))
    return Model("ensemble", inputs, predict, margins=[usual], margin_function=margin_function)


def bias_corrected(model: Model, unbiased: Model) -> Model:
    """Remove a model's steady bias against another, as the year up to each day shows it.

    Every day of that year with the inputs of both models counts, whatever else the day has.
    """

    def predict(f: Features) -> Floats:
        dates, wanted = f.days.dates, np.arange(f.days.count)[f.rows]
        in_reach = (dates >= dates[wanted].min() - _BIAS_DAYS) & (dates <= dates[wanted].max())
        rows = np.flatnonzero(in_reach & f.days.having((*model.inputs, *unbiased.inputs)))
        year = Features(f.days, rows, ())
        eto = _predicted(model, year)
        columns = {"eto": eto, "bias": eto - _predicted(unbiased, year)}
        past = PastDays(dates[rows], columns, np.ones(len(rows), dtype=bool))
        (total, days), (bias, _) = (past.total(name, _BIAS_DAYS, 0) for name in columns)
        relative_bias = bias / np.maximum(total, _LEAST_TOTAL) * days / (days + _PRIOR_DAYS)
        return np.asarray(eto * (1 - relative_bias))[np.searchsorted(rows, wanted)]

    return replace(model, predict=predict)


def with_enclosing_interval(model: Model, validated: Model) -> Model:
    """Give a model that was never validated an interval that encloses a validated model's."""

    def margin_function(f: Features, eto: Floats) -> Floats:
        theirs = _predicted(validated, f)
        return np.asarray(np.abs(eto - theirs) + validated.half_widths(f, theirs))

    return replace(model, margin_function=margin_function)


def stacked(member: Predict, inputs: Route, share: float, coefficients: Coefficients) -> Predict:
    """Add a share of a member's estimate, from its own `inputs`, to a linear model."""
    predict = on_own_inputs(member, inputs)
    return lambda f: share * towards_transfer(f, predict(f)) + linear(f, coefficients)


def towards_transfer(features: Features, site_estimate: Floats) -> Floats:
    """Return T + v (S − T), where T is the plain transfer and v the neighbours' variance."""
    transfer = features["neighbour_blend"]
    return transfer + features["neighbour_variance"] * (site_estimate - transfer)


def widened_by_distance(model: Model, usual_km: float) -> Model:
    """Scale an interval that was measured with neighbours at `usual_km` to each day's distance."""

    def margin_function(f: Features, eto: Floats) -> Floats:
        relative = (f["neighbour_km"] + _LEAST_KM) / (usual_km + _LEAST_KM)
        return np.asarray(model.half_widths(f, eto) * relative**_DISTANCE_EXPONENT)

    return replace(model, margin_function=margin_function)


def on_own_inputs(predict: Predict, inputs: Route) -> Predict:
    """Run a model on its own inputs alone, when it is given the features of a larger set."""
    return lambda f: predict(Features(f.days, f.rows, _variables_for(inputs, f.inputs)))


@lru_cache(maxsize=1024)
def _variables_for(inputs: Route, available: Route) -> Route:
    match = match_inputs(inputs, frozenset(available))
    assert match is not None
    return match.route


def _predicted(model: Model, features: Features) -> Floats:
    return model.predict(Features(features.days, features.rows, model.inputs))
