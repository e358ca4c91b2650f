"""Any ordinary table, from bytes to named columns. Nothing here knows about weather."""

from evapora.records.tables.dates import parse_dates
from evapora.records.tables.names import fold
from evapora.records.tables.numbers import parse_numbers
from evapora.records.tables.sniff import read_tables
from evapora.records.tables.table import Limits, Table

__all__ = ["Limits", "Table", "fold", "parse_dates", "parse_numbers", "read_tables"]
