"""`evapora district`: a week's water order, from a spreadsheet of fields."""

from typing import TYPE_CHECKING, Annotated

import typer

from evapora_cli import backgrounds, field_sheets, plans
from evapora_cli.output import Output, aligned, write_output
from evapora_cli.reading import DateOrder, UtcOffset
from evapora_cli.registry import DEFAULT_FOLDER, RegistryFolder

if TYPE_CHECKING:
    from evapora.sheets import Sheet

_SHOWN = {
    "zone": "", "field": "", "crop": "", "area_ha": "9,.1f", "kc": "4.2f", "etc_mm": "6.1f",
    "gross_mm": "8.1f", "volume_m3": "11,.0f", "volume_low_m3": "13,.0f",
    "volume_high_m3": "14,.0f", "flow_m3_s": "9.4f", "shortfall_m3": "12,.0f", "due": "",
    "flags": "",
}  # fmt: skip


def district(
    fields: field_sheets.FieldSheet,
    start: plans.Start = None,
    station: field_sheets.Station = None,
    recent: field_sheets.Recent = None,
    outlook: field_sheets.Outlook = None,
    background: backgrounds.BackgroundNames = None,
    background_wind_height: backgrounds.BackgroundWindHeight = None,
    typical_wind: backgrounds.TypicalWind = None,
    soil: field_sheets.Soil = None,
    turns: Annotated[
        bool, typer.Option("--turns", help="Fit the order to each canal's capacity, day by day.")
    ] = False,
    method: plans.ForecastMethod = "auto",
    date_order: DateOrder = None,
    utc_offset: UtcOffset = None,
    registry: RegistryFolder = DEFAULT_FOLDER,
    form: plans.Format = None,
    language: plans.Language = plans.SheetLanguage.en,
    output: Output = None,
) -> None:
    """Work out a district's water for a week, by field and at each canal head."""
    from evapora.irrigation.languages import in_language
    from evapora.irrigation.order.gates import turns_sheet
    from evapora.irrigation.order.reply import order_reply
    from evapora.irrigation.order.sheet import order_sheet
    from evapora.irrigation.order.workbook import order_workbook
    from evapora.irrigation.zone_weather import about
    from evapora.records import ReadOptions

    form = plans.chosen_format(form, output)
    options = ReadOptions(date_order=date_order, utc_offset=utc_offset)
    defaults = field_sheets.SheetDefaults(station, typical_wind, soil)
    sheet = field_sheets.read_sheet(fields, defaults, date_order)
    weather = field_sheets.WeatherFlags(recent, outlook, background, background_wind_height)
    forecasts = field_sheets.forecasts_of(
        sheet, weather.read(sheet, options), start, method, registry
    )
    with about(str(fields)), sheet.naming_rows():
        order = order_reply(sheet.zones, forecasts, turns)

    table, inputs = order_sheet(order), [fields, *weather.inputs()]
    if form == "table":
        text = f"The week from {order['start']}\n{_as_text(table)}"
        if turns:
            header, *rows = turns_sheet(order, sheet.zones)
            text += f"\nTurns\n{aligned(header, (list(map(str, row)) for row in rows))}"
        write_output(text, output, inputs)
    elif form == "xlsx":
        write_output(
            order_workbook(order, sheet.zones, sheet.places, language.value), output, inputs
        )
    else:
        plans.write_sheet(in_language(table, language.value), "order", form, output, inputs)
    column = table[0].index("flags")
    plans.explain_flags((flag for row in table[1:] for flag in row[column].split()), language)


def _as_text(table: "Sheet") -> str:
    header, whole, *parts = table
    rows = [dict(zip(header, row, strict=True)) for row in (*parts, whole)]
    for row in rows:
        row["field"] = {"zone": "(at the head)", "district": "(district)"}.get(
            row["level"], row["field"]
        )
    shown = {name: how for name, how in _SHOWN.items() if name in header}
    cells = (
        [None if r[k] is None else format(r[k], how) for k, how in shown.items()] for r in rows
    )
    return aligned(list(shown), cells)
