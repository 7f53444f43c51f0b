"""Takes a block's damage through all the networks: power first, since pumps depend on it."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from pyrisk.damage.compute.failures import Failures
from pyrisk.models.arrays import Floats
from pyrisk.models.damage.serviceability import Serviceability
from pyrisk.runs import batches
from pyrisk.runs.streams import Streams
from pyrisk.service.compute.facility_outages import FacilityOutages
from pyrisk.service.compute.hydraulics import Hydraulics
from pyrisk.service.compute.losses import NetworkLosses
from pyrisk.service.compute.network import Network
from pyrisk.service.compute.repairs import Repairs
from pyrisk.service.compute.water_damage import WaterDamage

_CELLS_AT_ONCE = 300_000  # iterations x parts of a graph; bounds memory and does not affect the draws


@dataclass(frozen=True)
class ServiceBlock:
    by_connectivity: dict[str, NetworkLosses]  # by network; one under hydraulics has only its sampled iterations
    to_solve: list[WaterDamage]  # those iterations


@dataclass(frozen=True)
class Service:
    networks: dict[str, Network]  # in the order of SERVICES
    facilities: FacilityOutages
    serviceability: Serviceability | None  # None without water
    hydraulics: Hydraulics | None

    def solving(self, iterations: int) -> "Service":
        """The same networks, with the hydraulics, if any, solved for the first so many iterations."""
        return replace(self, hydraulics=self.hydraulics and replace(self.hydraulics, iterations=iterations))

    def draw(
        self, streams: Streams, failures: Failures, facility_state: NDArray[np.int8], weight: Floats, before: int
    ) -> ServiceBlock:
        """For one block, which has so many of the run's iterations `before` it."""
        size = max(len(network.graph.nodes) + len(network.graph.edges) for network in self.networks.values())
        parts: dict[str, list[NetworkLosses]] = {name: [] for name in self.networks}
        to_solve = []
        for batch in batches.by_count(len(weight), _CELLS_AT_ONCE // max(size, facility_state.shape[1])):
            facility_days = self.facilities.draw(streams, facility_state[batch], batch.start)
            power_days = np.empty((len(facility_days), 0))
            for name in sorted(self.networks, key=lambda name: name != "power"):
                network, hydraulics = self.networks[name], self.hydraulics if name == "water" else None
                rows = slice(batch.start, min(batch.stop, hydraulics.iterations - before)) if hydraulics else batch
                count = rows.stop - rows.start
                if count <= 0:
                    continue
                repairs = network.pipes.repairs(streams, failures.of_rows(rows), rows.start) if network.pipes else None
                outages = network.outages(repairs, facility_days[:count], power_days[:count])
                joined = network.joined(outages)
                losses = network.losses(outages, joined, weight[rows])
                if name == "power":
                    power_days = joined.to_any
                if name == "water":
                    losses = losses.with_values(served_hazus=self._hazus_index(repairs, count))
                if hydraulics:
                    to_solve += hydraulics.damage(network, outages, weight[rows])
                parts[name].append(losses)
        return ServiceBlock({name: NetworkLosses.joined(of_one) for name, of_one in parts.items() if of_one}, to_solve)

    def _hazus_index(self, repairs: Repairs | None, iterations: int) -> Floats:
        pipes = self.networks["water"].pipes
        if not (self.serviceability and pipes and repairs and pipes.km):
            return np.full(iterations, np.nan)
        return self.serviceability.index(np.bincount(repairs.row, repairs.breaks, iterations) / pipes.km)
