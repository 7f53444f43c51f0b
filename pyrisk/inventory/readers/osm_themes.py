"""Which of OpenStreetMap's features each layer takes, and what their tags mean for its columns."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from pyrisk.inventory.cells import BadCell
from pyrisk.inventory.readers.osm_extract import Tags
from pyrisk.inventory.readers.osm_values import TagReader
from pyrisk.wording import quoted

Cells = dict[str, object]


class LeftOut(Exception):
    """A feature that is not to load. Its arguments are a sentence and an example, for a `Tally`."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_OUT_OF_USE = _words("disused abandoned razed demolished removed proposed planned construction")

# What OpenStreetMap's words are taken as, where they are not those of model.product. Fuel is any refined one, and
# gasoline is the most dangerous of ours.
_PRODUCTS = {
    "gas": "natural_gas",
    "cng": "natural_gas",
    "biomethane": "natural_gas",
    "oil": "crude_oil",
    "petroleum": "crude_oil",
    "fuel": "gasoline",
    "sewerage": "wastewater",
}
_NO_SUBSTANCES = _words("transmission distribution gathering flowline branch main pipeline route")
_WATER_USAGES = _words("penstock headrace tailrace irrigation spillway")
_NOT_BURIED = _words("overground overhead underwater surface outdoor indoor bridge aboveground")

# Our assumption: nobody lives in these, so that they take no share of the census.
_UNOCCUPIED = _words(
    "garage garages carport parking shed roof canopy shelter greenhouse glasshouse barn cowshed stable sty livestock "
    "farm_auxiliary silo storage_tank slurry_tank digester water_tower transformer_tower service toilets boathouse "
    "bunker bridge container ruins collapsed construction abandoned"
)
_NO_BUILDING = _words("no entrance demolished razed destroyed proposed")

_STREET_KINDS = {
    "unclassified": "residential",
    "living_street": "residential",
    "busway": "service",
    "road": "default",
}


def _leave_out_if_out_of_use(tags: Tags) -> None:
    states = [f"{state}=yes" for state in sorted(_OUT_OF_USE & tags.keys()) if tags[state] == "yes"]
    states += [f"{name}={tags[name]}" for name in ("status", "operational_status") if tags.get(name) in _OUT_OF_USE]
    if states:
        raise LeftOut("Left out: {features} not in use ({examples}).", states[0])


def _substance(tags: Tags) -> str | None:
    """`type` is the older name of the tag."""
    older = None if tags.get("type") in _NO_SUBSTANCES else tags.get("type")
    if stated := tags.get("substance") or older or tags.get("pipeline:type") or tags.get("utility"):
        return stated
    return "water" if tags.get("usage") in _WATER_USAGES or "waterway" in tags else None


def _product(substance: str | None, reader: TagReader) -> object:
    """The product, or None for unknown; of several substances, the first that is known. Raises LeftOut."""
    if substance is None or reader.is_translated("product", substance):
        return substance
    for word in substance.split(";"):
        try:
            return reader.strictly("product", word)
        except BadCell:
            if product := _PRODUCTS.get(word.strip().lower()):
                return product
    raise LeftOut(
        "Left out, so no run counts their danger: {features} of a substance that model.product lacks ({examples}). "
        "To load one as a product that it has, add --value product:SUBSTANCE=PRODUCT.",
        quoted(substance),
    )


def _screen_pipeline(tags: Tags, reader: TagReader) -> None:
    _leave_out_if_out_of_use(tags)
    if "product" not in reader.settled:
        _product(_substance(tags), reader)


def _pipeline(tags: Tags, reader: TagReader) -> Cells:
    say, substance, product = reader.tally.add, _substance(tags), None
    if "product" in reader.options.constants:
        with suppress(LeftOut):
            product = _product(substance, reader)
        if substance and product != reader.options.constants["product"]:
            say("--set product overrides the substance of {features} ({examples}).", quoted(substance))
    elif "product" not in reader.settled:
        product = _product(substance, reader)
        if product is None:
            say(
                "No substance is given for {features} ({examples}). Runs take them as pipes.default_product, which is "
                "natural_gas unless the study says otherwise.",
                tags["@id"],
            )
        elif product != substance:
            say("The substance of {features} is taken as a product: {examples}.", f"{quoted(substance)} as {product}")
    if tags.get("location") in _NOT_BURIED or tags.get("bridge", "no") != "no":
        where = f"location={tags['location']}" if tags.get("location") in _NOT_BURIED else "on a bridge"
        say(
            "Not buried, but loaded so that their fires count: {features} ({examples}). Runs give them the failure "
            "rates of buried pipe, which may be far off.",
            where,
        )
    if tags.get("count", "1") != "1":
        say("Each loads as one pipe, though its tag count gives several: {features} ({examples}).", tags["@id"])
    return {
        "name": reader.cell("name", tags, "name", "ref"),
        "product": product,
        "material": reader.cell("material", tags, "material"),
        "diameter_mm": reader.cell("diameter_mm", tags, "diameter", "outer_diameter"),
        "pressure_kpa": reader.cell("pressure_kpa", tags, "pressure"),
        "year_built": reader.cell("year_built", tags, "start_date"),
    }


