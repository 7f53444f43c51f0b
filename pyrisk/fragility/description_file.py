"""Reads the description of a pipe from TOML."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pyrisk.fragility.description import PipeDescription
from pyrisk.study.toml_reader import TomlReader

_READER = TomlReader(PipeDescription, "description")


def read_pipe(path: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None) -> PipeDescription:
    """Read the description of a pipe. `overrides` has dotted keys, as in {"soil.depth_m": 2}; None unsets one."""
    return _READER.read(Path(path), overrides or {})
