"""The maps of the chance of an outage: one for each network."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import shapely

from pyrisk.db.session import Row, Session
from pyrisk.models.arrays import Floats
from pyrisk.report import labels, scales
from pyrisk.report.features import Features, NodeMarks, Popup, Theme, shapes_of
from pyrisk.report.service import NetworkService, read_networks
from pyrisk.runs.results import Run

MOST_NODES = 5_000  # more would hide the lines, which are all drawn
NEVER_SERVED = "never served"
_LEAST_RADIUS, _SOURCE_RADIUS = 1.5, 5.0  # in pixels


def outage_scale(chances: Iterable[float | None]) -> scales.Scale:
    """Its classes start from 0, or chances that differ only by sampling would look far apart."""
    scale = scales.graded(chances, labels.percent, from_zero=True)
    return replace(scale, labels=["no outage" if name == "none" else name for name in scale.labels])


def _popup(run: Run) -> Popup:
    is_yearly = run.analysis == "yearly"
    return {
        "node_key": ("Node", "text"),
        "source": ("Source", "text"),
        "served": ("Served", "text"),
        "people": ("People", "number"),
        "demand_lps": ("Demand, L/s", "number"),
        "p_outage": ("Chance of an outage" + " in a year" * is_yearly, "chance"),
        "days_out": ("Days out a year" if is_yearly else "Expected days out", "number"),
        "line": ("Line, by its worse end", "text"),
    }


def _radii(nodes: list[Row]) -> Floats:
    """Areas go with people, and shrink where nodes are many."""
    people = np.array([row["people"] or 0 for row in nodes], float)
    greatest = np.clip(220 / np.sqrt(len(nodes)), 4, 13)
    radii = greatest * np.sqrt(people / people.max()) if people.any() else np.full(len(nodes), greatest / 3.5)
    least = np.where([row["is_source"] for row in nodes], _SOURCE_RADIUS, _LEAST_RADIUS)
    return np.asarray(np.maximum(radii, least).round(1))


def _lines_by_class(lines: list[Row], chances: dict[str, float | None], scale: scales.Scale) -> list[Row]:
    """One feature for all the lines of a colour, which keeps a large network light. Each takes its worse end."""
    ends = np.array([(chances[row["from_node_key"]], chances[row["to_node_key"]]) for row in lines], float)
    worse = np.fmax.reduce(ends.reshape(-1, 2), axis=1)
    classes, shapes = np.array(scale.classes(worse.tolist())), shapes_of(lines)
    features = []
    for place in np.unique(classes)[::-1]:
        chosen = classes == place
        joined = shapely.line_merge(shapely.multilinestrings(shapely.get_parts(shapes[chosen])))
        name, value = (NEVER_SERVED, None) if place < 0 else (scale.labels[place], float(worse[chosen][0]))
        features.append({"line": name, "value": value, "geom": joined.wkb})
    return features


def _theme(session: Session, run: Run, service: NetworkService) -> Theme:
    chosen = {"run_id": run.run_id, "network": service.network}
    has_people = any(filter(None, (service.people, service.people_never_served)))
    nodes = session.rows("report/service.nodes", **chosen, has_people=has_people, most=MOST_NODES)
    chances = dict(session.execute("report/service.chances", **chosen).fetchall())
    scale = outage_scale(chances.values())
    lines = _lines_by_class(session.rows("report/service.lines", **chosen), chances, scale)

    marks = NodeMarks(_radii(nodes).tolist(), sum(row["is_source"] for row in nodes), by_people=has_people)
    features = replace(Features.of("nodes", nodes + lines, _popup(run)), marks=marks)
    values = [row["p_outage"] for row in nodes] + [row["value"] for row in lines]
    never_served = [place for place, value in enumerate(values) if value is None]
    when = "within a year" if run.analysis == "yearly" else "in the first hours"
    title = f"Chance of no {service.network} {when} ({service.method_name})"
    key = f"outage-{service.network}"
    return Theme(key, "Service", title, features, values, scale, without_data=never_served, lack=NEVER_SERVED)


def of(session: Session, run: Run) -> Iterator[Theme]:
    for service in read_networks(session, run):
        yield _theme(session, run, service)
