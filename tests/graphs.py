"""Draws small networks, and reads a city's graphs and their customers as a run does."""

from dataclasses import dataclass

from shapely import Point

from pyrisk.progress import silent
from pyrisk.runs.context import RunContext
from pyrisk.service.read.graph import read_drawing, read_graphs
from pyrisk.service.read.people import read_customers

PLANT, PUMPS, TANK = "water_treatment_plant_small", "water_pumping_plant_small", "water_on_ground_steel_tank"


def mains(town, lines, **columns):
    return town.add("pipeline", list(lines.values()), key=list(lines), **{"product": "water"} | columns)


def source(town, x=0, y=0, **columns):
    return town.add("node", Point(x, y), **{"key": "s", "network": "water", "kind": "source"} | columns)


def facilities(town, **by_key):
    """Each is a class, x and y."""
    classes = {"class": [name for name, _, _ in by_key.values()]}
    return town.add("facility", [Point(x, y) for _, x, y in by_key.values()], key=list(by_key), **classes)


@dataclass
class Networks:
    graphs: dict
    customers: dict
    drawings: dict
    notes: list

    def noted(self, words, kind=None):
        return any(words in note.text and kind in (None, note.kind) for note in self.notes)


def in_a_run(town, read, overrides=None):
    """What `read` makes of a run's context. Nothing is kept."""
    study = town.study(overrides)
    with town.database.session() as session:
        cursor = session.connection.cursor()
        cursor.execute("BEGIN")
        begun = {"study": study.name, "city": study.city, "analysis": study.analysis, "config": study.config_json}
        run_id = session.value("runs/runs.begin", **begun, seed=1, iterations=1, version="0")
        return read(RunContext(town.database, session, run_id, study, silent, None, None))


def read_networks(town, overrides=None):
    def read(context):
        graphs = {graph.network: graph for graph in read_graphs(context)}
        customers = {name: read_customers(context, graph) for name, graph in graphs.items()}
        drawings = {name: read_drawing(context.session, name) for name in graphs}
        return Networks(graphs, customers, drawings, context.notes)

    return in_a_run(town, read, overrides)
