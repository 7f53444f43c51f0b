"""Classes and colours, shared by the report's map, the pictures and the styles for QGIS.

Each ramp runs from light to dark, and changes go from blue to orange, so none needs red told from green.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex
from matplotlib.ticker import MaxNLocator

from pyrisk.report import labels

NOTHING, NO_DATA = "#a9b1ba", "#56b4e9"
_BLUES, _ORANGES = ("#08306b", "#2f7ebc", "#9ecae1"), ("#fdb863", "#e06c0a", "#7f3b08")


@dataclass(frozen=True)
class Scale:
    colours: list[str]
    labels: list[str]
    limits: list[float] | None = None
    """A number takes the first class whose limit it does not pass, or else the last."""
    categories: list[Any] | None = None

    def classes(self, values: Sequence[Any]) -> list[int]:
        """-1 for a value that has none."""
        if self.categories is not None:
            places = {category: place for place, category in enumerate(self.categories)}
            return [places.get(value, -1) for value in values]
        numbers = np.array(values, float)
        return list(np.where(np.isnan(numbers), -1, np.searchsorted(self.limits or [], numbers)).tolist())


def ramp(steps: int) -> list[str]:
    return [to_hex(colour) for colour in colormaps["inferno"](np.linspace(0.86, 0.14, steps) if steps != 1 else [0.55])]


def _round_limits(positive: Any, classes: int, from_zero: bool) -> list[float]:
    """Round numbers inside the range: in even steps, or in ratios where the values span decades."""
    low, high = np.percentile(positive, 5), positive.max()
    if high > 30 * low:
        factors = (1,) if high > 1e4 * low else (1, 3)
        ladder = [float(f"{f}e{p}") for p in range(int(np.log10(high)) - 8, int(np.log10(high)) + 1) for f in factors]
        return [limit for limit in ladder if low < limit < high][1 - classes :]
    if from_zero:
        low, positive = 0, np.append(positive, 0)
    ticks = (float(f"{tick:.3g}") for tick in MaxNLocator(classes, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))
    return sorted({tick for tick in ticks if positive.min() * 1.001 < tick < high / 1.001})


def graded(
    values: Iterable[float | None], text: Callable[[float], str] = labels.number, *, from_zero: bool = False
) -> Scale:
    numbers = np.array(list(values), float)
    positive = numbers[numbers > 0]
    if not len(positive):
        return Scale([NOTHING], ["none"], [])
    limits = _round_limits(positive, 6, from_zero)
    names = [f"{text(low)} to {text(high)}" for low, high in pairwise([*limits, positive.max()])]
    names.insert(0, f"up to {text(limits[0])}" if limits else f"about {text(positive.max())}")
    if (numbers == 0).any():
        return Scale([NOTHING, *ramp(len(names))], ["none", *names], [0, *limits])
    return Scale(ramp(len(names)), names, limits)


def named(categories: Sequence[Any], text: Callable[[Any], str] = str) -> Scale:
    """From the mildest to the worst."""
    return Scale(ramp(len(categories)), list(map(text, categories)), categories=list(categories))


def changes(values: Iterable[float | None], text: Callable[[float], str] = labels.number) -> Scale:
    numbers = np.array([value for value in values if value is not None], float)
    if not (greatest := np.abs(numbers).max(initial=0)):
        return Scale([NOTHING], ["no change"], [])
    small, middling, large = (float(f"{greatest * share:.1g}") for share in (0.01, 0.1, 0.4))
    spans = [f"{text(small)} to {text(middling)}", f"{text(middling)} to {text(large)}", f"over {text(large)}"]
    names = [
        *(f"falls by {span}" for span in spans[::-1]),
        "little or no change",
        *(f"rises by {span}" for span in spans),
    ]
    limits = [-large, -middling, -small, small, middling, large]
    first, last = 3 * (numbers.min() >= -small), 7 - 3 * (numbers.max() <= small)
    return Scale([*_BLUES, NOTHING, *_ORANGES][first:last], names[first:last], limits[first : last - 1])
