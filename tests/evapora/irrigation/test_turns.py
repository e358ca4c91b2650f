"""Turns, for hectares that use 5 mm a day and are due at 50 mm. 10 m³ are 1 mm on each."""

from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import season_of_orders
from evapora.irrigation.fields import WEEKDAYS, Field, Zone
from evapora.irrigation.order.reply import order_reply
from tests.support.soil_water import PLAIN, day, depleted, irrigated, week_after

NO_SOIL = {"soil": None, "root_depth_m": None}


def programme(daily_m3, *fields, week=None, turns=True):
    listed = [Field(**PLAIN | {"id": str(number)} | own) for number, own in enumerate(fields)]
    zone = Zone(id="z", fields=listed, conveyance_efficiency=1, capacity_m3_s=daily_m3 / 86_400)
    order = order_reply([zone], [week or week_after()], turns)
    (zone,) = order["zones"]
    volumes = np.array([[day["volume_m3"] for day in field["days"]] for field in zone["fields"]])
    return volumes, zone | {"due": order["due"]}


def dry(mm, **rest):
    return {"depletion": depleted(mm), **rest}


def test_with_room_to_spare_the_programme_is_the_demand():
    fields = dry(48), dry(30), dry(5), NO_SOIL
    volumes, zone = programme(2000, *fields)
    assert volumes.tolist() == programme(2000, *fields, turns=False)[0].tolist()
    assert (zone["shortfall_m3"], zone["flags"]) == (0, [])


def test_fields_come_forward_only_as_far_as_the_canal_requires():
    # All three fall due on Friday, with 53 mm each, and the canal carries one a day.
    volumes, zone = programme(540, *[dry(28)] * 3)
    assert volumes.sum(axis=0).tolist() == [0, 0, 430, 480, 530, 0, 0]
    assert zone["shortfall_m3"] == 0 and not any(field["flags"] for field in zone["fields"])


def test_next_weeks_peak_is_seen_this_week():
    # All five fall due next Monday.
    volumes, _ = programme(540, *[dry(13)] * 5)
    assert programme(540, *[dry(13)] * 5, turns=False)[0].sum() == 0
    assert volumes[:, :3].sum() == 0 and np.count_nonzero(volumes.sum(axis=1)) >= 3


def test_overdue_fields_are_served_the_driest_first_and_the_rest_wait():
    volumes, zone = programme(250, dry(55), dry(70), dry(60), dry(52))
    assert np.argsort((volumes > 0).argmax(axis=1)[:3]).tolist() == [1, 2, 0]
    assert volumes.sum(axis=0) == pytest.approx(250, abs=0.2)
    assert "waits_for_water" in zone["fields"][3]["flags"] and "over_capacity" in zone["flags"]
    # The last gets none of its 56.8 mm, and the first only what is left of Sunday and Saturday.
    assert zone["shortfall_m3"] == pytest.approx(568 + 595 - volumes[0].sum(), abs=0.2)


def test_a_large_field_takes_days_in_a_row_at_its_gates_flow():
    volumes, zone = programme(1e6, dry(48, area_ha=40, flow_l_s=100))
    assert volumes[0].tolist() == [8640, 8640, 21_200 - 2 * 8640, 0, 0, 0, 0]
    assert [due["hours"] for due in zone["due"]] == [24, 24, pytest.approx(3920 / 360, abs=0.001)]


def test_fields_with_no_soil_keep_their_share():
    volumes, _ = programme(150, NO_SOIL, dry(60))
    assert volumes[0].tolist() == [50] * 7
    # The canal has 70% of what the crops use, and so has the field with no soil.
    volumes, _ = programme(70, NO_SOIL, dry(48))
    assert volumes[0].sum() == pytest.approx(0.7 * 350, abs=0.5)


def test_a_hot_sunday_is_delivered_earlier():
    volumes, zone = programme(60, NO_SOIL, week=week_after(ahead=[5] * 6 + [9]))
    assert (volumes.sum(), volumes.max(), zone["shortfall_m3"]) == (390, 60, 0)


def test_a_closed_canal_delivers_nothing():
    volumes, zone = programme(0, dry(48), NO_SOIL)
    assert (volumes.sum(), zone["shortfall_m3"]) == (0, 530 + 350)


FIELD = st.fixed_dictionaries(
    {"area_ha": st.floats(0.1, 5), "depletion": st.floats(0, 90).map(depleted)},
    optional={
        "soil": st.none(),
        "min_depth_mm": st.floats(5, 30),
        "max_depth_mm": st.floats(30, 70),
        "flow_l_s": st.floats(20, 100),
        "irrigation_days": st.lists(st.sampled_from(WEEKDAYS), min_size=1, max_size=5),
    },
)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(FIELD, min_size=1, max_size=8), st.floats(1600, 5000))
def test_every_programme_obeys_the_canal_and_the_fields_rules(fields, daily_m3):
    volumes, zone = programme(daily_m3, *fields)
    assert all(day["volume_m3"] <= daily_m3 + 0.05 for day in zone["days"])
    assert sum(due["volume_m3"] or 0 for due in zone["due"]) == pytest.approx(
        volumes.sum(), abs=0.5
    )
    assert all(due.get("hours", 0) <= 24 for due in zone["due"])
    for field, own in zip(fields, volumes, strict=True):
        depths = own / 10 / field["area_ha"]
        assert {WEEKDAYS[day] for day in np.flatnonzero(own)} <= set(
            field.get("irrigation_days", WEEKDAYS)
        )
        assert depths.max() <= field.get("max_depth_mm", np.inf) + 0.1
        turns = [sum(days) for is_wet, days in groupby(depths, bool) if is_wet]
        assert min(turns, default=99) >= field.get("min_depth_mm", 0) - 0.1
    assert programme(daily_m3, *fields)[1] == zone


