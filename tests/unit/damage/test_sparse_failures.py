import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from pyrisk.damage.compute import sparse_failures
from pyrisk.runs.streams import Purpose, Streams


def failed(seed, hazard, block=0, iterations=500):
    table = np.zeros((iterations, len(hazard)), bool)
    table[sparse_failures.draw(Streams(seed, block), np.array(hazard, float), iterations)] = True
    return table


def test_failures_are_independent_trials_at_their_chances():
    hazard = np.repeat([0, 0.001, 0.05, 0.25, 0.3, 2, 50], 40)
    table = np.concatenate([failed(1, hazard, block) for block in range(40)])
    chance = -np.expm1(-hazard)
    assert (np.abs(table.mean(axis=0) - chance) <= 4.5 * np.sqrt(chance * (1 - chance) / len(table))).all()
    totals = table.sum(axis=1)
    assert totals.var() == pytest.approx((chance * (1 - chance)).sum(), rel=0.04)
    assert abs(np.corrcoef(totals[1:], totals[:-1])[0, 1]) < 0.03
    by_block = table[:, 80:120].reshape(40, 500, 40).sum(axis=1)
    assert by_block.var() == pytest.approx(500 * chance[80] * (1 - chance[80]), rel=0.12)


@given(
    st.integers(0, 2**63 - 1), st.lists(st.tuples(st.floats(0, 3), st.floats(0, 1)), max_size=8), st.integers(1, 500)
)
def test_a_stronger_pipe_gets_no_new_failures(seed, pipes, iterations):
    before = failed(seed, [hazard for hazard, _ in pipes])[:iterations]
    after = failed(seed, [hazard * factor for hazard, factor in pipes], iterations=iterations)
    assert not (after & ~before).any()
    same = [factor == 1 for _, factor in pipes]
    assert (after[:, same] == before[:, same]).all()


def test_draws_by_cell_are_uniform_and_unrelated():
    rows, columns = np.arange(400)[:, None], np.arange(400)
    table = Streams(1, 0).at(Purpose.MODE, rows, columns)
    assert stats.kstest(table.ravel(), "uniform").pvalue > 0.01
    others = [Streams(*key).at(Purpose.MODE, rows, columns) for key in ((2, 0), (1, 1))]
    others += [Streams(1, 0).at(Purpose.IGNITION, rows, columns), np.roll(table, 1, 0), np.roll(table, 1, 1)]
    assert max(abs(np.corrcoef(table.ravel(), other.ravel())[0, 1]) for other in others) < 0.01
