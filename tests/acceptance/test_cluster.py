"""The same tables from one worker, two, and a real Dask cluster on loopback."""

import json
import os
import socket
import subprocess
import sys
import sysconfig

import pytest

import pyrisk
from pyrisk.runs import cluster as clusters
from tests.support import ROOT, line, square, wait_until

distributed = pytest.importorskip("distributed")

_QUAKE = {
    "iterations": 6000,
    "earthquake": {"magnitude": [6.5, 7.5], "depth_km": 10, "lon": 47.15, "lat": 34.3},
    "shaking": {"models": ["kale2015_iran", "bssa2014"], "variability": True},
    "wind": {"rose": [{"from_deg": 0, "share": 0.5}, {"from_deg": 90, "share": 0.5}]},
}


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        file = folder / "scheduler.json"
        self._start("scheduler", "--port", "0", "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def _start(self, kind, *options, before=None):
        """With `before`, it finds the libraries but not the checkout, and looks in that folder first."""
        local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        command = [sys.executable, "-m", f"distributed.cli.dask_{kind}", *local, *map(str, options)]
        environment = dict(os.environ)
        if before:
            command.insert(1, "-S")  # leaves out the .pth file of an editable install
            environment["PYTHONPATH"] = os.pathsep.join([str(before), sysconfig.get_path("purelib")])
        self.processes.append(subprocess.Popen(command, cwd=self.folder, env=environment, stderr=subprocess.DEVNULL))

    def add_workers(self, number, before=None):
        """Returns the addresses of the new ones."""
        options = ("--nthreads", "1", "--no-nanny", "--local-directory", self.folder)
        if before and (before / "pretend.py").exists():
            options += ("--preload", before / "pretend.py")
        with distributed.Client(self.address, set_as_default=False) as client:
            earlier = set(client.nthreads())
            for _ in range(number):
                self._start("worker", self.address, *options, before=before)
            client.wait_for_workers(len(earlier) + number, timeout=120)
            return set(client.nthreads()) - earlier


@pytest.fixture
def town(observed_town):
    return observed_town


@pytest.fixture
def cluster(tmp_path):
    started = Cluster(tmp_path)
    yield started
    for process in started.processes:
        process.kill()
        process.wait()


def test_results_are_identical_wherever_they_are_drawn(town, cluster):
    town.pipe(key="a").pipe(line((0, 35), (500, 35), (700, 500)), key="b", product="natural_gas", diameter_mm=150)
    town.add("building", [square(x, -30, 20) for x in range(0, 1000, 90)], people=3.3)
    town.add("population", square(0, 400, 700), people=900).add("facility", square(0, 0), **{"class": "ESS3"})
    town.add("liquefaction", square(0, 0, 600), susceptibility="high")
    gas = pyrisk.make_study({"name": "gas", "city": "town", "analysis": "gas_risk", "gas_risk": {"cell_m": 20}})
    cluster.add_workers(2)

    def results(study, **options):
        run = pyrisk.run(town.database, study, reuse=False, **options)
        return town.everything(run), run.notes

    for study, table in ((gas, "individual_risk"), (town.study(base=_QUAKE), "failure")):
        expected = results(study, workers=1)
        assert len(expected[0][table]) > 100
        assert results(study, workers=2) == expected
        assert results(study, scheduler=cluster.address) == expected

    town.add("fault", line((-9000, -3000), (9000, -3000)), slip_mm_per_year=3)
    town.add("source_area", square(0, 0, 90_000), a=3, b=1, max_magnitude=6)
    year = {"name": "year", "city": "town", "analysis": "yearly", "iterations": 1000, "shaking": _QUAKE["shaking"]}
    yearly = pyrisk.make_study(year)
    assert results(yearly, scheduler=cluster.address) == results(yearly, workers=1)

    short = town.study({"iterations": 600}, _QUAKE)
    here, there = (
        pyrisk.plan(town.database, short, "20%", goal="repairs", scheduler=at) for at in (None, cluster.address)
    )
    assert here.items and (here.items, here.savings, here.curve) == (there.items, there.savings, there.curve)
    town.database.query("DELETE FROM inventory.fault")

    pyrisk.load(town.database, "village", "network", ROOT / "examples" / "synthetic-village.inp", crs="EPSG:32640")
    water = town.study({"name": "water", "city": "village", "iterations": 25, "shaking.pga_g": 0.2})
    assert results(water, scheduler=cluster.address) == results(water, workers=1)

    def kill_a_worker(step, done, total):
        if step == "Drawing earthquakes" and done == 1000:
            cluster.processes[1].kill()

    assert results(study, scheduler=cluster.address, progress=kill_a_worker) == expected
    assert cluster.processes[1].poll() == -9

    def kill_the_scheduler(step, done, total):
        if step == "Drawing earthquakes":
            cluster.processes[0].kill()

    with pytest.raises(pyrisk.PyriskError, match="scheduler was lost"):
        results(study, scheduler=cluster.address, progress=kill_the_scheduler)


def test_a_cluster_without_workers_is_an_error(town, cluster, monkeypatch):
    monkeypatch.setattr(clusters, "PATIENCE_S", 1)
    with pytest.raises(pyrisk.PyriskError, match="no workers"):
        pyrisk.run(town.database, town.pipe().study(), scheduler=cluster.address)


def _installed(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def _pretended(**versions):
    """Files that make a worker claim these versions. Dask reads either pip's record, or the module."""
    files = {"pretend.py": ""}
    for package, version in versions.items():
        files[f"{package}-{version}.dist-info/METADATA"] = f"Name: {package}\nVersion: {version}\n"
        files["pretend.py"] += f"import {package}\n{package}.__version__ = '{version}'\n"
    return files


@pytest.mark.filterwarnings("ignore:Mismatched versions")
def test_workers_that_differ_are_named(town, cluster, tmp_path, caplog):
    study, steps = town.pipe().study({"iterations": 2000}), []
    slightly = _installed(tmp_path / "slightly", _pretended(scipy="1.13.99"))
    (slightly / "pyrisk").symlink_to(ROOT / "pyrisk")
    (near,) = cluster.add_workers(1, before=slightly)
    late = []

    def join_without_pyrisk(step, done, total):
        if not late and step != "Starting":
            late.extend(cluster.add_workers(1, before=tmp_path / "nothing"))

    with pytest.raises(pyrisk.PyriskError) as refusal:
        pyrisk.run(town.database, study, scheduler=cluster.address, progress=join_without_pyrisk)
    assert f"but 1.13.99 on the worker {near}" in caplog.text
    lacking = f"pyrisk is {pyrisk.__version__} here, but not installed on the worker {late[0]}"
    assert lacking in str(refusal.value)

    old_pyrisk = {"pyrisk/__init__.py": "", "pyrisk/version.py": "__version__ = '0.1.0'"}
    records = _pretended(numpy="1.26.4", distributed="2024.1.0")
    (old,) = cluster.add_workers(1, before=_installed(tmp_path / "old", old_pyrisk | records))
    with pytest.raises(pyrisk.PyriskError, match=r"pip install .*numpy==.*restart Dask") as refusal:
        pyrisk.run(town.database, study, scheduler=cluster.address, progress=lambda step, *_: steps.append(step))
    assert steps == ["Starting"]
    assert lacking in str(refusal.value) and near not in str(refusal.value)
    assert all(
        f"but {version} on the worker {old}" in str(refusal.value) for version in ("0.1.0", "1.26.4", "2024.1.0")
    )


def test_wrong_options_are_explained(town, cli, write):
    town.pipe()
    study = write("s.toml", 'city = "town"\niterations = 5\nshaking = { pga_g = 0.3, pgv_cms = 40 }')
    assert "from 1 to 256" in cli("run", study, "--workers", "0", status=2).stderr
    assert "tcp://HOST:8786" in cli("run", study, "--scheduler", "no such://thing", status=2).stderr
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert "No Dask scheduler answers" in cli("run", study, "--scheduler", address, status=1).stderr
    assert cli.json("run", study, "--workers", "2", "--no-reuse")["iterations"] == 5
