import csv
import json
from pathlib import Path

import openpyxl
import pytest

from evapora.errors import InputError

WEEK = "date,eto,precip\n" + "".join(f"2025-06-0{day},5,0\n" for day in range(2, 9))


def rows(result):
    return list(csv.DictReader(result.stdout.splitlines()))


def test_a_forecast_follows_on_from_the_file_and_sees_nothing_after_its_start(evapora):
    Path("days.csv").write_text("date,tmax,tmin\n2025-04-15,34,22\n2025-04-16,40,20\n")
    assert (
        rows(evapora("forecast days.csv --station campeche --format csv"))[0]["date"]
        == "2025-04-17"
    )
    result = evapora("forecast days.csv --station campeche --start 2025-04-16 --format csv")
    assert [day["eto"] for day in rows(result)] == ["4.91"] * 7
    assert "Left out 1 observed" in result.stderr


def test_an_open_meteo_reply_is_an_outlook_in_its_own_units(evapora):
    daily = {"time": ["2025-04-15"], "temperature_2m_max": [93.2], "temperature_2m_min": [71.6]}
    units = {"temperature_2m_max": "°F", "temperature_2m_min": "°F"}
    Path("reply.json").write_text(json.dumps({"daily_units": units, "daily": daily}))
    first = rows(evapora("forecast --outlook reply.json --station campeche --format csv"))[0]
    assert (first["date"], first["eto"], first["basis"]) == ("2025-04-15", "4.91", "outlook")


def test_a_district_as_a_table_csv_and_a_workbook(evapora):
    Path("week.csv").write_text(WEEK)
    Path("fields.csv").write_text("zone,field,kc,area\n=z,año,1,10\n", "utf-8")
    command = "district fields.csv --station campeche --outlook week.csv"
    assert "3,500" in evapora(command).stdout  # 35 mm on 10 ha
    evapora(f"{command} --output order.csv")
    assert "field,'=z,año," in Path("order.csv").read_text("utf-8-sig")
    evapora(f"{command} --output order.xlsx")
    cell = openpyxl.load_workbook("order.xlsx").active["B3"]
    assert (cell.value, cell.data_type) == ("=z", "s")


def test_a_zones_own_outlook_comes_before_the_districts(evapora):
    Path("week.csv").write_text(WEEK)
    Path("dull.csv").write_text(WEEK.replace(",5,", ",2,"))
    Path("fields.csv").write_text("zone,kc,area,lat,elevation\na,1,1,20,5\nb,1,1,20,5\n")
    order = rows(
        evapora("district fields.csv --outlook week.csv --outlook b=dull.csv --format csv")
    )
    assert [row["eto_mm"] for row in order if row["level"] == "zone"] == ["35.0", "14.0"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("forecast", "Name the place"),
        ("forecast --station campeche", "no history"),
        ("forecast --station tunis --start 2/6/2025", "--start"),
        ("forecast --station tunis --format xlsx", "--output"),
        ("district fields.csv", "zone 'district': it has no place"),
        ("district fields.csv --station tunes", "Did you mean: tunis"),
        ("district fields.csv --station tunis --outlook tuns=x.csv", "Did you mean: tunis"),
        ("district fields.csv --station tunis --output fields.csv", "one of the input files"),
    ],
)
def test_refusals(evapora, line, cause):
    Path("fields.csv").write_text("kc,area\n1,10\n")
    with pytest.raises(InputError, match=cause):
        evapora(line)
