"""What there is to say of a network's graph."""

from statistics import median

from pyrisk.damage.read.facility_classes import count_facilities
from pyrisk.runs.notes import Note, Topic, km_of_pipe
from pyrisk.service.compute.graph import NOWHERE, Graph
from pyrisk.service.compute.graph_layout import Standing
from pyrisk.service.compute.graph_rows import NetworkRows, Part
from pyrisk.service.compute.pieces import Pieces
from pyrisk.wording import count, some

_FAR_APART_M = 100  # it only prompts a warning
_ATTACH = "service.attach_m"


def about(network: str, text: str) -> str:
    return f"{network.capitalize()} network: {text}"


def no_lines(network: str) -> Note:
    return Note.information(about(network, "it has no lines, so its loss of service is not computed."))


def no_source(network: str) -> Note:
    return Note.warning(
        about(network, "no source is on its lines, so its loss of service is not computed."),
        _ATTACH,
        Topic.SERVICE_LEFT_OUT,
    )


def needs_source(network: str) -> Note:
    text = (
        "it has no source, so runs do not compute its loss of service. For that, load the places where it is fed: "
        f"pyrisk load CITY node FILE --set network={network} --set kind=source."
    )
    return Note.information(about(network, text))


def on_pipes_outside_model(parts: list[Part]) -> list[Note]:
    if not parts:
        return []
    length = km_of_pipe(sum(part.length_m for part in parts) / 1000)
    text = (
        f"the hydraulic model leaves out {length} ({some(dict.fromkeys(part.key for part in parts))}), whose damage "
        "costs no service. Give those pipelines a product, from_node, to_node and a roughness."
    )
    return [Note.warning(about("water", text), topic=Topic.SERVICE_LEFT_OUT)]


def on_stated_ids(network: str, spread_m: dict[str, float], snap_m: float) -> list[Note]:
    """`spread_m` has, by id, how far from its node the furthest of its lines ends."""
    far = sorted(node_id for node_id, gap_m in spread_m.items() if gap_m > max(_FAR_APART_M, snap_m))
    if not far:
        return []
    far.sort(key=lambda node_id: -spread_m[node_id])
    text = (
        f"lines put {count(len(far), 'node')} ({some(far)}) at places up to {spread_m[far[0]]:,.0f} m apart. "
        "They are joined as stated. Check from_node and to_node: two files may use the same ids."
    )
    return [Note.warning(about(network, text))]


def on_attached(network: str, node_gaps_m: dict[str, float], facility_gaps_m: dict[str, float]) -> list[Note]:
    """Each has, by key, how far the rows that were attached by their position lie from it."""
    notes = []
    for rows, gaps_m in (
        (count(len(node_gaps_m), "node"), node_gaps_m),
        (count_facilities(len(facility_gaps_m)), facility_gaps_m),
    ):
        if gaps_m:
            furthest = max(gaps_m, key=gaps_m.__getitem__)
            how_far = f"{gaps_m[furthest]:,.0f} m away"
            if len(gaps_m) > 1 and gaps_m[furthest] >= 0.5:
                how_far = f"a median of {median(gaps_m.values()):,.0f} m and at most {how_far} ({furthest})"
            notes.append(Note.assumption(about(network, f"{rows} attached at the nearest place, {how_far}."), _ATTACH))
    return notes


def on_nodes_left_off(rows: NetworkRows, standing: Standing, attach_m: float) -> list[Note]:
    nodes = [node for node in rows.nodes if node.key not in standing.node_joints]
    if not nodes:
        return []
    lost = []
    if sources := sum(node.is_source for node in nodes):
        lost.append(count(sources, "source"))
    if people := sum(node.people or 0 for node in nodes):
        lost.append(count(people, "person", "people"))
    if demand_lps := sum(node.demand_lps or 0 for node in nodes):
        lost.append(f"{demand_lps:,.1f} L/s of demand")
    text = f"it leaves off {count(len(nodes), 'node')} ({some(node.key for node in nodes)})"
    text += f", with {' and '.join(lost)}" if lost else ""
    if rows.is_model:
        return [Note.warning(about(rows.network, f"{text}, that no pipe or link of the hydraulic model names."))]
    text += f", over {attach_m:g} m from its lines. Correct the positions, or raise {_ATTACH}."
    return [Note.warning(about(rows.network, text), _ATTACH)]


def on_facilities_left_off(rows: NetworkRows, standing: Standing, attach_m: float) -> list[Note]:
    placed = standing.facility_joints.keys() | standing.facility_links.keys()
    keys = [facility.key for facility in rows.facilities if facility.key not in placed]
    if not keys:
        return []
    text = f"it leaves off {count_facilities(len(keys))} ({some(keys)}), whose damage costs no service"
    if not rows.parts:
        return [Note.information(about(rows.network, f"with no lines, {text}."))]
    if rows.is_model:
        text += (
            f": the hydraulic model has no free source node or pump within {attach_m:g} m. "
            "Fill in facility.node_id or link.facility_key."
        )
    else:
        text += f": no line is within {attach_m:g} m. Fill in facility.node_id, or raise {_ATTACH}."
    return [Note.warning(about(rows.network, text), _ATTACH, Topic.SERVICE_LEFT_OUT)]


def on_pieces(graph: Graph) -> list[Note]:
    """Of a graph that has a source."""
    return on_stations_that_feed(graph) + on_pieces_without_source(graph)


def on_stations_that_feed(graph: Graph) -> list[Note]:
    attached, sources = graph.attached, graph.sources
    on_lines = {*graph.edges.start.tolist(), *graph.edges.end.tolist()}
    standing_in: set[str] = set()
    alone: set[str] = set()
    for node, row in zip(sources.node.tolist(), sources.facility.tolist(), strict=True):
        if row != NOWHERE and attached.roles[row] == "station":
            (standing_in if node in on_lines else alone).add(attached.keys[row])
    texts = []
    if standing_in:
        texts.append(
            f"for want of a plant, well or source node, {count(len(standing_in), 'station')} "
            f"({some(sorted(standing_in))}) will stand in. Its own supply never fails. Load the sources as nodes."
        )
    if alone:
        texts.append(
            f"no power line reaches {count(len(alone), 'substation')} ({some(sorted(alone))}). Each is taken to feed "
            "those nearest to it, and to be out only when it is itself damaged."
        )
    return [Note.assumption(about(graph.network, text)) for text in texts]


def on_pieces_without_source(graph: Graph) -> list[Note]:
    pieces = Pieces.of(graph)
    if pieces.has_source.all():
        return []
    unfed_km, km = pieces.length_m[~pieces.has_source].sum() / 1000, pieces.length_m.sum() / 1000
    if graph.is_model:
        cure = "Open the links that are closed, or add a source."
    else:
        cure = "Load a source for each as a node, draw the missing lines, or close small gaps with service.snap_m."
    text = (
        f"nothing feeds {(~pieces.has_source).sum():,} of its {len(pieces):,} pieces ({unfed_km:,.1f} of "
        f"{km:,.1f} km), which no figure of service counts. {cure} 'pyrisk city check CITY --map FILE.png' shows them."
    )
    return [
        Note.warning(about(graph.network, text), None if graph.is_model else "service.snap_m", Topic.SERVICE_LEFT_OUT)
    ]
