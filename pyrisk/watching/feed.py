"""Reads the USGS's GeoJSON: the summary feed, and an earthquake's detail with its maps. Any value may be null."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any
from urllib.parse import urlencode

from pyrisk import limits
from pyrisk.errors import InputError
from pyrisk.watching.server import FeedError, FeedServer, shown
from pyrisk.wording import quoted

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MS_RANGE = (-6e13, 2e14)  # what a datetime can hold
_LONGEST_TEXT = 200
_MOST_IDS = 100
_SERVICES = ("/fdsnws/event/1/query", "/fdsnws/scenario/1/query")
_UNKNOWN, _DELETED = (204, 400, 404), 409
ACTUAL = "actual"


class Deleted(FeedError):
    """The server says that the earthquake has been deleted."""


@dataclass(frozen=True)
class MapFile:
    name: str
    """Such as grid.xml or uncertainty.xml.zip."""
    url: str
    length: int | None
    sha256: str | None
    """In base 64."""


@dataclass(frozen=True)
class Bounds:
    """In degrees. `east` is above `west`, and so may be above 180."""

    west: float
    south: float
    east: float
    north: float


@dataclass(frozen=True)
class Product:
    """One version of one source's ShakeMap."""

    product_id: str
    series: tuple[str | None, str | None]
    """Its source and code. A newer product of a series takes the place of the older."""
    updated_ms: int
    weight: float
    is_deleted: bool
    event_type: str | None
    """In lower case; None if it does not say."""
    bounds: Bounds | None
    grid: MapFile | None
    uncertainty: MapFile | None


@dataclass(frozen=True)
class Quake:
    """An earthquake as the feed lists it or, with its `maps`, as its detail describes it."""

    event_id: str
    ids: frozenset[str]
    magnitude: float | None
    place: str | None
    happened_at: datetime | None
    updated_ms: int | None
    detail_url: str | None
    may_have_map: bool
    is_deleted: bool
    maps: tuple[Product, ...] = ()


@dataclass(frozen=True)
class Feed:
    quakes: list[Quake]
    made_at: datetime | None
    unreadable: int
    """Entries that have no id."""


def moment(ms: int | None) -> datetime | None:
    return None if ms is None else _EPOCH + timedelta(milliseconds=ms)


def _members(value: Any) -> dict[str, Any]:
    """An empty object arrives as []."""
    return value if isinstance(value, dict) else {}


def _text(value: Any) -> str | None:
    """One short line, with nothing in it that cannot be seen."""
    if type(value) not in (str, int):
        return None
    printable = (character if character.isprintable() else " " for character in str(value)[:_LONGEST_TEXT])
    return "".join(printable).strip() or None


def _number(value: Any, low: float, high: float) -> float | None:
    """A product's properties are all text."""
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        return None
    return number if low <= number <= high and not isinstance(value, bool) else None


def _whole(value: Any, low: float, high: float) -> int | None:
    number = _number(value, low, high)
    return None if number is None else int(number)


def _listed(value: Any) -> list[str] | None:
    """The items of ',us,ci,'."""
    items = value.split(",") if isinstance(value, str) else value
    return [text for text in map(_text, items[:_MOST_IDS]) if text] if isinstance(items, list) else None


def _file(contents: dict[str, Any], name: str) -> MapFile | None:
    for spelling in (name, f"{name}.zip"):
        entry = _members(contents.get(f"download/{spelling}"))
        if isinstance(entry.get("url"), str):
            return MapFile(spelling, entry["url"], _whole(entry.get("length"), 0, 1e18), _text(entry.get("sha256")))
    return None


def _bounds(properties: dict[str, Any]) -> Bounds | None:
    west, east = (_number(properties.get(f"{end}-longitude"), -540, 540) for end in ("minimum", "maximum"))
    south, north = (_number(properties.get(f"{end}-latitude"), -90, 90) for end in ("minimum", "maximum"))
    if west is None or east is None or south is None or north is None or south >= north or west == east:
        return None
    return Bounds(west, south, east if east > west else east + 360, north)


def _product(entry: Any, usual_type: str | None) -> Product:
    entry = _members(entry)
    product_id, updated_ms = _text(entry.get("id")), _whole(entry.get("updateTime"), *_MS_RANGE)
    if product_id is None or updated_ms is None:
        raise FeedError("One of its ShakeMaps has no id or no updateTime, so the preferred one cannot be told.")
    properties, contents = _members(entry.get("properties")), _members(entry.get("contents"))
    event_type = usual_type or _text(properties.get("event-type"))
    return Product(
        product_id=product_id,
        series=(_text(entry.get("source")), _text(entry.get("code"))),
        updated_ms=updated_ms,
        weight=_number(entry.get("preferredWeight"), -1e30, 1e30) or 0,
        is_deleted=(_text(entry.get("status")) or "").upper() == "DELETE",
        event_type=event_type and event_type.lower(),
        bounds=_bounds(properties),
        grid=_file(contents, "grid.xml"),
        uncertainty=_file(contents, "uncertainty.xml"),
    )


