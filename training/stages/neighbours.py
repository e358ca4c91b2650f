"""Adding to a region the models that use its stations' readings of the same day.

There is one for each set of inputs that a site may have, so that no input displaces another.
Each is stacked on the region's best model for those inputs, and fitted on held-out predictions.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from evapora.arrays import Floats
from evapora.estimation.combining import Predict, on_own_inputs, stacked
from evapora.estimation.equations import TEMPERATURES
from evapora.estimation.features import Features
from evapora.estimation.methods import ADAPTED
from evapora.estimation.models import Model, ModelSet
from model_registry.manifest import ModelEntry
from model_registry.runtime import models_from
from training.data.folds import Fold, NeighbourMode
from training.data.input_sets import Names
from training.fitting.transfer import NormalEquations, fit_transfer, normal_equations, prior_slopes
from training.pipeline import TrainedModels
from training.validation.evaluation import LEAST_SCORED_DAYS, with_monotone_ranks
from training.validation.predictions import Predictions, pooled
from training.validation.scores import all_scores
from training.validation.station_bias import StationErrors

_MADE_UNNECESSARY = {"radiation": ("precip", "earlier_rain"), "wind": ("typical_wind",)}
_MODE_INPUTS: dict[NeighbourMode, Names] = {
    "one": ("neighbours",),
    "all": ("neighbours", "several_neighbours"),
}


class _LeftOutStation(NamedTuple):
    fold: int
    features: Features
    alone: Predictions  # by the fold's model that has no neighbours
    equations: NormalEquations


class _CrossValidated(NamedTuple):
    """One neighbour model, fitted at all the stations and without each fold's."""

    entry: ModelEntry
    by_fold: list[Predict]
    predictions: list[Predictions]  # at each left-out station
    member_predictions: list[Predictions]  # on the same days, with no neighbours


def with_neighbour_models(trained: TrainedModels, *, is_short: bool) -> TrainedModels:
    """Add the neighbour models. `is_short` says that the records cannot show a year's errors."""
    folds = [fold for fold, _ in trained.validated]
    ids = [entry.id for entry in trained.entries]
    fold_models = [dict(zip(ids, models.models, strict=True)) for _, models in trained.validated]
    # With two stations, a left-out one has a single neighbour.
    modes = list(_MODE_INPUTS)[: len(folds[0].training)]
    added, by_fold = [], []
    for name, inputs in _site_inputs(trained.entries).items():
        member = min(
            (e for e in trained.entries if e.expected_rmse and set(e.inputs) <= set(inputs)),
            key=lambda entry: entry.expected_rmse or 0,
        )
        for mode in modes:
            entry = ModelEntry(
                id=f"ensemble-{name}-{_MODE_INPUTS[mode][-1].replace('_', '-')}",
                method="ensemble",
                inputs=(*inputs, *_MODE_INPUTS[mode]),
                members=(member.id,),
            )
            fit = _cross_validate(entry, mode, folds, [by_id[member.id] for by_id in fold_models])
            added.append(_evaluated(fit, member, None if is_short else trained.seasonal_shape))
            by_fold.append(fit.by_fold)
    ranks = {entry.id: entry for entry in with_monotone_ranks(added, trained.entries, _information)}
    entries = (*trained.entries, *(ranks[entry.id] for entry in added))
    models = models_from(entries, trained.files)

    def extended(site_only: ModelSet, number: int) -> ModelSet:
        own = zip(models[len(ids) :], by_fold, strict=True)
        more = (replace(final, predict=fitted[number]) for final, fitted in own)
        return replace(site_only, models=[*site_only.models, *more], choices={})

    return replace(
        trained,
        entries=entries,
        final=replace(trained.final, models=models, choices={}),
        validated=[(fold, extended(own, n)) for n, (fold, own) in enumerate(trained.validated)],
    )


def _information(inputs: Sequence[str]) -> set[str]:
    """Add the inputs that a sensor makes unnecessary, so that none of them can displace it."""
    return {*inputs, *(name for sensor in inputs for name in _MADE_UNNECESSARY.get(sensor, ()))}


def _site_inputs(entries: Sequence[ModelEntry]) -> dict[str, Names]:
    """Name each set of inputs that the adapted models take, with the date that neighbours need."""
    names = {
        tuple(dict.fromkeys((*TEMPERATURES, "date", *entry.inputs))): entry.id
        for entry in entries
        if entry.method == ADAPTED
    }
    return {name.removeprefix(f"{ADAPTED}-"): inputs for inputs, name in names.items()}


def _cross_validate(
    entry: ModelEntry, mode: NeighbourMode, folds: Sequence[Fold], members: Sequence[Model]
) -> _CrossValidated:
    """Fit the regression without each fold's stations, and then at all of them."""
    priors, stations = prior_slopes(entry.inputs), []
    for number, (fold, member) in enumerate(zip(folds, members, strict=True)):
        for sample in fold.held_out:
            features = sample.features(entry.inputs, mode)
            if len(target := sample.target(features)):
                estimate = on_own_inputs(member.predict, member.inputs)(features)
                dates = sample.dataset.weather.dates[features.rows]
                equations = normal_equations(features, priors, estimate, target)
                alone = Predictions(dates, target, estimate)
                stations.append(_LeftOutStation(number, features, alone, equations))
    by_fold = []
    for number, member in enumerate(members):
        fit = fit_transfer([each.equations for each in stations if each.fold != number], priors)
        by_fold.append(stacked(member.predict, member.inputs, fit.site_share, fit.coefficients))
    final = fit_transfer([each.equations for each in stations], priors)
    distances = [np.mean(each.features["neighbour_km"]) for each in stations]
    fitted = {
        "shares": (final.site_share,),
        "coefficients": final.coefficients,
        "neighbour_km": round(float(np.mean(distances)), 1) if stations else None,
    }
    return _CrossValidated(
        entry=entry.model_copy(update=fitted),
        by_fold=by_fold,
        predictions=[
            each.alone._replace(estimate=np.maximum(by_fold[each.fold](each.features), 0.0))
            for each in stations
        ],
        member_predictions=[each.alone for each in stations],
    )


def _evaluated(fit: _CrossValidated, member: ModelEntry, shape: Floats | None) -> ModelEntry:
    """Give the model its scores, rank and interval.

    With no seasonal `shape`, the interval is the member's, scaled by the ratio of their errors.
    If the stations share too few days to be scored, the member's interval is kept as it is.
    """
    assert member.expected_rmse and member.margins
    ratio, update = 1.0, dict[str, object]()
    if sum(len(each.dates) for each in fit.predictions) >= LEAST_SCORED_DAYS:
        errors, together = StationErrors(fit.predictions, fit.entry.inputs), pooled(fit.predictions)
        alone = StationErrors(fit.member_predictions, member.inputs)
        ratio = errors.expected_rmse / max(alone.expected_rmse, 1e-6)
        update["scores"] = all_scores(together.estimate, together.target)
        if shape is not None:
            update |= {"margins": errors.margins(shape), "margin_line": None}
    line = member.margin_line
    scaled = {
        "expected_rmse": round(ratio * member.expected_rmse, 4),
        "margins": tuple(round(ratio * margin, 3) for margin in member.margins),
        "margin_line": line and tuple(round(ratio * term, 4) for term in line),
    }
    return fit.entry.model_copy(update=scaled | update)
