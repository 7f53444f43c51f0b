"""Connectivity, the queue and the curves, each against a plain slow way."""

from itertools import pairwise

import numpy as np
import pytest

from pyrisk.models.damage.serviceability import Serviceability
from pyrisk.service.compute.connectivity import days_joined, days_reached
from pyrisk.service.compute.repairs import Crews
from pyrisk.service.compute.restoration import DAYS, Steps
from pyrisk.service.compute.sampled_days import days_in_force, states_to_solve
from tests.support import reference


def flooded(nodes, start, end, edge_days, source, source_days, is_one_way):
    """Tries each day in turn."""
    joined = np.full(nodes, np.inf)
    for day in sorted({0, *edge_days, *source_days}):
        wet = set(source[source_days <= day])
        for _ in range(nodes):
            for one, other, back, one_way in zip(start, end, edge_days, is_one_way, strict=True):
                if back <= day and (one in wet or (other in wet and not one_way)):
                    wet |= {one, other}
        joined[list(wet)] = np.minimum(joined[list(wet)], day)
    return joined


@pytest.mark.parametrize("seed", range(20))
def test_a_node_is_back_when_a_flood_from_the_sources_first_reaches_it(seed):
    random = np.random.default_rng(seed)
    nodes, edges = random.integers(1, 14), random.integers(0, 22)
    start, end = random.integers(0, nodes, (2, edges))  # with loops and parallel edges
    source = random.integers(0, nodes, random.integers(1, 4))
    edge_days, source_days = (random.choice([0, 0, 0, 1e-6, 1, 2, 2, 3.5, 9], (6, n)) for n in (edges, len(source)))

    is_one_way = random.random(edges) < 0.5

    joined = days_joined(nodes, start, end, edge_days, source, source_days)
    reached = days_reached(nodes, start, end, edge_days, source, source_days, is_one_way=is_one_way)

    for row in range(6):
        graph = nodes, start, end, edge_days[row], source, source_days[row]
        assert joined[row].tolist() == flooded(*graph, np.zeros(edges, bool)).tolist()
        assert reached[row].tolist() == flooded(*graph, is_one_way).tolist()


def test_the_queue_takes_wide_pipes_first_and_then_broken_ones():
    crews = Crews(np.array([100, 600, 100, 100.0]), np.array([1, 2.5, 1, 1]), np.array([2, 5, 2, 2.0]), 2, 0.25)
    row, edge, is_break = np.array([(0, 0, 0), (0, 3, 1), (0, 3, 0), (0, 1, 0), (0, 2, 0), (2, 0, 1)]).T

    repairs = crews.mend(row, edge, is_break)

    assert repairs.edge.tolist() == [1, 3, 0, 2, 0]
    assert (repairs.leaks.tolist(), repairs.breaks.tolist()) == ([1, 1, 1, 1, 0], [0, 1, 0, 0, 1])
    assert (repairs.day - 0.25).tolist() == [2.5 / 2, 5.5 / 2, 6.5 / 2, 7.5 / 2, 2 / 2]


@pytest.mark.parametrize("seed", range(10))
def test_steps_give_the_curve_that_their_outages_trace(seed):
    random = np.random.default_rng(seed)
    share = random.dirichlet(np.ones(8))
    # Each node of each iteration is out for one span of whole days, which may begin late.
    begin = random.choice([0, 0, 2], (5, 8))
    finish = begin + random.choice([0, 0, 1, 2, 7], (5, 8))
    row, node = np.nonzero(finish > begin)
    late = begin[row, node] > 0
    steps = Steps(
        5,
        np.append(row, row[late]),
        np.append(finish[row, node], begin[row, node][late]).astype(float),
        np.append(share[node], -share[node][late]),
    )

    def served(day):
        return 1 - (share * ((begin <= day) & (day < finish))).sum(axis=1)

    daily = np.array([served(day) for day in range(10)])
    assert steps.served() == pytest.approx(np.array([served(day) for day in DAYS]).T, abs=1e-9)
    assert steps.days_lost() == pytest.approx((1 - daily).sum(axis=0))
    assert steps.days_to_90().tolist() == ((daily < 0.9) * np.arange(1, 11)[:, None]).max(axis=0).tolist()


def restoration(seed):
    """200 repairs that bring back ever less, and a facility long after them."""
    random = np.random.default_rng(seed)
    days = np.append(np.cumsum(np.append(0, random.choice([0.05, 0.1], 200))), 90)
    gains = random.exponential(size=200) * np.exp(-np.arange(200) / 60)
    return days, np.append(0.45 + 0.5 * np.cumsum(np.append(0, gains)) / gains.sum(), 1)


@pytest.mark.parametrize("seed", range(10))
def test_a_few_solves_find_the_days_lost_and_more_find_them_exactly(seed):
    days, share = restoration(seed)
    true_days_lost = (np.diff(days) * (1 - share[:-1])).sum()

    for solves, tolerance in ((8, 0.06), (1000, 1e-5)):
        solved = states_to_solve(days, share.__getitem__, (), solves)
        assert len(solved) <= solves + 2
        assert days_in_force(days, solved) @ (1 - share[solved]) == pytest.approx(true_days_lost, rel=tolerance)


def test_the_days_in_force_are_those_of_straight_lines_between_the_solved_states():
    days, share = restoration(1)
    solved = [0, 17, 18, 120, 201]
    lines = np.interp(days, days[solved], share[solved])
    area = sum((later - day) * (1 - served) for (day, later), served in zip(pairwise(days), lines, strict=False))
    assert days_in_force(days, solved) @ (1 - share[solved]) == pytest.approx(area)


@pytest.mark.parametrize("workers", [3, 7, 100])
def test_the_number_of_workers_does_not_change_which_states_are_solved(workers):
    work, share = np.arange(65.0), np.linspace(0.3, 1, 65) ** 0.5
    assert states_to_solve(work / workers, share.__getitem__, (), 8) == states_to_solve(work, share.__getitem__, (), 8)


def test_the_hazus_index_meets_its_check_values():
    rows = reference("service/ref_serviceability_index")
    index = Serviceability(0.1, 0.85).index(np.array([0] + [row["breaks_per_km"] for row in rows]))
    assert index == pytest.approx([1] + [row["index"] for row in rows], abs=1e-6)
