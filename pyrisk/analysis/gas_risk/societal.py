"""Deaths in each accident, gathered as an F-N curve and by segment; and the risk at each building."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from pyrisk.analysis.earthquake.groups import slices
from pyrisk.analysis.gas_risk.hazards import Hazard
from pyrisk.analysis.gas_risk.kernel import Winds
from pyrisk.analysis.gas_risk.lines import Sources
from pyrisk.analysis.gas_risk.outcomes import INDOORS, OUTDOORS, Footprint
from pyrisk.analysis.gas_risk.population import Land, Receptors
from pyrisk.models.arrays import Floats, Integers
from pyrisk.runs.context import RunContext

_LEAST_DEATHS, _BINS_A_DECADE, _DECADES = 1e-3, 50, 12
_PAIRS_AT_ONCE, _SOURCES_AT_ONCE = 2_000_000, 2000
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class _Pairs:
    """Sources and the receptors within their reach."""

    source: Integers
    receptor: Integers
    offset: Floats


def _turned(offset: Floats, cos: Floats, sin: Floats) -> tuple[Floats, Floats]:
    """Downwind and across."""
    return offset[..., 0] * cos + offset[..., 1] * sin, offset[..., 1] * cos - offset[..., 0] * sin


class SocietalRisk:
    def __init__(self, context: RunContext, receptors: Receptors, land: Land, segments: int) -> None:
        self._receptors, self._land = receptors, land
        day = context.parameter("day_share", high=1)
        self._periods = [
            (day, context.parameter("indoors_by_day", high=1)),
            (1 - day, context.parameter("indoors_by_night", high=1)),
        ]
        self._frequency, self._deaths = np.zeros((2, _BINS_A_DECADE * _DECADES))
        self.by_segment = np.zeros((segments, 2))  # deaths a year, indoors and outdoors
        self.at_receptors = np.zeros(len(receptors.people))  # individual risk

    def add(self, hazard: Hazard) -> None:
        sources, steps = hazard.sources, hazard.sources.along.shape[1]
        reach_m = hazard.kernel.reach_m + float(np.abs(sources.along).sum(axis=2).max())
        near = self._receptors.tree.query_ball_point(sources.middle, reach_m, return_length=True)
        patches = {id(f): f.patches() for _, footprints in hazard.weathers for f in footprints}
        for span in slices(near * steps + _PAIRS_AT_ONCE // _SOURCES_AT_ONCE, _PAIRS_AT_ONCE):
            part, per_year = sources[span], hazard.per_year[span]
            found = KDTree(part.middle).sparse_distance_matrix(self._receptors.tree, reach_m, output_type="ndarray")
            pairs = _Pairs(found["i"], found["j"], self._receptors.places[found["j"]] - part.middle[found["i"]])
            offset = pairs.offset[:, None] - part.along[pairs.source]
            chance = hazard.kernel.at(offset[..., 0], offset[..., 1]).mean(axis=1)
            self.at_receptors += np.bincount(pairs.receptor, chance * per_year[pairs.source], len(self.at_receptors))
            peopled = self._receptors.people[pairs.receptor] > 0
            pairs = _Pairs(*(values[peopled] for values in vars(pairs).values()))
            if len(pairs.source) or not self._land.is_empty:
                for winds, footprints in hazard.weathers:
                    self._add_weather(
                        part, span.start, per_year, pairs, winds, [(f, *patches[id(f)]) for f in footprints]
                    )

    def _add_weather(
        self,
        part: Sources,
        first: int,
        per_year: Floats,
        pairs: _Pairs,
        winds: Winds,
        outcomes: list[tuple[Footprint, Floats, Floats]],
    ) -> None:
        # Neighbouring sources take different bearings within a sector, which covers it evenly at no extra cost.
        within_sector = ((first + np.arange(len(part))) * _GOLDEN % 1 - 0.5) * winds.sector
        for towards, share in zip(winds.towards, winds.shares, strict=True):
            cos, sin = np.cos(towards + within_sector), np.sin(towards + within_sector)
            x, y = _turned(pairs.offset, cos[pairs.source], sin[pairs.source])
            along = _turned(part.along, cos[:, None], sin[:, None])
            for footprint, places, areas in outcomes:
                killed = self._at_receptors(footprint, pairs, x, y, along)
                if not self._land.is_empty:
                    points = part.middle[:, None] + np.stack(_turned(places, cos[:, None], -sin[:, None]), axis=-1)
                    killed += (self._land.density(points) @ areas).T[..., None]
                self._record(part.segment, per_year * share * footprint.probability, killed)

    def _at_receptors(
        self, footprint: Footprint, pairs: _Pairs, x: Floats, y: Floats, along: tuple[Floats, Floats]
    ) -> Floats:
        """Deaths if all were indoors, and if all were outdoors, by source and failure."""
        sources, steps = along[0].shape
        inside = footprint.covers(x, y, margin_m=float(np.hypot(*along).max()))
        source, people = pairs.source[inside], self._receptors.people[pairs.receptor[inside], None]
        place = x[inside, None] - along[0][source], y[inside, None] - along[1][source]
        failure = (source[:, None] * steps + np.arange(steps)).ravel()
        sums = [
            np.bincount(failure, (people * footprint.at(k, *place)).ravel(), sources * steps)
            for k in (INDOORS, OUTDOORS)
        ]
        return np.array(sums, float).reshape(2, sources, steps)

    def _record(self, segment: Integers, per_year: Floats, killed: Floats) -> None:
        for share, indoors in self._periods:
            split = killed * np.array([indoors, 1 - indoors])[:, None, None]
            np.add.at(self.by_segment, segment, (split.mean(axis=2) * per_year * share).T)
            source, failure = np.nonzero(deaths := split.sum(axis=0))
            deaths, frequency = deaths[source, failure], per_year[source] * share / killed.shape[2]
            bins = np.clip(_BINS_A_DECADE * np.log10(deaths / _LEAST_DEATHS), 0, len(self._frequency) - 1).astype(int)
            self._frequency += np.bincount(bins, frequency, len(self._frequency))
            self._deaths += np.bincount(bins, frequency * deaths, len(self._frequency))

    def fn_curve(self) -> dict[str, Floats]:
        """Each narrow bin stands at its mean, so the area under the steps is exactly the deaths expected."""
        used = self._frequency > 0
        at_least = np.cumsum(self._frequency[used][::-1])[::-1]
        return {"deaths": self._deaths[used] / self._frequency[used], "frequency_per_year": at_least}
