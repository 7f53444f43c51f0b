"""Cities: what each has, whether it is fit to run, and dropping one."""

from dataclasses import dataclass, field, replace

from psycopg2 import sql

from pyrisk import names
from pyrisk.db.database import Database
from pyrisk.db.layers import LAYERS
from pyrisk.db.rules.model import MODEL_RULES
from pyrisk.db.session import Row, Session
from pyrisk.errors import InputError, suggest
from pyrisk.inventory import placement
from pyrisk.inventory.checks import city_names, rights
from pyrisk.inventory.checks.finding import Finding
from pyrisk.inventory.facility_classes import unknown_classes
from pyrisk.inventory.quake_sources import RATE_COLUMNS, SOURCE_LAYERS
from pyrisk.wording import count, some

# Columns whose absence makes a run assume something.
_WANTED = {
    "pipeline": ("product", "material"),
    "population": ("people",),
    "power_line": ("overhead", "anchored"),
    "facility": ("class",),
}
_WANTED_LAYERS = {
    "pipeline": "an earthquake study has no pipes to break",
    "building": "runs count no buildings",
    "population": "runs count only the people that buildings state",
    "street": "runs assume an ordinary street above every pipe",
    "power_line": "runs assume an overhead line beside every pipe",
}


@dataclass(frozen=True)
class UnfedPiece:
    """A piece of a network that no source feeds."""

    piece_no: int
    km: float
    line_key: str
    """One of its lines or links."""
    lon: float
    """Of one of its nodes."""
    lat: float


@dataclass(frozen=True)
class NetworkCheck:
    """How the lines of water, gas or power join up. A piece is a part that nothing joins to the rest."""

    network: str
    is_model: bool
    """Whether it is a hydraulic model."""
    km: float
    pieces: int
    sources: int
    """The nodes at which it is fed, tanks included."""
    pieces_without_source: int
    km_without_source: float
    unfed: list[UnfedPiece]
    """The longest hundred of those pieces."""


@dataclass(frozen=True)
class CityCheck:
    city: str
    layers: dict[str, int]
    errors: list[str]
    """What would make results wrong."""
    warnings: list[str]
    """What looks wrong, and what runs will have to assume."""
    doubts: list[str] = field(default_factory=list)
    """Those of the warnings that are about what looks wrong."""
    networks: list[NetworkCheck] = field(default_factory=list)
    """Those that have lines."""
    information: list[str] = field(default_factory=list)
    """What else there is to say of the networks."""


def city_name(given: str) -> str:
    try:
        return names.checked(given)
    except ValueError as error:
        raise InputError(f"A city's name {error}.") from None


def _all_layer_counts(session: Session) -> dict[str, dict[str, int]]:
    cities: dict[str, dict[str, int]] = {}
    for row in session.rows("inventory/city.layers"):
        cities.setdefault(row["city"], {})[row["layer"]] = row["rows"]
    return cities


def layer_counts(session: Session, city: str) -> dict[str, int]:
    """Rows in each layer that the city has. An unknown city is an error."""
    cities = _all_layer_counts(session)
    if city not in cities:
        cure = suggest(city, cities) if cities else "Create it with 'pyrisk load'."
        raise InputError(f"There is no city '{city}' in the database. {cure}")
    return cities[city]


def list_cities(database: Database) -> dict[str, dict[str, int]]:
    """The rows in each layer of each city."""
    with database.session() as session:
        return _all_layer_counts(session)


def load_history(database: Database, city: str | None = None, limit: int = 50) -> list[Row]:
    """The newest rows of inventory.load_history."""
    with database.session() as session:
        return session.rows("inventory/city.history", city=city, most=limit)


def misplaced_layers(session: Session, city: str) -> list[str]:
    boxes = placement.layer_boxes(session, city)
    findings = []
    for name, box in boxes.items():
        if found := placement.describe_gap(box, {other: b for other, b in boxes.items() if other != name}):
            cause = "Longitude and latitude look swapped." if found[1] else "Check its CRS."
            findings.append(f"The {name} layer {found[0]}. {cause}")
    return findings


def _findings(session: Session, city: str, layers: list[str], tables: list[str]) -> list[Finding]:
    """Of the city's layers, of its name, and of model tables, which all cities share."""
    from pyrisk.inventory.checks.layer import check_layer  # late, as it imports Shapely
    from pyrisk.inventory.checks.rows import LayerRows
    from pyrisk.inventory.checks.values import doubtful_model_rows

    findings = [city_names.namesake_finding(city, other) for other in city_names.namesakes(session, city)]
    for name in layers:
        findings += check_layer(LayerRows(session, city, LAYERS[name]))
    for table in tables:
        of_model = doubtful_model_rows(session, table, lambda row: row.get("city", city) == city)
        findings += [replace(finding, sure=False) for finding in of_model]  # this city may never use the row
    return findings + city_names.stranded_frequencies(session, city) + city_names.unknown_pipelines(session, city)


