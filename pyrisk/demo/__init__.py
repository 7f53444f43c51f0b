"""The demo: synthetic cities under the published studies' scenarios, by their method and ours; and a year's risk."""

from pathlib import Path

from pyrisk import resources
from pyrisk.db.database import Database
from pyrisk.demo import bushehr, faultside, geopackage, kermanshah, neyshabur, published
from pyrisk.errors import InputError
from pyrisk.files import written_whole
from pyrisk.inventory.cities import list_cities, load_history
from pyrisk.inventory.loader import load
from pyrisk.progress import Progress
from pyrisk.study.keys import Study
from pyrisk.study.study_file import read_study

_CITIES = {"kermanshah": kermanshah, "neyshabur": neyshabur, "bushehr": bushehr, "faultside": faultside}
PUBLISHED_STUDIES = ("kermanshah-fault", "kermanshah-sahneh", "neyshabur", "bushehr-worst-case", "bushehr")

SPARKS_STUDY = "kermanshah-fault"
DEFAULT_STUDY = "kermanshah"  # the same earthquake, under the observed defaults
YEARLY_STUDY = "faultside"
WATER_MODEL = "synthetic-village.inp"  # for the reader to load


def _file_name(city: str) -> str:
    return f"synthetic-{city}.gpkg"


def _refuse_to_overwrite(database: Database, city: str) -> None:
    """Someone's real city must not be replaced by ours."""
    last = {row["layer"]: row for row in reversed(load_history(database, city, limit=10**6))}
    for layer, rows in list_cities(database).get(city, {}).items():
        if layer not in last or _file_name(city) not in last[layer]["source"] or last[layer]["loaded"] != rows:
            raise InputError(
                f"This database has a city '{city}' whose {layer} layer is not the demo's. Use another "
                f"database, or first run 'pyrisk city drop {city}'."
            )


def set_up(database: Database, folder: Path, progress: Progress) -> None:
    """Write the cities, their studies and a water model into a folder, and load the cities."""
    for city in _CITIES:
        _refuse_to_overwrite(database, city)
    for done, (city, generator) in enumerate(_CITIES.items()):
        progress("Loading the synthetic cities", done, len(_CITIES))
        layers, path = generator.layers(), folder / _file_name(city)
        with written_whole(path) as draft:
            geopackage.write(draft, layers, generator.CRS)
        for layer in layers:
            load(database, city, layer, path)
    studies = [f"{name}.toml" for name in (*PUBLISHED_STUDIES, DEFAULT_STUDY, YEARLY_STUDY)]
    for name in (*studies, WATER_MODEL):
        with written_whole(folder / name) as draft:
            draft.write_bytes((resources.EXAMPLES / name).read_bytes())


def study_in(folder: Path, name: str) -> Study:
    return read_study(folder / f"{name}.toml")


def spark_studies(folder: Path) -> list[Study]:
    """The first scenario, with the power network half and then fully retrofitted."""
    return [
        read_study(
            folder / f"{SPARKS_STUDY}.toml", {"name": f"kermanshah-spark-{spark:g}", "ignition.power_spark": spark}
        )
        for spark in list(published.SPARKS)[1:]
    ]


def queries() -> str:
    return (resources.EXAMPLES / "demo.sql").read_text(encoding="utf-8")
