"""The options and helpers shared by every command that reads station files.

@reads_files
def command(files: Files, options: "ReadOptions", output: Output = None) -> None:
    record = read_record(files, options)
    write_output(text, output, inputs=files)
"""

import inspect
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from evapora.errors import InputError

if TYPE_CHECKING:
    from evapora.records import ReadOptions, Record


def _option(panel: str, metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel=panel)


_FILE, _SITE = "Reading files", "Site (default: what the file states)"
Files = Annotated[
    list[Path],
    typer.Argument(metavar="FILE...", help="One station's files: text, workbooks or JSON."),
]
Output = Annotated[
    Path | None, typer.Option("--output", help="Write to this file, not to standard output.")
]
UtcOffset = Annotated[
    float | None, _option(_FILE, "H", "Local standard time minus UTC, for files stamped in UTC.")
]
Columns = Annotated[
    list[str] | None,
    _option(_FILE, "NAME=FIELD", "Read a column as a field, or as 'ignore'. Repeatable."),
]
Units = Annotated[
    list[str] | None, _option(_FILE, "FIELD=UNIT", "A field's unit, as in wind=km/h. Repeatable.")
]
DateOrder = Annotated[str | None, _option(_FILE, "dmy|mdy|ymd", "How to read 01/02/03.")]
Interpolation = Annotated[
    str, _option(_FILE, "pchip|spline|none", "How to fill short gaps in sub-daily readings.")
]
Select = Annotated[str | None, _option(_FILE, "NAME", "The station to take, in a file of several.")]
Latitude = Annotated[float | None, _option(_SITE, "DEGREES", "South is negative.")]
Longitude = Annotated[float | None, _option(_SITE, "DEGREES", "West is negative.")]
Elevation = Annotated[float | None, _option(_SITE, "M", "Above sea level.")]
WindHeight = Annotated[float | None, _option(_SITE, "M", "Of the anemometer; 2 if unknown.")]


def _read_options(
    *,
    utc_offset: UtcOffset = None,
    column: Columns = None,
    unit: Units = None,
    date_order: DateOrder = None,
    interpolation: Interpolation = "pchip",
    select: Select = None,
    latitude: Latitude = None,
    longitude: Longitude = None,
    elevation: Elevation = None,
    wind_height: WindHeight = None,
) -> "ReadOptions":
    from evapora.records.options import ReadOptions, parse_pairs

    return ReadOptions(
        utc_offset=utc_offset,
        columns=parse_pairs(column or (), "--column NAME=FIELD"),
        units=parse_pairs(unit or (), "--unit FIELD=UNIT"),
        date_order=date_order,
        interpolation=interpolation,
        select=select,
        latitude=latitude,
        longitude=longitude,
        elevation=elevation,
        wind_height=wind_height,
    )


def reads_files(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the reading and site flags, gathered into its `options` parameter."""
    flags = inspect.signature(_read_options).parameters
    own = [one for one in inspect.signature(command).parameters.values() if one.name != "options"]
    parameters = [*own, *flags.values()]

    def run(**arguments: Any) -> None:
        options = _read_options(**{name: arguments.pop(name) for name in flags})
        command(options=options, **arguments)

    run.__name__, run.__doc__ = command.__name__, command.__doc__
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    run.__dict__["__signature__"] = inspect.Signature(parameters)
    return run


def read_record(files: Iterable[Path], options: "ReadOptions") -> "Record":
    """Read the files, and say on standard error how they were read."""
    from evapora.records import read_files

    record = read_files(files, options)
    for note in record.notes:
        print(note, file=sys.stderr)
    return record


def refuse_overwriting(output: Path | None, inputs: Iterable[Path]) -> None:
    """Stop before a result replaces a file that it was made from."""
    if output and output.exists() and any(p.exists() and output.samefile(p) for p in inputs):
        raise InputError(f"{output} is one of the input files. Write the result somewhere else.")


def write_output(text: str, output: Path | None, inputs: Iterable[Path] = ()) -> None:
    """Write UTF-8 to the file, or to standard output whatever the console's code page."""
    refuse_overwriting(output, inputs)
    if output is None:
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode())
        sys.stdout.buffer.flush()
    else:
        output.write_bytes(text.encode())
