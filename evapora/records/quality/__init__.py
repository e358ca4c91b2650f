"""Quality control of a daily record."""

from evapora.records.quality.findings import Finding, Quality
from evapora.records.quality.screening import check

__all__ = ["Finding", "Quality", "check"]
