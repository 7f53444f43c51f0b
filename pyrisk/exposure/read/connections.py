"""Connections that do the zones' geometry side by side, all on the run's snapshot."""

import threading
from collections.abc import Iterator, Mapping
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass

import numpy as np
import psycopg2

from pyrisk.db.session import Session
from pyrisk.effects.compute.ellipses import Ellipses
from pyrisk.errors import DatabaseError
from pyrisk.exposure.compute.cover import Cover
from pyrisk.exposure.compute.receptors import ReceptorKind
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.terms import ZONES
from pyrisk.runs import batches, records
from pyrisk.runs.context import RunContext

_FIRES_A_QUERY = 20_000
_FID = np.dtype(">i8")  # as PostgreSQL's int8send writes it
_TOUCHED_COLUMNS = {
    ReceptorKind.BUILDING: "buildings",
    ReceptorKind.CENSUS_POINT: "census_points",
    ReceptorKind.PARCEL: "parcels",
}


def array_literal(numbers: Integers | Floats) -> str:
    # One constant parses far quicker than ARRAY[...] of as many.
    return "{" + ",".join(map(str, numbers.tolist())) + "}"


@dataclass(frozen=True)
class TouchedRows:
    """The rows of one layer that some ellipses touch."""

    counts: Integers  # by ellipse
    fids: Integers  # those of one ellipse after another


@dataclass(frozen=True)
class DrawnEllipses:
    boxes: Floats  # by ellipse: west, south, east and north; NaN if it is empty
    touched: dict[ReceptorKind, TouchedRows]


def touched_rows(fids_by_ellipse: list[bytes]) -> TouchedRows:
    counts = np.array([len(fids) for fids in fids_by_ellipse], np.int64) // _FID.itemsize
    return TouchedRows(counts, np.frombuffer(b"".join(fids_by_ellipse), _FID).astype(np.int64))


class GeometryConnection:
    """One connection, and the one thread that may use it. It keeps the ellipses that it has drawn."""

    def __init__(self, context: RunContext, session: Session, ellipses: Ellipses) -> None:
        self.thread = ThreadPoolExecutor(1)
        self.cancelled = threading.Event()
        self._session = session
        self._ellipses = ellipses
        self._city = context.city
        self._layers = context.layers
        self._drawn_fires = [np.empty(0, np.int64) for _ in ZONES]
        self._has_densities = False
        self._has_new_land = False
        session.execute("exposure/zone_geometry.create")

    def check_cancelled(self) -> None:
        if self.cancelled.is_set():
            raise CancelledError

    def _draw(self, zone_no: int, fire_numbers: Integers) -> None:
        """Put into pg_temp.ellipse those of these fires that it lacks."""
        self.check_cancelled()
        new = np.unique(fire_numbers[~np.isin(fire_numbers, self._drawn_fires[zone_no])])
        if not len(new):
            return
        self._session.copy("pg_temp.fire", {"fire_no": new} | self._ellipses.arguments(zone_no, new))
        self._session.execute(
            "exposure/zone_geometry.draw",
            zone_no=zone_no,
            city=self._city,
            has_land_use="land_use" in self._layers,
            has_population="population" in self._layers,
        )
        self._drawn_fires[zone_no] = np.append(self._drawn_fires[zone_no], new)
        self._has_new_land = True

    def touches(self, zone_no: int, fire_numbers: Integers) -> DrawnEllipses:
        """Where each fire's ellipse lies, and what it touches."""
        axes = self._ellipses.arguments(zone_no, fire_numbers)
        with_area = np.flatnonzero((axes["downwind_m"] != 0) & (axes["crosswind_m"] != 0))
        boxes = np.full((len(fire_numbers), 4), np.nan)
        fids = {kind: [b""] * len(fire_numbers) for kind in _TOUCHED_COLUMNS}
        for batch in batches.by_count(len(with_area), _FIRES_A_QUERY):
            places = with_area[batch]
            self._draw(zone_no, fire_numbers[places])
            rows = self._session.rows(
                "exposure/zone_geometry.touches",
                zone_no=zone_no,
                fires=array_literal(fire_numbers[places]),
                city=self._city,
                has_land_use="land_use" in self._layers,
                has_population="population" in self._layers,
            )
            boxes[places] = [(row["west"], row["south"], row["east"], row["north"]) for row in rows]
            for kind, column in _TOUCHED_COLUMNS.items():
                for place, row in zip(places.tolist(), rows, strict=True):
                    fids[kind][place] = row[column] or b""
        return DrawnEllipses(boxes, {kind: touched_rows(by_ellipse) for kind, by_ellipse in fids.items()})

    def unite(self, zone_no: int, people_per_m2: Mapping[str, float], sets: Integers, overlap_only: bool) -> Cover:
        """As `Unite` has it. `people_per_m2` is by the key of a census area."""
        self._draw(zone_no, sets.ravel())
        if people_per_m2 and self._has_new_land:
            self._prepare_land(people_per_m2)
        size, covers = sets.shape[1], []
        for batch in batches.by_count(len(sets), _FIRES_A_QUERY // size):
            self.check_cancelled()
            columns = self._session.arrays(
                "exposure/zone_geometry.unite",
                zone_no=zone_no,
                fires=array_literal(sets[batch].ravel()),
                members=sets[batch].size,
                size=size,
                overlap_only=overlap_only,
                has_land=bool(people_per_m2),
            )
            covers.append(Cover(**columns))
        return records.concatenate(covers)

    def _prepare_land(self, people_per_m2: Mapping[str, float]) -> None:
        """Put into pg_temp.flat_land the census areas near any ellipse so far."""
        if not self._has_densities:
            densities = {"key": list(people_per_m2), "people_per_m2": list(people_per_m2.values())}
            self._session.copy("pg_temp.density", densities)
            self._has_densities = True
        self._session.execute("exposure/zone_geometry.flatten_land")
        self._has_new_land = False


@contextmanager
def _session_on_the_snapshot(context: RunContext) -> Iterator[Session]:
    snapshot = context.session.value("exposure/zone_geometry.snapshot")
    with context.database.spare_session() as session:
        session.execute("exposure/zone_geometry.join", snapshot=snapshot)
        try:
            yield session
        except BaseException:
            with suppress(psycopg2.Error):
                session.connection.cancel()
            raise


@contextmanager
def open_connections(context: RunContext, ellipses: Ellipses) -> Iterator[list[GeometryConnection]]:
    """One for each thread, up to one for each zone. Where no other is to be had, or wanted, the run's own serves."""
    wanted = min(context.execution.threads, len(ZONES))
    # On the way out, the work is cancelled and the sessions are closed before their threads are waited for.
    with ExitStack() as threads, ExitStack() as closing:
        sessions: list[Session] = []
        with suppress(DatabaseError):
            while wanted > 1 and len(sessions) < wanted:
                sessions.append(closing.enter_context(_session_on_the_snapshot(context)))
        connections = [GeometryConnection(context, session, ellipses) for session in sessions or [context.session]]
        for connection in connections:
            threads.callback(connection.thread.shutdown, cancel_futures=True)
            closing.callback(connection.cancelled.set)
        yield connections
