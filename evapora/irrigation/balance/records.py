"""What is recorded of each field: its last state, its irrigations and its readings."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from evapora.arrays import Booleans, Floats, Integers
from evapora.forecasting.climate import WEEK
from evapora.irrigation.balance.counted import CountedIrrigations
from evapora.irrigation.balance.logs import FieldLog, day_numbers, days_or_never
from evapora.irrigation.balance.weather import PAST
from evapora.irrigation.fields import Depletion, Field
from evapora.irrigation.properties import column
from evapora.irrigation.rules import IrrigationRules
from evapora.irrigation.soil_water.daily_step import SoilWater
from evapora.irrigation.soil_water.readings import UseCorrection, corrected_use, measured_depletion
from evapora.irrigation.soil_water.root_zones import CropDay, RootZones

_SOWN_WITHIN = 7  # days before the first known weather, for a balance still to begin at planting
_NO_STATE = Depletion(date.min, 0)


class BalanceState(NamedTuple):
    """All that a balance carries from one day to the next, with one value for each field."""

    soil: SoilWater
    uncertainty: Floats  # how much drier the root zone may be [mm]
    correction: UseCorrection

    def where(self, chosen: Booleans, other: "BalanceState") -> "BalanceState":
        """This state for the chosen fields, and the other one for the rest."""
        if chosen.all():
            return self

        def mixed(these: Iterable[Floats], others: Iterable[Floats]) -> Iterator[Floats]:
            return (np.where(chosen, *pair) for pair in zip(these, others, strict=True))

        return BalanceState(
            SoilWater(*mixed(self.soil, other.soil)),
            np.where(chosen, self.uncertainty, other.uncertainty),
            UseCorrection(*mixed(self.correction, other.correction)),
        )


class FieldRecords:
    """Where the balance of each field begins, and the water that the field is known to get."""

    def __init__(
        self,
        fields: Sequence[Field],
        root_zones: RootZones,
        rules: IrrigationRules,
        start: date,
        first_recorded: Integers,
    ) -> None:
        """`first_recorded` is the first day that has any weather, at each field."""
        self._root_zones, self._rules, self._start = root_zones, rules, start
        self.sent = [field.depletion or _NO_STATE for field in fields]
        after_state = day_numbers((state.date for state in self.sent), start) + 1
        self.has_state: Booleans = (after_state >= 0) & [bool(field.depletion) for field in fields]
        self.log = FieldLog.of_irrigations(fields, start)
        self.readings = FieldLog.of_readings(fields, start)

        # Whoever follows a field's depletion is taken to send its irrigations too.
        is_followed = self.has_state & [not state.irrigations_assumed for state in self.sent]
        self.irrigations_assumed: Booleans = ~is_followed & [f.irrigations is None for f in fields]

        # With no state, the soil is full at planting, if the weather reaches back so far.
        planted = root_zones.calendar.planted - np.datetime64(start).astype(np.int64) + PAST
        self.from_planting = ~self.has_state & (
            planted >= np.maximum(first_recorded - _SOWN_WITHIN, 0)
        )
        self.start_unknown: Booleans = ~self.has_state & ~self.from_planting
        first_logged = (log.first_day(log.days >= 0) for log in (self.log, self.readings))
        earliest = np.minimum(first_recorded, np.minimum(*first_logged))
        self.first: Integers = np.select(
            [self.has_state, self.from_planting], [after_state, planted], earliest
        ).astype(np.int64)
        self.counted = CountedIrrigations(self.sent, self.log, self.first, start)
        self._sent = self._as_sent()
        on_the_eve = self.readings.days == self.first[self.readings.rows] - 1
        self._reading_on_the_eve = self.readings.mean(on_the_eve)

    def _as_sent(self) -> BalanceState:
        def part(name: str, absent: float = 0.0) -> Floats:
            return np.where(self.has_state, column(self.sent, name, absent), absent)

        dr, tew = part("mm") - part("ponded_mm"), self._root_zones.tew
        # The surface dries first, so it lacks at least what the root zone does.
        usual_de = np.where(self.has_state, np.clip(dr, 0, tew), tew)
        de = part("surface_mm", np.nan)
        soil = SoilWater(
            dr=dr,
            de=np.where(np.isnan(de), usual_de, de),
            fw=part("wetted_fraction", 1.0),
            below_roots=part("below_roots_mm"),
            snow=part("snow_mm"),
            extra_storage=part("extra_storage_mm"),
        )
        was_read = self.has_state & [state.last_reading is not None for state in self.sent]
        since_reading = np.where(was_read, part("use_since_reading_mm"), np.nan)
        correction = UseCorrection(part("use_factor", 1.0), since_reading)
        return BalanceState(soil, part("uncertainty_mm"), correction)

    def initial_state(self, crop: CropDay) -> BalanceState:
        """The state on the eve of a day with these crops, for the fields that begin on that day."""
        sent, rules = self._sent, self._rules
        # A crop that was not followed is somewhere between one irrigation and the next.
        refilled = rules.refilled_level(crop)
        half = (rules.irrigation_level(crop) - refilled) / 2
        dr = np.where(self.start_unknown, refilled + half, sent.soil.dr)
        # What young roots cannot hold is the dry soil that an earlier crop left below them.
        beyond_roots = np.maximum(dr - crop.of_the_day_before().taw, 0)
        soil = sent.soil._replace(
            dr=dr - beyond_roots, below_roots=sent.soil.below_roots + beyond_roots
        )
        uncertainty = np.where(self.start_unknown, half, sent.uncertainty)
        state = sent._replace(soil=soil, uncertainty=uncertainty)
        # A reading may come in after the state of its own day was made.
        return self.corrected(state, crop.of_the_day_before(), self._reading_on_the_eve)

    def corrected(
        self, state: BalanceState, crop: CropDay, water_content: Floats | None
    ) -> BalanceState:
        """The state at the end of a day, once that day's readings [m³/m³] are taken as true."""
        if water_content is None:
            return state
        dr, theta_fc = state.soil.dr, self._root_zones.theta_fc
        measured = measured_depletion(water_content, theta_fc, crop.zr, crop.taw)
        measured = np.where(crop.flooded & (measured <= 0), np.minimum(dr, 0), measured)  # a pond
        is_read = ~np.isnan(measured)
        extra_storage = np.fmax(state.soil.extra_storage, np.where(crop.flooded, 0.0, -measured))
        # The surface dries first, so it lacks at least what the root zone does.
        de = np.fmax(state.soil.de, np.minimum(measured, self._root_zones.tew))
        return BalanceState(
            state.soil._replace(
                dr=np.where(is_read, measured, dr), de=de, extra_storage=extra_storage
            ),
            np.where(is_read, 0.0, state.uncertainty),
            corrected_use(state.correction, dr, measured, ~self.irrigations_assumed),
        )

    def logged_on(self, day: int) -> Floats:
        """The net depth that each field gets on a day [mm]."""
        return self.log.between(day, day) * self._rules.efficiency

    def booked_after(self, day: int) -> tuple[Floats, Floats]:
        """The net depth that is booked for the seven days after a day [mm], and how many days
        ahead the first booking lies (0 if there is none).
        """
        log = self.log
        booked = log.between(day + 1, day + WEEK) * self._rules.efficiency
        if not booked.any():
            return booked, booked
        first = log.first_day((log.days > day) & (log.values > 0))
        return booked, np.where(booked > 0, first - day, 0.0)

    def was_irrigated_earlier(self) -> Booleans:
        """Whether a field's state holds irrigations, and is at least a week old."""
        return np.asarray((self.counted.total > 0) & (self.first <= PAST - WEEK))

    def last_reading_until(self, last: Integers) -> Floats:
        """The day of the last reading in a state of the day `last`, or minus infinity."""
        is_before = self.readings.days <= last[self.readings.rows]
        return np.maximum(self.readings.last_day(is_before), self._last_reading_as_sent())

    def has_uncounted_readings(self) -> Booleans:
        """Whether a reading from before the balance is later than those behind its state."""
        earlier = self.readings.days < self.first[self.readings.rows] - 1
        return np.asarray(self.readings.last_day(earlier) > self._last_reading_as_sent())

    def _last_reading_as_sent(self) -> Floats:
        return days_or_never([state.last_reading for state in self.sent], self._start)
