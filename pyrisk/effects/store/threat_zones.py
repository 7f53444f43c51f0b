"""Stores the land that a rupture anywhere on each line can expose to set levels of H2S and of blast."""

from pyrisk.effects.compute.threat_zones import ThreatShapes
from pyrisk.runs.context import RunContext
from pyrisk.runs.records import as_columns


def store_threat_zones(context: RunContext, threats: ThreatShapes, srid: int) -> None:
    """Write result.threat_zone. `srid` is that of the map that the shapes are for."""
    if not threats.shapes:
        return
    session = context.session
    session.execute("effects/store.create_threat_shape")
    session.copy("pg_temp.threat_shape", as_columns(threats.shapes))
    session.copy("pg_temp.segment_shape", {"segment_id": threats.segment_ids, "shape_no": threats.shape_no})
    swept = context.study.gas_risk.method != "worst_case"  # else failures sit at the midpoints only
    session.execute("effects/store.threat_zones", run_id=context.run_id, srid=srid, swept=swept)
