"""A hydraulic model is read from the rows as they stand."""

import pickle

import pytest
from shapely import Point

from pyrisk.errors import InputError
from pyrisk.service.read.water_model import water_model_of
from tests.support import execute, line

ODD_KEY = "b; [END] ش"


@pytest.fixture
def modelled(town):
    nodes = {"key": ["Well", "a", ODD_KEY, "unused"], "node_id": ["w", None, "b", None]}
    town.add("node", [Point(0, 0)] * 4, network="water", kind=["source", None, None, None], elevation_m=5, **nodes)
    town.add("node", Point(0, 0), network="gas", key="gas", node_id="a")
    town.add("link", Point(0, 0), network="water", key="pump", kind="pump", from_node="w", to_node="a", power_kw=10)
    ends = {"from_node": "a", "to_node": "b", "diameter_mm": 200}
    town.pipe(key="drawn", product="water", hazen_williams_c=100, shape=line((0, 0), (700, 0)), **ends)
    town.pipe(key="Stated", product="water", hazen_williams_c=100, model_length_m=40, **ends)
    town.pipe(key="no roughness", product="water", **ends)
    town.pipe(key="sewer", product="wastewater", manning_n=0.01, **ends)
    return town


def read(town):
    with town.database.session() as session:
        return water_model_of(session, town.name)


def test_the_model_is_the_pipes_with_nodes_and_roughness_and_what_they_name(modelled):
    model = pickle.loads(pickle.dumps(read(modelled)))
    assert model.node_keys == ["Well", "a", ODD_KEY]
    assert model.link_keys == ["Stated", "drawn", "pump"]
    assert model.link_layers == ["pipeline", "pipeline", "link"]
    assert (model.start.tolist(), model.end.tolist()) == ([1, 1, 0], [2, 2, 1])
    assert model.length_m[:2] == pytest.approx([40, 700])


def test_every_gap_that_an_edit_leaves_is_listed_at_once(modelled):
    execute(modelled.database, "UPDATE inventory.node SET elevation_m = NULL")
    execute(modelled.database, "UPDATE inventory.link SET curve_x = '{1,NULL}', curve_y = '{5,4}', to_node = 'A'")
    with pytest.raises(InputError) as caught:
        read(modelled)
    message = str(caught.value)
    assert f"inventory.node, 3 rows ('Well', 'a', '{ODD_KEY}'): elevation_m is null" in message
    assert "inventory.link, 1 row ('pump'): to_node names no node ('A')" in message
    assert "flat lists of numbers" in message
    assert "service.hydraulics = false" in message
