"""An order's workbook, read back as the next week's list of fields."""

import io
from dataclasses import replace
from datetime import date, datetime

import openpyxl
import pytest

from evapora.errors import InputError
from evapora.irrigation.field_list.reader import read_field_list
from evapora.irrigation.fields import Field, Irrigation, MoistureReading, WaterContents, Zone
from evapora.irrigation.order.reply import order_reply
from evapora.irrigation.order.sheet import order_sheet
from evapora.irrigation.order.workbook import order_workbook
from evapora.irrigation.properties import declared
from evapora.sheets import to_csv
from tests.support.soil_water import day, depleted, irrigated, week_after

FIELDS = [
    Field(
        id="007", area_ha=1.234, crop="maíz", planted=day(-80), harvested=day(70), height_m=2.5,
        application_efficiency=0.65, soil=WaterContents(0.3, 0.15, 70, 5), root_depth_m=0.9,
        allowed_depletion=0.5, irrigate_at=0.4, irrigation_method="surcos", min_depth_mm=40,
        max_depth_mm=120, irrigation_days=["mon", "wed", "sat"], flow_l_s=50,
        depletion=depleted(50, -8), irrigations=irrigated((-6, 20)),
        soil_moisture=[MoistureReading(day(-2), 0.231)],
        own_columns={"Owner": "=1+1", "Code": "123", "Fee": 12.5, "Paid": date(2025, 1, 3)},
    ),
    Field(
        id="=b", area_ha=2, kc_curve=[0.5, 1.0, 0.7], stage_days=[30, 30, 90, 30], perennial=True,
        season_start=date(2000, 3, 1), application_rate_mm_h=4,
    ),
    Field(id="c", area_ha=3, kc=0.9),
]  # fmt: skip
ZONES = [
    Zone(
        id="Norte", fields=FIELDS, conveyance_efficiency=0.8, capacity_m3_s=0.2,
        rain_efficiency=0.7, wind=2.5, rhmin=30,
    ),
    Zone(id="Sur", fields=[replace(FIELDS[2], id="007")], soil="loam"),
]  # fmt: skip
PLACES = [{"latitude": 19.8, "longitude": -90.5, "elevation": 10}, {"station": "tunis"}]


def ordered(language="en"):
    order = order_reply(ZONES, [week_after([0] * 7)] * 2, turns=True)
    return order, order_workbook(order, ZONES, PLACES, language)


def saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_the_example_has_every_property():
    assert [n for n in declared(Field) if all(getattr(f, n) is None for f in FIELDS)] == []


@pytest.mark.parametrize("language", ["en", "es"])
def test_every_property_comes_back_with_the_new_state_and_the_ordered_irrigations(language):
    order, content = ordered(language)
    read = read_field_list(saved(openpyxl.load_workbook(io.BytesIO(content))))
    assert read.places == PLACES and not any("sheet" in note for note in read.notes)
    north, south = read.zones
    assert replace(north, fields=FIELDS) == ZONES[0]
    assert north.fields[1:] == FIELDS[1:]

    first, due = north.fields[0], order["zones"][0]["fields"][0]["due"]
    assert (
        replace(first, depletion=depleted(50, -8), irrigations=FIELDS[0].irrigations) == FIELDS[0]
    )
    assert first.irrigations[:2] == [*irrigated((-6, 20)), Irrigation(due["date"], due["gross_mm"])]
    state = order["zones"][0]["fields"][0]["depletion"]
    assert {name: getattr(first.depletion, name) for name in state} == pytest.approx(
        state, abs=1e-4
    )
    assert (south.fields[0].soil, len(south.fields[0].irrigations)) == ("loam", 7)


def test_users_text_stays_text():
    book = openpyxl.load_workbook(io.BytesIO(ordered()[1]))
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    _, first, *_ = book["fields"].values
    assert first[-4:] == ("=1+1", "123", 12.5, datetime(2025, 1, 3))


