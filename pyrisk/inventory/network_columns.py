"""The columns that tie pipelines, facilities and power lines into networks.

They came after their layers were released, so files may use their names for other things. None is known by a sure
name, then: only by one of `schemas`, which makes no row bad and leaves the source's column in attributes.
"""

from pyrisk.db.layers import Column, Layer
from pyrisk.inventory.column_map import ColumnMap
from pyrisk.inventory.contents import Contents

ENDS = ("from_node", "to_node")
_OF_MODELS = ("model_length_m", "hazen_williams_c", "darcy_roughness_mm", "manning_n")  # only --map fills these
_LATER = {
    "pipeline": (*ENDS, "link_status", "minor_loss", *_OF_MODELS),
    "facility": ("node_id", "substation_key", "generator"),
    "power_line": ENDS,
}


def is_later(layer: Layer, column: Column) -> bool:
    return column.name in _LATER.get(layer.name, ())


def settle_ends(column_map: ColumnMap, contents: Contents) -> None:
    """Keeps recognised ends only if there are both, and they are not one filler such as 0."""
    recognised = [end for end in ENDS if end in column_map.links and column_map.links[end].tentative]
    headers = [column_map.links[end].source for end in ENDS if end in column_map.links]
    if len(headers) == 2 and not contents.are_equal(headers):
        return
    for end in recognised:
        del column_map.links[end]
