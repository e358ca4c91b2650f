"""Features from the readings of a region's stations, on the same days as a site's."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from evapora.arrays import Dates, Floats, Integers
from evapora.checks.agreement import agreement
from evapora.checks.days import Days
from evapora.checks.flags import BIT
from evapora.checks.past_days import PastDays
from evapora.checks.pipeline import checked_days
from evapora.dates import repeated
from evapora.errors import InputError, argument_error, did_you_mean, near_names
from evapora.estimation.models import Region
from evapora.estimation.reference import observed_eto, reference_terms
from evapora.physics import air, empirical
from evapora.physics.penman_monteith import daily_terms
from evapora.site import Site, distance_km
from evapora.weather import Weather, rows_of

_DEPARTURE_DAYS = 30  # the window that shows how the site usually differs from a neighbour
_LARGEST_DEPARTURE = 6.0  # °C
_YEAR = 365
_NEAR_KM = 30.0  # a neighbour at this distance has a quarter of the weight of one at the site
_ALIKE = 20.0  # °C²; squared differences of Tmax and Tmin that add up to this halve the weight
_SAME_PLACE_KM = 5.0  # within this, a neighbour's weather is nearly the site's own
# Regions of registry formats 1 and 2 were fitted on these features, weighted by 1 / (km + 15).
_BY_DISTANCE_ALONE, _OLD_NEAR_KM = ("eto", "transfer", "shifted", "hargreaves"), 15.0
_ELEVATION_REACH = 300.0  # m above or below the region's stations


def is_far(site: Site, region: Region) -> bool:
    """Say whether the site lies outside the area where the region's models were validated."""
    if not (stations := region.stations.values()):
        return False  # the world has no edge
    elevations = [station.elevation for station in stations]
    return (
        min(distance_km(site, station) for station in stations) > region.reach_km
        or site.elevation < min(elevations) - _ELEVATION_REACH
        or site.elevation > max(elevations) + _ELEVATION_REACH
    )


def add_neighbours(
    days: Days, region: Region | None, neighbours: Mapping[str, Weather], *, refuse_invalid: bool
) -> None:
    """Add the `neighbour_…` features to the days. Readings are matched by date.

    Each feature is a weighted mean over the neighbours that have it on that day. A day has the
    input `neighbours` if at least one of them gives an ETo. `region_wind` is the geometric mean of
    the typical winds of all the region's stations.
    """
    sums: dict[str, Floats] = defaultdict(lambda: np.zeros(days.count))
    weights: dict[str, Floats] = defaultdict(lambda: np.zeros(days.count))
    counts, variances = np.zeros(days.count, dtype=np.int64), np.zeros(days.count)
    for name, weather in neighbours.items():
        neighbour = _checked_neighbour(name, weather, region, refuse_invalid)
        km = distance_km(days.site, neighbour.site)
        rows, same = _shared_days(days, neighbour)
        if _is_shifted_by_a_day(days, rows, neighbour, same):
            rows, same = rows[:0], same[:0]
        features = _features_from(days, rows, neighbour, same)
        wind_days = region.wind_days.get(name, _YEAR) if region else _YEAR
        features["typical_wind"] = _typical_wind(neighbour.site, wind_days, features["u2"])
        has_eto = ~np.isnan(features["eto"])
        features["km"] = np.where(has_eto, km, np.nan)
        warmer = (days.columns[t][rows] - neighbour.columns[t][same] for t in ("tmax", "tmin"))
        weight = _weight(km, *warmer)
        counts[rows] += has_eto
        variances[rows] += has_eto * weight**2 * km / (km + _SAME_PLACE_KM)
        for feature, values in features.items():
            known = ~np.isnan(values)
            used = 1 / (km + _OLD_NEAR_KM) if feature in _BY_DISTANCE_ALONE else weight[known]
            sums[feature][rows[known]] += used * values[known]
            weights[feature][rows[known]] += used
    for feature, total in weights.items():
        days.columns[f"neighbour_{feature}"] = sums[feature] / np.where(total, total, np.nan)
    # The variance of the weighted mean, as a share of that of one distant neighbour.
    days.columns["neighbour_variance"] = variances / np.where(counts, weights["km"], np.nan) ** 2
    if region:
        winds = [site.typical_wind or np.nan for site in region.stations.values()]
        days.columns["region_wind"] = np.full(days.count, np.exp(np.log(winds).mean()))
    days.mark_available("neighbours", counts)
    days.mark_available("several_neighbours", counts > 1)


def _weight(km: float, tmax_difference: Floats, tmin_difference: Floats) -> Floats:
    """Weigh a neighbour by its distance, and by its temperatures' differences from the site's [°C].

    A large difference shows other weather, such as a sea breeze or a storm at only one of the two.
    """
    unlike = np.nan_to_num(tmax_difference**2 + tmin_difference**2)
    return np.asarray(1 / ((km + _NEAR_KM) ** 2 * (unlike + _ALIKE)))


