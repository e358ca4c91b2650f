"""Ten minutes of load while versions are promoted: python -m benchmarks.soak"""

import shutil
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.load import ONE_DAY, STATION, print_table, wrk
from model_registry.store import BUNDLED, Store
from tests.support.server import serving

MINUTES = 10
PROMOTION_SECONDS = 2


def main() -> None:
    with tempfile.TemporaryDirectory() as registry:
        store = Store(Path(registry))
        shutil.copytree(BUNDLED / "stations" / STATION, store.folder / STATION)
        store.publish(store.load(STATION))
        with serving(registry, access_log=False) as server, ThreadPoolExecutor(1) as pool:
            load = pool.submit(wrk, f"{server.url}/v1/eto", ONE_DAY, 60 * MINUTES)
            memory = []
            while not load.done():
                store.promote(STATION, 1 + len(memory) % 2)
                time.sleep(PROMOTION_SECONDS)
                memory.append(server.megabytes())
            per_second = load.result().per_second  # it stops the benchmark if any request failed
            swaps = sum(event.get("event") == "version_loaded" for event in server.events())
    minute = len(memory) // MINUTES
    early, late = max(memory[minute : 2 * minute]), max(memory[-minute:])
    header = ("Requests", "Failed", "Versions swapped in", "Memory, minute 2", "Last minute")
    requests = f"{per_second * 60 * MINUTES:,.0f}"
    print_table(header, [(requests, 0, swaps, f"{early:.0f} MB", f"{late:.0f} MB")])
    if late > 1.05 * early:
        sys.exit("Memory grew.")


if __name__ == "__main__":
    main()
