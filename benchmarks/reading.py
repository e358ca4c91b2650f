"""Ten-minute rows to days, beside pandas alone: python -m benchmarks.reading"""

import resource
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.load import median_seconds, print_table
from evapora.records import read_files

ROWS = 20 * 365 * 144
SPELLINGS = {"ISO stamps": "%Y-%m-%d %H:%M:%S", "day/month/year": "%d/%m/%Y %H:%M"}


def write_record(path: Path, rows: int, spelling: str) -> None:
    """A row in a hundred is absent, so that gaps are filled too."""
    rng = np.random.default_rng(0)
    stamps = pd.date_range("2000-01-01 00:10", periods=rows, freq="10min")
    sun = np.sin((stamps.hour + stamps.minute / 60 - 6).to_numpy() * np.pi / 12)
    columns = {
        "Temperatura (°C)": 22 + 8 * sun + rng.normal(0, 1, rows),
        "Humedad (%)": 60 - 20 * sun + rng.normal(0, 3, rows),
        "Viento (km/h)": rng.gamma(3, 2, rows),
        "Radiación (W/m²)": np.maximum(sun, 0) * rng.uniform(400, 800, rows),
        "Lluvia (mm)": rng.exponential(1, rows) * (rng.random(rows) < 0.01),
    }
    frame = pd.DataFrame(columns, stamps.rename("Fecha")).round(1)
    frame[rng.random(rows) > 0.01].to_csv(path, date_format=spelling)


def measure(path: Path, spelling: str) -> tuple[float, float, float]:
    days = read_files([path]).weather
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    assert days.has("tmax", "rs").mean() > 0.99
    own, peer = median_seconds(
        lambda: read_files([path]),
        lambda: pd.to_datetime(pd.read_csv(path)["Fecha"], format=spelling),
    )
    return own, peer, megabytes


def main() -> None:
    rows, missed = [], False
    # A process for each step, so that the peak of memory is the reader's own.
    pool = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with tempfile.TemporaryDirectory() as folder, pool:
        for name, spelling in SPELLINGS.items():
            results = []
            for count in (ROWS // 10, ROWS):
                pool.submit(write_record, path := Path(folder, "a.csv"), count, spelling).result()
                results.append(pool.submit(measure, path, spelling).result())
            (tenth, _, _), (own, peer, megabytes) = results
            times = (f"{own:.2f} s", f"{peer:.2f} s", f"{own / peer:.1f} ×")
            rows.append((name, *times, f"{megabytes:.0f} MB", f"{own / tenth:.1f} ×"))
            missed |= own > 3 * peer or megabytes > 1000 or own > 12 * tenth
    print_table(("File", "Evapora", "pandas", "Time ÷ pandas'", "Peak", "Time ÷ a tenth's"), rows)
    if missed:
        sys.exit("Reading must take under 3 times pandas' time and 1 GB, and grow linearly.")


if __name__ == "__main__":
    main()
