"""Running a cropping plan through past years, with the weekly order's balance and rules."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from evapora.arrays import Booleans, Dates, Floats, Integers
from evapora.errors import LimitError, argument_error
from evapora.irrigation.balance.simulation import (
    DayBeforeIrrigation,
    Simulation,
    drained_irrigation,
)
from evapora.irrigation.balance.weather import DAYS_TO_FORGET, PAST
from evapora.irrigation.crop_season import NEVER
from evapora.irrigation.fields import Zone
from evapora.irrigation.resolve import District
from evapora.irrigation.season.past_years import PastYears, PlaceRecord, UsableYears, usable_years

DEFAULT_SOIL = "loam"
_NOTABLY_DRAINED = 0.2  # of the irrigation
MOST_MONTHS = 18
MOST_FIELDS, MOST_FIELD_YEARS, MOST_PLACE_YEARS = 10_000, 120_000, 6_000


class SeasonRuns(NamedTuple):
    """The plan in each past year. Depths are fields × years × months, in mm."""

    district: District
    dates: Dates
    months: Dates
    net: Floats  # irrigation
    eta: Floats  # while there is a crop
    weather: PastYears
    place_of_zone: Integers
    usable: Sequence[UsableYears]  # for each place
    flags: dict[str, Booleans]  # for each field


def check_size(fields: int, places: int = 1, years: int = 1) -> None:
    """Refuse a plan that would take too long or too much memory."""
    if (
        fields > MOST_FIELDS
        or fields * years > MOST_FIELD_YEARS
        or places * years > MOST_PLACE_YEARS
    ):
        raise LimitError(
            f"A season's plan takes at most {MOST_FIELDS:,} fields, {MOST_FIELD_YEARS:,} fields × "
            f"years, and {MOST_PLACE_YEARS:,} places × years. Join similar fields, or send "
            "fewer years."
        )


def implied_start(zones: Sequence[Zone], last_observed: date | None) -> date:
    """The first day of a plan that names none: its first planting, unless it is under way.

    It is under way if the record goes on past that planting, or a field has a depletion. An old
    planting date, as an orchard has, does not count; with no other, the plan starts today.
    """
    fields, today = [field for zone in zones for field in zone.fields], date.today()
    known = [*(field.depletion.date for field in fields if field.depletion), last_observed]
    after = date.fromordinal(
        min(max(filter(None, known), default=date.min).toordinal() + 1, date.max.toordinal())
    )
    planted = [field.planted for field in fields if field.planted]
    latest = max(planted, default=today)
    this_season = [day for day in planted if (latest - day).days < 366]
    if any(field.depletion for field in fields):
        return after
    return max(min(this_season, default=today), after)


def run_season(
    zones: Sequence[Zone], records: Sequence[PlaceRecord], start: date, end: date | None
) -> SeasonRuns:
    """`records` has the record of each zone's place. With no `end`, the last harvest is the end."""
    lacks_soil = np.array(
        [not (field.soil or zone.soil) for zone in zones for field in zone.fields]
    )
    with_soils = [replace(zone, soil=zone.soil or DEFAULT_SOIL) for zone in zones]
    district = District(with_soils, [record.site for record in records], start)
    dates = np.arange(np.datetime64(start), _last_day(district, end) + 1)
    places = list(dict.fromkeys(records))
    usable = [usable_years(record, start, len(dates)) for record in places]
    years = len(np.unique(np.concatenate([each.years_back for each in usable])))
    check_size(len(lacks_soil), len(places), years)

    weather = PastYears(places, usable, start, range(PAST + len(dates)))
    numbers = {record: number for number, record in enumerate(places)}
    place_of_zone = np.array([numbers[record] for record in records])
    if len(places) > 1:
        weather.place = place_of_zone[district.zone_of]
    # A crop whose state is not known is run for some months first, so that each year sets it.
    simulation = Simulation(district, weather, np.full(len(lacks_soil), PAST - DAYS_TO_FORGET))
    months, month_of = np.unique(dates.astype("datetime64[M]"), return_inverse=True)
    observed_to = np.array([_last_observed(record, start) for record in records])[district.zone_of]
    observed_to = np.maximum(observed_to, simulation.records.first - 1)
    net, eta, drained = _monthly_depths(simulation, month_of, len(weather.years_back), observed_to)

    records_of_fields = simulation.records
    flags = district.flags(dates[:1]) | {
        "soil_assumed": lacks_soil,
        "depletion_assumed": ~records_of_fields.has_state,
        "weather_gap": records_of_fields.has_state & (observed_to < PAST - 1),
        "depth_raised": drained.sum(axis=(1, 2)) > _NOTABLY_DRAINED * net.sum(axis=(1, 2)),
        "gate_too_slow": _is_slow(simulation, net, month_of),
        "irrigation_not_counted": records_of_fields.counted.differ_from_the_log(),
        "reading_not_counted": records_of_fields.has_uncounted_readings(),
        "season_continues": district.calendar.last_day > dates[-1].astype(np.int64),
    }
    # Before its planting, or in its winter, a field of a season's plan needs no remark.
    del flags["dormant"]
    flags["not_yet_planted"] = district.calendar.first_day > dates[-1].astype(np.int64)
    flags["season_continues"] &= ~simulation.root_zones.established & ~flags["not_yet_planted"]
    flags["perennial_removed"] = district.flags(dates[-1:])["perennial_removed"]
    return SeasonRuns(district, dates, months, net, eta, weather, place_of_zone, usable, flags)


