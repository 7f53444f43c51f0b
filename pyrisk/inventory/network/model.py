"""An EPANET file as the rows of five layers."""

from dataclasses import dataclass

from pyrisk.db.layers import VALVE_KINDS, WIDEST_PIPE_MM
from pyrisk.errors import InputError
from pyrisk.inventory import problems
from pyrisk.inventory.cells import as_key
from pyrisk.inventory.network.entries import Faults, Row
from pyrisk.inventory.network.links import LINK_COLUMNS, PIPELINE_COLUMNS, THINNEST_PIPE_MM, Links
from pyrisk.inventory.network.nodes import NODE_COLUMNS, Nodes
from pyrisk.inventory.network.omissions import omissions
from pyrisk.inventory.network.settings import Settings, read_settings
from pyrisk.inventory.options import LoadOptions
from pyrisk.inventory.readers.epanet import stubs_note
from pyrisk.inventory.readers.epanet_grammar import Entry, InputFile
from pyrisk.inventory.readers.epanet_map import NetworkMap
from pyrisk.wording import some

MODEL_COLUMNS = {
    "node": NODE_COLUMNS,
    "pipeline": PIPELINE_COLUMNS,
    "link": LINK_COLUMNS,
    "facility": ("class", "node_id"),
    "valve": (),
}
"""By layer, in the order of loading: the columns that the file gives. The others are the user's."""
_MARK = {"part_of": "water_model"}  # tells the model's facilities and valves from the city's others


@dataclass(frozen=True)
class Model:
    label: str
    settings: Settings
    rows: dict[str, list[Row]]  # by layer
    skipped: list[tuple[Entry, problems.Problem]]
    notes: list[str]


def read_model(file: InputFile, options: LoadOptions) -> Model:
    """Raises InputError unless the model is whole."""
    settings, faults = read_settings(file), Faults()
    network_map = NetworkMap(file, options, lengths_used="stated lengths")
    map_notes = network_map.check()
    nodes = Nodes(file, settings, network_map, faults)
    node_rows = nodes.rows()
    links = Links(file, settings, network_map, nodes.entries, faults)
    _refuse_faults(file.label, faults, options)
    if not links.pipelines:
        refusal = f"{file.label} has no pipe under [PIPES], so nothing was loaded. Check that it is the right file."
        raise InputError(" ".join([refusal, *file.notes]))
    rows = {
        "node": node_rows,
        "pipeline": links.pipelines,
        "link": links.links,
        "facility": _facilities(node_rows, links.links),
        "valve": [_valve(link) for link in links.links if link.values["kind"] in VALVE_KINDS],
    }
    notes = [
        *map_notes,
        *_unit_notes(file, settings),
        *_graph_notes(node_rows, links),
        *omissions(file, settings, nodes.demands, links.pipelines + links.links),
        *file.notes,
    ]
    return Model(file.label, settings, rows, list(faults.strays.values()), notes)


def _refuse_faults(label: str, faults: Faults, options: LoadOptions) -> None:
    strays = [] if options.skip_bad else [problem for _, problem in faults.strays.values()]
    if faults.holes:
        advice = "Correct the file. Even --skip-bad leaves no hole in a model, since that would change its flows."
    elif strays:
        advice = "Correct the file, or add --skip-bad to load the rest."
    else:
        return
    found = faults.holes + strays
    raise problems.listing(label, "line", found, len({problem.row for problem in found}), advice)


def _facilities(nodes: list[Row], links: list[Row]) -> list[Row]:
    """The tanks and the pumps. Each pump's link is given the key of its facility."""
    facilities = [
        Row(node.line, node.key, {"class": "epanet_tank", "node_id": as_key(node.key)}, node.shape, _MARK)
        for node in nodes
        if "level_m" in node.values
    ]
    tank_keys = {tank.key for tank in facilities}
    for link in links:
        if link.values["kind"] == "pump":
            key = f"pump {link.key}" if link.key in tank_keys else link.key  # a node and a link may share an id
            link.values["facility_key"] = as_key(key)
            facilities.append(Row(link.line, key, {"class": "epanet_pump"}, link.shape, _MARK))
    return facilities


def _valve(link: Row) -> Row:
    ends = {"node1": link.values["from_node"], "node2": link.values["to_node"]}
    return Row(link.line, link.key, {}, link.shape, link.attributes | ends | _MARK)


def _unit_notes(file: InputFile, settings: Settings) -> list[str]:
    notes = []
    if file.flow_unit() is None:
        notes.append("[OPTIONS] states no UNITS, so the file is read in GPM, feet and inches, as EPANET reads it.")
    if settings.pressure_unit not in (("METERS", "KPA") if file.is_metric() else ("PSI",)):
        earlier = "metres" if file.is_metric() else "psi"
        notes.append(
            f"Valves' pressures are read in {settings.pressure_unit}, as [OPTIONS] states and EPANET 2.3 reads them. "
            f"If the model was made for an earlier EPANET, which reads {earlier}, remove that PRESSURE line."
        )
    return notes


def _graph_notes(nodes: list[Row], links: Links) -> list[str]:
    notes = []
    if not any(node.values["kind"] == "source" for node in nodes):
        notes.append("The model has no tank or reservoir, so nothing feeds it. Add one.")
    joined = {link.values[end] for link in links.pipelines + links.links for end in ("from_node", "to_node")}
    if lone := [node.key for node in nodes if as_key(node.key) not in joined]:
        notes.append(f"No pipe, pump or valve joins these nodes: {some(lone)}.")
    if connectors := [link.key for link in links.links if link.values["kind"] == "connector"]:
        notes.append(
            f"A pipe wider than {WIDEST_PIPE_MM:,} mm, thinner than {THINNEST_PIPE_MM} mm or of 99 in is a modelling "
            f"device. It is loaded into link as a connector, which never fails: {some(connectors)}."
        )
    return [*notes, stubs_note(links.stubs)] if links.stubs else notes
