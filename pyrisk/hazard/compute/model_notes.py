"""What a run says of its ground-motion models, once it knows the distances at which it used them."""

import numpy as np

from pyrisk.hazard.compute.event_set import EventSet
from pyrisk.hazard.compute.medians import DistancesUsed, ModelledMedians
from pyrisk.hazard.compute.sources import FaultSource, Source
from pyrisk.models.arrays import Floats
from pyrisk.models.shaking.motion import GroundMotionModel, Validity
from pyrisk.runs.notes import Note, Topic
from pyrisk.wording import count

# These prompt notes only; no result depends on them.
_FAR_KM = 300
_LONG_RUPTURE_MAGNITUDE = 6


def model_notes(medians: ModelledMedians, distances: DistancesUsed, *, with_scatter: bool) -> list[Note]:
    """The notes on each model that was drawn."""
    notes, source = [], medians.source
    closest_km = distances.nearest_km.min()
    if closest_km > _FAR_KM and isinstance(source, Source):
        text = f"The earthquake is {closest_km:,.0f} km from the nearest site. Are its lon and lat swapped?"
        notes.append(Note.warning(text, "earthquake.lon", Topic.MODEL_MISFIT))
    for model_no, (name, model) in enumerate(zip(medians.names, medians.models, strict=True)):
        nearest_km, farthest_km = distances.nearest_km[model_no], distances.farthest_km[model_no]
        if not np.isfinite(nearest_km).any():
            continue
        if validity := model.validity(None):
            magnitudes = _magnitudes_beyond(model, source)
            sites = _distances_beyond(validity, source, farthest_km) + _soils_beyond(validity, medians.vs30_ms)
            if beyond := magnitudes + sites:
                text = f"{name} is used outside its range: {'; '.join(beyond)}."
                # A scenario's magnitude bears on every site. The rest bear on only some sites or events.
                bears_on_all = magnitudes and isinstance(source, Source)
                notes.append(Note.warning(text, "shaking.models", Topic.MODEL_MISFIT if bears_on_all else None))
        else:
            notes.append(_unknown_range(name, model, source))
        if with_scatter and model.gives_total_scatter_only:
            split = "its split between and within events is assumed (model.parameter)"
            notes.append(Note.assumption(f"{name} gives only a total scatter; {split}."))
        notes += _on_the_source(name, model, source) if isinstance(source, Source) else _on_rakes(name, model, source)
        for caution in model.cautions(name, nearest_km, farthest_km):
            if caution.sites:
                text = caution.text.replace("{sites}", count(caution.sites, "site"))
                notes.append(Note.warning(text, "shaking.models"))
    return list(dict.fromkeys(notes))


def _unknown_range(name: str, model: GroundMotionModel, source: Source | EventSet) -> Note:
    text = f"The range in which {name} holds is not known to us, so it is not checked."
    home = model.home()
    if home is None or home.holds(source.local_map.lon, source.local_map.lat):
        return Note.information(text, "shaking.models")
    abroad = f"It was fitted to {home.adjective} records, and this earthquake is outside {home.name}."
    return Note.warning(f"{text} {abroad}", "shaking.models")


def _magnitudes_beyond(model: GroundMotionModel, source: Source | EventSet) -> list[str]:
    passed = set()
    for rake_deg, (least, greatest) in source.magnitudes_by_rake.items():
        validity = model.validity(rake_deg)
        if validity and (least < validity.magnitude[0] or greatest > validity.magnitude[1]):
            passed.add(validity.magnitude)
    return [f"the magnitude is outside {least:g} to {greatest:g}" for least, greatest in sorted(passed)]


def _distances_beyond(validity: Validity, source: Source | EventSet, farthest_km: Floats) -> list[str]:
    limit_km = validity.distance_km
    if isinstance(source, EventSet):  # it reaches as far as was asked, and a little more at the far end of a fault
        return [f"yearly.max_distance_km passes {limit_km:g} km"] if source.reach_km > limit_km else []
    far_sites = int((farthest_km > limit_km).sum())
    return [f"the distance passes {limit_km:g} km at {count(far_sites, 'site')}"] if far_sites else []


def _soils_beyond(validity: Validity, vs30_ms: Floats) -> list[str]:
    softest, stiffest = validity.vs30_ms
    odd_sites = int(((vs30_ms < softest) | (vs30_ms > stiffest)).sum())
    return [f"Vs30 is outside {softest:g} to {stiffest:g} m/s at {count(odd_sites, 'site')}"] if odd_sites else []


def _on_rakes(name: str, model: GroundMotionModel, events: EventSet) -> list[Note]:
    if model.faulting_without_rake is None or None not in events.magnitudes_by_rake:
        return []
    return [Note.assumption(f"Where rake_deg is unknown, {name} takes the faulting as {model.faulting_without_rake}.")]


def _on_the_source(name: str, model: GroundMotionModel, source: Source) -> list[Note]:
    notes = []
    is_point, faulting = not isinstance(source, FaultSource), model.faulting_without_rake
    # On a fault the rake still sizes the rupture.
    if faulting is None and source.rake_deg is not None and is_point:
        text = f"{name} has no term for the style of faulting, so it takes no account of earthquake.rake_deg."
        notes.append(Note.warning(text, "earthquake.rake_deg", Topic.NO_EFFECT))
    if faulting is not None and source.rake_deg is None:
        text = f"The rake is unknown (earthquake.rake_deg): {name} takes the style of faulting as {faulting}."
        notes.append(Note.assumption(text, "earthquake.rake_deg"))
    if model.distance == "rjb" and is_point and source.magnitude[1] >= _LONG_RUPTURE_MAGNITUDE:
        text = (
            f"The earthquake is a point, so {name} gets the distance to the epicentre for that to the rupture. "
            "This understates the shaking along a long rupture; earthquake.fault gives it a length."
        )
        notes.append(Note.warning(text, "earthquake.fault", Topic.MODEL_MISFIT))
    return notes
