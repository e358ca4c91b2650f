"""The manifest: all that a version says about itself. This is the stored format."""

import json
from collections.abc import Iterator
from datetime import date, datetime
from typing import Literal, TypeAlias

from pydantic import (
    BaseModel,
    ConfigDict,
    JsonValue,
    NonNegativeFloat,
    NonNegativeInt,
    ValidationError,
)

from evapora.errors import RegistryError
from evapora.estimation.formula import OPERATORS
from evapora.estimation.methods import METHODS
from evapora.forecasting.climate import Climate
from evapora.site import Site

# Each format has only added keys and features to the one before, so older ones open as they are.
FORMAT_VERSION = 3
Kind: TypeAlias = Literal["station", "region"]
# Temperatures left a larger error than this at every one of 138 stations with measured weather.
_LEAST_REAL_ERROR, _LEAST_REAL_SHARE = 0.3, 0.08  # mm/day, and of the mean ETo


class Stored(BaseModel):
    """A part of the manifest. Keys that a later release adds within the format are passed over."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Period(Stored):
    """The first and last day, and how many days between them were used."""

    start: date
    end: date
    days: int


class ModelEntry(Stored):
    """One method on one set of inputs. Which of the optional parts is set says how it is run."""

    id: str
    method: str
    inputs: tuple[str, ...]
    features: tuple[str, ...] = ()  # the columns of the ONNX input, in order
    file: str | None = None
    column: NonNegativeInt = 0  # of its output, which an ensemble's members share
    coefficients: dict[str, float] | None = None  # of an equation, or of a linear model
    formula: JsonValue = None
    members: tuple[str, ...] = ()  # the ids of the models that an ensemble averages
    shares: tuple[float, ...] | None = None  # of the members, where they do not count alike
    settings: dict[str, float | str] = {}  # what tuning found
    scores: dict[str, float] = {}  # on the validation days, or as published
    expected_rmse: float | None = None  # comparable between models scored on different days
    margins: tuple[float, ...] | None = None  # of the 90% interval: undated, then by month
    margin_line: tuple[float, float] | None = None  # in their place: mm, plus a share of ETo
    neighbour_km: NonNegativeFloat | None = (
        None  # the neighbours' distance that the interval is for
    )
    adjustment: dict[str, float] | None = None  # ETo × (1 + this linear function of features)


class Training(Stored):
    """How a version was trained, and on what."""

    target: str  # "penman-monteith", or "eto" for a column that came with the record
    period: Period
    validation: Period
    validation_scheme: str
    data_sha256: str
    seed: int
    effort: str
    libraries: dict[str, str]
    quality: tuple[str, ...] = ()  # which days were left out, and why


class RegionEntry(Stored):
    """The stations of a region, and the error at each when it was left out [mm/day]."""

    stations: dict[str, Site]
    reach_km: float
    wind_days: dict[str, int] = {}  # how many days each station's typical wind was measured on
    left_out_rmse: dict[str, dict[str, float]] = {}  # for the world, by group of countries


class Manifest(Stored):
    """A version of a station or region. The registry sets `version` and `files` on publishing."""

    format_version: int = FORMAT_VERSION
    kind: Kind = "station"
    id: str
    version: int = 0
    created: datetime
    origin: Literal["trained", "published"] = "trained"
    source: str | None = None  # whose records or coefficients
    site: Site  # for a region, the middle of its stations
    typical_wind: float | None = None  # a station's mean at 2 m, as measured [m/s]
    training: Training | None = None
    ranges: dict[str, tuple[float, float]] = {}
    score: float | None = None  # validation RMSE of `auto` from temperatures [mm/day]
    models: tuple[ModelEntry, ...]
    region: RegionEntry | None = None
    forecast: Climate | None = None  # what weekly forecasts need, and their backtest
    files: dict[str, str] = {}  # name to SHA-256

    @property
    def caution(self) -> str | None:
        """A warning if the scores and intervals are better than they can really be."""
        supplied = self.training and self.training.target == "eto"
        if not (supplied and self.forecast and self.score is not None):
            return None
        usual_eto = self.forecast.normals[0].eto[0]
        if self.score >= min(_LEAST_REAL_ERROR, _LEAST_REAL_SHARE * usual_eto):
            return None
        return (
            "The ETo that this was trained on follows temperature so closely that it was probably "
            "computed from it. Real errors are larger than its scores and intervals say."
        )


def require_known_models(manifest: Manifest, where: str) -> None:
    """Refuse a method or an operator that a later release added without a new format."""
    for entry in manifest.models:
        unknown = [name for name in _operators(entry.formula) if name not in OPERATORS]
        if entry.method not in METHODS:
            unknown = [entry.method]
        if unknown:
            raise RegistryError(
                f"{where} uses {unknown[0][:40]!r}, which this release of Evapora does not have. "
                "Upgrade Evapora."
            )


def _operators(formula: JsonValue) -> Iterator[str]:
    if isinstance(formula, list) and formula:
        yield str(formula[0])
        for operand in formula[1:]:
            yield from _operators(operand)


def parse_manifest(content: bytes, where: str) -> Manifest:
    """Read a manifest, refusing one from a later format before looking at anything else in it."""
    try:
        document = json.loads(content)
        found = document["format_version"]
        if found > FORMAT_VERSION:
            raise RegistryError(
                f"{where} is in registry format {found}, and this release of Evapora reads "
                f"formats up to {FORMAT_VERSION}. Upgrade Evapora."
            )
        return Manifest.model_validate(document)
    except (ValidationError, ValueError, KeyError, TypeError) as error:
        raise RegistryError(f"{where} has a damaged manifest: {error}") from error