def _checked_neighbour(name: str, weather: Weather, region: Region | None, refuse: bool) -> Days:
    if region is None or name not in region.stations:
        message = (
            "neighbours need a region."
            if region is None
            else f"{name[:64]!r} is not one of the region's stations."
            + did_you_mean(near_names(name, region.stations))
        )
        raise argument_error("neighbours", message)
    neighbour = checked_days(weather, region.stations[name], look_back=False)
    neighbour.reject("date", np.isnat(weather.dates), lambda _: "a neighbour's day needs its date.")
    neighbour.reject("date", repeated(weather.dates), lambda _: "the date is sent twice.")
    if neighbour.problems and refuse:
        error = neighbour.refusal()
        problems = (replace(p, field=f"neighbours.{name}.{p.field}") for p in error.problems)
        raise InputError(f"neighbour {name}, {error}", problems)
    # The site's own days would not show this flag, so the doubtful readings are not used.
    neighbour.reject("tmax", neighbour.flags & BIT["unusually_warm"] > 0, lambda _: "too warm.")
    return neighbour


def _shared_days(days: Days, neighbour: Days) -> tuple[Integers, Integers]:
    """Return the site's rows, and the neighbour's rows of the same dates."""
    usable = np.flatnonzero(neighbour.usable)
    usable = usable[np.argsort(neighbour.dates[usable])]
    position, found = rows_of(days.dates, neighbour.dates[usable])
    rows = np.flatnonzero(found & days.usable)
    return rows, usable[position[rows]]


def _is_shifted_by_a_day(days: Days, rows: Integers, neighbour: Days, same: Integers) -> bool:
    """Say whether the neighbour has the site's weather under the next or the previous date."""
    dates, first = np.unique(days.dates[rows], return_index=True)
    own, other = (
        {name: each.columns[name][shared[first]] for name in ("tmax", "tmin")}
        for each, shared in ((days, rows), (neighbour, same))
    )
    return agreement(dates, own, lambda wanted: Weather(dates, other).on(wanted).values).lag != 0


def _features_from(
    days: Days, rows: Integers, neighbour: Days, same: Integers
) -> dict[str, Floats]:
    """Compute one neighbour's features on the shared days, NaN where it lacks the readings."""
    own = {name: days.columns[name][rows] for name in ("tmax", "tmin", "ra")}
    other = {name: neighbour.columns[name][same] for name in own}
    terms, eto = reference_terms(neighbour, stand_ins=True), observed_eto(neighbour)[same]

    def measured(values: Floats, *variables: str) -> Floats:
        present = np.any([neighbour.having((name,)) for name in variables], axis=0)
        return np.where(present, values, np.nan)[same]

    ea, u2 = measured(terms.ea, "ea", "tdew", "rhmax", "rhmean"), measured(terms.u2, "wind")
    rs = measured(terms.rs, "rs", "sunshine", "rn") * own["ra"] / np.maximum(other["ra"], 0.1)
    hargreaves = np.where(np.isnan(eto), np.nan, _hargreaves(other))

    def transfer(vapour_pressure: Floats) -> Floats:
        """Penman-Monteith at the site, or else the neighbour's departure from Hargreaves."""
        readings = own | {"rs": rs, "wind": u2, "ea": vapour_pressure}
        from_readings = daily_terms(readings, days.site.elevation).eto
        return np.where(np.isnan(ea + u2 + rs), eto - hargreaves + _hargreaves(own), from_readings)

    shifted = air.saturation_vapour_pressure(air.dew_point(ea) + own["tmin"] - other["tmin"])
    return {
        "eto": eto,
        "rs": rs,
        "ea": ea,
        "u2": u2,
        "transfer": transfer(ea),
        **_temperature_differences(days.dates[rows], own, other),
        "shifted": transfer(shifted),
        "hargreaves": hargreaves,
    }


def _typical_wind(station: Site, measured_days: int, u2: Floats) -> Floats:
    """Return the station's mean wind [m/s], on the days that have its wind.

    A mean over less than a year is seasonal, so the days that were sent make up the rest.
    """
    mean, sent = station.typical_wind or np.nan, u2[~np.isnan(u2)]
    if (added_days := min(len(sent), _YEAR - measured_days)) > 0:
        mean = (measured_days * mean + added_days * sent.mean()) / (measured_days + added_days)
    return np.where(np.isnan(u2), np.nan, mean)


def _temperature_differences(
    dates: Dates, own: Mapping[str, Floats], other: Mapping[str, Floats]
) -> dict[str, Floats]:
    """Split the site's temperatures minus the neighbour's into a recent mean and the rest [°C]."""
    differences = {
        name: (own[name] - other[name]).clip(-_LARGEST_DEPARTURE, _LARGEST_DEPARTURE)
        for name in ("tmax", "tmin")
    }
    history = PastDays(dates, differences, np.ones(len(dates), dtype=bool))
    features = {}
    for name, values in differences.items():
        usual = history.mean(name, _DEPARTURE_DAYS - 1, 0)
        features[f"{name}_offset"] = np.nan_to_num(usual)
        features[f"{name}_departure"] = np.nan_to_num(values - usual)
    return features


def _hargreaves(columns: Mapping[str, Floats]) -> Floats:
    return empirical.hargreaves(columns["tmax"], columns["tmin"], columns["ra"])
