"""Reading tables between their nodes, against SciPy."""

import numpy as np
import pytest
from scipy.ndimage import map_coordinates

from pyrisk.models.bilinear import bilinear


@pytest.mark.parametrize("shape", [(2, 2), (7, 31), (40, 3)])
def test_it_agrees_with_scipy_inside_on_and_beyond_the_edges(shape):
    random = np.random.default_rng(1)
    tables = random.random((2, *shape))
    row, column = (np.append(np.arange(-1, 42), random.uniform(-2, size + 1, 160)) for size in shape)
    places = np.array(np.meshgrid(row, column, indexing="ij"))
    expected = [map_coordinates(table, places, order=1, mode="nearest") for table in tables]
    np.testing.assert_allclose(bilinear(tables, row[:, None], column), expected, atol=1e-14)
    np.testing.assert_allclose(bilinear(tables[1], *places), expected[1], atol=1e-14)


def test_it_takes_one_place_or_none():
    table = np.array([[0.0, 1], [2, 3]])
    assert bilinear(table, np.array(0.5), np.array(0.25)) == 1.25
    assert bilinear(table, np.empty((0, 4)), np.empty((0, 4))).shape == (0, 4)
