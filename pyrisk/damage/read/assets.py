"""Gathers what an earthquake can damage, and the sites at which it stands."""

from dataclasses import dataclass

from pyrisk.damage.compute.segments import Segments
from pyrisk.damage.read.pipe_curves import read_curves_by_pipeline
from pyrisk.damage.read.segments import cut_pipelines, read_segments
from pyrisk.db.session import Row
from pyrisk.errors import InputError
from pyrisk.hazard.compute.sites import Sites
from pyrisk.hazard.read.given_medians import read_shakemap
from pyrisk.runs.context import RunContext, notes_about
from pyrisk.runs.notes import Note, Subject, Topic
from pyrisk.wording import count, some


class BeyondTheMap(InputError):
    """None of the city is on the study's ShakeMap."""


@dataclass(frozen=True)
class Assets:
    segments: Segments
    sites: Sites  # each segment's midpoint, then each facility
    shakemap: Row | None  # the study's, which covers them all
    some_left_out: bool  # as beyond that map; pg_temp.outside lists them
    crossings_found: bool = False  # whether pg_temp.crossing has been filled
    crossed_faults: frozenset[str] = frozenset()  # the keys of those whose crossings are among the segments

    @property
    def segment_sites(self) -> slice:
        return slice(0, len(self.segments))

    @property
    def facility_sites(self) -> slice:
        return slice(len(self.segments), len(self.sites))


@notes_about(Subject.PIPES)
def read_assets(context: RunContext) -> Assets:
    """Also fills pg_temp.segment, pg_temp.facility and pg_temp.site."""
    session = context.session
    has_facilities = context.study.facilities.include and context.uses("facility")
    if not (context.uses("pipeline") or has_facilities):
        raise InputError(
            f"City '{context.city}' has no pipelines and no facilities to study. "
            "Add them: pyrisk load CITY pipeline FILE."
        )
    cut_pipelines(context, read_curves_by_pipeline(context))
    session.execute("damage/assets.gather_facilities", city=context.city, wanted=has_facilities)
    shakemap = read_shakemap(context)
    some_left_out = shakemap is not None and _leave_out_beyond(context, shakemap)
    sites = Sites(**session.arrays("damage/assets.gather_sites"))
    return Assets(read_segments(context), sites, shakemap, some_left_out)


def _leave_out_beyond(context: RunContext, shakemap: Row) -> bool:
    """Whether any segment or facility lay outside the map. It is an error, unless the study says to skip them."""
    (outside,) = context.session.rows("damage/assets.find_outside", outline=shakemap["outline"])
    parts = []
    if pipelines := outside["pipelines"]:
        segments = f"{count(outside['segments'], 'segment')} ({outside['km']:,.1f} km)"
        parts.append(f"{segments} of {count(len(pipelines), 'pipeline')} ({some(pipelines)})")
    if facilities := outside["facilities"]:
        parts.append(f"{count(len(facilities), 'facility', 'facilities')} ({some(facilities)})")
    if not parts:
        return False
    finding = f"Outside the ShakeMap '{shakemap['name']}': {' and '.join(parts)}."
    if not outside["any_inside"]:
        raise BeyondTheMap(f"{finding} That is all of the city. Load a map that covers it.")
    if context.study.shaking.outside == "error":
        raise InputError(f'{finding} Load a wider map, or leave them out with shaking.outside = "skip".')
    context.session.execute("damage/assets.leave_out")
    text = f"{finding} They are left out of every result, and listed in result.excluded_asset."
    context.notes.append(Note.warning(text, "shaking.outside", Topic.OUTSIDE_SHAKEMAP))
    return True
