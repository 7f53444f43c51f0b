"""Every figure of a run: its maps, and the charts of its report."""

from pyrisk.db.session import Session
from pyrisk.report import base_map, curves, footprints, map_picture, outcomes, themes
from pyrisk.report.drawing import Picture
from pyrisk.report.run_report import table_rows
from pyrisk.runs.results import Run


def of(session: Session, run: Run, iterations: dict[str, int]) -> list[Picture]:
    """The main one first."""
    maps = themes.of(session, run)
    base = base_map.of(session, run, maps)
    maps += [footprints.as_theme(session, run, name, iteration) for name, iteration in iterations.items()]
    pictures = [map_picture.of(theme, base) for theme in maps]
    if run.analysis == "gas_risk":
        fn_curve, criteria = table_rows(session, run, "fn_curve"), session.value("report/facts.criteria")
        return pictures + [curves.of_societal_risk({"these lines": fn_curve}, criteria)] * bool(fn_curve)
    found, (size,) = outcomes.of(session, run), session.rows("report/facts.size", run_id=run.run_id)
    pictures += [outcome.picture(kind) for outcome in found if outcome.varies for kind in ("histogram", "exceedance")]
    return pictures + outcomes.convergence(run, found) + curves.of_fragility(session, run, size)
