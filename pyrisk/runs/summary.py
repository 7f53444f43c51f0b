"""The distribution of each output over the iterations."""

import json
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyrisk.models import distributions
from pyrisk.runs.context import RunContext


def describe(values: NDArray[Any]) -> dict[str, Any]:
    sd = float(values.std(ddof=1)) if len(values) > 1 else np.nan
    p05, p50, p95 = np.percentile(values, (5, 50, 95))
    return {
        "mean": float(values.mean()),
        "sd": sd,
        "standard_error": sd / len(values) ** 0.5,
        "p05": p05,
        "p50": p50,
        "p95": p95,
        "min": float(values.min()),
        "max": float(values.max()),
        "min_iteration": int(values.argmin()) + 1,
        "max_iteration": int(values.argmax()) + 1,
    }


def _tables(outputs: Mapping[tuple[str, str | None], NDArray[Any]]) -> dict[str, list[dict[str, Any]]]:
    described, fitted = [], []
    for (measure, zone), values in outputs.items():
        key = {"measure": measure, "zone": zone}
        described.append(key | describe(values))
        for place, fit in enumerate(distributions.fit(values)):
            own = {"parameters": json.dumps(fit.parameters), "best": place == 0, "adequate": fit.adequate}
            fitted.append(key | vars(fit) | own)
    return {"summary": described, "distribution_fit": fitted}


@contextmanager
def stored_after(context: RunContext, outputs: Mapping[tuple[str, str | None], NDArray[Any]]) -> Iterator[None]:
    """Works on each iteration's values, by measure and zone, while the block waits for the database."""
    with ThreadPoolExecutor(1) as pool:
        working = pool.submit(_tables, outputs)
        yield
    for table, rows in working.result().items():
        if rows:
            context.store(table, {name: [row[name] for row in rows] for name in rows[0]})
