"""Seismic and fire risk of pipelines and lifelines, computed in PostGIS.

database = pyrisk.connect()
pyrisk.load(database, "town", "pipeline", "pipes.gpkg")
run = pyrisk.run(database, pyrisk.read_study("study.toml"))
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pyrisk.errors import DatabaseError, InputError, PyriskError
from pyrisk.version import __version__

if TYPE_CHECKING:
    from pyrisk.analysis.one_crossing import CrossingResult, FaultOffset, crossing
    from pyrisk.analysis.one_release import Reach, Release, consequence
    from pyrisk.analysis.plan.recipe import plan
    from pyrisk.analysis.refreshing import Refreshed, forget_study, refresh
    from pyrisk.analysis.running import run
    from pyrisk.analysis.sensitivity.recipe import sensitivity
    from pyrisk.analysis.sensitivity.results import DataAdvice, MeasureEffect, MovedAssumption, Sensitivity
    from pyrisk.catalogue.recipe import AreaRates, rates
    from pyrisk.db.database import Database, Status, connect
    from pyrisk.demo.tour import Demo, DemoReport, run_demo
    from pyrisk.export import export_run
    from pyrisk.export.tables import Exported
    from pyrisk.fragility.description import PipeDescription
    from pyrisk.fragility.description_file import read_pipe
    from pyrisk.fragility.fit import FragilityFit, fit_fragility
    from pyrisk.fragility.ida import IdaResult, run_ida
    from pyrisk.fragility.plots import plot_fragility
    from pyrisk.fragility.records import Record, read_records
    from pyrisk.fragility.results_file import write_ida
    from pyrisk.fragility.store import store_fragility
    from pyrisk.inventory.cities import CityCheck, NetworkCheck, UnfedPiece, drop_city, list_cities, load_history
    from pyrisk.inventory.loader import load
    from pyrisk.inventory.loading import LoadReport
    from pyrisk.inventory.model_tables import ModelLoadReport, export_model, list_model_tables, load_model
    from pyrisk.inventory.recipes import read_recipe
    from pyrisk.report.city_check import check_city
    from pyrisk.report.comparison import Comparison, Difference, compare
    from pyrisk.report.comparison_report import write_comparison
    from pyrisk.report.plan_report import write_plan_report
    from pyrisk.report.run_report import write_report
    from pyrisk.report.sensitivity_report import write_sensitivity
    from pyrisk.runs.plans import CurvePoint, Plan, PlanItem, Saving, get_plan, list_plans
    from pyrisk.runs.results import ReturnPeriod, Run, SourceShare, Statistic, get_run, list_runs, prune
    from pyrisk.starter.new_study import NewStudy, new_study
    from pyrisk.study.keys import Study
    from pyrisk.study.study_file import make_study, read_study
    from pyrisk.watching.outcomes import WatchedEvent, WatchRound
    from pyrisk.watching.pruning import prune_grids
    from pyrisk.watching.recipe import watch

# Imported on first use, so that a command pays only for the libraries it needs.
_HOMES = {
    "analysis.one_crossing": ("CrossingResult", "FaultOffset", "crossing"),
    "analysis.one_release": ("Reach", "Release", "consequence"),
    "analysis.plan.recipe": ("plan",),
    "runs.plans": ("CurvePoint", "Plan", "PlanItem", "Saving", "get_plan", "list_plans"),
    "analysis.refreshing": ("Refreshed", "forget_study", "refresh"),
    "runs.results": ("ReturnPeriod", "Run", "SourceShare", "Statistic", "get_run", "list_runs", "prune"),
    "analysis.running": ("run",),
    "starter.new_study": ("NewStudy", "new_study"),
    "analysis.sensitivity.recipe": ("sensitivity",),
    "analysis.sensitivity.results": ("DataAdvice", "MeasureEffect", "MovedAssumption", "Sensitivity"),
    "report.sensitivity_report": ("write_sensitivity",),
    "study.keys": ("Study",),
    "study.study_file": ("make_study", "read_study"),
    "db.database": ("Database", "Status", "connect"),
    "inventory.cities": ("CityCheck", "NetworkCheck", "UnfedPiece", "drop_city", "list_cities", "load_history"),
    "inventory.loader": ("load",),
    "inventory.loading": ("LoadReport",),
    "inventory.recipes": ("read_recipe",),
    "inventory.model_tables": ("ModelLoadReport", "export_model", "list_model_tables", "load_model"),
    "catalogue.recipe": ("AreaRates", "rates"),
    "demo.tour": ("Demo", "DemoReport", "run_demo"),
    "export": ("export_run",),
    "export.tables": ("Exported",),
    "fragility.description": ("PipeDescription",),
    "fragility.description_file": ("read_pipe",),
    "fragility.fit": ("FragilityFit", "fit_fragility"),
    "fragility.ida": ("IdaResult", "run_ida"),
    "fragility.plots": ("plot_fragility",),
    "fragility.records": ("Record", "read_records"),
    "fragility.results_file": ("write_ida",),
    "fragility.store": ("store_fragility",),
    "report.city_check": ("check_city",),
    "report.comparison": ("Comparison", "Difference", "compare"),
    "report.comparison_report": ("write_comparison",),
    "report.plan_report": ("write_plan_report",),
    "report.run_report": ("write_report",),
    "watching.outcomes": ("WatchedEvent", "WatchRound"),
    "watching.pruning": ("prune_grids",),
    "watching.recipe": ("watch",),
}

__all__ = [
    "AreaRates",
    "CityCheck",
    "Comparison",
    "CrossingResult",
    "CurvePoint",
    "DataAdvice",
    "Database",
    "DatabaseError",
    "Demo",
    "DemoReport",
    "Difference",
    "Exported",
    "FaultOffset",
    "FragilityFit",
    "IdaResult",
    "InputError",
    "LoadReport",
    "MeasureEffect",
    "ModelLoadReport",
    "MovedAssumption",
    "NetworkCheck",
    "NewStudy",
    "PipeDescription",
    "Plan",
    "PlanItem",
    "PyriskError",
    "Reach",
    "Record",
    "Refreshed",
    "Release",
    "ReturnPeriod",
    "Run",
    "Saving",
    "Sensitivity",
    "SourceShare",
    "Statistic",
    "Status",
    "Study",
    "UnfedPiece",
    "WatchRound",
    "WatchedEvent",
    "__version__",
    "check_city",
    "compare",
    "connect",
    "consequence",
    "crossing",
    "drop_city",
    "export_model",
    "export_run",
    "fit_fragility",
    "forget_study",
    "get_plan",
    "get_run",
    "list_cities",
    "list_model_tables",
    "list_plans",
    "list_runs",
    "load",
    "load_history",
    "load_model",
    "make_study",
    "new_study",
    "plan",
    "plot_fragility",
    "prune",
    "prune_grids",
    "rates",
    "read_pipe",
    "read_recipe",
    "read_records",
    "read_study",
    "refresh",
    "run",
    "run_demo",
    "run_ida",
    "sensitivity",
    "store_fragility",
    "watch",
    "write_comparison",
    "write_ida",
    "write_plan_report",
    "write_report",
    "write_sensitivity",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"pyrisk.{module}"), name)
    raise AttributeError(f"module 'pyrisk' has no attribute {name!r}")
