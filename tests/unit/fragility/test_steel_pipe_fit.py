"""The fit, on generated results."""

from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr, ndtri

from pyrisk import InputError
from pyrisk.fragility.fit import fit_fragility
from pyrisk.fragility.plots import draw, plot_fragility
from tests.support import noted

HEADER = "record,pgv_cms,strain"
M1 = {"diameter_mm": 914, "wall_mm": 7.9}
A, B = 2.5e-7, 2.5
MEDIANS = [(strain / A) ** (1 / B) for strain in (0.4 * 7.9 / 914, 1.76 * 7.9 / 914, 0.1)]


def generated(records=60, beta=0.3, levels=range(10, 460, 15)):
    """Records whose capacities lie at even quantiles of a lognormal around the published strain law."""
    factors = np.exp(beta * ndtri((np.arange(records) + 0.5) / records))
    return [f"r{i},{pgv},{A * (pgv / factor) ** B:.9g}" for i, factor in enumerate(factors) for pgv in levels]


@pytest.fixture
def fit(write):
    def fit(rows, header=HEADER, **options):
        return fit_fragility(write("ida.csv", "\n".join([header, *rows])), **M1 | options)

    return fit


def medians(fitted):
    return [curve.median_cms for curve in fitted.curves.values()]


def test_known_parameters_are_recovered(fit):
    fitted = fit(generated())
    assert (fitted.a, fitted.b) == pytest.approx((A, B), rel=1e-6)
    assert fitted.scatter == pytest.approx(0.3 * B, rel=0.02)
    assert medians(fitted) == pytest.approx(MEDIANS, rel=1e-4)
    assert [curve.beta for curve in fitted.curves.values()] == pytest.approx([0.3] * 3, rel=0.02)
    assert {curve.method for curve in fitted.curves.values()} == {"likelihood"}


def test_records_that_never_reach_a_limit_are_censored_and_not_dropped(fit):
    curve = fit(generated(levels=range(10, 161, 15))).curves["ultimate"]
    assert (curve.reached, curve.censored) == (23, 37)
    assert (curve.median_cms, curve.beta) == pytest.approx((MEDIANS[2], 0.3), rel=0.03)


def test_records_that_start_beyond_a_limit_are_censored_too(fit):
    curve = fit(generated(levels=range(50, 400, 15))).curves["normal_operation"]
    assert (curve.median_cms, curve.beta) == pytest.approx((MEDIANS[0], 0.3), rel=0.03)


def test_one_analysis_for_each_record_is_enough(fit):
    random = np.random.default_rng(1)
    pgvs, factors = np.exp(random.uniform(2.5, 5.7, 3000)), np.exp(random.normal(0, 0.3, 3000))
    fitted = fit(f"r{i},{pgv},{A * (pgv / f) ** B}" for i, (pgv, f) in enumerate(zip(pgvs, factors, strict=True)))
    assert medians(fitted) == pytest.approx(MEDIANS, rel=0.05)
    assert fitted.curves["pressure_integrity"].beta == pytest.approx(0.3, rel=0.15)


def test_a_limit_that_no_record_reaches_is_extrapolated_and_said_to_be(fit):
    fitted = fit(generated(levels=range(10, 71, 15)))
    curve = fitted.curves["ultimate"]
    assert (curve.method, curve.reached) == ("power_law", 0)
    assert (curve.median_cms, curve.beta) == pytest.approx((MEDIANS[2], 0.3), rel=0.02)
    assert noted(fitted, "ultimate: no record reaches it, up to 70 cm/s") and "EXTRAPOLATED" in fitted.source


def test_two_records_give_a_median_but_no_beta(fit):
    fitted = fit(generated(records=2), assumed_beta=0.45)
    assert medians(fitted) == pytest.approx(MEDIANS, rel=1e-4)
    assert {(curve.method, curve.beta) for curve in fitted.curves.values()} == {("fixed_beta", 0.45)}
    assert "beta is assumed to be 0.45" in fitted.source


