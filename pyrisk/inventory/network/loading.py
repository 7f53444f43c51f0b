"""Takes a model's rows into their layers, in the place of the city's earlier water network."""

import json
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import shapely
from psycopg2 import sql

from pyrisk.db.layers import LAYERS
from pyrisk.db.session import Session
from pyrisk.errors import InputError, suggest
from pyrisk.inventory import placement, problems
from pyrisk.inventory.cells import as_key
from pyrisk.inventory.checks.finding import EXCUSE
from pyrisk.inventory.checks.rehearsal import can_rehearse
from pyrisk.inventory.choices import category_choices
from pyrisk.inventory.column_map import ColumnMap, Link
from pyrisk.inventory.converter import Converted, Converter
from pyrisk.inventory.load_checks import LoadChecks
from pyrisk.inventory.loading import LoadReport, recorded
from pyrisk.inventory.network import NETWORK
from pyrisk.inventory.network.earlier_rows import EarlierRows, read_earlier_rows
from pyrisk.inventory.network.entries import Row
from pyrisk.inventory.network.model import MODEL_COLUMNS, Model, read_model
from pyrisk.inventory.network.settings import ROUGHNESS_COLUMNS
from pyrisk.inventory.options import LoadOptions
from pyrisk.inventory.readers import Request, epanet_grammar, formats, table, unpacked
from pyrisk.inventory.readers.source import Batch, Source
from pyrisk.inventory.writer import Writer, writing
from pyrisk.progress import Progress
from pyrisk.wording import count, some

_ORIGINS = {
    "node": "junctions, tanks and reservoirs",
    "pipeline": "pipes",
    "link": "pumps, valves and connectors",
    "facility": "tanks and pumps",
    "valve": "valves",
}
_OWN_CLASSES = ("epanet_pump", "epanet_tank")


def load_network(session: Session, city: str, source: str, options: LoadOptions, progress: Progress) -> LoadReport:
    """Load all layers or none. The report has that of each layer in its `layers`."""
    _refuse_idle_options(options)
    model = _read(source, Request(LAYERS["pipeline"], options, lambda cell: False, session, city))
    with session.transaction():
        if not options.dry_run:
            for layer in MODEL_COLUMNS:
                session.execute("inventory/layer.lock", city=city, layer=layer)
        load = _NetworkLoad(session, city, model, options)
        reports: list[LoadReport] = []
        for done, layer in enumerate(MODEL_COLUMNS):
            progress("Loading layers", done, len(MODEL_COLUMNS))
            reports += filter(None, [load.into(layer)])
    if not options.dry_run:
        for report in reports:
            session.execute("inventory/layer.analyse", layer=report.layer)
    return replace(
        reports[0],
        layer=NETWORK,
        loaded=sum(report.loaded for report in reports),
        replaced=sum(report.replaced for report in reports),
        repaired=sum(report.repaired for report in reports),
        mapping={report.layer: _ORIGINS[report.layer] for report in reports},
        notes=list(dict.fromkeys(note for report in reports for note in report.notes)),
        layers=reports,
    )


def _settable(layer: str) -> list[str]:
    """The columns that --set may fill."""
    given = set(MODEL_COLUMNS[layer]) - {"class"}
    return [column.name for column in LAYERS[layer].columns if column.name not in given]


def _refuse_idle_options(options: LoadOptions) -> None:
    idle = {"--map": options.columns, "--value": options.values, "--missing": options.missing}
    if given := [name for name, value in (idle | {"--decimal": options.decimal}).items() if value]:
        raise InputError(f"A network is read as EPANET reads it, so it takes no {' or '.join(given)}. Leave that out.")
    settable = list(dict.fromkeys(name for layer in MODEL_COLUMNS for name in _settable(layer)))
    for name in options.constants:
        if name in (*settable, EXCUSE):
            continue
        if any(name in given for given in MODEL_COLUMNS.values()):
            raise InputError(f"--set {name}: the model gives that column. Leave the option out, and change the file.")
        raise InputError(f"--set: a network has no column '{name}'. {suggest(name, settable)}")


def _read(source: str, request: Request) -> Model:
    cure = "A network is loaded from an EPANET .inp file. Load others by layer: pipeline, power_line, node or link."
    if source.startswith(table.PREFIX):
        raise InputError(f"{source} is a table. {cure}")
    with unpacked(source, request, prefer=".inp") as file:
        if formats.reader_of(file.path, file.label) != "epanet":
            raise InputError(f"{file.label} is no EPANET file. {cure}")
        text = epanet_grammar.read(file.path, file.label, request.options.encoding)
    text.notes += file.notes
    return read_model(text, request.options)


def _as_cell(value: Any) -> Any:
    return "{" + ",".join(f"{number:.15g}" for number in value) + "}" if isinstance(value, list) else value


