"""More input must not make ETo worse: python -m benchmarks.added_inputs

At each kind of place, this scores every combination of the kinds of input. It ends with an error
if adding one true input to any combination raises the mean error by over 2%, or if
docs/accuracy.md states other figures.

Run benchmarks.anywhere and benchmarks.regions first.
"""

import sys
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import compress, product

import numpy as np
import pandas as pd

from benchmarks.manual import Table, guard, markdown, parse_arguments
from benchmarks.regions import BenchmarkRegion, aguascalientes, left_out_in_turn
from benchmarks.scoring import (
    RAIN,
    SENSORS,
    THERMOMETER,
    YEAR,
    ScoredDays,
    complete_days,
    empty,
    process_pool,
    stored,
)
from benchmarks.stations import REGISTRY, records_folder, rmse
from benchmarks.worlds import world_without
from evapora.estimation.models import ModelSet
from evapora.weather import Weather
from model_registry.version import Version
from training.data.dataset import prepare
from training.effort import EFFORTS
from training.pipeline import TrainingConfig
from training.versions import train_station
from training.world.stations import ListedStation, read_pairs, read_stations

FOLDER = REGISTRY.with_name("pairs")
MOST_RISE = 0.02
VARIABLES = {"rain": ("precip",), **SENSORS}
KINDS = ("earlier days", "`typical_wind`", *VARIABLES, "background", "`neighbours`")
_SHORT_RECORD_DAYS, _STATION_DAYS = 90, 5 * YEAR
# The pairs that lie in the regions of benchmarks.regions, by the station that each leaves out.
_PAIRS_IN_REGIONS = {
    "azmet-roll": ("azmet-roll-gridmet",),
    "knmi-de-bilt": ("de-bilt-power", "cabauw-power", "herwijnen-power"),
}
# Every other pair that has two or more stations within 200 km, with those stations.
_OTHER_REGIONS = {
    ("maastricht-power",): ("ecad-dusseldorf", "knmi-de-bilt", "knmi-lelystad", "knmi-heino"),
    ("siar-ib04-gfs", "siar-ib01-gfs"): ("siar-inca", "siar-felanitx"),
}

Errors = dict[frozenset[str], float]  # by the kinds of input that were sent


def errors_at(
    days: ScoredDays, models: ModelSet, neighbours: Mapping[str, Weather] | None = None
) -> Errors:
    """Score every combination that the site can send, as a share of Hargreaves' error."""
    lacking = {"background": days.station.background is None, "`neighbours`": not neighbours}
    kinds = [kind for kind in KINDS if not lacking.get(kind)]
    # Only days with an even date are scored. Sent without the odd ones, they have no day before.
    even = days.weather.dates.view(np.int64) % 2 == 0
    hargreaves = days.estimate(models, THERMOMETER, method="hargreaves").eto
    target = np.where(np.isnan(hargreaves), np.nan, days.target)[even]
    errors = {}
    for chosen in product((False, True), repeat=len(kinds)):
        sent = frozenset(compress(kinds, chosen))
        eto = (
            (days if "earlier days" in sent else days.take(even))
            .estimate(
                models,
                sum((VARIABLES.get(kind, ()) for kind in sent), THERMOMETER),
                typical_wind=days.mean_wind if "`typical_wind`" in sent else None,
                with_background="background" in sent,
                neighbours=neighbours if "`neighbours`" in sent else None,
            )
            .eto
        )
        scored = eto[even] if "earlier days" in sent else eto
        # A day that an added reading shows to be impossible is refused, and so has no error.
        known = np.where(np.isnan(scored), np.nan, target)
        errors[sent] = rmse(scored, known) / rmse(hargreaves[even], known)
    return errors


def at_a_bare_site(pair: ListedStation) -> list[Errors]:
    return [errors_at(ScoredDays.of(pair, -2 * YEAR), world_without(pair).models)]


def with_a_short_record(pair: ListedStation) -> list[Errors]:
    first = max(complete_days(pair) - 2 * YEAR, 0)
    end = first + _SHORT_RECORD_DAYS
    models = _trained("short", ScoredDays.of(pair, first, end), with_background=False)
    return [errors_at(ScoredDays.of(pair, end), models)]


def at_a_station(
    pair: ListedStation, *, with_background: bool = False, with_sensors: bool = True
) -> list[Errors]:
    """Without sensors, the station is trained on temperatures, rain and a column of ETo."""
    if complete_days(pair) < 5 * YEAR:
        return []
    earlier = ScoredDays.of(pair, -2 * YEAR - _STATION_DAYS, -2 * YEAR)
    if not with_sensors:
        weather = earlier.weather.only(RAIN).with_values(eto=earlier.target)
        earlier = earlier._replace(weather=weather)
    kind = "station" if with_sensors else "eto"
    models = _trained(kind, earlier, with_background=with_background)
    return [errors_at(ScoredDays.of(pair, -2 * YEAR), models)]


