"""Everything that the page's script needs to draw its map."""

import re
from typing import Any
from urllib.parse import urlsplit

from pyrisk.errors import InputError
from pyrisk.report.base_map import BaseMap
from pyrisk.report.features import Features, Theme, packed

_OPEN_STREET_MAP = {"url": "https://tile.openstreetmap.org/{z}/{x}/{y}.png", "credit": "© OpenStreetMap contributors"}
_BACKDROP = ("pipelines", "faults", "streets", "census", "built_up", "buildings")


def tiles(given: str | None) -> dict[str, str] | None:
    if given is None or given == "osm":
        return _OPEN_STREET_MAP if given else None
    whole = re.fullmatch(r"https?://[^\s@]+", given) and all(f"{{{axis}}}" in given for axis in "zxy")
    if not whole or set(re.findall(r"{(.*?)}", given)) - set("zxysr"):
        raise InputError("--tiles takes 'osm', or a URL with {z}, {x} and {y} in it and no password.")
    return {"url": given, "credit": f"Tiles: {urlsplit(given).hostname}"}


def _short(value: Any) -> Any:
    return float(f"{value:.6g}") if isinstance(value, float) else value


def _features(features: Features) -> dict[str, Any]:
    return {
        "noun": features.noun,
        "total": features.total,
        **({"marks": vars(features.marks)} if features.marks else {}),
        "shapes": packed(features.shapes, 10**6),
        "fields": [
            {"label": label, "style": style, "values": list(map(_short, features.columns[column]))}
            for column, (label, style) in features.popup.items()
            if any(value is not None for value in features.columns[column])
        ],
    }


def of(themes: list[Theme], base: BaseMap, **others: Any) -> dict[str, Any]:
    used = [theme.features for theme in themes] + [theme.numbered for theme in themes if theme.numbered]
    sets = list({id(features): features for features in used}.values())
    places = {id(features): place for place, features in enumerate(sets)}
    return others | {
        "bounds": base.bounds,
        "base": {name: packed(getattr(base, name), 10**5) for name in _BACKDROP},
        "faultNames": base.fault_names,
        "rupture": [
            {"kind": part.kind, "label": part.label, "shapes": packed([part.shape], 10**5)} for part in base.rupture
        ],
        "features": list(map(_features, sets)),
        "themes": [
            {
                "key": theme.key,
                "group": theme.group,
                "title": theme.title,
                "features": places[id(theme.features)],
                "numbered": places.get(id(theme.numbered)),
                "focus": theme.focus,
                "lacking": len(theme.scale.colours) if theme.without_data else None,
                "classes": "".join("-" if c < 0 else chr(ord("a") + c) for c in theme.classes()),
                "colours": theme.colours,
                "labels": theme.labels,
                "seeThrough": theme.see_through,
            }
            for theme in themes
        ],
    }
