"""Fills a template, and writes it as one file with its styles, scripts and data inside."""

import base64
import json
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from pyrisk.errors import InputError
from pyrisk.files import written_whole
from pyrisk.report import labels, rounding
from pyrisk.report.drawing import Picture
from pyrisk.runs.note_groups import sort_notes
from pyrisk.version import __version__

_FOLDER = Path(__file__).parent


def _static(name: str) -> Markup:
    return Markup((_FOLDER / "static" / name).read_text(encoding="utf-8").partition("//# sourceMappingURL")[0])


def _image(picture: Picture) -> str:
    """As an image, an SVG keeps its ids and styles to itself."""
    return "data:image/svg+xml;base64," + base64.b64encode(picture.svg().encode()).decode()


def _unbroken(text: str) -> str:
    """So that no line starts with a sign of per cent."""
    return text.replace(" %", "\N{NO-BREAK SPACE}%")


def _data(value: Any) -> Markup:
    return Markup(json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"))


def require_html(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"--out {path}: this writes a web page, so end its name in .html. 'pyrisk export' has other formats."
        )


@cache
def _environment() -> Environment:
    """Kept with the templates that it has compiled."""
    environment = Environment(
        loader=FileSystemLoader(_FOLDER / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {name: getattr(labels, name) for name in ("number", "percent", "signed", "one_in", "share")}
    environment.filters |= {"image": _image, "data": _data, "whole": "{:,.0f}".format, "estimate": rounding.estimate}
    environment.filters |= {"unbroken": _unbroken}
    environment.globals |= {"rounding": rounding, "sort_notes": sort_notes}
    return environment


def write(path: Path, template: str, **values: Any) -> None:
    text = _environment().get_template(template).render(static=_static, labels=labels, version=__version__, **values)
    with written_whole(path) as draft:
        draft.write_text(text, encoding="utf-8")
