"""Stores the rows of the iterations that a run keeps: its first ones, and each output's least and greatest."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyrisk.analysis.compute.draws import Draws
from pyrisk.analysis.compute.outputs import ZONE_MEASURES, MeasuredDraws, Output, Outputs, failure_counts
from pyrisk.analysis.compute.scenario import Scenario
from pyrisk.hazard.compute.rated_sources import RatedSource
from pyrisk.models.arrays import Floats
from pyrisk.models.terms import DAMAGE_STATES, MODES, NETWORKS, ZONES
from pyrisk.runs import batches
from pyrisk.runs.context import RunContext

_ROWS_AT_ONCE = 200_000


@dataclass(frozen=True)
class _Extreme:
    value: float
    number: int  # of its iteration
    unstored: MeasuredDraws | None  # just that one; None if it is among the first, which are stored anyway


class KeptIterations:
    """Writes result.iteration, failure, and the tables iteration_*, as the rounds come."""

    def __init__(self, context: RunContext, scenario: Scenario, sources: Sequence[RatedSource] = ()) -> None:
        """A yearly run gives its sources."""
        self._source_keys = np.array([source.key for source in sources])
        self._source_layers = np.array([source.layer for source in sources])
        self._context = context
        self._networks = scenario.networks
        self._crossings = scenario.pipe_damage.pipes.crossings
        self._failures_stored = 0
        # The columns and weights of yearly events. Their rates wait for their number, which [precision] decides.
        self._events: list[tuple[dict[str, NDArray[Any]], Floats]] = []
        self._least: dict[Output, _Extreme] = {}
        self._greatest: dict[Output, _Extreme] = {}

    def _rows_to_keep(self, draws: Draws) -> int:
        iterations_before = int(draws.iterations.number[0]) - 1
        return min(self._context.study.keep_iterations - iterations_before, len(draws))

    def add_failures(self, block: Draws) -> None:
        """Store a block's failures. They are most of the rows, so PostgreSQL takes them while the next are drawn."""
        rows = self._rows_to_keep(block)
        if rows > 0:
            self._store_failures(block if rows == len(block) else block.of_rows(slice(0, rows)))

    def add_draws(self, draws: Draws, deaths: Floats) -> None:
        """Store what else is known of a round while its zones are still being measured."""
        rows = self._rows_to_keep(draws)
        if rows > 0:
            self._store_draws(draws if rows == len(draws) else draws.of_rows(slice(0, rows)), deaths[:rows])

    def add_zones(self, measured: MeasuredDraws, outputs: Outputs) -> None:
        """Store the rest of that round, and remember the iterations that set a record."""
        rows = self._rows_to_keep(measured.draws)
        if rows > 0:
            self._store_zones(measured if rows == len(measured.draws) else measured.of_rows(slice(0, rows)))
        for output, values in outputs.items():
            least, greatest = int(values.argmin()), int(values.argmax())
            if output not in self._least or values[least] < self._least[output].value:
                self._least[output] = self._extreme(values[least], measured, least)
            if output not in self._greatest or values[greatest] > self._greatest[output].value:
                self._greatest[output] = self._extreme(values[greatest], measured, greatest)

    def _extreme(self, value: float, measured: MeasuredDraws, row: int) -> _Extreme:
        number = int(measured.draws.iterations.number[row])
        is_kept = number <= self._context.study.keep_iterations
        return _Extreme(value, number, None if is_kept else measured.of_rows(slice(row, row + 1)))

    def finish(self, iterations: int) -> None:
        """After the last round, store the record holders, and a yearly run's events."""
        self._add_extremes()
        for columns, weight in self._events:
            self._store("iteration", columns | {"rate_per_year": weight / iterations})

    def _add_extremes(self) -> None:
        extremes = [*self._least.values(), *self._greatest.values()]
        by_number = {extreme.number: extreme.unstored for extreme in extremes if extreme.unstored is not None}
        if by_number:
            measured = MeasuredDraws.joined([by_number[number] for number in sorted(by_number)])
            self._store_failures(measured.draws)
            self._store_draws(measured.draws, measured.deaths.mean)
            self._store_zones(measured)

    def _store(self, table: str, columns: dict[str, NDArray[Any]]) -> None:
        for batch in batches.by_count(len(columns["iteration"]), _ROWS_AT_ONCE):
            rows = {name: values[batch] for name, values in columns.items()}
            self._context.store(table, rows, first_row_no=None, later=True)

    def _store_draws(self, draws: Draws, deaths: Floats) -> None:
        self._store_earthquakes(draws, deaths)
        self._store_networks(draws)
        self._store_service(draws)

    def _store_earthquakes(self, draws: Draws, deaths: Floats) -> None:
        iterations, earthquakes, wind = draws.iterations, draws.iterations.earthquakes, self._context.study.wind
        columns: dict[str, NDArray[Any]] = {
            "iteration": iterations.number,
            "magnitude": earthquakes.magnitude,
            "depth_km": earthquakes.depth_km,
            "lon": earthquakes.lon,
            "lat": earthquakes.lat,
            "rupture_length_km": earthquakes.rupture_length_km,
            "shaking_model": iterations.shaking_model,
            "wind_from_deg": np.array([one.from_deg for one in wind.winds], float)[iterations.wind],
            "wind_speed_ms": np.array([one.speed_ms for one in wind.winds], float)[iterations.wind],
            "stability": np.array([one.stability for one in wind.winds])[iterations.wind],
            "weather_no": np.array(wind.weather_numbers)[iterations.wind],
            **failure_counts(draws),
            "deaths": deaths,
        }
        if iterations.building_fires is not None:
            columns["building_fires"] = iterations.building_fires
        if len(self._source_keys):
            columns["source_key"] = self._source_keys[earthquakes.source_no]
            columns["source_layer"] = self._source_layers[earthquakes.source_no]
            self._events.append((columns, earthquakes.weight))
        else:
            self._store("iteration", columns)

    def _store_failures(self, draws: Draws) -> None:
        failures, crossing_no = self._crossings.folded_failures(draws.failures)
        columns: dict[str, NDArray[Any]] = {
            "iteration": draws.iterations.number[failures.row],
            "segment_id": failures.segment + 1,
            "failure_no": failures.repeat + 1,
            "mode": np.array(MODES, "S")[failures.mode],
            "ignited": failures.ignited,
            "row_no": self._failures_stored + 1 + np.arange(len(failures)),
        }
        if len(self._crossings):
            columns["crossing_no"] = crossing_no
        self._store("failure", columns)
        self._failures_stored += len(failures)

    def _store_networks(self, draws: Draws) -> None:
        number, damage, present = draws.iterations.number, draws.iterations.networks, self._networks.present
        for place, network in enumerate(present):
            columns = {
                "iteration": number,
                "network": np.full(len(draws), NETWORKS[network]),
                **{f"facilities_{state}": damage.facilities[:, network, n] for n, state in enumerate(DAMAGE_STATES)},
                "leaks": damage.leaks[:, network],
                "breaks": damage.breaks[:, network],
                "repairs": damage.repairs[:, network],
                "repair_cost": damage.repair_cost[:, network],
                "row_no": (number - 1) * len(present) + place + 1,
            }
            self._store("iteration_network", columns)

    def _store_service(self, draws: Draws) -> None:
        number, by_network = draws.iterations.number, draws.iterations.service or {}
        for place, (network, losses) in enumerate(by_network.items()):
            columns = {
                "iteration": number,
                "network": np.full(len(draws), network),
                **vars(losses),
                "row_no": (number - 1) * len(by_network) + place + 1,
            }
            in_sample = ~np.isnan(losses.served)
            self._store("iteration_service", {name: values[in_sample] for name, values in columns.items()})

    def _store_zones(self, measured: MeasuredDraws) -> None:
        number = np.repeat(measured.draws.iterations.number, len(ZONES))
        zone_no = np.tile(np.arange(len(ZONES)), len(measured.draws))
        columns = {
            "iteration": number,
            "zone": np.array(ZONES, "S")[zone_no],
            **{measure: getattr(measured.contents, measure).ravel() for measure in ZONE_MEASURES},
            "row_no": (number - 1) * len(ZONES) + zone_no + 1,
        }
        self._store("iteration_zone", columns)
