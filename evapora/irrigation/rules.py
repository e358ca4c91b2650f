"""When to irrigate a field, and how much. The physics is in `soil_water/`.

Depths are net, in mm, with one value for each field.
"""

from collections.abc import Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from evapora.arrays import Booleans, Floats, Integers
from evapora.irrigation.fields import M3_PER_MM_HA, WEEKDAYS, Field
from evapora.irrigation.methods import method_of
from evapora.irrigation.properties import PropertyError, column
from evapora.irrigation.soil_water.root_zones import CropDay

# A paddy is filled to the layer of FAO's Training Manual 3, and again before its soil shows.
_POND_MM, _LEAST_POND_MM = 100.0, 20.0
_DRAINED_DAYS = 10  # before a paddy's harvest, for the ground to bear it
# A crop can afford a day or two at this Ks, to wait for rain or to reach its harvest.
_AFFORDABLE_KS = 0.8
_RAIN_WORTH_WAITING_MM, _RAIN_WORTH_WAITING_SHARE = 10.0, 0.25  # the share is of the irrigation
_BOOKING_THAT_SUFFICES = 0.5  # of what the field will lack on the day of the booking
_LEAST_USE_LEFT = 1 / 3  # of the lack at harvest: with less, most of the water would stay unused
_BARE_KCB, _STRESS_WHEN_BARE = 0.15, 0.4  # see `IrrigationRules.sparing`
_SECONDS_PER_HOUR, _HOURS_PER_DAY = 3600, 24


def check_rules(field: Field) -> None:
    """Raise a PropertyError for rules that contradict each other."""
    method_of(field.irrigation_method)
    least, most = field.min_depth_mm, field.max_depth_mm
    if least is not None and most is not None and least > most:
        raise PropertyError("min_depth_mm", f"{least:g} is more than max_depth_mm, {most:g}.")
    if field.irrigation_days is not None and not field.irrigation_days:
        raise PropertyError("irrigation_days", "name at least one day, or leave it out.")
    if field.flow_l_s and field.application_rate_mm_h:
        raise PropertyError("flow_l_s", "send it or application_rate_mm_h, and not both.")
    if field.flow_l_s and not field.area_ha:
        raise PropertyError("area_ha", "the hours of a flow depend on it.")


def gross_mm_per_hour(fields: Sequence[Field]) -> Floats:
    """The rate of each field's open gate or sprinklers, or NaN. 1 l/s on 1 ha is 0.36 mm/h."""
    area_ha = column(fields, "area_ha")
    m3_per_hour = column(fields, "flow_l_s") * _SECONDS_PER_HOUR / 1000
    of_the_gate = m3_per_hour / (M3_PER_MM_HA * np.where(area_ha, area_ha, np.nan))
    return np.asarray(np.fmin(of_the_gate, column(fields, "application_rate_mm_h")))


class FieldSituation(NamedTuple):
    """What the rules look at on one day."""

    weekday: int  # 0 is Monday
    crop: CropDay
    dr: Floats  # the depletion with which the day ends if nothing more is given
    daily_etc: Floats  # ETc, and a paddy's seepage
    daily_etc_to_harvest: Floats  # the mean that is expected, with a dry surface
    evaporation_after_wetting: Floats  # what an irrigation would add to that, in all
    blocked: Booleans  # the ground is frozen, or the field's balance has not begun
    logged_today: Floats  # irrigation that the user has already set for this day
    booked: Floats  # the same, for the next seven days
    days_to_booking: Floats  # until the first of those; 0 if there is none
    rain_ahead: tuple[Floats, Floats]  # forecast for each of the next two days


class Advice(NamedTuple):
    """What the rules say on one day."""

    possible: Booleans  # the field may be irrigated, and has a use for the water
    due: Booleans
    depth: Floats  # of an irrigation on this day, whether or not it is due
    waits_for_rain: Booleans
    waits_for_booking: Booleans

    @property
    def irrigation(self) -> Floats:
        """The depth where it is due, and 0 elsewhere."""
        return np.where(self.due, self.depth, 0.0)


