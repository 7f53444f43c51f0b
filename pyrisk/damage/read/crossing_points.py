"""Has PostGIS find where pipes cross faults, and adds those that the run assesses to its segments."""

from dataclasses import replace

from pyrisk.damage.read.assets import Assets
from pyrisk.damage.read.crossings import read_coefficients
from pyrisk.damage.read.segments import read_segments
from pyrisk.hazard.compute.sites import Sites
from pyrisk.runs.context import RunContext, notes_about
from pyrisk.runs.notes import Note, Subject, Topic, km_of_pipe, no_effect
from pyrisk.wording import count, some

# They only prompt a warning: so much pipe, at so small an angle to a trace, runs along it.
_ALONG_M, _ALONG_DEG = 100, 10


@notes_about(Subject.PIPES)
def add_crossings(context: RunContext, assets: Assets, fault_keys: list[str]) -> Assets:
    """The assets, with a segment of no length wherever a pipe crosses one of the faults that the run ruptures.

    It also fills pg_temp.crossing, where the crossings of other faults follow if the run is to list them.
    """
    study, session = context.study, context.session
    written = [f"crossing.{key}" for key in sorted(study.crossing.model_fields_set)]
    if not (study.pipes.fault_crossings and len(assets.segments) and context.uses("fault")):
        reason = "No pipe crosses a fault" if study.pipes.fault_crossings else "pipes.fault_crossings is off"
        context.notes += no_effect(reason, written)
        return assets

    # A study that names its faults has chosen to leave the others out.
    lists_others = not (study.yearly.sources if study.analysis == "yearly" else fault_keys)
    zone_m = read_coefficients(context)("trace")["zone_m"]
    crossed = session.value(
        "damage/crossings.find", city=context.city, assessed=fault_keys, others=lists_others, zone_m=zone_m
    )
    context.notes += _notes_on_pipe_along_traces(context, zone_m)
    assets = replace(assets, crossings_found=True)
    if not crossed:
        if not assets.shakemap:  # under which the keys serve the inspection list
            context.notes += no_effect("No pipe crosses a fault that this study ruptures", written)
        return assets
    session.execute("damage/crossings.add_as_segments")
    sites = Sites(**session.arrays("damage/assets.gather_sites"))
    return replace(assets, segments=read_segments(context), sites=sites, crossed_faults=frozenset(crossed))


def _notes_on_pipe_along_traces(context: RunContext, zone_m: float) -> list[Note]:
    (along,) = context.session.rows("damage/crossings.along_traces", zone_m=zone_m, angle_deg=_ALONG_DEG)
    if along["length_m"] < _ALONG_M:
        return []
    text = (
        f"Along the trace of a fault, within {zone_m:g} m of it, runs {km_of_pipe(along['length_m'] / 1000)} "
        f"({some(along['pipelines'])}). An offset fails it only where the two lines cross, so it may fare far worse."
    )
    return [Note.warning(text, topic=Topic.FAULT_CROSSING)]


def notes_on_crossings_left_out(context: RunContext) -> list[Note]:
    """For a study without pipes.fault_crossings: on its own fault; or, where it names none, on every loaded one."""
    study = context.study
    if not context.uses("fault"):
        return []
    wanted = (
        study.earthquake.fault if study.earthquake and study.shaking.models and study.analysis != "yearly" else None
    )
    (crossed,) = context.session.rows("damage/assets.fault_crossings", city=context.city, wanted=wanted)
    if not crossed["segments"]:
        return []
    fault = "the study's fault" if wanted else "a loaded fault"
    text = (
        f"Fuel pipe crosses {fault} at {count(crossed['segments'], 'segment')} ({some(crossed['pipelines'])}). "
        "An offset there can break it, and is not modelled."
    )
    return [Note.warning(text, topic=Topic.FAULT_CROSSING)]
