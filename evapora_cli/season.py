"""`evapora season`: the water that a cropping plan will need, from past years' weather."""

import datetime
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from evapora_cli import backgrounds, field_sheets, plans
from evapora_cli.output import Output, aligned, write_output
from evapora_cli.reading import DateOrder, UtcOffset
from evapora_cli.registry import DEFAULT_FOLDER, RegistryFolder

if TYPE_CHECKING:
    from evapora.irrigation.field_list.reader import FieldList
    from evapora.irrigation.season.past_years import PlaceRecord
    from evapora.irrigation.zone_weather import PlaceWeather, WeatherFiles
    from evapora.sheets import Reply, Sheet

_DAY = "YYYY-MM-DD"
_START = (
    "The first day. By default the first planting, or the day after the record if that is later."
)
_END = "The last day. By default the last harvest, and at most 18 months on."


def season(
    fields: field_sheets.FieldSheet,
    start: Annotated[str | None, typer.Option(metavar=_DAY, help=_START)] = None,
    end: Annotated[str | None, typer.Option(metavar=_DAY, help=_END)] = None,
    station: field_sheets.Station = None,
    recent: field_sheets.Recent = None,
    background: backgrounds.BackgroundNames = None,
    background_wind_height: backgrounds.BackgroundWindHeight = None,
    typical_wind: backgrounds.TypicalWind = None,
    soil: field_sheets.Soil = None,
    date_order: DateOrder = None,
    utc_offset: UtcOffset = None,
    registry: RegistryFolder = DEFAULT_FOLDER,
    form: plans.Format = None,
    language: plans.Language = plans.SheetLanguage.en,
    output: Output = None,
) -> None:
    """Plan a season's water, by running the crops through each past year of weather."""
    from evapora.irrigation.languages import in_language
    from evapora.irrigation.season import past_years, sheets
    from evapora.irrigation.season.reply import season_reply
    from evapora.irrigation.zone_weather import about, once_a_place, weather_of_zones
    from evapora.records import ReadOptions

    def record_at(place: "PlaceWeather") -> "PlaceRecord":
        place = place.around(first, backgrounds.say)
        return past_years.place_record(
            first, place.site, place.models, place.recent, place.background, "skip"
        )

    form = plans.chosen_format(form, output)
    sheet = field_sheets.read_sheet(
        fields, field_sheets.SheetDefaults(station, typical_wind, soil), date_order
    )
    weather = field_sheets.WeatherFlags(recent, None, background, background_wind_height)
    files = weather.read(sheet, ReadOptions(date_order=date_order, utc_offset=utc_offset))
    first = plans.named_day("--start", start) if start else _implied_start(sheet, files)
    last = plans.named_day("--end", end) if end else None
    span = past_years.provider_span(first)
    places = weather_of_zones(sheet, files, field_sheets.locator(registry), lambda *_: span)
    records = once_a_place(sheet, places, record_at)
    with about(str(fields)), sheet.naming_rows():
        plan = season_reply(sheet.zones, records, first, last)

    table, inputs = sheets.season_sheet(plan), [fields, *weather.inputs()]
    if form == "table":
        write_output(_as_text(plan, table), output, inputs)
    elif form == "xlsx":
        write_output(sheets.season_workbook(plan, language.value), output, inputs)
    else:
        plans.write_sheet(in_language(table, language.value), "season", form, output, inputs)
    for zone in (zone for zone in plan["zones"] if zone["years_left_out"]):
        years = ", ".join(map(str, zone["years_left_out"]))
        print(f"Zone {zone['id']!r} leaves out the seasons of {years}.", file=sys.stderr)
    column = table[0].index("flags")
    plans.explain_flags((flag for row in table[1:] for flag in row[column].split()), language)


def _implied_start(sheet: "FieldList", files: "WeatherFiles") -> datetime.date:
    from evapora.irrigation.season.simulation import implied_start

    records = [*files.recent.values(), *(source.record for source in files.background.values())]
    # A provider, which has no record yet, knows the days up to yesterday.
    ends = [record.weather.dates[-1].item() if record else None for record in records]
    yesterday = datetime.date.today() - datetime.timedelta(1)
    start = implied_start(sheet.zones, max((day or yesterday for day in ends), default=None))
    print(f"The plan starts on {start}; --start sets another day, or today.", file=sys.stderr)
    return start


def _as_text(plan: "Reply", table: "Sheet") -> str:
    from evapora.irrigation.season.sheets import crops_sheet, months_sheet

    header, whole, *parts = (row[: table[0].index("flags") + 1] for row in table)
    tables = [header, *parts, whole], months_sheet(plan), crops_sheet(plan)
    texts = (aligned(own[0], ([*map(_cell, own[0], row)] for row in own[1:])) for own in tables)
    return f"The season from {plan['start']} to {plan['end']}\n" + "\n".join(texts)


def _cell(heading: str, value: object) -> object:
    is_volume = heading.startswith("volume") and value is not None
    return format(value, f"{len(heading)},.0f") if is_volume else value
