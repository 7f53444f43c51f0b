"""Estimates rounded to what they can bear, and rare things told as a person would tell them."""

import math

from pyrisk.report import labels
from pyrisk.runs.results import Statistic

SELDOM = 0.1
"""A smaller mean is easier to grasp over many earthquakes, or many years."""
_LEAST_FIGURE = 0.001  # below it, a number would need a power of ten
_MILLION, _BILLION = 1e6, 1e9


def rounded(value: float, standard_error: float | None = None) -> float:
    """To two significant digits, or to one where the standard error reaches the place of the first."""
    if not value:
        return 0
    first_place = 10 ** math.floor(math.log10(abs(value)))
    digits = 1 if standard_error and standard_error >= first_place else 2
    return float(f"{value:.{digits}g}")


def estimate(value: float | None, standard_error: float | None = None) -> str:
    """A model's estimate: '61', '27,000', '1.1 million'. A dash for what is unknown."""
    if value is None:
        return "–"
    value = rounded(value, standard_error)
    for size, name in ((_BILLION, "billion"), (_MILLION, "million")):
        if abs(value) >= size:
            return f"{labels.about(value / size)} {name}"
    return labels.about(value)


def signed(change: float) -> str:
    return "+" * (change > 0) + estimate(change)


def mean(statistic: Statistic) -> str:
    """An output's mean, as a share served or as an estimate."""
    if labels.is_share_served(statistic.measure):
        return labels.served(statistic.mean, 2)
    return estimate(statistic.mean, statistic.standard_error)


def amount(measure: str, value: float | None) -> str:
    """Any value of an output."""
    return labels.served(value, 2) if value is not None and labels.is_share_served(measure) else estimate(value)


def sampling_error(statistic: Statistic) -> str:
    """The standard error beside its mean: '± 4 %'. Empty where nothing was drawn, or nothing varied."""
    never_varied = statistic.min is not None and statistic.min == statistic.max
    if not statistic.standard_error or not statistic.mean or never_varied:
        return ""
    if labels.is_share_served(statistic.measure):
        return f"± {labels.points(max(statistic.standard_error, 1e-5), 1)}".replace("± 1 points", "± 1 point")
    return f"± {labels.share(statistic.standard_error / abs(statistic.mean))}"


def large(value: float, standard_error: float | None = None) -> str:
    """For a large figure on the first screen, which never has a power of ten."""
    return f"<{_LEAST_FIGURE}" if 0 < rounded(value) < _LEAST_FIGURE else estimate(value, standard_error)


def things(value: float, noun: str, plural: str | None = None, standard_error: float | None = None) -> str:
    """'2.5 fires', '1 fire', '1.1 million people'."""
    text = estimate(value, standard_error)
    return f"{text} {noun if text == '1' else plural or noun + 's'}"


def times_for_one(value: float) -> int:
    """The least power of ten by which a positive value reaches 1."""
    return int(10 ** max(0, math.ceil(-math.log10(rounded(value)) - 1e-9))) if value > 0 else 1


def rate(value: float, noun: str, each: str, many: str, plural: str | None = None, error: float | None = None) -> str:
    """'3.4 deaths a year', or for a rare thing '1.1 deaths in 100,000 years'.

    `each` and `many` are the endings, here 'a year' and 'years'. `error` is the standard error. Things may come many
    at a time, so this never says 'one in so many years'.
    """
    times = times_for_one(value) if value < SELDOM else 1
    number = things(value * times, noun, plural, error and error * times)
    return f"{number} in {estimate(times)} {many}" if times > 1 else f"{number} {each}".strip()


def chance(part: float) -> str:
    """'6.2 %', and for a small one '1 in 9,000'."""
    if 0 < part < 0.001:
        return labels.one_in(part)
    return (labels.share(part) if part >= 0.1 else labels.percent(part, 2)).replace(">", "over ")
