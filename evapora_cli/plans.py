"""What `forecast` and `district` share: the week's flags, its days from files, and the output."""

import codecs
import datetime
import json
import sys
from collections.abc import Iterable, Sequence
from enum import StrEnum
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from evapora.errors import InputError
from evapora_cli.output import write_output

if TYPE_CHECKING:
    from evapora.backgrounds import BackgroundSource
    from evapora.records import Record
    from evapora.sheets import Sheet

Start = Annotated[
    str | None,
    typer.Option(
        metavar="YYYY-MM-DD",
        help="The first day, or today. By default today if a provider is named; else the one "
        "after the observed days, or the outlook's first.",
    ),
]
ForecastMethod = Annotated[str, typer.Option(help="Or a published one, such as previous-week.")]
Format = Annotated[
    str | None,
    typer.Option(
        "--format", metavar="table|csv|xlsx", help="By default a table, or as --output ends."
    ),
]


class SheetLanguage(StrEnum):
    """The languages that a table or a workbook can have."""

    en = "en"
    es = "es"


Language = Annotated[
    SheetLanguage, typer.Option(help="Of the headings in a file, and of the flags.")
]


def chosen_format(argument: str | None, output: Path | None) -> str:
    """`table`, `csv` or `xlsx`."""
    ending = output.suffix.lower().lstrip(".") if output else ""
    form = argument or (ending if ending in ("csv", "xlsx") else "table")
    if form not in ("table", "csv", "xlsx"):
        raise InputError(f"--format is table, csv or xlsx, not {form!r}.")
    if form == "xlsx" and output is None:
        raise InputError("A workbook needs a file: pass --output NAME.xlsx.")
    return form


def named_day(flag: str, argument: str) -> datetime.date:
    """The day that a flag names."""
    try:
        return (
            datetime.date.today() if argument == "today" else datetime.date.fromisoformat(argument)
        )
    except ValueError:
        raise InputError(f"{flag}: {argument!r} is not a date such as 2025-06-02.") from None


def first_day(
    argument: str | None,
    recent: Iterable["Record"],
    outlooks: Iterable["Record"],
    sources: Iterable["BackgroundSource | None"],
) -> datetime.date:
    """The start that was given, or else the one that the files imply."""
    if argument is not None:
        return named_day("--start", argument)
    after_recent = [record.weather.dates[-1] + 1 for record in recent]
    implied = after_recent + [record.weather.dates[0] for record in outlooks]
    is_now = not implied or any(source and source.provider for source in sources)
    start: datetime.date = datetime.date.today() if is_now else max(implied).item()
    print(f"The week starts on {start}; --start sets another day, or today.", file=sys.stderr)
    return start


def write_sheet(
    table: "Sheet", name: str, form: str, output: Path | None, inputs: Sequence[Path]
) -> None:
    """As CSV or a workbook."""
    from evapora.sheets import to_csv, to_workbook

    content = to_workbook({name: table}) if form == "xlsx" else to_csv(table).encode()
    # Without the mark, Excel would garble accents.
    marked = form == "csv" and output is not None and not content.isascii()
    write_output(codecs.BOM_UTF8 * marked + content, output, inputs)


def explain_flags(flags: Iterable[str], language: str = "en") -> None:
    """Say on standard error what each flag means."""
    from evapora.checks.flags import FLAGS
    from evapora.forecasting.weekly import FORECAST_FLAGS
    from evapora.irrigation.flags import DISTRICT_FLAGS

    meanings = {**FLAGS, **FORECAST_FLAGS, **DISTRICT_FLAGS}
    if language != "en":  # the page has the translations
        words = files("service").joinpath("page", "words", f"{language}.json")
        meanings |= json.loads(words.read_bytes())["flags"]
    for flag in dict.fromkeys(flags):
        print(f"{flag}: {meanings[flag]}", file=sys.stderr)
