"""The keys of a study file and of a pipe's description, with the values that each allows."""

from collections.abc import Iterator

import pyrisk
from tests.release.surface.entries import Entry
from tests.release.surface.values import schema_entries

_ANY_STUDY = {
    "name": "any",
    "city": "any",
    "earthquake": {"magnitude": 7, "depth_km": 10, "lon": 47, "lat": 34},
    "shaking": {"models": ["bssa2014"]},
    "retrofit": {"material": "steel"},
}
# A schema does not show what a validator checks or converts, so these edges and shorthands are tried.
_EDGES = {
    "iterations": [10_000_000, 1e4],
    "keep_iterations": [1e4],
    "earthquake.magnitude": [3, 9.5, [3, 9.5]],
    "earthquake.depth_km": [0.1, 700, [0.1, 700]],
    "earthquake.lon": [-180, 180, [-180, 180]],
    "earthquake.lat": [-90, 90, [-90, 90]],
    "earthquake": [
        {"magnitude": 7, "depth_km": 10, "x": [-(10**8), 10**8], "y": [-(10**8), 10**8], "crs": "EPSG:32638"},
        {"magnitude": 7, "depth_km": 10, "fault": 12},
    ],
    "shaking.models": ["bssa2014"],
    "shaking": [{"shakemap": 12}, {"pga_g": 0.5, "pgv_cms": 80}],
    "retrofit.pipelines": ["P1", 12, ["P1", 12]],
    "retrofit.anchor": ["P1", 12, ["P1", 12]],
    "wind.rose": [[{"from_deg": 0, "share": share}] for share in (0.98, 1.02, 98)],
}


def _is_accepted(key: str, value: object) -> bool:
    try:
        pyrisk.make_study(_ANY_STUDY, {key: value})
    except pyrisk.InputError:
        return False
    return True


def entries() -> Iterator[Entry]:
    yield from schema_entries(("study",), pyrisk.Study.model_json_schema())
    yield from schema_entries(("pipe description",), pyrisk.PipeDescription.model_json_schema())
    for key, values in _EDGES.items():
        for value in values:
            if _is_accepted(key, value):
                yield Entry(("study", *key.split(".")), f"accepts {value!r}")
