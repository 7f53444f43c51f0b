"""The pipes, pumps and valves of an EPANET file, as rows of the layers pipeline and link."""

import re
from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import shapely

from pyrisk.db.layers import VALVE_KINDS, WIDEST_PIPE_MM
from pyrisk.inventory.cells import as_key
from pyrisk.inventory.network.entries import (
    BadLine,
    Curves,
    Faults,
    Row,
    StrayLine,
    choice,
    number,
    own_id,
    within_bounds,
    word,
)
from pyrisk.inventory.network.settings import ROUGHNESS_COLUMNS, Settings
from pyrisk.inventory.readers.epanet_grammar import Entry, InputFile, keyword
from pyrisk.inventory.readers.epanet_map import NetworkMap
from pyrisk.wording import quoted

_SHARED_COLUMNS = ("from_node", "to_node", "link_status", "diameter_mm", "minor_loss")
PIPELINE_COLUMNS = ("product", *_SHARED_COLUMNS, "model_length_m", *ROUGHNESS_COLUMNS.values())
LINK_COLUMNS = (
    *("network", "kind", *_SHARED_COLUMNS, "facility_key"),
    *("pressure_m", "flow_lps", "setting", "power_kw", "curve_x", "curve_y"),
)
_DUMMY_MM = 2514.6  # 99 in, by which modellers join a tank with no loss of head
THINNEST_PIPE_MM = 1
_PIPE_STATES = {"OPEN": "open", "CLOSED": "closed", "CV": "one_way"}
# Ends of two valves that may not share a node, since both would govern it (EPANET's error 220).
_ENDS_THAT_CLASH = (
    *({"prv outlet", other} for other in ("prv outlet", "prv inlet", "psv inlet", "fcv inlet")),
    *({"psv inlet", other} for other in ("psv inlet", "psv outlet", "fcv outlet")),
)
_LEADING_NUMBER = re.compile(r"\+?[0-9]{1,18}")


def _leading_number(text: str) -> int:
    found = _LEADING_NUMBER.match(text)
    return int(found[0]) if found else 0


def _is_between(link: str, first: str, last: str) -> bool:
    """Whether a range under [STATUS] holds this id. It is one of numbers if both its ends begin with one."""
    low, high = _leading_number(first), _leading_number(last)
    return low <= _leading_number(link) <= high if low and high else first <= link <= last


