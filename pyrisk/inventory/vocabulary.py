"""The names and values that are recognised unaided, in the form that `plain` gives them."""

import unicodedata

_ARABIC_TO_PERSIAN = str.maketrans("يك", "یک")


def plain(text: str) -> str:
    """Letters and digits alone, in lower case: 'Floor area (m²)' becomes 'flooraream2'."""
    folded = unicodedata.normalize("NFKC", text).casefold().translate(_ARABIC_TO_PERSIAN)
    return "".join(character for character in folded if character.isalnum())


def _lists(**spellings: str) -> dict[str, tuple[str, ...]]:
    return {name: tuple(words.split()) for name, words in spellings.items()}


def _reverse(**spellings: str) -> dict[str, str]:
    return {word: value for value, words in spellings.items() for word in words.split()}


POSITION = _lists(
    geom="geom geometry wkt wkb thegeom wkbgeometry geomwkt wktgeom geometrywkt geojson geomwkb shape",
    lon="lon long lng longitude londd longdd locationlongitude طولجغرافیایی",
    lat="lat latitude latdd locationlatitude عرضجغرافیایی",
    x="x easting xcoord pointx utmx",
    y="y northing ycoord pointy utmy",
)
# Before or after the name of an axis, for a line that is given by its two ends.
STARTS = ("begin", "beg", "start", "from", "1", "a", "up", "us", "upstream")
ENDS = ("end", "to", "finish", "stop", "2", "b", "down", "ds", "downstream")

# In order of preference. A layer's own name with "id" or "key" after it comes just behind the first two.
KEYS = ("key", "id", "geoid", "geoid20", "geoid10", "assetid", "pipeid", "eventid", "objectid", "fid")

# Other names for a column. For one with a unit these are stems, which count only with a unit after them.
COLUMNS = _lists(
    name="pipename pipelinename facilityname faultname نام",
    product="commodity fluid substance fuel medium",
    material="pipemat pipematerial mat matl pipelinesc جنس",
    diameter_mm="diameter diam dia pipediameter pipediam قطر",
    wall_mm="wall wallthickness thickness",
    pressure_kpa="pressure operatingpressure mop maop فشار",
    flow_m3h="flow flowrate",
    cover_m="cover depthofcover coverdepth",
    year_built="year yrbuilt built installyear yearinstalled constructionyear",
    h2s_ppm="h2s",
    automatic="auto",
    anchored="anchorage",
    value="replacementcost replacementvalue",
    use="usage landuse occupancy occupancyclass occtype zonetype کاربری",
    units="numberofunits dwellings dwellingunits",
    storeys="stories numberofstories numberofstoreys numstories floors levels buildinglevels طبقات",
    floor_area_m2="floorarea grossfloorarea gfa",
    footprint_m2="footprint footprintarea",
    people="pop population totalpop totalpopulation totpop occupants residents persons جمعیت",
    kind="roadtype streettype highway roadclass",
    width_m="width roadwidth streetwidth",
    dip_deg="dip averagedip",
    rake_deg="rake averagerake",
    magnitude="mag mw",
    depth_km="depth",
    time="datetime origintime",
    vs30_ms="vs30",
    susceptibility="liq liquefaction",
    lateral_spread_m="lateralspread",
    settlement_m="settlement",
    displacement_m="displacement",
    pipeline_key="pipeline pipelineid",
    downwind_m="downwind",
    crosswind_m="crosswind",
    offset_m="offset",
    elevation_m="elevation elev",
    demand_lps="demand basedemand",
    level_m="level initlevel initiallevel",
    min_level_m="minlevel minimumlevel",
    max_level_m="maxlevel maximumlevel",
    pressure_m="pressure",
    flow_lps="flow",
) | {"class": ("utilfcltyc", "hazusclass", "hazuscode", "facilityclass")}

# Names that may mean the column, but not surely enough to map: the load only points them out.
LOOKALIKES = _lists(
    diameter_mm="pipesize size",
    floor_area_m2="area buildingarea",
    footprint_m2="planarea",
    cover_m="depth",
    joint="jointtype",
    material="pipetype",
    kind="type class",
    use="type",
)

