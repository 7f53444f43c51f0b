"""Gathers the blocks of a run, and has the hydraulics of their sampled iterations solved on the way."""

from dataclasses import replace

import numpy as np

from pyrisk.models.arrays import Floats
from pyrisk.progress import Progress
from pyrisk.runs import batches, records
from pyrisk.runs.workers import Workers
from pyrisk.service.compute.hydraulics import ITERATIONS_A_TASK, Hydraulics
from pyrisk.service.compute.losses import Losses, NetworkLosses, Sums
from pyrisk.service.compute.service import Service, ServiceBlock

CURVES_KEPT = 10_000  # for the band, which more would not change


class NetworkTotals:
    """One network's iterations so far."""

    def __init__(self, first: NetworkLosses) -> None:
        self.iterations = len(first.by_iteration)
        self.sums: Sums = first.sums
        self.curves: Floats = first.curves
        self.tank_hours: Floats = first.by_iteration.tank_hours
        self.none: Losses = records.select(first.by_iteration, slice(0, 0))

    def add(self, losses: NetworkLosses) -> None:
        self.iterations += len(losses.by_iteration)
        self.sums = self.sums.plus(losses.sums)
        if len(self.curves) < CURVES_KEPT:
            self.curves = np.concatenate([self.curves, losses.curves])
            self.tank_hours = np.append(self.tank_hours, losses.by_iteration.tank_hours)


class ServiceTotals:
    def __init__(self, service: Service, workers: Workers, progress: Progress) -> None:
        self.networks: dict[str, NetworkTotals] = {}
        self.service = service
        self._workers, self._progress = workers, progress
        self._solved = 0

    def add(self, block: ServiceBlock, iterations: int) -> dict[str, Losses]:
        """Returns the losses of each of the block's iterations, by network. Those beyond a sample are NaN."""
        found = dict(block.by_connectivity)
        if block.to_solve:
            assert self.service.hydraulics
            found["water"] = self._solve(self.service.hydraulics, block)
        for name, losses in found.items():
            if name in self.networks:
                self.networks[name].add(losses)
            else:
                self.networks[name] = NetworkTotals(losses)
        return {
            name: (found[name].by_iteration if name in found else totals.none).padded(iterations)
            for name, totals in self.networks.items()
        }

    def _solve(self, hydraulics: Hydraulics, block: ServiceBlock) -> NetworkLosses:
        tasks = [block.to_solve[rows] for rows in batches.by_count(len(block.to_solve), ITERATIONS_A_TASK)]
        parts = []
        for part in self._workers.map_in_processes(hydraulics.losses, tasks):
            parts.append(part)
            self._solved += len(part.by_iteration)
            self._progress("Solving hydraulics", self._solved, hydraulics.iterations)
        solved, connected = NetworkLosses.joined(parts), block.by_connectivity["water"]

        # A node with no pressure to lose, such as a reservoir or a pump's inlet, is judged by its path to a source.
        has_pressure = hydraulics.shares.is_served
        sums = replace(
            solved.sums,
            outages=np.where(has_pressure, solved.sums.outages, connected.sums.outages),
            days_out=np.where(has_pressure, solved.sums.days_out, connected.sums.days_out),
        )
        return replace(solved, sums=sums).with_values(served_hazus=connected.by_iteration.served_hazus)