def _faults_of_references(session: Session, city: str, barred: set[str]) -> list[str]:
    """Classes, ground and zone sizes that a run could not use. `barred` are the tables that the role may not read."""
    errors = []
    if not barred & {"inventory.facility", *rights.CLASS_TABLES}:
        errors += unknown_classes(session, session.value("inventory/city.facility_classes", city=city))
    if not barred & {"inventory.liquefaction", "inventory.landslide"} and (
        keys := session.value("inventory/city.undescribed_ground", city=city)
    ):
        errors.append(f"Neither a class nor both a probability and a displacement: {some(keys)}. Fill them in.")
    if not barred & {"inventory.zone_size", "inventory.pipeline"} and (
        keys := session.value("inventory/city.orphan_zone_sizes", city=city)
    ):
        errors.append(f"zone_size names pipelines that the city lacks: {some(keys)}. Correct pipeline_key.")
    return errors


def _sources_without_rates(session: Session, city: str, layers: dict[str, int]) -> list[str]:
    """Nothing for a city whose faults, all without rates, are there for scenarios. `layers` has each one's rows."""
    rateless = {}
    for name in SOURCE_LAYERS:
        if name in layers:
            rates = [sql.Identifier(column.name) for column in LAYERS[name].columns if column.name in RATE_COLUMNS]
            any_rate = sql.SQL("nullif(num_nonnulls({}), 0)").format(sql.SQL(", ").join(rates))
            table = sql.Identifier("inventory", name)
            rateless[name] = session.value("inventory/city.count_null", table=table, column=any_rate, city=city)
    if rateless == {"fault": layers.get("fault")}:
        return []
    return [
        f"{name} has no rate in {rows:,} of {count(layers[name], 'row')}: yearly runs leave those out."
        for name, rows in rateless.items()
        if rows
    ]


def check_inventory(database: Database, city: str) -> CityCheck:
    """All of `check_city` but the networks."""
    with database.session() as session, session.transaction(snapshot=True):
        layers = layer_counts(session, city)
        errors = misplaced_layers(session, city)
        warnings = [f"No {name} layer: {effect}." for name, effect in _WANTED_LAYERS.items() if name not in layers]
        barred = rights.unreadable(session)
        readable = [name for name in layers if f"inventory.{name}" not in barred]
        for name in readable:
            table = sql.Identifier("inventory", name)
            if LAYERS[name].shapes and (keys := session.value("inventory/city.invalid_keys", table=table, city=city)):
                errors.append(f"Invalid geometry in {name}, keys {some(keys)}. Repair it with ST_MakeValid.")
            for column in _WANTED.get(name, ()):
                if blank := session.value(
                    "inventory/city.count_null", table=table, column=sql.Identifier(column), city=city
                ):
                    warnings.append(f"{name}.{column} is unknown in {blank:,} of {count(layers[name], 'row')}.")
        warnings += _sources_without_rates(session, city, {name: layers[name] for name in readable})
        errors += _faults_of_references(session, city, barred)
        findings = _findings(session, city, readable, [name for name in MODEL_RULES if f"model.{name}" not in barred])
    consulted = {*(f"inventory.{name}" for name in LAYERS), *(f"model.{name}" for name in MODEL_RULES)}
    consulted.update(rights.CLASS_TABLES, *(rule.model_tables for rules in MODEL_RULES.values() for rule in rules))
    warnings += rights.passed_over(barred & consulted)
    errors += [finding.text for finding in findings if finding.sure]
    doubts = [finding.text for finding in findings if not finding.sure]
    return CityCheck(city, layers, errors, doubts + warnings, doubts)


def drop_city(database: Database, city: str) -> dict[str, int]:
    """Delete a city's inventory and stored studies; its runs stay. Returns the rows deleted, by layer."""
    with database.session() as session, session.transaction():
        session.execute("inventory/city.lock", city=city)
        layers = layer_counts(session, city)
        for name in layers:
            session.execute("inventory/layer.clear", table=sql.Identifier("inventory", name), city=city)
        session.execute("inventory/city.forget_studies", city=city)
    return layers
