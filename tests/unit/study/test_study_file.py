import re

import pytest

import pyrisk
from pyrisk.study.study_file import parse_value

STUDY = """\
city = "کرمانشاه"

[earthquake]
magnitude = 7.5
depth_km = 5
lon = 47.0421
lat = 34.2609

[shaking]
models = ["zare1999_zagros"]
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_study_reads_the_same_however_it_was_saved(write, encoding, line_end):
    study = pyrisk.read_study(write("quake.toml", STUDY.replace("\n", line_end), encoding))
    assert (study.name, study.city, study.earthquake.magnitude) == ("quake", "کرمانشاه", 7.5)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("magnitude", "magnitud", "line 4: unknown key 'earthquake.magnitud'. Did you mean 'magnitude'?"),
        ("depth_km", "depth", "Did you mean 'depth_km'?"),
        ("lat = 34.2609", "lat = 34.2609\nseed = 2", "It belongs at the top"),
        ("7.5", "75", "line 4: earthquake.magnitude = 75 is not accepted"),
        ("7.5", "[7.5, 6]", "[least, greatest]"),
        ("7.5", '"7.5"', "takes a number"),
        ("7.5", "nan", "takes a number"),
        ("7.5", "7,5", "not valid TOML"),
        ("lon = 47.0421", "x = 1", "lon and lat"),
        ('models = ["zare1999_zagros"]', "pga_g = 0.4", "both pga_g and pgv_cms"),
        ("[earthquake]", "iterations = 1e9\n[earthquake]", "above the limit of 10,000,000"),
        ("[earthquake]", "[wind]\nrose = [{ from_deg = 0, share = 0.5 }]\n[earthquake]", "shares sum to 0.5"),
        ("[earthquake]", "[wind]\nrose = [{ from_deg = 0, shar = 1 }]\n[earthquake]", "Did you mean 'share'?"),
        ("[earthquake]", "[gas_risk]\n[earthquake]", 'needs analysis = "gas_risk"'),
        ("[shaking]", "[shaking]\nweights = [1, 2]", "one weight for each"),
        ("[earthquake]", "iterations = 0\n[earthquake]", "iterations = 0"),
        ("[earthquake]", "wind = 225\n[earthquake]", "'wind' is a section"),
    ],
)
def test_a_fault_is_named_with_its_place(write, old, new, message):
    with pytest.raises(pyrisk.InputError, match=rf"(?s)quake\.toml.*{re.escape(message)}"):
        pyrisk.read_study(write("quake.toml", STUDY.replace(old, new)))


def test_overrides_set_and_unset(write):
    given = {"earthquake.magnitude": "[6, 7]", "name": "2024", "wind.stability": "F", "seed": ""}
    study = pyrisk.read_study(write("q.toml", "seed = 5\n" + STUDY), {k: parse_value(k, v) for k, v in given.items()})
    assert (study.earthquake.magnitude, study.name, study.wind.stability, study.seed) == ([6, 7], "2024", "F", 1)


def test_a_mistyped_override_is_refused(write):
    with pytest.raises(pyrisk.InputError, match=r"--set ignition\.power_sprak.*power_spark"):
        pyrisk.read_study(write("q.toml", STUDY), {"ignition.power_sprak": 0.3})


def test_a_missing_or_huge_file_is_refused(write, tmp_path):
    with pytest.raises(pyrisk.InputError, match="Check the path"):
        pyrisk.read_study(tmp_path / "none.toml")
    with pytest.raises(pyrisk.InputError, match="limit"):
        pyrisk.read_study(write("q.toml", STUDY + "#" * 2**21))


def test_a_code_page_is_refused_where_it_could_change_a_value(write):
    text = 'city = "{}" # café\nshaking = {{ pga_g = 1, pgv_cms = 1 }}\n'
    assert pyrisk.read_study(write("a.toml", text.format("town"), "cp1252")).city == "town"
    with pytest.raises(pyrisk.InputError, match="Save it as UTF-8"):
        pyrisk.read_study(write("b.toml", text.format("Zürich"), "cp1252"))
