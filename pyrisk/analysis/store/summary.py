"""Stores the summary of a run's outputs."""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from pyrisk.runs.context import RunContext

if TYPE_CHECKING:  # gas risk need not load the earthquake's stages
    from pyrisk.analysis.compute.statistics import Distribution


def store_means(context: RunContext, by_measure: dict[str, float]) -> None:
    """Write result.summary for outputs that are summed and not drawn."""
    context.store("summary", {"measure": list(by_measure), "mean": np.array(list(by_measure.values()), float)})


def sample_size(iterations: int, of_the_run: int) -> int | None:
    """The value of result.summary.sampled_iterations, for an output of so many."""
    return iterations if iterations < of_the_run else None


def store_distributions(context: RunContext, distributions: list["Distribution"], iterations: int) -> None:
    """Write result.summary and result.distribution_fit."""
    summary_rows, fit_rows = [], []
    for distribution in distributions:
        output = distribution.output._asdict()
        sampled = {"sampled_iterations": sample_size(distribution.iterations, iterations)}
        summary_rows.append(output | asdict(distribution.statistics) | sampled)
        for place, fit in enumerate(distribution.fits):
            row = {
                "distribution": fit.distribution,
                "parameters": json.dumps(fit.parameters),
                "zero_share": fit.zero_share,
                "ks_distance": fit.ks_distance,
                "p_value": fit.p_value,
                "adequate": fit.adequate,
                "best": place == 0,
            }
            fit_rows.append(output | row)
    _store_rows(context, "summary", summary_rows)
    _store_rows(context, "distribution_fit", fit_rows)


def _store_rows(context: RunContext, table: str, rows: list[dict[str, Any]]) -> None:
    if rows:
        context.store(table, {name: [row[name] for row in rows] for name in rows[0]})
