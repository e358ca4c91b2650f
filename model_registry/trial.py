"""A real prediction, as proof that a version runs. Checksums only prove that it is unchanged."""

from typing import TYPE_CHECKING

from evapora.errors import RegistryError
from evapora.estimation.estimate import estimate
from evapora.weather import Weather

if TYPE_CHECKING:
    from model_registry.store import Version


def try_out(version: "Version") -> None:
    """Estimate a day in the middle of the version's training range, or refuse the version."""
    manifest = version.manifest
    tmax = sum(manifest.ranges.get("tmax", (28, 28))) / 2
    tmin = tmax - sum(manifest.ranges.get("trange", (12, 12))) / 2
    day = Weather.from_columns(["2001-03-21"], tmax=[tmax], tmin=[tmin])
    try:
        estimate(day, manifest.site, version.models)
    except Exception as error:  # a sound file may still hold a model that fails in any way
        raise RegistryError(
            f"Version {manifest.version} of {manifest.kind} {manifest.id} does not run: {error}"
        ) from error
