"""One steady, pressure-driven solve of a damaged water model, by EPANET."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from pyrisk.errors import PyriskError
from pyrisk.models.arrays import Floats
from pyrisk.service.compute.epanet_pumps import bounded, is_starved
from pyrisk.service.compute.flow import Convergence, Flow, LinkStates, PressureDemand
from pyrisk.service.compute.water_model import Device, WaterModel
from pyrisk.service.compute.wet_network import WetNetwork, wet_network

if TYPE_CHECKING:
    from pyrisk.service.compute.epanet_project import Project, Solution

_FIRST_TRY = Convergence(trials=200, accuracy=1e-4, damp_limit=0.1)
_SECOND_TRY = Convergence(trials=200, accuracy=1e-3, damp_limit=1)
_STILL_LPS = 1e-3  # a tank that gives less is not falling


def is_available() -> bool:
    """Whether epanet-plus is installed here, and loads."""
    try:
        import pyrisk.service.compute.epanet_project  # noqa: F401
    except ImportError:
        return False
    return True


@dataclass(frozen=True)
class Solver:
    """For one thread at a time."""

    model: WaterModel
    demand: PressureDemand
    project: "Project"

    def solve(self, states: LinkStates) -> Flow:
        """The flow with this damage, whatever was solved before.

        If no try balances, the last that gave numbers is kept. If none did, nobody is served and nothing is lost,
        which errs on the safe side. Either way, `balanced` is False.
        """
        network = wet_network(self.model, states)
        if not len(network.junctions):
            return self._dry(balanced=True)
        devices = self.model.devices
        solution, retried = self._tried(network, devices)
        while starved := _starved_pumps(devices, solution):
            devices = devices | {link: bounded(devices[link]) for link in starved}
            solution, retried = self._tried(network, devices)
        return self._flow(network, solution, retried=retried) if solution else self._dry(balanced=False)

    def _tried(self, network: WetNetwork, devices: dict[int, Device]) -> tuple["Solution | None", bool]:
        """The first solution that balances, or else the last; and whether the first try failed."""
        with self.project.holding(network, devices):
            solution = self.project.run(network, _FIRST_TRY)
            if solution and solution.balanced:
                return solution, False
            return self.project.run(network, _SECOND_TRY) or solution, True

    def _dry(self, *, balanced: bool) -> Flow:
        return Flow(np.zeros(len(self.model.node_keys)), 0.0, 0.0, 0.0, retried=not balanced, balanced=balanced)

    def _flow(self, network: WetNetwork, solution: "Solution", *, retried: bool) -> Flow:
        tanks = self.model.tanks
        falling = [node for node in tanks if solution.outflow_lps[node] < -_STILL_LPS]
        at_holes_lps = solution.outflow_lps[len(self.model.node_keys) :]
        return Flow(
            served=self._served(network, solution),
            lost_lps=float(at_holes_lps.clip(min=0).sum()),
            tank_outflow_lps=float(np.abs(solution.outflow_lps[falling]).sum()),
            tank_volume_m3=float(sum(tanks[node].volume_m3 for node in falling)),
            retried=retried,
            balanced=solution.balanced,
        )

    def _served(self, network: WetNetwork, solution: "Solution") -> Floats:
        """By node of the model. A source counts as served while a link of it is in use."""
        demand = self.demand
        of_the_way = (solution.pressure_m - demand.minimum_m) / (demand.required_m - demand.minimum_m)
        served: Floats = of_the_way.clip(0, 1) ** demand.exponent
        if not solution.balanced:  # flows still add up then, while pressures may be far out
            draws = network.demand_lps > 0
            served[draws] = (solution.consumed_lps[draws] / network.demand_lps[draws]).clip(0, 1)
        served[network.sources] = 1
        return served[: len(self.model.node_keys)]


def _starved_pumps(devices: dict[int, Device], solution: "Solution | None") -> list[int]:
    """The links of the pumps of constant power whose lift must be bounded. With no solution, all are suspect."""
    pumps = [link for link, device in devices.items() if device.power_kw]
    if solution is None:
        return pumps
    return [link for link in pumps if link in solution.flow_lps and is_starved(devices[link], solution.flow_lps[link])]


@contextmanager
def open_solver(model: WaterModel, demand: PressureDemand) -> Iterator[Solver]:
    """Opening costs less than one solve."""
    if not is_available():
        raise PyriskError(
            "Hydraulics need epanet-plus on each machine that computes, and one lacks it. There, run: "
            "pip install epanet-plus. Or set service.hydraulics = false, to judge water by connectivity alone."
        )
    from pyrisk.service.compute.epanet_project import Project

    project = Project(model, demand)
    try:
        yield Solver(model, demand, project)
    finally:
        project.delete()
