"""'pyrisk demo', and its longest study beside the release."""

from functools import partial
from pathlib import Path

import pyrisk
from benchmarks import release
from benchmarks.timing import in_turn, timed_pyrisk, verdict
from pyrisk.demo import bushehr, geopackage


def measure(database: pyrisk.Database, folder: Path) -> bool:
    print("\nThe demo, in an empty database", flush=True)
    timing = timed_pyrisk("demo", "--out", folder / "demo")
    print(f"  pyrisk demo: {timing}")
    return verdict(f"{timing.seconds:.0f} s (target under 60)", timing.seconds < 60)


def measure_bushehr(database: pyrisk.Database, folder: Path) -> bool:
    print("\nThe demo's Bushehr, by the event tree", flush=True)
    if not release.is_at_hand():
        print(f"  {release.ABSENT}, so this case is left out")
        return True
    layers, city_file = bushehr.layers(), folder / "synthetic-bushehr.gpkg"
    geopackage.write(city_file, layers, bushehr.CRS)
    with release.started(folder) as released:
        commands = {}
        for name, version in (("today", release.today(folder)), ("the release", released)):
            for layer in layers:
                version.pyrisk("load", "bushehr", layer, city_file)
            commands[name] = partial(release.first_run, version, version.source / "examples" / "bushehr.toml")
        timings = in_turn(commands)
    return release.judge("the event tree", timings["the release"], timings["today"], 4)
