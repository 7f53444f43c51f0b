"""Writes a commented study that runs."""

import os
import re
import unicodedata
from dataclasses import dataclass
from itertools import count as count_from
from pathlib import Path

from pyrisk import names
from pyrisk.db.database import Database
from pyrisk.db.session import Session
from pyrisk.errors import InputError, suggest
from pyrisk.files import written_whole
from pyrisk.starter.city import City, as_in_a_study, read_city
from pyrisk.starter.draft import Draft
from pyrisk.starter.earthquake import add_earthquake, add_shaking_model
from pyrisk.starter.faults import REACH_KM
from pyrisk.starter.gaps import offer_defaults
from pyrisk.study.keys import Study
from pyrisk.study.study_file import make_study
from pyrisk.wording import count

_ENDINGS = {"earthquake": "", "yearly": "-yearly", "gas_risk": "-gas-risk"}  # of the file's name, by analysis
_LONGEST_STEM = 50  # at four bytes a character, this still fits a file's name
_HOW_TO_READ = (
    "A key behind one # stands in for something that the city's data lack, and shows its default. "
    "If you know better, remove the # and change the value. The manual's page on the study file has every key."
)


@dataclass(frozen=True)
class NewStudy:
    """A study file that `new_study` wrote."""

    path: Path
    name: str
    """Under which a run will store it."""
    city: str
    analysis: str
    basis: str
    """What it is drawn from: shakemap, fault, placeholder, sources (if yearly) or gas_lines."""
    description: str
    unknown_keys: list[str]
    """The keys that stand in for values which the city lacks. They are comments in the file."""
    warnings: list[str]


def new_study(
    database: Database,
    city: str,
    path: str | os.PathLike[str] | None = None,
    *,
    analysis: str = "earthquake",
    force: bool = False,
) -> NewStudy:
    """Write a commented study that runs, from what the city has. A city that cannot support it is an input error.

    Args:
        path: by default, a file in the current folder that is named after the city.
        analysis: earthquake, yearly or gas_risk.
        force: replace the file if it exists.
    """
    if analysis not in _ENDINGS:
        raise InputError(f"There is no analysis '{analysis}'. {suggest(analysis, _ENDINGS)}")
    draft = Draft()
    with database.session() as session, session.transaction(snapshot=True):
        found = read_city(session, city)
        if as_in_a_study(city, [city]) != city:
            raise InputError(f"A study cannot name the city {city!r}. Load it under a name of printable characters.")
        file = Path(f"{_file_stem(city)}{_ENDINGS[analysis]}.toml" if path is None else path)
        if os.path.lexists(file) and not force:
            raise InputError(f"{file} exists. Choose another file with --out, or replace it with --force.")
        name = _add_name(session, found, file, draft)
        draft.set("city", city)
        draft.set("analysis", analysis)
        basis, description = _add_analysis(session, found, analysis, draft)
    study = make_study({"name": name}, draft.values)
    offer_defaults(found, study, draft)
    with written_whole(file) as scratch:
        scratch.write_text(draft.as_toml(f"A study of '{city}': {description}.", _HOW_TO_READ), encoding="utf-8")
    unknown_keys = [setting.key for setting in draft.settings if not setting.is_set]
    return NewStudy(file, name, city, analysis, basis, description, unknown_keys, draft.warnings)


def _file_stem(name: str) -> str:
    """Its letters and digits, in any script, with hyphens for the rest: no folder, option or hidden file."""
    kept = "".join(c if unicodedata.category(c)[0] in "LMN" or c == "_" else "-" for c in name)
    return re.sub("-+", "-", kept)[:_LONGEST_STEM].strip("-") or "study"


def _add_name(session: Session, city: City, file: Path, draft: Draft) -> str:
    """Returns the study's name. That is its file's where it can be, so that a copy of the file is another study."""
    cities = {row["study"]: row["city"] for row in session.rows("starter/city.stored_studies")}
    stem = as_in_a_study(file.stem, [file.stem]) or _file_stem(file.stem)
    candidates = (stem if number == 1 else f"{stem[: names.LONGEST - 10]}-{number}" for number in count_from(1))
    name = next(one for one in candidates if cities.get(one, city.name) == city.name)
    if name != file.stem:
        draft.set("name", name, f"'{stem}' is a study of another city." if name != stem else "")
    if name in cities:
        draft.warnings.append(f"A study '{name}' is stored already. Once run, this one takes its place.")
    return name


def _add_analysis(session: Session, city: City, analysis: str, draft: Draft) -> tuple[str, str]:
    """Returns the study's basis, and its description."""
    if analysis == "gas_risk":
        if not city.has_gas:
            raise InputError(
                f"City '{city.name}' has no gas lines, so it has no everyday gas risk. "
                "Check the product column of its pipelines, or choose another --analysis."
            )
        return "gas_lines", "the everyday risk of its gas lines"
    drawn = "Events" if analysis == "yearly" else "Earthquakes"
    draft.set(
        "iterations", Study.model_fields["iterations"].default, f"{drawn} to draw. Fewer are quicker and rougher."
    )
    if city.unclassed_facilities:
        _leave_out_facilities(city, draft)
    return _add_year(session, city, draft) if analysis == "yearly" else add_earthquake(session, city, draft)


def _leave_out_facilities(city: City, draft: Draft) -> None:
    """A run refuses a facility of no known class, and no class can be assumed for it."""
    finding = f"The class is missing or unknown for {count(city.unclassed_facilities, 'facility', 'facilities')}"
    cure = "Fill in inventory.facility.class; 'pyrisk city check' tells more."
    if "pipeline" not in city.layers:
        raise InputError(f"{finding} of '{city.name}', and it has no pipelines to study. {cure}")
    why = f"{finding}, so all facilities are left out. {cure}"
    draft.set("facilities.include", False, f"{why} Then remove this key.")
    draft.warnings.append(why)


def _add_year(session: Session, city: City, draft: Draft) -> tuple[str, str]:
    sources = session.value("starter/city.rated_sources", city=city.name, lon=city.lon, lat=city.lat, reach_km=REACH_KM)
    if not sources:
        raise InputError(
            f"A yearly study needs a source of earthquakes with a rate, and '{city.name}' has none within "
            f"{REACH_KM:g} km. Load faults with slip rates (pyrisk load CITY fault FILE), load a source_area, "
            "or fit one to a catalogue with 'pyrisk rates'."
        )
    add_shaking_model(city, draft)
    description = f"a year's risk from the earthquakes of {count(sources, 'source')}"
    if not city.has_gas:
        return "sources", description
    draft.set("yearly.everyday", True, "Add the everyday risk of the gas lines.")
    return "sources", f"{description}, and from everyday failures of gas lines"
