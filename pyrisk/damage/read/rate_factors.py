"""The factors on the study's repair rate for each kind of pipe."""

from dataclasses import dataclass
from itertools import product

from pyrisk.damage.compute.segments import PipeKind
from pyrisk.db.session import Row
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import AMOUNT, Note, NoteTally, Topic


@dataclass(frozen=True)
class RateFactors:
    shaking: float = 1
    ground_failure: float = 1


@dataclass(frozen=True)
class RateRule:
    """What the study says of the pipes of one product."""

    network: str
    rate: Row  # of model.repair_rate
    default_material: str
    material_key: str  # the study key that sets that


def read_rate_rule(context: RunContext, kind: PipeKind) -> RateRule:
    """Pipes that cannot burn have keys of their own."""
    settings = context.study.pipes
    carried = context.model_row("product", product=kind.product or settings.default_product)
    rate, material, key = settings.repair_rate, settings.default_material, "default_material"
    if not carried["flammable"]:
        rate, material = settings.water_repair_rate, settings.default_water_material
        if material != settings.default_material or settings.gives("default_water_material"):
            key = "default_water_material"
    return RateRule(carried["network"], context.model_row("repair_rate", name=rate), material, f"pipes.{key}")


def read_rate_factors(
    context: RunContext, rule: RateRule, kind: PipeKind, km: float, assumed: NoteTally
) -> RateFactors:
    """Those of `km` of one kind of pipe."""
    rate = rule.rate
    ground_can_fail = "liquefaction" in context.layers or "landslide" in context.layers
    if kind.curve and not ground_can_fail:
        return RateFactors()
    name = kind.material or rule.default_material
    material = context.model_row("pipe_material", material=name)
    if kind.material is None:
        text = f"The material is unknown for {AMOUNT}: taken as {name} ({rule.material_key})."
        assumed.add(Note.assumption(text, rule.material_key), km)
    if rate["strain_coefficient"] is not None and name != "steel":
        text = f"The rate '{rate['name']}' was derived for welded steel, and {AMOUNT} is of other material."
        assumed.add(Note.warning(text, "pipes.repair_rate", Topic.MODEL_MISFIT), km)

    if rate["ductile_factor"] is not None:
        if _is_ductile(material, kind, km, assumed):
            return RateFactors(rate["ductile_factor"], rate["ground_ductile_factor"])
        return RateFactors()

    if rows := context.model_rows("joint_factor", repair_rate=rate["name"]):
        of_material = [row for row in rows if row["material"] == name]
        factor = _factor_by_joint_and_age(of_material, name, rule.network, kind, km, assumed)
        return RateFactors(factor, factor)

    rows = context.model_rows("pipe_factor", repair_rate=rate["name"], material=name)
    listed = _row_for_joint_and_size(rows, name, kind, km, assumed)
    for column in ("shaking_factor", "ground_factor") if ground_can_fail else ("shaking_factor",):
        if listed.get(column) is None:
            text = f"model.pipe_factor has no {column} for {AMOUNT} made of {name}: taken as 1."
            assumed.add(Note.assumption(text), km)
    return RateFactors(listed.get("shaking_factor") or 1, listed.get("ground_factor") or 1)


def _is_ductile(material: Row, kind: PipeKind, km: float, assumed: NoteTally) -> bool:
    if not material["ductile"] or material["brittle_before_year"] is None:
        return bool(material["ductile"])
    if kind.year_built is None:
        text = f"year_built is unknown for {AMOUNT} made of {material['material']}: taken as brittle, as Hazus does."
        assumed.add(Note.assumption(text), km)
        return False
    return bool(kind.year_built >= material["brittle_before_year"])


def _factor_by_joint_and_age(
    rows: list[Row], material: str, network: str, kind: PipeKind, km: float, assumed: NoteTally
) -> float:
    """From a material's rows of model.joint_factor. Those for this joint, and then for this network, come first."""
    fitting: list[Row] = []
    for wanted in product((kind.joint or "unknown", "any"), (network, "any")):
        fitting = fitting or [row for row in rows if (row["joint"], row["network"]) == wanted]
    if kind.year_built is None:
        fitting = [row for row in fitting if row["usual"]]
    else:
        fitting = [row for row in fitting if row["from_year"] <= kind.year_built]

    made_of = f"{AMOUNT} made of {material}"
    if not fitting:
        assumed.add(Note.assumption(f"model.joint_factor has no row for {made_of}: its factor is taken as 1."), km)
        return 1
    row = max(fitting, key=lambda row: row["from_year"])
    if row["source"].startswith("assumed"):
        text = f"The repair rate of {made_of} has the factor {row['factor']:g}, {row['source']} (model.joint_factor)."
        assumed.add(Note.assumption(text), km)
    return float(row["factor"])


def _row_for_joint_and_size(rows: list[Row], material: str, kind: PipeKind, km: float, assumed: NoteTally) -> Row:
    """The one of a material's rows of model.pipe_factor that fits this pipe, or an empty row."""
    if kind.joint is None:
        fitting = [row for row in rows if row["usual"]]
    else:
        fitting = [row for row in rows if row["joint"] == kind.joint]
    fitting = fitting or [row for row in rows if row["joint"] == "any"]
    if kind.joint is None and fitting and fitting[0]["joint"] != "any":
        text = f"The joint is unknown for {AMOUNT} made of {material}: taken as {fitting[0]['joint']}."
        assumed.add(Note.assumption(text), km)
    if kind.diameter_mm is None and len(fitting) > 1:
        assumed.add(Note.assumption(f"The diameter is unknown for {AMOUNT} made of {material}: taken as small."), km)
    fitting = [row for row in fitting if row["min_diameter_mm"] <= (kind.diameter_mm or 0)]
    return max(fitting, key=lambda row: row["min_diameter_mm"], default={})
