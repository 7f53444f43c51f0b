"""Points to an unmapped column that may hold what a layer's column lacks."""

import re
import shlex
from collections.abc import Sequence

from pyrisk.db.layers import Column, Layer
from pyrisk.inventory import headers, vocabulary
from pyrisk.inventory.contents import Contents
from pyrisk.inventory.vocabulary import plain
from pyrisk.wording import quoted, some

# By layer and column, what a header's plain form may contain.
_CLUES = {
    "pipeline.diameter_mm": r"diam|^dia|^dn|^od$|size|calib",
    "pipeline.wall_mm": r"wall|thick|^wt",
    "pipeline.pressure_kpa": r"press|^ma?op|psi",
    "pipeline.cover_m": r"cover|burial",
    "pipeline.year_built": r"instal|laid|built|constr|inserv|commiss|vintage|^yr|^year|^startdate",
    "pipeline.h2s_ppm": r"h2s",
    "pipeline.material": r"mater|matl",
    "pipeline.product": r"commod|product",
    "pipeline.link_status": r"status",
    "pipeline.model_length_m": r"^modelleng",
    "pipeline.hazen_williams_c": r"^hazen",
    "pipeline.darcy_roughness_mm": r"^darcy",
    "pipeline.manning_n": r"^manningn$",
    "node.demand_lps": r"demand",
    "node.elevation_m": r"elev",
    "link.link_status": r"status",
    "facility.class": r"class|hazus",
    "facility.value": r"cost|^replacemen$",
    "building.storeys": r"floors|stor(e?y|ies)|levels|nfloor|etage",
    "building.units": r"dwell|flats|apartments",
    "building.people": r"^pop(?!up)|occupants|residents",
    "building.footprint_m2": r"footpr|^sqfeet$|^sqmeters$",
    "building.floor_area_m2": r"floorar|sqft|bldgarea|livingarea",
    "population.people": r"pop(?!up|.*dens)|person|resid|inhab",
    "street.width_m": r"width",
    "fault.dip_deg": r"dip(?!dir)",
    "fault.rake_deg": r"rake",
    "fault.slip_mm_per_year": r"slip.*(rate|mm|yr|year)|^sr$",
    "fault.creep_share": r"creep|aseis",
    "fault.max_magnitude": r"^mw?max|^maxmag|^maxmw",
    "fault.top_km": r"(top|up|min).*dep|^usd$",
    "fault.bottom_km": r"(bot|low|max).*dep|^lsd$",
    "earthquake.magnitude": r"^mag(?!err|nst)|magnitude|^m[lsbw]$",
    "soil.vs30_ms": r"vs30|^vs",
}
_CAUTIONS = {
    "model_length_m": " Runs then count failures by it, and not by the length drawn.",
    "floor_area_m2": " Map it only if it counts all storeys; a footprint goes in footprint_m2.",
    "value": " Hazus gives costs in thousands of dollars.",
}
_SHOWN = 3


def _may_hold(header: str, layer: Layer, column: Column, contents: Contents) -> bool:
    if not contents.sample(header) or contents.is_geometry(header):
        return False
    if plain(header) in vocabulary.LOOKALIKES.get(column.name, ()):
        return column.kind in ("text", "category") or contents.has_numbers(header)
    clue = _CLUES.get(f"{layer.name}.{column.name}")
    named = clue is not None and re.search(clue, plain(header)) is not None
    if column.references:  # a column full of materials tells by itself, whatever its name
        return named or (contents.share_fitting(header, column) > 0.5 and not _is_all_zeros(header, contents))
    return named and contents.share_fitting(header, column, None if column.unit else 1) >= 0.5


def _is_all_zeros(header: str, contents: Contents) -> bool:
    return all(cell in (0, "0") for cell in contents.sample(header))


def of_misfit(column: Column, header: str, contents: Contents) -> str:
    """A note for a source column whose name fits, and whose cells do not."""
    examples = some(map(quoted, dict.fromkeys(map(str, contents.sample(header)))), _SHOWN)
    option = shlex.quote(f"{column.name}={header}")
    return (
        f"{column.name} is left empty, since most cells of column '{header}' do not fit it ({examples}). "
        f"--map {option} shows what each needs."
    )


def hint(layer: Layer, column: Column, unmapped: Sequence[str], contents: Contents) -> str | None:
    """A note for a column that is left empty, or None if nothing looks like it."""
    alike = [header for header in unmapped if _may_hold(header, layer, column, contents)]
    if not alike:
        return None
    first, *others = alike
    unit = f":{headers.unit_at_end(first, column) or 'UNIT'}" if column.unit else ""
    option = shlex.quote(f"{column.name}={first}{unit}")
    rivals = f" Or it may be {some(others, _SHOWN)}." if others else ""
    caution = _CAUTIONS.get(column.name, "")
    return f"{column.name} is left empty. If column '{first}' holds it, add --map {option}.{rivals}{caution}"
