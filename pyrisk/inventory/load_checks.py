"""Judges the rows of a load as a whole, where the converter judges one at a time."""

import numpy as np
from numpy.typing import NDArray
from psycopg2 import sql

from pyrisk.db.layers import Layer
from pyrisk.db.rules.layers import LAYER_RULES
from pyrisk.db.session import Session
from pyrisk.inventory import placement
from pyrisk.inventory.checks import city_names, rehearsal, rights
from pyrisk.inventory.checks.finding import Finding
from pyrisk.inventory.checks.layer import check_layer
from pyrisk.inventory.checks.rows import LayerRows
from pyrisk.inventory.checks.strays import STRAY_ROW, stray_places
from pyrisk.inventory.converter import Converted
from pyrisk.inventory.facility_classes import unknown_classes
from pyrisk.inventory.options import LoadOptions
from pyrisk.inventory.readers.source import Source
from pyrisk.wording import count, some

_UNJUDGED = "This connection cannot make a temporary table, so the dry run did not look for doubtful or repeated rows."


def _networks_in(session: Session, city: str, layer: Layer) -> dict[str, int]:
    """By network, the layer's nodes or links; or its rows that are part of a water model."""
    if layer.name in ("node", "link"):
        table = sql.Identifier("inventory", layer.name)
        return dict(session.execute("inventory/network.rows_by_network", table=table, city=city).fetchall())
    if layer.name not in ("pipeline", "facility"):
        return {}
    rows = session.value(f"inventory/network.{layer.name}_rows_of_model", city=city)
    return {"water": rows} if rows else {}


class LoadChecks:
    """Made inside the load's transaction, before anything is written."""

    def __init__(
        self,
        session: Session,
        city: str,
        layer: Layer,
        source: Source,
        options: LoadOptions,
        others: dict[str, placement.Box] | None = None,
    ) -> None:
        """`others` has the boxes near which the rows must lie. By default they are those of the city's layers."""
        self._session, self._city, self._layer, self._source, self._options = session, city, layer, source, options
        self._placed = bool(layer.shapes) and not options.allow_far
        leave_out = layer.name if options.mode == "replace" else None
        if others is None:
            others = placement.layer_boxes(session, city, leave_out) if self._placed else {}
        self._others = others
        self._classes: set[str] = set()  # of facilities
        self._extents: list[NDArray[np.float64]] = []  # each good row's number and bounds
        self._rehearsal = None
        self._networks_replaced = _networks_in(session, city, layer) if options.mode == "replace" else {}
        if options.dry_run and rehearsal.can_rehearse(session):
            self._rehearsal = rehearsal.Rehearsal(session, city, layer, options.mode)

    def leave_out(self, keys: list[str]) -> None:
        """Tell a dry run of rows that the load would delete."""
        if self._rehearsal:
            self._session.execute("inventory/network.remove", table=rehearsal.TABLE, city=self._city, keys=keys)

    def add(self, converted: Converted) -> None:
        """Take in a batch's good rows. The batch before may still be being written."""
        self._classes.update(filter(None, converted.columns.get("class", ())))
        for network in set(converted.columns.get("network", ())):
            self._networks_replaced.pop(network, None)
        self._extents.append(np.column_stack([converted.rows, converted.bounds]))
        if self._rehearsal and converted.rows:
            self._rehearsal.add(converted.columns)

    def warnings(self) -> list[str]:
        """What looks wrong in the layer, once all rows are written. Raises InputError for a misplaced layer."""
        others = city_names.namesakes(self._session, self._city)
        warnings = [city_names.namesake_finding(self._city, other).text for other in others]
        warnings += [
            f"This takes the place of the whole layer, with {count(rows, 'row')} of the {network} network. "
            "To have both, load that network again, and this file with --mode append."
            for network, rows in self._networks_replaced.items()
        ]
        if self._placed:
            extents = np.concatenate(self._extents)
            warnings += placement.check_layer(self._source.label, self._layer.name, extents, self._others)
        barred = rights.unreadable(self._session)
        if f"inventory.{self._layer.name}" not in barred:
            warnings += self._judge_layer()
        if self._classes and not barred & rights.CLASS_TABLES:
            warnings += unknown_classes(self._session, sorted(self._classes))
        return warnings + rights.passed_over(barred & self._tables_consulted())

    def _tables_consulted(self) -> set[str]:
        tables = {rights.CITY_LIST, f"inventory.{self._layer.name}"}
        tables.update(*(rule.model_tables for rule in LAYER_RULES.get(self._layer.name, ())))
        if self._placed:
            tables.update(f"inventory.{name}" for name in placement.LOCAL_LAYERS)
        return tables | rights.CLASS_TABLES if self._classes else tables

    def _judge_layer(self) -> list[str]:
        if self._options.dry_run and not self._rehearsal:
            return [_UNJUDGED]
        boxes = np.concatenate(self._extents)[:, 1:] if self._options.mode == "replace" else None
        rows = LayerRows(self._session, self._city, self._layer, rehearsal.TABLE if self._rehearsal else None, boxes)
        findings = [finding for finding in check_layer(rows) if self._placed or finding.rule != STRAY_ROW]
        return [finding.text + self._place_in_source(finding, rows) for finding in findings]

    def _place_in_source(self, finding: Finding, rows: LayerRows) -> str:
        """A sentence on where the source has the stray rows, which are known by their corners."""
        if finding.rule != STRAY_ROW:
            return ""
        extents, strays = np.concatenate(self._extents), rows.boxes[stray_places(rows)]
        numbers = extents[np.isin(extents[:, 1], strays[:, 0]) & np.isin(extents[:, 2], strays[:, 1]), 0].astype(int)
        return (
            f" In the source: {count(len(numbers), self._source.row_word)} ({some(numbers)})." if len(numbers) else ""
        )
