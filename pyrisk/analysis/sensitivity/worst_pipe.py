"""How much of the worst pipe stays the worst when an assumption moves."""

from dataclasses import dataclass

import numpy as np

from pyrisk.damage.compute.crossing_rows import CrossingRows
from pyrisk.models.arrays import Booleans, Floats, Integers

_WORST_SHARE = 0.1
_MIXES = 20
_TIE = 1e-6


@dataclass(frozen=True)
class WorstPipe:
    """The worst tenth, by length, of the pipe that does any harm. Pipe that ties with the last of it is in it too."""

    length_m: Floats  # by real segment
    pipeline_no: Integers  # by segment, crossings included
    crossings: CrossingRows
    harm: Floats  # likewise, in the study as it stands

    def _worst(self, harm: Floats) -> Booleans:
        per_m = self.crossings.folded(harm) / self.length_m
        order = np.argsort(-per_m)
        wanted_m = _WORST_SHARE * self.length_m[self.crossings.folded(self.harm) > 0].sum()
        last = order[np.searchsorted(self.length_m[order].cumsum(), wanted_m * (1 - _TIE))]
        return np.asarray((per_m >= per_m[last] * (1 - _TIE)) & (per_m > 0))

    def kept(self, at_low: Floats, at_high: Floats, *, varies_by_pipeline: bool) -> float:
        """The least share of its length that stays in it, from the harm by segment at an assumption's two ends.

        Missing data need not be the same everywhere. So it is also tried with each pipeline at an end of its own.
        """
        before = self._worst(self.harm)

        def share(harm: Floats) -> float:
            return float(self.length_m[before & self._worst(harm)].sum() / self.length_m[before].sum())

        shares = [share(at_low), share(at_high)]
        if varies_by_pipeline:
            is_low = np.random.default_rng(0).random((_MIXES, self.pipeline_no.max() + 1)) < 0.5
            shares.append(float(np.mean([share(np.where(mix[self.pipeline_no], at_low, at_high)) for mix in is_low])))
        return round(min(shares), 4)
