"""The rows of a whole EPANET model, against what the EPANET toolkit reads in its file."""

import itertools
import math
import random

import pytest

import pyrisk
from pyrisk.inventory.network.model import MODEL_COLUMNS, read_model
from pyrisk.inventory.options import LoadOptions
from pyrisk.inventory.readers import epanet_grammar
from tests.support import noted, shared
from tests.water_models import SI_UNITS, SMALL, US_UNITS, UTM, by_toolkit, random_model, toolkit

COMPARED = {name for columns in MODEL_COLUMNS.values() for name in columns}
COMPARED -= {"network", "product", "facility_key", "class"}
ROUNDING = 2e-4  # EPANET has 1.9837 acre-feet a day for 1.98347


def model_of(text, crs=UTM):
    return read_model(epanet_grammar.parse(text.splitlines(), "model.inp"), LoadOptions(crs=crs))


def values_of(model, *layers):
    return {row.key: row.values for layer in layers for row in model.rows[layer]}


def assert_same(ours, theirs):
    assert set(ours) == set(theirs)
    for key, row in ours.items():
        is_at_rest = row.get("kind") == "pump" and row["link_status"] == "closed"
        for name in COMPARED - ({"setting"} if is_at_rest else set()):
            own, other = row.get(name), theirs[key].get(name)
            is_close = isinstance(own, float) and other is not None and math.isclose(own, other, rel_tol=ROUNDING)
            assert own == other or is_close or own == pytest.approx(other, ROUNDING, 1e-9), (key, name)


@pytest.mark.parametrize("formula", ["H-W", "D-W", "C-M"])
def test_every_unit_and_formula_is_read_as_by_the_toolkit(formula, write, tmp_path):
    for seed, units in enumerate(US_UNITS + SI_UNITS, start=ord(formula[0])):
        text = random_model(seed, units, formula)
        model, (nodes, links) = model_of(text), by_toolkit(write("model.inp", text), tmp_path)
        assert_same(values_of(model, "node"), nodes)
        assert_same(values_of(model, "pipeline", "link"), links)


def test_the_database_holds_those_values(database, write, tmp_path):
    source = write("model.inp", random_model(1, "GPM", "D-W"))
    pyrisk.load(database, "town", "network", source, crs=UTM)
    nodes, links = by_toolkit(source, tmp_path)

    def rows(*layers):
        return {row["key"]: row for layer in layers for row in database.query(f"SELECT * FROM inventory.{layer}")}

    assert_same(rows("node"), nodes)
    assert_same(rows("pipeline", "link"), links)
    facilities = {key: (row["class"], row["node_id"]) for key, row in rows("facility").items()}
    tanks = {key: ("epanet_tank", key) for key in ("round", "ball")}
    assert facilities == tanks | dict.fromkeys(("pump round", "p2", "p3"), ("epanet_pump", None))
    assert [rows("link")[key]["facility_key"] for key in ("round", "p2", "v0")] == ["pump round", "p2", None]
    assert set(rows("valve")) == {f"v{n}" for n in range(14)}


@pytest.mark.parametrize(
    ("path", "crs"),
    [
        ("alameda/waterNetwork.inp", None),
        ("epanet/ky4.inp", "EPSG:3089"),
        ("epanet/ky10.inp", "EPSG:3089"),
        ("epanet/Lumberton_Water.inp", "EPSG:32119"),
        ("memphis/water.inp", "EPSG:3857"),
    ],
)
def test_real_models_are_read_as_by_the_toolkit(path, crs, tmp_path):
    source = shared(f"data/{path}")
    model = read_model(epanet_grammar.read(source, path, None), LoadOptions(crs=crs))
    nodes, links = by_toolkit(source, tmp_path)
    assert_same(values_of(model, "node"), nodes)
    assert_same(values_of(model, "pipeline", "link"), links)


