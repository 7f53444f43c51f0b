"""The places at which the ground shakes."""

from dataclasses import dataclass

import numpy as np

from pyrisk.models.arrays import Floats


@dataclass(frozen=True)
class Sites:
    """In degrees. A run's sites are also the rows of pg_temp.site, numbered from 0."""

    lon: Floats
    lat: Floats

    def __len__(self) -> int:
        return len(self.lon)

    @property
    def middle(self) -> tuple[float, float]:
        """The longitude and latitude of the middle of the box around them, which may span the 180th meridian."""
        east_of_first = (self.lon - self.lon[0] + 180) % 360 - 180
        lon = self.lon[0] + (east_of_first.min() + east_of_first.max()) / 2
        return float((lon + 180) % 360 - 180), float(self.lat.min() + self.lat.max()) / 2


def interpolated(lon_nodes: Floats, lat_nodes: Floats, values: Floats, sites: Sites) -> Floats:
    """A grid's values at the sites, bilinearly. Its rows run from south to north, and its edges hold beyond it."""
    from scipy.interpolate import RegularGridInterpolator

    middle = (lon_nodes[0] + lon_nodes[-1]) / 2
    lon = sites.lon + 360 * np.round((middle - sites.lon) / 360)  # a grid may run past the 180th meridian
    places = np.clip(sites.lat, lat_nodes[0], lat_nodes[-1]), np.clip(lon, lon_nodes[0], lon_nodes[-1])
    interpolate = RegularGridInterpolator((lat_nodes, lon_nodes), values.reshape(lat_nodes.size, lon_nodes.size))
    return np.asarray(interpolate(places))
