"""Stores result.crossing: the crossings that a run assessed, and those that it can only point out."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pyrisk.damage.compute.crossing_shipped import checked_coefficients
from pyrisk.damage.compute.crossings import CrossingChances
from pyrisk.damage.compute.fault_slip import OFFSET_LEVELS_M
from pyrisk.damage.compute.pipe_damage import ExpectedFailures, PipeDamage, SegmentMeans
from pyrisk.models.arrays import Floats
from pyrisk.runs.context import RunContext, notes_about
from pyrisk.runs.notes import Note, Subject, Topic
from pyrisk.wording import count, some


@notes_about(Subject.PIPES)
def store_crossings(context: RunContext, damage: PipeDamage, means: SegmentMeans, deaths: Floats) -> None:
    """For a scenario. `deaths` is by segment, crossings included."""
    rows, failures, pga_g = damage.pipes.crossings.rows, means.failures, np.exp(means.site.ln_pga_g)
    context.session.execute("damage/crossings.create_result")
    if means.crossings:
        by_level = zip(OFFSET_LEVELS_M, means.crossings.p_exceeded.T, strict=True)
        chances = {
            "p_offset": means.crossings.p_offset,
            **{f"p_over_{level}": chance for level, chance in by_level},
            "p_failure": failures.leaks[rows] + failures.breaks[rows],
            "p_break": failures.breaks[rows],
            "p_ignition": failures.fires[rows],
        }
        at_most_1 = {name: np.minimum(chance, 1) for name, chance in chances.items()}  # a mean may round above it
        _add_assessed(context, damage, at_most_1 | {"pga_g": pga_g[rows], "deaths": deaths[rows]})

    others = context.session.arrays("damage/crossings.not_assessed")
    strong_g = checked_coefficients("trace", context.model_rows("crossing_coefficient", model="trace"))["strong_pga_g"]
    pga_there_g = pga_g[others["host_id"] - 1]
    listed = pga_there_g >= strong_g
    context.session.copy(
        "pg_temp.crossing_result", {"crossing_no": others["crossing_no"][listed], "pga_g": pga_there_g[listed]}
    )
    if context.study.shaking.shakemap:
        reason = "A ShakeMap does not say whether they slipped: inspect these places"
    else:
        reason = "The study's earthquake is on none of them. To assess one, give it as earthquake.fault, with models"
    _insert(context, f" in shaking of {strong_g:g} g or more", reason)


def store_yearly_crossings(
    context: RunContext,
    damage: PipeDamage,
    per_year: ExpectedFailures,
    of_faults: CrossingChances | None,
    failures_error: Floats,
    deaths_per_year: Floats,
) -> None:
    """For a yearly run. `deaths_per_year` is by segment, crossings included."""
    rows = damage.pipes.crossings.rows
    context.session.execute("damage/crossings.create_result")
    if of_faults:
        by_level = zip(OFFSET_LEVELS_M, of_faults.exceeded.T, strict=True)
        rates = {
            "offsets_per_year": of_faults.offset,
            **{f"over_{level}_per_year": rate for level, rate in by_level},
            "failures_per_year": per_year.failures[rows],
            "failures_standard_error": failures_error,
            "breaks_per_year": per_year.breaks[rows],
            "fires_per_year": damage.on_all_segments(per_year.fires)[rows].sum(axis=1),
            "deaths_per_year": deaths_per_year[rows],
        }
        _add_assessed(context, damage, rates)
    others = context.session.arrays("damage/crossings.not_assessed")
    context.session.copy("pg_temp.crossing_result", {"crossing_no": others["crossing_no"]})
    _insert(
        context,
        "",
        "Those faults have no earthquakes in this study. They need rates, or slip that does not all creep",
    )


def _add_assessed(context: RunContext, damage: PipeDamage, columns: Mapping[str, Any]) -> None:
    crossings = damage.crossings
    assert crossings
    described = {
        "crossing_no": np.arange(len(crossings)) + 1,
        "movement": crossings.movements,
        "model": [pipe.model for pipe in crossings.pipes],
    }
    context.session.copy("pg_temp.crossing_result", described | dict(columns))


def _insert(context: RunContext, where: str, reason: str) -> None:
    """Write the rows of pg_temp.crossing_result, and warn of those that were not assessed."""
    default_product = context.study.pipes.default_product
    (left,) = context.session.rows("damage/crossings.store", run_id=context.run_id, default_product=default_product)
    if left["crossings"]:
        text = (
            f"Not assessed: {count(left['crossings'], 'crossing')} of loaded faults ({some(left['faults'])}){where}, "
            f"on the pipelines {some(left['pipelines'])}. An offset there can break the pipe. {reason}. "
            "result.crossing lists them."
        )
        context.notes.append(Note.warning(text, topic=Topic.FAULT_CROSSING))