class _NetworkLoad:
    """A row whose key stays is overwritten where it is, so that it keeps whatever its user gave it."""

    def __init__(self, session: Session, city: str, model: Model, options: LoadOptions) -> None:
        self._session, self._city, self._model, self._options = session, city, model, options
        self._earlier = {layer: read_earlier_rows(session, city, layer) for layer in MODEL_COLUMNS}
        self._rows = {
            layer: [replace(row, key=as_key(row.key) or "") for row in rows] for layer, rows in model.rows.items()
        }
        self._kept_choices: dict[str, list[str]] = {layer: [] for layer in MODEL_COLUMNS}
        self._keep_facility_keys()
        self._keep_classes()
        self._adopt_valves()
        for layer, earlier in self._earlier.items():
            earlier.refuse_clashes(model.label, city, self._keys(layer), appending=options.mode == "append")
        self._refuse_two_formulas()
        self._rest_of_city = self._boxes_of_the_rest()

    def _keys(self, layer: str) -> list[str]:
        return [row.key for row in self._rows[layer]]

    def _keep_facility_keys(self) -> None:
        """A link that its user gave another facility keeps it. A pump's own, if they deleted it, does not return."""
        facilities = self._earlier["facility"]
        lasting = facilities.other_keys | set(self._keys("facility"))
        unwanted = set()
        for link in self._rows["link"]:
            own = link.values.get("facility_key")
            chosen = self._earlier["link"].water.get(link.key, {}).get("facility_key")
            if chosen in lasting and chosen not in (link.key, f"pump {link.key}"):
                link.values["facility_key"] = chosen
                self._kept_choices["link"] = ["facility_key"]
                unwanted.add(own)
        unwanted -= {link.values.get("facility_key") for link in self._rows["link"]} | set(facilities.water)
        self._rows["facility"] = [row for row in self._rows["facility"] if row.key not in unwanted]

    def _keep_classes(self) -> None:
        for facility in self._rows["facility"]:
            chosen = self._earlier["facility"].water.get(facility.key, {}).get("class")
            if chosen and chosen not in _OWN_CLASSES:
                facility.values["class"] = chosen
                self._kept_choices["facility"] = ["class"]

    def _adopt_valves(self) -> None:
        """Those that were loaded from the same model, as the layer valve alone, are the water network's."""
        ends = {valve.key: {end: valve.attributes[end] for end in ("node1", "node2")} for valve in self._rows["valve"]}
        earlier = self._earlier["valve"]
        for (key,) in self._session.execute("inventory/network.same_valves", city=self._city, ends=json.dumps(ends)):
            earlier.water.setdefault(key, {})
            earlier.other_keys.discard(key)

    def _outdated(self, layer: str) -> list[str]:
        """The keys of the earlier rows that go."""
        keys = set(self._keys(layer))
        gone = [key for key in self._earlier[layer].water if key not in keys]
        if self._options.mode == "replace":
            return gone
        if self._options.mode == "append" or layer in ("node", "facility"):
            return []
        of_links = {*self._keys("pipeline"), *self._keys("link")}  # a pipe may have become a valve, or the reverse
        return [key for key in gone if key in of_links]

    def _refuse_two_formulas(self) -> None:
        own, pipes = self._model.settings.roughness_column, self._earlier["pipeline"].water
        staying = set(pipes) - {*self._keys("pipeline"), *self._outdated("pipeline")}
        for other in ROUGHNESS_COLUMNS.values():
            if other != own and any(other in pipes[key] for key in staying):
                raise InputError(
                    f"{self._model.label} gives {own}, but pipes that would stay have {other}, and a model has one "
                    "HEADLOSS formula. Change the file's, or use --mode replace."
                )

    def _boxes_of_the_rest(self) -> dict[str, placement.Box]:
        """The extent of each layer of the city, without the rows that the model overwrites or removes."""
        boxes = placement.layer_boxes(self._session, self._city)
        for layer in MODEL_COLUMNS:
            boxes[layer] = self._session.value(
                "inventory/network.extent_without",
                table=sql.Identifier("inventory", layer),
                city=self._city,
                keys=self._keys(layer) + self._outdated(layer),
            )
        return {layer: box for layer, box in boxes.items() if box[0] is not None}

    def into(self, layer: str) -> LoadReport | None:
        """Write one layer, and report on it. None if it has no rows, and had none that go."""
        session, options, outdated = self._session, self._options, self._outdated(layer)
        if not self._rows[layer] and not outdated:
            return None
        constants = {name: value for name, value in options.constants.items() if name in _settable(layer)}
        earlier = self._earlier[layer]
        overwritten = [key for key in self._keys(layer) if key in earlier.water]
        if not options.dry_run:
            session.execute(
                "inventory/network.remove", table=sql.Identifier("inventory", layer), city=self._city, keys=outdated
            )
        skipped = [problem for _, problem in self._model.skipped] if layer == "node" else []
        with nullcontext() if options.dry_run else writing(session, self._city, LAYERS[layer], "upsert") as writer:
            if writer and skipped:
                self._set_aside(writer)
            notes, repaired = self._write(layer, constants, writer) if self._rows[layer] else ([], 0)
        report = LoadReport(
            city=self._city,
            layer=layer,
            source=self._model.label,
            mode=options.mode,
            loaded=len(self._rows[layer]),
            skipped=len(skipped),
            replaced=len(overwritten) + len(outdated),
            repaired=repaired,
            mapping={"rows": _ORIGINS[layer]} | {name: f"set to {value}" for name, value in constants.items()},
            notes=(self._model.notes if layer == "node" else [])
            + notes
            + self._notes_on_earlier(earlier, overwritten, outdated, constants),
            problems=[problem.describe("line") for problem in skipped[: problems.LISTED]],
        )
        report = report if options.dry_run else recorded(session, report)
        if can_rehearse(session):  # or else it has made no temporary table
            session.execute("inventory/network.end_layer")
        return report

    def _set_aside(self, writer: Writer) -> None:
        lines = [entry.line for entry, _ in self._model.skipped]
        cells = {"line": [" ".join(entry.words) for entry, _ in self._model.skipped]}
        writer.set_aside(Batch(lines, cells), ["line"], [problem for _, problem in self._model.skipped])

    def _write(self, layer: str, constants: Mapping[str, object], writer: Writer | None) -> tuple[list[str], int]:
        """The notes on the layer's new rows, and the number of shapes repaired."""
        source = Source(self._model.label, ["id"], iter(()), has_geometry=True, row_word="line")
        converter = self._converter(layer, source, constants)
        converted = self._convert(layer, converter)
        # The nodes stand for the whole model in the check of its place.
        others = self._rest_of_city if layer == "node" else {}
        options = replace(self._options, mode="upsert")
        checks = LoadChecks(self._session, self._city, LAYERS[layer], source, options, others=others)
        checks.leave_out(self._outdated(layer))
        checks.add(converted)
        if writer:
            writer.add(converted.columns, {})
            writer.wait()
        notes = checks.warnings() + converter.notes()
        earlier = self._earlier[layer].water
        lacking = sum("material" not in earlier.get(key, ()) for key in self._keys(layer))
        if layer == "pipeline" and lacking and "material" not in constants:
            notes.append(f"material is empty in {count(lacking, 'pipe')}, and runs need it. Add --set material=VALUE.")
        return notes, converter.repaired

    def _converter(self, layer: str, source: Source, constants: Mapping[str, object]) -> Converter:
        """It places the rows and reads the --set values. The model's own values need no reading."""
        excuses = self._options.constants.get(EXCUSE)
        column_map = ColumnMap({"key": Link("id")}, dict(constants), excuses=None if excuses is None else str(excuses))
        choices = category_choices(self._session, LAYERS[layer])
        return Converter(
            LAYERS[layer], source, column_map, self._options, choices, bytes, loaded_shapes=lambda keys: {}, first_key=1
        )

    def _convert(self, layer: str, converter: Converter) -> Converted:
        rows: list[Row] = self._rows[layer]
        batch = Batch(
            [row.line for row in rows],
            {"id": self._keys(layer)},
            shapely.to_wkb([row.shape for row in rows]).tolist(),
            tags=[row.attributes for row in rows],
        )
        converted = converter.convert(batch)
        if converter.needs:
            raise InputError("\n".join(converter.needs))
        if converted.problems:
            bad_lines = len({problem.row for problem in converted.problems})
            raise problems.listing(self._model.label, "line", converted.problems, bad_lines, "")
        of_model = {name: [_as_cell(row.values.get(name)) for row in rows] for name in MODEL_COLUMNS[layer]}
        return replace(converted, columns=of_model | converted.columns | {"key": self._keys(layer)})

    def _notes_on_earlier(
        self, earlier: EarlierRows, overwritten: list[str], outdated: list[str], constants: Mapping[str, object]
    ) -> list[str]:
        notes = []
        own = self._kept_choices[earlier.layer] + earlier.own_columns(overwritten)
        if kept := [name for name in own if name not in constants]:
            notes.append(f"{earlier.layer}: rows whose key was already there keep their {', '.join(kept)}.")
        if outdated:
            lost = earlier.own_columns(outdated)
            with_values = f", with their {', '.join(lost)}" if lost else ""
            verb = "would remove" if self._options.dry_run else "removed"
            notes.append(
                f"{earlier.layer}: {verb} {count(len(outdated), 'row')} of the earlier water network that the model "
                f"lacks{with_values}: {some(outdated)}."
            )
        return notes
