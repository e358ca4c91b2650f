"""A district's order as plain data: the reply of the route, the command and the library."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from evapora.arrays import Booleans, Dates, Floats, Integers
from evapora.forecasting.climate import WEEK
from evapora.forecasting.weekly import WeeklyForecast
from evapora.irrigation.balance.reply import states
from evapora.irrigation.balance.weather import PAST
from evapora.irrigation.fields import M3_PER_MM_HA, SECONDS_PER_DAY, Zone
from evapora.irrigation.order.turns import fit_to_canals
from evapora.irrigation.order.volumes import Canals, rounded_m3
from evapora.irrigation.order.week import WeekPlan
from evapora.irrigation.properties import column
from evapora.irrigation.rules import IrrigationRules
from evapora.sheets import Reply, as_rows, flag_lists

_LEAST_SOAKING_MM, _TRACE_MM = 10.0, 0.01
_NEARLY_FULL = 0.9  # of a canal: on a shortfall with more room than that, a gate is the limit
# Flags of a field that change the whole order, and so are repeated at the top of a reply.
AT_THE_TOP = ("rain_missing", "irrigation_not_counted", "frozen")


def order_reply(
    zones: Sequence[Zone], forecasts: Sequence[WeeklyForecast], turns: bool = False
) -> Reply:
    """The order of some zones, each with the forecast for its place.

    A field's water is at its gate, and a zone's at its head. A week is hot or dull over a whole
    district at once, so the ends of the intervals add up. With `turns` the days are a
    programme that the canals can carry, and without them the fields' demand.
    """
    plan = WeekPlan(zones, forecasts)
    canals, of_turns = Canals.of(plan.district), {}
    shortfall = np.zeros(len(plan.net))
    if turns:
        net, shortfall = fit_to_canals(plan, canals)
        plan.follow(net, waiting=shortfall > 0)
        of_turns["shortfall_m3"] = canals.at_heads(shortfall).round(1).tolist()
    depths = (plan.net, *plan.interval())
    daily, low, high = map(canals.at_heads, depths)
    if turns:
        high = np.minimum(high, WEEK * canals.daily_capacity)
    at_heads = (daily, low, high)
    fields = _fields(plan, _water(plan.dates, *map(canals.at_gates, depths)))
    due = _list_irrigations(plan, fields, turns)
    zone_flags = [
        list(dict.fromkeys([*own, *forecast.flags, *sum(forecast.day_flags, ())]))
        for own, forecast in zip(
            flag_lists(_zone_flags(plan, canals, shortfall)), forecasts, strict=True
        )
    ]
    in_order = iter(fields)
    zone_columns = {
        "id": [zone.id for zone in zones],
        "method": [forecast.method for forecast in forecasts],
        "inputs": [forecast.inputs for forecast in forecasts],
        "area_ha": [round(sum(field.area_ha for field in zone.fields), 4) for zone in zones],
        "eto_mm": [round(forecast.total, 2) for forecast in forecasts],
        "capacity_m3_s": [zone.capacity_m3_s for zone in zones],
        **of_turns,
        "flags": zone_flags,
        **_water(plan.dates, *at_heads),
        "fields": [list(islice(in_order, len(zone.fields))) for zone in zones],
    }
    (district,) = as_rows(_water(plan.dates, *(each.sum(0, keepdims=True) for each in at_heads)))
    return {
        "start": plan.district.start,
        "flags": list(dict.fromkeys(flag for own in zone_flags for flag in own)),
        "area_ha": round(float(plan.rules.area_ha.sum()), 4),
        **district,
        "zones": list(as_rows(zone_columns)),
        **({} if due is None else {"due": due}),
    }


def irrigations(
    rules: IrrigationRules, rows: Integers, dates: Dates, net: Floats
) -> Iterator[Reply]:
    """Some irrigations as a reply has them. Each has its field's row, its date and its net mm."""
    gross = net / rules.efficiency[rows]
    columns = (
        dates,
        net.round(2),
        gross.round(2),
        rounded_m3(gross * rules.area_ha[rows] * M3_PER_MM_HA),
        (gross / rules.gross_mm_per_hour[rows]).round(3),
    )
    for day, net_mm, gross_mm, volume, hours in zip(*(c.tolist() for c in columns), strict=True):
        due = {"date": day, "net_mm": net_mm, "gross_mm": gross_mm, "volume_m3": volume or None}
        yield due if math.isnan(hours) else due | {"hours": hours}


def _fields(plan: WeekPlan, water: dict[str, list[Any]]) -> list[Reply]:
    district, net, eto = plan.district, plan.net.sum(axis=1), plan.eto.sum(axis=1)
    etc, effective_rain = plan.totals()
    depths = {
        "eto_mm": eto,
        "etc_mm": etc,
        "effective_rain_mm": effective_rain,
        "net_mm": net,
        "gross_mm": net / plan.rules.efficiency,
    }
    assumed = np.isnan(column(district.fields, "application_efficiency"))
    is_slow = plan.net.max(axis=1) > plan.rules.most_in_a_day + _TRACE_MM
    columns = {
        "id": [field.id for field in district.fields],
        "crop": [each.season.crop for each in district.resolved],
        "area_ha": [field.area_ha for field in district.fields],
        "kc": np.divide(etc, eto, out=plan.kc.mean(axis=1), where=eto > 0).round(3).tolist(),
        **{name: (depth.round(2) + 0.0).tolist() for name, depth in depths.items()},
        "flags": flag_lists(plan.flags | {"no_losses_assumed": assumed, "gate_too_slow": is_slow}),
        **water,
    }
    fields = list(as_rows(columns))
    if plan.past:
        for row, state in zip(district.soil_rows.tolist(), states(plan.past), strict=True):
            fields[row] |= {"due": None, "depletion": state}
    return fields


