"""The chance of liquefaction and of landslide at the sites, and the displacements if they happen."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pyrisk.hazard.compute.shaking import GroundMotion
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.ground_failure import hazus_liquefaction
from pyrisk.runs.records import select

Displacements = dict[str, Floats]
"""In metres, given that the ground fails, by cause as in model.ground_fragility."""


@dataclass(frozen=True)
class GroundFailure:
    """Liquefaction or landslide in some iterations. Its arrays have the ground motion's rows, by susceptible site."""

    kind: str
    sites: Integers
    probability: Floats
    displacements_m: Displacements

    @property
    def greatest_m(self) -> Floats:
        return np.asarray(np.maximum.reduce(list(self.displacements_m.values())))


@dataclass(frozen=True)
class LiquefactionClasses:
    """The arrays are columns of model.liquefaction_class, by susceptible site; NaN for one with no class."""

    slope_per_g: Floats
    intercept: Floats
    map_share: Floats
    threshold_g: Floats
    settlement_m: Floats
    groundwater_m: float
    spread_is_extended: bool

    def probability(self, pga_g: Floats, magnitude: Floats) -> Floats:
        return hazus_liquefaction.probability(
            pga_g, magnitude, self.groundwater_m, self.slope_per_g, self.intercept, self.map_share
        )

    def displacements_m(self, pga_g: Floats, magnitude: Floats) -> Displacements:
        spread_m = hazus_liquefaction.lateral_spread_m(
            pga_g, magnitude, self.threshold_g, extended=self.spread_is_extended
        )
        return {"lateral_spread": spread_m, "settlement": self.settlement_m}


@dataclass(frozen=True)
class LandslideClasses:
    """The arrays are columns of model.landslide_class, by susceptible site; NaN for one with no class."""

    critical_g: Floats
    map_share: Floats
    slide_m: Callable[[Floats, Floats, Floats], Floats]  # of PGA, magnitude and critical acceleration
    can_ease: bool  # whether stronger shaking can give a shorter slide, as an edited chart may

    def probability(self, pga_g: Floats, magnitude: Floats) -> Floats:
        return np.where(pga_g > self.critical_g, self.map_share, 0)

    def displacements_m(self, pga_g: Floats, magnitude: Floats) -> Displacements:
        return {"landslide": self.slide_m(pga_g, magnitude, self.critical_g)}


@dataclass(frozen=True)
class SusceptibleGround:
    """The sites that one layer says can fail. A value mapped in the layer wins over that of the site's class."""

    kind: str  # liquefaction or landslide
    sites: Integers  # in rising order
    mapped_probability: Floats  # NaN where the class gives it
    mapped_displacements_m: Displacements
    classes: LiquefactionClasses | LandslideClasses | None  # None where all is mapped

    @property
    def can_ease(self) -> bool:
        """Whether stronger shaking can do less harm. The constraints on the model's rows rule out any other way."""
        return isinstance(self.classes, LandslideClasses) and self.classes.can_ease

    def failure(self, motion: GroundMotion) -> GroundFailure:
        pga_g = motion.pga_g[:, self.sites]
        probability, displacements_m = self.mapped_probability, self.mapped_displacements_m
        if self.classes:
            probability = _filled(probability, self.classes.probability(pga_g, motion.magnitude))
            by_class_m = self.classes.displacements_m(pga_g, motion.magnitude)
            displacements_m = {cause: _filled(mapped, by_class_m[cause]) for cause, mapped in displacements_m.items()}
        return GroundFailure(
            self.kind,
            self.sites,
            np.broadcast_to(probability, pga_g.shape),
            {cause: np.broadcast_to(metres, pga_g.shape) for cause, metres in displacements_m.items()},
        )


def _filled(mapped: Floats, by_class: Floats) -> Floats:
    return np.where(np.isnan(mapped), by_class, mapped)


def ground_at(ground: list[SusceptibleGround], sites: slice) -> list[SusceptibleGround]:
    """The susceptible ground among a span of sites, which are then numbered from the span's start."""
    within = []
    for layer in ground:
        inside = (layer.sites >= sites.start) & (layer.sites < sites.stop)
        if inside.any():
            part = select(layer, inside)
            within.append(replace(part, sites=part.sites - sites.start))
    return within
