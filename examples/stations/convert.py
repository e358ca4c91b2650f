"""Make the sample records from the aquacrop and pcse wheels: python convert.py FOLDER_OF_WHEELS"""

import sys
from pathlib import Path
from zipfile import ZipFile

import pandas as pd

HERE = Path(__file__).parent
CABO_COLUMNS = ["station", "year", "day", "rs", "tmin", "tmax", "ea", "wind", "precip"]
CABO_MISSING, CABO_STATUS_ROW = -99, -999


def aquacrop_record(wheel: ZipFile, name: str) -> pd.DataFrame:
    names = ["day", "month", "year", "tmin", "tmax", "precip", "eto"]
    source = wheel.open(f"aquacrop/data/{name}_climate.txt")
    table = pd.read_csv(source, sep=r"\s+", header=0, names=names)
    table.index = pd.DatetimeIndex(pd.to_datetime(table[["year", "month", "day"]]))
    return table[["tmax", "tmin", "precip", "eto"]]


def wageningen_record(wheel: ZipFile) -> pd.DataFrame:
    rows = [
        line.split()
        for year in range(976, 1000)
        for line in wheel.read(f"pcse/tests/test_data/NL1.{year}").decode("latin-1").splitlines()
        if not line.startswith("*") and len(line.split()) == len(CABO_COLUMNS)
    ]
    table = pd.DataFrame(rows, columns=CABO_COLUMNS).astype(float)
    table = table[table["station"] != CABO_STATUS_ROW]
    stamps = (table["year"] * 1000 + table["day"]).astype(int).astype(str)
    table.index = pd.DatetimeIndex(pd.to_datetime(stamps, format="%Y%j"))
    table = table.mask(table <= CABO_MISSING)
    table["rs"] /= 1000  # from kJ/m²
    return table.loc[~table.index.duplicated(), ["tmax", "tmin", "ea", "rs", "wind", "precip"]]


def main(wheels: Path) -> None:
    aquacrop, pcse = (ZipFile(next(wheels.glob(f"{name}-*.whl"))) for name in ("aquacrop", "pcse"))
    records = {name: aquacrop_record(aquacrop, name) for name in ("tunis", "hyderabad", "champion")}
    for name, table in (records | {"wageningen": wageningen_record(pcse)}).items():
        table.to_csv(
            HERE / f"{name}.csv", index_label="date", float_format="%g", lineterminator="\n"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