def test_the_ditch_riders_sheet_in_spanish():
    order, content = ordered("es")
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert book.sheetnames == ["pedido", "turnos", "parcelas", "riegos"]
    header, *rows = book["turnos"].values
    assert header == (
        "Zona",
        "Fecha",
        "Parcela",
        "Caudal (l/s)",
        "Horas",
        "Volumen (m³)",
        "Hora de apertura",
    )
    assert rows == sorted(rows, key=lambda row: row[:2]) and len(rows) == len(order["due"])
    assert {row[3] for row in rows if row[:3:2] == ("Norte", "007")} == {50}
    assert [row[3] * row[4] * 3.6 for row in rows] == pytest.approx(
        [row[5] for row in rows], rel=0.01
    )


def workbook(*log, fields=(("N", "a"), ("N", "b"), ("S", "b"))):
    book = openpyxl.Workbook()
    book.active.append(["zone", "field", "kc", "area", "irrigations"])
    for row in fields:
        book.active.append([*row, 1, 2, "2025-06-02 50" if row[1] == "a" else None])
    sheet = book.create_sheet("Bitácora")
    for row in log:
        sheet.append(row)
    return saved(book)


def test_any_workbook_may_have_a_log():
    log = (
        ["Fecha", "Lote", "Lámina (cm)"],
        [day(0), "A", 5],
        [day(9), "a ", 7.5],
        ["Total", None, 12.5],
    )
    north, _ = read_field_list(workbook(*log)).zones
    assert [field.irrigations for field in north.fields] == [irrigated((0, 50), (9, 75)), []]


def test_a_sheet_that_is_not_understood_is_named():
    read = read_field_list(workbook(["date", "field", "m3"], [day(0), "a", 500]))
    assert "Warning: the sheet 'Bitácora' is not used." in read.notes


def test_every_bad_row_of_a_log_is_named():
    log = (
        [day(0), "b", 5],
        [day(0), "x", 5],
        [day(0), "a", None],
        ["soon", "a", 5],
        [day(0), "a", 5000],
    )
    with pytest.raises(InputError) as refusal:
        read_field_list(workbook(["date", "field", "depth"], *log))
    causes = "several zones", "has no 'x'", "Write 0", "not a date", "not between"
    for number, (line, cause) in enumerate(
        zip(str(refusal.value).splitlines(), causes, strict=True), 2
    ):
        assert line.startswith(f"sheet 'Bitácora', row {number}, ") and cause in line


def test_an_orders_csv_is_not_taken_for_a_list_of_fields():
    with pytest.raises(InputError, match="This is an order"):
        read_field_list(to_csv(order_sheet(ordered()[0])).encode())


def test_a_csvs_own_columns_keep_codes_as_text():
    (zone,) = read_field_list(b"kc;area;Code;Fee;Note\n1;1;007;12,5;\n").zones
    assert zone.fields[0].own_columns == {"Code": "007", "Fee": 12.5, "Note": ""}


def with_a_sheet(title, header, row):
    book = openpyxl.Workbook()
    book.active.append(["field", "crop", "planted", "area", "soil"])
    book.active.append(["a", "maize", "2025-04-01", 10, "loam"])
    other = book.create_sheet(title)
    other.append(header)
    other.append(row)
    return read_field_list(saved(book))


def test_a_log_may_repeat_the_columns_of_its_fields():
    header = ["date", "field", "crop", "planted", "area", "mm"]
    (zone,) = with_a_sheet("Log", header, ["2025-06-01", "a", "maize", "2025-04-01", 10, 70]).zones
    assert [field.irrigations for field in zone.fields] == [[Irrigation(date(2025, 6, 1), 70)]]


def test_rain_and_the_numbers_of_irrigations_are_not_taken_for_depths():
    read = with_a_sheet("Rain", ["date", "field", "mm"], ["2025-06-01", "a", 12])
    assert read.zones[0].fields[0].irrigations is None
    assert "Warning: the sheet 'Rain' is not used." in read.notes
    with pytest.raises(InputError, match="may number the irrigations"):
        with_a_sheet("Riegos", ["Fecha", "Parcela", "Riego"], ["2025-06-01", "a", 3])


