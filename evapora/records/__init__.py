"""Station files, as networks, loggers and spreadsheets write them, to daily weather."""

from evapora.records.options import ReadOptions
from evapora.records.reader import read_bytes, read_files
from evapora.records.record import Record, Unreadable

__all__ = ["ReadOptions", "Record", "Unreadable", "read_bytes", "read_files"]
