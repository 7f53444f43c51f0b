"""How each network's service comes back after a scenario's earthquake."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from pyrisk.db.session import Session
from pyrisk.models.arrays import Floats
from pyrisk.report import labels
from pyrisk.report.drawing import BLUE, INK, ORANGE, PALE, Picture
from pyrisk.report.service import NetworkService
from pyrisk.runs.results import Run
from pyrisk.service.compute.restoration import MOSTLY_BACK

_NEGLIGIBLE = 0.02  # of the greatest loss
_EVEN_UP_TO_DAYS = 5
_TICKS = (0, 1, 3, 10, 30, 100, 300, 1000, 3000, 10_000)


def last_day(day: Floats, mean: Floats, p05: Floats) -> float:
    """The first day from which the mean has next to nothing left to regain, and the band stays above 90 %."""
    loss = 1 - mean
    unsettled = np.flatnonzero((loss > _NEGLIGIBLE * loss.max()) | (np.minimum(mean, p05) < MOSTLY_BACK))
    return float(day[min(unsettled[-1] + 1, len(day) - 1)]) if len(unsettled) else 1.0


def _set_days(axes: Axes, last: float) -> None:
    """A long recovery gets an axis that stretches its first days, in which most happens."""
    name = "Days since the earthquake"
    if last > _EVEN_UP_TO_DAYS:
        axes.set_xscale("function", functions=(lambda day: np.arcsinh(2 * day), lambda place: np.sinh(place) / 2))
        axes.set_xticks([tick for tick in _TICKS if tick <= last])
        name += " (the first are stretched)"
    else:
        axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda day, _: labels.number(day)))
    axes.set(xlim=(0, last), xlabel=name)


def _draw(service: NetworkService, curve: dict[str, Floats], axes: Axes) -> None:
    last = last_day(curve["day"], curve["mean"], curve["p05"])
    # The rows end once all is back.
    day = np.append(curve["day"], max(last, curve["day"][-1]))
    mean, p05, p95 = (np.append(curve[name], curve[name][-1]) for name in ("mean", "p05", "p95"))
    axes.plot(day, mean, color=BLUE, label="mean")
    axes.fill_between(day, p05, p95, color=PALE, lw=0, label="5 to 95 %")
    axes.axhline(MOSTLY_BACK, color=INK, linestyle=":", lw=0.9, label="90 % served")
    marks = [(service.outputs["served"].mean, "o", ORANGE, "first hours")]
    if service.hazus:
        marks.append((service.hazus.mean, "D", "white", "Hazus index"))
    for share, marker, fill, name in marks:
        axes.plot(0, share, marker, color=ORANGE, mfc=fill, ms=5, clip_on=False, zorder=4, label=name)
    _set_days(axes, last)
    lowest = min(p05.min(), mean.min(), *(share for share, *_ in marks))
    bottom = 0 if lowest < 0.6 else min(lowest - 0.05, 0.8)
    axes.set(ylim=(bottom, 1 + 0.02 * (1 - bottom)), ylabel=f"Share served, by {service.shares_of}")
    axes.yaxis.set(
        major_locator=MaxNLocator(6, steps=[1, 2, 5, 10]),
        major_formatter=FuncFormatter(lambda share, _: f"{100 * share:.0f} %"),
    )
    axes.legend(loc="lower right", labelspacing=0.3, frameon=True, framealpha=0.85, edgecolor="none")


def of(session: Session, run: Run, networks: list[NetworkService]) -> list[Picture]:
    """One for each network; none in a yearly run."""
    pictures = []
    for service in networks if run.analysis == "earthquake" else []:
        curve = session.arrays("report/service.restoration", run_id=run.run_id, network=service.network)
        title = f"Restoration of {service.network} ({service.method_name})"
        pictures.append(Picture(f"restoration-{service.network}", title, partial(_draw, service, curve)))
    return pictures
