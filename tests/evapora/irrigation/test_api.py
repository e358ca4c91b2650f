"""The public functions give what the routes give."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from fastapi.testclient import TestClient

import evapora
from evapora import Field, InputError
from model_registry import Registry
from service.app import create_app
from service.settings import Settings

EXAMPLES = Path(__file__).parents[3] / "examples"
RECENT = pd.read_csv(EXAMPLES / "district/recent.csv")
SHEET = pd.read_csv(EXAMPLES / "district/soils.csv").drop(columns="station")
SITE = evapora.Site(latitude=36.8, elevation=4)
MAIZE = {"crop": "maize", "planted": "2025-03-10", "soil": "loam", "area_ha": 2, "flow_l_s": 30}
STATE = {"depletion": {"date": "2025-05-18", "mm": 40}}


@pytest.fixture
def post(tmp_path):
    with TestClient(create_app(Settings(registry=tmp_path))) as client:
        yield client.post


@pytest.mark.parametrize(
    "given",
    [
        [{"date": "2025-05-22", "mm": 50}],
        {"2025-05-22": 50},
        pd.Series([50, None], pd.date_range("2025-05-22", periods=2, tz="Africa/Tunis")),
        pd.DataFrame({"date": [pd.Timestamp("2025-05-22")], "mm": [50]}),
        pd.DataFrame({"mm": [50, None]}, pd.date_range("2025-05-22", periods=2)),
    ],
    ids=["records", "a dictionary", "a Series", "a DataFrame", "a DataFrame with gaps"],
)
def test_a_fields_balance(post, given):
    found = evapora.water_balance(RECENT, SITE, Field(**MAIZE, **STATE, irrigations=given))
    field = {"id": "a", **MAIZE, **STATE, "irrigations": [{"date": "2025-05-22", "mm": 50}]}
    body = {"latitude": 36.8, "elevation": 4, "start": "2025-06-02", "fields": [field]}
    (served,) = post("/v1/water-balance", json=body | {"recent": RECENT.to_dict("records")}).json()[
        "fields"
    ]
    assert found.days["depletion_mm"].tolist() == [day["depletion_mm"] for day in served["days"]]
    assert found.to_frame().index[0] == pd.Timestamp("2025-05-19")
    (own,) = found.fields.to_dict("records")
    assert (str(own["due"].date()), own["hours"]) == (served["due"]["date"], served["due"]["hours"])


def test_a_frame_of_fields_is_ordered_and_takes_its_states_back(post):
    order = evapora.order_water(RECENT, SITE, SHEET.assign(capacity_m3_s=0.3), turns=True)
    zones = post("/v1/forecasts/district/fields", content=SHEET.to_csv(index=False)).json()["zones"]
    place = {
        "latitude": 36.8,
        "elevation": 4,
        "capacity_m3_s": 0.3,
        "recent": RECENT.to_dict("records"),
    }
    body = {"start": "2025-06-02", "turns": True, "zones": [zones[0] | place]}
    assert order.volume_m3 == post("/v1/forecasts/district", json=body).json()["volume_m3"] > 0
    assert order.irrigations["volume_m3"].sum() == pytest.approx(order.volume_m3, abs=1)
    assert order.days["flow_m3_s"].max() <= 0.3

    carried = SHEET.set_index("field").assign(
        depletion=order.fields["depletion"], capacity_m3_s=0.3
    )
    again = evapora.order_water(RECENT, SITE, carried, turns=True)
    assert again.fields["net_mm"].to_dict() == order.fields["net_mm"].to_dict()


def test_a_season_from_a_stations_record(post):
    past = pd.read_csv(EXAMPLES / "stations/tunis.csv").tail(2200)[
        ["date", "tmax", "tmin", "precip"]
    ]
    station = Registry().load("tunis")
    plan = evapora.plan_season(
        past, station.site, Field(**MAIZE), station.models, on_invalid="skip"
    )
    zone = {
        "id": "z",
        "station": "tunis",
        "recent": past.to_dict("records"),
        "fields": [MAIZE | {"id": "a"}],
    }
    body = {"start": "2025-03-10", "on_invalid": "skip", "zones": [zone]}
    served = post("/v1/forecasts/season", json=body).json()
    assert (plan.volume_dry_m3, plan.years) == (served["volume_dry_m3"], served["years"])
    assert plan.months.loc["2025-06", "volume_m3"] == served["months"][3]["volume_m3"]
    assert plan.crops.index.tolist() == ["maize_grain"]


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        (SHEET.rename(columns={"soil": "soyl"}), "unknown column 'soyl'. Did you mean: soil"),
        (SHEET.assign(latitude=30), "drop the column 'latitude'"),
        (Field(kc=1), "needs an area"),
        (Field(kc="high", area_ha=1), "kc: expected a number"),
        (Field(**MAIZE | {"planted": "10/03/2025"}), "planted: '10/03/2025' is not a date"),
        (Field(**MAIZE, depletion=40), "depletion: expected a dictionary with date and mm"),
        (Field(**MAIZE, irrigations=[{"date": "2025-05-22", "depth": 5}]), "depth: unknown here"),
        (Field(**MAIZE, irrigation_days="mon"), "expected a list of some of mon"),
        (Field(**MAIZE, application_efficiency=65), "65% is 0.65"),
        (MAIZE, "expected a Field"),
        (SHEET[:0], "no rows"),
        (pd.DataFrame([MAIZE | {"irrigations_in": {"2025-05-22": 2}}]), "Convert 'irrigations_in'"),
        (pd.DataFrame([MAIZE]).drop(columns="crop"), "needs a column crop"),
        (pd.DataFrame([MAIZE]).drop(columns="area_ha"), "needs a column area_ha"),
        (pd.concat([SHEET, SHEET["soil"]], axis=1), "two columns named 'soil'"),
        (pd.DataFrame([MAIZE], [["a"], ["b"]]), "name the index's levels"),
        (pd.DataFrame([MAIZE | {"planted": "04/05/2025"}]), "ambiguous.*pandas.to_datetime"),
        (Field(**MAIZE, irrigation_days=5), "expected a list of some of mon"),
        (Field(**MAIZE, stage_days=[20.5, 35, 40, 30]), "expected whole numbers"),
        (Field(**MAIZE, perennial="no"), "expected True or False"),
        (Field(**MAIZE, irrigations=[("2025-05-22", 2, 30)]), "with date and mm"),
    ],
)
def test_refusals(fields, said):
    with pytest.raises(InputError, match=said):
        evapora.order_water(RECENT, SITE, fields)


PLOTS = pd.DataFrame([MAIZE | {"area_ha": area} for area in (1, 2, 3)])


def test_a_result_joins_the_frame_that_it_came_from():
    plots = PLOTS.set_axis([30, 10, 20]).assign(zone=[2, 1, 2])
    order = evapora.order_water(RECENT, SITE, plots)
    assert order.fields.index.tolist() == [30, 10, 20]
    assert order.fields["area_ha"].equals(plots["area_ha"].astype(float))
    assert order.fields["zone"].equals(plots["zone"]) and order.zones.index.tolist() == [2, 1]
    assert set(order.irrigations["field"]) == {10, 20, 30}
    assert set(evapora.water_balance(RECENT, SITE, PLOTS).days["field"]) == {0, 1, 2}


@pytest.mark.parametrize("index", [["zone", "field"], "zone", "crop", "field"])
def test_properties_may_be_in_the_index(index):
    plots = PLOTS.assign(zone=["north", "south", "north"], field=["a", "b", "c"])
    expected = evapora.order_water(RECENT, SITE, plots).fields
    assert evapora.order_water(RECENT, SITE, plots.set_index(index)).fields.equals(expected)
    assert expected["zone"].to_dict() == {"a": "north", "b": "south", "c": "north"}


def test_columns_with_no_values_keep_their_types():
    order = evapora.order_water(RECENT, SITE, Field(kc=1, area_ha=1))
    assert order.irrigations.empty and order.irrigations["volume_m3"].dtype == float
    assert order.zones["capacity_m3_s"].dtype == float
    balance = evapora.water_balance(RECENT, SITE, Field(**MAIZE | {"flow_l_s": None}))
    assert balance.fields["hours"].dtype == float
    assert balance.fields["due"].dtype == balance.days.index.dtype


def test_cells_may_hold_arrays_and_series():
    plain = {"irrigation_days": ["mon"], "stage_days": [20, 35, 40, 30], **STATE}
    cells = {
        "irrigation_days": np.array(["mon"]),
        "stage_days": pd.Series(plain["stage_days"]),
        "depletion": pd.Series(STATE["depletion"]),
    }
    found = evapora.water_balance(RECENT, SITE, pd.DataFrame([MAIZE | cells], ["field"]))
    assert found.days.equals(evapora.water_balance(RECENT, SITE, Field(**MAIZE, **plain)).days)


def test_a_row_that_is_skipped_is_reported_at_the_callers_line():
    with pytest.warns(UserWarning, match="row 2") as caught:
        order = evapora.order_water(RECENT, SITE, PLOTS.reindex([0, 7, 1]))
    assert order.fields.index.tolist() == [0, 1] and caught[0].filename == __file__
