"""The tables of a run's results. The views in `latest`, the triggers and the exports all follow this list.

Their columns are declared in pyrisk/db/tables/, which imports SQLAlchemy and so is too slow for most commands.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class ResultTable:
    """A table or view of the result schema."""

    name: str
    exported_for: tuple[str, ...]
    """The analyses whose exports hold it."""
    id_column: str | None = "row_no"
    """The integer that numbers a run's rows, from which its view in `latest` makes an id. None: it has no view."""
    tied_by_trigger: bool = False
    """Whether a trigger ties its rows to their run, as a foreign key is too slow for so many."""


_EARTHQUAKE = ("earthquake",)
_YEARLY = ("yearly",)
_DRAWN = ("earthquake", "yearly")
_RISK_MAPS = ("gas_risk", "yearly")
_ALL = ("earthquake", "gas_risk", "yearly")

# In the order of export, with each analysis's main table first.
RESULT_TABLES = (
    ResultTable("segment", _EARTHQUAKE, id_column="segment_id"),
    ResultTable("facility", _EARTHQUAKE),
    ResultTable("building_exposure", _EARTHQUAKE, tied_by_trigger=True),
    ResultTable("land_use_exposure", _EARTHQUAKE),
    ResultTable("excluded_asset", _EARTHQUAKE),
    ResultTable("yearly_segment", _YEARLY, id_column="segment_id"),
    ResultTable("yearly_facility", _YEARLY),
    ResultTable("crossing", _DRAWN, id_column="crossing_no"),
    ResultTable("inspection", _EARTHQUAKE, id_column="rank"),
    ResultTable("node_service", _DRAWN, tied_by_trigger=True),
    ResultTable("network_edge", _DRAWN, tied_by_trigger=True),
    ResultTable("risk_contour", _RISK_MAPS),
    ResultTable("cause_contour", _YEARLY),
    ResultTable("gas_segment", _RISK_MAPS, id_column="segment_id"),
    ResultTable("building_risk", _RISK_MAPS, tied_by_trigger=True),
    ResultTable("individual_risk", _RISK_MAPS, id_column="point_id", tied_by_trigger=True),
    ResultTable("threat_zone", _RISK_MAPS),
    ResultTable("worst_kilometre", _RISK_MAPS),
    ResultTable("run", _ALL, id_column="run_id"),
    ResultTable("summary", _ALL),
    ResultTable("service_network", _DRAWN),
    ResultTable("restoration", _EARTHQUAKE),
    ResultTable("return_period", _YEARLY),
    ResultTable("exceedance", _YEARLY),
    ResultTable("hazard_curve", _YEARLY),
    ResultTable("source_share", _YEARLY),
    ResultTable("source_rate", _YEARLY),
    ResultTable("distribution_fit", _EARTHQUAKE),
    ResultTable("segment_exposure", _EARTHQUAKE, tied_by_trigger=True),
    ResultTable("zone_size", _DRAWN, tied_by_trigger=True),
    ResultTable("iteration", _DRAWN, id_column="iteration"),
    ResultTable("iteration_zone", _DRAWN, tied_by_trigger=True),
    ResultTable("iteration_network", _DRAWN, tied_by_trigger=True),
    ResultTable("iteration_service", _DRAWN, tied_by_trigger=True),
    ResultTable("failure", _DRAWN, tied_by_trigger=True),
    ResultTable("fn_curve", _RISK_MAPS),
    ResultTable("contour_land_use", _RISK_MAPS),
    ResultTable("pipeline_risk", _RISK_MAPS),  # a view, through which users read pipeline_share
    ResultTable("note", _ALL),
    ResultTable("crossing_zone_size", exported_for=()),
    ResultTable("summary_term", exported_for=()),
    ResultTable("pipeline_share", exported_for=(), id_column=None, tied_by_trigger=True),
)

PLAN_TABLES = ("plan_item", "plan", "plan_saving", "plan_curve", "plan_note")
"""Those of a plan, which belongs to no run, in the order of export. sql/schema/44_plans.sql makes their views."""

SENSITIVITY_TABLES = (
    "sensitivity",
    "sensitivity_assumption",
    "sensitivity_effect",
    "sensitivity_advice",
    "sensitivity_note",
)
"""Those of a sensitivity study, which belongs to no run either. sql/schema/45_sensitivity.sql makes their views."""

TIED_BY_TRIGGER = tuple(table.name for table in RESULT_TABLES if table.tied_by_trigger)


def exported_tables(analysis: str) -> list[str]:
    """The names of the tables in an export of this analysis, the main one first."""
    return [table.name for table in RESULT_TABLES if analysis in table.exported_for]
