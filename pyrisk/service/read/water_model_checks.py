"""Finds what keeps rows of pipeline, link and node from being a hydraulic model. Users edit them in SQL."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import isfinite, log
from typing import NamedTuple, get_args

from pyrisk.db.session import Row
from pyrisk.errors import InputError
from pyrisk.service.compute.water_model import Roughness
from pyrisk.wording import count, quoted, some

ROUGHNESS_COLUMNS: tuple[Roughness, ...] = get_args(Roughness)
SETTING_COLUMNS = {
    "prv": "pressure_m",
    "psv": "pressure_m",
    "pbv": "pressure_m",
    "fcv": "flow_lps",
    "tcv": "setting",
    "pcv": "setting",
}
# For a prv and a psv: the end whose head it holds, and the ends of valves, its own too, of which one only may be there.
_RIVALS = {
    "prv": ("to_node", [("prv", "to_node"), ("prv", "from_node"), ("psv", "from_node"), ("fcv", "from_node")]),
    "psv": ("from_node", [("psv", "from_node"), ("psv", "to_node"), ("prv", "to_node"), ("fcv", "to_node")]),
}
_LEAST_STEP = 1e-6  # between the points of a pump's curve; EPANET's limit
_STEEPEST_EXPONENT = 20  # of the power law that EPANET fits through three points


@dataclass(frozen=True)
class ModelRows:
    """Of the queries of sql/service/water_model.sql. The nodes are those that the others name."""

    pipelines: list[Row]
    links: list[Row]
    nodes: list[Row]


class _Gap(NamedTuple):
    table: str
    rows: list[Row]  # that have it; none is no gap
    problem: str
    cure: str


def require_whole(rows: ModelRows) -> None:
    """Raise an error that lists every gap."""
    gaps = [
        *_gaps_of_ends("pipeline", rows.pipelines, rows.nodes),
        *_gaps_of_ends("link", rows.links, rows.nodes),
        *_gaps_of_nodes(rows.nodes),
        *_gaps_of_pipelines(rows.pipelines),
        *_gaps_of_links(rows.links),
        *_gaps_of_controls(rows.links, rows.nodes),
        *_gaps_of_curves(rows.links),
    ]
    findings = [_finding(gap) for gap in gaps if gap.rows]
    if not any(node["kind"] == "source" for node in rows.nodes):
        findings.append("inventory.node: none of the model's nodes is a tank or a reservoir. Set kind = 'source'.")
    if findings:
        listed = "".join(f"\n  {finding}" for finding in findings)
        raise InputError(
            f"The hydraulic model of water cannot be solved.{listed}\n"
            "Or set service.hydraulics = false, to judge water by connectivity alone."
        )


def is_tank(node: Row) -> bool:
    return node["kind"] == "source" and node["level_m"] is not None


def follows_setting(valve: Row) -> bool:
    return valve["link_status"] not in ("open", "closed")


def _finding(gap: _Gap) -> str:
    keys = some(quoted(row["key"]) for row in gap.rows)
    return f"inventory.{gap.table}, {count(len(gap.rows), 'row')} ({keys}): {gap.problem}. {gap.cure}"


def _lacking(rows: list[Row], column: str) -> list[Row]:
    return [row for row in rows if row[column] is None]


def _gaps_of_ends(table: str, rows: list[Row], nodes: list[Row]) -> Iterator[_Gap]:
    known = {node["node_id"] for node in nodes}
    for column in ("from_node", "to_node"):
        astray = [row for row in rows if row[column] not in known]
        names = some(dict.fromkeys(quoted(row[column]) for row in astray))
        cure = "Correct it, or add a row with that node_id and network 'water' to inventory.node."
        yield _Gap(table, astray, f"{column} names no node ({names})", cure)
    loops = [row for row in rows if row["from_node"] == row["to_node"]]
    yield _Gap(table, loops, "from_node and to_node are the same", "Correct one, or delete the row.")


def _gaps_of_nodes(nodes: list[Row]) -> Iterator[_Gap]:
    uses = Counter(node["node_id"] for node in nodes)
    twins = [node for node in nodes if uses[node["node_id"]] > 1]
    yield _Gap("node", twins, "node_id, or else the key, is another node's too", "Give each its own.")
    yield _Gap("node", _lacking(nodes, "elevation_m"), "elevation_m is null", "Set it.")
    tanks = [node for node in nodes if is_tank(node)]
    cure = "Set it to the water that the tank can give."
    yield _Gap("node", _lacking(tanks, "volume_m3"), "volume_m3 of a tank is null", cure)
    too_low = [tank for tank in tanks if tank["level_m"] < (tank["min_level_m"] or 0)]
    yield _Gap("node", too_low, "level_m is below min_level_m", "Correct one.")
    too_high = [tank for tank in tanks if tank["max_level_m"] is not None and tank["level_m"] > tank["max_level_m"]]
    yield _Gap("node", too_high, "level_m is above max_level_m", "Correct one.")


def _gaps_of_pipelines(pipelines: list[Row]) -> Iterator[_Gap]:
    yield _Gap("pipeline", _lacking(pipelines, "diameter_mm"), "diameter_mm is null", "Set it.")
    lengthless = [pipeline for pipeline in pipelines if not pipeline["length_m"]]
    yield _Gap("pipeline", lengthless, "the line has no length", "Set model_length_m.")
    having = {column: [row for row in pipelines if row[column] is not None] for column in ROUGHNESS_COLUMNS}
    usual = max(having, key=lambda column: len(having[column]))
    for column in ROUGHNESS_COLUMNS:
        if column != usual:
            cure = f"A model has one formula of head loss: set {usual}, and make {column} null."
            yield _Gap("pipeline", having[column], f"{column} is set, while the model uses {usual}", cure)


def _gaps_of_links(links: list[Row]) -> Iterator[_Gap]:
    valves = [link for link in links if link["kind"] not in ("pump", "connector")]
    yield _Gap("link", _lacking(valves, "diameter_mm"), "diameter_mm of a valve is null", "Set it.")
    for kind, column in SETTING_COLUMNS.items():
        controlling = [valve for valve in valves if valve["kind"] == kind and follows_setting(valve)]
        cure = "Set it, or hold the valve open with link_status = 'open'."
        yield _Gap("link", _lacking(controlling, column), f"{column} is null, which is the setting of a {kind}", cure)
    two_way = [valve for valve in valves if valve["link_status"] == "one_way" and valve["kind"] not in ("prv", "psv")]
    cure = "Make it null, and put a one_way connector in line."
    yield _Gap("link", two_way, "link_status is 'one_way', which this kind of valve cannot be", cure)
    curveless = [link for link in links if not link["curve_x"] and not link["curve_y"]]
    powerless = [link for link in curveless if link["kind"] == "pump" and link["power_kw"] is None]
    yield _Gap("link", powerless, "a pump has no curve and no power", "Set curve_x and curve_y, or power_kw.")
    general = [link for link in curveless if link["kind"] == "gpv"]
    yield _Gap("link", general, "a gpv has no curve", "Set curve_x and curve_y.")


def _gaps_of_controls(links: list[Row], nodes: list[Row]) -> Iterator[_Gap]:
    """A prv holds the head at its outlet, and a psv at its inlet. EPANET lets nothing else vie with that."""
    controls = [link for link in links if link["kind"] in ("prv", "psv", "fcv")]
    cure = "Put a connector and a junction between."
    sources = {node["node_id"] for node in nodes if node["kind"] == "source"}
    at_source = [valve for valve in controls if {valve["from_node"], valve["to_node"]} & sources]
    yield _Gap("link", at_source, "from_node or to_node of a prv, psv or fcv is a source", cure)
    at_end = Counter((valve["kind"], end, valve[end]) for valve in controls for end in ("from_node", "to_node"))
    clashing = []
    for valve in controls:
        if valve["kind"] in _RIVALS:
            held_end, rivals = _RIVALS[valve["kind"]]
            if sum(at_end[kind, end, valve[held_end]] for kind, end in rivals) > 1:
                clashing.append(valve)
    problem = "to_node of a prv, or from_node of a psv, is a node of another control valve, which EPANET refuses"
    yield _Gap("link", clashing, problem, cure)


def _gaps_of_curves(links: list[Row]) -> Iterator[_Gap]:
    by_problem: dict[str, list[Row]] = {}
    for link in links:
        has_curve = link["kind"] in ("pump", "gpv", "pcv") and (link["curve_x"] or link["curve_y"])
        if has_curve and (problem := _problem_of_curve(link["kind"], link["curve_x"] or [], link["curve_y"] or [])):
            by_problem.setdefault(problem, []).append(link)
    for problem, rows in by_problem.items():
        yield _Gap("link", rows, problem, "Correct the curve.")


def _problem_of_curve(kind: str, xs: list[float], ys: list[float]) -> str | None:
    if len(xs) != len(ys):
        return "curve_x and curve_y differ in length"
    if not all(isinstance(number, int | float) and isfinite(number) and number >= 0 for number in xs + ys):
        return "curve_x and curve_y must be flat lists of numbers, from 0 up"
    if any(later - earlier < _LEAST_STEP for earlier, later in pairwise(xs)):
        return "curve_x must rise from point to point"
    if kind == "pump":
        return _problem_of_pump_curve(xs, ys)
    if len(xs) < 2:
        return f"curve_x and curve_y of a {kind} need two points or more"
    return None


def _problem_of_pump_curve(flows: list[float], heads: list[float]) -> str | None:
    if len(flows) == 1 and min(flows[0], heads[0]) < 3 * _LEAST_STEP:
        return "curve_x and curve_y of a pump's single point must be above 0"
    if any(earlier - later < _LEAST_STEP for earlier, later in pairwise(heads)):
        return "curve_y of a pump must fall from point to point"
    if len(flows) == 3 and flows[0] == 0:
        exponent = log((heads[0] - heads[2]) / (heads[0] - heads[1])) / log(flows[2] / flows[1])
        if exponent > _STEEPEST_EXPONENT:
            return "curve_y of a pump falls too abruptly for EPANET to fit its three points"
    return None
