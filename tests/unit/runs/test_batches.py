import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from pyrisk.runs import batches


def _items(slices):
    return [index for batch in slices for index in range(batch.start, batch.stop)]


@given(st.lists(st.integers(0, 30)), st.integers(1, 40))
def test_batches_by_cost_cover_everything_once_within_the_budget(costs, budget):
    slices = list(batches.by_cost(np.array(costs, int), budget))
    assert _items(slices) == list(range(len(costs)))
    assert all(sum(costs[batch]) <= budget or batch.stop - batch.start == 1 for batch in slices)


@given(st.integers(0, 50), st.integers(0, 20))
def test_batches_by_count_cover_everything_once(items, most):
    slices = list(batches.by_count(items, most))
    assert _items(slices) == list(range(items))
    assert all(1 <= batch.stop - batch.start <= max(most, 1) for batch in slices)
