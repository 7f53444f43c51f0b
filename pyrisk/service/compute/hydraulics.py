"""What a water model loses, from steady solves: of the first hours, and of some days of its restoration."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from pyrisk.models.arrays import Floats, Integers
from pyrisk.runs import records
from pyrisk.service.compute.connectivity import days_reached
from pyrisk.service.compute.flow import Flow, PressureDemand
from pyrisk.service.compute.losses import NetworkLosses
from pyrisk.service.compute.network import Network, Outages
from pyrisk.service.compute.restoration import Steps
from pyrisk.service.compute.sampled_days import days_in_force, states_to_solve
from pyrisk.service.compute.shares import Shares
from pyrisk.service.compute.solver import Solver, open_solver
from pyrisk.service.compute.water_damage import Holes, WaterDamage, water_damage
from pyrisk.service.compute.water_model import WaterModel

ITERATIONS_A_TASK = 10  # part of how sums are rounded, and so the same on any number of workers


@dataclass(frozen=True)
class Hydraulics:
    model: WaterModel
    demand: PressureDemand
    edge_of_link: Integers  # by link of the model
    model_node: Integers  # by node of the graph
    intact: Flow
    shares: Shares
    holes: Holes
    breaks_as: str  # in the first hours
    restoration_solves: int
    iterations: int  # the run's first so many are solved

    def damage(self, network: Network, outages: Outages, weight: Floats) -> list[WaterDamage]:
        """That of each of these iterations, ready for `losses`."""
        return water_damage(network, outages, self._refilled_days(network, outages), weight)

    def _refilled_days(self, network: Network, outages: Outages) -> Floats:
        """By iteration and node: the day on which a source reaches its tank, the right way through pumps and valves."""
        model, sources = self.model, network.graph.sources
        refilled = np.zeros((len(outages.source_days), len(self.model_node)))
        if not sources.is_tank.any():
            return refilled
        tanks, is_open = sources.node[sources.is_tank], ~model.is_closed
        days = days_reached(
            len(model.node_keys),
            model.start[is_open],
            model.end[is_open],
            network.edge_days(outages)[:, self.edge_of_link[is_open]],
            self.model_node[sources.node[~sources.is_tank]],
            outages.source_days[:, ~sources.is_tank],
            is_one_way=model.is_one_way[is_open],
        )
        # One that no source reaches even before the earthquake stands for a supply from outside the model.
        refilled[:, tanks] = np.nan_to_num(days[:, self.model_node[tanks]], posinf=0)
        return refilled

    def losses(self, damage: Sequence[WaterDamage]) -> NetworkLosses:
        with open_solver(self.model, self.demand) as solver:
            return NetworkLosses.joined([self._losses_of_one(solver, one) for one in damage])

    def _outage(self, flow: Flow) -> Floats:
        """By node of the graph: the share that it loses of what it got before."""
        served, before = flow.served[self.model_node], self.intact.served[self.model_node]
        kept = np.divide(served, before, out=np.ones(len(before)), where=self.shares.is_served)
        return np.asarray(np.maximum(1 - kept, 0))

    def _losses_of_one(self, solver: Solver, damage: WaterDamage) -> NetworkLosses:
        days, solved_flows = damage.days, []

        @cache
        def flow_in(state: int, breaks_as: str) -> Flow:
            if state == len(days) - 1:
                return self.intact
            by_edge = damage.on_day(days[state], self.holes, breaks_as)
            solved_flows.append(solver.solve(records.select(by_edge, self.edge_of_link)))
            return solved_flows[-1]

        def share_in(state: int) -> float:
            return float(1 - (self._outage(flow_in(state, "shut")) * self.shares.share).sum())

        first_hours = flow_in(0, self.breaks_as if damage.repairs.breaks.any() else "shut")
        # Service falls as tanks run dry, which no straight line would show.
        dry = np.searchsorted(days, damage.closures.from_day.max(initial=0)).item()
        solved = states_to_solve(days, share_in, (max(dry - 1, 0), dry), self.restoration_solves)

        share = np.interp(days, days[solved], [share_in(state) for state in solved])
        steps = Steps(1, np.zeros(len(days) - 1, np.int64), days[1:], np.diff(share))
        outages = np.array([self._outage(flow_in(state, "shut")) for state in solved])
        days_out = (days_in_force(days, solved)[:, None] * outages).sum(axis=0, keepdims=True)
        losses = NetworkLosses.of(
            self.shares, np.array([damage.weight]), self._outage(first_hours)[None], days_out, steps
        )

        sums = replace(
            losses.sums,
            solves=len(solved_flows),
            solves_retried=sum(flow.retried for flow in solved_flows),
            solves_unbalanced=sum(not flow.balanced for flow in solved_flows),
        )
        losses = replace(losses, sums=sums)
        return losses.with_values(lost_lps=np.array([first_hours.lost_lps]), tank_hours=_tank_hours(first_hours))


def _tank_hours(flow: Flow) -> Floats:
    m3_an_hour = flow.tank_outflow_lps * 3.6
    return np.array([flow.tank_volume_m3 / m3_an_hour if m3_an_hour > 0 else np.nan])
