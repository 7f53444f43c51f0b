"""Stages whose models are out by a factor."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

import numpy as np

from pyrisk.damage.compute.facilities import FragilityCurves
from pyrisk.damage.compute.facility_damage import FacilityDamage
from pyrisk.damage.compute.ignition import Ignition, IgnitionCase
from pyrisk.damage.compute.pipe_properties import PipeProperties
from pyrisk.hazard.compute.event_set import EventSet
from pyrisk.hazard.compute.medians import MedianMotion, ModelledMedians
from pyrisk.hazard.compute.sources import LocatedEarthquakes
from pyrisk.models.arrays import Floats, Integers
from pyrisk.runs.streams import Streams


@dataclass(frozen=True)
class ScaledIgnition:
    unscaled: Ignition
    factor: float

    def _scaled(self, chance: Floats) -> Floats:
        return np.minimum(self.factor * chance, 1)

    def expected(self, pga_g: Floats) -> Floats:
        # Case by case, as some may reach certainty before others.
        chance = np.zeros((*pga_g.shape, 1))
        for case in self.cases(pga_g):
            chance = chance + np.asarray(case.probability)[..., None] * case.chance
        return chance

    def cases(self, pga_g: Floats) -> Iterator[IgnitionCase]:
        for case in self.unscaled.cases(pga_g):
            yield IgnitionCase(case.probability, self._scaled(case.chance))

    def of_failures(
        self, streams: Streams, block_row: Integers, segment: Integers, mode: Integers, pga_g: Floats
    ) -> Floats:
        return self._scaled(self.unscaled.of_failures(streams, block_row, segment, mode, pga_g))


@dataclass(frozen=True)
class _ScaledMedians(ModelledMedians):
    factor: float

    def of(self, located: LocatedEarthquakes, drawn_model: Integers) -> MedianMotion:
        median = super().of(located, drawn_model)
        pga, pgv = (replace(one, ln_median=one.ln_median + np.log(self.factor)) for one in (median.pga, median.pgv))
        return replace(median, pga=pga, pgv=pgv)


def scaled_medians(medians: ModelledMedians, factor: float) -> ModelledMedians:
    """Of both PGA and PGV. The scatter stays."""
    return _ScaledMedians(**{field.name: getattr(medians, field.name) for field in fields(medians)}, factor=factor)


def scaled_events(events: EventSet, factor: float) -> EventSet:
    """The same earthquakes, so much more often."""
    magnitudes = replace(events.strata.magnitudes, rate_per_year=factor * events.strata.magnitudes.rate_per_year)
    return replace(events, strata=replace(events.strata, magnitudes=magnitudes))


def scaled_pipes(pipes: PipeProperties, of_fuel: float, of_water: float, of_breaks: float) -> PipeProperties:
    """With factors on the repair rates, and on the share of breaks among the failures from shaking."""
    factor = np.where(pipes.flammable, of_fuel, of_water)
    rate = replace(pipes.repair_rate, break_share=np.minimum(of_breaks * pipes.repair_rate.break_share, 1))
    return replace(
        pipes,
        repair_rate=rate,
        shaking_factor=factor * pipes.shaking_factor,
        ground_factor=factor * pipes.ground_factor,
    )


def scaled_facilities(damage: FacilityDamage, factor: float) -> FacilityDamage:
    """With a factor on the shaking that they bear."""

    def scaled(curves: FragilityCurves) -> FragilityCurves:
        return replace(curves, medians=factor * curves.medians)

    before = damage.facilities
    after = replace(before, pga_curves=scaled(before.pga_curves), pgv_curves=scaled(before.pgv_curves))
    return replace(damage, facilities=after)
