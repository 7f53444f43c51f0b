"""The guard of the surface notices what breaks a caller, and lets additions pass."""

from typing import Annotated, Literal

import pytest
import typer
from pydantic import Field, create_model

import pyrisk
from tests.release.surface import api, sql
from tests.release.surface.commands import command_entries
from tests.release.surface.entries import breaks
from tests.release.surface.values import schema_entries


def _released(city: str, layer: str, *, crs: str = "EPSG:4326"): ...
def _renamed(city: str, layer: str, *, srs: str = "EPSG:4326"): ...
def _swapped(layer: str, city: str, *, crs: str = "EPSG:4326"): ...
def _extended(city: str, layer: str, *, crs: str = "EPSG:4326", quiet: bool = False): ...
def _demanding(city: str, layer: str, *, crs: Annotated[str, typer.Option()]): ...


def _as_command(function):
    app = typer.Typer(add_completion=False)
    app.command()(function)
    return set(command_entries("load", typer.main.get_command(app)))


@pytest.mark.parametrize(
    ("changed", "line"),
    [
        (_renamed, "gone: load > --crs: takes string"),
        (_swapped, "gone: load > CITY: position 1"),
        (_demanding, "new demand: load > --crs: required"),
    ],
)
def test_a_changed_command_is_noticed(changed, line):
    assert line in breaks(_as_command(_released), _as_command(changed))


def _as_api(function, monkeypatch):
    monkeypatch.setitem(vars(pyrisk), "load", function)
    return set(api.entries())


@pytest.mark.parametrize(
    ("changed", "line"),
    [
        (_renamed, "gone: pyrisk.load > crs: by keyword"),
        (_swapped, "gone: pyrisk.load > city: position 1"),
        (_demanding, "new demand: pyrisk.load > crs: required"),
    ],
)
def test_a_changed_function_is_noticed(changed, line, monkeypatch):
    assert line in breaks(_as_api(_released, monkeypatch), _as_api(changed, monkeypatch))


def test_an_optional_argument_may_be_added(monkeypatch):
    assert breaks(_as_command(_released), _as_command(_extended)) == []
    assert breaks(_as_api(_released, monkeypatch), _as_api(_extended, monkeypatch)) == []


def _as_settings(**changed_keys):
    keys = {"depth": (float, Field(1, ge=0, le=9)), "count": (int, 1), "soil": (Literal["sand", "clay"], "sand")}
    model = create_model("Settings", **keys | changed_keys)
    return set(schema_entries(("study",), model.model_json_schema()))


@pytest.mark.parametrize(
    ("key", "declaration", "expected"),
    [
        ("depth", (float, Field(1, ge=0, le=8)), ["narrowed: study > depth: range was [0.0, 9.0], is [0.0, 8.0]"]),
        ("depth", (float, Field(1, gt=0, le=9)), ["narrowed: study > depth: range was [0.0, 9.0], is (0.0, 9.0]"]),
        ("count", (int, Field(1, ge=0)), ["narrowed: study > count: range was [-inf, inf], is [0.0, inf]"]),
        ("depth", (int, Field(1, ge=0, le=9)), ["gone: study > depth: takes number"]),
        ("count", (int, 2), ["gone: study > count: default 1"]),
        ("soil", (Literal["sand"], "sand"), ["gone: study > soil: takes 'clay'"]),
        ("owner", (str, ...), ["new demand: study > owner: required"]),
        ("depth", (float, Field(1, ge=-1)), []),
        ("count", (float, 1), []),
        ("soil", (str, "sand"), []),
        ("section", (create_model("Section", needed=(int, ...)) | None, None), []),
    ],
)
def test_a_key_may_widen_but_not_narrow(key, declaration, expected):
    assert breaks(_as_settings(), _as_settings(**{key: declaration})) == expected


def test_sql_may_gain_but_not_lose_or_demand(database):
    released = set(sql.entries(database))
    database.query("CREATE TABLE model.trial (name text NOT NULL); ALTER TABLE inventory.valve ADD trial text")
    assert breaks(released, set(sql.entries(database))) == []

    database.query(
        """ALTER TABLE inventory.valve ALTER trial SET NOT NULL;
           ALTER TABLE inventory.street RENAME kind TO sort;
           ALTER TABLE model.street_kind ALTER width_m TYPE real;
           DROP VIEW latest.fn_curve;
           ALTER FUNCTION result.outputs RENAME TO values_of"""
    )
    assert set(breaks(released, set(sql.entries(database)))) >= {
        "new demand: inventory.valve > trial: required",
        "gone: inventory.street > kind: column 4, text",
        "gone: model.street_kind > width_m: column 2, double precision",
        "gone: latest.fn_curve: view",
        "gone: result.outputs(int8...) > value: result column 4, float8",
    }
