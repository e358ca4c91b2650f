"""Choosing the model that answers a day, from the inputs that the day has."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple, cast

from evapora.errors import argument_error, did_you_mean, near_names
from evapora.estimation.combining import (
    bias_corrected,
    inverse_variance_mean,
    minimum_variance_mean,
    with_added_error,
    with_enclosing_interval,
)
from evapora.estimation.equations import TEMPERATURES, Coefficients, Route
from evapora.estimation.inputs import (
    GRID_TEMPERATURE_ERROR,
    grid_temperatures,
    ignores_a_sensor,
    match_inputs,
    reported_inputs,
)
from evapora.estimation.methods import (
    ADAPTED,
    METHODS,
    WORLDWIDE,
    equation_of,
    is_equation,
    runs_anywhere,
)
from evapora.estimation.models import Model, ModelSet
from evapora.estimation.sensors import SENSORS

# For each input, the feature whose training range a day is checked against.
_RANGE_CHECKED = {"tmax": "tmax", "tmin": "tmin", "ra": "ra", "wind": "u2", "rs": "rs"}
_RANGE_CHECKED |= dict.fromkeys(("ea", "tdew", "rhmax", "rhmean"), "ea")
_RANGE_CHECKED |= {"typical_wind": "typical_wind"}
_MOST_CACHED = 512
# The worldwide model replaces a region's own only if its interval is under this share of it.
_CLEARLY_NARROWER = 0.7
_HARGREAVES, _PENMAN_MONTEITH = "hargreaves-calibrated", "penman-monteith"
# The equations for a day far outside a model's training range, in order of precedence.
FALLBACK_EQUATIONS = (_HARGREAVES, _PENMAN_MONTEITH)
_SITE_FEATURES = ("elevation", "typical_wind", "ra")


class Provenance(NamedTuple):
    """How a day's ETo was made: the method, the inputs it used, and those it estimated."""

    method: str | None
    inputs: tuple[str, ...]
    estimated: tuple[str, ...]


class Choice(NamedTuple):
    """A model matched to a day's inputs, with the training ranges that apply to it."""

    model: Model
    source: Provenance
    ranges: Mapping[str, tuple[float, float]]


def require_method(models: ModelSet, method: str) -> None:
    """Refuse a method that does not exist, or that this place has no model for."""
    if method == "auto" or any(model.method == method for model in models.models):
        return
    if method not in METHODS:
        message = f"unknown method {method[:50]!r}.{did_you_mean(near_names(method, METHODS))}"
    elif runs_anywhere(method):
        return
    elif METHODS[method].needs_normals:
        message = f"{method} is not fitted here, so it needs the twelve temperature_normals."
    else:
        offered = ", ".join(methods_among({model.method for model in models.models}))
        message = f"{method} needs a station that was trained with it. This place has: {offered}."
    raise argument_error("method", message)


def methods_among(trained: set[str]) -> list[str]:
    """List the methods that a place can answer, given the methods that it was trained with."""
    return [method for method in METHODS if method in trained or runs_anywhere(method)]


def choose(models: ModelSet, method: str, available: frozenset[str]) -> Choice | None:
    """Choose the model that answers `method` for a day with these inputs; None if none can."""
    return _cached(_choose, models, method, available)


def choose_fallback(models: ModelSet, method: str, available: frozenset[str]) -> Choice | None:
    """Choose one of `FALLBACK_EQUATIONS`, for a day far outside its model's training range."""
    return _cached(_fallback, models, method, available)


def _cached(
    chooser: Callable[[ModelSet, str, frozenset[str]], Choice | None],
    models: ModelSet,
    method: str,
    available: frozenset[str],
) -> Choice | None:
    key = (chooser, method, available)
    try:
        return cast(Choice | None, models.choices[key])
    except KeyError:
        if len(models.choices) >= _MOST_CACHED:
            models.choices.clear()
        choice = models.choices[key] = chooser(models, method, available)
        return choice


def fallback_for(choice: Choice, quantity: str) -> str | None:
    """Name the equation to use when this quantity is far outside its training range, if any."""
    if "background" in choice.source.inputs:
        return None  # the model is Penman-Monteith on the grid, with a bounded correction
    if choice.model.method in (WORLDWIDE, ADAPTED):
        if quantity in _SITE_FEATURES:
            return None  # these act through the model's base equation, which extrapolates
        return _PENMAN_MONTEITH if _sensors(choice) else _HARGREAVES
    if quantity in (*TEMPERATURES, "trange"):
        return _HARGREAVES
    # A gale or a very dry day is no reason to ignore the sensor that shows it.
    return None if quantity in _SITE_FEATURES else _PENMAN_MONTEITH


