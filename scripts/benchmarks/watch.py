"""Berkeley under Loma Prieta's ShakeMap: from a change of the feed to the written report."""

import base64
import hashlib
import json
import os
import statistics
import subprocess
import sys
import threading
import time
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pyrisk
from benchmarks.gas import BERKELEY, load_berkeley
from benchmarks.timing import verdict
from benchmarks.yearly import load_hazard_and_substations

_GRID = BERKELEY.parent / "hazard" / "lomaprieta_grid.xml"
_PATTERN = {
    "name": "berkeley",
    "city": "berkeley",
    "earthquake": {"magnitude": 6},
    "shaking": {"pga_g": 0.1, "pgv_cms": 10},
}
_INTERVAL_S, _MOST_S, _PATIENCE_S, _TRIES = 1, 30, 300, 3


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_: object) -> None:
        pass


def _publish(site: Path, event_id: str | None) -> None:
    """Make the feed list this earthquake alone, with the grid, or nothing."""
    features = []
    if event_id:
        grid = _GRID.read_bytes()
        sha256 = base64.b64encode(hashlib.sha256(grid).digest()).decode()
        file = {"url": "grid.xml", "length": len(grid), "sha256": sha256}
        product = {"id": event_id, "updateTime": 1, "contents": {"download/grid.xml": file}}
        properties = {"mag": 6.9, "place": "Loma Prieta", "updated": 1, "detail": f"{event_id}.json"}
        features = [{"id": event_id, "properties": properties | {"products": {"shakemap": [product]}}}]
        (site / "grid.xml").write_bytes(grid)
        (site / f"{event_id}.json").write_text(json.dumps(features[0]))
    (site / "draft").write_text(json.dumps({"features": features}))
    (site / "draft").replace(site / "feed.json")


def _seconds_until(path: Path, start: float) -> float:
    while not path.exists():
        if time.perf_counter() - start > _PATIENCE_S:
            sys.exit(f"{path.name} was never written")
        time.sleep(0.05)
    return time.perf_counter() - start


def _one_earthquake(database: pyrisk.Database, folder: Path, feed: str, event_id: str) -> float:
    """The seconds to its report, for a watcher that has run nothing yet, and finds no prepared geometry."""
    site, out = folder / "site", folder / "out" / f"berkeley@{event_id}"
    _publish(site, None)
    database.query("DELETE FROM pyrisk_meta.prepared_geometry")
    options = ["--feed", feed, "--interval", str(_INTERVAL_S), "--out", str(out.parent)]
    command = [sys.executable, "-m", "pyrisk", "watch", "berkeley", *options]
    environment = os.environ | {"no_proxy": "127.0.0.1"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment) as watcher:
        try:
            assert watcher.stdout and watcher.stdout.readline().startswith(b"Watching")
            start = time.perf_counter()
            _publish(site, event_id)
            names = ("inspection.csv", "report.html", "event.json")
            listed, reported, whole = (_seconds_until(out / name, start) for name in names)
        finally:
            watcher.terminate()
    print(f"  the list after {listed:.1f} s, the report after {reported:.1f} s, all after {whole:.1f} s", flush=True)
    return reported


def measure(database: pyrisk.Database, folder: Path) -> bool:
    print(f"\nWatching: Berkeley under Loma Prieta's ShakeMap, with a look every {_INTERVAL_S} s", flush=True)
    if not (BERKELEY.is_dir() and _GRID.is_file()):
        print("  Berkeley's files are absent, so this case is left out")
        return True
    load_berkeley(database)
    load_hazard_and_substations(database)
    pyrisk.run(database, pyrisk.make_study(_PATTERN))
    (folder / "site").mkdir()
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=str(folder / "site"))) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        feed = f"http://127.0.0.1:{server.server_port}/feed.json"
        seconds = statistics.median(_one_earthquake(database, folder, feed, f"try{n}") for n in range(_TRIES))
        server.shutdown()
    return verdict(
        f"the report is written {seconds:.1f} s after the feed changes (target {_MOST_S})", seconds < _MOST_S
    )
