"""The commands, with their flags and positional arguments."""

from collections.abc import Iterator
from typing import get_args, get_type_hints

import typer
from pydantic import TypeAdapter
from typer.models import ParameterInfo

from pyrisk.cli import app
from tests.release.surface.entries import REQUIRED, Entry
from tests.release.surface.values import default_entries, schema_entries


def entries() -> Iterator[Entry]:
    return command_entries("pyrisk", typer.main.get_command(app))


def command_entries(name: str, command) -> Iterator[Entry]:
    """Yields the entries of a command as Typer built it, and those of the commands under it."""
    yield Entry((name,), "command")
    if command.context_settings.get("allow_extra_args"):
        yield Entry((name,), "passes other arguments on")

    annotations = get_type_hints(command.callback, include_extras=True) if command.callback else {}
    arguments = [parameter for parameter in command.params if parameter.param_type_name == "argument"]
    options = [parameter for parameter in command.params if parameter.param_type_name == "option"]
    for position, argument in enumerate(arguments, start=1):
        subject = (name, argument.name.upper())
        yield Entry(subject, f"position {position}")
        yield from _value_entries(subject, argument, annotations[argument.name])
    for option in options:
        yield from _option_entries(name, option, annotations.get(option.name))  # Typer's own flags have none

    for inner_name, inner in getattr(command, "commands", {}).items():
        yield from command_entries(f"{name} {inner_name}", inner)


def _option_entries(command_name: str, option, annotation) -> Iterator[Entry]:
    for spelling in [*option.opts, *option.secondary_opts]:
        subject = (command_name, spelling)
        if option.is_flag:
            yield Entry(subject, "takes no value")
        else:
            yield from _value_entries(subject, option, annotation)


def _value_entries(subject: tuple[str, ...], parameter, annotation) -> Iterator[Entry]:
    """Yields what a parameter's value may be. One that takes an array may be given several times."""
    schema = TypeAdapter(annotation).json_schema()
    for declaration in get_args(annotation):
        if isinstance(declaration, ParameterInfo):
            bounds = {"minimum": declaration.min, "maximum": declaration.max}
            schema |= {keyword: bound for keyword, bound in bounds.items() if bound is not None}
    # None only stands for a parameter that was left out.
    yield from (entry for entry in schema_entries(subject, schema) if entry.fact != "takes null")
    yield from default_entries(subject, parameter.default)
    if parameter.required:
        yield Entry(subject, REQUIRED)
    # Choices that the API checks are declared only in the help, as in "replace|append|upsert".
    if "|" in (parameter.metavar or ""):
        yield from (Entry(subject, f"offers {choice}") for choice in parameter.metavar.split("|"))
