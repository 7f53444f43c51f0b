"""The inventory's layers. The tables and the loader are both built from these descriptions."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from pyrisk.errors import InputError, suggest
from pyrisk.models.terms import MODES, SERVICES, ZONES

Kind = Literal["text", "number", "integer", "boolean", "category", "time", "array"]
Shape = Literal["point", "line", "polygon"]

WIDEST_PIPE_MM = 8000
WELDS = ("arc_welded", "shielded_arc_welded", "unshielded_arc_welded", "gas_welded")
JOINTS = (*WELDS, "cement", "rubber_gasket", "mechanical_restrained", "screwed", "riveted")
SUSCEPTIBILITIES = ("none", "very_low", "low", "moderate", "high", "very_high")
LANDSLIDE_CATEGORIES = ("none", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x")
VALVE_KINDS = ("prv", "psv", "pbv", "fcv", "tcv", "gpv", "pcv")
MAGNITUDE_LAWS = ("characteristic", "truncated_gr", "single", "listed")
FASTEST_SLIP_MM_PER_YEAR = 300
# The lists of a source that have one number for each entry, and the range of every such number.
PARALLEL_LISTS = (
    ("listed_magnitudes", "listed_rates_per_year"),
    ("depths_km", "depth_shares"),
    ("plane_strikes_deg", "plane_dips_deg", "plane_rakes_deg", "plane_shares"),
)
LIST_BOUNDS = {
    "listed_magnitudes": (0, 10),
    "listed_rates_per_year": (0, 1e6),
    "depths_km": (0, 100),
    "depth_shares": (0, 1),
    "plane_strikes_deg": (0, 360),
    "plane_dips_deg": (1, 90),
    "plane_rakes_deg": (-180, 180),
    "plane_shares": (0, 1),
}
SHARE_TOLERANCE = 0.005  # lets rounded shares, such as three of 0.333, add up to 1


@dataclass(frozen=True)
class Column:
    """A column that users fill. Its bounds are wide: they catch sentinels and wrong units."""

    name: str
    kind: Kind
    comment: str
    bounds: tuple[float, float] | None = None
    unit: str | None = None
    required: bool = False
    choices: tuple[str, ...] = ()
    references: str | None = None  # the model table that lists its values


@dataclass(frozen=True)
class Layer:
    name: str
    comment: str
    shapes: tuple[Shape, ...]
    columns: tuple[Column, ...]


def _measure(name: str, unit: str, low: float, high: float, comment: str, required: bool = False) -> Column:
    return Column(name, "number", comment, (low, high), unit, required)


_NAME = Column("name", "text", "Name to show.")
_USE = Column("use", "text", "What it is used for, in the owner's own terms.")
_ANCHORED = Column("anchored", "boolean", "Whether components are anchored to a seismic design.")
_PROBABILITY = Column("probability", "number", "The owner's own chance of ground failure.", (0, 1))
_SERVICE = Column("network", "category", "water, gas or power.", required=True, choices=SERVICES)
_ENDS = (
    Column("from_node", "text", "The id of the node at its start. Lines that state their nodes are joined by them."),
    Column("to_node", "text", "The id of the node at its end."),
)
_MINOR_LOSS = Column("minor_loss", "number", "Head lost in its fittings, in velocity heads.", (0, 1e12))

_PIPELINE = (
    _NAME,
    Column("product", "category", "What it carries.", references="product"),
    Column("material", "category", "What it is made of.", references="pipe_material"),
    _measure("diameter_mm", "mm", 1, WIDEST_PIPE_MM, "Outside diameter."),
    _measure("wall_mm", "mm", 0.1, 500, "Wall thickness."),
    _measure("pressure_kpa", "kpa", 0, 50_000, "Operating pressure, gauge."),
    _measure("flow_m3h", "m3h", 0, 1e8, "Normal flow."),
    _measure("cover_m", "m", 0, 200, "Depth of soil above the pipe."),
    Column("year_built", "integer", "Year of construction.", (1700, 2200)),
    _measure("h2s_ppm", "ppm", 0, 1e6, "Hydrogen sulphide in the product, by volume."),
    Column(
        "joint", "category", "How its lengths are joined; the repair rates of O'Rourke and ALA read it.", choices=JOINTS
    ),
    *_ENDS,
    Column("link_status", "category", "Its state in the network. Null is open.", choices=("open", "closed", "one_way")),
    _measure("model_length_m", "m", 1e-6, 1e7, "Its length in a hydraulic model, which stands for the length drawn."),
    Column("hazen_williams_c", "number", "Its roughness, in a model that follows Hazen and Williams.", (1e-3, 1e6)),
    _measure("darcy_roughness_mm", "mm", 1e-9, 1e4, "Its roughness, in a model that follows Darcy and Weisbach."),
    Column("manning_n", "number", "Its roughness, in a model that follows Chezy and Manning.", (1e-9, 1e3)),
    _MINOR_LOSS,
)
_FACILITY = (
    _NAME,
    Column("class", "text", "A fragility class, or a Hazus code such as PPP2."),
    _ANCHORED,
    Column("value", "number", "Cost of replacement, in the owner's currency.", (0, 1e18)),
    Column("node_id", "text", "The id of the node at which it stands. Null: the nearest place on its network."),
    Column("substation_key", "text", "The key of the facility that powers it. Null: the nearest substation."),
    Column("generator", "boolean", "Whether it runs without that substation."),
)
_NODE = (
    _NAME,
    _SERVICE,
    Column("kind", "category", "Whether it feeds the network. Null is a junction.", choices=("junction", "source")),
    Column("node_id", "text", "The id by which its network's lines name it. Null: its key."),
    _measure("elevation_m", "m", -1e4, 1e5, "Height of a junction, of a tank's floor, or of a reservoir's water."),
    _measure("demand_lps", "lps", -1e7, 1e7, "What is drawn there in normal times. Below 0, a fixed inflow."),
    Column("people", "number", "Those whom it serves. If any node has them, the census is not used.", (0, 1e8)),
    Column("emitter_lps", "number", "A sprinkler's or a standing leak's flow, at 1 m of pressure.", (0, 1e7)),
    _measure("level_m", "m", 0, 1e5, "A tank's water above its floor. A source without one is a reservoir."),
    _measure("min_level_m", "m", 0, 1e5, "The level at which that tank gives no more."),
    _measure("max_level_m", "m", 0, 1e5, "The level at which it takes no more."),
    Column("volume_m3", "number", "The water that it can give, from its level down to the least.", (0, 1e15)),
)
_LINK = (
    _SERVICE,
    Column(
        "kind",
        "category",
        "A pump; one of EPANET's valves; or a connector, which is a pipe that exists only in the model.",
        required=True,
        choices=("pump", "connector", *VALVE_KINDS),
    ),
    Column("from_node", "text", "The id of the node at its inlet.", required=True),
    Column("to_node", "text", "The id of the node at its outlet.", required=True),
    Column(
        "link_status",
        "category",
        "Null: a valve follows its setting, and any other link is open.",
        choices=("open", "closed", "one_way"),
    ),
    Column("facility_key", "text", "The key of the facility with which it is out of service."),
    _measure("diameter_mm", "mm", 1e-3, 1e9, "Bore of a valve or a connector."),
    _MINOR_LOSS,
    _measure("pressure_m", "m", -1e5, 1e5, "The setting of a prv, psv or pbv, as a head of water."),
    _measure("flow_lps", "lps", 0, 1e9, "The setting of an fcv."),
    Column("setting", "number", "A pump's relative speed, a tcv's loss coefficient, or a pcv's per cent.", (0, 1e12)),
    Column("power_kw", "number", "The constant power of a pump that has no curve.", (1e-9, 1e9)),
    Column("curve_x", "array", "Of a pump's or a gpv's curve: flows in L/s. Of a pcv's: per cent open."),
    Column("curve_y", "array", "The head gained or lost at each, in m. Of a pcv's: per cent of its full flow."),
)
_BUILDING = (
    _USE,
    Column("units", "integer", "Dwellings or premises.", (0, 50_000)),
    Column("storeys", "number", "Floors above ground.", (0, 200)),
    _measure("floor_area_m2", "m2", 0, 5e6, "Floor area of all storeys together."),
    _measure("footprint_m2", "m2", 0, 5e6, "Area of one storey, for a point. With storeys, it gives the floor area."),
    Column("people", "number", "Occupants. Null takes a share of the census.", (0, 200_000)),
)
_STREET = (
    Column("kind", "text", "Type of street; model.street_kind gives its traffic."),
    _measure("width_m", "m", 0.1, 300, "Width of the carriageway."),
    Column("name", "text", "Its name, by which reports locate the pipes along it."),
)
_RAKE = Column("rake_deg", "number", "Direction of slip: 90 reverse, -90 normal, 0 strike-slip.", (-180, 180))
_MAGNITUDES = (
    Column("magnitudes", "category", "How its rate is spread over magnitudes.", choices=MAGNITUDE_LAWS),
    Column("a", "number", "Of Gutenberg and Richter's line, log10 yearly rate = a - b M, for all of it.", (-20, 20)),
    Column("b", "number", "The slope of that line.", (0.01, 3)),
    Column("min_magnitude", "number", "The least moment magnitude that counts.", (0, 10)),
    Column("max_magnitude", "number", "The greatest moment magnitude; under 'single', the only one.", (0, 10)),
    Column(
        "characteristic_rate_per_year",
        "number",
        "How often its single magnitude comes; or, under 'characteristic', those within 0.5 of the greatest.",
        (0, 1000),
    ),
    Column("listed_magnitudes", "array", "Under 'listed': each moment magnitude."),
    Column("listed_rates_per_year", "array", "How often each of those comes."),
)
_RUPTURES = (
    _measure("top_km", "km", 0, 100, "The least depth that ruptures reach."),
    _measure("bottom_km", "km", 0, 100, "The greatest depth that ruptures reach."),
    Column("aspect_ratio", "number", "A rupture's length over its width, while it has room.", (0.1, 100)),
)
_SCALING = "The law of a rupture's area: Wells and Coppersmith (1994), or PEER's log A = M - 4."
_FAULT = (
    _NAME,
    Column("dip_deg", "number", "Dip from the horizontal.", (0, 90)),
    _RAKE,
    _measure(
        "slip_mm_per_year",
        "mmyr",
        0,
        FASTEST_SLIP_MM_PER_YEAR,
        "Long-term slip. It gives the rates where none are given.",
    ),
    Column("creep_share", "number", "The share of that slip which makes no earthquakes.", (0, 1)),
    *_MAGNITUDES,
    *_RUPTURES,
    Column("scaling", "category", _SCALING, choices=("wc1994", "peer")),
    Column("blind", "boolean", "Whether its ruptures never reach the surface, so that pipes do not cross them."),
    Column(
        "sense_unknown",
        "boolean",
        "Whether a rake_deg of 0 says only strike-slip, and not whether to the left or right.",
    ),
)
_SOURCE_AREA = (
    _NAME,
    *_MAGNITUDES,
    _measure("depth_km", "km", 0, 100, "Depth of its hypocentres."),
    _RAKE,
    Column("scaling", "category", f"{_SCALING} Null is a point.", choices=("point", "wc1994", "peer")),
    *_RUPTURES,
    Column("depths_km", "array", "Several depths of hypocentres, in place of depth_km."),
    Column("depth_shares", "array", "The share of its earthquakes at each of those."),
    Column("plane_strikes_deg", "array", "The strike of each plane that its ruptures may have. Null: any, vertical."),
    Column("plane_dips_deg", "array", "The dip of each plane."),
    Column("plane_rakes_deg", "array", "The rake on each plane, in place of rake_deg."),
    Column("plane_shares", "array", "The share of its earthquakes on each plane."),
)
_EARTHQUAKE = (
    Column("magnitude", "number", "Magnitude, as the catalogue gives it.", (-3, 10)),
    _measure("depth_km", "km", -10, 800, "Depth of the hypocentre below sea level."),
    Column("time", "time", "When it happened."),
)
_LIQUEFACTION = (
    Column("susceptibility", "category", "Hazus susceptibility class.", choices=SUSCEPTIBILITIES),
    _PROBABILITY,
    _measure("lateral_spread_m", "m", 0, 50, "The owner's own lateral displacement, given liquefaction."),
    _measure("settlement_m", "m", 0, 20, "The owner's own settlement, given liquefaction."),
)
_LANDSLIDE = (
    Column("category", "category", "Hazus susceptibility category.", choices=LANDSLIDE_CATEGORIES),
    _PROBABILITY,
    _measure("displacement_m", "m", 0, 90, "The owner's own displacement, given a slide."),
)
_SHAKEMAP = (
    Column("name", "text", "What a study's shaking.shakemap calls it.", required=True),
    Column("magnitude", "number", "Magnitude of its earthquake.", (0, 10)),
    _measure("depth_km", "km", -10, 800, "Depth of the hypocentre."),
    Column("epicentre_lon", "number", "Longitude of the epicentre.", (-180, 180)),
    Column("epicentre_lat", "number", "Latitude of the epicentre.", (-90, 90)),
    Column("lon_nodes", "array", "Longitudes of the grid's columns, west to east.", required=True),
    Column("lat_nodes", "array", "Latitudes of the grid's rows, south to north.", required=True),
    Column("pga_g", "array", "Median PGA at each node, row after row.", required=True),
    Column("pgv_cms", "array", "Median PGV at each node.", required=True),
    Column("pga_sigma_ln", "array", "Standard deviation of ln PGA at each node."),
    Column("pgv_sigma_ln", "array", "Standard deviation of ln PGV at each node."),
)
_ZONE_SIZE = (
    Column("pipeline_key", "text", "The pipeline it applies to. Null or empty: all of them."),
    Column("mode", "category", "Leak or break.", required=True, choices=MODES),
    Column("zone", "category", "The zone that it sizes.", required=True, choices=ZONES),
    _measure("downwind_m", "m", 0, 20_000, "Half-axis along the wind. Zero: no zone.", required=True),
    _measure("crosswind_m", "m", 0, 20_000, "Half-axis across the wind. Zero: no zone.", required=True),
    _measure("offset_m", "m", -20_000, 20_000, "Shift of the centre downwind. Null: none."),
)

LAYERS = {
    layer.name: layer
    for layer in (
        Layer("pipeline", "Buried pipelines.", ("line",), _PIPELINE),
        Layer(
            "valve",
            "Shut-off valves on pipelines.",
            ("point",),
            (Column("automatic", "boolean", "Whether it closes by itself."),),
        ),
        Layer("facility", "Water, power and fuel facilities.", ("point", "polygon"), _FACILITY),
        Layer("building", "Buildings, as points or footprints.", ("point", "polygon"), _BUILDING),
        Layer(
            "population",
            "Census blocks, tracts or points.",
            ("point", "polygon"),
            (Column("people", "number", "People who live there.", (0, 1e8)),),
        ),
        Layer("land_use", "Parcels of land.", ("polygon",), (_USE,)),
        Layer("street", "Centre lines of streets.", ("line",), _STREET),
        Layer(
            "power_line",
            "Power distribution lines.",
            ("line",),
            (Column("overhead", "boolean", "False for a buried cable."), _ANCHORED, *_ENDS),
        ),
        Layer("node", "Junctions and sources of water, gas and power.", ("point",), _NODE),
        Layer("link", "Pumps and control valves between the nodes of a network.", ("point",), _LINK),
        Layer("fault", "Surface traces of faults.", ("line",), _FAULT),
        Layer(
            "source_area",
            "Areas and points whose earthquakes are on no known fault.",
            ("point", "polygon"),
            _SOURCE_AREA,
        ),
        Layer("earthquake", "Past earthquakes.", ("point",), _EARTHQUAKE),
        Layer(
            "soil",
            "Site conditions.",
            ("point", "polygon"),
            (_measure("vs30_ms", "ms", 50, 5000, "Mean shear-wave speed in the top 30 m.", required=True),),
        ),
        Layer("liquefaction", "Ground prone to liquefaction.", ("polygon",), _LIQUEFACTION),
        Layer("landslide", "Ground prone to sliding.", ("polygon",), _LANDSLIDE),
        Layer("shakemap", "USGS ShakeMaps, one to a row.", ("polygon",), _SHAKEMAP),
        Layer("zone_size", "The owner's own fire and blast ellipses, as from PHAST or ALOHA.", (), _ZONE_SIZE),
    )
}


def layer_named(name: str, also: Sequence[str] = ()) -> Layer:
    """`also` has other names that the caller takes, for the error to suggest."""
    if name not in LAYERS:
        raise InputError(f"There is no layer '{name}'. {suggest(name, [*LAYERS, *also])}")
    return LAYERS[name]
