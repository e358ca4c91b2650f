"""Telling a file's format from its content."""

import csv
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from evapora.errors import InputError
from evapora.tables import json_arrays, workbook
from evapora.tables.delimited import delimited_tables
from evapora.tables.encoding import to_utf8
from evapora.tables.fixed import with_tabs
from evapora.tables.header import SEARCHED_LINES, Header, find_header
from evapora.tables.headerless import headerless_table
from evapora.tables.lines import Lines
from evapora.tables.table import HeaderTest, Limits, Table

_SNIFFED_BYTES = 4096
_MIN_SEPARATED_SHARE = 0.25  # of the lines under a header
_TWO_CELLS = re.compile(rb"(?m)^\t*[^\t\n]+\t+[^\t\n]")
_GZIP = b"\x1f\x8b"


def read_tables(
    data: bytes,
    is_header: HeaderTest,
    limits: Limits | None = None,
    *,
    typed: bool = False,
    skipped: list[str] | None = None,
) -> list[Table]:
    """Return every table whose header passes the test, or an empty list.

    Cells stay text unless `typed`, which reads columns of plain numbers much faster. If `skipped`
    is given, it receives the names of the sheets that have no table or cannot be read.
    """
    limits, tables = limits or Limits(), list[Table]()
    for title, text in _texts(data, limits):
        try:
            # The cells of a workbook's sheet are known, unless its text was pasted in one column.
            has_cells = bool(title) and 2 * len(_TWO_CELLS.findall(text)) > text.count(b"\n")
            found = _tables(Lines(text, limits), is_header, limits, typed, has_cells)
        except InputError:
            if skipped is None or not title:
                raise
            found = []
        tables += [replace(table, title=title) for table in found]
        if skipped is not None and title and text.strip() and not found:
            skipped.append(title)
    return tables


def read_headerless_tables(data: bytes, limits: Limits) -> list[Table]:
    """Read the rows of numbers in each part of a file, named by the line above if it fits."""
    found = (
        (title, headerless_table(Lines(text, limits), limits))
        for title, text in _texts(data, limits)
    )
    return [replace(table, title=title) for title, table in found if table]


def opening_lines(data: bytes, limits: Limits) -> list[str]:
    """Return the first lines of each part of a file, to explain why no table was found."""
    parts = (Lines(text, limits) for _, text in islice(_texts(data, limits), 10))
    return [part[line] for part in parts for line in range(min(len(part), SEARCHED_LINES))]


def _texts(data: bytes, limits: Limits) -> Iterator[tuple[str, bytes]]:
    if data.startswith(_GZIP):
        data = _gunzipped(data, limits)
    if data.startswith(workbook.SIGNATURES):
        for name, rows in workbook.sheets(data, limits):
            yield name, _as_text(rows)
        return
    text = to_utf8(data)
    if text.isspace():
        raise InputError("The file is empty.")
    if text.lstrip().startswith(b"<") and (start := text.find(b"\nBEGIN DATA\n")) > 0:
        text = text[start:].partition(b"END DATA")[0]  # AgriMet's archive comes in a web page
    if (
        text.lstrip()[:15]
        .lower()
        .startswith((b"<!doctype", b"<html", b"<?xml", b"<table", b"%pdf"))
    ):
        raise InputError("This is a web page, XML or PDF. Save its table as CSV or xlsx.")
    if b"<br>" in text[:_SNIFFED_BYTES]:  # Weather Underground ends its lines so
        text = re.sub(rb"(?m)(^<br>\n|<br>$)", b"", text)
    if text.startswith(b"```"):
        text = re.sub(rb"(?m)^```\w*$", b"", text)
    if json_arrays.is_json(text):
        yield from (("", _as_text(rows)) for rows in json_arrays.tables(text, limits))
    else:
        yield "", text


def _gunzipped(data: bytes, limits: Limits) -> bytes:
    try:
        with gzip.open(io.BytesIO(data)) as stream:
            content = stream.read(limits.max_unpacked_bytes + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError("The gzip file is damaged. Download it again.") from error
    limits.check_bytes(len(content))
    return content


def _as_text(rows: list[list[str]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerows(
        [re.sub(r"[\0\r\n]", " ", cell) if not cell.isprintable() else cell for cell in row]
        for row in rows
    )
    return text.getvalue().encode(errors="replace")


def _separates_rows(header: Header | None, lines: Lines) -> bool:
    """Return False for a title with commas, above columns that are lined up with spaces."""
    if header is None:
        return False
    counts = lines.count(header.separator.encode(), header.end, min(len(lines), header.end + 100))
    return not len(counts) or counts.astype(bool).mean() > _MIN_SEPARATED_SHARE


def _tables(
    lines: Lines, test: HeaderTest, limits: Limits, typed: bool, has_cells: bool
) -> list[Table]:
    header = find_header(lines, test)
    if header is None and len(lines) and lines[len(lines) // 2].startswith('"'):
        # A spreadsheet that took each line for one cell saves it in quotes.
        unwrapped = re.sub(rb'(?m)^"((?:[^"\n]|"")*+)"$', rb"\1", lines.data).replace(b'""', b'"')
        if header := find_header(inner := Lines(unwrapped, limits), test):
            lines = inner
    if not (has_cells or _separates_rows(header, lines)) and (
        text := with_tabs(lines, test, limits)
    ):
        lines = Lines(text, limits)
        header = find_header(lines, test, separators="\t")
    return delimited_tables(lines, header, test, limits, typed) if header else []
