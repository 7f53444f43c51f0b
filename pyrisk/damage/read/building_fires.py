"""Reads the floor area in which an earthquake can start fires."""

from dataclasses import dataclass

from pyrisk.damage.compute.building_fires import BuildingFires
from pyrisk.db.session import Row
from pyrisk.hazard.compute.shaking import Shaking
from pyrisk.hazard.compute.sites import Sites
from pyrisk.hazard.read.shaking import read_shaking_elsewhere
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.building_fires import BuildingIgnition
from pyrisk.runs.context import RunContext, notes_about
from pyrisk.runs.notes import Note, Subject, no_effect
from pyrisk.wording import count

_KEY = "ignition.building_fires"


@dataclass(frozen=True)
class _Patches:
    """The rows of pg_temp.built_site."""

    lon: Floats
    lat: Floats
    buildings: Integers
    by_footprint: Integers  # buildings whose floor area is taken from that
    without_floor: Integers
    floor_m2: Floats  # of the others
    storeys_without_floor: Floats
    is_shaken: Integers  # 0 beyond the ShakeMap


@notes_about(Subject.FIRES)
def read_building_fires(context: RunContext, shaking: Shaking, shakemap: Row | None) -> BuildingFires | None:
    """None where the study does not ask for them, or the city has no buildings."""
    settings = context.study.ignition
    if not settings.building_fires:
        return None
    if not context.uses("building"):
        context.notes += no_effect("There is no building layer", context.study.written(_KEY))
        return None
    outline = shakemap["outline"] if shakemap else None
    patches = _Patches(**context.session.arrays("damage/buildings.gather", city=context.city, outline=outline))
    floor_m2 = _read_floor_m2(context, patches)
    ignition = BuildingIgnition(
        context.parameter("building_fires_per_g2", low=1e-6), context.parameter("building_fires_per_g")
    )
    sites = Sites(patches.lon, patches.lat)
    return BuildingFires(floor_m2, read_shaking_elsewhere(context, shaking, shakemap, "built_site", sites), ignition)


def _read_floor_m2(context: RunContext, patches: _Patches) -> Floats:
    """By patch, with notes on how it was found."""
    floor_m2, estimates = patches.floor_m2, []
    if by_footprint := int(patches.by_footprint.sum()):
        estimates.append(f"footprint times storeys for {count(by_footprint, 'building')}")
    if without_floor := int(patches.without_floor.sum()):
        storey_m2 = context.parameter("default_floor_area_m2", low=1)
        floor_m2 = floor_m2 + storey_m2 * patches.storeys_without_floor
        estimates.append(f"{storey_m2:,g} m² a storey for {count(without_floor, 'building')}")
    floor_m2 = floor_m2 * patches.is_shaken

    text = (
        f"building_fires are those of any cause in the {floor_m2.sum():,.0f} m² of loaded floor, by Hazus. They are "
        "apart from the pipes' ignitions, and add no zones and no deaths."
    )
    if estimates:
        context.notes.append(Note.assumption(f"{text} The floor is taken as {', and '.join(estimates)}.", _KEY))
    else:
        context.notes.append(Note.information(text, _KEY))
    if outside := int(patches.buildings[patches.is_shaken == 0].sum()):
        context.notes.append(
            Note.warning(f"building_fires leaves out {count(outside, 'building')} beyond the ShakeMap.")
        )
    return floor_m2
