"""Every figure of a run: its maps, and the charts of its report."""

from pyrisk.db.session import Session
from pyrisk.report import (
    base_map,
    curves,
    footprints,
    inspection,
    map_picture,
    outcomes,
    restoration_curves,
    stretches,
    themes,
    yearly_curves,
)
from pyrisk.report.drawing import Picture
from pyrisk.report.run_report import fn_picture
from pyrisk.report.service import read_networks
from pyrisk.runs.results import Run


def of(session: Session, run: Run, iterations: dict[str, int]) -> list[Picture]:
    """The main one first."""
    maps = inspection.numbered_maps(
        themes.of(session, run), inspection.places(session, run), stretches.worst(session, run)
    )
    base = base_map.of(session, run, maps)
    maps += [footprints.as_theme(session, run, name, iteration) for name, iteration in iterations.items()]
    pictures = [map_picture.of(theme, base) for theme in maps]
    pictures += restoration_curves.of(session, run, read_networks(session, run))
    if run.analysis == "yearly":
        pictures += yearly_curves.of_hazard(session, run)
        pictures += yearly_curves.of_exceedance(session, run)
    if run.analysis != "earthquake":
        return [*pictures, *filter(None, [fn_picture(session, run)])]
    found, (size,) = outcomes.of(session, run), session.rows("report/facts.size", run_id=run.run_id)
    pictures += [outcome.picture(kind) for outcome in found if outcome.varies for kind in ("histogram", "exceedance")]
    return pictures + outcomes.convergence(run, found) + curves.of_fragility(session, run, size)
