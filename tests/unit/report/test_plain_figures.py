import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyrisk.report.plain_figures import rounded, rounded_with_error

SIZES = st.floats(1e-12, 1e12)


def number(text):
    return float(text.replace(",", ""))


@pytest.mark.parametrize(
    ("mean", "error", "text"),
    [
        (1_120_617, 3_800, "1,121,000 ± 4,000"),
        (3.02, 0.3, "3.0 ± 0.3"),
        (99.7, 0.96, "100 ± 1"),
        (0.00078, 6e-6, "0.000780 ± 0.000006"),
        (3.14e-9, 2e-10, "3.1e-09 ± 2e-10"),
        (0.04, 0.3, "0.04 ± 0.3"),
        (129.4, 1e-14, "129"),
        (0, 0, "0"),
    ],
)
def test_a_mean_stops_at_its_error(mean, error, text):
    assert rounded_with_error(mean, error) == text


@given(SIZES, st.sampled_from([-1, 1]))
def test_a_rounded_figure_is_the_nearest_of_three_digits(size, sign):
    assert number(rounded(sign * size)) == pytest.approx(float(f"{sign * size:.2e}"), rel=1e-12, abs=0)


@given(SIZES, st.floats(1e-6, 10))
def test_rounding_never_moves_a_mean_beyond_the_error_that_is_shown(mean, share):
    shown, _, error = rounded_with_error(mean, mean * share).partition(" ± ")
    assert abs(number(shown) - mean) <= (0.51 * number(error) if error else 0.005 * mean)
