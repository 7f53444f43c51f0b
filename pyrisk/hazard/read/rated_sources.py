"""Reads the faults and source areas whose earthquakes a yearly study draws."""

from collections import defaultdict
from functools import partial
from typing import Any

import numpy as np
import shapely

from pyrisk import names
from pyrisk.errors import InputError, suggest
from pyrisk.hazard.compute.rated_sources import RatedArea, RatedFault, RatedSource, RatedSources
from pyrisk.hazard.compute.sites import Sites
from pyrisk.hazard.compute.source_areas import Ring, cut_into_rings, near_side, rings_around
from pyrisk.hazard.compute.source_notes import notes_on_sources
from pyrisk.hazard.compute.sources import LocalMap, MappedFault
from pyrisk.hazard.read.source_rates import has_rate, read_magnitudes
from pyrisk.hazard.read.source_rows import SourceRow
from pyrisk.hazard.read.source_ruptures import read_rupture_styles, read_seismic_fault
from pyrisk.runs.context import RunContext, notes_about
from pyrisk.runs.notes import Note, NoteTally, Subject, Topic
from pyrisk.wording import count, some

_QUERIES = {"fault": "hazard/sources.rated_faults", "source_area": "hazard/sources.source_areas"}
_NOUNS = {"fault": "fault", "source_area": "source area"}
_CURES = {"fault": "Give each its slip_mm_per_year or its rates.", "source_area": "'pyrisk rates' fits them."}
_NO_RATE, _TOO_FAR, _NO_EARTHQUAKES = "no rate", "too far", "no earthquakes"


@notes_about(Subject.SHAKING)
def read_rated_sources(context: RunContext, sites: Sites) -> RatedSources:
    """Those that have a rate and are within reach of the sites. Notes count the others."""
    context.progress("Reading the sources", 0, None)
    reach_km = context.study.yearly.max_distance_km
    local_map = LocalMap(*sites.middle)
    city_km = shapely.multipoints(local_map.to_km(sites.lon, sites.lat)).convex_hull
    rings = rings_around(city_km, reach_km)
    radius_km = reach_km + city_km.hausdorff_distance(shapely.Point(0, 0))

    tallies = {layer: NoteTally(partial(_in_words, noun)) for layer, noun in _NOUNS.items()}
    rated: list[RatedSource] = []
    left_out: dict[str, list[SourceRow]] = defaultdict(list)
    for source in _chosen(context, _read_rows(context)):
        shape = shapely.from_wkb(bytes(source["wkb"]))
        shape = near_side(shape, local_map, radius_km) if source["area_km2"] else shape
        shape_km = shapely.transform(shape, local_map.projection, interleaved=False)
        if shape_km.is_empty or not shape_km.distance(city_km) < reach_km:
            left_out[_TOO_FAR].append(source)
        elif not has_rate(source):
            left_out[_NO_RATE].append(source)
        elif found := _read_fault(source, shape_km) if source.layer == "fault" else _read_area(source, shape_km, rings):
            rated.append(found)
            tallies[source.layer].add_each(source.assumed, 1)
        else:
            left_out[_NO_EARTHQUAKES].append(source)

    notes = _notes_on_left_out(left_out, reach_km)
    if not rated:
        reasons = " ".join(note.text for note in notes)
        raise InputError(f"The study has no source of earthquakes. {reasons}")
    faults = [source for source in rated if isinstance(source, RatedFault)]
    areas = [source for source in rated if isinstance(source, RatedArea)]
    sources = RatedSources(local_map, reach_km, faults, areas)
    context.notes += (
        notes + [note for tally in tallies.values() for note in tally.notes()] + notes_on_sources(sources, city_km)
    )
    return sources


def _in_words(noun: str, amount: float) -> str:
    return count(int(amount), noun)


