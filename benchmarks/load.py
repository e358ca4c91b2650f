"""What the service's benchmarks share: the station, load from wrk, and printing a table."""

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

STATION = "wageningen"  # the bundled station with the most sensors, and so the most models
DAY = {"date": "2025-06-15", "tmax": 22.4, "tmin": 11.1}
ONE_DAY = {"station": STATION, "days": [DAY]}

_SCRIPT = """
wrk.method, wrk.body, wrk.headers["Content-Type"] = "POST", [[{body}]], "application/json"
function done(run, latency)
  local e = run.errors
  print(run.requests / run.duration * 1e6, latency:percentile(99) / 1000,
        e.connect + e.read + e.write + e.status + e.timeout)
end
"""


class Load(NamedTuple):
    per_second: float
    p99_ms: float


def wrk(url: str, body: dict, seconds: int, connections: int = 16) -> Load:
    """Post the body as fast as the server answers. Any failed request stops the benchmark."""
    if not shutil.which("wrk"):
        sys.exit("This benchmark needs wrk.")
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "post.lua")
        script.write_text(_SCRIPT.format(body=json.dumps(body)))
        command = ["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "-s", script, url]
        output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    per_second, p99, failed = map(float, output.splitlines()[-1].split())
    if failed:
        sys.exit(f"{failed:.0f} requests to {url} failed.")
    return Load(per_second, p99)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, to paste into docs/performance.md."""
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
