"""What a run says of its sources as a whole."""

from collections.abc import Mapping
from typing import Any

import shapely

from pyrisk.hazard.compute.rated_sources import RatedArea, RatedSources
from pyrisk.hazard.compute.source_areas import NO_AREA
from pyrisk.models.shaking.rupture import FaultPlane
from pyrisk.runs.notes import Note, Topic
from pyrisk.wording import count, some

# These prompt notes only; no result depends on them.
_LONG_RUPTURE_MAGNITUDE = 6.5
_SIDE_BY_SIDE_SHARE = 0.05  # of a fault's length
_ROUNDING = 0.051  # of magnitude: listed bins are known by their middles


def notes_on_strands(planes: Mapping[str, FaultPlane]) -> list[Note]:
    """A warning for those of these faults, by name, whose parts lie side by side."""
    names = [name for name, plane in planes.items() if plane.side_by_side_km > _SIDE_BY_SIDE_SHARE * plane.length_km]
    if not names:
        return []
    text = (
        f"Parts of one trace lie side by side in {count(len(names), 'fault')} ({some(names)}). They are taken to "
        "follow one another, which makes the fault too long and puts a strand's crossings near its end. Load each "
        "strand as a fault, with its own part of the slip."
    )
    return [Note.warning(text)]


def _notes_on_dips(sources: RatedSources, city_km: Any) -> list[Note]:
    dipping = [fault for fault in sources.faults if fault.mapped.plane.dip_deg < 90]
    if not dipping:
        return []
    dipping.sort(key=lambda fault: fault.shape_km.distance(city_km))
    towards = (f"{fault.name or fault.key} towards {fault.mapped.plane.dip_direction_deg:.0f}°" for fault in dipping)
    text = (
        f"A fault is taken to dip to the right of its trace; the nearest first: {some(towards)}. "
        "If one dips the other way, reverse its line (ST_Reverse)."
    )
    return [Note.assumption(text)]


def notes_on_sources(sources: RatedSources, city_km: Any) -> list[Note]:
    """`city_km` is the outline of the city's sites."""
    notes = _notes_on_dips(sources, city_km)
    notes += notes_on_strands({fault.key: fault.mapped.plane for fault in sources.faults})
    if not sources.areas:
        text = (
            "Only earthquakes on the loaded faults count. Others need a source_area, which 'pyrisk rates' fits to "
            "a catalogue; far from the faults they can be most of the risk."
        )
        notes.append(Note.information(text))
    points = [area for area in sources.areas if _has_large_points(area)]
    if points:
        text = (
            f"Earthquakes above magnitude {_LONG_RUPTURE_MAGNITUDE} are points in {count(len(points), 'source area')} "
            f"({some(area.key for area in points)}), which understates their shaking. Set its scaling to wc1994."
        )
        notes.append(Note.warning(text, topic=Topic.MODEL_MISFIT))
    if shared := _areas_that_repeat_faults(sources):
        text = (
            f"Faults with rates lie in {count(len(shared), 'source area')} ({some(area.key for area in shared)}) and "
            "share its magnitudes. If its rates come from all earthquakes, those count twice: end its max_magnitude "
            "where their min_magnitude begins."
        )
        notes.append(Note.warning(text, topic=Topic.SOURCES_OVERLAP))
    return notes


def _has_large_points(area: RatedArea) -> bool:
    return bool(area.styles.area_a[0] == NO_AREA and area.strata.high.max() > _LONG_RUPTURE_MAGNITUDE)


def _areas_that_repeat_faults(sources: RatedSources) -> list[RatedArea]:
    least = [fault.strata.low.min() for fault in sources.faults]
    traces = shapely.STRtree([fault.shape_km for fault in sources.faults])
    return [
        area
        for area in sources.areas
        if any(least[fault] < area.strata.high.max() - _ROUNDING for fault in traces.query(area.shape_km, "intersects"))
    ]
