"""The places at which the ground shakes."""

from dataclasses import dataclass

from pyrisk.models.arrays import Floats


@dataclass(frozen=True)
class Sites:
    """In degrees. A run's sites are also the rows of pg_temp.site, numbered from 0."""

    lon: Floats
    lat: Floats

    def __len__(self) -> int:
        return len(self.lon)
