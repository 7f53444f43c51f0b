"""Takes an open source through mapping, conversion and checks into its layer."""

import json
from collections.abc import Iterator, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field, replace

from psycopg2 import sql

from pyrisk import limits
from pyrisk.db.layers import Layer
from pyrisk.db.session import Session
from pyrisk.errors import InputError
from pyrisk.inventory import problems
from pyrisk.inventory.choices import category_choices
from pyrisk.inventory.converter import Converted, Converter
from pyrisk.inventory.duplicates import Duplicates
from pyrisk.inventory.load_checks import LoadChecks
from pyrisk.inventory.mapping import map_columns
from pyrisk.inventory.options import LoadOptions, Mode
from pyrisk.inventory.readers.source import Batch, Source
from pyrisk.inventory.writer import writing
from pyrisk.progress import Progress


@dataclass(frozen=True)
class LoadReport:
    """What a load did or, for a dry run, would do."""

    city: str
    layer: str
    source: str
    mode: Mode
    loaded: int
    skipped: int
    replaced: int
    """Rows already in the layer that were removed or overwritten."""
    repaired: int
    mapping: dict[str, str]
    notes: list[str]
    problems: list[str]
    """The first few reasons for skipping rows."""
    load_id: int | None = None
    """The row of inventory.load_history; None for a dry run. For a network, that of its nodes."""
    layers: "list[LoadReport]" = field(default_factory=list)
    """For a network, the report of each layer that it changed."""


def load_source(
    session: Session,
    city: str,
    layer: Layer,
    source: Source,
    options: LoadOptions,
    no_keys: Mapping[str, str],
    progress: Progress,
) -> LoadReport:
    """For a session in a transaction. Raises NotAKey if the key that it chose is none; see `map_columns`."""
    choices = category_choices(session, layer)
    column_map = map_columns(layer, source, options, choices, no_keys)
    key = column_map.links.get("key")
    if options.mode == "upsert" and key is None:
        column_map.needs.append(
            f"{source.label}: --mode upsert matches rows by id. Name its column with --map key=COLUMN."
        )
    table = sql.Identifier("inventory", layer.name)
    if not options.dry_run:
        session.execute("inventory/layer.lock", city=city, layer=layer.name)
    last_key = 0
    if options.mode == "append" and key is None:
        last_key = int(session.value("inventory/layer.last_numbered_key", table=table, city=city))
    converter = Converter(
        layer,
        source,
        column_map,
        options,
        choices,
        straighten=lambda wkb: bytes(session.value("inventory/layer.straighten", wkb=wkb)),
        loaded_shapes=lambda keys: _loaded_shapes(session, table, city, keys),
        first_key=last_key + 1,
    )
    duplicates = Duplicates(session, city, layer.name, options, key, source.row_word)
    tally = _Tally()
    if options.mode == "replace":
        tally.replaced = session.value("inventory/writing.count_loaded", table=table, city=city)
    checks = LoadChecks(session, city, layer, source, options)

    with nullcontext() if options.dry_run else writing(session, city, layer, options.mode) as writer:
        for batch in _batches(source, progress):
            converted = converter.convert(batch)
            # Once the load is bound to fail, the rest is read only to report all that it needs.
            unsettled = bool(column_map.needs or converter.needs)
            if not unsettled or layer.shapes:  # the size of a zone may lack the columns that tell it from another
                converted = duplicates.remove(converted)
            tally.add(converted)
            if unsettled or (tally.bad and not options.skip_bad):
                continue
            checks.add(converted)
            if options.mode == "upsert":
                tally.replaced += len(duplicates.already_loaded(converted.columns["key"]))
            if writer:
                if converted.problems:
                    writer.set_aside(batch, source.columns, converted.problems)
                writer.add(converted.columns, column_map.unsure())
    needs = column_map.needs + converter.needs
    if needs or tally.stops_the_load(options):
        raise _refusal(source, needs, tally, column_map.notes, options)
    if not tally.good:
        refusal = f"{source.label} has no row that loads as {layer.name}, so nothing was loaded."
        raise InputError(" ".join([refusal, *converter.left_out()]))

    notes = [*checks.warnings(), *converter.left_out(), *source.notes, *column_map.notes, *converter.notes()]
    if unknown := tally.unknown.lines(source.row_word):
        notes.append("\n".join(unknown))
    report = LoadReport(
        city=city,
        layer=layer.name,
        source=source.label,
        mode=options.mode,
        loaded=tally.good,
        skipped=tally.bad,
        replaced=tally.replaced,
        repaired=converter.repaired,
        mapping=column_map.describe(),
        notes=notes,
        problems=[problem.describe(source.row_word) for problem in tally.first_problems],
    )
    return report if options.dry_run else recorded(session, report)


def recorded(session: Session, report: LoadReport) -> LoadReport:
    """The report with its load_id, once it is in the history. The rows set aside go with it."""
    entry = vars(report) | {"mapping": json.dumps(report.mapping)}
    return replace(report, load_id=session.value("inventory/writing.record", **entry))


def _loaded_shapes(session: Session, table: sql.Identifier, city: str, keys: list[str]) -> dict[str, bytes]:
    """By key, the WKB of those rows that the layer has."""
    found = session.execute("inventory/writing.loaded_shapes", table=table, city=city, keys=keys)
    return {key: bytes(wkb) for key, wkb in found}


@dataclass
class _Tally:
    good: int = 0
    bad: int = 0
    replaced: int = 0
    first_problems: list[problems.Problem] = field(default_factory=list)
    unknown: problems.UnknownValues = field(default_factory=problems.UnknownValues)

    def add(self, converted: Converted) -> None:
        self.good += len(converted.rows)
        self.bad += len({problem.row for problem in converted.problems})
        self.first_problems += sorted(converted.problems, key=lambda problem: problem.row)
        del self.first_problems[problems.LISTED :]
        self.unknown.add(converted.problems)

    def stops_the_load(self, options: LoadOptions) -> bool:
        """Whether there are bad rows that may not be skipped, or no others."""
        return bool(self.bad) and not (self.good and options.skip_bad)


def _refusal(source: Source, needs: list[str], tally: _Tally, notes: list[str], options: LoadOptions) -> InputError:
    """One error with all that the next try needs. `notes` are those on the mapping."""
    lines = list(needs)
    if tally.stops_the_load(options):
        advice = tally.unknown.lines(source.row_word)
        if tally.good:
            advice.append(f"{'Or correct' if advice else 'Correct'} the source, or add --skip-bad to load the rest.")
        listing = problems.listing(source.label, source.row_word, tally.first_problems, tally.bad, "\n".join(advice))
        lines.append(str(listing))
    return InputError("\n".join(lines + [f"Also: {note}" for note in notes]))


def _batches(source: Source, progress: Progress) -> Iterator[Batch]:
    read = 0
    for batch in source.batches:
        read += len(batch.rows)
        if max(read, source.total or 0) > limits.ROWS:
            raise InputError(
                f"{source.label} has more than the limit of {limits.ROWS:,} rows. Split it, and use --mode append."
            )
        yield batch
        progress("Loading rows", read, source.total)
    if not read:
        raise InputError(f"{source.label} has no rows, so nothing was loaded. Check that it is the right file.")
