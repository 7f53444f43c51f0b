"""Round figures in plain decimals, as any terminal can show them."""

import math

_DIGITS = 3
_MOST_DIGITS_OF_A_MEAN = 4
_SMALLEST_IN_DECIMALS = 1e-6


def _to_place(value: float, place: int) -> str:
    """To the nearest 10^place, with the zeros that this takes."""
    return f"{round(value, -place):,.{max(-place, 0)}f}"


def _first_place(value: float) -> int:
    return math.floor(math.log10(abs(value)))


def rounded(value: float, digits: int = _DIGITS) -> str:
    """To some significant digits: '1,120,000', '0.00078', '3.1e-09'."""
    near = float(f"{value:.{digits}g}") + 0  # and not -0
    if abs(near) < _SMALLEST_IN_DECIMALS or not math.isfinite(near):
        return f"{near:g}"
    text = _to_place(near, _first_place(near) - digits + 1)
    return text.rstrip("0").rstrip(".") if "." in text else text


def rounded_with_error(mean: float, error: float) -> str:
    """The error to one digit, and the mean to that digit's place: '1,121,000 ± 4,000', '3.0 ± 0.3'.

    An error beyond the mean's fourth digit is left out.
    """
    if not (mean and error):
        return rounded(mean)
    place = _first_place(float(f"{error:.1g}"))
    digits = _first_place(mean) - place + 1
    if digits > _MOST_DIGITS_OF_A_MEAN:
        return rounded(mean)
    in_decimals = digits >= 1 and abs(mean) >= _SMALLEST_IN_DECIMALS
    return f"{_to_place(mean, place) if in_decimals else rounded(mean, max(digits, 1))} ± {rounded(error, 1)}"