def _maps(products: Any) -> tuple[Product, ...]:
    """A reply that is out of shape must not pass for one whose maps were deleted."""
    if not isinstance(products, dict) and products != []:
        raise FeedError("Its detail has no list of products.")
    maps: list[Product] = []
    for kind, usual_type in (("shakemap", None), ("shakemap-scenario", "scenario")):
        entries = _members(products).get(kind, [])
        if not isinstance(entries, list):
            raise FeedError(f"In its detail, products.{kind} is no list.")
        maps += [_product(entry, usual_type) for entry in entries]
    return tuple(maps)


def _quake(feature: Any, detail_url: str | None = None) -> Quake | None:
    """None if it has no id. `detail_url` is where a detail came from."""
    event_id, properties = _text(_members(feature).get("id")), _members(_members(feature).get("properties"))
    if event_id is None:
        return None
    types, link = _listed(properties.get("types")), properties.get("detail")
    is_deleted = (_text(properties.get("status")) or "").lower() == "deleted"
    return Quake(
        event_id=event_id,
        ids=frozenset([event_id, *(_listed(properties.get("ids")) or ())]),
        magnitude=_number(properties.get("mag"), -10, 10),
        place=_text(properties.get("place")),
        happened_at=moment(_whole(properties.get("time"), *_MS_RANGE)),
        updated_ms=_whole(properties.get("updated"), *_MS_RANGE),
        detail_url=detail_url or (link if isinstance(link, str) and link else None),
        may_have_map=types is None or "shakemap" in types,
        is_deleted=is_deleted,
        maps=_maps(properties.get("products")) if detail_url and not is_deleted else (),
    )


def preferred(maps: tuple[Product, ...], *, any_type: bool = False) -> Product | None:
    """Of the newest of each series, unless deleted, the weightiest and then the latest.

    A scenario or a test is taken only with `any_type`, and never in place of a real map.
    """
    oldest_first = sorted(maps, key=lambda product: (product.updated_ms, product.is_deleted))
    newest = {product.series: product for product in oldest_first}
    standing = [product for product in newest.values() if not product.is_deleted]
    real = [product for product in standing if product.event_type in (ACTUAL, None)]
    candidates = real or (standing if any_type else [])
    return max(candidates, key=lambda product: (product.weight, product.updated_ms), default=None)


def _fetch_json(server: FeedServer, url: str) -> dict[str, Any]:
    body = server.fetch(url, most_bytes=limits.FEED_BYTES)
    try:
        return _members(json.loads(body))
    except (ValueError, RecursionError):
        beginning = quoted(body[:100].decode(errors="replace"))
        raise FeedError(f"{shown(server.link(url) or url)} is not whole JSON. It begins {beginning}.") from None


def read_feed(server: FeedServer) -> Feed:
    collection = _fetch_json(server, server.feed_url)
    features = collection.get("features")
    if not isinstance(features, list):
        raise FeedError(f"{shown(server.feed_url)} has no list of features. --feed takes a GeoJSON summary feed.")
    quakes = [quake for quake in map(_quake, features) if quake]
    made_ms = _whole(_members(collection.get("metadata")).get("generated"), *_MS_RANGE)
    return Feed(quakes, moment(made_ms), unreadable=len(features) - len(quakes))


def read_detail(server: FeedServer, url: str | None, ids: frozenset[str]) -> Quake:
    """That of the earthquake with one of these ids. Raises Deleted, or another FeedError."""
    if url is None:
        raise FeedError("The feed gives no link to its detail.")
    try:
        quake = _quake(_fetch_json(server, url), server.link(url))
    except FeedError as error:
        if error.status == _DELETED:
            raise Deleted(str(error)) from None
        raise
    if quake is None or not {known.lower() for known in quake.ids} & {asked.lower() for asked in ids}:
        raise FeedError(f"{shown(server.link(url) or url)} is not the detail of that earthquake.")
    if quake.is_deleted:
        raise Deleted("Its detail says that it is deleted.")
    return quake


def find_detail(server: FeedServer, event_id: str) -> Quake:
    """That of one earthquake or scenario, from the server's search; failing that, through the feed."""
    ids, failure = frozenset([event_id]), None
    for service in _SERVICES:
        try:
            return read_detail(server, f"{service}?{urlencode({'format': 'geojson', 'eventid': event_id})}", ids)
        except Deleted:
            raise
        except FeedError as error:
            if error.status not in _UNKNOWN:
                failure = error
                break
    try:
        listed = [quake for quake in read_feed(server).quakes if event_id in quake.ids]
    except FeedError as error:
        listed, failure = [], failure or error
    if listed:
        return read_detail(server, listed[0].detail_url, ids)
    raise failure or InputError(
        f"--event: {server.host} knows no earthquake {quoted(event_id)}. Give its id, such as nc216859."
    )
