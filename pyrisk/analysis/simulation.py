"""Takes the blocks as the workers draw them, and measures and stores them a round at a time, in bounded memory."""

from collections.abc import Iterator
from dataclasses import replace

from pyrisk.analysis.compute.draws import AssetTotals, Draws
from pyrisk.analysis.compute.outputs import MeasuredDraws, OutputSeries, outputs_of
from pyrisk.analysis.compute.precision import StoppingRule
from pyrisk.analysis.compute.results import Results
from pyrisk.analysis.compute.scenario import Scenario
from pyrisk.analysis.compute.year import Year
from pyrisk.analysis.store.iterations import KeptIterations
from pyrisk.damage.compute.undercounts import undercount_notes, yearly_undercount_notes
from pyrisk.exposure.compute.fire_exposure import ExposureSums, RoundOfFires, ZoneContents
from pyrisk.exposure.compute.iteration_harm import Deaths
from pyrisk.exposure.read.fire_harm import FireHarm
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Subject, with_subject
from pyrisk.service.compute.totals import ServiceTotals

# A round ends at either. Longer ones repeat more of their groups of fires, and so cost less an iteration.
ROUND_ITERATIONS = 100_000
_ROUND_FAILURES = 2_000_000


def simulate(
    context: RunContext,
    scenario: Scenario,
    harm: FireHarm | None,
    kept: KeptIterations | None,
    year: Year | None = None,
) -> Results:
    """`harm` is None where nothing can burn. Without `kept`, no rows are written. A yearly run fills its `year`."""
    pipes = scenario.pipe_damage.pipes
    stopping, series = StoppingRule(context.study), OutputSeries(scenario.iterations)
    assets, exposure = AssetTotals(), ExposureSums(len(pipes))
    service = ServiceTotals(scenario.service, context.workers, context.progress) if scenario.service else None
    for draws in _rounds(context, scenario, assets, service, stopping, kept):
        measured = _measure(draws, harm, exposure, kept)
        outputs = outputs_of(measured, scenario.networks)
        if kept:
            kept.add_zones(measured, outputs)
        series.extend(outputs, len(draws))
        if year:
            year.add(measured)
        if context.study.precision and stopping.is_enough(year.terms(series.so_far()) if year else series.so_far()):
            break
    if kept:
        kept.finish(series.iterations)

    on_harm = harm.geometry.notes(exposure, pipes.length_m) + harm.notes(pipes.length_m) if harm else []
    notes = with_subject(Subject.PEOPLE, on_harm)
    notes += with_subject(Subject.SHAKING, scenario.shaking.notes(assets.distances))
    segment_m = context.study.pipes.segment_m
    if year:
        notes += yearly_undercount_notes(scenario.pipe_damage, assets.per_year.mean.segments, segment_m)
    else:
        notes += undercount_notes(scenario.pipe_damage, assets.means.mean.segments, segment_m)
    notes += stopping.notes(series.iterations)
    return Results(series.iterations, series.so_far(), assets, exposure, notes, service)


def _rounds(
    context: RunContext,
    scenario: Scenario,
    assets: AssetTotals,
    service: ServiceTotals | None,
    stopping: StoppingRule,
    kept: KeptIterations | None,
) -> Iterator[Draws]:
    """The draws of several blocks at a time. On the way, each block is added to `assets`, `service` and `kept`."""
    waiting: list[Draws] = []
    drawn = 0
    for block in context.workers.map(scenario.draw_block, scenario.block_numbers):
        losses = service.add(block.service, len(block.draws)) if service and block.service else None
        waiting.append(replace(block.draws, iterations=replace(block.draws.iterations, service=losses)))
        assets.add_totals(block.totals)
        if kept:
            kept.add_failures(block.draws)
        drawn += len(block.draws)
        context.progress("Drawing earthquakes", drawn, scenario.iterations)
        iterations = sum(len(draws) for draws in waiting)
        failures = sum(len(draws.failures) for draws in waiting)
        if iterations >= ROUND_ITERATIONS or failures >= _ROUND_FAILURES or drawn >= stopping.next_look:
            whole_round, waiting = Draws.joined(waiting), []
            yield whole_round


def _measure(draws: Draws, harm: FireHarm | None, exposure: ExposureSums, kept: KeptIterations | None) -> MeasuredDraws:
    """What the fires of each iteration do. The zones are also added to `exposure`, and the draws to `kept`."""
    deaths = Deaths.none(len(draws))
    if harm is None:
        if kept:
            kept.add_draws(draws, deaths.mean)
        return MeasuredDraws(draws, ZoneContents.empty(len(draws)), deaths)

    geometry, iterations = harm.geometry, draws.iterations
    fires = RoundOfFires.of(geometry.ellipses, draws.failures, iterations.wind, iterations.earthquakes.weight)

    def while_zones_are_measured() -> None:
        nonlocal deaths
        deaths = harm.deaths_by_iteration(fires)
        if kept:
            kept.add_draws(draws, deaths.mean)

    zones = geometry.measure(fires, while_zones_are_measured)
    exposure.add(fires, zones, len(geometry.cache.receptors))
    return MeasuredDraws(draws, ZoneContents.of(zones), deaths)
