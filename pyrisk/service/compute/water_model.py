"""A hydraulic model of a water network, in SI units, as it stands before the earthquake."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from pyrisk.models.arrays import Booleans, Floats, Integers

Roughness = Literal["hazen_williams_c", "darcy_roughness_mm", "manning_n"]


@dataclass(frozen=True)
class Device:
    """A pump or a control valve."""

    kind: str  # "pump", or one of EPANET's valves
    setting: float | None  # a pump's speed; a valve's in m, L/s or as its kind has it; None for a gpv or one held open
    power_kw: float | None = None  # of a pump that has no curve
    curve_x: tuple[float, ...] = ()
    curve_y: tuple[float, ...] = ()


@dataclass(frozen=True)
class Tank:
    level_m: float
    min_level_m: float
    max_level_m: float
    volume_m3: float  # that it can give


@dataclass(frozen=True)
class WaterModel:
    """Nodes are in the order of their keys. So are links: first the pipelines, then the rows of the layer `link`."""

    node_keys: list[str]
    is_source: Booleans  # a tank or a reservoir
    elevation_m: Floats  # of a junction, a tank's floor or a reservoir's water
    demand_lps: Floats  # 0 at a source
    emitter_lps: Floats  # at 1 m of pressure
    tanks: dict[int, Tank]  # by node

    link_layers: list[str]  # pipeline or link
    link_keys: list[str]
    start: Integers  # a node
    end: Integers
    is_closed: Booleans
    is_one_way: Booleans  # a pipe with a check valve, a pump, or a prv or psv that follows its setting
    diameter_mm: Floats  # NaN for a pump
    length_m: Floats  # NaN for a device
    roughness: Floats  # likewise
    minor_loss: Floats
    devices: dict[int, Device]  # by link; every other link is a pipe
    roughness_column: Roughness  # which also says the formula of head loss

    @property
    def is_pipe(self) -> Booleans:
        is_pipe = np.ones(len(self.link_keys), dtype=bool)
        is_pipe[list(self.devices)] = False
        return is_pipe

    @property
    def is_reservoir(self) -> Booleans:
        is_reservoir = self.is_source.copy()
        is_reservoir[list(self.tanks)] = False
        return is_reservoir

    @property
    def is_empty_tank(self) -> Booleans:
        """Such a tank takes water, and gives none."""
        is_empty = np.zeros(len(self.node_keys), dtype=bool)
        is_empty[[node for node, tank in self.tanks.items() if tank.level_m <= tank.min_level_m]] = True
        return is_empty