def test_records_that_are_all_alike_give_no_beta_of_zero(fit):
    fitted = fit(generated(records=5, beta=0))
    assert medians(fitted) == pytest.approx(MEDIANS, rel=1e-4)
    assert [curve.beta for curve in fitted.curves.values()] == [0.3] * 3
    assert noted(fitted, "do not settle its spread")
    assert noted(fit(generated(beta=0.05)), "Beta is below 0.1")


def test_an_extrapolated_median_never_comes_before_a_lesser_state(fit):
    saturating = {10: 1e-6, 20: 1e-4, 40: 1e-2, 41: 0.011, 42: 0.012, 43: 0.013, 44: 0.014, 150: 0.0153}
    fitted = fit(f"a,{pgv},{strain}" for pgv, strain in saturating.items())
    assert medians(fitted)[2] == medians(fitted)[1] > 100 and noted(fitted, "MOVED")


def test_an_analysis_that_stopped_fails_the_pipe_unless_told_otherwise(fit):
    rows = [f"{row},true" for row in generated(records=10)]
    rows += [f"r{record},60,{strain},false" for record, strain in ((7, ""), (8, "NaN"), (9, 1e-5))]
    failing, ignoring = (fit(rows, f"{HEADER},converged", unconverged=way) for way in ("fail", "ignore"))
    assert medians(ignoring) == pytest.approx(MEDIANS, rel=1e-4)
    assert medians(failing)[2] < 0.7 * MEDIANS[2]
    for fitted in (failing, ignoring):
        assert fitted.b == pytest.approx(B)
        assert noted(fitted, "3 analyses DID NOT CONVERGE") and "DID NOT CONVERGE" in fitted.source


def test_a_limit_passed_before_the_analysis_stopped_is_never_ignored(fit):
    rows = ["a,10,1e-4,true", "a,20,2e-4,true", "a,30,0.02,false"]
    curves = fit(rows, f"{HEADER},converged", unconverged="ignore").curves
    assert [curve.reached for curve in curves.values()] == [1, 1, 0]


def test_the_length_is_assumed_aloud(fit):
    assumed, stated = fit(generated(5)), fit(generated(5), length_m=250)
    assert (assumed.length_m, stated.length_m) == (1000, 250)
    assert noted(assumed, "assumed to belong to 1,000 m") and "assumed" in assumed.source
    assert "assumed" not in stated.source


@settings(max_examples=25)
@given(st.lists(st.lists(st.floats(-1.5, 1.5), min_size=4, max_size=4), min_size=1, max_size=5), st.floats(-9, -3))
def test_any_ragged_results_give_curves_that_can_be_stored(tmp_path_factory, noise, level):
    rows = [
        f"r{record},{pgv},{np.exp(level + wobble) * (pgv / 100) ** 2}"
        for record, wobbles in enumerate(noise)
        for pgv, wobble in zip((10, 40, 100, 300), wobbles, strict=True)
    ]
    path = tmp_path_factory.mktemp("ragged") / "ida.csv"
    path.write_text("\n".join([HEADER, *rows]))
    fitted = fit_fragility(path, **M1)
    assert medians(fitted) == sorted(medians(fitted))
    assert all(0 < curve.median_cms < np.inf and 0.01 <= curve.beta <= 3 for curve in fitted.curves.values())


@pytest.mark.parametrize(
    ("header", "change", "encoding"),
    [
        (HEADER, lambda row: row, "utf-16"),
        ("Pipe M1\n\nRecord;PGV (cm/s);Strain", lambda row: row.replace(",", ";").replace(".", ","), "utf-8-sig"),
        (HEADER, lambda row: ",-".join(row.rsplit(",", 1)), "utf-8"),
        (f"{HEADER}\nr0,0,0", lambda row: row, "utf-8"),
    ],
)
def test_results_as_people_save_them(write, header, change, encoding):
    path = write("ida.csv", "\r\n".join([header, *map(change, reversed(generated(5)))]), encoding)
    assert medians(fit_fragility(path, **M1)) == pytest.approx(MEDIANS, rel=1e-4)