def test_the_ditch_rider_is_told_of_booked_irrigations_too():
    zones = [Zone(id="z", fields=[replace(FIELDS[2], flow_l_s=50, irrigations=irrigated((2, 60)))])]
    order = order_reply(zones, [week_after()], turns=True)
    book = openpyxl.load_workbook(io.BytesIO(order_workbook(order, zones, PLACES[:1], "en")))
    # 60 mm on 3 ha is 1,800 m³, which takes 10 hours at 50 l/s.
    assert [row[2:] for row in book["turns"].values][1:] == [("c", 50, 10, 1800, 0)]


def test_a_volume_in_place_of_a_depth_and_a_wrong_year_get_warnings():
    book = openpyxl.load_workbook(io.BytesIO(ordered()[1]))
    book["irrigations"].append([day(1), "Norte", "007", 864])
    book["irrigations"].append([day(366), "Norte", "007", 60])
    first, second = (note for note in read_field_list(saved(book)).notes if "of the log" in note)
    assert "864 mm" in first and str(day(366)) in second


def opened(language="en"):
    return openpyxl.load_workbook(io.BytesIO(ordered(language)[1]))


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_fields_are_refused_without_their_log(language):
    *_, fields, log = book = opened(language)
    log["D1"] = "Notes"
    for content in (saved(book), to_csv(list(map(list, fields.values))).encode()):
        with pytest.raises(InputError, match="its log of irrigations was not found"):
            read_field_list(content)


def test_a_log_with_no_rows_means_no_irrigation():
    book = opened()
    book["irrigations"].delete_rows(2, 100)
    assert read_field_list(saved(book)).zones[0].fields[0].irrigations == []


def test_the_cells_of_a_sheet_are_not_split_at_their_spaces():
    log = ["date", "zone", "field", "depth of water"], [day(0), "Canal Alto", "B 7", 50]
    read = read_field_list(workbook(*log))
    assert "Warning: the sheet 'Bitácora' is not used." in read.notes


def test_a_field_that_is_added_to_an_orders_workbook_has_unknown_irrigations():
    book = opened()
    new = {"zone": "Sur", "field": "new", "area_ha": 5, "kc": 1, "soil": "loam"}
    book["fields"].append([new.get(cell.value) for cell in book["fields"][1]])
    assert read_field_list(saved(book)).zones[1].fields[1].irrigations is None
    book["irrigations"].append([day(1), "Sur", "new", 40])
    assert read_field_list(saved(book)).zones[1].fields[1].irrigations == irrigated((1, 40))


def test_an_irrigation_that_is_logged_twice_is_refused():
    pasted, copied = opened(), opened()
    pasted["irrigations"].append([cell.value for cell in pasted["irrigations"][2]])
    copied.copy_worksheet(copied["irrigations"])
    for book in (pasted, copied):
        with pytest.raises(InputError, match="it repeats row 2 of 'irrigations'"):
            read_field_list(saved(book))


def test_two_equal_irrigations_of_one_day_can_be_logged_and_are_written_as_their_sum():
    log = ["date", "field", "mm", "Shift"], [day(1), "a", 5, "early"], [day(1), "a", 5, "late"]
    zones = read_field_list(workbook(*log)).zones
    content = order_workbook(order_reply(zones, [week_after()] * 2), zones, PLACES, "en")
    assert read_field_list(content).zones[0].fields[0].irrigations == irrigated((0, 50), (1, 10))


@pytest.mark.parametrize(("capacity", "warned"), [(100, True), (0.1, False)])
def test_a_capacity_that_must_be_in_litres_gets_a_warning(capacity, warned):
    notes = read_field_list(f"kc,area,capacity_m3_s\n1,79,{capacity}\n".encode()).notes
    assert any("not in l/s" in note for note in notes) == warned


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_orders_own_sheet_may_be_rearranged(language):
    book = opened(language)
    expected = read_field_list(saved(book)).zones
    book.active.insert_cols(1)
    book.active["A1"] = "Remarks"
    assert read_field_list(saved(book)).zones == expected
