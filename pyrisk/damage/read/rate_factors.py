"""The factors on the study's repair rate for each kind of pipe."""

from dataclasses import dataclass

from pyrisk.damage.compute.segments import PipeKind
from pyrisk.db.session import Row
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import AMOUNT, Note, NoteTally


@dataclass(frozen=True)
class RateFactors:
    shaking: float = 1
    ground_failure: float = 1


def read_rate_factors(context: RunContext, rate: Row, kind: PipeKind, km: float, assumed: NoteTally) -> RateFactors:
    """Those of `km` of one kind of pipe, under a row of model.repair_rate."""
    ground_can_fail = "liquefaction" in context.layers or "landslide" in context.layers
    if kind.curve and not ground_can_fail:
        return RateFactors()
    name = kind.material or context.study.pipes.default_material
    material = context.model_row("pipe_material", material=name)
    if kind.material is None:
        text = f"The material is unknown for {AMOUNT}: taken as {name} (pipes.default_material)."
        assumed.add(Note.assumption(text, "pipes.default_material"), km)
    if rate["strain_coefficient"] is not None and name != "steel":
        text = f"The rate '{rate['name']}' was derived for welded steel, and {AMOUNT} is of other material."
        assumed.add(Note.warning(text, "pipes.repair_rate"), km)

    if rate["ductile_factor"] is not None:
        if _is_ductile(material, kind, km, assumed):
            return RateFactors(rate["ductile_factor"], rate["ground_ductile_factor"])
        return RateFactors()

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
