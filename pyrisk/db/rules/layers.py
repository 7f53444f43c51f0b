"""The rules on the inventory's values. Their thresholds are our assumptions."""

from itertools import pairwise

from pyrisk.db.layers import LAYERS
from pyrisk.db.rules.rule import Rule
from pyrisk.db.rules.sources import AREA_RATES, FAULT_RATES
from pyrisk.db.rules.study import LEAST_PGV_PER_G, MOST_PGV_PER_G, PLAUSIBLE_PGV, low_for_gas

# Unless a study says otherwise, a line of unknown product carries gas.
_STATED_GAS = "product IN (SELECT product FROM model.fuel WHERE phase = 'gas')"
_GAS = f"(product IS NULL OR {_STATED_GAS})"
_LIQUID_FUEL = "product IN (SELECT product FROM model.fuel WHERE phase = 'liquid')"
_FUEL = "(product IS NULL OR product IN (SELECT product FROM model.fuel))"
_PLASTIC = "material IN ('polyethylene', 'pvc')"
_CAST = "material IN ('cast_iron', 'ductile_iron', 'asbestos_cement', 'concrete', 'clay')"
_NOT_PLASTIC = f"NOT coalesce({_PLASTIC}, false)"
# Mains come in these numbers of inches, and service lines do not come in as many mm.
_INCH_SIZE = "(diameter_mm IN (12.75, 14, 24, 30, 36) OR diameter_mm IN (16, 18) AND material = 'steel')"
THIN_PIPE = f"diameter_mm > 12 AND diameter_mm <= 60 AND ({_NOT_PLASTIC} OR {_INCH_SIZE} OR pressure_kpa > 1000)"
"""The rows whose `line_m` is that of the whole line that they are cut from. It tells a main from a service line."""
_ROW_M = "ST_Length(geom) * 100000"  # roughly
_DRAWN_M2 = "nullif(ST_Area(geom) * 111200.0 ^ 2 * cosd(ST_YMin(geom)), 0)"
_STOREY_M2 = "coalesce(footprint_m2, CASE WHEN storeys >= 1 THEN floor_area_m2 / storeys END)"
_FLOOR_M2 = "coalesce(floor_area_m2, CASE WHEN storeys >= 1 THEN footprint_m2 * storeys END)"
_PEAK_PGA, _PEAK_PGV = (f"(SELECT max(node) FROM unnest({grid}) AS node)" for grid in ("pga_g", "pgv_cms"))
_REQUIRED = {column.name for layer in LAYERS.values() for column in layer.columns if column.required}


def _if_unknown(column: str, value: object) -> str:
    if column in _REQUIRED:
        return f"If that means unknown, load with --missing {column}={value} --skip-bad, or delete the rows."
    return f"If that means unknown, load with --missing {column}={value}, or set it to NULL."


def _in_unit(column: str, *units: str) -> str:
    others = f" (or :{', :'.join(units[1:])})" if units[1:] else ""
    return f"Load with --map {column}=COLUMN:{units[0]}{others}, or correct it."


def _zero(column: str, effect: str, only: str = "true", *, least_share: float = 0, sure: bool = False) -> Rule:
    """ArcGIS and spreadsheets write an unknown number as 0."""
    when, problem = f"{column} = 0 AND {only}", f"{column} is 0{effect}"
    return Rule(f"zero_{column}", column, when, problem, _if_unknown(column, 0), sure=sure, least_share=least_share)


def _sentinels(column: str, *values: float, least_share: float = 0) -> list[Rule]:
    """Codes for unknown that lie within the column's bounds."""
    problem = f"{column} looks like a code for unknown"
    return [
        Rule(f"code_{value}", column, f"{column} = {value}", problem, _if_unknown(column, value), False, least_share)
        for value in values
    ]


def _converted_sentinel(column: str, value: int, unit: str, factor: float) -> Rule:
    """A code that a load has since converted. Its cure names it as the source has it."""
    when, problem = f"abs({column} - {value * factor}) < 0.01", f"{column} is {value} {unit}, a code for unknown"
    return Rule(f"code_{value}", column, when, problem, _if_unknown(column, value), least_share=0.001)


