"""Takes the blocks as they are drawn, and measures and stores them a round at a time, in bounded memory."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pyrisk.analysis.earthquake import outputs
from pyrisk.analysis.earthquake.blocks import Drawn, Scenario, Sums
from pyrisk.analysis.earthquake.dynamic_rows import DynamicRows
from pyrisk.analysis.earthquake.exposure import Exposure, Surveyor
from pyrisk.analysis.earthquake.precision import Stopping
from pyrisk.runs.context import RunContext

# A round ends at either. Longer ones repeat more of their groups of fires, and so cost less an iteration.
ROUND_ITERATIONS, _ROUND_FAILURES = 100_000, 2_000_000


@dataclass(frozen=True)
class Simulated:
    sums: Sums
    outputs: outputs.Outputs
    exposure: Exposure
    notes: list[str]


def _rounds(context: RunContext, scenario: Scenario, sums: Sums, stopping: Stopping) -> Iterator[Drawn]:
    parts: list[Drawn] = []
    for drawn, own in context.workers.map(scenario.draw, scenario.blocks):
        parts.append(drawn)
        sums.add(*own.means())
        context.progress("Drawing earthquakes", sums.iterations, scenario.iterations)
        full = sum(map(len, parts)) >= ROUND_ITERATIONS or sum(len(p.failures.row) for p in parts) >= _ROUND_FAILURES
        if full or sums.iterations >= stopping.next_look:
            whole, parts = Drawn.joined(parts), []
            yield whole


def simulate(context: RunContext, scenario: Scenario, surveyor: Surveyor, *, store: bool) -> Simulated:
    """With `store`, writes the dynamic tables."""
    networks, stopping = outputs.Networks(scenario), Stopping(context.study)
    sums, exposure, rows = Sums(), Exposure(len(scenario.pipes.segments)), DynamicRows(context, networks)
    every: outputs.Outputs = {}
    for drawn in _rounds(context, scenario, sums, stopping):
        inside = surveyor.measure(drawn, exposure, meanwhile=partial(rows.add_draws, drawn) if store else None)
        measured = replace(drawn, outcomes=drawn.outcomes | inside)
        found = outputs.of(measured, networks)
        if store:
            rows.add_measured(measured, found)
        for name, values in found.items():
            if name not in every:
                every[name] = np.empty(scenario.iterations, np.int32 if values.dtype.kind == "i" else float)
            every[name][sums.iterations - len(drawn) : sums.iterations] = values
        so_far = {name: values[: sums.iterations] for name, values in every.items()}
        if stopping.is_enough(so_far):
            break
    rows.finish()
    return Simulated(sums, so_far, exposure, stopping.notes(sums.iterations))