def _screen_building(tags: Tags, reader: TagReader) -> None:
    if tags["building"] in _NO_BUILDING:
        raise LeftOut("Left out, as no building stands there: {features} ({examples}).", f"building={tags['building']}")


def _building(tags: Tags, reader: TagReader) -> Cells:
    kind = tags["building"]
    use = tags.get("building:use") or (
        kind if kind != "yes" else tags.get("amenity") or ("shop" if "shop" in tags else None)
    )
    is_empty = use in _UNOCCUPIED and "building:flats" not in tags
    if is_empty and "people" not in reader.settled:
        reader.tally.add("people is 0 for {features} that nobody lives in ({examples}).", str(use))
    return {
        "use": use,
        "units": reader.cell("units", tags, "building:flats"),
        "storeys": reader.cell("storeys", tags, "building:levels"),
        "people": 0 if is_empty else None,
    }


def _street_kind(tags: Tags, reader: TagReader) -> str | None:
    """A row of model.street_kind; None for a way that cars do not use. The owner's own rows come first."""
    highway = tags["highway"]
    if reader.is_translated("kind", highway):
        return highway
    for kind in (highway, highway.removesuffix("_link"), _STREET_KINDS.get(highway)):
        if kind in reader.street_kinds and kind != "footway":
            return kind
    return None


def _screen_street(tags: Tags, reader: TagReader) -> None:
    if _street_kind(tags, reader) is None:
        raise LeftOut("Left out, as no road for cars: {features} ({examples}).", quoted(tags["highway"]))
    if tags.get("area") == "yes":
        raise LeftOut("Left out: {features} drawn as an area ({examples}).", tags["@id"])


def _street(tags: Tags, reader: TagReader) -> Cells:
    kind = _street_kind(tags, reader)
    if kind != tags["highway"] and "kind" not in reader.settled:
        example = f"{quoted(tags['highway'])} as {kind}"
        reader.tally.add("kind is the nearest of model.street_kind for {features}: {examples}.", example)
    width_m = reader.cell("width_m", tags, "width:carriageway", "width")
    return {"kind": kind, "width_m": width_m, "name": reader.cell("name", tags, "name", "ref")}


def _power_line(tags: Tags, reader: TagReader) -> Cells:
    if tags["power"] in ("cable", "minor_cable"):
        return {"overhead": tags.get("location") in ("overhead", "overground")}
    return {"overhead": tags.get("location") not in ("underground", "underwater")}


@dataclass(frozen=True)
class Theme:
    """One layer's share of the map. The functions see a feature's tags, and its key as "@id"."""

    tag: str
    values: tuple[str, ...]  # of that tag; none: any
    noun: str
    columns: tuple[str, ...]
    cells: Callable[[Tags, TagReader], Cells]
    screen: Callable[[Tags, TagReader], None] = lambda tags, reader: None  # raises LeftOut

    def selects(self, tags: Tags) -> bool:
        return self.tag in tags and (not self.values or tags[self.tag] in self.values)

    def describe(self) -> str:
        return f"{self.tag}={'|'.join(self.values) or '*'}"


THEMES = {
    "pipeline": Theme(
        "man_made",
        ("pipeline",),
        "pipeline",
        ("name", "product", "material", "diameter_mm", "pressure_kpa", "year_built"),
        _pipeline,
        _screen_pipeline,
    ),
    "building": Theme("building", (), "building", ("use", "units", "storeys", "people"), _building, _screen_building),
    "street": Theme("highway", (), "way", ("kind", "width_m", "name"), _street, _screen_street),
    "power_line": Theme(
        "power",
        ("line", "minor_line", "cable", "minor_cable"),
        "power line",
        ("overhead",),
        _power_line,
        lambda tags, reader: _leave_out_if_out_of_use(tags),
    ),
    "land_use": Theme("landuse", (), "area", ("use",), lambda tags, reader: {"use": tags["landuse"]}),
}
