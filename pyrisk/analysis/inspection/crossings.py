"""The fault crossings in strong shaking.

A ShakeMap does not say which fault slipped. So each is judged by what a rupture beneath it would do, and weighed by
where it lies from the epicentre.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from pyrisk.analysis.compute.scenario import Scenario
from pyrisk.analysis.inspection.pipes import PipeLosses
from pyrisk.analysis.inspection.places import Place, taken
from pyrisk.analysis.inspection.values import Values
from pyrisk.damage.compute.crossing_notes import STRAIN_KEYS
from pyrisk.damage.compute.crossing_pipe import CrossingPipe
from pyrisk.damage.compute.fault_slip import Coefficients, FaultSlip
from pyrisk.damage.compute.slip_bins import SlipBins
from pyrisk.damage.read.crossings import read_coefficients, read_crossing_pipe
from pyrisk.db.session import Row
from pyrisk.exposure.read.fire_harm import FireHarm
from pyrisk.hazard.compute.medians import GivenMedians
from pyrisk.hazard.compute.sources import LocalMap
from pyrisk.hazard.read.source import read_scaling, trace_edges
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.terms import BREAK, LEAK, MODES
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note, NoteTally, no_effect
from pyrisk.study.keys import Study
from pyrisk.wording import count

_MIDDLE_OF_RUPTURE = np.array(0.5)  # where the offset is greatest


@dataclass(frozen=True)
class _Judged:
    """One crossing."""

    row: Row
    pipe: CrossingPipe
    p_if_slipped: Floats  # by mode
    weight: float  # from 0 to 1; it is an assumption, and no chance to show
    epicentre_km: float


def read_crossing_places(
    context: RunContext, scenario: Scenario, harm: FireHarm | None, pipes: PipeLosses, values: Values
) -> list[Place]:
    """Those of result.crossing."""
    earthquake = scenario.shaking.medians
    assert isinstance(earthquake, GivenMedians)
    judged = list(_read_judged(context, scenario, earthquake, values))
    context.notes += _notes_on_idle_keys(context.study, judged)
    if not judged:
        return []
    hosts = np.array([one.row["segment_id"] - 1 for one in judged])
    p_ignites = scenario.pipe_damage.ignition.expected(pipes.stored.pga_g[None])[0]
    deaths = _deaths_a_fire(harm, hosts, len(pipes.network))

    places = []
    for one, host in zip(judged, hosts.tolist(), strict=True):
        p_fire, lacks_people = one.p_if_slipped * p_ignites[host], bool(pipes.stored.lacks_people_data[host])
        killed = pipes.unknown_fire_deaths * p_fire.sum() if lacks_people else p_fire @ deaths[host]
        lost = one.p_if_slipped[BREAK] * pipes.break_loss[host] + one.p_if_slipped[LEAK] * pipes.leak_loss[host]
        p_failure, people_cut_off = min(float(one.p_if_slipped.sum()), 1), float(pipes.people_cut_off[host])
        place = Place(
            kind="crossing",
            number=one.row["crossing_no"],
            network=pipes.network[host],
            chance=one.weight * p_failure,
            death_loss=float(one.weight * values.death_cost * killed),
            service_loss=float(one.weight * lost),
            assumed=taken(
                {
                    "fault slip": True,
                    "magnitude": not earthquake.has_magnitude,
                    "deaths": lacks_people,
                    "customers": bool(np.isnan(people_cut_off)),
                }
            ),
            people_cut_off=people_cut_off,
            p_failure_if_slipped=p_failure if earthquake.has_magnitude else np.nan,
            deaths_if_fire=float(killed / p_fire.sum()) if p_fire.any() and not lacks_people else np.nan,
            start_m=one.row["at_m"],
            first_segment_id=host + 1,
            last_segment_id=host + 1,
            diameter_mm=float(pipes.diameter_mm[host]),
            fault=one.row["fault"],
            epicentre_km=one.epicentre_km,
        )
        places.append(place)
    return places


def _notes_on_idle_keys(study: Study, judged: list[_Judged]) -> list[Note]:
    if not judged:
        written = [f"crossing.{key}" for key in sorted(study.crossing.model_fields_set)]
        return no_effect("No pipe crosses a fault in strong shaking", written)
    if any(one.pipe.steel for one in judged):
        return []
    return no_effect("No crossing's strain is computed", study.written(*(f"crossing.{key}" for key in STRAIN_KEYS)))


def _deaths_a_fire(harm: FireHarm | None, hosts: Integers, segments: int) -> Floats:
    """By segment and mode, for these segments alone. The fire sits at the segment's middle."""
    deaths = np.zeros((segments, len(MODES)))
    if harm and harm.effects.ellipses.can_burn[hosts].any():
        fires = harm.lone_fires(among=hosts)
        deaths[fires.segments] = fires.mean_deaths
    return deaths