def equation_model(method: str, inputs: Route, coefficients: Coefficients) -> Model:
    """Wrap an equation and its coefficients as a model that has not been validated."""
    formula = equation_of(method).formula
    return Model(method, inputs, lambda f: formula(f, coefficients), coefficients=coefficients)


def _choose(models: ModelSet, method: str, available: frozenset[str]) -> Choice | None:
    if is_equation(method):
        return _equation(models, method, available)
    if method == "auto":
        choice = _auto(models, available)
    else:
        among = models.world() if method == WORLDWIDE and models.world else models
        choice = _best(among, available, method)
    if choice and models.typical_wind:  # the station's own, which the caller did not send
        sent = tuple(name for name in choice.source.inputs if name != "typical_wind")
        return choice._replace(source=choice.source._replace(inputs=sent))
    return choice


def _auto(models: ModelSet, available: frozenset[str]) -> Choice | None:
    """Choose Penman-Monteith for a complete day, and else the model with the least error."""
    reference = _equation(models, "penman-monteith", available)
    assert reference is not None  # FAO-56 can estimate every input but the temperatures
    unmeasured = set(reference.source.estimated) - set(TEMPERATURES)
    if not unmeasured:
        if not grid_temperatures(available):
            return reference
        exact = replace(reference.model, rmse=0.0, margins=(0.0,))
        return reference._replace(model=with_added_error(exact, GRID_TEMPERATURE_ERROR))
    own = _best(models, available)
    world = _best(models.world(), available) if models.world else None
    if own and not _uses_a_grid(own) and (both := _with_own_grid_model(models, own, available)):
        return _with_other_sensors(both, world) if world and _lacks_a_sensor(own, world) else both
    if own and world:
        return _own_or_world(models, own, world)
    if own or world:
        return own or world
    if unmeasured == set(SENSORS.values()):
        return _equation(models, "hargreaves", available)
    return reference


def _own_or_world(models: ModelSet, own: Choice, world: Choice) -> Choice:
    """Take the place's own model, and the worldwide one too if that uses more of the day."""
    if own.model.margins is None or world.model.margins is None:
        return own._replace(model=with_enclosing_interval(own.model, world.model))
    if _uses_a_grid(world) and not _uses_a_grid(own):
        return _with_the_grid(models, own, world)
    if not _lacks_a_sensor(own, world):
        return own
    if models.region:  # no averaging here, so that stored regions keep their answers
        return world if world.model.margins[0] < _CLEARLY_NARROWER * own.model.margins[0] else own
    return _with_other_sensors(own, world)


def _lacks_a_sensor(own: Choice, world: Choice) -> bool:
    return bool(_sensors(world) - _sensors(own))


def _with_other_sensors(own: Choice, world: Choice) -> Choice:
    """Average in the worldwide model, which has the other sensors but not the station's bias."""
    return _combined(own, world, inverse_variance_mean(own.model, world.model))


def _with_own_grid_model(models: ModelSet, own: Choice, available: frozenset[str]) -> Choice | None:
    """Average in the station's best model for the day's background, if it was trained with one."""
    gridded = min(
        filter(_uses_a_grid, _candidates(models, available)), key=_expected_error, default=None
    )
    if gridded is None or not (own.model.margins and gridded.model.margins):
        return None
    return _combined(own, gridded, minimum_variance_mean(own.model, gridded.model))


def _with_the_grid(models: ModelSet, own: Choice, world: Choice) -> Choice:
    """Combine a place's own model with the worldwide model that can use the day's background."""
    # Regions of registry formats 1 and 2 have linear neighbour models, and keep their answers.
    if "neighbours" in own.model.inputs and own.model.method == "ensemble":
        gridded = world.model
        if _takes_only_unscaled_wind(gridded):  # the neighbours show its level better
            gridded = bias_corrected(gridded, own.model)
        model = minimum_variance_mean(own.model, gridded)
    elif "no_thermometer" in world.model.inputs:
        return world
    elif models.region or own.model.method == ADAPTED:
        model = inverse_variance_mean(own.model, world.model)
    else:  # a station's own model has no steady bias there, and a grid's model may have a large one
        model = inverse_variance_mean(own.model, bias_corrected(world.model, own.model))
    return _combined(own, world, model)


