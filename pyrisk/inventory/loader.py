"""Loads one source into one layer of one city, in one transaction."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import get_args

from pyrisk.db.database import Database
from pyrisk.db.layers import Layer, layer_named
from pyrisk.db.session import Session
from pyrisk.errors import InputError, suggest
from pyrisk.files import written_whole
from pyrisk.inventory.cities import city_name
from pyrisk.inventory.headers import recogniser
from pyrisk.inventory.loading import LoadReport, load_source
from pyrisk.inventory.network import NETWORK
from pyrisk.inventory.network.loading import load_network
from pyrisk.inventory.options import LoadOptions, Mode, decimal_mark
from pyrisk.inventory.problems import NotAKey
from pyrisk.inventory.readers import Request, open_source
from pyrisk.progress import Progress, silent


def load(
    database: Database,
    city: str,
    layer: str,
    source: str | os.PathLike[str],
    *,
    columns: Mapping[str, str] | None = None,
    constants: Mapping[str, object] | None = None,
    missing: Sequence[object] = (),
    values: Mapping[str, Mapping[str, object]] | None = None,
    crs: str | None = None,
    source_layer: str | None = None,
    mode: Mode = "replace",
    skip_bad: bool = False,
    dry_run: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    swap_axes: bool = False,
    allow_far: bool = False,
    save_recipe: str | os.PathLike[str] | None = None,
    progress: Progress = silent,
) -> LoadReport:
    """Load a file, or "table:SCHEMA.NAME" of the same database, into a city's layer.

    With "network" for the layer, a whole EPANET model takes the place of the city's water network.

    Args:
        columns: source column for each layer column, with its unit: {"diameter_mm": "Diameter:in"}.
            An empty text stops a column from being recognised.
        constants: one value for all rows: {"product": "natural_gas"}.
        missing: values that stand for unknown, such as -99, or "year_built=0" for one column.
        values: translations of single values, by column: {"material": {"CPP": "concrete"}}.
        crs: the source's coordinate system, where it states none or a wrong one.
        source_layer: the layer or sheet, in a file that has several.
        mode: replace the city's layer, append to it, or upsert by key.
        skip_bad: put bad rows in inventory.rejected_row and load the rest.
        dry_run: check everything and change nothing.
        encoding: the text's encoding, where it cannot be detected.
        decimal: "point" or "comma", where the numbers leave it open.
        swap_axes: the source has latitude, or northing, first.
        allow_far: accept a layer that lies far from the rest of its city.
        save_recipe: a .toml file to write these options to, if the load succeeds. `read_recipe` gives them back.

    Raises:
        InputError: the source or an option is wrong. Nothing has changed.
    """
    if mode not in get_args(Mode):
        raise InputError(f"There is no mode '{mode}'. {suggest(mode, get_args(Mode))}")
    options = LoadOptions(
        columns=columns or {},
        constants=constants or {},
        missing=[missing] if isinstance(missing, str) else missing,
        values=values or {},
        crs=crs,
        source_layer=source_layer,
        mode=mode,
        skip_bad=skip_bad,
        dry_run=dry_run,
        encoding=encoding,
        decimal=decimal_mark(decimal),
        swap_axes=swap_axes,
        allow_far=allow_far,
    )
    city, target = city_name(city), None if layer == NETWORK else layer_named(layer, also=[NETWORK])
    recipe = nullcontext() if save_recipe is None else _saving_recipe(Path(save_recipe), layer, options)
    with recipe, database.session() as session:
        if target is None:
            return load_network(session, city, os.fspath(source), options, progress)
        report = _load(session, city, target, os.fspath(source), options, progress)
        if not dry_run:
            session.execute("inventory/layer.analyse", layer=layer)
    return report


def _load(
    session: Session, city: str, layer: Layer, source: str, options: LoadOptions, progress: Progress
) -> LoadReport:
    """Only the last row may show that a column is no key, so the load starts again for each that is none."""
    request = Request(layer, options, recogniser(layer, options), session, city)
    no_keys: dict[str, str] = {}
    while True:
        try:
            with session.transaction(), open_source(source, request) as opened:
                return load_source(session, city, layer, opened, options, no_keys, progress)
        except NotAKey as found:
            no_keys[found.header] = found.fault


@contextmanager
def _saving_recipe(path: Path, layer: str, options: LoadOptions) -> Iterator[None]:
    """The draft is written first, so that a recipe that cannot be saved stops the load before it begins."""
    from pyrisk.inventory.recipes import as_toml  # pydantic is slow to import

    if path.suffix.lower() != ".toml" or path.is_dir():
        raise InputError(f"--save-recipe takes the name of a file that ends in .toml, not {path}.")
    with written_whole(path) as draft:
        draft.write_text(as_toml(layer, options), encoding="utf-8")
        yield
