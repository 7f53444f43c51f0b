"""Draws the study's first iterations under one variant. All variants share their random numbers.

Damage and fires are expected values under each field of shaking, so no failure's luck enters them. Deaths are those
expected if each fire burned alone, times the share that the drawn fires leave when none can kill anyone twice.
Only service is wholly drawn.
"""

from dataclasses import dataclass, replace

import numpy as np

from pyrisk.analysis.compute.draws import AssetTotals, Draws
from pyrisk.analysis.compute.outputs import Output, by_network
from pyrisk.analysis.compute.scenario import Scenario
from pyrisk.analysis.compute.service_outputs import MEASURES
from pyrisk.analysis.sensitivity.measures import SERVICE_FIELDS, main_measures
from pyrisk.damage.compute.failures import Failures
from pyrisk.exposure.compute.fire_exposure import RoundOfFires
from pyrisk.exposure.compute.lone_fires import LoneFires
from pyrisk.exposure.read.fire_harm import FireHarm
from pyrisk.models.arrays import Floats
from pyrisk.progress import silent
from pyrisk.runs import records
from pyrisk.runs.workers import Workers
from pyrisk.service.compute.totals import ServiceTotals


@dataclass(frozen=True)
class Fires:
    harm: FireHarm
    alone: LoneFires


@dataclass(frozen=True)
class Variant:
    scenario: Scenario
    fires: Fires | None  # None where nothing can burn


@dataclass(frozen=True)
class Sample:
    iterations: int
    solved: int  # how many of them a water model solves


@dataclass(frozen=True)
class Damage:
    """In one earthquake, or in a year."""

    failures: Floats  # by segment
    breaks: Floats
    fires: float
    lethal_fires: Floats  # by fuel segment and mode: those that count towards deaths
    reached: Floats  # by facility and damaged state
    burning: Draws  # with only the failures that ignite
    service: dict[str, Floats]  # by measure and iteration, times its weight


@dataclass(frozen=True)
class Figures:
    means: dict[str, float]  # by measure
    service: dict[str, Floats]  # as in Damage
    deaths: Floats  # by segment, if each fire burned alone
    repairs: Floats  # by segment


def draw_damage(workers: Workers, scenario: Scenario, sample: Sample) -> Damage:
    service = scenario.service and scenario.service.solving(sample.solved)
    scenario = replace(scenario, iterations=sample.iterations, building_fires=None, service=service)

    totals, parts = AssetTotals(), []
    of_service = ServiceTotals(service, workers, silent) if service else None
    for block in workers.map(scenario.draw_block, scenario.block_numbers):
        totals.add_totals(block.totals)
        losses = of_service.add(block.service, len(block.draws)) if of_service and block.service else None
        failures = block.draws.failures
        parts.append(Draws(replace(block.draws.iterations, service=losses), records.select(failures, failures.ignited)))
    draws = Draws.joined(parts)

    if scenario.integration:
        rates = totals.per_year.mean
        failing, breaks, fires = rates.segments.failures, rates.segments.breaks, rates.segments.fires
        return Damage(failing, breaks, float(fires.sum()), fires, rates.facilities, draws, _service_terms(draws))
    means = totals.means.mean
    of_pipes = means.segments.failures
    return Damage(
        failures=of_pipes.leaks + of_pipes.breaks,
        breaks=of_pipes.breaks,
        fires=float(of_pipes.fires.sum()),
        lethal_fires=of_pipes.p_burning[scenario.pipe_damage.fuel_segments],
        reached=means.facilities.reached,
        burning=replace(draws, failures=_without_twins(draws.failures)),
        service=_service_terms(draws),
    )


def _without_twins(fires: Failures) -> Failures:
    """Two fires of one segment and mode count as one, as they do in the chance of one or more."""
    _, first = np.unique(np.column_stack([fires.row, fires.segment, fires.mode]), axis=0, return_index=True)
    return records.select(fires, np.sort(first))


def _service_terms(draws: Draws) -> dict[str, Floats]:
    terms = {}
    for network, losses in (draws.iterations.service or {}).items():
        for field in SERVICE_FIELDS:
            weighted = draws.iterations.earthquakes.weight * getattr(losses, field)
            if not np.isnan(weighted).all():
                terms[MEASURES[field].format(network)] = weighted[~np.isnan(weighted)]
    return terms


def add_up(variant: Variant, damage: Damage) -> Figures:
    scenario, fires = variant.scenario, variant.fires
    deaths, share_left = np.zeros(len(damage.failures)), 1.0
    if fires:
        deaths = scenario.pipe_damage.on_all_segments(damage.lethal_fires * fires.alone.mean_deaths).sum(axis=1)
        share_left = _share_left(fires, damage.burning)

    leaks = damage.failures - damage.breaks
    in_networks = scenario.networks.expected(leaks[None], damage.breaks[None], damage.reached[None])
    outputs = by_network(in_networks, scenario.networks)
    outputs |= {Output(measure): terms for measure, terms in damage.service.items()}
    totals = {
        "deaths": share_left * deaths.sum(),
        "fires": damage.fires,
        "failures": damage.failures.sum(),
        "breaks": damage.breaks.sum(),
    }
    outputs |= {Output(measure): np.array([total]) for measure, total in totals.items()}
    means = {measure: float(values.mean()) for measure, values in main_measures(outputs).items()}
    return Figures(means, damage.service, deaths, damage.failures)


def _share_left(fires: Fires, draws: Draws) -> float:
    """The drawn fires' deaths, over those if each had burned alone."""
    wind, weight = draws.iterations.wind, draws.iterations.earthquakes.weight
    alone, _ = fires.alone.of_drawn(draws.failures, wind)
    if not alone.any():
        return 1
    together = fires.harm.deaths_by_iteration(
        RoundOfFires.of(fires.harm.effects.ellipses, draws.failures, wind, weight)
    )
    return float((weight * together.mean).sum() / (weight * alone).sum())