class Links:
    def __init__(
        self, file: InputFile, settings: Settings, network_map: NetworkMap, nodes: Mapping[str, Entry], faults: Faults
    ) -> None:
        self._settings, self._map, self._nodes, self._faults = settings, network_map, nodes, faults
        self._curves = Curves(file)
        self._entries: dict[str, Entry] = {}
        for entry in file.entries("PIPES", "PUMPS", "VALVES"):
            with faults.reading(entry):
                if (first := self._entries.setdefault(entry.id, entry)) is not entry:
                    raise BadLine(f"the link of line {first.line} has this id too. Rename one")
        self._statuses: dict[str, list[str | float]] = defaultdict(list)  # 'open', 'closed' or a setting, in order
        for entry in file.entries("STATUS"):
            with faults.reading(entry):
                self._read_status(entry)
        self._valve_ends: dict[str, dict[str, str]] = defaultdict(dict)  # by node: a valve for each kind of end
        self.pipelines: list[Row] = []
        self.links: list[Row] = []
        self.stubs = 0
        """The number of pipes whose ends are on one spot."""
        for entry in self._entries.values():
            with faults.reading(entry):
                self._add(entry)

    def _read_status(self, entry: Entry) -> None:
        last = max(len(entry.words) - 1, 1)
        state = keyword(word(entry, last, "status"), ["OPEN", "CLOSED"])
        status = state.lower() if state else number(entry, last, "status or setting")
        if last > 1:
            named = [link for link in self._entries if _is_between(link, entry.id, entry.words[1])]
        elif entry.id in self._entries:
            named = [entry.id]
        else:
            raise StrayLine("the model has no such link. Correct the id")
        for link in named:
            self._statuses[link].append(status)

    def _add(self, entry: Entry) -> None:
        ends = (word(entry, 1, "first node"), word(entry, 2, "second node"))
        if unknown := [node for node in ends if node not in self._nodes]:
            raise BadLine(f"the model has no node {quoted(unknown[0])}. Add it, or correct the id")
        if ends[0] == ends[1]:
            raise BadLine("it starts and ends at the same node. Correct one of them")
        read = {"PIPES": self._pipe, "PUMPS": self._pump, "VALVES": self._valve}[entry.section]
        values = read(entry) | {"from_node": as_key(ends[0]), "to_node": as_key(ends[1])}
        is_pipeline = "kind" not in values
        values = within_bounds("pipeline" if is_pipeline else "link", values)
        if not all(node in self._map.nodes for node in ends):
            return  # the node's own line has the fault
        points = self._map.course(entry)
        if not is_pipeline:
            middle = shapely.LineString(points).interpolate(0.5, normalized=True)
            self.links.append(Row(entry.line, entry.id, values | {"network": "water"}, middle, own_id(entry)))
            return
        if len(set(points)) == 1:
            self.stubs += 1
            points = self._map.line_through(points[0], values["model_length_m"])
        # As when the file is loaded into the layer pipeline alone.
        attributes = {"node1": ends[0], "node2": ends[1], "stated_length_m": values["model_length_m"]}
        shape = shapely.LineString(points)
        self.pipelines.append(Row(entry.line, entry.id, values | {"product": "water"}, shape, attributes))

    def _pipe(self, entry: Entry) -> dict[str, Any]:
        settings = self._settings
        length_m = number(entry, 3, "length") * settings.length_m
        diameter_mm = number(entry, 4, "diameter") * settings.diameter_mm
        roughness = number(entry, 5, "roughness") * settings.roughness
        if len(entry.words) == 7 and (state := keyword(entry.words[6], list(_PIPE_STATES))):
            minor_loss = 0.0
        else:
            minor_loss = number(entry, 6, "minor loss", 0)
            state = choice(entry, 7, "status", list(_PIPE_STATES)) if len(entry.words) > 7 else "OPEN"
        link_status = _PIPE_STATES[state]
        for status in self._statuses[entry.id]:
            if isinstance(status, str) and state != "CV":
                link_status = status
        values = {"link_status": link_status, "diameter_mm": diameter_mm, "minor_loss": minor_loss}
        if diameter_mm > WIDEST_PIPE_MM or 0 < diameter_mm < THINNEST_PIPE_MM or round(diameter_mm, 1) == _DUMMY_MM:
            return values | {"kind": "connector"}
        return values | {"model_length_m": length_m, settings.roughness_column: roughness}

    def _pump(self, entry: Entry) -> dict[str, Any]:
        drive: dict[str, Any] = {}
        speed, is_closed = 1.0, False
        for index in range(3, len(entry.words) - 1, 2):
            name = keyword(entry.words[index], ["HEAD", "POWER", "SPEE", "PATT"])
            if name is None:
                raise BadLine(f"{quoted(entry.words[index])} is none of HEAD, POWER, SPEED, PATTERN. Correct it")
            if name == "HEAD":
                drive = self._pump_curve(entry.words[index + 1])
            elif name == "POWER":
                drive = {"power_kw": number(entry, index + 1, "power") * self._settings.power_kw}
            elif name == "SPEE":
                speed = number(entry, index + 1, "speed")
        if not drive:
            raise BadLine("the pump has neither a HEAD curve nor a POWER. Add one")
        for status in self._statuses[entry.id]:
            is_closed = status == "closed"
            if not is_closed:
                speed = 1.0 if status == "open" else float(status)
        # A pump at rest is kept as a closed one, so that opening it is all that it takes to run it.
        link_status = "closed" if is_closed or speed == 0 else "open"
        return drive | {"kind": "pump", "link_status": link_status, "setting": speed or 1.0}

    def _pump_curve(self, name: str) -> dict[str, Any]:
        flows_lps, heads_m = self._curves.points(name, self._settings.flow_lps, self._settings.length_m)
        if len(flows_lps) == 1 and min(flows_lps[0], heads_m[0]) <= 0:
            raise BadLine(f"the one point of its curve {quoted(name)} needs a flow and a head above 0. Correct it")
        if any(later >= earlier for earlier, later in pairwise(heads_m)):
            raise BadLine(f"the head of its curve {quoted(name)} does not fall as the flow rises. Correct the curve")
        return {"curve_x": flows_lps, "curve_y": heads_m}

    def _check_neighbours(self, valve: Entry, kind: str) -> None:
        for end, node in ((f"{kind} inlet", valve.words[1]), (f"{kind} outlet", valve.words[2])):
            if self._nodes[node].section != "JUNCTIONS":
                raise BadLine(f"EPANET cannot join a {kind.upper()} to a tank or a reservoir. Put a pipe between them")
            for other_end, other in self._valve_ends[node].items():
                if {end, other_end} in _ENDS_THAT_CLASH:
                    raise BadLine(f"EPANET cannot join it so to the valve {quoted(other)}. Put a pipe between them")
            self._valve_ends[node][end] = valve.id

    def _valve(self, entry: Entry) -> dict[str, Any]:
        settings = self._settings
        values: dict[str, Any] = {"diameter_mm": number(entry, 3, "diameter") * settings.diameter_mm}
        kind = choice(entry, 4, "type", [kind.upper() for kind in VALVE_KINDS]).lower()
        values |= {"kind": kind, "minor_loss": number(entry, 6, "minor loss", 0)}
        if kind in ("prv", "psv", "fcv"):
            self._check_neighbours(entry, kind)
        statuses = self._statuses[entry.id]
        if kind == "gpv":  # an open one follows its curve
            flows_lps, losses_m = self._curves.points(word(entry, 5, "curve"), settings.flow_lps, settings.length_m)
            states = [status for status in statuses if isinstance(status, str)]
            link_status = "closed" if states[-1:] == ["closed"] else None
            return values | {"link_status": link_status, "curve_x": flows_lps, "curve_y": losses_m}
        setting = number(entry, 5, "setting", 0)
        for status in statuses:
            values["link_status"] = status if isinstance(status, str) else None
            setting = setting if isinstance(status, str) else status
        if kind == "pcv" and len(entry.words) > 7:
            values["curve_x"], values["curve_y"] = self._curves.points(entry.words[7], 1, 1)
        if kind in ("prv", "psv", "pbv"):
            return values | {"pressure_m": setting * settings.pressure_m}
        if kind == "fcv":
            return values | {"flow_lps": setting * settings.flow_lps}
        return values | {"setting": min(setting, 100) if kind == "pcv" else setting}
