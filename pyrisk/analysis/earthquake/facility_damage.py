"""Draws the facilities' damage states."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyrisk.analysis.earthquake.facilities import Curves, Facilities
from pyrisk.analysis.earthquake.ground_failure import KINDS, Moved, Prone
from pyrisk.analysis.earthquake.pipe_damage import Means, as_columns
from pyrisk.analysis.earthquake.shaking import Shaken
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.damage import fragility
from pyrisk.models.terms import DAMAGED_STATES, NETWORKS
from pyrisk.runs.context import RunContext
from pyrisk.runs.streams import Purpose, Streams

ALL_STATES = ("none", *DAMAGED_STATES)
_CELLS_AT_ONCE = 500_000


class FacilityDamage:
    def __init__(self, context: RunContext, facilities: Facilities, prone: list[Prone]) -> None:
        self.facilities, self._prone = facilities, prone
        causes = [cause for ground in prone if len(ground.sites) for cause in ground.own if cause != "probability"]
        self._generic = {cause: context.model_row("ground_fragility", cause=cause) for cause in causes}
        self._cost = np.column_stack([np.zeros(len(facilities)), np.nan_to_num(facilities.cost)])

    def _by_shaking(self, shaken: Shaken) -> Floats:
        """A class with curves in both measures takes the worse."""
        reached = None
        for measure in ("pga_g", "pgv_cms"):
            curves = self.facilities.curves[measure]
            if not (lacking := np.isnan(curves.medians[:, 0])).all():
                own = fragility.exceedance(getattr(shaken, measure), curves.medians, curves.betas)
                own[:, lacking] = 0
                reached = own if reached is None else np.maximum(reached, own, out=own)
        return np.zeros((*shaken.pga_g.shape, len(DAMAGED_STATES))) if reached is None else reached

    def _given_ground_failure(self, moved: Moved) -> Floats:
        reached = np.zeros((*moved.probability.shape, len(DAMAGED_STATES)))
        for cause, displacement_m in moved.displacements_m.items():
            generic, share = Curves.of([self._generic[cause]]), (1, 1, 1, self._generic[cause]["complete_share"])
            np.maximum(
                reached, fragility.exceedance(displacement_m, generic.medians, generic.betas) * share, out=reached
            )
        own = self.facilities.curves["pgd_m"]
        has_own = ~np.isnan(own.medians[moved.sites, 0])
        sites = moved.sites[has_own]
        reached[:, has_own] = fragility.exceedance(moved.greatest_m[:, has_own], own.medians[sites], own.betas[sites])
        return reached

    def _draw_states(self, streams: Streams, reached: Floats, iterations: int) -> tuple[Integers, Floats]:
        strength = streams[Purpose.FACILITY].random((iterations, len(self.facilities)))
        state = np.zeros(strength.shape, np.int8)
        for index in range(len(DAMAGED_STATES)):
            state += strength < reached[..., index]
        cell, shape = (
            np.arange(iterations)[:, None] * len(NETWORKS) + self.facilities.network,
            (iterations, len(NETWORKS)),
        )
        counts = np.bincount((cell * len(ALL_STATES) + state).ravel(), minlength=np.prod(shape) * len(ALL_STATES))
        costs = self._cost.take(np.arange(len(self.facilities)) * len(ALL_STATES) + state)
        cost = np.bincount(cell.ravel(), costs.ravel(), np.prod(shape))
        return counts.reshape(*shape, -1), cost.reshape(shape).astype(float)

    def draw(self, streams: Streams, shaken: Shaken, iterations: int) -> tuple[dict[str, NDArray[Any]], Means]:
        """Each iteration's counts by network and state, and its costs by network; and each facility's means."""
        reached = self._by_shaking(shaken)
        means = shaken.ln_means() | {f"p_{kind}": np.zeros(len(self.facilities)) for kind in KINDS}
        for moved in (prone.move(shaken) for prone in self._prone if len(prone.sites)):
            by_ground = moved.probability[..., None] * self._given_ground_failure(moved)
            reached[:, moved.sites] = fragility.either(reached[:, moved.sites], by_ground)
            means[f"p_{moved.kind}"][moved.sites] = moved.probability.mean(axis=0)
        step = max(_CELLS_AT_ONCE // max(len(self.facilities), 1), 1) if len(reached) == 1 else iterations
        parts = [self._draw_states(streams, reached, min(step, iterations - n)) for n in range(0, iterations, step)]
        counts, costs = (np.concatenate(part) for part in zip(*parts, strict=True))
        outcomes = {"facility_counts": counts.astype(np.int32), "facility_costs": costs}
        return outcomes, means | {"reached": reached.mean(axis=0)}

    def by_facility(self, means: Means) -> dict[str, NDArray[Any]]:
        """Columns of result.facility."""
        states = np.minimum(fragility.state_probabilities(means["reached"]), 1)
        return {
            "class": np.array(self.facilities.classes),
            "network": np.array(NETWORKS)[self.facilities.network],
            "damage_class": np.array(ALL_STATES)[fragility.overall_class(states)],
            "repair_cost": (states[:, 1:] * self.facilities.cost).sum(axis=1),
            "days_out": (states[:, 1:] * self.facilities.days).sum(axis=1),
            **{f"p_{state}": states[:, index] for index, state in enumerate(ALL_STATES)},
            **as_columns({name: mean for name, mean in means.items() if name != "reached"}),
        }
