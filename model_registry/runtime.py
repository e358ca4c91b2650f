"""Turning a manifest and its files into models that run. Nothing is unpickled or evaluated."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, cached_property
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from evapora.arrays import Floats
from evapora.errors import RegistryError
from evapora.estimation.choice import equation_model
from evapora.estimation.combining import stacked, widened_by_distance
from evapora.estimation.equations import linear
from evapora.estimation.features import Features
from evapora.estimation.formula import Formula, evaluate
from evapora.estimation.methods import WORLDWIDE, is_equation
from evapora.estimation.models import Model, ModelSet, Region
from model_registry.manifest import Manifest, ModelEntry

Predict = Callable[[Features], Floats]
INPUT_NAME, OUTPUT_NAME = "features", "eto"
_OUTPUTS = [OUTPUT_NAME]
_BLOCK = 256  # rows; a kernel model holds a number for each row and centre


class OnnxModel:
    """A graph from float32 features to ETo. Most are never used, so a session starts lazily."""

    def __init__(self, content: bytes) -> None:
        self._content = content

    @cached_property
    def _session(self) -> Any:
        import onnxruntime

        options = onnxruntime.SessionOptions()
        # Workers are processes; threads and arenas for each of many small models only cost memory.
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.enable_cpu_mem_arena = options.enable_mem_pattern = False
        options.log_severity_level = 4
        try:
            return onnxruntime.InferenceSession(self._content, options, ["CPUExecutionProvider"])
        except Exception as error:  # ONNX Runtime's errors share no narrower base
            raise RegistryError(f"A model does not load in ONNX Runtime: {error}") from error

    def __call__(self, matrix: Floats) -> NDArray[np.float32]:
        """Return ETo [mm/day], with a row for each day and a column for each model in the graph."""
        if len(matrix) > _BLOCK:
            return np.vstack([self(matrix[n : n + _BLOCK]) for n in range(0, len(matrix), _BLOCK)])
        rows = matrix.astype(np.float32, order="C")
        eto: NDArray[np.float32] = self._session.run(_OUTPUTS, {INPUT_NAME: rows})[0]
        return eto


def build_models(manifest: Manifest, files: Mapping[str, bytes]) -> ModelSet:
    """Build a version's models, ready for `estimate`."""
    stored = manifest.region
    region = (
        Region(stored.stations, stored.reach_km, stored.wind_days)
        if stored and stored.stations
        else None
    )
    own = models_from(manifest.models, files)
    models = ModelSet(
        own, manifest.ranges, region, typical_wind=manifest.typical_wind, climate=manifest.forecast
    )
    is_worldwide = any(entry.method == WORLDWIDE for entry in manifest.models)
    return replace(models, world=None) if is_worldwide else models


def models_from(entries: tuple[ModelEntry, ...], files: Mapping[str, bytes]) -> list[Model]:
    """Build a model for each entry. An ensemble's entry must come after those of its members."""
    predictors: dict[str, Predict] = {}
    by_id = {entry.id: entry for entry in entries}
    graph = cache(lambda name: OnnxModel(files[name]))
    for entry in entries:
        try:
            members = [(by_id[name], predictors[name]) for name in entry.members]
            own = _ensemble(entry, members, graph) if members else _predictor(entry, graph)
            predictors[entry.id] = _adjusted(own, entry.adjustment)
        except KeyError as error:
            raise RegistryError(f"The model {entry.id} needs {error}, which is missing.") from error
    return [_model(entry, predictors[entry.id]) for entry in entries]


def _model(entry: ModelEntry, predict: Predict) -> Model:
    model = Model(
        method=entry.method,
        inputs=entry.inputs,
        predict=predict,
        rmse=entry.expected_rmse,
        margins=entry.margins,
        coefficients=entry.coefficients or {},
        margin_function=_linear_margin(*entry.margin_line) if entry.margin_line else None,
    )
    return model if entry.neighbour_km is None else widened_by_distance(model, entry.neighbour_km)


def _linear_margin(least: float, share: float) -> Callable[[Features, Floats], Floats]:
    return lambda _, eto: least + share * np.maximum(eto, 0.0)


def _adjusted(predict: Predict, adjustment: Mapping[str, float] | None) -> Predict:
    return predict if adjustment is None else lambda f: predict(f) * (1 + linear(f, adjustment))


def _ensemble(
    entry: ModelEntry, members: list[tuple[ModelEntry, Predict]], graph: Callable[[str], OnnxModel]
) -> Predict:
    """Members that are the columns of one graph, in order, are run in one call."""
    if entry.coefficients and entry.shares:  # a linear model, stacked on one member
        ((member, of_member),) = members
        return stacked(of_member, member.inputs, entry.shares[0], entry.coefficients)
    shares, first = np.array(entry.shares or [1 / len(members)] * len(members)), members[0][0]
    count = sum(m.file == first.file and m.column == n for n, (m, _) in enumerate(members))
    if not first.file or count < 2:
        return lambda features: shares @ [predict(features) for _, predict in members]
    joint, names, joint_shares = graph(first.file), first.features, shares[:count]
    others = list(zip(shares[count:], (predict for _, predict in members[count:]), strict=True))

    def predict(features: Features) -> Floats:
        eto: Floats = joint(features.matrix(names)).dot(joint_shares)
        for share, other in others:
            eto += share * other(features)
        return eto

    return predict


def _predictor(entry: ModelEntry, graph: Callable[[str], OnnxModel]) -> Predict:
    if entry.file:
        own, names, column = graph(entry.file), entry.features, entry.column
        return lambda features: own(features.matrix(names))[:, column].astype(np.float64)
    if entry.formula is not None:
        formula = cast(Formula, entry.formula)
        return lambda features: evaluate(formula, features.__getitem__)
    coefficients = entry.coefficients
    if coefficients is None:
        raise KeyError("coefficients")
    if is_equation(entry.method):
        return equation_model(entry.method, entry.inputs, coefficients).predict
    return lambda features: linear(features, coefficients)
