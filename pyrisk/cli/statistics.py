"""Outputs and their means. A screen gets readable names and round figures; a pipe gets the stored ones."""

from collections.abc import Iterable

from pyrisk.cli import output
from pyrisk.report import labels
from pyrisk.report.plain_figures import rounded, rounded_with_error
from pyrisk.runs.results import Statistic


def name_of(measure: str, zone: str | None = None) -> str:
    if output.on_screen():
        return labels.output(measure, zone)
    return f"{measure} in {zone}" if zone else measure


def figure(value: float | None) -> str:
    return rounded(value) if output.on_screen() and value is not None else output.figure(value)


def with_error(statistic: Statistic) -> str:
    # Where nothing varies, the error is only that of rounding. A yearly run has no extremes to tell by.
    varies = statistic.min is None or statistic.min != statistic.max
    error = statistic.standard_error and statistic.standard_error * varies
    if output.on_screen():
        return rounded_with_error(statistic.mean, error or 0)
    text = "n/a" if error is None else output.figure(float(f"{error:.2g}")).replace("0e-", "e-")
    return f"{output.figure(statistic.mean)} ± {text}"


def print_caveats(measures: Iterable[str]) -> None:
    """Under a table: what the measures are whose names could mislead."""
    for measure in measures:
        if measure in labels.CAVEATS:
            output.paragraph(f"{name_of(measure)}: {labels.CAVEATS[measure]}.")
