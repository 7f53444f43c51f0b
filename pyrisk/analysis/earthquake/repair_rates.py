"""The study's repair rate, and its factors for each kind of pipe."""

from pyrisk.analysis.pipes import Lengths
from pyrisk.db.session import Row
from pyrisk.models.damage.pipe import PowerLaw, RepairRate
from pyrisk.runs.context import RunContext


def of(row: Row) -> RepairRate:
    shaking = PowerLaw(row["coefficient"], row["exponent"])
    if row["strain_coefficient"] is not None:
        shaking = shaking.of(PowerLaw(row["strain_coefficient"], row["strain_exponent"]))
    ground_failure = PowerLaw(row["ground_coefficient"], row["ground_exponent"])
    return RepairRate(shaking, row["break_share"], ground_failure, row["ground_break_share"])


def _is_ductile(material: Row, kind: Row, assumed_km: Lengths) -> bool:
    if material["ductile"] and material["brittle_before_year"] is not None:
        if kind["year_built"] is None:
            note = f"year_built is unknown for {{}} made of {material['material']}: taken as brittle, as Hazus does."
            assumed_km[note] += kind["km"]
        return bool((kind["year_built"] or 0) >= material["brittle_before_year"])
    return bool(material["ductile"])


def _listed_factors(rows: list[Row], material: str, kind: Row, assumed_km: Lengths) -> Row:
    fitting = [row for row in rows if row["joint"] == kind["joint"] or (kind["joint"] is None and row["usual"])]
    fitting = fitting or [row for row in rows if row["joint"] == "any"]
    if fitting and kind["joint"] is None and fitting[0]["joint"] != "any":
        assumed_km[f"The joint is unknown for {{}} made of {material}: taken as {fitting[0]['joint']}."] += kind["km"]
    if len(fitting) > 1 and kind["diameter_mm"] is None:
        assumed_km[f"The diameter is unknown for {{}} made of {material}: taken as small."] += kind["km"]
    fitting = [row for row in fitting if row["min_diameter_mm"] <= (kind["diameter_mm"] or 0)]
    return max(fitting, key=lambda row: row["min_diameter_mm"], default={})


def factors(context: RunContext, rate: Row, kind: Row, assumed_km: Lengths) -> tuple[float, float]:
    """For shaking and for ground failure. `assumed_km` gathers notes, with {} for the length that they concern."""
    ground_fails = any(layer in context.layers for layer in ("liquefaction", "landslide"))
    if kind["curve"] and not ground_fails:
        return 1, 1
    name = kind["material"] or context.study.pipes.default_material
    material = context.model_row("pipe_material", material=name)
    if kind["material"] is None:
        assumed_km[f"The material is unknown for {{}}: taken as {name} (pipes.default_material)."] += kind["km"]
    if rate["strain_coefficient"] is not None and name != "steel":
        assumed_km[f"The rate '{rate['name']}' was derived for welded steel, and {{}} is of other material."] += kind[
            "km"
        ]
    if rate["ductile_factor"] is not None:
        ductile = _is_ductile(material, kind, assumed_km)
        return (rate["ductile_factor"], rate["ground_ductile_factor"]) if ductile else (1, 1)
    rows = context.model_rows("pipe_factor", repair_rate=rate["name"], material=name)
    listed = _listed_factors(rows, name, kind, assumed_km)
    for column in ("shaking_factor", "ground_factor")[: 1 + ground_fails]:
        if listed.get(column) is None:
            assumed_km[f"model.pipe_factor has no {column} for {{}} made of {name}: taken as 1."] += kind["km"]
    return listed.get("shaking_factor") or 1, listed.get("ground_factor") or 1
