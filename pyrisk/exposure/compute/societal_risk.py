"""Deaths in each accident, gathered as an F-N curve and by segment; and the risk at each building."""

from dataclasses import dataclass

import numpy as np

from pyrisk.effects.compute.footprint import SOCIETAL, Footprint
from pyrisk.exposure.compute.fn_curve import FnCurve
from pyrisk.exposure.compute.fuel_lines import Pieces
from pyrisk.exposure.compute.kernel import WeatherFootprints
from pyrisk.exposure.compute.population import PeopleOnLand, Population
from pyrisk.exposure.compute.receptor_risk import Pairs, ReceptorRisk, with_receptors
from pyrisk.exposure.compute.risk_sources import RiskSource
from pyrisk.models.arrays import Floats, Integers
from pyrisk.runs import records

_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class _InTheWind:
    """Offsets in the wind's frame."""

    downwind: Floats
    across: Floats


def _turned(offsets: Floats, cos: Floats, sin: Floats) -> _InTheWind:
    """For a wind that blows towards the angle of this cosine and sine. The last axis of `offsets` has x and y."""
    x, y = offsets[..., 0], offsets[..., 1]
    return _InTheWind(x * cos + y * sin, y * cos - x * sin)


class SocietalRisk:
    def __init__(self, population: Population, segments: int) -> None:
        self._population = population
        self.fn_curve = FnCurve()
        self.deaths_per_year = np.zeros((segments, 2))
        """By segment: indoors and outdoors."""
        self.at_receptors = ReceptorRisk(population.at_points)

    def add(self, source: RiskSource) -> None:
        receptors = self._population.at_points
        for near in with_receptors(source, receptors):
            self.at_receptors.add_batch(source.kernel, near)
            peopled = records.select(near.pairs, receptors.people[near.pairs.receptor] > 0)
            if not (len(peopled.piece) or self._population.on_land):
                continue
            # Neighbouring pieces take different bearings within a sector, which covers it evenly at no extra cost.
            within_sector = np.arange(near.batch.start, near.batch.stop) * _GOLDEN % 1 - 0.5
            for weather in source.weathers:
                self._add_deaths(weather, near.pieces, near.per_year, peopled, within_sector)

    def _add_deaths(
        self, weather: WeatherFootprints, pieces: Pieces, per_year: Floats, pairs: Pairs, within_sector: Floats
    ) -> None:
        """`within_sector` is by piece, from -0.5 to 0.5."""
        winds, on_land = weather.winds, self._population.on_land
        for towards, share in zip(winds.towards, winds.shares, strict=True):
            bearing = towards + within_sector * winds.sector
            cos, sin = np.cos(bearing), np.sin(bearing)
            receptors = _turned(pairs.offset, cos[pairs.piece], sin[pairs.piece])
            points = _turned(pieces.offsets, cos[:, None], sin[:, None])
            for footprint in weather.footprints:
                killed = self._killed_at_receptors(footprint, pairs, receptors, points)
                if on_land:
                    killed += _killed_on_land(footprint, on_land, pieces, cos, sin)[..., None]
                self._record(pieces.segment, per_year * share * footprint.probability, killed)

    def _killed_at_receptors(
        self, footprint: Footprint, pairs: Pairs, receptors: _InTheWind, points: _InTheWind
    ) -> Floats:
        """The deaths if all were indoors, and if all were outdoors; then by piece and point of failure."""
        pieces, points_each = points.downwind.shape
        margin_m = float(np.hypot(points.downwind, points.across).max())
        inside = footprint.lattice.covers(receptors.downwind, receptors.across, margin_m)
        piece = pairs.piece[inside]
        people = self._population.at_points.people[pairs.receptor[inside], None]
        # All by pair and point.
        downwind = receptors.downwind[inside, None] - points.downwind[piece]
        across = receptors.across[inside, None] - points.across[piece]
        point_no = piece[:, None] * points_each + np.arange(points_each)
        by_shelter = people * footprint.at(SOCIETAL, downwind, across)
        killed = [np.bincount(point_no.ravel(), deaths.ravel(), pieces * points_each) for deaths in by_shelter]
        return np.array(killed, float).reshape(2, pieces, points_each)

    def _record(self, segment: Integers, per_year: Floats, killed: Floats) -> None:
        """`segment` and `per_year` are by piece, and `killed` is as `_killed_at_receptors` gives it."""
        points_each = killed.shape[2]
        for period in self._population.periods:
            by_shelter = killed * np.array([period.indoors, 1 - period.indoors])[:, None, None]
            np.add.at(self.deaths_per_year, segment, (by_shelter.mean(axis=2) * per_year * period.share).T)
            deaths = by_shelter.sum(axis=0)
            piece, point = np.nonzero(deaths)
            self.fn_curve.add(deaths[piece, point], per_year[piece] * period.share / points_each)


def _killed_on_land(footprint: Footprint, on_land: PeopleOnLand, pieces: Pieces, cos: Floats, sin: Floats) -> Floats:
    """The deaths if all were indoors, and if all were outdoors; then by piece, for a failure at its middle."""
    turned_back = _turned(footprint.patches.places, cos[:, None], -sin[:, None])
    patches_on_map = pieces.middle[:, None] + np.stack([turned_back.downwind, turned_back.across], axis=-1)
    return np.asarray((on_land.density(patches_on_map) @ footprint.patches.lethal_area_m2).T)
