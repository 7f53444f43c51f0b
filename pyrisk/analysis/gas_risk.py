"""The yearly risk around gas lines: to a person at each place, and to society. A yearly run takes the same steps."""

from pyrisk.analysis.compute.gas_totals import EverydayFailures, EverydayRisk, gas_totals
from pyrisk.analysis.idle_keys import notes_on_gas_method
from pyrisk.analysis.store.summary import store_means
from pyrisk.damage.compute.gas_failures import GasSegment
from pyrisk.damage.read.failure_frequencies import read_failure_frequencies
from pyrisk.damage.read.gas_segments import cut_gas_lines
from pyrisk.effects.compute.releases import Releases
from pyrisk.effects.compute.threat_zones import threat_shapes
from pyrisk.effects.read.gas_accidents import read_gas_accidents
from pyrisk.effects.store.threat_zones import store_threat_zones
from pyrisk.exposure.compute.contours import unreached_levels
from pyrisk.exposure.compute.fuel_lines import FuelLines
from pyrisk.exposure.compute.grid_size import require_room_on_grid
from pyrisk.exposure.compute.population import Population
from pyrisk.exposure.compute.risk_sources import RiskSources
from pyrisk.exposure.compute.risk_sums import sum_everyday_risk
from pyrisk.exposure.read.population import read_population
from pyrisk.exposure.read.residents import read_segments_with_people_data
from pyrisk.exposure.store.gas_risk import store_gas_segments, store_mapped_risk
from pyrisk.runs.context import RunContext, notes_about
from pyrisk.runs.notes import Subject, with_subject


def analyse(context: RunContext) -> None:
    """Nothing is drawn, so there are no iterations to return."""
    # Read: how often each segment fails, what follows, and who is near.
    context.notes += notes_on_gas_method(context.study)
    failures = read_everyday_failures(context, cut_gas_lines(context))
    require_room_on_grid([failures.sources], context.workers, context.progress)
    grid = failures.sources.lines.grid
    population = read_population(context, grid)

    # Compute: add up the risk from every way in which every line can fail.
    risk = everyday_risk(context, failures, population)
    context.notes += with_subject(Subject.PEOPLE, unreached_levels(risk.mapped.on_grid, context.study.gas_risk.levels))

    # Store.
    store_gas_lines(context, risk)
    store_mapped_risk(context, grid, risk.mapped, parts={})
    store_means(context, gas_totals(risk))


def read_everyday_failures(
    context: RunContext, segments: list[GasSegment], releases: Releases | None = None
) -> EverydayFailures:
    """`releases` are those that an earthquake's stages have read already."""
    settings = context.study.gas_risk
    lines = FuelLines.on_a_grid(segments, settings.cell_m)
    per_year = read_failure_frequencies(context, segments).per_year(segments)
    accidents = read_gas_accidents(context, segments, releases)
    return EverydayFailures(segments, accidents, RiskSources(lines, per_year, accidents, context.study.wind, settings))


@notes_about(Subject.FIRES)
def everyday_risk(context: RunContext, failures: EverydayFailures, population: Population) -> EverydayRisk:
    mapped, deaths_by_shelter = sum_everyday_risk(failures.sources, population, context.workers, context.progress)
    context.notes += failures.accidents.notes()
    return EverydayRisk(failures, mapped, deaths_by_shelter)


@notes_about(Subject.FIRES)
def store_gas_lines(context: RunContext, risk: EverydayRisk) -> None:
    """Write what is told by line: result.gas_segment, worst_kilometre and threat_zone."""
    failures, sources = risk.failures, risk.failures.sources
    with_data = context.once(read_segments_with_people_data)
    store_gas_segments(
        context, failures.segments, sources.failures_per_year, risk.deaths_per_year, risk.worst, with_data
    )
    context.progress("Drawing threat zones", 0, None)
    threats = threat_shapes(failures.accidents, sources.wind, sources.lines.true_north_deg)
    context.notes += threats.notes()
    store_threat_zones(context, threats, sources.lines.grid.srid)
