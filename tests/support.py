"""Small cities drawn in metres, and the command as a user runs it."""

import csv
import json
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, chdir, closing, contextmanager
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import psycopg2
import pytest
import shapely
from pyproj import Transformer
from typer.testing import CliRunner

import pyrisk
from pyrisk.cli import app
from pyrisk.db import diagnosis
from pyrisk.db.address import Address
from pyrisk.db.session import as_rows

ROOT = Path(__file__).parent.parent
_SHARED = ROOT.parent / "shared"
ZONES = ("heat_4kw", "heat_12kw", "heat_37kw", "lethal_1", "lethal_10", "lethal_100", "blast_3psi")
UNIFORM = {"shaking": {"pga_g": 0.5, "pgv_cms": 80}}


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def case(path):
    """A small invented input, under tests/cases."""
    return ROOT / "tests" / "cases" / path


def shared(path):
    """A file of the folder of outside data, which is not part of the project."""
    if not (_SHARED / path).exists():
        pytest.skip(f"the outside data file shared/{path} is absent")
    return _SHARED / path


@contextmanager
def connection_to(database):
    """A plain connection, in a transaction until it commits."""
    with closing(psycopg2.connect(**database.address.public)) as connection:
        yield connection


def execute(database, sql):
    """For a database that may lack the schemas."""
    with connection_to(database) as connection:
        connection.cursor().execute(sql)
        connection.commit()


def as_user(database, user):
    return pyrisk.Database(Address(database.address.public | {"user": user}))


class _KeptConnection:
    """Answers as `Database.query` does, but connects only once: that costs ten times as much as a small query."""

    def __init__(self, database, leaving):
        self._database, self._leaving, self._connection = database, leaving, None

    def query(self, sql, parameters=None):
        if threading.current_thread() is not threading.main_thread():  # it may wait for a lock
            return self._database.query(sql, parameters)
        if self._connection is None:
            self._connection = self._leaving.enter_context(connection_to(self._database))
            self._connection.autocommit = True
            self._connection.set_client_encoding("UTF8")
        try:
            with self._connection.cursor() as cursor:
                cursor.execute(sql, parameters)
                return as_rows(cursor)
        except psycopg2.Error as error:
            raise diagnosis.of_working(error, self._database.address) from error


_KEPT_CONNECTIONS = {}


@contextmanager
def keeping_a_connection(database):
    """Meanwhile, the helpers here share one connection to this database. pyrisk itself still makes its own."""
    with ExitStack() as leaving:
        _KEPT_CONNECTIONS[id(database)] = _KeptConnection(database, leaving)
        leaving.callback(_KEPT_CONNECTIONS.pop, id(database))
        yield database


def _query(database, sql, parameters=None):
    return _KEPT_CONNECTIONS.get(id(database), database).query(sql, parameters)


def column(database, sql, parameters=None):
    return [next(iter(row.values())) for row in _query(database, sql, parameters)]


def value(database, sql, parameters=None):
    (only,) = column(database, sql, parameters)
    return only


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the awaited state never came"
        time.sleep(0.05)


def wait_for_blocked(database, sessions=1):
    waiting = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
    wait_until(lambda: value(database, waiting) >= sessions)


def noted(report, words):
    return any(words in note for note in report.notes)


def square(x, y, side=10):
    return shapely.box(x - side / 2, y - side / 2, x + side / 2, y + side / 2)


def line(*points):
    return shapely.LineString(points)


