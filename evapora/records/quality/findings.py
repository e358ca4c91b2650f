"""What the quality tests found."""

from dataclasses import dataclass

import numpy as np

from evapora.arrays import Dates
from evapora.weather import Weather


@dataclass(frozen=True, eq=False)
class Finding:
    """Days on which a field failed one test. Unless `dropped`, it is only a warning."""

    field: str
    test: str
    reason: str
    dates: Dates
    dropped: bool

    def __str__(self) -> str:
        first, last = self.dates[0], self.dates[-1]
        days = (
            f"1 day ({first})" if first == last else f"{len(self.dates):,} days ({first} to {last})"
        )
        return f"{self.field}: {days} {'dropped' if self.dropped else 'kept'}: {self.reason}."


@dataclass(frozen=True, eq=False)
class Quality:
    """`clean` has the same days as the record, with the bad values missing."""

    clean: Weather
    findings: tuple[Finding, ...]

    @property
    def dropped_dates(self) -> Dates:
        """The days that lost at least one value."""
        lost = [finding.dates for finding in self.findings if finding.dropped]
        return np.unique(np.concatenate([self.clean.dates[:0], *lost]))

    def summary(self) -> list[str]:
        """How many days lost a value and why, then the warnings."""
        lost, days = len(self.dropped_dates), len(self.clean)
        head = f"Quality: {lost:,} of {days:,} days ({lost / max(days, 1):.1%}) lose a value."
        return [head, *map(str, sorted(self.findings, key=lambda finding: not finding.dropped))]