def test_an_accent_may_be_typed_in_two_ways(write):
    path = write("ida.csv", f"{HEADER}\nD\u00fczce,20,0.001\nDu\u0308zce,200,0.2\n")
    assert {point.record for point in fit_fragility(path, **M1).points} == {"Düzce"}


def test_the_decimal_mark_and_encoding_can_be_stated(write):
    path = write("ida.csv", "record;pgv_cms;strain\nб;10,000;1e-4\nб;20,000;4e-4\n", "cp1251")
    with pytest.raises(InputError, match=r"row 2, column 'pgv_cms'.*--decimal"):
        fit_fragility(path, **M1, encoding="cp1251")
    fitted = fit_fragility(path, **M1, encoding="cp1251", decimal="comma")
    assert fitted.a == pytest.approx(1e-6) and fitted.points[0].record == "б"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("record,pgv,strain\na,10,1e-4", {}, "lacks the column pgv_cms"),
        ("record,pgv_cms,strain (%)\na,10,0.1\na,20,0.2", {}, "plain ratio"),
        (f"{HEADER}\na,10,120\na,20,300", {}, "percent or microstrain"),
        (f"{HEADER}\na,10,1e-4\na,20,", {}, "row 3, column 'strain'.*converged"),
        (f"{HEADER}\na,10,1e-4\na,-20,1e-3", {}, "row 3, column 'pgv_cms'"),
        (f"{HEADER}\na,10,1e-4\n,20,1e-3", {}, "row 3, column 'record'"),
        (f"{HEADER}\na,10,1e-4\na,20,1e-3\na,30,-999", {}, "row 4.*sign"),
        (f"{HEADER}\na,10,1e-4\na,10,1e-3", {}, "same record and PGV as row 2"),
        (f"{HEADER}\na,10,1e-4\nb,10,1e-3", {}, "two PGVs"),
        (f"{HEADER}\na,10,1e-3\na,20,1e-4", {}, "describes no pipe"),
        (f"{HEADER},wall_mm\na,10,1e-4,11.1\na,20,1e-3,11.1", {}, "11.1, not 7.9"),
        (f"{HEADER}\nDuzce,10,1e-4\nDUZCE,20,1e-3", {}, "row 3.*is nearly 'Duzce'"),
        (f"{HEADER}\na,10,1e-4\na,20,1e-3\nTotal,30,1.1e-3", {}, "row 4.*sums up"),
        (HEADER, {}, "no analyses"),
        (HEADER, {"diameter_mm": 0.914}, "--diameter-mm"),
        (HEADER, {"wall_mm": float("nan")}, "--wall-mm"),
        (HEADER, {"length_m": 0}, "--length-m"),
        (HEADER, {"unconverged": "drop"}, "fail or ignore"),
    ],
)
def test_bad_results_are_refused(write, text, options, message):
    with pytest.raises(InputError, match=message):
        fit_fragility(write("ida.csv", text), **M1 | options)


def test_doubtful_units_and_names_are_pointed_out(fit):
    assert noted(fit([*generated(3), "rl,33,0.001"]), "Only one row names 'rl'")
    assert noted(fit(["a,0.5,0.001", "a,1,0.004"]), "IF IT IS IN m/s")
    assert noted(fit(["a,50,0.2", "a,80,0.6", "a,100,1.4"]), "IF IT IS IN PERCENT")


def test_the_picture_shows_the_records_and_the_curves(fit, tmp_path):
    fitted = fit(generated(5))
    strains, chances = draw(fitted, "").axes
    assert sum(len(line.get_xdata()) == 30 for line in strains.lines) == 5
    for line, curve in zip(chances.lines, fitted.curves.values(), strict=True):
        assert line.get_ydata() == pytest.approx(ndtr(np.log(line.get_xdata() / curve.median_cms) / curve.beta))
    plot_fragility(fitted, tmp_path / "curves.svg", r"$\nonsense^$ لوله")
    assert ElementTree.parse(tmp_path / "curves.svg").getroot().tag.endswith("svg")
