"""Reads a study from TOML or a dictionary, and explains what is wrong with it."""

import copy
import os
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from pyrisk import encoding, limits
from pyrisk.errors import InputError, suggest
from pyrisk.study.keys import Study
from pyrisk.study.section import Section


def read_study(path: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None) -> Study:
    """Read a study file. `overrides` has dotted keys, as in {"ignition.power_spark": 0.3}; None unsets one."""
    file = Path(path)
    try:
        if file.stat().st_size > limits.STUDY_BYTES:
            raise InputError(
                f"{file} is above the limit of {limits.size(limits.STUDY_BYTES)} for a study. Check the path."
            )
        codec = encoding.detect(file, has_option=False)
        text = file.read_text(encoding=codec).removesuffix("\x1a")
        settings = tomllib.loads(text)
        if encoding.notes(codec, None) and not repr(settings).isascii():
            raise InputError(f"{file} is not UTF-8, so the letters of its values could be misread. Save it as UTF-8.")
    except OSError as error:
        raise InputError(f"The study file {file} cannot be read: {error.strerror}. Check the path.") from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"{file} is not valid TOML: {error}. Write key = value, with text in straight quotes, "
            "true and false in lower case, and a point in decimals."
        ) from None
    return _validate({"name": file.stem} | settings, overrides or {}, str(file), text)


def make_study(settings: Mapping[str, Any], overrides: Mapping[str, Any] | None = None) -> Study:
    """Check a study that is given as a dictionary with the keys of a study file."""
    return _validate(settings, overrides or {}, "The study", "")


def parse_value(key: str, text: str) -> Any:
    """The value of a --set: TOML where it is TOML, else the text itself. Nothing at all unsets the key."""
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text or None
    return text if key in ("name", "city") and not isinstance(value, str) else value


def _validate(given: Mapping[str, Any], overrides: Mapping[str, Any], label: str, text: str) -> Study:
    settings = copy.deepcopy(dict(given))
    for key, value in overrides.items():
        *sections, name = key.split(".")
        table = settings
        for section in sections:
            table = table.setdefault(section, {})
            if not isinstance(table, dict):
                raise InputError(f"--set {key}: '{section}' is not a section.")
        if value is not None:
            table[name] = value
        elif table.pop(name, None) is None and key not in _known_keys():
            raise InputError(f"--set {key}: there is no such key. {suggest(key, _known_keys())}")
    try:
        return Study.model_validate(settings)
    except ValidationError as error:
        # An unknown key first: it is often why another is missing.
        faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        lines = [f"{_place(fault, label, text, overrides)}: {_explain(fault)}" for fault in faults]
        raise InputError("\n".join(lines)) from None


def _known_keys(section: type[Section] = Study, prefix: str = "") -> list[str]:
    keys = []
    for name, field in section.model_fields.items():
        keys.append(prefix + name)
        for inner in _sections_in(field.annotation):
            keys += _known_keys(inner, f"{prefix}{name}.")
    return keys


def _sections_in(annotation: Any) -> list[type[Section]]:
    if isinstance(annotation, type) and issubclass(annotation, Section):
        return [annotation]
    return [section for part in get_args(annotation) for section in _sections_in(part)]


def _key(fault: ErrorDetails) -> str:
    return ".".join(part for part in fault["loc"] if isinstance(part, str))


def _place(fault: ErrorDetails, label: str, text: str, overrides: Mapping[str, Any]) -> str:
    key = _key(fault)
    if key in overrides:
        return f"--set {key}"
    section = ""
    for number, line in enumerate(text.splitlines(), start=1):
        if heading := re.match(r"\s*\[\s*([\w.]+)\s*\]", line):
            section = heading[1]
        entry = re.match(r"\s*([\w.]+)\s*=", line)
        if (heading and section == key) or (entry and f"{section}.{entry[1]}".lstrip(".") == key):
            return f"{label}, line {number}"
    return label


def _nearest(key: str) -> str:
    section, _, name = key.rpartition(".")
    known = _known_keys()
    siblings = [other.rpartition(".")[2] for other in known if other.rpartition(".")[0] == section]
    if homes := [other.rpartition(".")[0] for other in known if other.rpartition(".")[2] == name]:
        return f"It belongs {f'under [{homes[0]}]' if homes[0] else 'at the top, before any section'}."
    longer = [sibling for sibling in siblings if sibling.startswith(name.lower() + "_")]
    return f"Did you mean '{longer[0]}'?" if len(longer) == 1 else suggest(name, siblings)


def _explain(fault: ErrorDetails) -> str:
    key = _key(fault)
    if fault["type"] == "extra_forbidden":
        return f"unknown key '{key}'. {_nearest(key)}"
    if fault["type"] == "missing":
        return f"'{key}' is missing. Add it."
    if fault["type"] == "model_type":
        return f"'{key}' is a section. Write [{key}] on a line, with its keys below."
    message = fault["msg"].removeprefix("Value error, ").removeprefix("Input ")
    if isinstance(fault["input"], dict):
        return f"{f'[{key}]' if key else 'the study'} {message}."
    return f"{key} = {repr(fault['input'])[:60]} is not accepted: it {message}."
