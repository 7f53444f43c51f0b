"""Decides when a study that asks for a precision has drawn enough."""

import math

from pyrisk.analysis.earthquake.outputs import ZONE_MEASURES, Outputs
from pyrisk.errors import InputError, suggest
from pyrisk.study.keys import Study

_FIRST_LOOK = 1000  # iterations; fewer would give a poor estimate of the error itself
_MOST_GROWTH = 2  # between looks, since a rare large value makes an early estimate far too high


class Stopping:
    def __init__(self, study: Study) -> None:
        self._study, self._error = study, math.inf
        self.next_look = min(_FIRST_LOOK, study.iterations) if study.precision else study.iterations

    @property
    def _output(self) -> tuple[str, str | None]:
        wanted = self._study.precision
        assert wanted
        zoned = wanted.measure in ZONE_MEASURES
        return wanted.measure, (wanted.zone or self._study.people.ranking_zone) if zoned else None

    def is_enough(self, so_far: Outputs) -> bool:
        wanted = self._study.precision
        if wanted is None:
            return False
        if self._output not in so_far:
            hint = suggest(wanted.measure, {measure for measure, _ in so_far})
            raise InputError(f"precision.measure: this study has no output '{wanted.measure}'. {hint}")
        values = so_far[self._output]
        if len(values) < self.next_look:
            return False
        # An output that has never left zero has shown nothing of its size.
        if len(values) > 1 and values.any():
            self._error = float(values.std(ddof=1) / values.mean()) / len(values) ** 0.5
        growth = min((self._error / wanted.relative_error) ** 2, _MOST_GROWTH)
        self.next_look = min(math.ceil(len(values) * growth), self._study.iterations)
        return self._error <= wanted.relative_error

    def notes(self, iterations: int) -> list[str]:
        if (wanted := self._study.precision) is None:
            return []
        name = " in ".join(filter(None, self._output))
        found = f"its standard error is {100 * self._error:.3g}% of its mean"
        if self._error <= wanted.relative_error:
            return [f"The precision asked of {name} was reached after {iterations:,} iterations: {found}."]
        why = f"{found}. Raise iterations" if math.isfinite(self._error) else "it was 0 in all. Choose another measure"
        return [f"The precision asked of {name} was NOT reached in {iterations:,} iterations: {why}."]
