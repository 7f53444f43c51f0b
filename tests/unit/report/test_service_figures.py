import numpy as np
import pytest

from pyrisk.analysis.compute.service_outputs import MEASURES, measures
from pyrisk.report import labels
from pyrisk.report.restoration_curves import last_day
from pyrisk.report.service_themes import outage_scale


@pytest.mark.parametrize(
    ("share", "text"),
    [(0, "0 %"), (0.8567, "85.7 %"), (0.999, "99.9 %"), (0.9996, "99.96 %"), (1 - 1e-9, ">99.999 %"), (1, "100 %")],
)
def test_shares_served(share, text):
    assert labels.served(share) == text


def test_no_loss_is_rounded_away():
    for loss in 10 ** np.random.default_rng(1).uniform(-9, 0, 2000):
        assert not labels.served(1 - loss).startswith("100")


def test_every_measure_of_service_has_a_label_of_its_own():
    names = measures(*MEASURES)
    assert all(labels.is_of_service(name) and labels.is_of_service(f"{name}_per_year") for name in names)
    assert len({labels.output(name) for name in names}) == len(names)


def test_a_curve_ends_after_its_dip_and_its_band_but_before_a_faint_tail():
    day = np.array([0, 1, 2, 10, 30, 500.0])
    mean = np.array([1, 0.5, 0.9, 0.999, 0.9999, 1])
    assert last_day(day, mean, p05=np.array([1, 0, 0, 1, 1, 1])) == 10
    assert last_day(day, mean, p05=np.array([1, 0, 0, 0.8, 1, 1])) == 30
    assert last_day(day, np.ones(6), np.ones(6)) == 1


def test_chances_that_hardly_differ_share_a_colour():
    chances = [0.61, 0.62, 0.63, 0.64]
    assert len(set(outage_scale(chances).classes(chances))) == 1
