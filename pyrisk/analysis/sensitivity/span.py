"""Combines the doubts of several assumptions into one span of the answer."""

import math
from collections.abc import Iterable
from typing import NamedTuple


class Span(NamedTuple):
    low: float
    high: float

    @classmethod
    def around(cls, values: Iterable[float]) -> "Span":
        ordered = sorted(values)
        return cls(ordered[0], ordered[-1])

    @property
    def width(self) -> float:
        return self.high - self.low


def combined(answer: float, spans: Iterable[Span], ceiling: float) -> Span:
    """As for independent errors that multiply: on each side, the root of the sum of the squared logarithms.

    Each of the `spans` holds the answer, which is above 0.
    """
    down, up = [], []
    for span in spans:
        down.append(math.log(answer / span.low) if span.low else math.inf)
        up.append(math.log(span.high / answer))
    high = answer * math.exp(math.hypot(*up))
    return Span(answer * math.exp(-math.hypot(*down)), min(high, max(ceiling, answer)))
