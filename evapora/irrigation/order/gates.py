"""The ditch rider's sheet: when each gate opens, at what flow, and for how long."""

import heapq
import math
from collections.abc import Sequence
from typing import NamedTuple

from evapora.irrigation.fields import M3_PER_MM_HA, Field, Zone
from evapora.irrigation.rules import gross_mm_per_hour
from evapora.sheets import Reply, Sheet

_HOURS_PER_DAY = 24
_M3_PER_HOUR = 3.6  # of 1 l/s
_ROUNDING = 1.001  # a reply's volumes are rounded


class Opening(NamedTuple):
    """One gate on one day."""

    flow_l_s: float
    hours: float
    start_hour: float = 0.0  # from the start of the canal's day


def turns_sheet(order: Reply, zones: Sequence[Zone]) -> Sheet:
    """By canal and day, with the irrigations that were already booked for the week."""
    rows: Sheet = [["zone", "date", "field", "flow_l_s", "hours", "volume_m3", "start_hour"]]
    for zone, ordered in zip(zones, order["zones"], strict=True):
        at_gates = 1000 * (zone.capacity_m3_s or math.inf) * (zone.conveyance_efficiency or 1)
        rates = gross_mm_per_hour(zone.fields).tolist()
        for at, day in enumerate(each["date"] for each in ordered["days"]):
            served = []
            for field, rate, reply in zip(zone.fields, rates, ordered["fields"], strict=True):
                booked_mm = sum(each.mm for each in field.irrigations or () if each.date == day)
                booked = booked_mm * field.area_ha * M3_PER_MM_HA
                if volume := round(reply["days"][at]["volume_m3"] + booked, 3):
                    served.append((field, rate, volume))
            openings = within_the_canal([_wide_open(*each) for each in served], at_gates)
            turns = [
                [
                    zone.id,
                    day,
                    field.id,
                    float(f"{flow:.4g}"),
                    round(hours, 2),
                    volume,
                    round(start, 2),
                ]
                for (field, _, volume), (flow, hours, start) in zip(served, openings, strict=True)
            ]
            rows += sorted(turns, key=lambda row: row[-1])
    return rows


def _wide_open(field: Field, mm_per_hour: float, volume_m3: float) -> Opening:
    """A field with no flow or rate of its own takes its water evenly over the day."""
    m3_per_hour = mm_per_hour * field.area_ha * M3_PER_MM_HA
    hours = volume_m3 / m3_per_hour if m3_per_hour > 0 else float(_HOURS_PER_DAY)
    return Opening(volume_m3 / (hours * _M3_PER_HOUR), hours)


def within_the_canal(openings: Sequence[Opening], most_l_s: float) -> Sequence[Opening]:
    """Arrange a day's gates so that those that are open together never pass a flow [l/s].

    The gates take turns at their full flows, if that fits into the day. Otherwise they all run from
    the start of the day at smaller flows. If the day's volume does not fit at all, nothing changes.
    """
    steady = [each.flow_l_s * each.hours / _HOURS_PER_DAY for each in openings]
    wide_open = sum(each.flow_l_s for each in openings)
    is_too_much = sum(steady) > _ROUNDING * most_l_s
    if wide_open <= _ROUNDING * most_l_s or is_too_much:
        return openings
    if one_after_another := _one_after_another(openings, most_l_s):
        return one_after_another
    share = max(most_l_s - sum(steady), 0) / (wide_open - sum(steady))
    flows = (
        min(least + share * (each.flow_l_s - least), each.flow_l_s)
        for least, each in zip(steady, openings, strict=True)
    )
    return [
        Opening(flow, each.flow_l_s * each.hours / flow)
        for flow, each in zip(flows, openings, strict=True)
    ]


def _one_after_another(openings: Sequence[Opening], most_l_s: float) -> list[Opening] | None:
    """The longest opens first, and each as soon as there is room. None if the day is too short."""
    placed, free, hour = list(openings), _ROUNDING * most_l_s, 0.0
    running: list[tuple[float, float]] = []  # the hour at which each closes, and its flow
    for at in sorted(range(len(openings)), key=lambda at: -openings[at].hours):
        flow, hours, _ = openings[at]
        while free < flow and running:
            hour, freed = heapq.heappop(running)
            free += freed
        if free < flow or hour + hours > _ROUNDING * _HOURS_PER_DAY:
            return None
        placed[at], free = Opening(flow, hours, hour), free - flow
        heapq.heappush(running, (hour + hours, flow))
    return placed
