"""Start-up, a thousand stations, and small requests beside large: python -m benchmarks.scale"""

import json
import os
import shutil
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.load import DAY, ONE_DAY, STATION, median_seconds, print_table
from model_registry.store import BUNDLED
from tests.support.server import EVAPORA, Server, serving

STATIONS = 1000


def start_and_stop(registry: str) -> float:
    began = time.perf_counter()
    with serving(registry, ready="/health/ready"):
        return time.perf_counter() - began


def milliseconds(server: Server, path: str, body: dict | bytes | None = None) -> float:
    began = time.perf_counter()
    assert server.ask(path, body)[0] == 200
    return 1000 * (time.perf_counter() - began)


def beside_large_requests(server: Server) -> list[tuple[str, str]]:
    dates = np.datetime64("1900-01-01") + np.arange(40_000)
    large = json.dumps(ONE_DAY | {"days": [DAY | {"date": str(day)} for day in dates]}).encode()
    small, health = [], []
    with ThreadPoolExecutor(1) as pool:
        loads = [pool.submit(milliseconds, server, "/v1/eto", large) for _ in range(20)]
        while not loads[-1].done():
            small.append(milliseconds(server, "/v1/eto", ONE_DAY))
            health.append(milliseconds(server, "/health/live"))
            time.sleep(0.01)
    spread = "median {:.0f} ms, longest {:.0f} ms".format
    return [
        ("A request of 40,000 days", f"{np.median([load.result() for load in loads]):.0f} ms"),
        ("One day, beside those", spread(np.median(small), max(small))),
        ("`/health/live`, beside those", spread(np.median(health), max(health))),
    ]


def main() -> None:
    (helping,) = median_seconds(lambda: subprocess.run([*EVAPORA, "--help"], capture_output=True))
    rows = [("`evapora --help`", f"{helping:.2f} s")]
    with tempfile.TemporaryDirectory() as registry:
        start = np.median([start_and_stop(registry) for _ in range(3)])
        rows.append(("Start to ready", f"{start:.1f} s"))
        first = shutil.copytree(BUNDLED / "stations" / STATION, Path(registry, "stations/s0"))
        for number in range(1, STATIONS):
            shutil.copytree(first, first.with_name(f"s{number}"), copy_function=os.link)
        start = np.median([start_and_stop(registry) for _ in range(3)])
        rows.append((f"Start to ready, with {STATIONS:,} stations", f"{start:.1f} s"))
        with serving(registry) as server:
            cold, peak = [], 0.0
            for number in range(STATIONS):
                cold.append(milliseconds(server, "/v1/eto", ONE_DAY | {"station": f"s{number}"}))
                peak = max(peak, server.megabytes())
            rows.append(("First request to a station", f"{np.median(cold):.0f} ms"))
            rows.append((f"Peak memory, asking all {STATIONS:,}", f"{peak:.0f} MB"))
            rows += beside_large_requests(server)
    print_table(("Measure", "Result"), rows)


if __name__ == "__main__":
    main()
