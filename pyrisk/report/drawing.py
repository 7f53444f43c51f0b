"""The look that all figures share, and their way into a page or a file."""

import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pyrisk.report.chart import Box, Chart

INK, BLUE, ORANGE, PALE = "#1d2733", "#2b6ca3", "#d55e00", "#c9dcec"
_LOOK: dict[Any, Any] = {
    "font.size": 9,
    "text.parse_math": False,  # names may hold a dollar sign
    "text.color": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#77818c",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "grid.color": "#e6e9ec",
    "legend.frameon": False,
    "legend.fontsize": 8,
    "svg.fonttype": "none",
    "svg.hashsalt": "pyrisk",
}


@dataclass(frozen=True)
class Picture:
    key: str
    title: str
    draw: Callable[[Axes], None]
    inches: tuple[float, float] = (4.2, 2.7)

    @contextmanager
    def _figure(self) -> Iterator[Figure]:
        with matplotlib.rc_context(_LOOK), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|.*does not support .* natively")
            figure = Figure(self.inches)
            self.draw(figure.add_subplot())
            yield figure

    def svg(self) -> str:
        """With no title, which the page gives. Fixed margins are far quicker than fitted ones."""
        buffer, (width, height) = io.StringIO(), self.inches
        left, top, right, bottom = 0.72, 0.1, width - 0.2, height - 0.48  # in inches from the top left corner
        if isinstance(self.draw, Chart):
            return self.draw.svg(Box(*(round(72 * inches, 2) for inches in (width, height, left, top, right, bottom))))
        with self._figure() as figure:
            figure.subplots_adjust(left / width, 1 - bottom / height, right / width, 1 - top / height)
            figure.savefig(buffer, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
        return buffer.getvalue()[buffer.getvalue().index("<svg") :].replace(
            "'DejaVu Sans', 'Bitstream", "system-ui, 'Bitstream"
        )

    def save(self, path: Path) -> None:
        with self._figure() as figure:
            figure.axes[0].set_title(self.title)
            figure.savefig(path, dpi=200, bbox_inches="tight")
