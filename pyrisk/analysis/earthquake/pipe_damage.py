"""Draws the segments' failures and ignitions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pyrisk.analysis.earthquake import sparse_failures
from pyrisk.analysis.earthquake.ground_failure import KINDS, Prone
from pyrisk.analysis.earthquake.segments import Segments
from pyrisk.analysis.earthquake.shaking import Shaken
from pyrisk.analysis.earthquake.sparks import Ignition
from pyrisk.models.arrays import Booleans, Floats
from pyrisk.models.damage.pipe import LIMIT_STATES, failure_probability
from pyrisk.runs.streams import Purpose, Streams

_TOLERATED_UNDERCOUNT = 0.05
_SUREST = 1 - 1e-12  # keeps a hazard finite

Means = dict[str, Floats]
"""By asset, over some iterations. The shaking is in logarithms."""


@dataclass(frozen=True)
class Failures:
    """Ordered by iteration, then segment; all indexes are from 0."""

    row: NDArray[np.int32]  # the iteration's place among those at hand
    segment: NDArray[np.int32]
    mode: NDArray[np.int8]
    ignited: Booleans


@dataclass(frozen=True)
class PipeDamage:
    segments: Segments
    ignition: Ignition
    prone: list[Prone]

    def _by_shaking(self, shaken: Shaken, means: Means) -> tuple[Floats, Floats, Floats | float]:
        """Repairs a km; the hazard, of which the chance of failing is 1 - exp(-hazard); and the share of breaks."""
        segments, km = self.segments, self.segments.length_m / 1000
        rate = segments.shaking_factor * segments.repair_rate.shaking(shaken.pgv_cms)
        hazard, curves = rate * km, segments.curves
        if curves is None:
            return rate, hazard, segments.repair_rate.break_share
        pgv_cms, share = shaken.pgv_cms[:, curves.sites], np.full(rate.shape, segments.repair_rate.break_share)
        reached = curves.reached(pgv_cms)
        own = {"strain": curves.strain(pgv_cms)} | {f"p_{s}": reached[..., n] for n, s in enumerate(LIMIT_STATES)}
        for name, values in own.items():
            means[name] = np.full(len(segments), np.nan)
            means[name][curves.sites] = values.mean(axis=0)
        # A segment takes its length's share of the curve's chance, so failures do not depend on how pipe is cut.
        rate[:, curves.sites] = own["p_pressure_integrity"] / curves.length_km
        hazard[:, curves.sites] = -np.log1p(-np.minimum(rate[:, curves.sites] * km[curves.sites], _SUREST))
        share[:, curves.sites] = own["p_ultimate"] / np.maximum(own["p_pressure_integrity"], 1e-300)
        return rate, hazard, share

    def _ground_rate(self, shaken: Shaken, means: Means) -> Floats:
        rate = np.zeros(shaken.pgv_cms.shape)
        for moved in (prone.move(shaken) for prone in self.prone):
            rate[:, moved.sites] += moved.probability * self.segments.repair_rate.displaced(moved.greatest_m)
            means[f"p_{moved.kind}"][moved.sites] = moved.probability.mean(axis=0)
        return rate * self.segments.ground_factor

    def draw(self, streams: Streams, shaken: Shaken, rows: range, *, fixed: bool) -> tuple[Failures, Means]:
        """For some rows of a block; for all of it where the shaking is `fixed`.

        Also gives the means of the chances, which are far less noisy than shares of draws.
        """
        means = shaken.ln_means() | {f"p_{kind}": np.zeros(len(self.segments)) for kind in KINDS}
        rate, hazard, share = self._by_shaking(shaken, means)
        means["ground_repair_rate_per_km"] = np.zeros(len(self.segments))
        if any(len(prone.sites) for prone in self.prone):
            from_ground = self._ground_rate(shaken, means)
            ground_hazard = from_ground * self.segments.length_m / 1000
            hazard, rate = hazard + ground_hazard, rate + from_ground
            by_ground = ground_hazard / np.maximum(hazard, 1e-300)
            share = share + (self.segments.repair_rate.ground_break_share - share) * by_ground
            means["ground_repair_rate_per_km"] = from_ground.mean(axis=0)
        p_fail, burns = failure_probability(hazard), self.ignition.expected(shaken.pga_g)
        fields = {"repair_rate_per_km": rate, "p_leak": p_fail * (1 - share), "p_break": p_fail * share}
        fields |= {"leak_fire": fields["p_leak"] * burns[..., 0], "break_fire": fields["p_break"] * burns[..., 1]}
        means |= {name: field.mean(axis=0) for name, field in fields.items()}

        # Each cell has its own draw for each purpose, so a change to one segment or stage leaves the rest as it was.
        shape = (len(rows), len(self.segments))
        if fixed:
            cells = sparse_failures.draw(streams, hazard[0], len(rows))
        else:
            cells = np.divmod(np.flatnonzero(streams[Purpose.FAILURE].random(shape) < p_fail), max(shape[1], 1))
        row, site = cells[0] + rows.start, cells[1]
        modes = (streams.at(Purpose.MODE, row, site) < np.broadcast_to(share, shape)[cells]).astype(np.int64)
        chance = self.ignition.drawn(streams, np.broadcast_to(shaken.pga_g, shape)[cells], row, site, modes)
        ignited = streams.at(Purpose.IGNITION, row, site) < chance
        return Failures(cells[0].astype(np.int32), site.astype(np.int32), modes.astype(np.int8), ignited), means

    def undercount_notes(self, means: Means, segment_m: float) -> list[str]:
        repairs = float(means["repair_rate_per_km"] @ self.segments.length_m) / 1000
        failures = float((means["p_leak"] + means["p_break"]).sum())
        if not repairs or (lost := 1 - failures / repairs) <= _TOLERATED_UNDERCOUNT:
            return []
        return [
            f"Segments are too long for this shaking: each fails at most once, which undercounts the "
            f"{repairs:,.1f} expected failures by {lost:.0%}. Shorten pipes.segment_m from {segment_m:g}."
        ]


def by_segment(means: Means) -> dict[str, Floats]:
    """Columns of result.segment."""
    return as_columns(means | {"p_ignition": means["leak_fire"] + means["break_fire"]})


def as_columns(means: Means) -> dict[str, Floats]:
    kept = {name: mean for name, mean in means.items() if not name.endswith("_fire")}
    chances = {name: np.minimum(mean, 1) for name, mean in kept.items() if name.startswith("p_")}  # may round above 1
    return kept | chances | {name: np.exp(kept[name]) for name in ("pga_g", "pgv_cms")}
