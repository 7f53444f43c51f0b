"""What works save, from two runs on the study's own draws. Those are paired, and played no part in the choice."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtrit

from pyrisk.analysis.compute.outputs import Output, Outputs
from pyrisk.analysis.compute.scenario import Scenario
from pyrisk.analysis.compute.service_outputs import MEASURES
from pyrisk.analysis.compute.year import Year
from pyrisk.analysis.plan.city import City
from pyrisk.analysis.simulation import simulate
from pyrisk.models.arrays import Floats
from pyrisk.models.terms import MODES
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note
from pyrisk.runs.plans import Saving
from pyrisk.service.compute.service import Service

_FEW_DRAWS = 30  # with fewer behind a saving, a normal interval misses too often
_MOST_OVERLAP = 0.5  # a saving that is surely less than this share of the expected has likely missed a rare loss

Terms = list[Floats]
"""A loss, as the sum of some arrays' means. Each array is of a run's first iterations, or of all."""


@dataclass(frozen=True)
class Measured:
    savings: dict[str, Saving]  # by measure
    draws: dict[str, int]  # by measure: the iterations behind it, which hydraulics may make fewer
    iterations: int
    notes: list[Note]  # of the run without the works


def service_field(service: Service) -> str:
    """The field of Losses that a plan cuts: person-days where every network's people are known."""
    counts_people = all(
        network.shares.people is not None and network.shares.people.any() for network in service.networks.values()
    )
    return "person_days" if counts_people else "days_lost"


def service_measure(service: Service) -> str:
    return MEASURES[service_field(service)].format("service")


def measure(city: City, after: Scenario, repair_prices: Floats) -> Measured:
    before, iterations, notes = _run(city.context.aside(), city, city.scenario)
    # A study that asks for a precision has settled the number of iterations by now.
    context = city.context.aside(precision=None, iterations=iterations)
    with_works, _, _ = _run(context, city, replace(after, iterations=iterations))

    savings, draws = {}, {}
    without, left = (_losses(city, outputs, repair_prices) for outputs in (before, with_works))
    for name, terms in without.items():
        differences = [was - now for was, now in zip(terms, left[name], strict=True)]
        saving, margin = _mean(differences), _margin(differences)
        draws[name] = min(map(len, terms))
        few_draws = 0 < _draws_carrying(differences) < _FEW_DRAWS
        savings[name] = Saving(name, _mean(terms), saving, saving - margin, saving + margin, few_draws)
    return Measured(savings, draws, iterations, notes)


def allowing_for_rare_losses(saving: Saving, expected: float, variance: float, iterations: int) -> Saving:
    """The goal's saving. The draws cannot tell of a large loss that none of them had, but the expected values can.

    `variance` is that of one iteration's saving, as far as they tell.
    """
    is_rare = iterations * expected**2 < _FEW_DRAWS * variance or saving.high < _MOST_OVERLAP * expected
    if not (saving.few_draws or is_rare):
        return saving
    margin = float(stdtrit(iterations - 1, 0.975) * np.sqrt(variance / iterations))
    low, high = min(saving.low, saving.saving - margin, expected), max(saving.high, saving.saving + margin, expected)
    return replace(saving, low=max(low, min(saving.saving, expected, 0)), high=high, few_draws=True)


def _run(context: RunContext, city: City, scenario: Scenario) -> tuple[Outputs, int, list[Note]]:
    """The values whose means a run would give, its iterations, and its notes."""
    year = Year(scenario.networks, city.lone_fires) if city.is_yearly else None
    results = simulate(context, scenario, city.harm, None, year)
    return year.terms(results.outputs) if year else results.outputs, results.iterations, results.notes


def _losses(city: City, outputs: Outputs, repair_prices: Floats) -> dict[str, Terms]:
    """By measure, for those that the city can suffer."""
    losses: dict[str, Terms] = {}
    if city.harm:
        losses["deaths"] = [outputs[Output("deaths")]]
        losses["people"] = [outputs[Output("people", city.context.study.people.ranking_zone)]]
    failures = [outputs[Output(f"{mode}s")] for mode in MODES]
    of_facilities = [values for output, values in outputs.items() if output.measure.endswith("_repair_cost")]
    if city.segments.stop:
        losses["repairs"] = failures
    if city.segments.stop or of_facilities:
        losses["repair_cost"] = [price * count for price, count in zip(repair_prices, failures, strict=True)]
        losses["repair_cost"] += of_facilities
    if service := city.scenario.service:
        names = [MEASURES[service_field(service)].format(network) for network in service.networks]
        losses[service_measure(service)] = [outputs[Output(name)] for name in names]
        if len(names) > 1:
            losses |= {name: [outputs[Output(name)]] for name in names}
    return losses


def _mean(terms: Terms) -> float:
    return float(sum(values.mean() for values in terms))


def _draws_carrying(terms: Terms) -> float:
    """So many draws, all alike, would make their mean as sure: Kish's effective number."""
    parts = np.zeros(max(map(len, terms)))
    for values in terms:
        parts[: len(values)] += values / len(values)
    return float(np.abs(parts).sum() ** 2 / (parts**2).sum()) if parts.any() else 0


def _margin(terms: Terms) -> float:
    """Half the width of the 95 % confidence interval of their mean."""
    fewest = min(map(len, terms))
    influence = np.zeros(max(map(len, terms)))
    for values in terms:
        influence[: len(values)] += (values - values.mean()) / np.sqrt(len(values) * (len(values) - 1))
    return float(stdtrit(fewest - 1, 0.975) * np.sqrt((influence**2).sum()))
