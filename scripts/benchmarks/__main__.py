import argparse
import os
import platform
import sys
import tempfile
from pathlib import Path

import pyrisk
from benchmarks import country, damage, decisions, gas, lifelines, loading, queries, running, service, yearly
from pyrisk.db.server import PrivateServer

CASES = {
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
}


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
            return CASES[name](database, Path(folder))
        finally:
            PrivateServer().stop("immediate")


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/bench", description="Exits with 1 if a target is missed.")
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"{', '.join(CASES)}; default: all")
    chosen = parser.parse_args().cases or list(CASES)
    if unknown := set(chosen) - set(CASES):
        parser.error(f"no such case: {', '.join(unknown)}")
    os.environ.pop("PYRISK_DATABASE_URL", None)
    met = [_on_its_own_server(name, describe=name == chosen[0]) for name in chosen]
    return 0 if all(met) else 1


sys.exit(main())
