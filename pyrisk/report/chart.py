"""A plain chart of lines, described once and drawn two ways.

A report has dozens of these, and Matplotlib takes a twentieth of a second over each. So a page gets them from a
template of SVG, and Matplotlib draws only those that are exported.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal, Self

import numpy as np
from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from pyrisk.models.arrays import Floats

_MARKER_PT = 3


@dataclass(frozen=True)
class Scale:
    """One axis."""

    label: str
    low: float
    high: float
    ticks: dict[float, str]
    is_log: bool = False

    @classmethod
    def linear(cls, label: str, low: float, high: float, locator: MaxNLocator, text: Callable[[float], str]) -> Self:
        ticks = np.asarray(locator.tick_values(low, high)).tolist()
        return cls(label, low, high, {tick: text(tick) for tick in ticks if low <= tick <= high})

    @classmethod
    def log(cls, label: str, low: float, high: float, text: Callable[[float], str]) -> Self:
        decades = range(math.ceil(math.log10(low)), math.floor(math.log10(high)) + 1)
        return cls(label, low, high, {10.0**decade: text(10.0**decade) for decade in decades}, is_log=True)

    def placed(self, values: Floats, start: float, end: float) -> Floats:
        """Where the values lie, if the axis runs from `start` to `end`."""
        ends = np.array([self.low, self.high])
        if self.is_log:
            values, ends = np.log(values), np.log(ends)
        return np.asarray(start + (values - ends[0]) / (ends[1] - ends[0]) * (end - start))


@dataclass(frozen=True)
class Line:
    x: Floats
    y: Floats
    colour: str
    label: str | None = None  # in the legend
    width: float = 1.5
    fill: str | None = None
    dotted: bool = False
    marked: bool = False  # with a dot at each point


@dataclass(frozen=True)
class Box:
    """The plot's place in a picture of this size, in points from its top left corner."""

    width: float
    height: float
    left: float
    top: float
    right: float
    bottom: float


@dataclass(frozen=True)
class Chart:
    x: Scale
    y: Scale
    lines: list[Line]
    remark: str | None = None  # the last entry of the legend
    legend_side: Literal["left", "right"] = "right"

    def __call__(self, axes: Axes) -> None:
        """Draws it with Matplotlib."""
        for line in self.lines:
            if line.fill:
                axes.fill(line.x, line.y, facecolor=line.fill, edgecolor=line.colour, lw=line.width, label=line.label)
            else:
                style = ("o" if line.marked else "") + (":" if line.dotted else "-")
                axes.plot(line.x, line.y, style, color=line.colour, lw=line.width, ms=_MARKER_PT, label=line.label)
        if self.remark:
            axes.plot([], [], " ", label=self.remark)
        axes.set(xscale="log" if self.x.is_log else "linear", yscale="log" if self.y.is_log else "linear")
        axes.set_xticks(list(self.x.ticks), list(self.x.ticks.values()))
        axes.set_yticks(list(self.y.ticks), list(self.y.ticks.values()))
        axes.minorticks_off()
        axes.set(xlabel=self.x.label, ylabel=self.y.label)
        axes.set(xlim=(self.x.low, self.x.high), ylim=(self.y.low, self.y.high))
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="upper left" if self.legend_side == "left" else "upper right")

    def svg(self, box: Box) -> str:
        def across(x: Floats) -> list[float]:
            return list(self.x.placed(x, box.left, box.right).round(2).tolist())

        def down(y: Floats) -> list[float]:
            return list(self.y.placed(y, box.bottom, box.top).round(2).tolist())

        return _template().render(
            chart=self,
            box=box,
            marker_pt=_MARKER_PT,
            x_ticks=list(zip(across(np.array(list(self.x.ticks))), self.x.ticks.values(), strict=True)),
            y_ticks=list(zip(down(np.array(list(self.y.ticks))), self.y.ticks.values(), strict=True)),
            lines=[(line, list(zip(across(line.x), down(line.y), strict=True))) for line in self.lines],
        )


@cache
def _template() -> Template:
    folder = FileSystemLoader(Path(__file__).with_name("templates"))
    environment = Environment(loader=folder, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return environment.get_template("chart.svg")
