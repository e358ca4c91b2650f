import numpy as np
import pytest

from training.fitting.transfer import fit_transfer, normal_equations


def station(seed, bias):
    """ETo is the transfer, plus 0.5 of the site model's gap, 0.2 of `x`, and a steady bias."""
    rng = np.random.default_rng(seed)
    transfer, gap, x = rng.uniform(2, 8, 2000), rng.normal(size=2000), rng.normal(size=2000)
    x += 2 * bias * transfer  # a term that would explain the bias, if the fit could see it
    target = (1 + bias) * transfer + 0.5 * gap + 0.2 * x
    features = {"neighbour_blend": transfer, "neighbour_variance": 0.25, "x": x}
    return normal_equations(features, ["x"], transfer + 4 * gap, target)


def test_with_no_stations_the_fit_is_the_prior():
    assert fit_transfer([], {"x": 1}) == (0.38, {"intercept": 0, "neighbour_blend": 0.62, "x": 1})


def test_two_stations_move_the_fit_half_way_from_the_prior():
    fit = fit_transfer([station(0, 0.0), station(1, 0.0)], {"x": 0})
    assert (fit.site_share, fit.coefficients["x"]) == pytest.approx((0.44, 0.1), abs=0.01)


def test_many_stations_give_the_daily_slopes_whatever_their_steady_biases():
    fit = fit_transfer([station(n, 0.1 * (-1) ** n) for n in range(200)], {"x": 0})
    assert (fit.site_share, fit.coefficients["x"]) == pytest.approx((0.5, 0.2), abs=0.01)
