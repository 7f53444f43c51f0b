"""Runs the demo, and writes its reports and the page that links them."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from pyrisk import demo
from pyrisk.analysis.plan.recipe import plan
from pyrisk.analysis.running import run
from pyrisk.analysis.sensitivity.recipe import sensitivity
from pyrisk.db.database import Database
from pyrisk.demo import answers, published
from pyrisk.progress import Progress, silent
from pyrisk.report import page
from pyrisk.report.comparison_report import write_comparison
from pyrisk.report.plan_report import write_plan_report
from pyrisk.report.run_report import write_report
from pyrisk.report.sensitivity_report import write_sensitivity
from pyrisk.runs.processes import Processes
from pyrisk.runs.results import Run

_BUDGET = "10%"
_Start = Callable[..., Future[Any]]  # takes a function and its arguments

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


def _report_on_run(database: Database, folder: Path, finished: Run) -> DemoReport:
    title, answer = _REPORTED[finished.study]
    path = write_report(database, finished.run_id, folder / f"{finished.study}.html")
    return DemoReport(path, title, answer(finished), finished.config["defaults"])


def _report_on_sparks(database: Database, folder: Path, sparks: list[Run]) -> DemoReport:
    path = folder / "kermanshah-sparks.html"
    write_comparison(database, [one.run_id for one in sparks], path)
    title = "What if the power lines did not spark?"
    return DemoReport(path, title, answers.of_sparks(sparks[0], sparks[-1]), "published")


def _reports_on_decisions(database: Database, folder: Path, finished: Run) -> list[DemoReport]:
    """Plans on the run's study and moves its assumptions. The run's own report comes first, and quotes the latter."""
    study = demo.study_in(folder, finished.study)
    best_plan, doubts = plan(database, study, _BUDGET), sensitivity(database, study)
    of_plan = write_plan_report(database, best_plan.plan_id, folder / "kermanshah-plan.html")
    of_doubts = write_sensitivity(doubts, folder / "kermanshah-doubt.html")
    return [
        _report_on_run(database, folder, finished),
        DemoReport(of_plan, "Which pipe should be relaid first?", answers.of_a_plan(best_plan)),
        DemoReport(of_doubts, "Which assumptions matter most?", answers.of_sensitivity(doubts)),
    ]


def _do(job: Callable[[], object]) -> object:
    return job()


@contextmanager
def _second_process() -> Iterator[_Start]:
    """Gives a function that starts a job there. Jobs are done one at a time, in the order given."""
    process = Processes(1)
    try:
        submit = process.submitter(_do)
        submit(int)  # no job at all, so that it has imported pyrisk by the first
        yield lambda job, *arguments: submit(partial(job, *arguments))
    finally:
        process.stop()


def _run_and_report(
    database: Database, folder: Path, start: _Start, progress: Progress
) -> tuple[dict[str, Run], list[Run], list[DemoReport]]:
    """Every run by its study; those that differ only in their sparks; and the reports, in the index's order.

    The studies run here in turn, so their runs always get the same ids. The rest goes to the second process.
    """
    of_sparks = demo.spark_studies(folder)
    studies = [demo.study_in(folder, name) for name in (*demo.PUBLISHED_STUDIES, demo.DEFAULT_STUDY)]
    studies += [*of_sparks, demo.study_in(folder, demo.YEARLY_STUDY)]
    runs, jobs = {}, {}
    for done, study in enumerate(studies):
        progress("Running the studies", done, len(studies))
        runs[study.name] = run(database, study)
        if study.name in _REPORTED:
            job = _reports_on_decisions if study.name == demo.DEFAULT_STUDY else _report_on_run
            jobs[study.name] = start(job, database, folder, runs[study.name])

    progress("Finishing the plan and the reports", 0, None)
    sparks = [runs[demo.SPARKS_STUDY], *(runs[study.name] for study in of_sparks)]
    on_sparks = _report_on_sparks(database, folder, sparks)
    on_default, *on_decisions = Processes.answer(jobs.pop(demo.DEFAULT_STUDY))
    on_others = [Processes.answer(jobs[name]) for name in _REPORTED if name in jobs]
    return runs, sparks, [on_default, *on_others, on_sparks, *on_decisions]


def run_demo(
    database: Database, folder: str | os.PathLike[str] = "pyrisk-demo", *, progress: Progress = silent
) -> Demo:
    """Load four synthetic cities and run their studies. The folder gets their files, the reports and index.html."""
    folder = Path(folder)
    with _second_process() as start:
        demo.set_up(database, folder, progress)
        runs, sparks, reports = _run_and_report(database, folder, start, progress)

    index = folder / "index.html"
    tables = published.tables(database, runs, sparks)
    page.write(index, "demo.html", reports=reports, tables=tables, queries=demo.queries(), map=None)
    return Demo(index, reports, {study: finished.run_id for study, finished in runs.items()})
