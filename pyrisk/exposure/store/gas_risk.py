"""Stores a map of risk with its parts by cause, and each gas segment's share of the everyday risk."""

from collections.abc import Mapping

import numpy as np
import shapely

from pyrisk.damage.compute.gas_failures import GasSegment
from pyrisk.exposure.compute.contours import trace_contour
from pyrisk.exposure.compute.grid import Grid, GridRisk
from pyrisk.exposure.compute.risk_sums import MappedRisk
from pyrisk.exposure.compute.worst_kilometres import WorstKilometre
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.terms import OPENINGS
from pyrisk.runs import batches
from pyrisk.runs.context import RunContext
from pyrisk.runs.records import as_columns

_ROWS_AT_ONCE = 200_000
_NO_RISK = GridRisk.sum_of([])

Parts = Mapping[str, MappedRisk]
"""By cause: earthquake and everyday. A study of gas risk has none."""


def _insert(context: RunContext, query: str, **arguments: object) -> None:
    """Run one of this file's queries, which all get the run and the limits of the classes of risk."""
    settings = context.study.gas_risk
    context.session.execute(
        f"exposure/store_gas_risk.{query}",
        run_id=context.run_id,
        acceptable=settings.acceptable_per_year,
        intolerable=settings.intolerable_per_year,
        **arguments,
    )


def store_mapped_risk(
    context: RunContext, grid: Grid, total: MappedRisk, parts: Parts, resolved_per_year: float | None = None
) -> None:
    """Write the tables that hold the total, with its parts beside it. The receptors must have been read.

    In a yearly run, the F-N curve rests on few events below `resolved_per_year`.
    """
    _store_grid(context, grid, total, parts)
    _store_building_risk(context, total, parts)
    deaths, per_year = total.fn_steps
    by_cause = {f"{cause}_frequency_per_year": part.fn_steps.at(deaths) for cause, part in parts.items()}
    marks = {} if resolved_per_year is None else {"few_events": per_year < resolved_per_year}
    context.store("fn_curve", {"deaths": deaths, "frequency_per_year": per_year, **by_cause, **marks})
    _store_contours(context, grid, total, parts)


def _store_grid(context: RunContext, grid: Grid, total: MappedRisk, parts: Parts) -> None:
    """Write result.individual_risk and result.pipeline_share."""
    context.progress("Storing the grid", 0, None)
    context.session.execute("exposure/store_gas_risk.create_point")
    keys = total.on_grid.keys
    point_ids = np.arange(len(keys)) + 1
    for batch in batches.by_count(len(keys), _ROWS_AT_ONCE):
        lon, lat = grid.degrees_of(keys[batch]).T
        points = {"point_id": point_ids[batch], "risk": total.on_grid.per_year[batch], "lon": lon, "lat": lat}
        points |= {cause: part.on_grid.at_keys(keys[batch]) for cause, part in parts.items()}
        context.session.copy("pg_temp.point", points)
    _insert(context, "individual_risk")

    stored = 0
    for pipeline_key, risk in total.by_pipeline.items():
        rows = {
            "pipeline_key": np.full(len(risk), pipeline_key),
            "point_id": point_ids[np.searchsorted(keys, risk.keys)],
            "risk_per_year": risk.per_year,
        }
        for cause, part in parts.items():
            rows[f"{cause}_risk_per_year"] = part.by_pipeline.get(pipeline_key, _NO_RISK).at_keys(risk.keys)
        stored += context.store("pipeline_share", rows, first_row_no=stored + 1)


def _store_building_risk(context: RunContext, total: MappedRisk, parts: Parts) -> None:
    context.session.execute("exposure/store_gas_risk.create_receptor_risk")
    at_risk = np.flatnonzero(total.at_receptors)
    rows = {"receptor_no": at_risk, "risk": total.at_receptors[at_risk]}
    rows |= {cause: part.at_receptors[at_risk] for cause, part in parts.items()}
    context.session.copy("pg_temp.receptor_risk", rows)
    _insert(context, "building_risk")


def _store_contours(context: RunContext, grid: Grid, total: MappedRisk, parts: Parts) -> None:
    """Write result.cause_contour, risk_contour and contour_land_use."""
    context.progress("Drawing contours", 0, None)
    context.uses("land_use")
    for cause, part in parts.items():
        _measure_contours(context, grid, part.on_grid)
        _insert(context, "cause_contours", cause=cause)
    if len(parts) != 1:  # a lone part is the total, and has just been measured
        _measure_contours(context, grid, total.on_grid)
    _insert(context, "contours", city=context.city, unreached=0 if parts else None)


def _measure_contours(context: RunContext, grid: Grid, risk: GridRisk) -> None:
    """Fill pg_temp.contour_piece and pg_temp.measured_contour afresh."""
    context.session.execute("exposure/store_gas_risk.create_contour_part")
    for level_per_year in context.study.gas_risk.levels:
        contour = trace_contour(risk, level_per_year, grid.cell_m)
        level = np.full(len(contour.parts), contour.level_per_year)
        context.session.copy("pg_temp.contour_part", {"level": level, "geom": shapely.to_wkb(contour.parts, hex=True)})
    _insert(context, "measure_contours", srid=grid.srid)


def store_gas_segments(
    context: RunContext,
    segments: list[GasSegment],
    failures_per_year: Floats,
    deaths_per_year: Floats,
    worst: list[WorstKilometre],
    with_people_data: Integers,
) -> None:
    """Write result.gas_segment and result.worst_kilometre.

    The failures are by segment and opening. `with_people_data` holds ids of segments.
    """
    session = context.session
    session.execute("exposure/store_gas_risk.create_gas_segments")
    segment_ids = [segment.segment_id for segment in segments]
    segment_columns = {
        "segment_id": segment_ids,
        **{f"{opening}s_per_year": failures_per_year[:, number] for number, opening in enumerate(OPENINGS)},
        "deaths_per_year": deaths_per_year,
        "share": deaths_per_year / (deaths_per_year.sum() or np.nan),
        "has_people_data": np.isin(segment_ids, with_people_data) | (deaths_per_year > 0),
    }
    session.copy("pg_temp.gas_segment_result", segment_columns)
    if worst:
        session.copy("pg_temp.stretch", as_columns(worst))
    _insert(context, "gas_segments")
