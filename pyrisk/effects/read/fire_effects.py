"""Reads all that an earthquake's fires can do: their zones, and their chances of death."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial

import numpy as np

from pyrisk.effects.compute.ellipses import Ellipses
from pyrisk.effects.compute.event_tree import Ignited, Outcome, burning_outcomes
from pyrisk.effects.compute.fire_lethality import LETHAL_ZONES, Lethality, outcomes_of_zones
from pyrisk.effects.compute.releases import Releases
from pyrisk.effects.read.ellipses import read_ellipses
from pyrisk.hazard.compute.sites import Sites
from pyrisk.models.arrays import Integers
from pyrisk.models.consequence.accident import Accident
from pyrisk.models.consequence.lethality import Shelter
from pyrisk.models.terms import MODES, ZONES
from pyrisk.runs import records
from pyrisk.runs.context import RunContext, notes_about
from pyrisk.runs.notes import Note, Subject, Topic, km_of_pipe
from pyrisk.study.keys import Study

_POOL_ALONE = Note.assumption(
    "A liquid's deaths are those of its pool fire. Its vapour cloud gives the blast zone, but adds no deaths "
    "(liquid_cloud_share in model.parameter)."
)
_FROM_ZONES = Note.assumption(
    "Where a fire's zones are given, its deaths come from the three lethal zones alone. Between two edges, the "
    "chance of death is taken as midway."
)


@dataclass(frozen=True)
class FireEffects:
    ellipses: Ellipses
    lethality: Lethality
    lethality_kind: Integers  # by class of segment, weather and mode: its kind in `lethality`
    outcomes: list[list[Outcome]]  # by kind: what `lethality` was tabled from
    releases: Releases | None  # of the segments that the physics sized, and of those with everyday risk
    is_by_physics: bool  # whether the physics gives any fire's chance of death


@notes_about(Subject.FIRES)
def read_fire_effects(context: RunContext, midpoints: Sites) -> FireEffects:
    """For segments of which some can burn."""
    ellipses, releases = read_ellipses(context, midpoints)
    shelter = Shelter(clothed_share=context.parameter("clothed_share", high=1), toxic_indoors_share=0, blast_indoors=0)
    sizes, lethal_zones = ellipses.sizes, [ZONES.index(zone) for zone in LETHAL_ZONES]
    axes_m = np.stack([sizes.downwind_m, sizes.crosswind_m, sizes.offset_m], axis=-1)[:, :, :, lethal_zones]
    case_of_class = _read_physical_cases(context, len(axes_m))
    sized_ids = context.session.value("effects/zone_sizes.sized_segments")
    sized = releases.of_segments(sized_ids) if releases and sized_ids else None

    kind_numbers: dict[Hashable, int] = {}
    kinds: list[list[Outcome]] = []
    kind_no = np.empty(axes_m.shape[:3], np.int64)
    for class_no, weather_no, mode_no in np.ndindex(kind_no.shape):
        key: Hashable
        outcomes: Callable[[], list[Outcome]]
        case_no = case_of_class[class_no][mode_no]
        if sized is None or case_no is None:
            given_m = axes_m[class_no, weather_no, mode_no]
            key, outcomes = given_m.tobytes(), partial(outcomes_of_zones, given_m.tolist(), shelter)
        else:
            accident = sized.accidents(sized.cases[case_no], MODES[mode_no])[weather_no]
            key, outcomes = (case_no, weather_no, mode_no), partial(_read_outcomes, context, accident, shelter)
        if key not in kind_numbers:
            kind_numbers[key] = len(kinds)
            kinds.append(outcomes())
        kind_no[class_no, weather_no, mode_no] = kind_numbers[key]

    if any(None in by_mode for by_mode in case_of_class):
        context.notes.append(_FROM_ZONES)
    context.notes += _notes_on_sour_gas(releases, context.study) if releases else []
    lethality = records.concatenate([Lethality.of(of_kind) for of_kind in kinds])
    is_by_physics = any(case_no is not None for by_mode in case_of_class for case_no in by_mode)
    return FireEffects(ellipses, lethality, kind_no, kinds, releases, is_by_physics)


def _read_physical_cases(context: RunContext, classes: int) -> list[list[int | None]]:
    """By class of segment and mode: the case of release that sized its lethal zones; None if any of them is given."""
    cases: list[list[int | None]] = [[None] * len(MODES) for _ in range(classes)]
    for row in context.session.rows("effects/zone_sizes.physical_cases", zones=list(LETHAL_ZONES)):
        cases[row["class_no"]][MODES.index(row["mode"])] = row["case_no"]
    return cases


def _heat_alone(accident: Accident, shelter: Shelter) -> list[Outcome]:
    return burning_outcomes(accident, Ignited(1, early_share=1), 0, shelter)


def _read_outcomes(context: RunContext, accident: Accident, shelter: Shelter) -> list[Outcome]:
    """The outcomes of an accident, given that it burns."""
    if not (accident.flash_fire or accident.blast.tnt_kg):
        return _heat_alone(accident, shelter)
    if accident.pipe.fuel.phase == "gas":
        ignited = Ignited(1, context.parameter("early_ignition_share", high=1))
    else:
        ignited = Ignited(1, 1 - context.parameter("liquid_cloud_share", high=1))
        if ignited.early_share == 1:
            context.notes.append(_POOL_ALONE)
            return _heat_alone(accident, shelter)
    shelter = Shelter(shelter.clothed_share, 0, context.parameter("blast_indoors", high=1))
    return burning_outcomes(accident, ignited, context.parameter("explosion_share", high=1), shelter)


def _notes_on_sour_gas(releases: Releases, study: Study) -> list[Note]:
    sour_km = sum(case.km for case in releases.cases if case.pipe.h2s_fraction and case.pipe.fuel.phase == "gas")
    if not sour_km:
        return []
    deaths = "An earthquake's deaths" if study.analysis == "yearly" else "Deaths"
    text = f"{deaths} are those from fire. The H2S of {km_of_pipe(sour_km)} is left out, and may kill more."
    return [Note.warning(text, topic=Topic.HARM_LEFT_OUT)]
