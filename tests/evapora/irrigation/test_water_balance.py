import numpy as np
import pytest

from evapora.errors import InputError
from evapora.irrigation.fields import Depletion, WaterContents
from evapora.irrigation.order.water_balance import field_balances
from tests.support.soil_water import (
    START,
    balance,
    column,
    day,
    depleted,
    irrigated,
    week_after,
    zone_of,
)

NAN = np.nan
RICE = {"kc": None, "crop": "rice", "root_depth_m": None, "soil": "clay"}


@pytest.mark.parametrize(
    ("roots", "allowed", "printed"),
    [
        (0.4, 0.30, [(36, 11), (68, 20), (48, 14)]),
        (0.8, 0.40, [(72, 29), (136, 54), (96, 38)]),
        (1.2, 0.55, [(108, 59), (204, 112), (144, 79)]),
    ],
    ids=["onion", "tomato", "maize"],
)
def test_example_36_total_and_readily_available_water(roots, allowed, printed):
    for contents, both in zip([(0.15, 0.06), (0.32, 0.15), (0.35, 0.23)], printed, strict=True):
        soil = WaterContents(*contents)
        field = balance(week_after(), soil=soil, root_depth_m=roots, allowed_depletion=allowed)
        first = field["days"][0]
        assert (first["available_mm"], first["allowed_mm"]) == pytest.approx(both, abs=0.5)


def test_example_37_ten_dry_days_of_tomatoes():
    field = balance(
        week_after([0] * 10), kc=1.2, soil=WaterContents(0.32, 0.12), root_depth_m=0.8,
        allowed_depletion=0.4, depletion=depleted(55, -11),
    )  # fmt: skip
    ks = [1, 1, 0.97, 0.91, 0.85, 0.80, 0.75, 0.70, 0.66, 0.62]
    use = [6.0, 6.0, 5.8, 5.4, 5.1, 4.8, 4.5, 4.2, 3.9, 3.7]
    depletion = [61.0, 67.0, 72.8, 78.3, 83.4, 88.2, 92.6, 96.9, 100.8, 104.5]
    assert column(field, "ks")[:10] == ks
    assert column(field, "use_mm")[:10] == pytest.approx(use, abs=0.051)
    assert column(field, "depletion_mm")[:10] == pytest.approx(depletion, abs=0.051)
    assert field["flags"] == ["water_stress"]
    assert field["due"]["date"] == START


def test_example_38_the_next_irrigation():
    # Water that the book gives early on days 1 and 10 is here given late on days 0 and 9.
    etc = [0, 5.5, 6.1, 4.0, 2.9, 2.5, 2.7, 4.7, 2.8, 2.2]
    week = week_after([0] * 3, etc[:3], ahead=etc[3:], rain_ahead=[0, 0, 0, 6, 0, 0, 0])
    field = balance(
        week, kc=None, kc_curve=[1, 1, 1], stage_days=[2, 9, 50, 0], planted=day(-3),
        soil=WaterContents(0.23, 0.10), root_depth_m=0.35, allowed_depletion=0.6,
        depletion=depleted(23.4, -4), irrigations=irrigated((-3, 40)),
    )  # fmt: skip
    assert field["days"][0]["drainage_mm"] == pytest.approx(17, abs=0.5)
    raw, depletion = [23, 24, 24, 25, 25, 26, 26, 26, 27], [5, 12, 16, 18, 21, 18, 22, 25]
    assert column(field, "allowed_mm")[1:] == pytest.approx(raw, abs=0.51)
    assert column(field, "depletion_mm")[1:9] == pytest.approx(depletion, abs=0.51)
    assert (field["due"]["date"], round(field["due"]["net_mm"])) == (day(6), 27)


def test_the_next_irrigation_may_lie_after_the_week():
    field = balance(week_after(), depletion=depleted(2), area_ha=3, application_efficiency=0.5)
    # 2 + 10 × 5 mm pass 50 on the tenth day.
    assert field["due"] == {"date": day(9), "net_mm": 52, "gross_mm": 104, "volume_m3": 3120}
    assert balance(week_after(ahead=1), depletion=depleted(2))["due"] is None


def test_an_irrigation_is_gross_and_what_the_soil_cannot_hold_drains():
    given = {"depletion": depleted(30, -3), "irrigations": irrigated((-9, 99), (-1, 60), (-1, 40))}
    last = balance(week_after([0, 0]), application_efficiency=0.6, **given)["days"][1]
    assert (last["irrigation_mm"], last["drainage_mm"], last["depletion_mm"]) == (60, 20, 0)


