"""From bytes to a record."""

import io
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from evapora.records.options import ReadOptions
from evapora.records.record import Record
from evapora.site import SITE_LIMITS
from evapora.units import convert_weather
from evapora.weather import FIELDS, Weather


def read_files(paths: Iterable[Path | str], options: ReadOptions | None = None) -> Record:
    """The days in one station's files."""
    return _read([Path(path).read_bytes() for path in paths], options or ReadOptions())


def read_bytes(data: bytes, options: ReadOptions | None = None, name: str = "the file") -> Record:
    """The days in a file's content."""
    return _read([data], options or ReadOptions())


def _read(files: list[bytes], options: ReadOptions) -> Record:
    frame = pd.concat([pd.read_csv(io.BytesIO(data)) for data in files]).sort_values("date")
    frame = frame.rename(columns={"eto_published": "eto"})
    columns = {name: frame[name].to_numpy() for name in ("date", *FIELDS) if name in frame}
    weather = convert_weather(Weather.from_columns(**columns), options.units)
    return Record(weather=weather, **{name: getattr(options, name) for name in SITE_LIMITS})
