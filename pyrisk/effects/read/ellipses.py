"""Settles the size of each segment's ellipses: the owner's own where there are any, else by physics or by fit."""

import numpy as np

from pyrisk.damage.read.gas_segments import read_gas_segment_ids
from pyrisk.effects.compute.ellipses import CANNOT_BURN, Ellipses, EllipseSizes, off_the_map, sizes_by_physics
from pyrisk.effects.compute.releases import Releases
from pyrisk.effects.compute.wind import wind_notes
from pyrisk.effects.read.releases import read_releases
from pyrisk.hazard.compute.sites import Sites
from pyrisk.models.terms import MODES, ZONES
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note, Topic, no_effect
from pyrisk.study.keys import Study
from pyrisk.wording import count, some

_FOR_EVERYDAY_RISK = ("pinhole_mm", "hole_mm", "toxic_probit")


def read_ellipses(context: RunContext, midpoints: Sites) -> tuple[Ellipses, Releases | None]:
    """The ellipses, and the releases: of the segments that the physics sized, and of those with everyday risk.

    It is for segments of which some can burn. It also fills pg_temp.segment_class and pg_temp.class_size.
    """
    session, study = context.session, context.study
    weathers = len(study.wind.weathers)
    terms = {"zones": list(ZONES), "modes": list(MODES)}
    unsized_ids = session.value("effects/zone_sizes.find_gaps", city=context.city, **terms)
    if context.uses("zone_size"):
        _note_owners_sizes(context, len(unsized_ids))
    by_physics = bool(unsized_ids) and study.consequence.zones == "physics"
    # One reading serves both parts of a yearly run, so that what it notes holds for the whole.
    everyday_ids = read_gas_segment_ids(context) if study.adds_everyday_risk else []
    releases = read_releases(context, sorted({*unsized_ids, *everyday_ids})) if by_physics or everyday_ids else None
    if releases:
        context.notes += _notes_on_openings(study, by_physics=by_physics, has_everyday_risk=bool(everyday_ids))
    if releases and by_physics:
        _size_by_physics(context, releases.of_segments(unsized_ids))
    if unsized_ids and not by_physics:
        _size_by_fit(context, unsized_ids)
    context.notes += wind_notes(study.wind, sizes_the_zones=bool(releases), in_sectors=study.analysis == "yearly")
    idle = sorted(study.consequence.model_fields_set - {"zones"})
    if idle and not releases:
        text = f"Zone sizes are given, not computed, so this has no effect: consequence.{', '.join(idle)}."
        context.notes.append(Note.warning(text, f"consequence.{idle[0]}", Topic.NO_EFFECT))

    session.execute("effects/zone_sizes.settle", weathers=weathers, origin=study.consequence.zones, **terms)
    if keys := session.value("effects/zone_sizes.across_the_date_line"):
        raise off_the_map(keys)
    columns = session.arrays("effects/zone_sizes.sizes", **terms)
    shape = (-1, weathers, len(MODES), len(ZONES))
    ellipses = Ellipses(
        lon=midpoints.lon,
        lat=midpoints.lat,
        size_class=session.arrays("effects/zone_sizes.classes", cannot_burn=CANNOT_BURN)["class_no"],
        sizes=EllipseSizes(**{name: values.reshape(shape) for name, values in columns.items()}),
        from_deg=np.array([wind.from_deg for wind in study.wind.winds], float),
        weather=np.array(study.wind.weather_numbers) - 1,
    )
    return ellipses, releases


def _note_owners_sizes(context: RunContext, segments_with_gaps: int) -> None:
    if segments_with_gaps:
        text = f"The zone_size layer lacks one or more of the 14 sizes for {count(segments_with_gaps, 'segment')}."
        context.notes.append(Note.information(text))
    if orphans := context.session.value("inventory/city.orphan_zone_sizes", city=context.city):
        text = f"zone_size names pipelines that the city lacks, so those rows go unused: {some(orphans)}."
        context.notes.append(Note.warning(text, topic=Topic.NO_EFFECT))
    if centred := context.session.value("effects/zone_sizes.count_without_offset", city=context.city):
        context.notes.append(Note.assumption(f"offset_m is unknown in {count(centred, 'zone_size row')}: taken as 0."))


def _notes_on_openings(study: Study, *, by_physics: bool, has_everyday_risk: bool) -> list[Note]:
    """`by_physics`: whether the physics sizes any of an earthquake's fires."""
    notes = []
    if not by_physics:
        of_leaks = study.written("consequence.leak_mm", "consequence.leak_share")
        notes += no_effect("The sizes of an earthquake's fires are given", of_leaks)
    elif not study.consequence.given_of("leak_mm", "leak_share"):
        text = "A leak is assumed to be a hole of a tenth of the bore (consequence.leak_mm)."
        notes.append(Note.assumption(text, "consequence.leak_mm"))
    idle = study.written(*(f"consequence.{key}" for key in _FOR_EVERYDAY_RISK))
    of_the_worst_case = study.written("consequence.blast_probit")
    if study.analysis == "yearly":
        notes += no_effect("No everyday risk is added", [] if has_everyday_risk else idle)
        notes += no_effect("Only the worst case reads the blast's probit", of_the_worst_case)
    elif idle := idle + of_the_worst_case:
        text = f"Only a study of gas risk reads this, so it has no effect: {', '.join(idle)}."
        notes.append(Note.warning(text, idle[0], Topic.NO_EFFECT))
    return notes


def _size_by_physics(context: RunContext, releases: Releases) -> None:
    """Fill pg_temp.segment_case and pg_temp.case_size."""
    sizes, notes = sizes_by_physics(releases, context.progress)
    context.notes += notes

    case_no, weather, mode_no, zone_no = np.indices(sizes.downwind_m.shape).reshape(4, -1)
    rows = {
        "case_no": case_no,
        "weather_no": weather + 1,
        "mode": np.array(MODES)[mode_no],
        "zone": np.array(ZONES)[zone_no],
        "downwind_m": sizes.downwind_m.ravel(),
        "crosswind_m": sizes.crosswind_m.ravel(),
        "offset_m": sizes.offset_m.ravel(),
    }
    context.session.copy("pg_temp.case_size", rows)
    context.session.copy("pg_temp.segment_case", {"segment_id": releases.segment_ids, "case_no": releases.case_no})


def _size_by_fit(context: RunContext, segment_ids: list[int]) -> None:
    """Fill pg_temp.segment_case and pg_temp.case_size."""
    for mode in MODES:
        for zone in ZONES:
            context.model_row("fitted_zone", mode=mode, zone=zone)  # the query reads each
    weathers = len(context.study.wind.weathers)
    context.session.execute("effects/zone_sizes.use_fitted", ids=segment_ids, weathers=weathers)
    text = (
        f"The zones of {count(len(segment_ids), 'segment')} take the sizes fitted to the Kermanshah study's gasoline "
        "fires, whatever the product, pipe or weather, with an assumed shape (model.fitted_zone)."
    )
    context.notes.append(Note.assumption(text, "consequence.zones"))