_INCHES = (
    "diameter_mm is too small for such a line, and is likely in inches (or cm, or m). Fires come out far too small"
)
_NOT_INCHES = "diameter_mm is too large for such a line. It may be in mm, and have been read as inches"
_LOW_PRESSURE = "pressure_kpa is low for such a line, and may be in bar or MPa. Fires come out far too small"
_HIGH_PRESSURE_CURE = f"Check the material and the unit. {_in_unit('pressure_kpa', 'pa', 'kpa')}"


def _small_diameter(columns: str, when: str, *, among: str | None = None, least_share: float = 0) -> Rule:
    cure = _in_unit("diameter_mm", "in", "cm", "m")
    return Rule("small_diameter", columns, when, _INCHES, cure, least_share=least_share, among=among)


_PIPELINE = (
    _zero("pressure_kpa", " in a gas line, which then gives no fire and no deaths", _STATED_GAS, sure=True),
    Rule(
        "zero_pressure",
        "pressure_kpa",
        f"pressure_kpa = 0 AND (product IS NULL OR {_LIQUID_FUEL})",
        "pressure_kpa is 0 in a line that may burn. Gas then gives no fire and no deaths, and a liquid next to none",
        _if_unknown("pressure_kpa", 0),
    ),
    _zero("flow_m3h", " in a fuel line. A liquid is then taken not to be pumped, and spills too little", _FUEL),
    _zero("cover_m", ", though every pipe is taken to be buried"),
    _zero("h2s_ppm", " in sour gas, which then poisons no one", "product = 'sour_gas'"),
    *_sentinels("diameter_mm", 99, 999, 999.9, least_share=0.001),
    _converted_sentinel("diameter_mm", 99, "in", 25.4),
    _converted_sentinel("pressure_kpa", 999, "psi", 6.894757293),
    *_sentinels("wall_mm", 99, 99.9),
    *_sentinels("pressure_kpa", 999, 999.9, 9999, 9999.9),
    *_sentinels("flow_m3h", 9999, 99999, 999999, least_share=0.001),
    *_sentinels("cover_m", 9.99, 99, 99.9),
    *_sentinels("h2s_ppm", 9999, 99999, 999999),
    *_sentinels("year_built", 1700, 1800),
    *_sentinels("year_built", 1899, 1900, least_share=0.2),  # day 0 of a spreadsheet
    _small_diameter(
        "diameter_mm",
        "diameter_mm <= 48 AND line_m > 200",
        among=f"diameter_mm IS NOT NULL AND {_NOT_PLASTIC}",
        least_share=0.8,
    ),
    _small_diameter(
        "diameter_mm pressure_kpa",
        f"""diameter_mm <= 60 AND (diameter_mm <= 12 OR {_CAST} AND diameter_mm <= 36
            OR (pressure_kpa > 1000 OR {_LIQUID_FUEL} OR {_INCH_SIZE}) AND diameter_mm <= 48 AND line_m > 200
            OR pressure_kpa > 2500 AND line_m > 1000 AND diameter_mm NOT BETWEEN 50 AND 51)""",
    ),
    # These two hold even where the rows do not join.
    _small_diameter("diameter_mm pressure_kpa", "diameter_mm <= 48 AND pressure_kpa > 2500", least_share=0.9),
    _small_diameter("diameter_mm", _INCH_SIZE, least_share=0.25),
    Rule(
        "large_diameter",
        "diameter_mm",
        "diameter_mm > 2500",
        _NOT_INCHES,
        _in_unit("diameter_mm", "mm"),
        least_share=0.5,
    ),
    Rule(
        "large_diameter",
        "diameter_mm",
        f"""diameter_mm > 1700 AND product IN (SELECT product FROM model.fuel)
            OR diameter_mm > 2500 AND ({_PLASTIC} OR material IN ('cast_iron', 'asbestos_cement'))
            OR diameter_mm > 3700 AND material IS DISTINCT FROM 'concrete'""",
        _NOT_INCHES,
        _in_unit("diameter_mm", "mm"),
    ),
    Rule(
        "low_pressure",
        "pressure_kpa diameter_mm",
        f"""pressure_kpa > 0 AND pressure_kpa <= 150 AND ({_LIQUID_FUEL} OR product = 'sour_gas'
            OR {_GAS} AND (material = 'steel' AND diameter_mm >= 300 OR material IS NULL AND diameter_mm >= 400)
                AND {low_for_gas("pressure_kpa", "diameter_mm")}
            OR {_GAS} AND coalesce(material, 'steel') = 'steel' AND diameter_mm >= 250
                AND pressure_kpa <= 100 AND {_ROW_M} > 5000)""",
        _LOW_PRESSURE,
        _in_unit("pressure_kpa", "bar", "mpa"),
    ),
    Rule(
        "high_pressure",
        "pressure_kpa material",
        f"""pressure_kpa > 25000 OR pressure_kpa > 10000 AND NOT {_FUEL}
            OR pressure_kpa > 1700 AND ({_PLASTIC} AND {_FUEL} OR {_CAST} AND {_STATED_GAS})
            OR pressure_kpa > 4000 AND {_PLASTIC}""",
        "pressure_kpa is more than such a pipe is run at, and may be in Pa",
        _HIGH_PRESSURE_CURE,
    ),
    Rule(
        "thick_wall",
        "wall_mm diameter_mm",
        "2 * wall_mm >= diameter_mm",
        "wall_mm is as thick as the radius or thicker, which leaves no bore",
        "Check the units of both: --map diameter_mm=COLUMN:in, --map wall_mm=COLUMN:mm.",
        sure=True,
    ),
    Rule(
        "narrow_bore",
        "wall_mm diameter_mm",
        "4 * wall_mm > diameter_mm AND 2 * wall_mm < diameter_mm",
        "wall_mm leaves a bore of under half the diameter, so releases come out small",
        "Check the units of both: --map diameter_mm=COLUMN:in, --map wall_mm=COLUMN:mm.",
    ),
    Rule(
        "thin_wall",
        "wall_mm diameter_mm pressure_kpa",
        "pressure_kpa * diameter_mm > 600000 * 2 * wall_mm OR wall_mm < 1.5 AND diameter_mm > 100",
        "wall_mm is too thin: under 1.5 mm, or with a hoop stress above 600 MPa. It may be in inches",
        f"Check the pressure's unit too. {_in_unit('wall_mm', 'in', 'cm')}",
    ),
    Rule(
        "fast_flow",
        "flow_m3h diameter_mm",
        f"{_LIQUID_FUEL} AND flow_m3h > 12 * 3600 * pi() / 4 * (diameter_mm / 1000) ^ 2",
        "flow_m3h would move the liquid at over 12 m/s",
        _in_unit("flow_m3h", "bpd", "m3d", "gpm"),
    ),
    Rule(
        "deep_cover",
        "cover_m",
        "cover_m > 20 AND cover_m NOT IN (99, 99.9)",
        "cover_m is above 20 m, and may be in cm or inches",
        _in_unit("cover_m", "cm", "in"),
    ),
    Rule(
        "little_h2s",
        "h2s_ppm",
        "product = 'sour_gas' AND h2s_ppm > 0 AND h2s_ppm <= 40",
        "h2s_ppm is too low for sour gas to poison anyone, and may be in percent",
        _in_unit("h2s_ppm", "percent"),
    ),
    Rule(
        "future_year",
        "year_built",
        "year_built > extract(year FROM now())",
        "year_built is in the future, so the pipe is taken to be modern",
        _if_unknown("year_built", "YEAR"),
    ),
    Rule(
        "early_year",
        "year_built material",
        f"year_built < 1930 AND ({_PLASTIC} OR material = 'ductile_iron')",
        "year_built is before such pipe was made",
        _if_unknown("year_built", "YEAR"),
    ),
)

