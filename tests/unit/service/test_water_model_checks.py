"""Each gap in a model is named, with its table, key and column."""

import os
from itertools import permutations, product

import pytest

from pyrisk.errors import InputError
from tests.invented_networks import junction, link, model_of, pipe, reservoir, tank

WHOLE = [reservoir("r", 50), junction("a"), junction("b"), junction("c"), pipe("r", "a"), pipe("a", "c")]


def pump(xs, ys):
    return link("pump", "a", "b", curve_x=xs, curve_y=ys)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (pipe("x", "a"), "pipeline, 1 row ('xa'): from_node names no node ('x')"),
        (pipe("a", "a"), "pipeline, 1 row ('aa'): from_node and to_node are the same"),
        (pipe("a", "b", diameter_mm=None), "pipeline, 1 row ('ab'): diameter_mm is null"),
        (pipe("a", "b", length_m=0), "('ab'): the line has no length. Set model_length_m"),
        (pipe("a", "b", manning_n=0.01), "('ab'): manning_n is set, while the model uses hazen_williams_c"),
        (junction("twin", node_id="a"), "node, 2 rows ('a', 'twin'): node_id"),
        (junction("d", None), "node, 1 row ('d'): elevation_m is null"),
        (tank("t", 0, 5, volume_m3=None), "('t'): volume_m3"),
        (tank("t", 0, 5, min_level_m=6), "('t'): level_m is below min_level_m"),
        (tank("t", 0, 5, max_level_m=4), "('t'): level_m is above max_level_m"),
        (link("tcv", "a", "b", setting=1, diameter_mm=None), "link, 1 row ('ab'): diameter_mm"),
        (link("prv", "a", "b"), "('ab'): pressure_m is null"),
        (link("fcv", "a", "b"), "('ab'): flow_lps is null"),
        (link("tcv", "a", "b", setting=1, link_status="one_way"), "('ab'): link_status"),
        (link("prv", "r", "b", pressure_m=5), "('rb'): from_node or to_node of a prv, psv or fcv is a source"),
        (link("gpv", "a", "b"), "('ab'): a gpv has no curve"),
        (link("gpv", "a", "b", curve_x=[1], curve_y=[1]), "two points or more"),
        (pump(None, None), "('ab'): a pump has no curve and no power"),
        (pump([1, 2], None), "differ in length"),
        (pump([float("nan")], [1]), "flat lists of numbers"),
        (pump([[1]], [[1]]), "flat lists of numbers"),
        (pump([2, 1], [5, 4]), "curve_x must rise"),
        (pump([1, 2], [4, 5]), "curve_y of a pump must fall"),
        (pump([0], [5]), "must be above 0"),
        (pump([0, 100, 101], [50, 49, 0]), "too abruptly"),
    ],
)
def test_a_gap_is_named(row, words):
    with pytest.raises(InputError) as caught:
        model_of(*WHOLE, row)
    assert words in str(caught.value)
    assert "service.hydraulics = false" in str(caught.value)


def test_a_model_needs_a_source():
    with pytest.raises(InputError, match="kind = 'source'"):
        model_of(junction("a"), junction("b"), pipe("a", "b"))


def test_two_valves_are_refused_just_where_epanet_refuses_them():
    epanet = pytest.importorskip("epanet")
    types = {"prv": 3, "psv": 4, "fcv": 6, "tcv": 7}
    settings = {"pressure_m": 1, "flow_lps": 1, "setting": 1}
    _, project = epanet.EN_createproject()
    epanet.EN_init(project, os.devnull, "", 5, 0)
    for node in "abc":
        epanet.EN_addnode(project, node, 0)
    refusals = 0
    for first, second, ends in product(types, types, permutations("abc", 2)):
        epanet.EN_addlink(project, "1", types[first], "a", "b")
        is_refused = epanet.EN_addlink(project, "2", types[second], *ends)[0] != 0
        for place in (2, 1):
            epanet.EN_deletelink(project, place, 0)
        valves = [link(first, "a", "b", **settings), link(second, *ends, key="2", **settings)]
        if is_refused:
            refusals += 1
            with pytest.raises(InputError, match="another control valve"):
                model_of(*WHOLE, *valves)
        else:
            model_of(*WHOLE, *valves)
    epanet.EN_deleteproject(project)
    assert refusals > 10
