"""The distribution of each output over iterations of equal weight."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyrisk.analysis.compute.outputs import Output, Outputs
from pyrisk.models import distributions


@dataclass(frozen=True)
class Statistics:
    """The fields are columns of result.summary. NaN is not known."""

    mean: float
    sd: float
    standard_error: float
    p05: float
    p50: float
    p95: float
    min: float
    max: float
    min_iteration: int
    max_iteration: int


@dataclass(frozen=True)
class Distribution:
    output: Output
    iterations: int
    statistics: Statistics
    fits: list[distributions.Fit]  # the best first


def _statistics(values: NDArray[Any]) -> Statistics:
    sd = float(values.std(ddof=1)) if len(values) > 1 else np.nan
    p05, p50, p95 = np.percentile(values, (5, 50, 95))
    return Statistics(
        mean=float(values.mean()),
        sd=sd,
        standard_error=sd / len(values) ** 0.5,
        p05=p05,
        p50=p50,
        p95=p95,
        min=float(values.min()),
        max=float(values.max()),
        min_iteration=int(values.argmin()) + 1,
        max_iteration=int(values.argmax()) + 1,
    )


def distributions_of(outputs: Outputs) -> list[Distribution]:
    return [
        Distribution(output, len(values), _statistics(values), distributions.fit(values))
        for output, values in outputs.items()
    ]
