"""The places at which the ground shakes: each segment's midpoint, then each facility."""

from dataclasses import dataclass

import numpy as np

from pyrisk.errors import InputError
from pyrisk.models.arrays import Floats
from pyrisk.runs.context import RunContext
from pyrisk.wording import count, some


@dataclass(frozen=True)
class Sites:
    """The geometry is in pg_temp.site."""

    lon: Floats
    lat: Floats

    def __len__(self) -> int:
        return len(self.lon)


def keep_within(context: RunContext, shakemap_fid: int, name: str) -> None:
    """Deal with the rows of pg_temp.segment and pg_temp.facility that lie outside a ShakeMap."""
    (outside,) = context.session.rows("earthquake/sites.find_outside", fid=shakemap_fid)
    parts = []
    if outside["pipelines"]:
        pipelines = outside["pipelines"]
        parts.append(
            f"{count(outside['segments'], 'segment')} ({outside['km']:,.1f} km) of "
            f"{count(len(pipelines), 'pipeline')} ({some(pipelines)})"
        )
    if outside["facilities"]:
        parts.append(f"{count(len(outside['facilities']), 'facility', 'facilities')} ({some(outside['facilities'])})")
    if not parts:
        return
    finding = f"Outside the ShakeMap '{name}': {' and '.join(parts)}."
    if not outside["any_inside"]:
        raise InputError(f"{finding} That is all of the city. Load a map that covers it.")
    if context.study.shaking.outside == "error":
        raise InputError(f'{finding} Load a wider map, or leave them out with shaking.outside = "skip".')
    context.session.execute("earthquake/sites.leave_out", run_id=context.run_id)
    context.notes.append(f"{finding} They are left out of every result, and listed in result.excluded_asset.")


def gather(context: RunContext) -> Sites:
    return Sites(**context.session.arrays("earthquake/sites.gather"))


def vs30(context: RunContext, sites: Sites) -> Floats:
    default = context.study.shaking.vs30_ms
    found = np.full(len(sites), np.nan)
    if context.uses("soil"):
        found = context.session.arrays("earthquake/sites.vs30", city=context.city)["vs30_ms"]
    if uncovered := int(np.isnan(found).sum()):
        context.notes.append(
            f"No soil layer covers {uncovered:,} of {count(len(sites), 'site')}: Vs30 is taken as {default:g} m/s "
            "there (shaking.vs30_ms)."
        )
    return np.where(np.isnan(found), default, found)
