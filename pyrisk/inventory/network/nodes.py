"""The junctions, tanks and reservoirs of an EPANET file, as rows of the layer node."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from pyrisk.inventory.network.entries import BadLine, Curves, Faults, Row, StrayLine, number, own_id, within_bounds
from pyrisk.inventory.network.settings import Settings
from pyrisk.inventory.readers.epanet_grammar import Entry, InputFile, is_tank
from pyrisk.inventory.readers.epanet_map import NetworkMap

NODE_SECTIONS = ("JUNCTIONS", "RESERVOIRS", "TANKS")
NODE_COLUMNS = (
    *("network", "kind", "node_id", "elevation_m", "demand_lps", "emitter_lps"),
    *("level_m", "min_level_m", "max_level_m", "volume_m3"),
)


@dataclass(frozen=True)
class Demand:
    lps: float
    pattern: str


class Nodes:
    def __init__(self, file: InputFile, settings: Settings, network_map: NetworkMap, faults: Faults) -> None:
        self._file, self._settings, self._map, self._faults = file, settings, network_map, faults
        self._curves = Curves(file)
        self.entries: dict[str, Entry] = {}
        for entry in file.entries(*NODE_SECTIONS):
            with faults.reading(entry):
                if (first := self.entries.setdefault(entry.id, entry)) is not entry:
                    raise BadLine(f"the node of line {first.line} has this id too. Rename one")
        self.demands = self._read_demands()
        """By junction."""
        self._emitters_lps = self._read_emitters()

    def rows(self) -> list[Row]:
        rows = []
        for entry in self.entries.values():
            with self._faults.reading(entry):
                values = self._junction(entry) if entry.section == "JUNCTIONS" else self._source(entry)
                if entry.id not in self._map.nodes:
                    raise BadLine("the node has no x and y under [COORDINATES]. Add them")
                values = within_bounds("node", {"network": "water"} | values)
                rows.append(Row(entry.line, entry.id, values, shapely.Point(self._map.nodes[entry.id]), own_id(entry)))
        return rows

    def _check_known(self, entry: Entry) -> None:
        if entry.id not in self.entries:
            raise StrayLine("the model has no such node. Correct the id")

    def _demand(self, entry: Entry, index: int, default: float | None = None) -> Demand:
        lps = number(entry, index, "demand", default) * self._settings.flow_lps * self._settings.demand_multiplier
        patterns = entry.words[index + 1 :]
        return Demand(lps, patterns[0] if patterns else self._settings.default_pattern)

    def _read_demands(self) -> dict[str, list[Demand]]:
        """A junction's lines under [DEMANDS] add up, and take the place of its demand under [JUNCTIONS]."""
        listed: dict[str, list[Demand]] = {}
        for entry in self._file.entries("DEMANDS"):
            with self._faults.reading(entry):
                self._check_known(entry)
                listed.setdefault(entry.id, []).append(self._demand(entry, 1))
        demands = {}
        for entry in self._file.entries("JUNCTIONS"):
            with self._faults.reading(entry):
                demands[entry.id] = listed.get(entry.id) or [self._demand(entry, 2, default=0)]
        return demands

    def _read_emitters(self) -> dict[str, float]:
        emitters = {}
        for entry in self._file.entries("EMITTERS"):
            with self._faults.reading(entry):
                self._check_known(entry)
                emitters[entry.id] = number(entry, 1, "coefficient") * self._settings.emitter_lps
        return emitters

    def _junction(self, entry: Entry) -> dict[str, Any]:
        return {
            "kind": "junction",
            "elevation_m": number(entry, 1, "elevation", 0) * self._settings.length_m,
            "demand_lps": sum(demand.lps for demand in self.demands.get(entry.id, ())),
            "emitter_lps": self._emitters_lps.get(entry.id) or None,
        }

    def _source(self, entry: Entry) -> dict[str, Any]:
        to_m = self._settings.length_m
        elevation_m = number(entry, 1, "elevation or head") * to_m
        if len(entry.words) <= 3:
            return {"kind": "source", "elevation_m": elevation_m}
        level_m = number(entry, 2, "initial level") * to_m
        least_m = number(entry, 3, "minimum level") * to_m
        most_m = number(entry, 4, "maximum level") * to_m
        diameter_m = number(entry, 5, "diameter") * to_m
        if not is_tank(entry):  # it has no diameter, so its level never moves
            return {"kind": "source", "elevation_m": elevation_m + level_m}
        if diameter_m < 0:
            raise BadLine("its diameter is below 0. Correct it")
        if not least_m <= level_m <= most_m:
            raise BadLine("its initial level is not between its minimum and its maximum. Correct the levels")
        volume_m3 = math.pi / 4 * diameter_m * diameter_m * (level_m - least_m)
        curve = entry.words[7] if len(entry.words) > 7 else ""
        if curve and not curve.startswith("*"):
            levels_m, volumes_m3 = self._curves.points(curve, to_m, to_m**3)
            volume_m3 = float(np.interp(level_m, levels_m, volumes_m3) - np.interp(least_m, levels_m, volumes_m3))
        return {
            "kind": "source",
            "elevation_m": elevation_m,
            "level_m": level_m,
            "min_level_m": least_m,
            "max_level_m": most_m,
            "volume_m3": volume_m3,
        }
