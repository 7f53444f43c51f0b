"""Reads a study's stages as its run does, and draws the run's own answer, which the variants then scale."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from pyrisk.analysis.compute.year import Year, per_earthquake
from pyrisk.analysis.open_study import open_study
from pyrisk.analysis.sensitivity.measures import main_measures
from pyrisk.analysis.sensitivity.sampling import Fires, Variant
from pyrisk.analysis.simulation import simulate
from pyrisk.damage.read.assets import Assets
from pyrisk.runs.context import RunContext
from pyrisk.runs.trial import TrialContext
from pyrisk.runs.weights import standard_error


@dataclass(frozen=True)
class Baseline(Variant):
    """The study as it stands."""

    assets: Assets


@dataclass(frozen=True)
class Answers:
    by_measure: dict[str, float]
    standard_errors: dict[str, float]
    iterations: int


@contextmanager
def open_baseline(context: TrialContext) -> Iterator[Baseline]:
    """With the study's retrofit in place."""
    with open_study(context) as study:
        fires = Fires(study.harm, study.lone_fires) if study.harm and study.lone_fires else None
        yield Baseline(study.scenario, fires, study.assets)


def draw_answers(context: RunContext, baseline: Baseline) -> Answers:
    """The means that a run would store. Its notes go to the context."""
    scenario, fires = baseline.scenario, baseline.fires
    year = Year(scenario.networks, fires.alone if fires else None) if scenario.integration else None
    results = simulate(context, scenario, fires.harm if fires else None, None, year)
    context.notes += results.notes
    outputs = year.terms(results.outputs) if year else per_earthquake(results.outputs)
    by_measure = main_measures(outputs)
    return Answers(
        by_measure={measure: float(values.mean()) for measure, values in by_measure.items()},
        standard_errors={measure: standard_error(values) for measure, values in by_measure.items()},
        iterations=results.iterations,
    )