_NO_SHARE = ", so the building takes none of the census's people"
_SQUARE_FEET = "Load with --map floor_area_m2=COLUMN:ft2 or --map footprint_m2=COLUMN:ft2, or correct it."
_LARGE_USES = (
    "school|educ|college|universit|hospital|health|office|commerc|retail|shop|mall|industr|factory|warehouse|storage"
    "|hotel|church|mosque|relig|public|civic|govern|sport|^(com|ind|edu|gov|rel|agr)[0-9]"
)
_BLOCKS_OF_FLATS = "apart|flats|multi|condo|dormitor|^res[3-6]"
_HOUSES = "^house|single|detached|terrace|bungalow|^res[12]"
# A point that nothing shows to be more than a home, or whose homes are counted.
_HOME = f"""coalesce(footprint_m2, floor_area_m2) > 0 AND ST_Dimension(geom) = 0
    AND (units > 0 OR people BETWEEN 1 AND 14 OR use ~* '{_HOUSES}'
         OR coalesce(people, 0) < 15 AND coalesce(storeys, 1) <= 2 AND coalesce(use, '') !~* '{_BLOCKS_OF_FLATS}')
    AND coalesce(use, '') !~* '{_LARGE_USES}'"""
_BUILDING = (
    _zero("storeys", ", and is taken as 1"),
    _zero("floor_area_m2", _NO_SHARE, "people IS NULL"),
    _zero("footprint_m2", _NO_SHARE, "people IS NULL AND floor_area_m2 IS NULL"),
    _zero("people", " in most buildings, which then hold no one, whatever the census says", least_share=0.6),
    *_sentinels("storeys", 99),
    *(_converted_sentinel(column, 99999, "ft²", 0.09290304) for column in ("floor_area_m2", "footprint_m2")),
    *_sentinels("people", 999, 9999, 99999, least_share=0.001),
    *_sentinels("floor_area_m2", 9999, 99999, 999999, least_share=0.001),
    *_sentinels("footprint_m2", 9999, 99999, 999999, least_share=0.001),
    Rule(
        "tall", "storeys", "storeys > 165", "storeys is above that of any building, and may be a height", "Correct it."
    ),
    Rule(
        "crowded",
        "people floor_area_m2 footprint_m2 storeys",
        f"people > 10 AND people > 2 * nullif({_FLOOR_M2}, 0)",
        "people is above 2 for each m² of floor",
        "Check the area's unit, and that people is not the count of a whole block.",
    ),
    Rule(
        "large_floors",
        "floor_area_m2 footprint_m2 storeys",
        f"{_STOREY_M2} > 6 * {_DRAWN_M2}",
        "a storey's area is over 6 times the footprint that is drawn, and may be in ft²",
        _SQUARE_FEET,
        among=f"{_STOREY_M2} IS NOT NULL AND ST_Dimension(geom) = 2",
        least_share=0.2,
    ),
    Rule(
        "large_floors",
        "floor_area_m2 footprint_m2 storeys",
        f"coalesce({_FLOOR_M2}, footprint_m2) > 700 * greatest(units, 1)",
        "most of what seem to be homes have over 700 m² of floor each. The areas may be in ft²",
        _SQUARE_FEET,
        among=_HOME,
        least_share=0.8,
        least_rows=20,
    ),
    Rule(
        "small_floors",
        "floor_area_m2 footprint_m2",
        "coalesce(floor_area_m2, footprint_m2) < 25",
        "most buildings have under 25 m². The areas may be in m², and have been read as ft²",
        _SQUARE_FEET.replace("ft2", "m2"),
        among="coalesce(floor_area_m2, footprint_m2) > 0",
        least_share=0.8,
        least_rows=20,
    ),
)

