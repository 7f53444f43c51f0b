"""Adds up the risk from one cause in one pass over its sources, and the causes to each other."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from pyrisk.exposure.compute.fn_curve import FnCurve, FnSteps
from pyrisk.exposure.compute.grid import GridRisk
from pyrisk.exposure.compute.individual_risk import IndividualRisk
from pyrisk.exposure.compute.population import PeopleAtPoints, Population
from pyrisk.exposure.compute.receptor_risk import ReceptorRisk
from pyrisk.exposure.compute.risk_sources import RiskSources
from pyrisk.exposure.compute.societal_risk import SocietalRisk
from pyrisk.models.arrays import Floats
from pyrisk.progress import Progress
from pyrisk.runs.workers import Workers


@dataclass(frozen=True)
class MappedRisk:
    """The yearly risk from one cause, or from several together."""

    on_grid: GridRisk
    by_pipeline: dict[str, GridRisk]  # by pipeline key, in order
    at_receptors: Floats
    fn_steps: FnSteps

    @property
    def peak_per_year(self) -> float:
        return float(self.on_grid.per_year.max(initial=0))

    @classmethod
    def sum_of(cls, parts: Sequence["MappedRisk"]) -> Self:
        by_pipeline = {}
        for key in sorted({key for part in parts for key in part.by_pipeline}):
            by_pipeline[key] = GridRisk.sum_of([part.by_pipeline[key] for part in parts if key in part.by_pipeline])
        return cls(
            on_grid=GridRisk.sum_of([part.on_grid for part in parts]),
            by_pipeline=by_pipeline,
            at_receptors=np.sum([part.at_receptors for part in parts], axis=0),
            fn_steps=FnSteps.sum_of([part.fn_steps for part in parts]),
        )


def sum_everyday_risk(
    sources: RiskSources, population: Population, workers: Workers, progress: Progress
) -> tuple[MappedRisk, Floats]:
    """The risk; and the deaths a year by segment, indoors and outdoors.

    The workers sum each source's individual risk, while this thread sums its deaths.
    """
    individual = IndividualRisk(sources.lines, workers)
    societal = SocietalRisk(population, len(sources.lines.segments))
    for source in sources.each(workers, progress):
        individual.add(source, meanwhile=partial(societal.add, source))
    at_receptors, fn_steps = societal.at_receptors.per_year, societal.fn_curve.steps()
    return MappedRisk(individual.total(), individual.by_pipeline(), at_receptors, fn_steps), societal.deaths_per_year


def sum_earthquake_risk(
    sources: RiskSources, receptors: PeopleAtPoints, fn_curve: FnCurve, workers: Workers, progress: Progress
) -> MappedRisk:
    """The F-N curve is given: an earthquake is one accident with many fires, so it cannot be summed by segment."""
    individual, at_receptors = IndividualRisk(sources.lines, workers), ReceptorRisk(receptors)
    for source in sources.each(workers, progress, "Mapping the earthquakes' risk"):
        individual.add(source, meanwhile=partial(at_receptors.add, source))
    return MappedRisk(individual.total(), individual.by_pipeline(), at_receptors.per_year, fn_curve.steps())
