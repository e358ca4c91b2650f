"""Running the balance from each field's last known state up to the start of the week."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from evapora.arrays import Booleans, Integers
from evapora.forecasting.weekly import WeeklyForecast
from evapora.irrigation.balance.records import BalanceState
from evapora.irrigation.balance.simulation import SimulatedDay, Simulation
from evapora.irrigation.balance.weather import PAST, Timeline
from evapora.irrigation.resolve import District

_ROUNDING_MM = 0.5
_LEAST_ADJUSTMENT = 0.005


class Past(NamedTuple):
    """The fields with a soil, up to the start. Arrays have one value for each of them."""

    simulation: Simulation
    timeline: Timeline
    # The state to send next time holds only what was observed. Later days are run again.
    observed: BalanceState
    observed_day: Integers
    has_observed_state: Booleans
    at_start: BalanceState  # at the end of the day before the start, forecast days included
    days: list[SimulatedDay]  # the latest ones, if any were asked for
    flags: dict[str, Booleans]


def run_past(district: District, forecasts: Sequence[WeeklyForecast], days_kept: int = 0) -> Past:
    """`forecasts` has one forecast for each zone, and the district at least one soil."""
    timeline = Timeline([forecasts[zone] for zone in district.zone_of[district.soil_rows].tolist()])
    simulation = Simulation(district, timeline, timeline.first_recorded)
    records = simulation.records
    observed_day = np.maximum(timeline.last_observed, records.first - 1)

    state = observed = records.initial_state(simulation.crop_on(PAST))
    below_roots = state.soil.below_roots
    days, assumed = [], np.zeros(len(records.first), bool)
    for number in range(records.first.min(), PAST):
        today = simulation.begin_day(number, state)
        day = simulation.end_day(today, simulation.as_assumed(today))
        if (begins := records.first == number).any():
            observed = today.yesterday.where(begins, observed)
            below_roots = np.where(begins, today.yesterday.soil.below_roots, below_roots)
        state = day.state.where(records.first <= number, state)
        if (is_last := observed_day == number).any():
            observed = state.where(is_last & (records.first <= number), observed)
        assumed |= day.ordered > 0
        if number >= PAST - days_kept:
            days.append(day)

    sent_below = np.array([each.below_roots_mm or 0.0 for each in records.sent])
    # An annual with no state has missed its first weeks; a perennial needs only some past days.
    begins_late = records.start_unknown & (
        ~simulation.root_zones.established | (timeline.first_recorded == PAST)
    )
    flags = {
        "depletion_assumed": ~records.has_state & np.isnan(state.correction.use_since_reading),
        "depletion_capped": below_roots > sent_below + _ROUNDING_MM,
        "weather_gap": begins_late | timeline.any_since(timeline.eto_assumed, records.first),
        "rain_missing": timeline.any_since(timeline.rain_assumed, records.first),
        "irrigations_assumed": assumed,
        "irrigation_not_counted": records.counted.differ_from_the_log(),
        "reading_not_counted": records.has_uncounted_readings(),
        "above_field_capacity": state.soil.extra_storage > _ROUNDING_MM,
        "use_adjusted": np.abs(state.correction.factor - 1) > _LEAST_ADJUSTMENT,
    }
    has_begun = (records.first <= timeline.last_observed + 1) & (timeline.last_observed >= 0)
    has_state = records.has_state | has_begun
    return Past(simulation, timeline, observed, observed_day, has_state, state, days, flags)
