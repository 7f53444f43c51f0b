"""The choice for a budget, against trying every choice and against HiGHS on the whole problem."""

from itertools import pairwise, product

import numpy as np
import pytest

from pyrisk.analysis.plan import solver
from pyrisk.analysis.plan.options import Options
from pyrisk.analysis.plan.relaxation import relax
from pyrisk.analysis.plan.solver import best_choice
from tests.support import reference


def _cost(options, chosen):
    """Plainly."""
    total, in_stretch = 0, False
    for number, taken in enumerate(chosen):
        if taken:
            continues = in_stretch and options.follows[number]
            total += options.cost[number] + (0 if continues else options.setup_cost[number])
        in_stretch = taken
    return total


def _random(seed, count):
    rng = np.random.default_rng(seed)
    follows = np.append(False, rng.random(count - 1) < 0.8)
    setup_cost = rng.choice([0.0, 100, 300], count)[(~follows).cumsum() - 1]
    cost = rng.uniform(50, 120, count)
    options = Options(cost[(~follows).cumsum() - 1] if seed % 2 else cost, setup_cost, follows)
    saving = rng.lognormal(0, 1, count) * rng.choice([1, 0, -0.1], count, p=[0.75, 0.2, 0.05])
    return options, saving * 10.0 ** rng.integers(-9, 9), rng.uniform(0, 1.1) * options.cost.sum()


@pytest.mark.parametrize("case", reference("service/ref_retrofit"), ids=lambda case: str(case["budget"]))
def test_the_reference_plans(case):
    rows = reference("service/retrofit_segments")
    cost, setup, saving = (np.array([row[name] for row in rows], float) for name in ("cost", "setup_cost", "saving"))
    follows = np.array([False] + [one["pipeline"] == other["pipeline"] for one, other in pairwise(rows)])
    options = Options(cost, setup * float(case["with_setup_cost"]), follows)
    choice = best_choice(options, saving, float(case["budget"]), 60)
    assert choice.saving == pytest.approx(float(case["best_saving"]), abs=1e-9)
    assert options.cost_of(choice.chosen) == float(case["spent"])
    assert list(np.flatnonzero(choice.chosen) + 1) == [float(n) for n in str(case["segments"] or "").split()]
    assert choice.bound == pytest.approx(choice.saving, rel=1e-4)


@pytest.mark.parametrize("seed", range(40))
def test_against_every_choice(seed, monkeypatch):
    options, saving, budget = _random(seed, 10)
    affordable = [np.array(chosen) for chosen in product([False, True], repeat=10) if _cost(options, chosen) <= budget]
    best = max(saving[chosen].sum() for chosen in affordable)
    choice = best_choice(options, saving, budget, 60)
    assert _cost(options, choice.chosen) <= budget
    assert choice.saving == pytest.approx(best, rel=1e-4, abs=0)

    # The bounds hold too where most options never reach the solver.
    monkeypatch.setattr(solver, "_CLOSE_CALLS", (3,))
    narrow = best_choice(options, saving, budget, 60)
    assert _cost(options, narrow.chosen) <= budget
    assert narrow.saving <= best * (1 + 1e-9) <= narrow.bound * (1 + 1e-6)
    relaxed = relax(options, saving, budget)
    for chosen in affordable:
        against = np.abs(relaxed.margin)[chosen != (relaxed.margin > 0)].max(initial=0)
        assert saving[chosen].sum() <= relaxed.bound - against + 1e-9 * np.abs(saving).sum()


def test_more_budget_never_saves_less():
    options, saving, _ = _random(1, 60)
    savings = [best_choice(options, saving, budget, 60).saving for budget in np.linspace(0, 9000, 16)]
    assert savings == sorted(savings)
    assert savings[0] == 0 < savings[1]
    assert savings[-1] == pytest.approx(saving[saving > 0].sum())


def test_the_close_calls_give_what_the_whole_problem_does():
    options, saving, _ = _random(2, 400)
    nothing, everything = np.zeros(400, bool), np.ones(400, bool)
    whole = solver._milp(options, saving, 4000, nothing, everything, deadline=1e12, gap=1e-6)
    assert best_choice(options, saving, 4000, 60).saving == pytest.approx(whole.saving, rel=1e-4)


def test_one_option_whose_set_up_passes_the_budget():
    options = Options(np.array([100.0]), np.array([200.0]), np.array([False]))
    choice = best_choice(options, np.array([1.0]), 250, 60)
    assert (choice.saving, choice.bound) == (0, 0)


def test_a_hair_over_the_budget_is_over_it():
    options = Options(np.array([100 + 1e-8, 100, 60]), np.zeros(3), np.zeros(3, bool))
    assert best_choice(options, np.array([5, 5, 1.0]), 200, 60).saving == 6


def test_pipe_that_saves_nothing_is_laid_only_to_spare_a_set_up():
    saving, follows = np.array([0, 1, 0, 1, 0, 0, 0, 1, 0.0]), np.arange(9) > 0
    choice = best_choice(Options(np.full(9, 100.0), np.full(9, 200.0), follows), saving, 1e6, 60)
    assert np.flatnonzero(choice.chosen).tolist() == [1, 2, 3, 7]


def test_with_no_time_there_is_still_a_good_choice_and_a_bound():
    options, saving, _ = _random(3, 2000)
    hurried, patient = (best_choice(options, saving, 30_000, seconds) for seconds in (0, 60))
    assert hurried.ran_out_of_time
    assert not patient.ran_out_of_time
    assert options.cost_of(hurried.chosen) <= 30_000
    assert 0.98 * patient.saving < hurried.saving <= patient.saving <= hurried.bound