class Town:
    """A city whose features are given in metres east and north of its centre, and inserted by plain SQL."""

    def __init__(self, database, name="town", lon=47.1, lat=34.3, defaults="published"):
        self.database, self.name, self.defaults = database, name, defaults
        self._projection = Transformer.from_crs(
            f"+proj=aeqd +lon_0={lon} +lat_0={lat} +ellps=WGS84", "+proj=longlat +ellps=WGS84", always_xy=True
        )

    def degrees(self, x, y):
        return self._projection.transform(x, y)

    def metres(self, wkb):
        return shapely.transform(
            shapely.from_wkb(wkb), lambda x, y: self._projection.transform(x, y, direction="INVERSE"), interleaved=False
        )

    def add(self, layer, shapes=None, **columns):
        """One row for each shape. A column is one value for all, or a list."""
        shapes = shapes if isinstance(shapes, list) else [shapes]
        rows = []
        for index, shape in enumerate(shapes):
            row = {"city": self.name} | {k: v[index] if isinstance(v, list) else v for k, v in columns.items()}
            if shape is not None:
                placed = shapely.transform(shape, self._projection.transform, interleaved=False)
                row["geom"] = f"SRID=4326;{shapely.to_wkt(placed, rounding_precision=-1)}"
            rows.append(row)
        names = ", ".join(f'"{name}"' for name in rows[0])
        _query(
            self.database,
            f"INSERT INTO inventory.{layer} ({names}) VALUES {', '.join(['%s'] * len(rows))}",
            [tuple(row.values()) for row in rows],
        )
        return self

    def pipe(self, shape=None, **columns):
        defaults = {"product": "gasoline", "material": "cast_iron"}
        return self.add("pipeline", shape or line((0, 0), (1000, 0)), **defaults | columns)

    def zone_sizes(self, downwind_m=50, crosswind_m=50, offset_m=0, pipeline_key=None):
        sizes = {"downwind_m": downwind_m, "crosswind_m": crosswind_m, "offset_m": offset_m}
        cases = {"mode": ["leak"] * 7 + ["break"] * 7, "zone": list(ZONES) * 2}
        return self.add("zone_size", [None] * 14, pipeline_key=pipeline_key, **cases, **sizes)

    def study(self, overrides=None, base=UNIFORM):
        """Unless the test says otherwise: the published models, which have closed forms, and the zones' fitted
        sizes, which are known and cost nothing."""
        study = {"name": "study", "city": self.name, "iterations": 200, "defaults": self.defaults}
        return pyrisk.make_study(study | {"consequence": {"zones": "fitted"}} | base, overrides)

    def run(self, overrides=None, base=UNIFORM):
        return pyrisk.run(self.database, self.study(overrides, base))

    def rows(self, run, table, order="row_no"):
        return _query(self.database, f"SELECT * FROM result.{table} WHERE run_id = %s ORDER BY {order}", [run.run_id])

    def segments(self, run):
        return self.rows(run, "segment", "segment_id")

    def everything(self, run):
        """All of a run's results, without its id and its notes."""
        with self.database.session() as session, session.connection.cursor() as cursor:
            cursor.execute(
                "SELECT table_name FROM information_schema.columns "
                "WHERE table_schema = 'latest' AND table_name NOT IN ('run', 'note', 'event') "
                "AND column_name = 'run_id'"
            )
            results = {}
            for (table,) in cursor.fetchall():
                cursor.execute(f"SELECT * FROM result.{table} t WHERE run_id = %s ORDER BY t", [run.run_id])
                results[table] = as_rows(cursor)
                for row in results[table]:
                    del row["run_id"]
        return results


def town_on(session, name):
    """A town that adds its rows through an open session, for tests that make very many."""
    return Town(SimpleNamespace(query=session.connection.cursor().execute), name)


class Command:
    """Runs pyrisk as a separate process, and holds every call to showing no traceback."""

    def __init__(self, folder, **environment):
        self.folder, self.environment = folder, os.environ | environment
        self.program = [sys.executable, "-m", "pyrisk"]

    def start(self, *arguments):
        return subprocess.Popen(
            [*self.program, *map(str, arguments)],
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            # Tests that were started in the background would pass on their deafness to Ctrl-C.
            preexec_fn=partial(signal.signal, signal.SIGINT, signal.SIG_DFL),
        )

    @staticmethod
    def finish(process, status=0):
        stdout, stderr = process.communicate(timeout=300)
        assert "Traceback" not in stderr and "Unexpected" not in stderr, stderr
        assert process.returncode == status, stderr
        return subprocess.CompletedProcess(process.args, status, stdout, stderr)

    def __call__(self, *arguments, status=0):
        return self.finish(self.start(*arguments), status)

    def json(self, *arguments, status=0):
        return json.loads(self(*arguments, "--json", status=status).stdout)


class InProcess:
    """Runs commands that should succeed, where a process would add only a second or two of imports."""

    def __init__(self, folder, database):
        self.folder, self.database = folder, database

    def __call__(self, *arguments):
        with chdir(self.folder):
            done = CliRunner().invoke(app, [*map(str, arguments), "--db", self.database.url], catch_exceptions=False)
        assert done.exit_code == 0, done.stderr
        return done

    def json(self, *arguments):
        return json.loads(self(*arguments, "--json").stdout)


def reference(name):
    """The rows of a file of check values, with numbers as floats."""

    def typed(cell):
        try:
            return float(cell)
        except ValueError:
            return cell or None

    with (ROOT / "tests" / "reference" / f"{name}.csv").open(encoding="utf-8") as file:
        return [{column: typed(cell) for column, cell in row.items()} for row in csv.DictReader(file)]


def model_rows(database, table, *key):
    """A model table as shipped, by key."""
    rows = _query(database, f"SELECT * FROM model.{table}")
    return {tuple(row[name] for name in key) if len(key) > 1 else row[key[0]]: row for row in rows}
