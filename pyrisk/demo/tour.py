"""Runs the demo, and writes its reports and the page that links them."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from pyrisk import demo
from pyrisk.analysis.plan.recipe import plan
from pyrisk.analysis.running import run
from pyrisk.analysis.sensitivity.recipe import sensitivity
from pyrisk.analysis.sensitivity.results import Sensitivity
from pyrisk.db.database import Database
from pyrisk.demo import answers, published
from pyrisk.progress import Progress, silent
from pyrisk.report import page
from pyrisk.report.comparison_report import write_comparison
from pyrisk.report.plan_report import write_plan_report
from pyrisk.report.run_report import write_report
from pyrisk.report.sensitivity_report import write_sensitivity
from pyrisk.runs.plans import Plan
from pyrisk.runs.results import Run

_BUDGET = "10%"

# By study: what its report is about, and its answer in one line.
_REPORTED: dict[str, tuple[str, Callable[[Run], str]]] = {
    demo.DEFAULT_STUDY: ("Fuel pipes in an earthquake of magnitude 7.5", answers.of_fires),
    demo.YEARLY_STUDY: ("A year of earthquakes and everyday failures", answers.of_a_year),
    "kermanshah-fault": ("Fuel pipes in that earthquake of magnitude 7.5", answers.of_fires),
    "kermanshah-sahneh": ("The same pipes in a distant earthquake", answers.of_fires),
    "neyshabur": ("Water and power after an earthquake", answers.of_service),
    "bushehr": ("The everyday risk of gas lines", answers.of_gas_risk),
    "bushehr-worst-case": ("The same gas lines, in the worst case", answers.of_gas_risk),
}


@dataclass(frozen=True)
class DemoReport:
    """A line of the demo's index, and of its summary at a terminal."""

    path: Path
    title: str
    answer: str
    """One sentence. Up to 58 characters fit a terminal's line."""
    defaults: str = "observed"


@dataclass(frozen=True)
class Demo:
    index: Path
    """The page that links the reports."""
    reports: list[DemoReport]
    run_ids: dict[str, int]
    """By study."""


def _run_studies(database: Database, folder: Path, progress: Progress) -> tuple[dict[str, Run], list[Run]]:
    """Every run by its study; and those that differ only in their sparks."""
    of_sparks = demo.spark_studies(folder)
    studies = [demo.study_in(folder, name) for name in demo.PUBLISHED_STUDIES]
    studies += [*of_sparks, demo.study_in(folder, demo.DEFAULT_STUDY), demo.study_in(folder, demo.YEARLY_STUDY)]
    runs = {}
    for done, study in enumerate(studies):
        progress("Running the studies", done, len(studies))
        runs[study.name] = run(database, study)
    return runs, [runs[demo.SPARKS_STUDY], *(runs[study.name] for study in of_sparks)]


def _report_on_run(database: Database, folder: Path, finished: Run) -> DemoReport:
    title, answer = _REPORTED[finished.study]
    path = write_report(database, finished.run_id, folder / f"{finished.study}.html")
    return DemoReport(path, title, answer(finished), finished.config["defaults"])


def _report_on_sparks(database: Database, folder: Path, sparks: list[Run]) -> DemoReport:
    path = folder / "kermanshah-sparks.html"
    write_comparison(database, [one.run_id for one in sparks], path)
    title = "What if the power lines did not spark?"
    return DemoReport(path, title, answers.of_sparks(sparks[0], sparks[-1]), "published")


def _report_on_plan(database: Database, folder: Path, made: Plan) -> DemoReport:
    path = write_plan_report(database, made.plan_id, folder / "kermanshah-plan.html")
    return DemoReport(path, "Which pipe should be relaid first?", answers.of_a_plan(made))


def _report_on_sensitivity(folder: Path, found: Sensitivity) -> DemoReport:
    path = write_sensitivity(found, folder / "kermanshah-doubt.html")
    return DemoReport(path, "Which assumptions matter most?", answers.of_sensitivity(found))


def run_demo(
    database: Database, folder: str | os.PathLike[str] = "pyrisk-demo", *, progress: Progress = silent
) -> Demo:
    """Load four synthetic cities and run their studies. The folder gets their files, the reports and index.html."""
    folder = Path(folder)
    demo.set_up(database, folder, progress)
    runs, sparks = _run_studies(database, folder, progress)

    study = demo.study_in(folder, demo.DEFAULT_STUDY)
    progress("Planning, and moving the assumptions", 0, None)
    best_plan, doubts = plan(database, study, _BUDGET), sensitivity(database, study)

    writers: list[Callable[[], DemoReport]] = [
        *(partial(_report_on_run, database, folder, runs[study]) for study in _REPORTED),
        partial(_report_on_sparks, database, folder, sparks),
        partial(_report_on_plan, database, folder, best_plan),
        partial(_report_on_sensitivity, folder, doubts),
    ]
    reports = []
    for done, write in enumerate(writers):
        progress("Writing the reports", done, len(writers))
        reports.append(write())

    index = folder / "index.html"
    tables = published.tables(database, runs, sparks)
    page.write(index, "demo.html", reports=reports, tables=tables, queries=demo.queries(), map=None)
    return Demo(index, reports, {study: finished.run_id for study, finished in runs.items()})
