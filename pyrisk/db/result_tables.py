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
_GAS_RISK = ("gas_risk",)
_BOTH = _EARTHQUAKE + _GAS_RISK

# In the order of export, with each analysis's main table first.
RESULT_TABLES = (
    ResultTable("segment", _EARTHQUAKE, id_column="segment_id"),
    ResultTable("facility", _EARTHQUAKE),
    ResultTable("building_exposure", _EARTHQUAKE, tied_by_trigger=True),
    ResultTable("land_use_exposure", _EARTHQUAKE),
    ResultTable("excluded_asset", _EARTHQUAKE),
    ResultTable("risk_contour", _GAS_RISK),
    ResultTable("gas_segment", _GAS_RISK, id_column="segment_id"),
    ResultTable("building_risk", _GAS_RISK, tied_by_trigger=True),
    ResultTable("individual_risk", _GAS_RISK, id_column="point_id", tied_by_trigger=True),
    ResultTable("threat_zone", _GAS_RISK),
    ResultTable("worst_kilometre", _GAS_RISK),
    ResultTable("run", _BOTH, id_column="run_id"),
    ResultTable("summary", _BOTH),
    ResultTable("distribution_fit", _EARTHQUAKE),
    ResultTable("segment_exposure", _EARTHQUAKE, tied_by_trigger=True),
    ResultTable("zone_size", _EARTHQUAKE, tied_by_trigger=True),
    ResultTable("iteration", _EARTHQUAKE, id_column="iteration"),
    ResultTable("iteration_zone", _EARTHQUAKE, tied_by_trigger=True),
    ResultTable("iteration_network", _EARTHQUAKE, tied_by_trigger=True),
    ResultTable("failure", _EARTHQUAKE, tied_by_trigger=True),
    ResultTable("fn_curve", _GAS_RISK),
    ResultTable("contour_land_use", _GAS_RISK),
    ResultTable("pipeline_risk", _GAS_RISK),  # a view, through which users read pipeline_share
    ResultTable("note", _BOTH),
    ResultTable("pipeline_share", exported_for=(), id_column=None, tied_by_trigger=True),
)

TIED_BY_TRIGGER = tuple(table.name for table in RESULT_TABLES if table.tied_by_trigger)


def exported_tables(analysis: str) -> list[str]:
    """The names of the tables in an export of this analysis, the main one first."""
    return [table.name for table in RESULT_TABLES if analysis in table.exported_for]
