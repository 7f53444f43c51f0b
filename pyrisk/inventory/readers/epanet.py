"""EPANET .inp files: pipes as pipelines, tanks and pumps as facilities, valves as valves."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import shapely

from pyrisk.db.layers import WIDEST_PIPE_MM
from pyrisk.errors import InputError
from pyrisk.inventory.problems import Problem
from pyrisk.inventory.readers import epanet_grammar
from pyrisk.inventory.readers.epanet_grammar import Entry, InputFile, is_tank
from pyrisk.inventory.readers.epanet_map import NetworkMap
from pyrisk.inventory.readers.source import Batch, Request, Source
from pyrisk.wording import count, quoted, some

_COLUMNS = {
    "pipeline": ("id", "product", "diameter", "stated_length_m", "node1", "node2"),
    "facility": ("id", "class"),
    "valve": ("id", "node1", "node2"),
}
_CONTENT = {"pipeline": "pipe under [PIPES]", "facility": "tank or pump", "valve": "valve under [VALVES]"}


class _Rows:
    """Makes the rows of one layer, and notes what it had to decide."""

    def __init__(self, file: InputFile, network_map: NetworkMap, layer: str) -> None:
        self._file, self._map, self._layer = file, network_map, layer
        self._mm_per_unit = 1 if file.is_metric() else 25.4
        self._tanks = [entry for entry in file.entries("TANKS", "RESERVOIRS") if is_tank(entry)]
        self._tank_ids = {tank.id for tank in self._tanks}
        self._stubs = 0
        self._dummies: list[str] = []
        self._unsized: list[str] = []

    def _entries(self) -> list[Entry]:
        if self._layer == "facility":
            return self._tanks + self._file.entries("PUMPS")
        return self._file.entries("PIPES" if self._layer == "pipeline" else "VALVES")

    def batch(self) -> Batch:
        batch = Batch([], {name: [] for name in _COLUMNS[self._layer]})
        geometries = []
        for entry in self._entries():
            cells, geometry = {"id": entry.id}, None
            try:
                cells, geometry = self._row(entry)
            except KeyError as error:
                reason = f"node {quoted(error.args[0])} has no x and y under [COORDINATES]. Add them"
                batch.problems.append(Problem(entry.line, None, None, reason))
            except (IndexError, ValueError):
                reason = f"this is no whole entry of [{entry.section}]. Correct it"
                batch.problems.append(Problem(entry.line, None, None, reason))
            batch.rows.append(entry.line)
            geometries.append(geometry)
            for name, column in batch.cells.items():
                column.append(cells.get(name))
        batch.geometry = shapely.to_wkb(geometries).tolist() if geometries else []
        return batch

    def _row(self, entry: Entry) -> tuple[dict[str, Any], Any]:
        """One entry's cells and geometry."""
        if entry.section in ("TANKS", "RESERVOIRS"):
            return {"id": entry.id, "class": "epanet_tank"}, shapely.Point(self._map.nodes[entry.id])
        points = self._map.course(entry)
        cells: dict[str, Any] = {"id": entry.id, "node1": entry.words[1], "node2": entry.words[2]}
        if entry.section == "PUMPS":
            # Tanks are nodes and pumps are links, so EPANET lets them share an id.
            cells = {"id": f"pump {entry.id}" if entry.id in self._tank_ids else entry.id, "class": "epanet_pump"}
        if entry.section != "PIPES":
            return cells, shapely.LineString(points).interpolate(0.5, normalized=True)
        length_m = self._map.stated_length_m(entry)
        cells |= {"product": "water", "diameter": self._diameter(entry), "stated_length_m": length_m}
        # Rounded coordinates may put both ends on one spot; the pipe must keep its length to keep its risk.
        if len(set(points)) == 1 and length_m:
            self._stubs += 1
            points = self._map.line_through(points[0], length_m)
        return cells, shapely.LineString(points)

    def _diameter(self, pipe: Entry) -> float | None:
        diameter = pipe.number(4)
        if diameter is None:
            self._unsized.append(pipe.id)
        elif diameter * self._mm_per_unit > WIDEST_PIPE_MM:
            # Modellers join tanks and sources by pipes of absurd width, so that these lose no head.
            self._dummies.append(pipe.id)
            return None
        return diameter

    def notes(self) -> list[str]:
        notes = []
        if self._layer == "pipeline" and self._file.flow_unit() is None:
            notes.append("[OPTIONS] states no UNITS, so diameters are read in inches, as EPANET reads them.")
        reservoirs = [entry.id for entry in self._file.entries("TANKS") if not is_tank(entry)]
        if self._layer == "facility" and reservoirs:
            notes.append(f"Left out, as EPANET reads them as reservoirs though under [TANKS]: {some(reservoirs)}.")
        if self._unsized:
            notes.append(
                f"A diameter that is not stated is left unknown, where EPANET would take 254 mm: {some(self._unsized)}."
            )
        if self._dummies:
            notes.append(
                f"A diameter above {WIDEST_PIPE_MM:,} mm is a modelling device, and is left unknown: "
                f"{some(self._dummies)}."
            )
        if self._stubs:
            notes.append(stubs_note(self._stubs))
        return notes


def stubs_note(pipes: int) -> str:
    return (
        f"Both ends are on one spot in {count(pipes, 'pipe')}; each is drawn east to west through it, "
        "at its stated length."
    )


@contextmanager
def read(path: Path, label: str, request: Request) -> Iterator[Source]:
    layer = request.layer.name
    if layer not in _COLUMNS:
        raise InputError(f"{label} is an EPANET file, which loads as one of: {', '.join(_COLUMNS)}, network.")
    file = epanet_grammar.read(path, label, request.options.encoding)
    network_map = NetworkMap(file, request.options)
    map_notes = network_map.check()
    rows = _Rows(file, network_map, layer)
    batch = rows.batch()
    if not batch.rows:
        refusal = f"{label} has no {_CONTENT[layer]}, so nothing was loaded. Check the layer's name."
        raise InputError(" ".join([refusal, *file.notes, *rows.notes()]))
    yield Source(
        label,
        list(batch.cells),
        iter([batch]),
        has_geometry=True,
        units={"diameter": "mm" if file.is_metric() else "in"},
        row_word="line",
        notes=[*map_notes, *file.notes, *rows.notes()],
    )
