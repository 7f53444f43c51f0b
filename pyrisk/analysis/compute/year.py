"""Gathers the weighted events of a yearly run, and turns them into terms: values whose plain mean is a yearly sum."""

from dataclasses import dataclass

import numpy as np

from pyrisk.analysis.compute.integration import ExpectedDamage
from pyrisk.analysis.compute.outputs import MeasuredDraws, Output, Outputs, by_network
from pyrisk.analysis.compute.service_outputs import SHARES, WITHOUT_A_YEARLY_SUM
from pyrisk.analysis.compute.yearly_deaths import DrawnDeaths, YearlyDeaths
from pyrisk.damage.compute.networks import Networks
from pyrisk.exposure.compute.lone_fires import LoneFires
from pyrisk.models.arrays import Floats, Integers
from pyrisk.runs import records

FAILURES, FIRES, DEATHS = Output("failures"), Output("fires"), Output("deaths")
_REPAIR_COST = "repair_cost"


@dataclass(frozen=True)
class _Events:
    """By event."""

    weight: Floats
    source_no: Integers
    expected: ExpectedDamage
    drawn_deaths: DrawnDeaths


class Year:
    def __init__(self, networks: Networks, lone_fires: LoneFires | None) -> None:
        """`lone_fires` is None where nothing can burn."""
        self.lone_fires = lone_fires
        self._networks = networks
        self._rounds: list[_Events] = []

    def add(self, measured: MeasuredDraws) -> None:
        iterations = measured.draws.iterations
        assert iterations.expected
        alone, lethal_fires = np.zeros(len(measured.draws)), np.zeros(len(measured.draws), np.int64)
        if self.lone_fires:
            alone, lethal_fires = self.lone_fires.of_drawn(measured.draws.failures, iterations.wind)
        deaths = DrawnDeaths(measured.deaths.mean, measured.deaths.by_period, alone, lethal_fires)
        earthquakes = iterations.earthquakes
        self._rounds.append(_Events(earthquakes.weight, earthquakes.source_no, iterations.expected, deaths))

    @property
    def _events(self) -> _Events:
        if len(self._rounds) > 1:
            self._rounds = [records.concatenate(self._rounds)]
        return self._rounds[0]

    @property
    def weight(self) -> Floats:
        return self._events.weight

    @property
    def deaths(self) -> YearlyDeaths:
        return YearlyDeaths(self.weight, self._events.expected.lone_deaths, self._events.drawn_deaths)

    def terms(self, drawn: Outputs) -> Outputs:
        """By output and event. An output is integrated where it can be, and else taken from the `drawn` values."""
        expected, weight = self._events.expected, self.weight
        networks = expected.networks
        values: Outputs = {FIRES: expected.fires, FAILURES: networks.repairs.sum(axis=1)}
        values |= {Output("leaks"): networks.leaks.sum(axis=1), Output("breaks"): networks.breaks.sum(axis=1)}
        values |= by_network(networks, self._networks)
        left_out = {DEATHS, Output("ignitions"), *values, *map(Output, WITHOUT_A_YEARLY_SUM)}
        values |= {output: of_draws for output, of_draws in drawn.items() if output not in left_out}
        return {DEATHS: self.deaths.terms} | {output: weight[: len(value)] * value for output, value in values.items()}

    def by_source(self, sources: int) -> dict[str, Floats]:
        """By measure and source: amounts in proportion to each one's part."""
        events = self._events
        values = {
            FAILURES.measure: events.expected.networks.repairs.sum(axis=1),
            FIRES.measure: events.expected.fires,
            _REPAIR_COST: np.nansum(events.expected.networks.repair_cost, axis=1),
        }
        amounts = {
            name: np.bincount(events.source_no, events.weight * value, sources).astype(float)
            for name, value in values.items()
        }
        return amounts | {DEATHS.measure: self.deaths.by_source(events.source_no, sources)}


def per_earthquake(drawn: Outputs) -> Outputs:
    """The drawn outputs under the names of a yearly run, with leaks and breaks together as failures."""
    first = {DEATHS: drawn[DEATHS], FIRES: drawn[Output("ignitions")]}
    first[FAILURES] = drawn[Output("leaks")] + drawn[Output("breaks")]
    return first | {output: values for output, values in drawn.items() if output.measure not in {"ignitions", *SHARES}}