def _read_rows(context: RunContext) -> list[SourceRow]:
    """The faults, and then the areas."""
    layers = [layer for layer in _QUERIES if context.uses(layer)]
    if not layers:
        raise InputError(
            f"City '{context.city}' has no sources of earthquakes. Load faults with slip rates "
            "(pyrisk load CITY fault FILE), load a source_area, or fit one to a catalogue with 'pyrisk rates'."
        )
    return [
        SourceRow(context, layer, row)
        for layer in layers
        for row in context.session.rows(_QUERIES[layer], city=context.city)
    ]


def _chosen(context: RunContext, sources: list[SourceRow]) -> list[SourceRow]:
    """Those that the study names; all, if it names none. A name takes every source that has it."""
    if context.study.yearly.sources is None:
        return sources
    known = {label for source in sources for label in (source.key, source.name) if label is not None}
    chosen: set[SourceRow] = set()
    for given in context.study.yearly.sources:
        label = names.stored_as(given, known)
        named = [source for source in sources if source.key == label]
        named = named or [source for source in sources if source.name == label]
        if not named:
            raise InputError(f"yearly.sources: no source has the key or name '{label}'. {suggest(label, known)}")
        if not any(map(has_rate, named)):
            raise InputError(f"yearly.sources: '{label}' has no rate. {_CURES[named[0].layer]}")
        chosen.update(named)
    if others := sum(has_rate(source) and source not in chosen for source in sources):
        text = f"yearly.sources leaves out {count(others, 'source')} with a rate, so this is only a part of the risk."
        context.notes.append(Note.warning(text, "yearly.sources", Topic.SOURCES_LEFT_OUT))
    return [source for source in sources if source in chosen]


def _read_fault(source: SourceRow, trace_km: Any) -> RatedFault | None:
    seismic = read_seismic_fault(source, trace_km)
    magnitudes = read_magnitudes(source, seismic.plane.length_km * seismic.width_km)
    if magnitudes is None:
        return None
    mapped = MappedFault(
        source.key, seismic.plane, source["rake_deg"], bool(source["blind"]), bool(source["sense_unknown"])
    )
    return RatedFault(source.layer, source.key, source.name, trace_km, magnitudes, mapped, seismic)


def _read_area(source: SourceRow, shape_km: Any, rings: list[Any]) -> RatedArea | None:
    if shape_km.geom_type == "Point":
        parts = [Ring.at_point(np.array(shape_km.coords))]
    elif source["area_km2"] > 0:
        parts = cut_into_rings(shapely.make_valid(shape_km), source["area_km2"], rings)
    else:
        raise source.wrong("is a polygon with no area")
    magnitudes = read_magnitudes(source, None)
    if magnitudes is None or not parts:
        return None
    return RatedArea(source.layer, source.key, source.name, shape_km, magnitudes, parts, read_rupture_styles(source))


def _notes_on_left_out(left_out: dict[str, list[SourceRow]], reach_km: float) -> list[Note]:
    def listed(sources: list[SourceRow]) -> str:
        return some(source.name or source.key for source in sources)

    notes = []
    for layer, noun in _NOUNS.items():
        if sources := [source for source in left_out[_NO_RATE] if source.layer == layer]:
            text = (
                f"No rate is known for {count(len(sources), noun)} ({listed(sources)}), so the risk lacks their part."
            )
            notes.append(Note.warning(f"{text} {_CURES[layer]}", topic=Topic.NO_RATE))
    if sources := left_out[_NO_EARTHQUAKES]:
        text = f"Left out for a rate of 0, or magnitudes all below the least: {count(len(sources), 'source')}"
        notes.append(Note.warning(f"{text} ({listed(sources)}).", topic=Topic.SOURCES_LEFT_OUT))
    if sources := left_out[_TOO_FAR]:
        text = (
            f"Left out as over {reach_km:g} km from the city (yearly.max_distance_km): {count(len(sources), 'source')}."
        )
        notes.append(Note.information(text, "yearly.max_distance_km"))
    return notes