def in_a_region(region: BenchmarkRegion) -> list[Errors]:
    models, found = region.models(), []
    for site in region.sites:
        unseen = replace(models, world=lambda site=site: world_without(site.station).models)
        found.append(errors_at(site, unseen, region.neighbours(site)))
    return found


def _trained(kind: str, days: ScoredDays, *, with_background: bool) -> ModelSet:
    pair = days.station
    name = f"{kind}-{pair.id}" + ("-with-background" if with_background else "")
    world = world_without(pair)

    def train() -> Version:
        background = pair.background if with_background else None
        dataset = prepare(name, days.weather, pair.site, background)
        return train_station(dataset, TrainingConfig(EFFORTS["standard"], other_world=world))

    return replace(stored(FOLDER, "station", name, train).models, world=lambda: world.models)


def regions_with_grids(left_out: list[BenchmarkRegion]) -> Iterator[BenchmarkRegion]:
    listed = {s.id: s for read in (read_pairs, read_stations) for s in read(records_folder())}
    for region in (region for region in left_out if region.id in _PAIRS_IN_REGIONS):
        first, last = region.sites[0].weather.dates[[0, -1]].astype(str)
        sites = [ScoredDays.between(listed[n], first, last) for n in _PAIRS_IN_REGIONS[region.id]]
        yield region._replace(sites=sites)
    for pairs, names in _OTHER_REGIONS.items():
        sites = [ScoredDays.of(listed[name], -2 * YEAR) for name in pairs]
        start = min(site.weather.dates[0] for site in sites)
        span = str(start - _STATION_DAYS), str(start - 1)
        stations = [ScoredDays.between(listed[name], *span) for name in names]
        yield BenchmarkRegion(pairs[0], pairs[0], stations, sites, RAIN)


def changes(by_site: list[Errors]) -> pd.DataFrame:
    """List the relative change of the mean error, for each kind added to each combination."""
    mean = {sent: np.mean([errors[sent] for errors in by_site]) for sent in by_site[0]}
    return pd.DataFrame(
        (kind, ", ".join(k for k in KINDS if k in sent), before, mean[sent | {kind}] / before - 1)
        for sent, before in mean.items()
        for kind in KINDS
        # With every sensor the answer is the target itself.
        if kind not in sent and sent | {kind} in mean and not sent >= SENSORS.keys()
    ).set_axis(["added", "to", "before", "change"], axis=1)


def table(found: Mapping[str, list[Errors]]) -> Table:
    rows = [["Place", "Sites", "Additions", "Median change", "Rises over 2%", "Largest rise"]]
    for place, by_site in found.items():
        change = changes(by_site)["change"]
        cells = (
            f"{change.median():+.1%}".replace("-", "−"),
            str((change > MOST_RISE).sum()),
            f"{max(change.max(), 0):.1%}",
        )
        rows.append([place, str(len(by_site)), str(len(change)), *cells])
    return rows


def rises(found: Mapping[str, list[Errors]]) -> Iterator[str]:
    for place, by_site in found.items():
        for row in changes(by_site).query(f"change > {MOST_RISE}").itertuples():
            yield f"{place}: adding {row.added} to [{row.to}] gives {row.change:+.1%}"


def measure() -> dict[str, list[Errors]]:
    pairs, regions = read_pairs(records_folder()), list(left_out_in_turn())
    work = {
        "A bare site": (at_a_bare_site, pairs),
        "A short record": (with_a_short_record, pairs),
        "A station": (at_a_station, pairs),
        "A station trained with its grid": (partial(at_a_station, with_background=True), pairs),
        "A station trained with no sensors": (partial(at_a_station, with_sensors=False), pairs),
        "Yuma and the Netherlands": (in_a_region, regions),
        "Regions whose sites have a grid": (in_a_region, list(regions_with_grids(regions))),
        "Aguascalientes": (in_a_region, list(aguascalientes())),
    }
    with process_pool() as pool:
        return {k: [e for some in pool.map(*task) for e in some] for k, task in work.items()}


def main() -> None:
    arguments = parse_arguments(__doc__)
    if not arguments.reuse:
        empty(FOLDER)
    found = measure()
    if faults := list(rises(found)):
        sys.exit("\n".join([markdown(table(found)), *faults]))
    guard([table(found)], write=arguments.write)


if __name__ == "__main__":
    main()
