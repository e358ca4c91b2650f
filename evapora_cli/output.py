"""Where results go, and tables for a terminal."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated

import typer

from evapora.errors import InputError

Output = Annotated[
    Path | None, typer.Option("--output", help="Write to this file, not to standard output.")
]


def refuse_overwriting(output: Path | None, inputs: Iterable[Path]) -> None:
    """Stop before a result replaces a file that it was made from."""
    if output and output.exists() and any(p.exists() and output.samefile(p) for p in inputs):
        raise InputError(f"{output} is one of the input files. Write the result somewhere else.")


def write_output(result: str | bytes, output: Path | None, inputs: Iterable[Path] = ()) -> None:
    """Write UTF-8 to the file, or to standard output whatever the console's code page."""
    refuse_overwriting(output, inputs)
    content = result.encode() if isinstance(result, str) else result
    if output is None:
        sys.stdout.flush()
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
    else:
        output.write_bytes(content)


def aligned(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Columns of plain text, never cut to the terminal's width. Numbers get three decimals."""
    lines = [list(header), *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "".join("  ".join(map(str.ljust, line, widths)).rstrip() + "\n" for line in lines)


def _cell(value: object) -> str:
    text = f"{value:6.3f}" if isinstance(value, float) else "" if value is None else str(value)
    # A name from a file must not be able to move the cursor or start a line.
    return text if text.isprintable() else repr(text)
