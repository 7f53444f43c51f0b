"""Results go to standard output; progress, notes and errors to standard error. Users' text is never markup."""

import dataclasses
import json
import re
import shutil
import sys
import textwrap
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from pyrisk.cli import streams, table_layout
from pyrisk.progress import Progress

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_LOG_EVERY_S = 10
_NARROWEST = 40
_ERROR = "Error: "


def _inert(text: str) -> str:
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], text)


def _console(*, stderr: bool = False) -> Console:
    on_screen = (sys.stderr if stderr else sys.stdout).isatty()
    return Console(stderr=stderr, highlight=False, width=None if on_screen else 400)


def on_screen() -> bool:
    """Whether results go to a terminal. What goes to a pipe or a file keeps its form, for the scripts that read it."""
    return sys.stdout.isatty()


def say(text: str = "") -> None:
    print(_inert(text), flush=True)


def wrapped(text: str, width: int | None = None, *, indent: str = "") -> str:
    """Broken between words, by default at the screen's width. `indent` begins each line after a paragraph's first."""
    width = max(width or shutil.get_terminal_size().columns, _NARROWEST)
    wrapper = textwrap.TextWrapper(width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
    return "\n".join(wrapper.fill(line) for line in _inert(text).split("\n"))


def paragraph(text: str) -> None:
    """As `say`, but a screen gets it broken between words."""
    say(wrapped(text) if on_screen() else text)


def _tell(label: str, style: str, text: str) -> None:
    if sys.stderr.isatty() and label != _ERROR:  # an error may hold a command to copy
        text = wrapped(label + text, indent="  ")[len(label) :]
    _console(stderr=True).print(Text.assemble((label, style), _inert(text)), soft_wrap=True)


def notes(texts: Iterable[str]) -> None:
    if streams.failure_of("stdout"):
        return  # the results that they belong to are lost
    for text in texts:
        _tell("Note: ", "yellow", text)


def warnings(texts: Iterable[str]) -> None:
    if streams.failure_of("stdout"):
        return
    for text in texts:
        _tell("Warning: ", "bold yellow", text)


def aside(text: str, style: str = "") -> None:
    """A line among the notes that is not one itself."""
    if not streams.failure_of("stdout"):
        _console(stderr=True).print(Text(_inert(text), style), soft_wrap=True)


def error(text: str) -> None:
    _tell(_ERROR, "bold red", text)


def _jsonable(value: Any) -> Any:
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return dataclasses.asdict(value)
    return value.isoformat() if isinstance(value, datetime) else str(value)


def print_json(value: Any) -> None:
    print(json.dumps(value, default=_jsonable), flush=True)


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A header that begins with '>' is set to the right."""
    texts = [[_inert("" if cell is None else str(cell)) for cell in row] for row in rows]
    if on_screen():
        _fitted_table(headers, texts)
        return
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for header in headers:
        grid.add_column(
            Text(header.lstrip(">")), justify="right" if header.startswith(">") else "left", overflow="fold"
        )
    for row in texts:
        grid.add_row(*map(Text, row))
    _console().print(grid)


def _fitted_table(headers: Sequence[str], rows: list[list[str]]) -> None:
    console = _console()
    columns = [
        table_layout.Column(header.lstrip(">"), [row[n] if n < len(row) else "" for row in rows], header[:1] == ">")
        for n, header in enumerate(headers)
    ]
    for place, part in enumerate(table_layout.split(columns, console.width)):
        if place:
            say()
        # Of each gap, one space is padding and the other an unseen rule.
        grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
        for column, width in zip(part, table_layout.widths(part, console.width), strict=True):
            grid.add_column(
                Text(column.header), max_width=width, justify="right" if column.is_figures else "left", overflow="fold"
            )
        for cells in zip(*(column.cells for column in part), strict=True):
            grid.add_row(*map(Text, cells))
        console.print(grid)


def figure(value: float | None) -> str:
    """Three significant digits, or the whole number if it is longer."""
    if value is None:
        return "n/a"
    if 0 < abs(value) < 1e-3:
        return f"{value:.2e}"
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def moment(value: datetime | None) -> str:
    return value.astimezone().strftime("%Y-%m-%d %H:%M") if value else ""


@contextmanager
def progress() -> Iterator[Progress]:
    """A bar on a terminal; in a log, a line for each step and a few more for a long one."""
    if not sys.stderr.isatty():
        last_step, last_time = "", 0.0

        def log(step: str, done: int, total: int | None) -> None:
            nonlocal last_step, last_time
            if step != last_step or time.monotonic() - last_time > _LOG_EVERY_S:
                print(
                    f"{step}..." + (f" {done / total:.0%}" if total and step == last_step else ""),
                    file=sys.stderr,
                )
                last_step, last_time = step, time.monotonic()

        yield log
        return
    from rich.progress import Progress as Bar

    with Bar(
        *Bar.get_default_columns()[:3],
        console=_console(stderr=True),
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
    ) as bar:
        task = bar.add_task("", visible=False)

        def show(step: str, done: int, total: int | None) -> None:
            nonlocal task
            if step != bar.tasks[-1].description:  # a task's total cannot go back to unknown
                bar.remove_task(task)
                task = bar.add_task(step, total=total)
            bar.update(task, completed=done)

        yield show
