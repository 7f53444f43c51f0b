"""The tables of individual risk, against plain sums."""

import numpy as np
import pytest

from pyrisk.effects.compute.event_tree import Outcome
from pyrisk.effects.compute.footprint import footprints_of
from pyrisk.effects.compute.wind import Winds
from pyrisk.exposure.compute.grid import CellKeys
from pyrisk.exposure.compute.grid_kernel import GridKernel
from pyrisk.exposure.compute.kernel import Kernel, WeatherFootprints
from pyrisk.models.consequence.blast import Blast
from pyrisk.models.consequence.lethality import Effect
from pyrisk.models.consequence.outline import Outline


def _cone(centre_m, radius_m):
    def at(x, y):
        return np.multiply.outer((1, 0.3, 0.6), np.maximum(1 - np.hypot(x - centre_m, y) / radius_m, 0))

    return Effect(Outline.circle(centre_m, radius_m), at)


_NEAR, _FAR = _cone(5.3, 40.2), _cone(60.7, 70.1)
_OUTCOMES = [Outcome(0.5, [_NEAR]), Outcome(0.2, [_FAR, _NEAR]), Outcome(0.1, [_FAR])]


def test_each_node_of_a_footprint_has_the_mean_of_the_worst_effect_around_it():
    step_m = 0.9
    for outcome, footprint in zip(_OUTCOMES, footprints_of(_OUTCOMES, step_m), strict=True):
        x, y = np.meshgrid(footprint.lattice.x, footprint.lattice.y, indexing="ij")
        shifts = np.array([-1, 0, 1]) * step_m / 3
        worst = [np.max([e.at(x + dx, y + dy) for e in outcome.effects], axis=0) for dx in shifts for dy in shifts]
        np.testing.assert_allclose(footprint.chances, np.mean(worst, axis=0), atol=1e-12)
        assert not (footprint.chances[:, [0, -1]].any() or footprint.chances[..., -1].any())


@pytest.mark.parametrize("cell_m", [7, 50, 600])
def test_the_grid_has_the_kernel_summed_over_the_failures(cell_m):
    winds = Winds(np.array([0.4, 3.0]), np.array([0.7, 0.3]), sector=0.5)
    kernel = Kernel([WeatherFootprints(winds, footprints_of(_OUTCOMES, 1.0))], step_m=1.0, reach_m=131)
    random = np.random.default_rng(2)
    failures, per_year = random.uniform(-100, 100, (30, 2)), random.random(30)
    risk = GridKernel(kernel, cell_m, [failures[:10], failures[10:]]).risk_from(failures, per_year)

    cells = CellKeys.cells(CellKeys.of(np.indices((71, 71)).reshape(2, -1).T - 35))
    offsets = cells[:, None] * cell_m - failures
    direct = kernel.at(offsets[..., 0], offsets[..., 1]) @ per_year
    assert direct.max() > 0.1
    np.testing.assert_allclose(risk.at(cells), direct, atol=0.002 * direct.max())


@pytest.mark.parametrize("overpressure_pa", [10e3, 30e3])
def test_a_blast_exceeds_an_overpressure_just_where_its_fit_does(overpressure_pa):
    blast = Blast(tnt_kg=4000, centre_m=35)
    edge_m = blast.outline(overpressure_pa).extent[1]
    x, y = np.append(np.linspace(-500, 500, 999), edge_m + np.linspace(-0.01, 0.01, 999)), np.array([[0], [20]])
    assert (blast.exceeds(overpressure_pa, x, y) == (blast.overpressure_pa(x, y) > overpressure_pa)).all()
