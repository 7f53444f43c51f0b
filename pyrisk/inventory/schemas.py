"""The columns of well-known datasets, and other names that mean a column only if their contents agree.

Names are in the form that `plain` gives them. A column found here also stays in `attributes`, and a cell of it that
cannot be read is unknown, not a bad row: the user never asked for it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Alias:
    """Names for a column, in order of preference. For one with a unit they are stems, unless `unit` is given."""

    column: str
    names: str
    unit: str | None = None
    beside: str = ""
    """Names of which the source must have one too, since they show which dataset it is."""
    plus: str | None = None
    """A second column, to be added to the first."""
    values: Mapping[str, str] = field(default_factory=dict)
    note: str | None = None


_NSI = "fdid stdamcat pop2amu65"  # the US National Structure Inventory
_OVERTURE = "sources"
_NIGHT = "people counts those present at 2 am. For 2 pm, add --map people=pop2pmu65+pop2pmo65."
_CREEP = "The USGS's slip includes creep. Where a fault creeps, give it a creep_share."
_WHOLE_AREA = "a is read as that of the cumulative yearly rate of the whole area, and not of one km2."
# The US census's feature classes, as the nearest kinds of model.street_kind (our assumption).
_TIGER_ROADS = {
    "s1100": "motorway",
    "s1200": "primary",
    "s1400": "residential",
    "s1630": "secondary",
    **dict.fromkeys(("s1500", "s1640", "s1730", "s1740", "s1780"), "service"),
    **dict.fromkeys(("s1710", "s1720", "s1820", "s1830"), "footway"),
}
_TOTALS = " ".join(
    f"{word}{year}" for word in ("pop", "totpop", "totalpop", "population") for year in range(2035, 1989, -1)
)
_ENDS = (
    Alias("from_node", "fromnode fromnodeid node1 fromid startnode startnodeid beginnode upnode usnode frombus"),
    Alias("to_node", "tonode tonodeid node2 toid endnode endnodeid downnode dsnode tobus"),
)
_NETWORK = Alias("network", "utility service commodity product")

ALIASES: dict[str, tuple[Alias, ...]] = {
    "pipeline": (
        Alias("product", "commoditytype producttype fluidtype"),
        Alias("material", "pipelinesclass materialtype mattype pipematl mainmaterial materials materiau werkstoff"),
        Alias("joint", "jointtype joints"),
        Alias("diameter_mm", "nominaldiameter outsidediameter outerdiameter nominalsize mainsize size od"),
        Alias("diameter_mm", "dn", unit="mm"),
        Alias("diameter_mm", "nps", unit="in"),
        Alias("wall_mm", "nominalwallthickness wallthk wt"),
        Alias("pressure_kpa", "oppressure workingpressure maxpressure press"),
        Alias("cover_m", "burialdepth soilcover"),
        Alias(
            "year_built",
            "installationyear yearofinstallation yrinstalled installyr instyear yearlaid yearconstructed "
            "yearofconstruction installationdate installdate installeddate dateinstalled dateofinstallation instdate "
            "installed datelaid laiddate laid constructiondate datebuilt inservicedate inserviceyear yrinst baujahr",
        ),
        *_ENDS,
        Alias("link_status", "linkstatus"),  # a plain 'status' says whether a pipe is in use, or has been surveyed
        Alias("minor_loss", "minorloss"),
    ),
    "facility": (
        Alias("class", "utilfcltyclass"),
        Alias("anchored", "anchor"),
        Alias("node_id", "nodeid nodenwid"),
        Alias("substation_key", "substationkey"),
        Alias("generator", "backuppower backuppowe backupgenerator hasgenerator standbypower generator"),
    ),
    "power_line": _ENDS,
    "node": (
        _NETWORK,
        Alias("kind", "nodetype type"),
        Alias("node_id", "nodenwid junctionid busid node"),
    ),
    "link": (
        _NETWORK,
        Alias("kind", "linktype valvetype type"),
        *_ENDS,
    ),
    "building": (
        Alias("use", "subtype class", beside=f"numfloors {_OVERTURE}"),
        Alias("use", "building primocc occcls buildinguse buildingtype"),
        Alias("units", "resunits buildingflats numunits unitsres housingunits"),
        Alias("storeys", "numfloors numstory numstoreys numberoffloors nofloors floorcount numlevels nstories story"),
        Alias("floor_area_m2", "sqft", unit="ft2", beside=_NSI),
        Alias("floor_area_m2", "totalfloorarea grossarea"),
        Alias("people", "pop2amu65", plus="pop2amo65", note=_NIGHT),
    ),
    "population": (
        # Table P1 of the US census, and B01003 or B01001 of its American Community Survey.
        Alias("people", "p1001n p0010001 p001001 b01003001e b01003e1 b01003001 b01001001e b01001e1 b01001001"),
        Alias("people", f"pop20 pop10 pop100 poptotal populationtotal inhabitants einwohner {_TOTALS}"),
    ),
    "land_use": (Alias("use", "subtype class fclass zoning landusetype"),),
    "street": (
        Alias("kind", "class", beside=f"subtype connectors {_OVERTURE}"),
        Alias("kind", "fclass"),
        Alias("kind", "mtfcc", values=_TIGER_ROADS),
        Alias("name", "fullname streetname roadname stname street"),
    ),
    "fault": (
        Alias("dip_deg", "avgdip avedip dipangle"),
        Alias("rake_deg", "avgrake averake"),
        # GEM's, whole and as a Shapefile cuts them; then the USGS's.
        Alias("slip_mm_per_year", "netsliprate netslipr slipmmpe", unit="mmyr"),
        Alias("top_km", "upperseisdepth upperseis", unit="km"),
        Alias("bottom_km", "lowerseisdepth lowerseis", unit="km"),
        Alias("slip_mm_per_year", "prefrate", unit="mmyr", beside="faultid", note=_CREEP),
        Alias("slip_mm_per_year", "sliprate", unit="mmyr", beside="updepth", note=_CREEP),
        Alias("top_km", "updepth", unit="km", beside="lowdepth"),
        Alias("bottom_km", "lowdepth", unit="km", beside="updepth"),
        Alias("slip_mm_per_year", "sliprate netsliprate netslip slip"),
        Alias("top_km", "top topdepth upperdepth"),
        Alias("bottom_km", "bottom bottomdepth lowerdepth"),
    ),
    "source_area": (
        Alias("a", "avalue aval", note=_WHOLE_AREA),
        Alias("b", "bvalue bval"),
        Alias("min_magnitude", "mmin minmag"),
        Alias("max_magnitude", "mmax maxmag"),
    ),
    "earthquake": (Alias("time", "eventtime timeutc timestamp eventdate origindate date"),),
    "soil": (Alias("vs30_ms", "vs30", unit="ms", beside="siteid customsiteid vs30measured z1pt0 z2pt5"),),  # OpenQuake
}

# Ids of the National Structure Inventory, OpenStreetMap, Hazus and the US census. They come after all other keys.
KEYS = (
    *("fdid", "osmid"),
    *(f"{kind}fltyid" for kind in ("electricpower", "potablewater", "wastewater", "naturalgas", "oil")),
    *(f"{kind}plid" for kind in ("potablewater", "wastewater", "naturalgas", "oil")),
    *("geoidfq", "gisjoin"),
)
