"""The one map of a yearly run: the risk from earthquakes and from everyday failures, apart and summed."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from pyrisk.analysis.compute.gas_totals import EverydayFailures, everyday_totals
from pyrisk.analysis.gas_risk import everyday_risk, read_everyday_failures, store_gas_lines
from pyrisk.analysis.idle_keys import notes_on_risk_map
from pyrisk.damage.read.gas_segments import keep_only, read_fuel_segments, read_gas_segments
from pyrisk.effects.compute.fire_accidents import FireAccidents
from pyrisk.effects.read.fire_effects import FireEffects
from pyrisk.exposure.compute.contours import unreached_levels
from pyrisk.exposure.compute.fn_curve import FnCurve
from pyrisk.exposure.compute.fuel_lines import FuelLines
from pyrisk.exposure.compute.grid_size import require_room_on_grid
from pyrisk.exposure.compute.risk_sources import RiskSources
from pyrisk.exposure.compute.risk_sums import MappedRisk, sum_earthquake_risk
from pyrisk.exposure.read.population import read_population_around, read_receptors
from pyrisk.exposure.store.gas_risk import store_mapped_risk
from pyrisk.models.arrays import Floats
from pyrisk.models.terms import MODES
from pyrisk.runs.context import RunContext, notes_about
from pyrisk.runs.notes import Note, Subject, Topic

_LITTLE_OVERLAP = 0.9  # it only prompts a warning

_NOTHING_TO_MAP = Note.information("No pipe can burn, so there is no map of risk and no F-N curve.")
_NOT_ASKED = Note.information("Everyday failures are left out: the risk is that of earthquakes.", "yearly.everyday")
_NO_GAS = Note.information("No pipe carries gas, so no everyday risk is added: the risk is that of earthquakes.")
_EXACT_BEARINGS = Note.information(
    "For an earthquake's deaths and F-N curve, the wind blows from exactly its bearing. Its map spreads the winds.",
    "wind.sector_deg",
)


@dataclass(frozen=True)
class RiskMap:
    """What is known of the map before any earthquake is drawn."""

    fires: RiskSources  # as if each segment had one fire a year of each mode
    everyday: EverydayFailures | None  # None where none are added


@dataclass(frozen=True)
class EarthquakeFires:
    burning_per_year: Floats  # by row of pg_temp.segment, and mode
    fn_curve: FnCurve  # in which one earthquake is one accident
    resolved_per_year: float  # below it, that curve rests on few events
    share_left: float  # the deaths, over those if each fire burned alone


@notes_about(Subject.PEOPLE)
def read_risk_map(context: RunContext, effects: FireEffects | None) -> RiskMap | None:
    """None where nothing can burn. It comes before the draws, so that a grid that is too large is refused early."""
    study = context.study
    everyday = _read_everyday_failures(context, effects) if effects else None
    context.notes += notes_on_risk_map(study, has_fuel=bool(effects), has_everyday_risk=bool(everyday))
    if effects is None:
        context.notes.append(_NOTHING_TO_MAP)
        return None
    if study.wind.sector:
        context.notes.append(_EXACT_BEARINGS)

    # The gas lines choose the grid, as they would in a study of gas risk.
    gas_grid = everyday.sources.lines.grid if everyday else None
    lines = FuelLines.on_a_grid(read_fuel_segments(context), study.gas_risk.cell_m, gas_grid)
    size_class = effects.ellipses.size_class[lines.rows]
    accidents = FireAccidents.of(size_class, effects.lethality_kind, effects.outcomes)
    fires = RiskSources(lines, np.ones((len(size_class), len(MODES))), accidents, study.wind, study.gas_risk)
    require_room_on_grid([everyday.sources, fires] if everyday else [fires], context.workers, context.progress)
    return RiskMap(fires, everyday)


@notes_about(Subject.PEOPLE)
def map_risk(context: RunContext, risk_map: RiskMap, fires: EarthquakeFires) -> dict[str, float]:
    """Sum the risk and store it, and return its figures by measure of result.summary.

    The people must have been placed. It leaves pg_temp.segment with the lengths of fuel pipe alone.
    """
    lines = risk_map.fires.lines
    keep_only(context, [segment for segment in lines.segments if segment.km])
    receptors = read_receptors(context, lines.grid)

    sources = replace(risk_map.fires, failures_per_year=fires.burning_per_year[lines.rows])
    earthquake = sum_earthquake_risk(sources, receptors, fires.fn_curve, context.workers, context.progress)
    context.notes += _notes_on_overlaps(fires.share_left)
    parts = {"earthquake": earthquake}
    figures = {"earthquake_peak_individual_risk_per_year": earthquake.peak_per_year}
    if risk_map.everyday:
        with _noted_as_everyday(context):
            everyday = everyday_risk(context, risk_map.everyday, read_population_around(context, lines.grid, receptors))
            store_gas_lines(context, everyday)
        parts["everyday"] = everyday.mapped
        figures |= everyday_totals(everyday)

    total = MappedRisk.sum_of(list(parts.values()))
    lines.grid.require_room(len(total.on_grid))
    context.notes += unreached_levels(total.on_grid, context.study.gas_risk.levels)
    context.notes += _notes_on_the_far_end(fires.resolved_per_year)
    store_mapped_risk(context, lines.grid, total, parts, fires.resolved_per_year)
    fuel_km = sum(segment.km for segment in lines.segments)
    return {"fuel_length_km": fuel_km, "peak_individual_risk_per_year": total.peak_per_year} | figures


def _notes_on_the_far_end(resolved_per_year: float) -> list[Note]:
    if not resolved_per_year:
        return []
    text = (
        f"Below {resolved_per_year:.1g} accidents a year, the F-N curve rests on few drawn earthquakes (few_events), "
        "and it may end too soon. More iterations take it further."
    )
    return [Note.warning(text, "iterations")]


def _read_everyday_failures(context: RunContext, effects: FireEffects) -> EverydayFailures | None:
    """None where the study asks for none, or no pipe carries gas."""
    if not context.study.yearly.everyday:
        context.notes.append(_NOT_ASKED)
        return None
    with _noted_as_everyday(context):
        segments = read_gas_segments(context)
        failures = read_everyday_failures(context, segments, effects.releases) if segments else None
    context.notes += _notes_on_earthquakes_alone(context) if failures else [_NO_GAS]
    return failures


def _notes_on_earthquakes_alone(context: RunContext) -> list[Note]:
    """On what the user has given that might be thought to change everyday risk too."""
    study = context.study
    given = study.written("retrofit.material", "retrofit.plan", "ignition.probability")
    if context.uses("zone_size"):
        given.append("the zone_size layer")
    return (
        [Note.information(f"This changes the earthquakes' risk, and not the everyday risk: {', '.join(given)}.")]
        if given
        else []
    )


def _notes_on_overlaps(share_left: float) -> list[Note]:
    if share_left >= _LITTLE_OVERLAP:
        return []
    text = (
        "The earthquakes' individual risk is too high: it adds up fires that reach the same place in one earthquake. "
        f"Added up so, the deaths would be {1 / share_left:.2g} times what they are."
    )
    return [Note.warning(text, topic=Topic.MODEL_MISFIT)]


@contextmanager
def _noted_as_everyday(context: RunContext) -> Iterator[None]:
    """The notes added meanwhile say which part they are of, unless the earthquakes' stages have said the same."""
    earlier, context.notes = context.notes, []
    try:
        yield
    finally:
        new = [replace(note, text=f"Everyday risk: {note.text}") for note in context.notes if note not in earlier]
        context.notes = earlier + new
