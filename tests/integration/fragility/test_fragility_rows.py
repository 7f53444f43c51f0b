"""The shipped curves give the figures that Jahangiri and Shakib (2019) print."""

import numpy as np
import pytest
from scipy.special import ndtr

from pyrisk.models.damage.pipe import LIMIT_STATES, PowerLaw
from pyrisk.models.steel_pipe.limit_states import limit_strains
from tests.support import model_rows

PGVS = {"M1": (45, 82, 174), "M2": (66, 119, 174), "M3": (49, 89, 174)}
# None: the printed chance does not follow from the printed curve.
CHANCES = {"M1": (0.21, None, 0.43), "M2": (0.72, None, None), "M3": (0.95, 0.97, 1.00)}


def test_the_nine_pgvs_and_the_six_chances(database):
    rows = model_rows(database, "pipe_fragility", "name")
    for name, pgvs in PGVS.items():
        row = rows[name]
        strains = np.array(list(limit_strains(row["diameter_mm"], row["wall_mm"]).values()))
        assert (strains / row["strain_coefficient"]) ** (1 / row["strain_exponent"]) == pytest.approx(pgvs, abs=0.5)
        for state, pgv, printed in zip(LIMIT_STATES, pgvs, CHANCES[name], strict=True):
            chance = ndtr(np.log(pgv / row[f"{state}_median_cms"]) / row[f"{state}_beta"])
            assert printed is None or chance == pytest.approx(printed, abs=0.01)


def test_what_doubling_does(database):
    pipe = model_rows(database, "pipe_fragility", "name")["M1"]
    hazus = model_rows(database, "repair_rate", "name")["hazus"]
    strain = PowerLaw(pipe["strain_coefficient"], pipe["strain_exponent"])
    pgv = PowerLaw(strain.coefficient ** (-1 / strain.exponent), 1 / strain.exponent)
    repairs = PowerLaw(hazus["coefficient"], hazus["exponent"]).of(pgv)
    assert strain(100) / strain(50) == pytest.approx(5.7, abs=0.05)
    assert repairs(0.02) / repairs(0.01) == pytest.approx(1.87, abs=0.005)
    assert repairs.coefficient == pytest.approx(87.469, rel=1e-4)
