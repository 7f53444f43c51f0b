"""Adds up individual and societal risk in one pass over the sources."""

from functools import partial

from pyrisk.exposure.compute.individual_risk import IndividualRisk
from pyrisk.exposure.compute.population import Population
from pyrisk.exposure.compute.risk_sources import RiskSources
from pyrisk.exposure.compute.societal_risk import SocietalRisk
from pyrisk.progress import Progress
from pyrisk.runs.workers import Workers


def sum_risk(
    sources: RiskSources, population: Population, workers: Workers, progress: Progress
) -> tuple[IndividualRisk, SocietalRisk]:
    """The workers sum each source's individual risk, while this thread sums its deaths."""
    individual = IndividualRisk(sources.lines, workers)
    societal = SocietalRisk(population, len(sources.lines.segments))
    for source in sources.each(progress):
        individual.add(source, meanwhile=partial(societal.add, source))
    return individual, societal