def _read_judged(
    context: RunContext, scenario: Scenario, earthquake: GivenMedians, values: Values
) -> Iterator[_Judged]:
    rows = context.session.rows("analysis/inspection.crossings", run_id=context.run_id, city=context.city)
    faults = context.session.rows("analysis/inspection.faults", run_id=context.run_id, city=context.city)
    coefficients, segments = read_coefficients(context), scenario.pipe_damage.pipes.segments
    magnitude = np.array(np.mean(earthquake.magnitude or values.unknown_magnitude))
    assumed = NoteTally(lambda amount: count(amount, "fault crossing"))
    for fault in faults:
        own = [row for row in rows if row["fault_key"] == fault["key"]]
        kinds = [segments.kinds[segments.kind_no[row["segment_id"] - 1]] for row in own]
        pipes = [
            read_crossing_pipe(context, coefficients, kind, row["cover_m"], assumed)
            for kind, row in zip(kinds, own, strict=True)
        ]
        dip_deg = max(fault["dip_deg"] or 90, 1)
        slip = FaultSlip.of(coefficients, fault["rake_deg"], dip_deg, context.study.crossing.surface_rupture)
        p_if_slipped = _if_slipped(coefficients, slip, magnitude, pipes, np.array([row["bearing_deg"] for row in own]))

        rupture_km = float(read_scaling(context, "subsurface_length", fault["rake_deg"]).median(magnitude))
        weight, distance_km = _weights(earthquake, fault["trace"], dip_deg, rupture_km, own, values)
        yield from map(_Judged, own, pipes, p_if_slipped, weight.tolist(), distance_km.tolist())
    context.notes += assumed.notes()


def _weights(
    earthquake: GivenMedians, trace_wkb: memoryview, dip_deg: float, rupture_km: float, rows: list[Row], values: Values
) -> tuple[Floats, Floats]:
    """For these crossings of one fault: each one's weight, and its distance from the epicentre in km."""
    if earthquake.lon is None or earthquake.lat is None:
        return np.ones(len(rows)), np.full(len(rows), np.nan)
    local_map = LocalMap(earthquake.lon, earthquake.lat)
    lon, lat = (np.array([row[name] for row in rows]) for name in ("lon", "lat"))
    distance_km = np.hypot(*local_map.to_km(lon, lat).T)
    within_reach = np.maximum(1 - distance_km / (values.rupture_lengths * rupture_km), 0)

    trace_km = shapely.transform(shapely.from_wkb(bytes(trace_wkb)), local_map.projection, interleaved=False)
    # An epicentre lies beside the trace of a fault that dips.
    down_dip_km = max(earthquake.depth_km or 0, 0) / np.tan(np.radians(dip_deg))
    aside_km = max(_beside_trace_km(trace_km) - down_dip_km, 0)
    return within_reach * 0.5 ** ((aside_km / values.off_fault_km) ** 2), distance_km


def _beside_trace_km(trace_km: shapely.Geometry) -> float:
    """From the map's centre to a trace, or to the line through its ends: a rupture may come from the next section."""
    edges = trace_edges(trace_km)
    start, end = edges[0, 0], edges[-1, 1]
    to_trace_km, chord_km = shapely.distance(shapely.Point(0, 0), trace_km), np.hypot(*(end - start))
    if not chord_km:
        return float(to_trace_km)
    return float(min(to_trace_km, abs(start[0] * end[1] - start[1] * end[0]) / chord_km))


def _if_slipped(
    coefficients: Coefficients, slip: FaultSlip, magnitude: Floats, pipes: list[CrossingPipe], bearing_deg: Floats
) -> Floats:
    """By crossing and mode: its chance, with that of a rupture reaching the surface and every offset summed over."""
    bins = SlipBins.of(coefficients)
    exceeded = slip.offset.exceeded(bins.edges_m / slip.slip_per_offset, magnitude, _MIDDLE_OF_RUPTURE)
    p_slip = slip.surface.chance(magnitude) * bins.shares(exceeded)
    by_mode = np.empty((len(pipes), len(MODES)))
    for pipe in dict.fromkeys(pipes):
        alike = np.array([other == pipe for other in pipes])
        chances = pipe.chances(coefficients, slip, bearing_deg[alike], bins.slips_m)
        by_mode[alike, LEAK] = (chances.failure - chances.breaking) @ p_slip
        by_mode[alike, BREAK] = chances.breaking @ p_slip
    return by_mode
