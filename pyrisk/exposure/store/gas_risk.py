"""Stores the individual and the societal risk around gas lines."""

import numpy as np
import shapely

from pyrisk.damage.compute.gas_failures import GasSegment
from pyrisk.exposure.compute.contours import Contour
from pyrisk.exposure.compute.grid import Grid, GridRisk
from pyrisk.exposure.compute.societal_risk import SocietalRisk
from pyrisk.exposure.compute.worst_kilometres import WorstKilometre
from pyrisk.models.arrays import Floats
from pyrisk.models.terms import OPENINGS
from pyrisk.runs import batches
from pyrisk.runs.context import RunContext
from pyrisk.runs.records import as_columns

_ROWS_AT_ONCE = 200_000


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


def store_individual_risk(context: RunContext, grid: Grid, total: GridRisk, by_pipeline: dict[str, GridRisk]) -> None:
    """Write result.individual_risk and result.pipeline_share."""
    context.progress("Storing the grid", 0, None)
    context.session.execute("exposure/store_gas_risk.create_point")
    point_ids = np.arange(len(total)) + 1
    for batch in batches.by_count(len(total), _ROWS_AT_ONCE):
        lon, lat = grid.degrees_of(total.keys[batch]).T
        points = {"point_id": point_ids[batch], "risk": total.per_year[batch], "lon": lon, "lat": lat}
        context.session.copy("pg_temp.point", points)
    _insert(context, "individual_risk")

    stored = 0
    for pipeline_key, risk in by_pipeline.items():
        rows = {
            "pipeline_key": np.full(len(risk), pipeline_key),
            "point_id": point_ids[np.searchsorted(total.keys, risk.keys)],
            "risk_per_year": risk.per_year,
        }
        stored += context.store("pipeline_share", rows, first_row_no=stored + 1)


def store_societal_risk(
    context: RunContext,
    segments: list[GasSegment],
    failures_per_year: Floats,
    societal: SocietalRisk,
    worst: list[WorstKilometre],
) -> None:
    """Write result.gas_segment, building_risk, worst_kilometre and fn_curve."""
    session = context.session
    session.execute("exposure/store_gas_risk.create_societal")
    deaths_per_year = societal.deaths_per_year.sum(axis=1)
    segment_columns = {
        "segment_id": [segment.segment_id for segment in segments],
        **{f"{opening}s_per_year": failures_per_year[:, number] for number, opening in enumerate(OPENINGS)},
        "deaths_per_year": deaths_per_year,
        "share": deaths_per_year / (deaths_per_year.sum() or np.nan),
    }
    session.copy("pg_temp.segment_result", segment_columns)
    at_risk = np.flatnonzero(societal.risk_at_receptors)
    session.copy("pg_temp.receptor_result", {"receptor_no": at_risk, "risk": societal.risk_at_receptors[at_risk]})
    if worst:
        session.copy("pg_temp.stretch", as_columns(worst))
    _insert(context, "societal")
    deaths, frequency_per_year = societal.fn_curve.steps()
    context.store("fn_curve", {"deaths": deaths, "frequency_per_year": frequency_per_year})


def store_contours(context: RunContext, grid: Grid, contours: list[Contour]) -> None:
    """Write result.risk_contour and result.contour_land_use."""
    context.session.execute("exposure/store_gas_risk.create_contour_part")
    for contour in contours:
        level = np.full(len(contour.parts), contour.level_per_year)
        context.session.copy("pg_temp.contour_part", {"level": level, "geom": shapely.to_wkb(contour.parts, hex=True)})
    _insert(context, "contours", srid=grid.srid, city=context.city)
