from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyrisk.db.layers import LAYERS
from pyrisk.inventory import numbers, units
from pyrisk.inventory.cells import BadCell, CellReader
from pyrisk.spreadsheet import as_inert, from_inert


def reader(layer, name, **options):
    return CellReader(next(column for column in LAYERS[layer].columns if column.name == name), **options)


@given(
    st.decimals(-(10**9), 10**9, places=2),
    st.sampled_from([(".", ","), (",", "."), (",", " "), (",", "\u202f"), (".", "'"), ("٫", "٬"), (".", "")]),
    st.sampled_from(["0123456789", "۰۱۲۳۴۵۶۷۸۹", "٠١٢٣٤٥٦٧٨٩"]),
)
def test_a_number_reads_the_same_in_every_spelling(number, marks, digits):
    text = f"{number:,.2f}".translate(str.maketrans({".": marks[0], ",": marks[1]}))
    assert numbers.parse(text.translate(str.maketrans("0123456789", digits)), None) == float(number)


@pytest.mark.parametrize("text", ["1,234", "1.234", "-12,345"])
def test_a_number_with_two_readings_is_refused(text):
    with pytest.raises(numbers.AmbiguousNumber):
        numbers.parse(text, None)


@pytest.mark.parametrize("text", ["1,23,4", "12 34", "10²", "1_000", "inf", "nan", "3 in", "1.2.3", "0x10", ""])
def test_what_is_no_number_is_refused(text):
    with pytest.raises(ValueError):
        numbers.parse(text, ".")


# NIST Special Publication 811, appendix B.
@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [
        ("in", "mm", 25.4),
        ("ft", "m", 0.3048),
        ("mi", "km", 1.609344),
        ("ft2", "m2", 0.09290304),
        ("psi", "kpa", 6.894757),
        ("bar", "kpa", 100),
        ("gpm", "m3h", 6.309020e-5 * 3600),
        ("cfs", "m3h", 2.831685e-2 * 3600),
        ("bpd", "m3h", 0.1589873 / 24),
        ("%", "ppm", 1e4),
    ],
)
def test_unit_factors(source, target, factor):
    assert units.factor(source, target) == pytest.approx(factor, rel=1e-6)


def test_a_unit_of_another_kind_does_not_convert():
    assert units.factor("psi", "mm") is None


@pytest.mark.parametrize("sentinel", [-99, "-99", -9999.0, "-1"])
def test_a_sentinel_is_reported_with_its_cure(sentinel):
    with pytest.raises(BadCell, match="--missing -"):
        reader("pipeline", "diameter_mm", factor=25.4).read(sentinel)
    assert reader("pipeline", "diameter_mm", missing=[f"{float(sentinel):g}"]).read(sentinel) is None


def test_minus_one_is_not_true():
    with pytest.raises(BadCell):
        reader("power_line", "overhead").read("-1")


@pytest.mark.parametrize("text", ["2017-11-12T18:18:17Z", "2017-11-12 21:48:17+03:30", "1510510697000"])
def test_times(text):
    assert reader("earthquake", "time").read(text) == datetime(2017, 11, 12, 18, 18, 17, tzinfo=UTC)


def test_a_date_with_two_readings_is_refused():
    with pytest.raises(BadCell, match="2017-11-12T"):
        reader("earthquake", "time").read("01/02/2024")


def test_catalogue_angles():
    assert reader("fault", "dip_deg").read("(50,40,70)") == 50
    assert reader("fault", "rake_deg").read("(,,)") is None
    assert reader("fault", "rake_deg").read(270) == -90


@given(st.text("='+-@a1 ", max_size=5))
def test_spreadsheet_text_is_no_formula_and_comes_back(text):
    assert not as_inert(text).startswith(("=", "+", "-", "@"))
    assert from_inert(as_inert(text)) == text
