"""Quality control of a daily record."""

import numpy as np

from evapora.records.quality.findings import Finding, Quality
from evapora.site import Site
from evapora.weather import FIELDS, Weather

__all__ = ["Finding", "Quality", "check"]


def check(weather: Weather, site: Site | None = None) -> Quality:
    """Run every test."""
    values, findings = dict(weather.values), []
    for name, column in weather.values.items():
        bad = (column < FIELDS[name].lowest) | (column > FIELDS[name].highest)
        if bad.any():
            values[name] = np.where(bad, np.nan, column)
            findings.append(Finding(name, "limits", "impossible", weather.dates[bad], True))
    return Quality(Weather(weather.dates, values), tuple(findings))
