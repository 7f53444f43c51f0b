"""Reads the description of a pipe from TOML, and explains what is wrong with it."""

import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from pyrisk import limits
from pyrisk.errors import InputError, suggest
from pyrisk.fragility.description import PipeDescription
from pyrisk.fragility.text_files import read_text
from pyrisk.study.study_file import _explain, _key, _known_keys, _place

_KEYS = _known_keys(PipeDescription)


def read_pipe(path: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None) -> PipeDescription:
    """Read the description of a pipe. `overrides` has dotted keys, as in {"soil.depth_m": 2}; None unsets one."""
    text = read_text(Path(path), limits.STUDY_BYTES)
    try:
        settings = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Write key = value, with text in straight quotes and a decimal point."
        ) from None
    overrides = overrides or {}
    for key, value in overrides.items():
        section, _, name = key.partition(".")
        if key not in _KEYS or not name:
            raise InputError(f"--set {key}: there is no such key. {suggest(key, [k for k in _KEYS if '.' in k])}")
        if isinstance(table := settings.setdefault(section, {}), dict):
            table[name] = value
            if value is None:
                del table[name]
    try:
        return PipeDescription.model_validate(settings)
    except ValidationError as error:
        faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        raise InputError("\n".join(f"{_place(f, str(path), text, overrides)}: {_reason(f)}" for f in faults)) from None


def _reason(fault: ErrorDetails) -> str:
    if fault["type"] != "extra_forbidden":
        return _explain(fault).replace("the study ", "the description ")
    section, _, name = _key(fault).rpartition(".")
    known = [key.rpartition(".") for key in _KEYS]
    if homes := [home for home, _, other in known if home and other == name]:
        return f"unknown key '{_key(fault)}'. It belongs under [{homes[0]}]."
    return f"unknown key '{_key(fault)}'. {suggest(name, [other for home, _, other in known if home == section])}"