_POPULATION = (
    _zero("people", " in all or nearly all areas, where no one can then be harmed", least_share=0.95),
    *_sentinels("people", 9999, 99999, 999999, 9999999, 99999999, least_share=0.005),
    Rule(
        "crowded",
        "people",
        f"people > 5000 AND people > {_DRAWN_M2} OR people > 200000 AND people > 0.2 * {_DRAWN_M2}",
        "people is too many for the area drawn",
        "Check that the column is a count, and not a density, an area or a code: --map people=COLUMN.",
    ),
)

FAULT_PLANE = (
    _zero("dip_deg", ", which no run accepts"),
    Rule(
        "flat_dip",
        "dip_deg",
        "dip_deg > 0 AND dip_deg < 2",
        "dip_deg is under 2°, and may be in radians",
        "Give it in degrees.",
    ),
    _zero("rake_deg", ", or strike-slip, on a fault that dips as gently as a thrust", "dip_deg BETWEEN 2 AND 40"),
)
"""The rules on what a scenario reads of a fault."""

_NO_EARTHQUAKES = ", so that the source has no earthquakes"
_OVER_SLIP = ", and runs take that in place of the slip"
_FAULT = (
    *FAULT_PLANE,
    _zero("max_magnitude", _NO_EARTHQUAKES),
    _zero("slip_mm_per_year", _NO_EARTHQUAKES, "coalesce(a, characteristic_rate_per_year) IS NULL", least_share=0.2),
    _zero("a", _OVER_SLIP, "slip_mm_per_year > 0"),
    _zero("characteristic_rate_per_year", _OVER_SLIP, "slip_mm_per_year > 0 AND a IS NULL"),
    *_sentinels("slip_mm_per_year", 99, 99.9),
    *FAULT_RATES,
)

