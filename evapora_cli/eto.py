"""`evapora eto`: ETo for the days of station files."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from evapora.errors import InputError
from evapora_cli.reading import Files, Output, read_record, reads_files, write_output
from evapora_cli.registry import DEFAULT_FOLDER, RegistryFolder

if TYPE_CHECKING:
    from evapora.records import ReadOptions
    from evapora.weather import Weather
    from model_registry.store import Version


def register(app: typer.Typer) -> None:
    """Add the command."""
    app.command()(eto)


@reads_files
def eto(
    files: Files,
    options: "ReadOptions",
    station: Annotated[str | None, typer.Option(metavar="ID", help="Use its models.")] = None,
    region: Annotated[
        str | None, typer.Option(metavar="ID", help="Use its models, at the file's site.")
    ] = None,
    neighbour: Annotated[
        list[str] | None,
        typer.Option(metavar="ID=FILE", help="The same days at a region's station. Repeatable."),
    ] = None,
    method: Annotated[str, typer.Option(help="Such as penman-monteith, or svm.")] = "auto",
    version: Annotated[str, typer.Option(help="A number, or an alias.")] = "production",
    registry: RegistryFolder = DEFAULT_FOLDER,
    output: Output = None,
) -> None:
    """Print each day's ETo as CSV, with its 90% interval, its method and its flags."""
    from evapora.estimation.models import NO_MODELS
    from evapora.estimation.table import eto_table

    if neighbour and region is None:
        raise InputError("--neighbour needs --region.")
    loaded = _version(registry, station, region, version, options)
    neighbour_files = _neighbour_files(neighbour or [])
    table = eto_table(
        read_record(files, options),
        loaded.manifest.site if loaded and station is not None else None,
        loaded.models if loaded else NO_MODELS,
        method=method,
        neighbours={name: _neighbour(name, own, options) for name, own in neighbour_files.items()},
    )
    write_output(table.csv, output, [*files, *(p for own in neighbour_files.values() for p in own)])
    notes = list(table.notes)
    if loaded:
        manifest = loaded.manifest
        notes.append(f"Used version {manifest.version} of {manifest.kind} {manifest.id}.")
    if table.skipped:
        notes.append(f"Skipped {table.skipped} of {table.rows} rows; the column `reason` says why.")
    for note in notes:
        print(note, file=sys.stderr)
    if table.skipped == table.rows:
        raise InputError("No day could be estimated.")


def _version(
    folder: Path, station: str | None, region: str | None, version: str, options: "ReadOptions"
) -> "Version | None":
    from model_registry.registry import Registry
    from model_registry.store import PRODUCTION

    if station is not None:
        given = (region, options.latitude, options.longitude, options.elevation)
        if any(value is not None for value in given):
            raise InputError(
                "A station has its own site: --station does not go with --region, --latitude, "
                "--longitude or --elevation."
            )
        return Registry(folder).load(station, version)
    if region is not None:
        return Registry(folder).load(region, version, "region")
    if version != PRODUCTION:
        raise InputError("--version needs --station or --region.")
    return None


def _neighbour_files(pairs: list[str]) -> dict[str, list[Path]]:
    files: dict[str, list[Path]] = {}
    for pair in pairs:
        name, _, path = pair.partition("=")
        if not name or not path:
            raise InputError(f"{pair!r} is not of the form --neighbour ID=FILE.")
        files.setdefault(name, []).append(Path(path))
    return files


def _neighbour(name: str, files: list[Path], options: "ReadOptions") -> "Weather":
    from evapora.records import ReadOptions

    print(f"Neighbour {name}:", file=sys.stderr)
    # Flags about columns and units describe the site's own files, and would misread these.
    shared = replace(ReadOptions(), utc_offset=options.utc_offset, date_order=options.date_order)
    return read_record(files, shared).weather
