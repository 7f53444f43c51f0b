"""Connections that do the geometry side by side, all on the run's snapshot."""

import threading
from collections.abc import Iterator, Mapping
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress

import numpy as np
import psycopg2
from numpy.typing import NDArray

from pyrisk.analysis.earthquake.zones import Ellipses
from pyrisk.db.session import Session
from pyrisk.errors import DatabaseError
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.terms import ZONES
from pyrisk.runs.context import RunContext

_FIRES_A_QUERY = 20_000


def literal(numbers: Integers) -> str:
    # One constant parses far quicker than ARRAY[...] of as many.
    return "{" + ",".join(map(str, numbers.tolist())) + "}"


class Lane:
    """One connection, and the one thread that may use it."""

    def __init__(self, context: RunContext, session: Session, ellipses: Ellipses) -> None:
        self.thread, self.abandoned = ThreadPoolExecutor(1), threading.Event()
        self._session, self._ellipses, self._city, self._layers = session, ellipses, context.city, context.layers
        self._drawn = [np.empty(0, np.int64) for _ in ZONES]
        self._has_land = False
        session.execute("earthquake/atlas.create")

    def carry_on(self) -> None:
        if self.abandoned.is_set():
            raise CancelledError

    def _draw(self, zone_no: int, fires: Integers) -> None:
        self.carry_on()
        if len(new := np.setdiff1d(fires, self._drawn[zone_no])):
            self._session.copy("pg_temp.fire", {"fire_no": new} | self._ellipses.of(zone_no, new))
            wanted = {f"has_{layer}": layer in self._layers for layer in ("land_use", "population")}
            self._session.execute("earthquake/atlas.draw", zone_no=zone_no, city=self._city, **wanted)
            self._drawn[zone_no] = np.union1d(self._drawn[zone_no], new)

    def touches(self, zone_no: int, fires: Integers) -> tuple[Floats, Integers, Integers]:
        """For fires in order: their ellipses' boxes, how many receptors each touches, and those as 4 x fid + kind."""
        boxes, lists = [], []
        for part in (fires[start : start + _FIRES_A_QUERY] for start in range(0, len(fires), _FIRES_A_QUERY)):
            self._draw(zone_no, part)
            for *box, listed in self._session.execute(
                "earthquake/atlas.touches", zone_no=zone_no, fires=literal(part), city=self._city
            ):
                boxes.append(box)
                lists.append(listed or b"")
        counts = np.array([len(listed) // 8 for listed in lists], np.int64)
        return np.array(boxes, float), counts, np.frombuffer(b"".join(lists), ">i8").astype(np.int64)

    def unite(self, zone_no: int, sets: Integers, land: Mapping[str, float]) -> NDArray[np.complex128]:
        """For each row of fires: the area of the union of their ellipses, plus 1j times the people on that land."""
        self._draw(zone_no, sets.ravel())
        if land and not self._has_land:
            self._session.copy("pg_temp.density", {"key": list(land), "people_per_m2": list(land.values())})
            self._has_land = True
        if land:
            self._session.execute("earthquake/atlas.flatten_land")
        found, step = [], max(_FIRES_A_QUERY // sets.shape[1], 1)
        for part in (sets[start : start + step] for start in range(0, len(sets), step)):
            self.carry_on()
            arguments = {
                "zone_no": zone_no,
                "size": sets.shape[1],
                "members": part.size,
                "fires": literal(part.ravel()),
            }
            united = self._session.arrays("earthquake/atlas.unite", has_land=bool(land), **arguments)
            found.append(united["area_m2"] + 1j * united["on_land"])
        return np.concatenate(found)


@contextmanager
def _beside(context: RunContext, snapshot: str) -> Iterator[Session]:
    with context.database.session(check_schema=False) as session:
        session.execute("earthquake/atlas.join", snapshot=snapshot)
        try:
            yield session
        except BaseException:
            with suppress(psycopg2.Error):
                session.connection.cancel()
            raise


@contextmanager
def opened(context: RunContext, ellipses: Ellipses) -> Iterator[list[Lane]]:
    """Where no other connection is to be had, or wanted, the run's own serves."""
    with ExitStack() as threads, ExitStack() as connections:
        sessions, wanted = [], min(context.execution.threads, len(ZONES))
        with suppress(DatabaseError):
            for _ in range(wanted if wanted > 1 else 0):
                snapshot = context.session.value("earthquake/atlas.snapshot")
                sessions.append(connections.enter_context(_beside(context, snapshot)))
        lanes = [Lane(context, session, ellipses) for session in sessions or [context.session]]
        for lane in lanes:
            threads.callback(lane.thread.shutdown, cancel_futures=True)
            connections.callback(lane.abandoned.set)
        yield lanes
