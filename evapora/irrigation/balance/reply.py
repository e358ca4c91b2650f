"""A balance as plain data: each field's state, and its days."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np

from evapora.arrays import Floats
from evapora.irrigation.balance.past import Past
from evapora.irrigation.balance.simulation import SimulatedDay
from evapora.irrigation.balance.weather import PAST
from evapora.irrigation.rules import IrrigationRules
from evapora.sheets import Reply, as_rows

_STATE_DECIMALS = 6  # so many that a season in pieces has its irrigations on the same days
_NO_DATE = np.datetime64("NaT", "D")
_ALWAYS_IN_A_STATE = ("date", "mm", "surface_mm")
DAY_COLUMNS = (
    "date", "basis", "eto_mm", "etc_mm", "use_mm", "ks", "rain_mm", "runoff_mm", "irrigation_mm",
    "drainage_mm", "depletion_mm", "allowed_mm", "available_mm", "ponded_mm",
)  # fmt: skip


def states(past: Past) -> list[Reply | None]:
    """Each field's state, to be sent back as `depletion`. It is None until a day is observed."""
    soil, records = past.observed.soil, past.simulation.records
    irrigated, since = records.counted.total_until(past.observed_day)
    last_irrigation, last_depth = records.counted.last_until(past.observed_day)
    factor, use_since_reading = past.observed.correction
    last_reading = records.last_reading_until(past.observed_day)
    was_read = np.isfinite(last_reading)

    def numbers(values: Floats) -> Any:
        return (values.round(_STATE_DECIMALS) + 0.0).tolist()

    def dates(days: Any, where: Any) -> Any:
        found = past.simulation.start + np.where(where, days - PAST, 0).astype(np.int64)
        return np.where(where, np.maximum(found, np.datetime64(date.min)), _NO_DATE).tolist()

    columns = {
        "date": dates(past.observed_day, past.has_observed_state),
        "mm": numbers(np.maximum(soil.dr, 0)),
        "surface_mm": numbers(soil.de),
        "wetted_fraction": numbers(np.where(soil.fw < 1, soil.fw, 0)),
        "ponded_mm": numbers(np.maximum(-soil.dr, 0)),
        "below_roots_mm": numbers(soil.below_roots),
        "snow_mm": numbers(soil.snow),
        "uncertainty_mm": numbers(past.observed.uncertainty),
        "irrigations_assumed": records.irrigations_assumed.tolist(),
        "irrigated_mm": numbers(irrigated),
        "irrigated_since": dates(since, irrigated > 0),
        "last_irrigation": dates(last_irrigation, last_depth > 0),
        "last_irrigation_mm": numbers(last_depth),
        "extra_storage_mm": numbers(soil.extra_storage),
        "use_factor": numbers(np.where(was_read | (factor != 1), factor, 0)),
        "last_reading": dates(last_reading, was_read),
        "use_since_reading_mm": numbers(np.nan_to_num(use_since_reading)),
    }
    return [
        {name: value for name, value in state.items() if value or name in _ALWAYS_IN_A_STATE}
        if state["date"]
        else None
        for state in as_rows(columns)
    ]


def day_lists(past: Past, week: Sequence[SimulatedDay]) -> list[list[Reply]]:
    """For each field, the kept days since its balance began, and then the week."""
    simulation, timeline, days = past.simulation, past.timeline, [*past.days, *week]
    numbers = np.arange(len(days)) + PAST - len(past.days)
    dates = (simulation.start + (numbers - PAST)).tolist()
    values = np.array([_values(day, simulation.rules) for day in days])
    values = values.round(2).transpose(2, 0, 1) + 0.0  # fields × days × columns
    is_forecast = numbers > timeline.last_observed[:, None]
    is_gap = timeline.eto_assumed[numbers].T[timeline.place]
    bases = np.select([is_forecast, is_gap], ["forecast", "gap"], "recent").tolist()
    skipped = (np.minimum(simulation.records.first, PAST) - numbers[0]).clip(0).tolist()
    return [
        [
            dict(zip(DAY_COLUMNS, (day, basis, *row), strict=True))
            for day, basis, row in zip(dates[at:], own[at:], rows[at:].tolist(), strict=True)
        ]
        for at, own, rows in zip(skipped, bases, values, strict=True)
    ]


def _values(day: SimulatedDay, rules: IrrigationRules) -> list[Floats]:
    flows, dr = day.flows, day.state.soil.dr
    return [
        day.weather.eto, flows.etc, flows.eta, flows.ks, day.weather.precipitation, flows.runoff,
        flows.irrigation, flows.dp, np.maximum(dr, 0),
        np.maximum(rules.irrigation_level(day.crop), 0), day.crop.taw,
        np.where(day.crop.flooded, np.maximum(-dr, 0), 0.0),
    ]  # fmt: skip
