"""The scatter of `correlation.py` as a sum of random waves, which can be read at one site without the others.

This is the spectral method (Shinozuka 1971). Each iteration draws its waves from the spectrum of exp(-3 s / L), so
the correlations are the model's at every distance. PGA shares the waves of PGV, each as far as the two spectra cohere,
and has as many again of its own.
"""

from dataclasses import dataclass

import numpy as np

from pyrisk.models.arrays import Floats, Integers, Singles
from pyrisk.models.shaking.correlation import Correlation
from pyrisk.models.sphere import EARTH_RADIUS_KM, unit_vectors

WAVES = 128  # for each measure
GREATEST = 4.5  # standard deviations, at which the field is cut off on either side
SHARES = (2, WAVES, 4)  # the even draws that settle one iteration's waves
_SITES_AT_ONCE = 128  # whose waves fit in the processor's cache

# The share of the spectrum that lies below the wavenumber tan(angle) x 3 / L.
_ANGLES = np.linspace(0, np.pi / 2 - 1e-6, 2000)
_SHARE_BELOW = (2 * _ANGLES - np.sin(2 * _ANGLES)) / np.pi


def _spectrum(per_km: Floats, range_km: float) -> Floats:
    """That of exp(-3 s / L) in three dimensions, but for a constant."""
    decay_per_km = 3 / range_km
    return decay_per_km / (decay_per_km**2 + per_km**2) ** 2


def _wavenumbers_per_km(shares: Floats, range_km: float) -> Floats:
    """One from each of WAVES equally likely bands."""
    return np.asarray(3 / range_km * np.tan(np.interp((np.arange(WAVES) + shares) / WAVES, _SHARE_BELOW, _ANGLES)))


@dataclass(frozen=True)
class Waves:
    """One measure's field in one iteration."""

    phase: Floats  # by wave: cycles for each km of x, y and z, and those at the origin
    amplitude: Singles

    def at(self, places: Floats) -> Singles:
        """Standard normals at some rows of `WaveField.places`."""
        values = np.empty(len(places), np.float32)
        for start in range(0, len(places), _SITES_AT_ONCE):
            some = slice(start, start + _SITES_AT_ONCE)
            # A far site lies thousands of cycles out, so the whole ones must go before precision is given up.
            cycles = places[some] @ self.phase.T
            cycles -= np.rint(cycles)
            angles = cycles.astype(np.float32)
            angles *= 2 * np.pi
            values[some] = np.cos(angles, out=angles) @ self.amplitude
        # A sum of so few waves has tails a little short of the normal's. Cornish and Fisher's term restores them.
        values += (self.amplitude**4).sum() / 64 * values * (values**2 - 3)
        return np.asarray(np.clip(values, -GREATEST, GREATEST))


class WaveField:
    def __init__(self, lon: Floats, lat: Floats, correlation: Correlation) -> None:
        points_km = unit_vectors(lon, lat) * EARTH_RADIUS_KM
        self._places = np.column_stack([points_km - points_km.mean(axis=0), np.ones(len(lon))])
        self._correlation = correlation

    def places(self, sites: Integers) -> Floats:
        """By site: x, y and z in km, and 1."""
        return self._places.take(sites, axis=0)

    def waves(self, shares: Floats) -> tuple[Waves, Waves]:
        """One iteration's PGA and PGV, from even draws from 0 to 1 in the shape of SHARES."""
        pga_km, pgv_km = self._correlation.pga_range_km, self._correlation.pgv_range_km
        band, height, bearing, offset = np.moveaxis(shares, -1, 0)
        shared, own = _wavenumbers_per_km(band[0], pgv_km), _wavenumbers_per_km(band[1], pga_km)

        up, turn = 2 * height.ravel() - 1, 2 * np.pi * bearing.ravel()
        level = np.sqrt(1 - up**2)
        vectors = np.append(shared, own)[:, None] * np.column_stack([level * np.cos(turn), level * np.sin(turn), up])
        phase = np.column_stack([vectors / (2 * np.pi), offset.ravel()])

        of_shared = self._cross_spectrum(shared) / _spectrum(shared, pgv_km)
        coherence = self._cross_spectrum(own) ** 2 / (_spectrum(own, pga_km) * _spectrum(own, pgv_km))
        amplitude = (2 / WAVES) ** 0.5
        of_pga = amplitude * np.append(of_shared, np.sqrt(1 - coherence))
        return Waves(phase, of_pga.astype(np.float32)), Waves(phase[:WAVES], np.full(WAVES, amplitude, np.float32))

    def _cross_spectrum(self, per_km: Floats) -> Floats:
        return self._correlation.between_measures * _spectrum(per_km, self._correlation.cross_range_km)
