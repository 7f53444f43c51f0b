"""How often things happen in a yearly run: hazard curves of shaking, and exceedance curves of one earthquake's harm."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from pyrisk.db.session import Row, Session
from pyrisk.models.arrays import Floats
from pyrisk.report import labels, year
from pyrisk.report.drawing import BLUE, INK, ORANGE, PALE, Picture
from pyrisk.report.scope import Scope
from pyrisk.report.service import NetworkService
from pyrisk.runs.results import Run

_IN_A_REPORT = 4
_DECADES_OF_VALUES = 4  # expected deaths go down to amounts that mean nothing
_RARER_THAN_ASKED = 100  # a hazard curve goes on to this many times the longest return period


def _column(rows: list[Row], name: str) -> Floats:
    return np.array([row[name] for row in rows], float)


def _frame(axes: Axes, run: Run, name: str, rates: Floats) -> None:
    """Logarithmic axes, with rates told as return periods, and a line at each of the study's."""
    periods = year.main_periods(run)
    for period in periods:
        axes.axhline(1 / period, color=INK, linestyle=":", lw=0.8)
        where = {"xy": (0.01, 1 / period), "xycoords": ("axes fraction", "data")}
        axes.annotate(labels.years(period), ha="left", va="bottom", fontsize=8, **where)  # type: ignore[arg-type]
    limits = min(rates.min(), 1 / periods[-1]) / 2, max(rates.max(), 1 / periods[0]) * 3
    axes.set(xscale="log", yscale="log", ylim=limits, xlabel=name, ylabel="Reached once in … years")
    low, high = axes.get_xlim()
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,)))
    axes.xaxis.set(major_formatter=FuncFormatter(lambda value, _: labels.short(value)), minor_formatter=NullFormatter())
    axes.yaxis.set_major_locator(LogLocator())
    axes.yaxis.set(
        major_formatter=FuncFormatter(lambda rate, _: labels.short(1 / rate)), minor_formatter=NullFormatter()
    )
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower left")


def _hazard(run: Run, rows: list[Row], axes: Axes) -> None:
    levels, at_centre = _column(rows, "level"), _column(rows, "at_centre")
    least, greatest = _column(rows, "least"), _column(rows, "greatest")
    if not np.isnan(greatest).all():
        axes.fill_between(levels, np.maximum(least, 1e-30), greatest, color=PALE, label="range at the facilities")
    axes.plot(levels[at_centre > 0], at_centre[at_centre > 0], color=BLUE, marker=".", ms=3, label="city's centre")
    rarest = 1 / (_RARER_THAN_ASKED * year.main_periods(run)[-1])
    _frame(axes, run, labels.output(rows[0]["measure"]), np.maximum(at_centre[at_centre > 0], rarest))


def of_hazard(session: Session, run: Run) -> list[Picture]:
    pictures = []
    for measure in year.SHAKING:
        rows = session.rows("report/facts.hazard_curve", run_id=run.run_id, measure=measure)
        if any(row["at_centre"] for row in rows):
            title = f"{labels.output(measure)} (hazard curve)"
            pictures.append(Picture(f"hazard-{measure[:3]}", title, partial(_hazard, run, rows)))
    return pictures


def _exceedance(run: Run, rows: list[Row], axes: Axes) -> None:
    rows = [row for row in rows if row["value"] >= rows[-1]["value"] / 10**_DECADES_OF_VALUES]
    values, rates, errors = (_column(rows, name) for name in ("value", "rate_per_year", "standard_error"))
    few = _column(rows, "few_events") > 0
    axes.fill_between(values, np.maximum(rates - errors, 1e-30), rates + errors, color=PALE, lw=0)
    axes.plot(values, np.where(few, np.nan, rates), color=BLUE, marker=".", ms=3)
    if few.any():
        axes.plot(values, rates, ":", color=BLUE, lw=0.8)
        axes.plot(values[few], rates[few], "o", color=ORANGE, mfc="none", ms=4, label="few events: a hint")
    _frame(axes, run, f"{labels.of_one_earthquake(rows[0]['measure'])}, in one earthquake", rates)


def _is_for_the_report(run: Run, row: Row, scope: Scope) -> bool:
    repeats_failures = row["measure"] in ("leaks", "breaks") or row["measure"].endswith("_repairs")
    is_shown_elsewhere = repeats_failures or labels.is_of_service(row["measure"])
    return year.is_main(run, row["measure"], row["zone"], scope) and not is_shown_elsewhere


def of_exceedance(session: Session, run: Run, scope: Scope | None = None) -> list[Picture]:
    """One for each output that some earthquake had. With a `scope`, only the first few that a report needs."""
    curves: dict[tuple[str, str | None], list[Row]] = {}
    for row in session.rows("report/facts.exceedance", run_id=run.run_id):
        if scope is None or _is_for_the_report(run, row, scope):
            curves.setdefault((row["measure"], row["zone"]), []).append(row)
    return [
        Picture(
            "-".join(filter(None, ("exceedance", measure, zone))),
            f"{labels.of_one_earthquake(measure, zone)} (exceedance)",
            partial(_exceedance, run, rows),
        )
        for (measure, zone), rows in curves.items()
    ][: _IN_A_REPORT if scope else None]


def of_service(session: Session, run: Run, networks: list[NetworkService]) -> list[Picture]:
    """For each network, the curve of its person-days; or, where people are unknown, of its days to 90 %."""
    fields = ("person_days" if "person_days" in service.outputs else "days_to_90" for service in networks)
    keys = [f"exceedance-{service.measure(field)}" for service, field in zip(networks, fields, strict=True)]
    pictures = {picture.key: picture for picture in of_exceedance(session, run)} if keys else {}
    return [pictures[key] for key in keys if key in pictures]