def _list_irrigations(plan: WeekPlan, fields: list[Reply], turns: bool) -> list[Reply] | None:
    """Every irrigation of the week, by date.

    A field with a soil or a rule also gets its first one as `due`. With no such field and no turns
    there is no list, since every day would have every field.
    """
    district, rules = plan.district, plan.rules
    has_rules = (rules.min_depth > 0) | ~rules.allowed.all(axis=0) | (rules.gross_mm_per_hour > 0)
    has_rules |= [field.max_depth_mm is not None for field in district.fields]
    has_rules[district.soil_rows] = True
    has_rules |= turns
    if not has_rules.any():
        return None
    days, rows = np.nonzero(plan.net.T > 0)
    zone_ids, due = [district.zones[zone].id for zone in district.zone_of.tolist()], []
    found = irrigations(rules, rows, plan.dates[days], plan.net[rows, days])
    for row, irrigation in zip(rows.tolist(), found, strict=True):
        if has_rules[row] and not fields[row].get("due"):
            fields[row]["due"] = irrigation
        due.append({"zone": zone_ids[row], "field": fields[row]["id"], **irrigation})
    return due


def _zone_flags(plan: WeekPlan, canals: Canals, shortfall: Floats) -> dict[str, Booleans]:
    district, count = plan.district, len(plan.forecasts)
    at_heads = canals.at_heads(plan.net + plan.booked)

    def on_any_field(flag: str) -> Booleans:
        raised = plan.flags.get(flag, np.zeros(len(district.fields), bool))
        return np.bincount(district.zone_of, raised, count) > 0

    is_full = at_heads >= _NEARLY_FULL * canals.daily_capacity[:, None]
    gate_has_room = plan.possible & (plan.net < plan.rules.most_in_a_day[:, None] - _TRACE_MM)
    held_by_the_canal = (gate_has_room & is_full[district.zone_of]).any(axis=1)
    over = at_heads.mean(axis=1) > canals.daily_capacity
    over |= canals.at_heads(np.where(held_by_the_canal, shortfall, 0.0)) > 0
    lacks_a_soil = np.isin(np.arange(count), np.delete(district.zone_of, district.soil_rows))
    return {
        "over_capacity": over,
        "day_over_capacity": (at_heads.max(axis=1) > canals.daily_capacity) & ~over,
        "no_losses_assumed": np.isnan(column(district.zones, "conveyance_efficiency")),
        "no_rain_counted": np.array([np.isnan(each.rain).any() for each in plan.forecasts]),
        "earlier_rain_not_counted": lacks_a_soil & list(map(_was_soaked, plan.forecasts)),
        "no_recent_irrigation": _lacks_last_weeks_log(plan),
        **{flag: on_any_field(flag) for flag in AT_THE_TOP},
    }


def _lacks_last_weeks_log(plan: WeekPlan) -> Booleans:
    """The zones whose irrigations stopped a week ago, although a crop there is now stressed."""
    zones, rows = np.arange(len(plan.forecasts)), plan.district.soil_rows
    if not plan.past:
        return np.zeros(len(zones), bool)
    records, zone_of = plan.past.simulation.records, plan.district.zone_of[rows]
    irrigated = records.log.between(PAST - WEEK, PAST - 1) > 0
    left_dry = records.was_irrigated_earlier() & plan.flags["water_stress"][rows]
    return np.isin(zones, zone_of[left_dry]) & ~np.isin(zones, zone_of[irrigated])


def _was_soaked(forecast: WeeklyForecast) -> bool:
    earlier = forecast.earlier
    rain = np.nansum(earlier["precip"][earlier.dates >= forecast.dates[0] - WEEK])
    return bool(rain > max(forecast.total, _LEAST_SOAKING_MM))


def _water(dates: Dates, daily: Floats, low: Floats, high: Floats) -> dict[str, list[Any]]:
    week, days = daily.sum(axis=1), dates.tolist()
    volumes = rounded_m3(daily).tolist()
    flows = ((daily / SECONDS_PER_DAY).round(7) + 0.0).tolist()
    return {
        "volume_m3": rounded_m3(week).tolist(),
        "volume_low_m3": rounded_m3(low).tolist(),
        "volume_high_m3": rounded_m3(high).tolist(),
        "flow_m3_s": (week / (WEEK * SECONDS_PER_DAY)).round(7).tolist(),
        "days": [
            [
                {"date": day, "volume_m3": volume, "flow_m3_s": flow}
                for day, volume, flow in zip(days, own_volumes, own_flows, strict=True)
            ]
            for own_volumes, own_flows in zip(volumes, flows, strict=True)
        ],
    }