def _combined(own: Choice, other: Choice, mean: Model) -> Choice:
    inputs = tuple(dict.fromkeys((*own.source.inputs, *other.source.inputs)))
    source = Provenance("ensemble", inputs, own.source.estimated)
    return Choice(mean, source, own.ranges or other.ranges)


def _uses_a_grid(choice: Choice) -> bool:
    return any(name.startswith("grid_") for name in choice.model.inputs)


def _takes_only_unscaled_wind(model: Model) -> bool:
    """Say whether a model takes only the wind from its grid, with no typical wind to scale it."""
    return {"grid_ea", "grid_rs", "typical_wind"}.isdisjoint(model.inputs)


def _sensors(choice: Choice) -> set[str]:
    return {SENSORS[name] for name in choice.model.inputs if name in SENSORS}


def _fallback(models: ModelSet, method: str, available: frozenset[str]) -> Choice | None:
    """Choose the equation. If it has no interval here, it takes Hargreaves' worldwide one."""
    if method == _HARGREAVES and not any(model.method == method for model in models.models):
        method = "hargreaves"  # it was not calibrated here
    choice = _equation(models, method, available)
    if choice is None or choice.model.margins is not None:
        return choice
    worldwide = _best(models.world() if models.world else models, available, "hargreaves")
    if worldwide is None:
        return choice
    return choice._replace(model=replace(choice.model, margin_function=worldwide.model.half_widths))


def _best(models: ModelSet, available: frozenset[str], method: str | None = None) -> Choice | None:
    """Choose the model with the least expected error, among all or among those of one method."""
    return min(_candidates(models, available, method), key=_expected_error, default=None)


def _expected_error(choice: Choice) -> float:
    return math.inf if choice.model.rmse is None else choice.model.rmse


def _candidates(
    models: ModelSet, available: frozenset[str], method: str | None = None
) -> Iterator[Choice]:
    for model in models.models:
        if method in (None, model.method) and (choice := _match(models, model, available)):
            yield choice


def _match(models: ModelSet, model: Model, available: frozenset[str]) -> Choice | None:
    """Feed the model from the day's inputs, and add the error of any substitute to its own."""
    match = match_inputs(model.inputs, available)
    if match is None or ignores_a_sensor(match.route, available):
        return None
    inputs, error, estimated = match.route, match.error, match.estimates
    if is_equation(model.method) and (
        used := equation_of(model.method).inputs_from(frozenset(inputs))
    ):
        estimated += used[1]
    if grid_temperatures(available) and "no_thermometer" not in inputs:
        # With no thermometer at all, the site's offset from the grid is unknown too.
        factor = 2 if "no_thermometer" in available else 1
        error = math.hypot(error, factor * GRID_TEMPERATURE_ERROR)
    matched = with_added_error(replace(model, inputs=inputs), error)
    return _choice(models, matched, estimated, available)


def _equation(models: ModelSet, method: str, available: frozenset[str]) -> Choice | None:
    """Feed an equation every input that it can use. It has an interval if that was validated."""
    equation = equation_of(method)
    if (used := equation.inputs_from(available)) is None:
        return None
    inputs, estimated = used
    own = [model.coefficients for model in models.models if model.method == method]
    model = equation_model(method, inputs, own[0] if own else equation.published)
    added_error = GRID_TEMPERATURE_ERROR if grid_temperatures(available) else 0.0
    for validated in _candidates(models, frozenset(inputs), method):
        if set(validated.model.inputs) == set(inputs) - {"pressure"}:
            known = with_added_error(validated.model, added_error)
            model = replace(
                model, rmse=known.rmse, margins=known.margins, margin_function=known.margin_function
            )
    return _choice(models, model, estimated, available)


def _choice(models: ModelSet, model: Model, estimated: Route, available: frozenset[str]) -> Choice:
    """Complete a choice with its provenance and the ranges to check."""
    source = Provenance(
        model.method,
        reported_inputs(model.inputs, available),
        grid_temperatures(available) + estimated,
    )
    # With neighbours the model is Penman-Monteith on their readings, which holds in any weather.
    checked = () if model.rmse is None or "neighbours" in source.inputs else model.inputs
    wanted = [_RANGE_CHECKED[name] for name in checked if name in _RANGE_CHECKED]
    wanted += ["trange", "elevation"] if set(TEMPERATURES) <= set(checked) else []
    ranges = {name: models.ranges[name] for name in wanted if name in models.ranges}
    return Choice(model, source, ranges)
