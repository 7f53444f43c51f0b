"""Writes a gas-risk run's tables."""

from itertools import groupby

import numpy as np

from pyrisk.analysis.gas_risk import grid
from pyrisk.analysis.gas_risk.contours import class_limits
from pyrisk.analysis.gas_risk.individual import GridRisk
from pyrisk.analysis.gas_risk.lines import Lines
from pyrisk.analysis.gas_risk.societal import SocietalRisk
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.terms import OPENINGS
from pyrisk.runs.context import RunContext

_ROWS_AT_ONCE = 200_000


def grid_risk(context: RunContext, on: grid.Grid, found: GridRisk, keys: Integers, risk: Floats) -> None:
    session = context.session
    session.execute("gas_risk/store.create_grid")
    for start in range(0, len(keys), _ROWS_AT_ONCE):
        span = slice(start, start + _ROWS_AT_ONCE)
        lon, lat = on.place_of(keys[span]).T
        session.copy(
            "pg_temp.point", {"point_id": start + np.arange(len(lon)) + 1, "risk": risk[span], "lon": lon, "lat": lat}
        )
    session.execute("gas_risk/store.individual_risk", **class_limits(context))
    stored = 0
    for pipeline, (own_keys, own_risk) in found.by_pipeline().items():
        rows = {"pipeline_key": np.full(len(own_keys), pipeline), "point_id": np.searchsorted(keys, own_keys) + 1}
        stored += context.store("pipeline_share", rows | {"risk_per_year": own_risk}, first_row_no=stored + 1)


def _worst_kilometres(lines: Lines, deaths: Floats) -> list[tuple[str, float, float, float]]:
    """For each pipeline: the start, length and deaths of its worst stretch, taking each segment as even."""
    found = []
    for key, group in groupby(range(len(deaths)), lambda index: lines.rows[index]["pipeline_key"]):
        own = list(group)
        marks = np.append(0, np.cumsum([1000 * lines.rows[index]["km"] for index in own]))
        total, length_m = np.append(0, np.cumsum(deaths[own])), min(1000, marks[-1])
        starts = np.unique(np.clip(np.append(marks, marks - length_m), 0, marks[-1] - length_m))
        inside = np.interp(starts + length_m, marks, total) - np.interp(starts, marks, total)
        if inside.max() > 0:
            found.append((key, float(starts[inside.argmax()]), length_m, float(inside.max())))
    return sorted(found, key=lambda stretch: -stretch[3])


def societal_risk(context: RunContext, lines: Lines, per_year: Floats, societal: SocietalRisk, peak: float) -> None:
    session, deaths = context.session, societal.by_segment.sum(axis=1)
    session.execute("gas_risk/store.create_societal")
    segments = {
        "segment_id": [row["segment_id"] for row in lines.rows],
        **{f"{opening}s_per_year": per_year[:, index] for index, opening in enumerate(OPENINGS)},
        "deaths_per_year": deaths,
        "share": deaths / (deaths.sum() or np.nan),
    }
    session.copy("pg_temp.segment_result", segments)
    at_risk = np.flatnonzero(societal.at_receptors)
    session.copy("pg_temp.receptor_result", {"receptor_no": at_risk, "risk": societal.at_receptors[at_risk]})
    worst = _worst_kilometres(lines, deaths)
    names = ("pipeline_key", "start_m", "length_m", "deaths_per_year")
    session.copy("pg_temp.stretch", {name: [stretch[index] for stretch in worst] for index, name in enumerate(names)})
    session.execute("gas_risk/store.societal", **class_limits(context))
    context.store("fn_curve", societal.fn_curve())
    indoors, outdoors = societal.by_segment.sum(axis=0)
    totals = {
        "length_km": sum(row["km"] for row in lines.rows),
        "failures_per_year": per_year.sum(),
        "ruptures_per_year": per_year[:, -1].sum(),
        "peak_individual_risk_per_year": peak,
        "deaths_per_year": deaths.sum(),
        "deaths_indoors_per_year": indoors,
        "deaths_outdoors_per_year": outdoors,
        "worst_km_deaths_per_year": worst[0][3] if worst else 0.0,
    }
    context.store("summary", {"measure": list(totals), "mean": np.array(list(totals.values()), float)})