VALUES: dict[str, dict[str, str]] = {
    "product": _reverse(
        natural_gas="ng natgas methane sweetgas گازطبیعی",
        sour_gas="گازترش",
        gasoline="petrol بنزین",
        kerosene="kerosine jetfuel نفتسفید",
        gas_oil="diesel dieselfuel گازوئیل نفتگاز",
        crude_oil="crude نفتخام",
        water="potablewater drinkingwater rawwater potable treatedwater reclaimedwater recycledwater آب",
        wastewater="sewage sewer sanitary sanitarysewer فاضلاب",
    ),
    "material": _reverse(
        steel="st stl ws wsp weldedsteel carbonsteel mildsteel stainlesssteel seamlesssteel mscl rivetedsteel "
        "steelriveted gi gs gip gsp galv galvanized galvanised galvanizedsteel galvanisedsteel galvsteel "
        "galvanizediron galvanisediron stahl acier acero فولاد فولادی",
        cast_iron="ci cip cicl cil ciu cas grayiron greyiron graycastiron greycastiron spuniron spuncastiron "
        "pitcastiron grauguss fontegrise hierrofundido چدن چدنی",
        ductile_iron="di dip dicl dil dci dcip ductilecastiron ggg fonteductile hierroductil داکتیل چدنداکتیل",
        pvc="upvc pvcu pvco opvc mpvc pvcm cpvc polyvinylchloride polyvinyl orientedpvc molecularlyorientedpvc "
        "unplasticisedpvc unplasticizedpvc پیویسی",
        polyethylene="pe hdpe mdpe ldpe pehd pead pe63 pe80 pe100 pe100rc hdpe80 hdpe100 pe2406 pe2708 pe3408 pe4710 "
        "polythene highdensitypolyethylene mediumdensitypolyethylene lowdensitypolyethylene "
        "polyethylenehighdensity plasticpe پلیاتیلن",
        asbestos_cement="ac acp asbestos asbcem cementasbestos asbestosconcrete transite asbestzement amianteciment "
        "آزبست آزبستسیمان",
        concrete="rc rcc rcp conc reinforcedconcrete cpp ccp pccp rccp rcpp prestressedconcrete concretepressure "
        "concretecylinder prestressedconcretecylinder reinforcedconcretecylinder barwrappedconcrete beton بتن بتنی",
        clay="vc vcp vitrifiedclay claytile terracotta stoneware",
        copper="cu cop copr coppertubing kupfer cuivre cobre مس مسی",
        lead="blei plomb plomo سرب سربی",
        # Hazus pipe codes: potable water, waste water, oil and natural gas.
        brittle="pwp1 wwp1 oip1 ngp1",
        ductile="pwp2 wwp2 oip2 ngp2",
    ),
    "joint": _reverse(
        arc_welded="welded weld",
        shielded_arc_welded="smaw shieldedarc",
        unshielded_arc_welded="unshieldedarc barearc",
        gas_welded="oxyacetylene acetylene",
        rubber_gasket="gasket pushon",
        mechanical_restrained="restrained",
        screwed="threaded",
    ),
    "scaling": _reverse(wc1994="wc94 wellscoppersmith", peer="peermsr", point="pointmsr"),
    "magnitudes": _reverse(truncated_gr="gr gutenbergrichter truncatedgutenbergrichter"),
    "network": _reverse(
        water="potablewater drinkingwater potable آب",
        gas="naturalgas natgas ng گاز",
        power="electric electricity electrical electricpower برق",
    ),
    "kind": _reverse(
        source="reservoir tank well spring supply citygate powerplant",
        junction="node junc demand demandnode distributionnode customer consumer",
        prv="pressurereducingvalve",
        psv="pressuresustainingvalve",
        pbv="pressurebreakervalve",
        fcv="flowcontrolvalve",
        tcv="throttlecontrolvalve",
    ),
    "link_status": _reverse(closed="shut", one_way="cv checkvalve"),
    "mode": {"rupture": "break"},
    "susceptibility": _reverse(very_low="vl", low="l", moderate="m medium", high="h", very_high="vh"),
    "category": _reverse(none="0", i="1", ii="2", iii="3", iv="4", v="5", vi="6", vii="7", viii="8", ix="9", x="10"),
}

# What a Hazus pipe code says that a pipe carries.
PRODUCT_OF_CODE = _reverse(water="pwp1 pwp2", wastewater="wwp1 wwp2", crude_oil="oip1 oip2", natural_gas="ngp1 ngp2")

# Words that stand for several things, so that the nearest spelling could be the wrong one.
VAGUE = {
    "product": {"gas": "natural_gas, sour_gas or gasoline", "oil": "crude_oil, or gas_oil for diesel"},
    "material": {
        "plastic": "pvc or polyethylene",
        "poly": "pvc or polyethylene",
        "iron": "cast_iron or ductile_iron",
        "wroughtiron": "steel or cast_iron that it is more like",
        "cement": "concrete or asbestos_cement",
        "pb": "lead, or polybutylene",
    },
}

BOOLEANS = dict.fromkeys(("true", "t", "yes", "y", "1", "بله"), True) | dict.fromkeys(
    ("false", "f", "no", "n", "0", "خیر"), False
)
BOOLEANS_OF = {
    "anchored": {"anchored": True, "unanchored": False},
    "overhead": {"overhead": True, "oh": True, "underground": False, "buried": False, "ug": False},
    "automatic": {"automatic": True, "manual": False},
}

# Compared in lower case, with punctuation kept.
BLANKS = frozenset({"", "n/a", "#n/a", "n.a.", "null", "<null>", "\\n"})
BLANKS_OUTSIDE_TEXT = BLANKS | {"na", "nan", "none", "unknown", "unk", "-", "--", "–", "—", "?", "نامشخص"}