def test_a_crop_draws_nothing_past_wilting():
    field = balance(week_after([0] * 3, 9), root_depth_m=0.1, depletion=depleted(4, -4))
    assert column(field, "use_mm")[:3] == [6, 0, 0]


def test_drip_loses_less_to_the_air_and_an_own_curve_stays_single():
    young = {"kc": None, "crop": "maíz", "planted": day(-5), "irrigations": irrigated((-5, 20))}
    week = week_after([0] * 5)
    # On the next day Kc max is 1.2, and Kcb 0.15: Ke is 1.05, or 0.35 × 1.2 under drip.
    assert balance(week, **young)["days"][1]["use_mm"] == 1.2 * 5
    assert balance(week, **young, irrigation_method="goteo")["days"][1]["use_mm"] == 2.85
    assert column(balance(week, **young, kc_curve=[0.4, 1, 1]), "use_mm") == [2] * 12


def test_roots_grow_with_the_canopy_and_trees_keep_theirs():
    crop = {"kc": None, "root_depth_m": None}
    maize = balance(week_after(), **crop, crop="maíz", planted=day(-49))
    assert maize["days"][0]["available_mm"] == 65  # on day 50, halfway from 0.3 to 1 m
    walnut = balance(week_after(), **crop, crop="nogal", season_start=START)
    assert walnut["days"][0]["available_mm"] == 170


def test_a_paddy_seeps_and_is_filled_before_its_soil_shows():
    field = balance(week_after(), **RICE, planted=day(-70), depletion=depleted(0, ponded_mm=45))
    # Each day takes 1.2 × 5 mm, and 4 mm seep through clay.
    assert column(field, "ponded_mm") == [35, 25, 100, 90, 80, 70, 60]
    assert column(field, "drainage_mm") == [4] * 7
    assert (field["due"]["date"], field["due"]["net_mm"], field["flags"]) == (day(2), 85, [])


def test_a_paddy_keeps_rain_up_to_its_bund():
    state = depleted(0, -2, ponded_mm=90)
    (stormy, *_) = balance(week_after([100]), **RICE, planted=day(-70), depletion=state)["days"]
    assert (stormy["ponded_mm"], stormy["runoff_mm"]) == (150, 30)


def test_rice_is_not_flooded_under_sprinklers_nor_before_its_harvest():
    dry = RICE | {"depletion": depleted(0)}
    upland = balance(week_after(), **dry, planted=day(-70), irrigation_method="sprinkler")
    assert set(column(upland, "ponded_mm")) == {0}
    assert balance(week_after(), **dry, planted=day(-142))["due"] is None


def test_a_day_with_no_eto_has_that_of_the_days_around_it():
    field = balance(week_after([0, 8, 0], [4, NAN, 6]), depletion=depleted(10, -4))
    assert column(field, "basis")[:4] == ["recent", "gap", "recent", "forecast"]
    assert (field["days"][1]["use_mm"], field["days"][1]["rain_mm"]) == (5, 8)
    assert field["flags"] == ["weather_gap"]


@pytest.mark.parametrize(
    ("rain", "flags"),
    [([NAN] * 3, ["rain_missing"]), ([0, NAN, 2], ["rain_missing"]), ([NAN, NAN, 2], [])],
    ids=["no gauge", "a gap", "only the wet days are written"],
)
def test_a_day_with_no_rain_value_is_dry(rain, flags):
    field = balance(week_after(rain), depletion=depleted(10, -4))
    assert (field["depletion"]["mm"], field["flags"]) == (25 - np.nansum(rain), flags)


def test_a_last_day_with_rain_and_no_eto_waits_outside_the_state():
    field = balance(week_after([0, 0, 8], [5, 5, NAN]), depletion=depleted(10, -4))
    assert (field["depletion"]["date"], field["depletion"]["mm"]) == (day(-2), 20)
    assert column(field, "rain_mm")[2] == 8


def test_a_state_that_is_later_than_the_weather_comes_back_as_it_was():
    assert balance(week_after(), depletion=depleted(10, -3))["depletion"]["date"] == day(-3)