def test_valves_may_meet_where_the_toolkit_lets_them(write, tmp_path):
    toolkit()
    refused = 0
    for first, second in itertools.product(["PRV", "PSV", "FCV"], repeat=2):
        for ends in ("b c", "c b", "d c", "c d"):
            # EPANET 2.3 does not compare a valve with that of the line before.
            valves = f"v b d 150 {first} 20\nbetween a c 150 TCV 1\nw {ends} 150 {second} 20"
            text = SMALL.replace("v b d 150 PRV 20", valves)
            try:
                by_toolkit(write("model.inp", text), tmp_path)
            except RuntimeError:
                refused += 1
                with pytest.raises(pyrisk.InputError, match="cannot join it so to the valve 'v'"):
                    model_of(text)
            else:
                assert len(model_of(text).rows["valve"]) == 3
    assert refused == 12


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1 a b 100 200 120", "1 a b 100 200", r"line 11 \(\[PIPES\] 1\): the line ends before its roughness"),
        ("1 a b 100", "1 a x 100", "no node 'x'"),
        ("1 a b 100", "1 a a 100", "same node"),
        ("1 a b 100 200", "1 a b 100 0", "diameter_mm is 0, outside"),
        ("2 b t", "1 b t", "link of line 11 has this id too"),
        ("d 11 0", "d 11 0\nlake 3", "node of line 6 has this id too"),
        ("b 12 2", "b 12 2,5", "its demand, '2,5', is no number"),
        ("c 500200 3800120", "", "no x and y"),
        ("t 40 3 1", "t 40 0 1", "not between"),
        ("HEAD h", "HEAD g", "no curve 'g'"),
        ("HEAD h", "SPEED 1", "neither a HEAD curve nor a POWER"),
        ("h 10 30", "h 10 30\nh 20 40", "does not fall"),
        ("h 10 30", "h 10 30\nh 5 20", "does not rise"),
        ("v b d", "v t d", "to a tank"),
        ("UNITS LPS", "UNITS LPS\nHEADLOSS Colebrook", "no choice for HEADLOSS"),
        ("UNITS LPS", "UNITS LPS\nDEMAND MULTIPLIER 0", "no number above 0"),
    ],
)
def test_a_model_that_cannot_be_solved_is_refused(old, new, message):
    with pytest.raises(pyrisk.InputError, match=message):
        model_of(SMALL.replace(old, new))


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("[PATTERNS]\n1 2 4", "They add up to 6.0 L/s, and the means to 18.0 L/s"),
        ("[PATTERNS]\nown 0.5\n[OPTIONS]\nPATTERN own", "the means to 3.0 L/s"),
        ("[PATTERNS]\ntide 1.1\n[RESERVOIRS]\nsea 5 tide\n[COORDINATES]\nsea 500000 3800050", "far from 1: sea (1.1)"),
        ("[CONTROLS]\nLINK lift OPEN AT TIME 1\n[STATUS]\nlift CLOSED", "may open them: lift"),
        ("[RULES]\nRULE 1\nIF TANK t LEVEL < 2\nTHEN PIPE 2 STATUS IS OPEN\n[STATUS]\n2 CLOSED", "may open them: 2"),
        ("[OPTIONS]\nREQUIRED PRESSURE 20", "pressures for demand"),
        ("[OPTIONS]\nVISCOSITY 1.3", "VISCOSITY"),
        ("[OPTIONS]\nSPECIFIC GRAVITY 0.9", "GRAVITY 0.9"),
        ("[OPTIONS]\nEMITTER EXPONENT 1\n[EMITTERS]\na 1", "EXPONENT 1"),
        ("[OPTIONS]\nPRESSURE PSI", "earlier EPANET"),
        ("[LEAKAGE]\n1 1 0", "[LEAKAGE] of 1 pipe"),
        ("[PIPES]\nshut a c 100 0.001 100", "never fails: shut"),
    ],
)
def test_what_is_not_kept_is_told(more, words):
    assert noted(model_of(SMALL + more), words)


def test_defaults_and_a_pattern_whose_mean_is_1_need_no_warning():
    assert model_of(SMALL + "[OPTIONS]\nVISCOSITY 1\nSPECIFIC GRAVITY 1\nEMITTER EXPONENT 0.5").notes == []
    (note,) = model_of(SMALL + "[PATTERNS]\n1 0.5 1\n1 1.5").notes
    assert note.startswith("Not kept: 1 pattern.")


def test_a_spoiled_model_is_read_or_refused():
    draw, lines, outcomes = random.Random(0), random_model(0, "LPS", "H-W").splitlines(), set()
    for _ in range(80):
        at = draw.randrange(len(lines))
        words = lines[at].split() or [""]
        cut = draw.randrange(len(words))
        words[cut : cut + draw.choice([1, 9])] = [draw.choice(["", "0", "-1", "1e308", "1e-320", "nan", "x", "CV"])]
        try:
            outcomes.add(len(model_of("\n".join([*lines[:at], " ".join(words), *lines[at + 1 :]])).rows["pipeline"]))
        except pyrisk.InputError:
            outcomes.add("refused")
    assert {16, "refused"} <= outcomes