class IrrigationRules:
    """How each of some fields may be irrigated."""

    def __init__(self, fields: Sequence[Field], paddy: Booleans) -> None:
        self.efficiency = column(fields, "application_efficiency", absent=1.0)
        self.irrigate_at = column(fields, "irrigate_at")
        self.area_ha = column(fields, "area_ha")
        self._has_own_level = np.array([bool(f.irrigate_at or f.allowed_depletion) for f in fields])
        self._sparing: Booleans | None = None

        # A field's own limits are gross, and come before its method's. A pond sets its own depth.
        methods = [method_of(field.irrigation_method) for field in fields]
        usual_min = np.where(paddy, 0.0, column(methods, "min_depth"))
        usual_max = np.where(paddy, np.inf, column(methods, "max_depth"))
        own_min = column(fields, "min_depth_mm") * self.efficiency
        own_max = column(fields, "max_depth_mm") * self.efficiency
        self.has_own_min: Booleans = own_min > 0
        self.min_depth = np.where(np.isnan(own_min), np.fmin(usual_min, own_max), own_min)
        self.max_depth = np.where(np.isnan(own_max), np.fmax(usual_max, own_min), own_max)

        self.gross_mm_per_hour = gross_mm_per_hour(fields)
        in_a_day = _HOURS_PER_DAY * self.gross_mm_per_hour * self.efficiency
        self.most_in_a_day: Floats = np.nan_to_num(in_a_day, nan=np.inf)

        self.allowed: Booleans = np.ones((len(WEEKDAYS), len(fields)), bool)  # weekdays × fields
        for row, field in enumerate(fields):
            if field.irrigation_days:
                self.allowed[:, row] = [day in field.irrigation_days for day in WEEKDAYS]
        following = [np.roll(self.allowed, -ahead, axis=0) for ahead in range(1, len(WEEKDAYS) + 1)]
        self.days_to_next_chance: Integers = np.argmax(following, axis=0) + 1  # weekdays × fields

    def sparing(self, fields: Booleans) -> "IrrigationRules":
        """The same rules, but these fields are irrigated later while they have little canopy.

        Turns use this on a canal that is too small for the demand.
        Most of such an irrigation evaporates. FAO-56 (under Table 22) also allows a crop more
        depletion when it transpires little. A field that names its own level keeps that level.
        """
        rules = copy(self)
        rules._sparing = fields & ~self._has_own_level
        return rules

    def tolerated_stress(self, crop: CropDay) -> Floats:
        """How far below 1 the rules let Ks fall on purpose."""
        if self._sparing is None:
            return np.zeros(1)
        bare = np.clip((1 - crop.kcb) / (1 - _BARE_KCB), 0, 1)
        return np.where(self._sparing & crop.dual, _STRESS_WHEN_BARE * bare, 0.0)

    def irrigation_level(self, crop: CropDay) -> Floats:
        """The depletion that calls for an irrigation. Below 0 it is the depth of a pond."""
        # There is no sense in irrigating before the least depth fits, unless the crop would suffer.
        chosen = np.maximum(self.irrigate_at * crop.taw, np.minimum(self.min_depth, crop.raw))
        usual = crop.raw + self.tolerated_stress(crop) * (crop.taw - crop.raw)
        usual = np.where(crop.flooded, -_LEAST_POND_MM, usual)
        return np.where(np.isnan(self.irrigate_at), usual, chosen)

    @staticmethod
    def refilled_level(crop: CropDay) -> Floats:
        """The depletion after a full irrigation: 0, or a paddy's pond."""
        return np.where(crop.flooded, -_POND_MM, 0.0)

    @staticmethod
    def days_left(crop: CropDay) -> Floats:
        """The days after this one on which the crop is irrigated. It is negative when none are."""
        left = crop.days_to_harvest - np.where(crop.flooded, _DRAINED_DAYS, 0)
        return np.where(crop.growing, left, -1.0)

    def advise(self, today: FieldSituation) -> Advice:
        """Decide one day's irrigation.

        A field is due on the last allowed day before its depletion passes its level. It is then
        refilled, within its least and greatest depth.
        """
        crop, dr, etc = today.crop, today.dr, today.daily_etc
        trigger_dr, days_left = self.irrigation_level(crop), self.days_left(crop)
        affordable = (1 - _AFFORDABLE_KS) * (crop.taw - crop.raw)  # mm beyond RAW
        before_next_chance = dr + etc * (self.days_to_next_chance[today.weekday] - 1)

        # The last irrigation need only last until the harvest, and a small lack is not worth one.
        use_left = today.daily_etc_to_harvest * days_left
        lack_at_harvest = dr + use_left - trigger_dr
        depth = np.minimum(
            dr - self.refilled_level(crop), lack_at_harvest + today.evaporation_after_wetting
        )
        possible = (days_left >= 0) & (lack_at_harvest > affordable) & (depth > 0)
        possible &= use_left >= _LEAST_USE_LEFT * lack_at_harvest
        possible &= self.allowed[today.weekday] & ~today.blocked & (today.logged_today == 0)
        due = possible & (before_next_chance > trigger_dr)

        lack_at_booking = depth + etc * np.maximum(today.days_to_booking - 1, 0)
        is_booked = today.booked >= _BOOKING_THAT_SUFFICES * lack_at_booking
        rain_comes = _rain_comes_in_time(today, before_next_chance, depth, crop.raw + affordable)
        return Advice(
            possible=possible & ~is_booked & ~rain_comes,
            due=due & ~is_booked & ~rain_comes,
            depth=np.clip(depth - today.booked, self.min_depth, self.max_depth),
            waits_for_rain=due & rain_comes & ~is_booked,
            waits_for_booking=due & is_booked,
        )


def _rain_comes_in_time(
    today: FieldSituation, before_next_chance: Floats, depth: Floats, affordable_dr: Floats
) -> Booleans:
    """Whether enough rain is forecast within two days, and the crop can afford to wait for it."""
    in_time, rain = np.zeros(depth.shape, bool), 0.0 * depth
    if not any(fall.any() for fall in today.rain_ahead):
        return in_time
    enough = np.maximum(_RAIN_WORTH_WAITING_MM, _RAIN_WORTH_WAITING_SHARE * depth)
    for dry_days, fall in enumerate(today.rain_ahead):
        rain = rain + fall
        driest = np.maximum(today.dr + dry_days * today.daily_etc, before_next_chance - rain)
        in_time |= (rain >= enough) & (driest <= affordable_dr)
    return in_time
