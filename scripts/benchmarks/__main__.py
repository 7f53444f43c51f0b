import argparse
import compileall
import os
import platform
import sys
import tempfile
from pathlib import Path

import pyrisk
from benchmarks import (
    berkeley,
    country,
    damage,
    decisions,
    demo,
    gas,
    lifelines,
    loading,
    queries,
    running,
    service,
    watch,
    yearly,
)
from pyrisk.db.server import PrivateServer

CASES = {
    "berkeley": berkeley.measure,
    "bushehr": demo.measure_bushehr,
    "demo": demo.measure,
    "run": running.measure,
    "damage": damage.measure,
    "country": country.measure,
    "queries": queries.measure,
    "load": loading.measure,
    "lifelines": lifelines.measure,
    "gas": gas.measure,
    "yearly": yearly.measure,
    "service": service.measure,
    "decisions": decisions.measure,
    "watch": watch.measure,
}
# Single rows of the longer cases.
ROWS = {"run-first": running.measure_first_run, "country-variability": country.measure_with_variability}
SPEED = ["berkeley", "bushehr", "run-first", "demo", "country-variability"]


def _on_its_own_server(name: str, describe: bool) -> bool:
    with tempfile.TemporaryDirectory(prefix="pyrisk-bench-") as folder:
        os.environ["PYRISK_HOME"] = folder
        try:
            database = pyrisk.connect()
            if describe:
                status = database.status()
                print(
                    f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, "
                    f"PostgreSQL {status.postgresql}, PostGIS {status.postgis}"
                )
            return (CASES | ROWS)[name](database, Path(folder))
        finally:
            PrivateServer().stop("immediate")


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/bench", description="Exits with 1 if a target is missed.")
    cases = f"{', '.join(CASES)}; default: all of those. 'speed' stands for {', '.join(SPEED)}"
    parser.add_argument("cases", nargs="*", metavar="CASE", help=cases)
    asked = parser.parse_args().cases or list(CASES)
    chosen = [name for case in asked for name in (SPEED if case == "speed" else [case])]
    if unknown := set(chosen) - set(CASES | ROWS):
        parser.error(f"no such case: {', '.join(unknown)}")
    os.environ.pop("PYRISK_DATABASE_URL", None)
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each command would compile what an installed one does not
    compileall.compile_dir(Path(pyrisk.__file__).parent, quiet=1)
    met = [_on_its_own_server(name, describe=name == chosen[0]) for name in chosen]
    return 0 if all(met) else 1


sys.exit(main())
