"""The names that callers refer to: layers, shipped models, the measures of a summary, and formats of export."""

from collections.abc import Iterator
from pathlib import Path

import pyrisk
from tests.release import synthetic
from tests.release.surface.entries import Entry
from tests.support import column

_SHIPPED = {
    "facility class": "SELECT id FROM model.facility_class",
    "facility code": "SELECT code FROM model.facility_code",
    "fuel": "SELECT product FROM model.fuel",
    "material": "SELECT material FROM model.pipe_material",
    "parameter": "SELECT name FROM model.parameter",
    "pipe fragility": "SELECT name FROM model.pipe_fragility",
    "probit": "SELECT name || ' for ' || effect FROM model.probit",
    "product": "SELECT product FROM model.product",
    "repair rate": "SELECT name FROM model.repair_rate",
    "street kind": "SELECT kind FROM model.street_kind",
}
_SHAKING_MODELS = "SELECT model FROM model.akkar2014 UNION SELECT 'zare1999_' || region FROM model.zare1999"
_BSSA_MODELS = ["bssa2014", "bssa2014_high_q", "bssa2014_low_q"]  # no row holds these names
_EXPORT_FORMATS = ["gpkg", "xlsx", "geojson", "csv", "png", "svg"]


def entries(database: pyrisk.Database, folder: Path) -> Iterator[Entry]:
    """Yields the names. Those that no table lists are put to use, so an unknown one raises an error that names it."""
    for kind, query in _SHIPPED.items():
        yield from (Entry((kind,), name) for name in column(database, query))

    synthetic.load_city(database, synthetic.QUAKE_CITY, folder)
    layers = pyrisk.list_cities(database)[synthetic.QUAKE_CITY]
    yield from (Entry(("layer",), name) for name in layers)

    models = column(database, _SHAKING_MODELS) + _BSSA_MODELS
    study = pyrisk.make_study(synthetic.STUDIES["quake"], {"name": "all", "shaking.models": models})
    earthquake = pyrisk.run(database, study)
    yield from (Entry(("shaking model",), name) for name in models)

    synthetic.load_city(database, synthetic.GAS_CITY, folder)
    gas_risk = pyrisk.run(database, synthetic.study("gas"))
    for run in (earthquake, gas_risk):
        for statistic in run.summary:
            name = f"{statistic.measure} in {statistic.zone}" if statistic.zone else statistic.measure
            yield Entry((f"{run.analysis} measure",), name)

    for ending in _EXPORT_FORMATS:
        pyrisk.export_run(database, gas_risk.run_id, folder / ending, format=ending)
        yield Entry(("export format",), ending)
