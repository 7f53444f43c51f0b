import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.colors import to_rgb

from pyrisk.report import labels, scales


@given(st.lists(st.one_of(st.just(0.0), st.floats(1e-30, 1e9)), min_size=1, max_size=40))
def test_classes_rise_with_the_value_and_zero_stands_apart(values):
    scale = scales.graded(values)
    classes = scale.classes(sorted(values))
    assert classes == sorted(classes) and classes[-1] == len(scale.labels) - 1 == len(scale.colours) - 1 <= 8
    assert all(
        (scale.labels[place] == "none") == (value == 0) for value, place in zip(sorted(values), classes, strict=True)
    )


@given(st.lists(st.floats(-1e6, 1e6).map(lambda value: round(value, 9)), min_size=1, max_size=20))
def test_a_change_s_label_has_its_sign(values):
    scale = scales.changes(values)
    for value, place in zip(values, scale.classes(values), strict=True):
        assert scale.labels[place].startswith(("little", "no change", "falls" if value < 0 else "rises"))


@pytest.mark.parametrize("steps", range(2, 9))
def test_a_ramp_can_be_read_by_lightness_alone(steps):
    lightness = [np.dot(to_rgb(colour), (0.3, 0.59, 0.11)) for colour in scales.ramp(steps)]
    assert (np.diff(lightness) < -0.05).all()


def test_numbers_for_readers():
    assert [labels.number(v) for v in (0, 2361.4, 0.0456789, 6.44e-4, -94.49, None)] == [
        "0",
        "2,360",
        "0.0457",
        "6.44×10⁻⁴",
        "−94.5",
        "–",
    ]
    assert [labels.one_in(v) for v in (3.43e-5, 1e-8, 0)] == ["1 in 29,000", "1 in 100 million", "nil"]