@pytest.mark.parametrize(
    ("sent", "flagged"),
    [
        ([(-9, 40), (-6, 30)], False),
        ([(-6, 30)], False),
        ([], False),
        ([(-9, 40), (-7, 20), (-6, 30)], True),
        ([(-9, 40), (-6, 0)], True),
        ([(-9, 40)], True),
        ([(-5, 20)], True),
        ([(-7, 20)], True),
        ([(-6, 0)], True),
        ([(-6, 20)], True),
        ([(-9, 40), (-8, 30)], True),
        ([(-6, 30), (-5, 0)], False),
    ],
    ids=[
        "all again", "the latest", "none", "one added", "one lowered", "one removed",
        "only a late one", "only an older one", "only a cancellation", "only a correction",
        "one moved", "one that was not given",
    ],
)  # fmt: skip
def test_an_irrigation_that_changes_behind_the_state_is_flagged_once(sent, flagged):
    given = {"depletion": depleted(30, -11), "irrigations": irrigated((-9, 40), (-6, 30))}
    state = Depletion(**balance(week_after([0] * 10), **given)["depletion"])
    again = balance(week_after([0] * 10), depletion=state, irrigations=irrigated(*sent))
    assert ("irrigation_not_counted" in again["flags"]) == flagged
    state = Depletion(**again["depletion"])
    assert (
        balance(week_after([0] * 10), depletion=state, irrigations=irrigated(*sent))["flags"] == []
    )


def test_with_no_state_a_soil_is_full_at_planting_or_else_halfway():
    sown = balance(week_after([0] * 9), planted=day(-4), irrigations=[])
    assert (sown["days"][0]["date"], sown["depletion"]["mm"]) == (day(-4), 20)
    assert sown["flags"] == ["depletion_assumed"]
    unseen = balance(week_after([0] * 2), irrigations=[])
    assert unseen["depletion"]["mm"] == 25 + 10
    assert unseen["flags"] == ["depletion_assumed", "depletion_uncertain"]
    assert balance(week_after(), planted=day(3))["depletion"] is None


def test_irrigations_are_assumed_only_where_nobody_follows_the_field():
    week = week_after([0] * 12)
    unknown = balance(week, planted=day(-12))
    assert column(unknown, "irrigation_mm")[:12] == [0] * 10 + [55, 0]
    assert "irrigations_assumed" in unknown["flags"]
    assert "irrigations_assumed" in balance(week, depletion=depleted(0, -400))["flags"]
    for followed in ({"irrigations": []}, {"depletion": depleted(0, -13)}):
        field = balance(week, planted=day(-12), **followed)
        assert field["depletion"]["mm"] == 59.5  # Ks is 0.9 on the last day
        assert "irrigations_assumed" not in field["flags"]


@pytest.mark.parametrize("days", [0, 2])
def test_a_depletion_beyond_young_roots_is_flagged(days):
    young = {"kc": None, "crop": "maíz", "planted": day(-5)}
    field = balance(week_after([0] * days), **young, depletion=depleted(60, -1 - days))
    assert field["depletion"]["mm"] == 30
    assert field["flags"] == ["depletion_capped", "water_stress"]


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"soil": None}, "soil: a water balance needs one"),
        ({"depletion": depleted(5, 0)}, "depletion.date: 2025-06-02 must be before start"),
        ({"depletion": depleted(120)}, "depletion.mm: 120 is more than the 100 mm"),
        ({"depletion": depleted(-5)}, "depletion.mm: -5 is not between"),
        ({"irrigations": irrigated((-1, 1200))}, "irrigations.mm: .* 100 m³ on a hectare is 10"),
        ({"root_depth_m": 80}, "root_depth_m: .* in metres"),
        ({"allowed_depletion": 50}, "allowed_depletion: .* fraction"),
        ({"irrigation_method": "dripp"}, "irrigation_method: .*Did you mean: drip"),
    ],
)
def test_a_refusal_names_the_cause(given, said):
    with pytest.raises(InputError, match=f"field 'a', {said}"):
        balance(week_after(), **given)


def test_only_the_latest_days_are_listed_when_there_are_too_many():
    zone, week = zone_of(depletion=depleted(0, -10)), week_after([0] * 9)
    (field,) = field_balances([zone], [week], most_days=10)
    assert (field["days"][0]["date"], field["depletion"]["mm"]) == (day(-3), 45)
    assert field["flags"] == ["days_left_out"]
