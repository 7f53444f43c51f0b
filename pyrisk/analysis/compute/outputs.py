"""The numbers that each iteration gives, which result.summary describes."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyrisk.analysis.compute.draws import Draws
from pyrisk.analysis.compute.service_outputs import MEASURES, OF_WATER_ALONE
from pyrisk.damage.compute.networks import NetworkDamage, Networks
from pyrisk.exposure.compute.fire_exposure import ZoneContents
from pyrisk.exposure.compute.iteration_harm import Deaths
from pyrisk.models.arrays import Integers
from pyrisk.models.terms import BREAK, LEAK, NETWORKS, ZONES
from pyrisk.runs import records
from pyrisk.service.compute.losses import Losses

ZONE_MEASURES = tuple(field.name for field in fields(ZoneContents))


class Output(NamedTuple):
    measure: str
    zone: str | None = None


Outputs = dict[Output, NDArray[Any]]
"""Each iteration's value, in the order of result.summary. Whole types are counts.

An output that is computed for a sample has the values of the first iterations alone.
"""


@dataclass(frozen=True)
class MeasuredDraws:
    """Some iterations, with what their fires do."""

    draws: Draws
    contents: ZoneContents
    deaths: Deaths

    def of_rows(self, rows: slice) -> "MeasuredDraws":
        contents, deaths = records.select(self.contents, rows), records.select(self.deaths, rows)
        return MeasuredDraws(self.draws.of_rows(rows), contents, deaths)

    @staticmethod
    def joined(parts: Sequence["MeasuredDraws"]) -> "MeasuredDraws":
        draws = Draws.joined([part.draws for part in parts])
        contents = records.concatenate([part.contents for part in parts])
        return MeasuredDraws(draws, contents, records.concatenate([part.deaths for part in parts]))


def failure_counts(draws: Draws) -> dict[str, Integers]:
    """By measure, and then by iteration."""
    failures = draws.failures
    return {
        "leaks": failures.count_by_row(failures.mode == LEAK, len(draws)),
        "breaks": failures.count_by_row(failures.mode == BREAK, len(draws)),
        "ignitions": failures.count_by_row(failures.ignited, len(draws)),
    }


def outputs_of(measured: MeasuredDraws, networks: Networks) -> Outputs:
    outputs: Outputs = {Output(measure): counts for measure, counts in failure_counts(measured.draws).items()}
    for zone_no, zone in enumerate(ZONES):
        for measure in ZONE_MEASURES:
            outputs[Output(measure, zone)] = getattr(measured.contents, measure)[:, zone_no]
    iterations = measured.draws.iterations
    outputs |= by_network(iterations.networks, networks)
    outputs[Output("deaths")] = measured.deaths.mean
    if iterations.building_fires is not None:
        outputs[Output("building_fires")] = iterations.building_fires
    return outputs | _of_service(iterations.service or {})


def _of_service(by_network: dict[str, Losses]) -> Outputs:
    outputs: Outputs = {}
    for network, losses in by_network.items():
        for field, measure in MEASURES.items():
            values = getattr(losses, field)
            is_known = ~np.isnan(values)
            if is_known.any() and (network == "water" or field not in OF_WATER_ALONE):
                outputs[Output(measure.format(network))] = values[is_known]
    return outputs


def by_network(damage: NetworkDamage, networks: Networks) -> Outputs:
    outputs: Outputs = {}
    if len(networks.present) == 1 and not networks.have_facilities.any():
        return outputs  # they would only repeat the leaks and breaks
    repairs = damage.repairs
    damaged = damage.facilities_in_or_beyond("slight")
    badly_damaged = damage.facilities_in_or_beyond("extensive")
    for network in networks.present:
        name = NETWORKS[network]
        if networks.have_pipes[network]:
            outputs[Output(f"{name}_repairs")] = repairs[:, network]
        if networks.have_facilities[network]:
            outputs[Output(f"{name}_facilities_damaged")] = damaged[:, network]
            outputs[Output(f"{name}_facilities_extensive_or_worse")] = badly_damaged[:, network]
        if networks.have_costs[network]:
            outputs[Output(f"{name}_repair_cost")] = damage.repair_cost[:, network]
    return outputs


class OutputSeries:
    """Every iteration's outputs so far."""

    def __init__(self, most_iterations: int) -> None:
        self.iterations = 0
        self._most_iterations = most_iterations
        self._values: Outputs = {}
        self._filled: dict[Output, int] = {}

    def extend(self, outputs: Outputs, iterations: int) -> None:
        for output, values in outputs.items():
            if output not in self._values:
                is_count = values.dtype.kind == "i"
                self._values[output] = np.empty(self._most_iterations, np.int32 if is_count else float)
            self._filled[output] = self.iterations + len(values)
            self._values[output][self.iterations : self._filled[output]] = values
        self.iterations += iterations

    def so_far(self) -> Outputs:
        return {output: values[: self._filled[output]] for output, values in self._values.items()}
