"""Stores the figures that sum up a year, with their standard errors."""

from dataclasses import dataclass, replace

from pyrisk.analysis.compute.outputs import Outputs
from pyrisk.analysis.compute.year import DEATHS, FAILURES, FIRES
from pyrisk.analysis.store.summary import sample_size
from pyrisk.exposure.read.connections import array_literal
from pyrisk.models.arrays import Floats
from pyrisk.runs import weights
from pyrisk.runs.context import RunContext

_TERMS_KEPT = 10_000  # enough to show how two runs go together


@dataclass(frozen=True)
class _Figure:
    measure: str
    zone: str | None
    mean: float
    terms: Floats | None = None  # by event; None for what is summed and not drawn

    @property
    def standard_error(self) -> float | None:
        return None if self.terms is None else weights.standard_error(self.terms)


def store_summary(context: RunContext, terms: Outputs, summed: dict[str, float], events: int) -> None:
    """Write result.summary and summary_term. `summed` has the figures that no draw gives, the everyday ones too."""
    of_earthquakes = {
        output: _Figure(f"{output.measure}_per_year", output.zone, float(values.mean()), values)
        for output, values in terms.items()
    }
    others = {measure: _Figure(measure, None, value) for measure, value in summed.items()}
    figures = []
    for output in (DEATHS, FIRES, FAILURES):
        part = of_earthquakes.pop(output)
        everyday = others.pop(f"everyday_{part.measure}", None)
        figures.append(replace(part, mean=part.mean + (everyday.mean if everyday else 0)))
        figures.append(replace(part, measure=f"earthquake_{part.measure}"))
        figures += [everyday] if everyday else []
    figures += [*of_earthquakes.values(), *others.values()]

    names = ("measure", "zone", "mean", "standard_error")
    sampled = [None if figure.terms is None else sample_size(len(figure.terms), events) for figure in figures]
    described = {name: [getattr(figure, name) for figure in figures] for name in names}
    context.store("summary", described | {"sampled_iterations": sampled})
    drawn = {row_no: figure.terms for row_no, figure in enumerate(figures, start=1) if figure.terms is not None}
    columns = {"row_no": list(drawn), "terms": [array_literal(values[:_TERMS_KEPT]) for values in drawn.values()]}
    context.store("summary_term", columns, first_row_no=None)