def test_a_zones_programme_does_not_depend_on_the_others():
    fields = [Field(**PLAIN | {"id": str(mm)} | dry(mm)) for mm in range(10, 60, 5)]
    tight = Zone(id="tight", fields=fields, capacity_m3_s=0.008)
    zones = [replace(tight, id="free", capacity_m3_s=None), tight]
    both = order_reply(zones, [week_after()] * 2, True)["zones"]
    assert both == [order_reply([zone], [week_after()], True)["zones"][0] for zone in zones]


@pytest.mark.parametrize("name", season_of_orders.MOST_WATER)
def test_twenty_weeks_of_turns(test_data, name):
    found = season_of_orders.season(
        season_of_orders.district(name), *season_of_orders.daily_weather(name)
    )
    assert season_of_orders.holds(name, found), found


def test_a_turn_that_a_closed_day_cuts_short_is_a_shortfall():
    field = dry(70, irrigation_days=WEEKDAYS[:6])
    volumes, zone = programme(80, field)
    demand = programme(80, field, turns=False)[0].sum()
    assert volumes.sum() == pytest.approx(6 * 80, abs=0.5)
    assert zone["shortfall_m3"] == pytest.approx(demand - volumes.sum(), abs=0.5)
    assert "waits_for_water" in zone["fields"][0]["flags"]


def test_a_booked_irrigation_takes_its_part_of_the_canal():
    fields = dry(45, irrigations=irrigated((0, 50))), dry(48)
    volumes, zone = programme(600, *fields)
    assert volumes[:, 0].tolist() == pytest.approx([0, 600 - 500], abs=0.1)
    assert volumes[1].sum() >= 530 and zone["flags"] == []
    assert "day_over_capacity" in programme(600, *fields, turns=False)[1]["flags"]


def test_an_irrigation_of_over_24_hours_is_flagged_unless_it_is_in_turns():
    field = dry(48, flow_l_s=3)  # 259 m³ a day, for 530
    assert "gate_too_slow" in programme(2000, field, turns=False)[1]["fields"][0]["flags"]
    assert "gate_too_slow" not in programme(2000, field)[1]["fields"][0]["flags"]


def test_a_small_booking_replaces_only_its_own_depth():
    field = dry(20, irrigate_at=0.05, max_depth_mm=25)
    alone = programme(9000, field, turns=False)[0].sum()
    booked = programme(9000, field | {"irrigations": irrigated((7, 13))}, turns=False)[0].sum()
    assert alone - 250 <= booked < alone


def test_no_water_is_ordered_for_the_day_of_the_harvest():
    monday = week_after().dates[0].item()
    assert programme(9000, dry(95, harvested=monday), turns=False)[0].sum() == 0


def test_a_lost_day_of_a_field_with_few_days_is_a_shortfall():
    twice = dry(60, irrigation_days=["tue", "fri"], max_depth_mm=25, min_depth_mm=25)
    volumes, zone = programme(300, dry(70), twice)
    assert volumes[1].tolist() == [0, 0, 0, 0, 250, 0, 0]
    assert "waits_for_water" in zone["fields"][1]["flags"] and zone["shortfall_m3"] >= 250


def test_a_turn_takes_no_further_day_for_a_tiny_rest():
    volumes, _ = programme(525, dry(48))  # 530 m³ are due
    assert np.count_nonzero(volumes) == 1


def test_a_least_depth_that_the_soil_cannot_hold_is_flagged():
    for least_mm, is_flagged in ((50, False), (80, True)):
        flags = programme(9000, dry(48, min_depth_mm=least_mm))[1]["fields"][0]["flags"]
        assert ("depth_raised" in flags) == is_flagged


def test_a_field_that_waits_for_its_own_gate_does_not_blame_the_canal():
    # The gate passes 86.4 m³ a day, and the other field fills the canal on Monday.
    slow = dry(60, flow_l_s=1, irrigation_days=["mon"])
    volumes, zone = programme(650, slow, dry(52))
    assert volumes[0, 0] == pytest.approx(86.4, abs=0.1) and volumes[:, 0].sum() > 0.9 * 650
    assert zone["shortfall_m3"] > 0 and "over_capacity" not in zone["flags"]


@pytest.mark.parametrize(
    ("rain", "others_log", "flagged"), [(0, [], True), (0, [(-3, 40)], False), (5, [], False)]
)
def test_a_dry_zone_whose_log_stopped_a_week_ago_is_flagged(rain, others_log, flagged):
    state = {"depletion": depleted(10, -15, irrigated_mm=50, irrigated_since=day(-16))}
    other = state | {"irrigations": irrigated(*others_log)}
    _, zone = programme(5000, state, other, week=week_after([rain] * 14))
    assert ("no_recent_irrigation" in zone["flags"]) == flagged