_DEPTH = Rule(
    "deep",
    "depth_km",
    "depth_km > 700",
    "depth_km is deeper than earthquakes, and may be in m",
    _in_unit("depth_km", "m"),
)
_EARTHQUAKE = (
    _zero("magnitude", " in many events", least_share=0.1),
    _zero("depth_km", " in most events", least_share=0.5),
    *_sentinels("magnitude", 9.9, 9.99),
    _DEPTH,
)

_SHAKEMAP = (
    _zero("magnitude", ", so the ground hardly fails"),
    _DEPTH,
    Rule(
        "pgv_for_pga",
        "name",
        # Small earthquakes shake at higher frequencies.
        f"""{_PEAK_PGV} NOT BETWEEN {_PEAK_PGA} * CASE WHEN magnitude < 5 THEN 4 ELSE {LEAST_PGV_PER_G} END
                            AND {_PEAK_PGA} * {MOST_PGV_PER_G}""",
        f"the greatest pgv_cms does not go with the greatest pga_g: {PLAUSIBLE_PGV}",
        "A grid.xml holds %g and cm/s, and the table g and cm/s. Correct the units, and load it again.",
    ),
)

_FAST = "vs30_ms is that of the hardest rock, and may be in ft/s. Shaking comes out too weak"
_SOIL = (
    *_sentinels("vs30_ms", 99, 999, least_share=0.05),
    Rule("fast_soil", "vs30_ms", "vs30_ms > 1000", _FAST, _in_unit("vs30_ms", "fts"), least_share=0.6, least_rows=3),
    Rule("fast_soil", "vs30_ms", "vs30_ms > 2200", _FAST, _in_unit("vs30_ms", "fts")),
    Rule(
        "slow_soil",
        "vs30_ms",
        "vs30_ms < 130",
        "vs30_ms is that of the softest mud nearly everywhere. It may be in m/s, and have been read as ft/s",
        _in_unit("vs30_ms", "ms"),
        least_share=0.8,
    ),
)


def _far_moved(column: str, most_m: float) -> Rule:
    problem = f"{column} is above {most_m:g} m, and may be in cm or inches"
    return Rule(f"large_{column}", column, f"{column} > {most_m}", problem, _in_unit(column, "cm", "in"))


_NEVER_FAILS = " on ground whose class says that it can fail. It then does no damage"
_LIQUEFACTION = (
    _zero("probability", _NEVER_FAILS, "susceptibility IN ('moderate', 'high', 'very_high')"),
    _zero("probability", " everywhere, so the ground never fails", least_share=1),
    _zero("lateral_spread_m", " with no settlement either, so liquefaction does no damage",
          "coalesce(settlement_m, 0) = 0 AND (probability > 0 OR susceptibility IN ('high', 'very_high'))"),
    _far_moved("lateral_spread_m", 10),
    _far_moved("settlement_m", 2),
)  # fmt: skip
_LANDSLIDE = (
    _zero("probability", _NEVER_FAILS, "category <> 'none'"),
    _zero("probability", " everywhere, so the ground never fails", least_share=1),
    _zero("displacement_m", ", so a slide does no damage", "(probability > 0 OR category <> 'none')"),
    _far_moved("displacement_m", 20),
)

