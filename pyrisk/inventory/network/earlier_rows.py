"""The rows that a city already has in one layer, and what the load of a network does to them."""

from dataclasses import dataclass
from typing import Any

from psycopg2 import sql

from pyrisk.db.layers import LAYERS
from pyrisk.db.session import Session
from pyrisk.errors import InputError
from pyrisk.inventory.network.model import MODEL_COLUMNS
from pyrisk.wording import count, quoted, some

# Which rows are the water network.
_OF_WATER = {
    "node": "network = 'water'",
    "link": "network = 'water'",
    "pipeline": "product = 'water'",
    "facility": "attributes ->> 'part_of' = 'water_model' OR class IN ('epanet_pump', 'epanet_tank')",
    "valve": "attributes ->> 'part_of' = 'water_model'",
}


@dataclass(frozen=True)
class EarlierRows:
    layer: str
    water: dict[str, dict[str, Any]]
    """By key, the rows of the water network, each with those of its columns that have a value."""
    other_keys: set[str]

    def refuse_clashes(self, label: str, city: str, keys: list[str], *, appending: bool) -> None:
        """Raises InputError if one of the model's keys is taken."""
        if clashes := [key for key in keys if key in self.other_keys]:
            also = "node_id = coalesce(node_id, key), " * (self.layer == "node")  # its lines still name it so
            in_city = "city = '{}'".format(city.replace("'", "''"))
            raise InputError(
                f"{label}: the layer {self.layer} has {count(len(clashes), 'row')} outside the water network with "
                f"the key of one in the model ({some([quoted(key) for key in clashes])}), so nothing was loaded. "
                "If they are the model's own, delete them. "
                "Otherwise give them other keys, here and wherever they are named: "
                f"UPDATE inventory.{self.layer} SET {also}key = 'other ' || key "
                f"WHERE {in_city} AND NOT coalesce({_OF_WATER[self.layer]}, false)"
            )
        if appending and (loaded := [quoted(key) for key in keys if key in self.water]):
            raise InputError(
                f"{label}: the layer {self.layer} already has {count(len(loaded), 'key')} of the model "
                f"({some(loaded)}), so nothing was loaded. To overwrite them, use --mode replace or --mode upsert."
            )

    def own_columns(self, keys: list[str]) -> list[str]:
        """The columns that no model gives, and in which one of these rows has a value."""
        filled = {name for key in keys for name in self.water[key]}
        names = [column.name for column in LAYERS[self.layer].columns]
        return [name for name in names if name in filled and name not in MODEL_COLUMNS[self.layer]]


def read_earlier_rows(session: Session, city: str, layer: str) -> EarlierRows:
    found = session.execute(
        "inventory/network.earlier_rows",
        table=sql.Identifier("inventory", layer),
        of_water=sql.SQL(_OF_WATER[layer]),
        city=city,
    ).fetchall()
    water = {key: values for key, values in found if values is not None}
    return EarlierRows(layer, water, {key for key, values in found if values is None})
