"""`evapora read` and `evapora check`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from evapora_cli.reading import Files, Output, read_record, reads_files, write_output

if TYPE_CHECKING:
    from evapora.records import ReadOptions


def register(app: typer.Typer) -> None:
    """Add the commands."""
    app.command()(read)


@reads_files
def read(files: Files, options: "ReadOptions", output: Output = None) -> None:
    """Print station files as one daily table in standard units."""
    import pandas as pd

    weather = read_record(files, options).weather
    table = pd.DataFrame({"date": weather.dates.astype(str), **weather.values}).round(4)
    write_output(table.to_csv(index=False, lineterminator="\n"), output, files)