# Each zone with one that should hold it.
_NESTED = [
    pair
    for zones in (("heat_37kw", "heat_12kw", "heat_4kw"), ("lethal_100", "lethal_10", "lethal_1"))
    for pair in (*pairwise(zones), (zones[0], zones[2]))
]
NESTED_ZONES = ", ".join(f"('{inner}', '{outer}')" for inner, outer in _NESTED)
_SMALLER_ZONE = """EXISTS (SELECT FROM {table} o WHERE o.city = t.city
    AND coalesce(o.pipeline_key, '') = coalesce(t.pipeline_key, '') AND """
_ZONE_SIZE = (
    Rule(
        "zone_order",
        "mode zone downwind_m crosswind_m",
        f"""{_SMALLER_ZONE} o.mode = t.mode AND (t.zone, o.zone) IN ({NESTED_ZONES})
            AND t.downwind_m * t.crosswind_m > 1.01 * o.downwind_m * o.crosswind_m)""",
        "a zone of greater heat or lethality is larger than a milder one",
        "Check that the zones are not swapped, and that all are half-axes in one unit.",
    ),
    Rule(
        "leak_above_break",
        "mode zone downwind_m crosswind_m",
        f"""t.mode = 'leak' AND {_SMALLER_ZONE} o.mode = 'break' AND o.zone = t.zone
            AND t.downwind_m * t.crosswind_m > 2 * o.downwind_m * o.crosswind_m)""",
        "a leak's zone has over twice the area of a break's",
        "Check that the modes are not swapped.",
    ),
    Rule(
        "flat_zone",
        "downwind_m crosswind_m mode zone",
        "(downwind_m = 0) <> (crosswind_m = 0)",
        "one half-axis is 0, so the zone is empty and holds no one",
        "For a circle, give the radius as both.",
    ),
)

_NODE = (
    *_sentinels("elevation_m", -9999, -999, 9999),
    *_sentinels("demand_lps", -9999, -999, 9999),
    Rule(
        "level_order",
        "level_m min_level_m max_level_m",
        "level_m < min_level_m OR level_m > max_level_m",
        "a tank's level_m is not between its least and its greatest",
        "Give all three as heights above its floor.",
        sure=True,
    ),
    Rule(
        "tank_feeds_nothing",
        "level_m kind",
        "level_m > 0 AND kind IS DISTINCT FROM 'source'",
        "a node has a tank's level_m, but is no source, so it feeds nothing",
        "Set its kind to source, or its level_m to NULL.",
    ),
)
_LINK = (
    Rule("same_ends", "from_node to_node", "from_node = to_node", "a link joins a node to itself", "Correct an end."),
    Rule(
        "lists",
        "curve_x curve_y",
        "coalesce(cardinality(curve_x), 0) <> coalesce(cardinality(curve_y), 0)",
        "curve_x and curve_y are of unlike length",
        "Give each point both.",
        sure=True,
        among="true",
    ),
    Rule(
        "high_pressure",
        "pressure_m kind",
        "pressure_m > 250 AND network = 'water' AND link_status IS NULL",
        "pressure_m is above 250 m of water, and may be in kPa",
        "Give it as a head: 1 m is 9.81 kPa.",
    ),
)

LAYER_RULES: dict[str, tuple[Rule, ...]] = {
    "pipeline": _PIPELINE,
    "facility": (
        _zero("value", ", so its damage costs nothing"),
        *_sentinels("value", 9999, 99999, 999999, 9999999),
    ),
    "building": _BUILDING,
    "population": _POPULATION,
    "street": (
        *_sentinels("width_m", 99, 99.9),
        Rule(
            "wide",
            "width_m",
            "width_m > 24",
            "most streets are over 24 m wide. The widths may be in feet",
            _in_unit("width_m", "ft"),
            least_share=0.8,
            least_rows=20,
        ),
    ),
    "node": _NODE,
    "link": _LINK,
    "fault": _FAULT,
    "source_area": (_zero("max_magnitude", _NO_EARTHQUAKES), *AREA_RATES),
    "earthquake": _EARTHQUAKE,
    "shakemap": _SHAKEMAP,
    "soil": _SOIL,
    "liquefaction": _LIQUEFACTION,
    "landslide": _LANDSLIDE,
    "zone_size": _ZONE_SIZE,
}
