"""Fragility curves as the run read them, and the F-N curve."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, PercentFormatter

from pyrisk.db.session import Row, Session
from pyrisk.models.damage import fragility
from pyrisk.models.damage.pipe import LIMIT_STATES, RepairRate
from pyrisk.models.terms import DAMAGED_STATES
from pyrisk.report import labels, scales
from pyrisk.report.drawing import BLUE, INK, ORANGE, Picture
from pyrisk.runs.results import Run

MOST_CLASSES = 12
_AXES = {"pga_g": "Ground acceleration, g", "pgv_cms": "Ground velocity, cm/s", "pgd_m": "Ground displacement, m"}
_LINE = ("fn_line_from_deaths", "fn_line_per_year", "fn_line_power")
_DASHES = ("-", "--", "-.", ":")


def _lognormal(row: Row, states: Sequence[str], median: str, measure: str, axes: Axes) -> None:
    medians, betas = (np.array([row[f"{state}_{part}"] for state in states], float) for part in (median, "beta"))
    intensity = np.linspace(0, 1.6 * medians.max(), 120)
    reached = fragility.exceedance(intensity, medians, betas)
    for state, chances, colour, dashes in zip(
        states, reached.T, scales.ramp(len(states) + 1)[1:], _DASHES, strict=False
    ):
        axes.plot(intensity, chances, dashes, color=colour, label=state.replace("_", " "))
    axes.set(xlabel=_AXES[measure], ylabel="Chance of this or worse", xlim=(0, intensity[-1]), ylim=(0, 1.02))
    axes.yaxis.set_major_formatter(PercentFormatter(1, symbol=" %"))
    axes.legend(loc="lower right")


def _repair_rate(row: Row, axes: Axes) -> None:
    pgv_cms = np.linspace(0, 150, 100)
    rate = RepairRate.from_row(row).shaking(pgv_cms)
    axes.plot(pgv_cms, rate, color=ORANGE, label="brittle pipe" if row["ductile_factor"] else "before any factor")
    if row["ductile_factor"]:
        axes.plot(pgv_cms, rate * row["ductile_factor"], "--", color=BLUE, label="ductile pipe")
    axes.set(xlabel=_AXES["pgv_cms"], ylabel="Repairs a km", xlim=(0, 150), ylim=(0, None))
    axes.legend()


def of_fragility(session: Session, run: Run, size: Row) -> list[Picture]:
    def read(table: str) -> list[Row]:
        return [
            row["entry"] for row in session.rows("report/facts.model_rows", run_id=run.run_id, source=f"model.{table}")
        ]

    pictures = [
        Picture("repair-rate", f"Pipe repair rate: {row['name']}", partial(_repair_rate, row))
        for row in read("repair_rate")
        if size["km"]
    ]
    found = [
        (
            f"Pipe curve {row['name']}, for {row['length_m']:,g} m",
            partial(_lognormal, row, LIMIT_STATES, "median_cms", "pgv_cms"),
        )
        for row in read("pipe_fragility")
        if row["name"] in size["curves"]
    ]
    rows = read("fragility")
    found += [
        (name.replace("_", " ").capitalize(), partial(_lognormal, row, DAMAGED_STATES, "median", row["measure"]))
        for name in size["classes"][:MOST_CLASSES]
        for row in rows
        if row["id"] == name
    ]
    return pictures + [Picture(f"fragility-{n}", title, draw) for n, (title, draw) in enumerate(found, start=1)]


def above_the_line(fn_curve: list[Row], criteria: Mapping[str, float]) -> float | None:
    """The greatest ratio of the curve to the guide line; None where there is no such line."""
    if not set(_LINE) <= set(criteria):
        return None
    start, per_year, power = (criteria[name] for name in _LINE)
    ratios = (row["frequency_per_year"] * row["deaths"] ** power for row in fn_curve if row["deaths"] >= start)
    return float(max(ratios, default=0) / per_year) if per_year else None


def _fn(curves: Mapping[str, list[Row]], criteria: Mapping[str, float], axes: Axes) -> None:
    greatest, often = 100.0, [1e-3]
    for (name, rows), colour in zip(curves.items(), [BLUE, *scales.ramp(len(curves))], strict=False):
        deaths, frequency = np.array([(row["deaths"], row["frequency_per_year"]) for row in rows]).reshape(-1, 2).T
        if len(deaths):
            axes.step(
                [0.1, *deaths, deaths[-1]],
                [frequency[0], *frequency, 1e-30],
                where="pre",
                color=colour,
                lw=2,
                label=name,
            )
            greatest = max(greatest, deaths[-1])
            often += frequency[deaths >= 1].tolist()
    if set(_LINE) <= set(criteria):
        deaths = np.array([max(criteria["fn_line_from_deaths"], 1), 1e6])
        line = criteria["fn_line_per_year"] / deaths ** criteria["fn_line_power"]
        axes.plot(deaths, line, "--", color=INK, label="guide line")
    if {"fn_point_deaths", "fn_point_per_year"} <= set(criteria):
        axes.plot(
            criteria["fn_point_deaths"], criteria["fn_point_per_year"], "D", color=ORANGE, label="criterion point"
        )
    axes.set(
        xscale="log", yscale="log", xlim=(1, 3 * greatest), ylim=(np.clip(min(often) / 3, 1e-10, 1e-8), 3 * max(often))
    )
    axes.set(xlabel="Deaths in one accident, N", ylabel="Accidents a year with N or more")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: labels.number(value)))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"1e{np.log10(value):.0f}".replace("-", "−")))
    axes.legend(loc="lower left")


def of_societal_risk(curves: Mapping[str, list[Row]], criteria: Mapping[str, float]) -> Picture:
    return Picture("fn-curve", "How often accidents of each size happen", partial(_fn, curves, criteria), (5.2, 3.6))