def _last_observed(record: PlaceRecord, start: date) -> int:
    """The last day with an ETo, as the balance numbers it."""
    dates = record.days.dates[record.days.has("eto")]
    return PAST + int((dates[-1] - np.datetime64(start)).astype(np.int64)) if len(dates) else 0


def _is_slow(simulation: Simulation, net: Floats, month_of: Integers) -> Booleans:
    """Whether a field's gate, open day and night, cannot pass its water in some normal month."""
    whole_months = np.maximum(np.bincount(month_of), 28)
    daily = (np.median(net, axis=1) / whole_months).max(axis=1)
    return np.asarray(daily > simulation.rules.most_in_a_day)


def _last_day(district: District, end: date | None) -> np.datetime64:
    start = np.datetime64(district.start)

    def months_on(count: int) -> np.datetime64:
        month = np.datetime64(district.start, "M") + count
        return np.datetime64(month.astype("datetime64[D]") + (district.start.day - 2), "D")

    latest: np.datetime64 = min(months_on(MOST_MONTHS), np.datetime64(date.max))
    if end is not None:
        if not start <= np.datetime64(end) <= latest:
            raise argument_error("end", f"{end} is not between {start} and {latest}.")
        return np.datetime64(end)
    # A perennial has no last harvest, and is planned for one year.
    harvests = district.calendar.last_day
    last = np.where(harvests == NEVER, months_on(12).astype(np.int64), harvests).max()
    if last < start.astype(np.int64):
        raise argument_error("start", f"every field is harvested before {start}.")
    return latest if last > latest.astype(np.int64) else np.datetime64(int(last), "D")


def _monthly_depths(
    simulation: Simulation, month_of: Integers, years: int, observed_to: Integers
) -> tuple[Floats, Floats, Floats]:
    """Net irrigation, ETa, and the irrigation that drains, as fields × years × months [mm]."""

    def when_due(today: DayBeforeIrrigation) -> Floats:
        return simulation.advise(today, for_the_driest=False).irrigation

    def before_the_start(today: DayBeforeIrrigation) -> Floats:
        # A log of irrigations says nothing of the days that have not been observed yet.
        if not (unobserved := today.number > observed_to).any():
            return simulation.as_assumed(today)
        return np.where(unobserved, when_due(today), simulation.as_assumed(today))

    records = simulation.records
    state = records.initial_state(simulation.crop_on(PAST))
    for day in simulation.run(range(records.first.min(), PAST), state, before_the_start):
        state = day.state
    # The spread of the years stands for what is not known of the soil.
    state = state._replace(uncertainty=np.zeros(1))
    net, eta, drained = np.zeros((3, month_of[-1] + 1, years, len(records.first)))
    days = simulation.run(range(PAST, PAST + len(month_of)), state, when_due)
    for month, day in zip(month_of.tolist(), days, strict=True):
        net[month] += day.flows.irrigation
        eta[month] += np.where(day.crop.growing, day.flows.eta, 0.0)
        if day.ordered.any():
            drained[month] += drained_irrigation(day)
    return net.T, eta.T, drained.T
