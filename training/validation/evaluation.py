"""Scoring exported models on held-out days, which gives each its rank and its interval."""

from collections.abc import Callable, Mapping, Sequence

from evapora.arrays import Floats
from evapora.dates import month_of
from evapora.estimation.equations import TEMPERATURES
from evapora.estimation.models import Model
from model_registry.manifest import ModelEntry
from training.data.folds import Fold
from training.validation import intervals
from training.validation.predictions import Predictions, model_predictions, pooled
from training.validation.scores import all_scores
from training.validation.station_bias import StationErrors

BASELINE = "hargreaves-calibrated"
USUAL_HARGREAVES_RMSE = 0.85  # mm/day: the scale of the worldwide models' ranks
# A few validation years or stations cannot tell apart models whose errors are close.
# Such near ties go to the ensemble, and to the model that uses more of the day.
_SINGLE_MODEL_PENALTY = 1.1
_PENALTY_PER_UNUSED_INPUT = 1.02
_MOST_INPUTS = 13
_RANK_FOR_MORE_INPUTS = 0.99
LEAST_SCORED_DAYS = 60


def evaluate(
    entry: ModelEntry,
    folds: Sequence[Fold],
    models: Sequence[Mapping[str, Model]],
    seasonal_shape: Floats,
) -> ModelEntry | None:
    """Give the entry its scores, rank and interval. Return None if too few days can score it."""
    if any(entry.id not in by_id for by_id in models):
        return None

    def by_station(name: str, inputs: Sequence[str]) -> list[Predictions]:
        return [
            model_predictions(by_id[name], sample, inputs)
            for fold, by_id in zip(folds, models, strict=True)
            for sample in fold.held_out
        ]

    stations = by_station(entry.id, entry.inputs)
    own = pooled(stations)
    if len(own.dates) < LEAST_SCORED_DAYS:
        return None
    if len(stations) > 1:  # a region
        errors = StationErrors(stations, entry.inputs)
        error, margins = errors.expected_rmse, errors.margins(seasonal_shape)
    else:
        error = own.rmse
        margins = intervals.margins(own.errors, month_of(own.dates), seasonal_shape)
    # Models are scored on different days, so the baseline's error corrects for their difficulty.
    on_all, on_these = (
        pooled(by_station(BASELINE, names)).rmse for names in (TEMPERATURES, entry.inputs)
    )
    selection_penalty = _PENALTY_PER_UNUSED_INPUT ** (_MOST_INPUTS - len(entry.inputs))
    selection_penalty *= 1.0 if entry.members else _SINGLE_MODEL_PENALTY
    rank = error * selection_penalty * (on_all + 1e-6) / (on_these + 1e-6)
    return entry.model_copy(
        update={
            "scores": all_scores(own.estimate, own.target),
            "expected_rmse": round(rank, 4),
            "margins": margins,
            "margin_line": None,
        }
    )


def with_monotone_ranks(
    entries: Sequence[ModelEntry],
    others: Sequence[ModelEntry] = (),
    information: Callable[[Sequence[str]], set[str]] = set,
) -> list[ModelEntry]:
    """Lower the ranks so that each entry beats every model that uses a subset of its inputs.

    The entries are compared with each other, and with the models in `others`. `information` may
    add to a model's inputs those that they make unnecessary.
    """
    known = [(information(e.inputs), e.expected_rmse) for e in others if e.expected_rmse]
    ranked = []
    for entry in sorted(entries, key=lambda entry: len(information(entry.inputs))):
        inputs = information(entry.inputs)
        bounds = (_RANK_FOR_MORE_INPUTS * rank for own, rank in known if own < inputs)
        rank = round(min((entry.expected_rmse or 0, *bounds)), 4)
        known.append((inputs, rank))
        ranked.append(entry.model_copy(update={"expected_rmse": rank}))
    return ranked
