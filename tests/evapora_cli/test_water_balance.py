import csv
from datetime import date, datetime, timedelta
from pathlib import Path

import openpyxl
import pytest

from evapora.errors import InputError

WEATHER = "--station campeche --recent days.csv"


@pytest.fixture(autouse=True)
def _files(evapora):
    days = "".join(f"2025-06-{day:02},5,0\n" for day in range(1, 15))
    Path("days.csv").write_text(f"date,eto,precip\n{days}")
    write_field("2025-05-31 0")


def write_field(depletion):
    Path("fields.csv").write_text(f"field,kc,area,roots,depletion\n=a,1,2,2,{depletion}\n")


def rows(result):
    return list(csv.DictReader(result.stdout.splitlines()))


def test_the_days_and_then_the_next_irrigation(evapora):
    lines = evapora(f"water-balance fields.csv {WEATHER} --soil loam").stdout.splitlines()
    assert lines[1].split()[:3] == ["=a", "2025-06-01", "recent"]
    # 70 mm in 14 days; half of 260 mm is passed 13 days later.
    assert lines[-1].split()[1:7] == ["=a", "2025-06-27", "135.0", "135.0", "2025-06-14", "70"]


def test_a_sheets_state_is_pasted_into_the_next(evapora):
    command = f"water-balance fields.csv {WEATHER} --soil loam --format csv"
    whole = rows(evapora(command))
    (state,) = filter(
        None, (r["depletion"] for r in rows(evapora(f"{command} --start 2025-06-08")))
    )
    write_field(state)
    assert rows(evapora(command)) == whole[7:]
    assert whole[0]["field"] == "'=a"


def test_a_workbook_of_days_has_no_totals(evapora):
    evapora(f"water-balance fields.csv {WEATHER} --soil loam --output days.xlsx")
    zone, field, date, *_ = openpyxl.load_workbook("days.xlsx").active[2]
    assert (zone.value, zone.font.bold) == ("district", False)
    assert (field.value, field.data_type, date.value) == ("=a", "s", datetime(2025, 6, 1))


def test_an_order_has_each_fields_day_as_a_date(evapora):
    evapora(f"district fields.csv {WEATHER} --soil sand --output order.xlsx")
    header, *_, field = openpyxl.load_workbook("order.xlsx").active.values
    # 70 mm, and half of 150 is passed on the second day.
    found = dict(zip(header, field, strict=True))
    assert (found["due"], found["volume_m3"]) == (datetime(2025, 6, 16), 80 * 2 * 10)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "row 2, .*soil: a water balance needs one"),
        ("--soil laom", "--soil: .*Did you mean: loam"),
        ("--soil loam --output days.csv", "one of the input files"),
    ],
)
def test_refusals(evapora, flags, cause):
    with pytest.raises(InputError, match=cause):
        evapora(f"water-balance fields.csv {WEATHER} {flags}")


def test_the_flags_of_a_spanish_order_are_explained_in_spanish(evapora):
    said = evapora(f"district fields.csv {WEATHER} --language es --output pedido.xlsx").stderr
    assert "no_soil: La parcela" in said


@pytest.mark.parametrize("language", ["en", "es"])
def test_six_weeks_with_only_the_last_workbook_and_new_weather(evapora, language):
    Path("0.xlsx").write_text(
        "zone,capacity (l/s),field,kc,area,roots,depletion,Owner\n"
        + "".join(f"z,5,f{n},1,2,1,2025-05-31 {20 * n},=Ana\n" for n in range(3))
    )
    for week in range(1, 7):
        monday = date(2025, 6, 2) + timedelta(7 * week)
        observed = (monday - timedelta(back) for back in range(4 + 7 * week, 3, -1))
        Path("days.csv").write_text("date,eto,precip\n" + "".join(f"{d},5,0\n" for d in observed))
        evapora(
            f"district {week - 1}.xlsx {WEATHER} --soil loam --turns --start {monday} "
            f"--language {language} --output {week}.xlsx"
        )
    order, _, fields, log = (list(sheet.values) for sheet in openpyxl.load_workbook("6.xlsx"))
    assert "irrigation_not_counted" not in str(order) and fields[1][-1] == "=Ana"

    # One balance from the first state, with the whole log, ends where the workbook does.
    given = "; ".join(f"{row[0]:%Y-%m-%d} {row[3]}" for row in log[1:] if row[2] == "f1")
    assert given.count(";") > 1
    Path("f1.csv").write_text(f"kc,roots,depletion,irrigations\n1,1,2025-05-31 20,{given}\n")
    days = rows(evapora(f"water-balance f1.csv {WEATHER} --soil loam --format csv"))
    (at_once,) = (row["depletion"].split() for row in days if row["depletion"])
    carried = fields[2][fields[0].index("depletion" if language == "en" else "Agotamiento")].split()
    assert (carried[0], float(carried[1])) == (
        at_once[0],
        pytest.approx(float(at_once[1]), abs=0.01),
    )
