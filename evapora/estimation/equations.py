"""The table of equations: what each needs of a day, its formula, and its usual coefficients."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np

from evapora.arrays import Floats
from evapora.estimation.features import Features
from evapora.physics import empirical
from evapora.physics.penman_monteith import HUMIDITY_ROUTES

Coefficients: TypeAlias = Mapping[str, float]
Route: TypeAlias = tuple[str, ...]

TEMPERATURES = ("tmax", "tmin", "ra")


class Need(NamedTuple):
    """Ways to one quantity, best first. An empty route means that a day can do without."""

    routes: tuple[Route, ...]
    stands_in_for: str | None = None
    measured_routes: int = 0  # how many of the first routes are measurements, not stand-ins


@dataclass(frozen=True)
class Equation:
    """`defaults` is None for an equation that has no meaning until it is calibrated."""

    formula: Callable[[Features, Coefficients], Floats]
    needs: tuple[Need, ...] = ()
    defaults: Coefficients | None = field(default_factory=dict)
    calibrated: str | None = None  # the coefficient that training fits

    def inputs_from(self, available: frozenset[str]) -> tuple[Route, Route] | None:
        """The inputs it would use and those it would estimate; None if the day lacks some."""
        inputs, estimated = list(TEMPERATURES), []
        for need in self.needs:
            route = next((each for each in need.routes if available.issuperset(each)), None)
            if route is None:
                return None
            inputs += route
            if need.stands_in_for and need.routes.index(route) >= need.measured_routes:
                estimated.append(need.stands_in_for)
        return tuple(dict.fromkeys(inputs)), tuple(estimated)


_SOLAR = (("rs",), ("sunshine", "date"))
_RELATIVE_HUMIDITY = (("rhmean",), ("rhmax", "rhmin"), ("ea",), ("tdew",))
HUMIDITY = Need((*HUMIDITY_ROUTES, ()), "ea", len(HUMIDITY_ROUTES))
RADIATION = Need((("rn",), *_SOLAR, ()), "rs", 3)
_WIND = Need((("wind",), ()), "wind", 1)
_PRESSURE = Need((("pressure",), ()))


def _hargreaves(f: Features, coefficients: Coefficients) -> Floats:
    # Some published exponents were fitted to Ra in MJ/m²/day: for them `ra_factor` is 1.
    k = coefficients["k"] * coefficients.get("ra_factor", 0.408) / 0.408
    return empirical.hargreaves(f["tmax"], f["tmin"], f["ra"], k, coefficients["exponent"])


def _hargreaves_radiation(f: Features, coefficients: Coefficients) -> Floats:
    if "rs" in f.measured or "sunshine" in f.measured:
        rs = f["rs"]
    else:
        rs = empirical.valiantzas_solar(f["tmax"], f["tmin"], f["ra"], f["rh"])
    return coefficients["ahc"] * empirical.hargreaves_radiation(f["tmean"], rs)


def _priestley_taylor(f: Features, coefficients: Coefficients) -> Floats:
    return empirical.priestley_taylor(f["slope"], f["gamma"], f["rn"], coefficients["alpha"])


def _valiantzas(f: Features, coefficients: Coefficients) -> Floats:
    return coefficients["ahc"] * empirical.valiantzas(f["tmax"], f["tmin"], f["ra"], f["rh"])


def _camargo(f: Features, coefficients: Coefficients) -> Floats:
    tmax, tmin, index = f["tmax"], f["tmin"], coefficients["heat_index"]
    if "k1" in coefficients:
        k1, k2 = coefficients["k1"], coefficients["k2"]
        return empirical.camargo_fitted(tmax, tmin, f["daylight"], index, k1, k2)
    past_peak = empirical.effective_temperature(tmax, tmin) > empirical.CAMARGO_PEAK
    f.days.flag("camargo_past_peak", past_peak, f.rows)
    return empirical.camargo(tmax, tmin, f["daylight"], index)


def _penman_monteith(f: Features, _: Coefficients) -> Floats:
    return f["penman_monteith"]


def linear(f: Features, coefficients: Coefficients) -> Floats:
    """`intercept`, plus each other coefficient times the feature of its name."""
    terms = (weight * f[name] for name, weight in coefficients.items() if name != "intercept")
    return np.asarray(sum(terms, coefficients["intercept"]))


HARGREAVES = {"k": empirical.HARGREAVES_K, "exponent": 0.5}
EQUATIONS = {
    "penman-monteith": Equation(_penman_monteith, (HUMIDITY, RADIATION, _WIND, _PRESSURE)),
    "hargreaves": Equation(_hargreaves, (), HARGREAVES),
    "hargreaves-calibrated": Equation(_hargreaves, (), None, "k"),
    "hargreaves-exponent": Equation(_hargreaves, (), None, "exponent"),
    "hargreaves-radiation": Equation(
        _hargreaves_radiation,
        (Need((*_SOLAR, *_RELATIVE_HUMIDITY), "rs", len(_SOLAR)),),
        {"ahc": 1.0},
        "ahc",
    ),
    "camargo": Equation(_camargo, (Need((("date",),)),), None, "k1"),
    "priestley-taylor": Equation(
        _priestley_taylor,
        (HUMIDITY, RADIATION, _PRESSURE),
        {"alpha": empirical.PRIESTLEY_TAYLOR_ALPHA},
        "alpha",
    ),
    "valiantzas": Equation(_valiantzas, (Need(_RELATIVE_HUMIDITY),), {"ahc": 1.0}, "ahc"),
}
