"""The names of the pyrisk package: functions and their arguments, classes and their members."""

import dataclasses
import inspect
from collections.abc import Callable, Iterator
from functools import cached_property
from inspect import Parameter
from typing import Literal, get_args, get_origin, get_type_hints

import pyrisk
from tests.release.surface.entries import REQUIRED, Entry
from tests.release.surface.values import default_entries

# Callers only read the other classes, which may therefore gain fields anywhere.
_BUILT_BY_CALLERS = {"Record"}


def entries() -> Iterator[Entry]:
    for name in pyrisk.__all__:
        member = getattr(pyrisk, name)
        subject = (f"pyrisk.{name}",)
        if inspect.isclass(member):
            yield Entry(subject, "class")
            yield from _class_entries(subject, member)
        elif callable(member):
            yield from _call_entries(subject, member)
        else:
            yield Entry(subject, "attribute")
        if name in _BUILT_BY_CALLERS:
            yield from _call_entries((f"pyrisk.{name}()",), member)


def _call_entries(subject: tuple[str, ...], function: Callable) -> Iterator[Entry]:
    yield Entry(subject, "callable")
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for position, parameter in enumerate(parameters, start=1):
        yield from _argument_entries((*subject, parameter.name), parameter, position)


def _argument_entries(subject: tuple[str, ...], parameter: Parameter, position: int) -> Iterator[Entry]:
    if parameter.kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD):
        yield Entry(subject, parameter.kind.description)
        return
    if parameter.kind != Parameter.KEYWORD_ONLY:
        yield Entry(subject, f"position {position}")
    if parameter.kind != Parameter.POSITIONAL_ONLY:
        yield Entry(subject, "by keyword")
    if parameter.default is Parameter.empty:
        yield Entry(subject, REQUIRED)
    yield from default_entries(subject, parameter.default)
    if get_origin(parameter.annotation) is Literal:
        yield from (Entry(subject, f"takes {choice!r}") for choice in get_args(parameter.annotation))


def _class_entries(subject: tuple[str, ...], cls: type) -> Iterator[Entry]:
    """Yields a class's members. A field and a property are both an "attribute", since a reader cannot tell."""
    if issubclass(cls, Exception):
        yield from (Entry(subject, f"is a {base.__name__}") for base in cls.__mro__[1:-1])
    for name in getattr(cls, "model_fields", {}):
        yield Entry((*subject, name), "attribute")
    if dataclasses.is_dataclass(cls):
        yield from _field_entries(subject, cls)

    for name in _own_members(cls):
        member = inspect.getattr_static(cls, name)
        if inspect.isroutine(member) and not isinstance(member, cached_property):
            yield from _call_entries((*subject, name), getattr(cls, name))
        else:
            yield Entry((*subject, name), "attribute")


def _own_members(cls: type) -> set[str]:
    """Returns the public names that pyrisk's classes define, as against those that come from a library."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith("pyrisk")]
    names = {name for base in ours for name in vars(base) if not name.startswith("_")}
    return names - {"model_config"}


def _field_entries(subject: tuple[str, ...], cls: type) -> Iterator[Entry]:
    annotations = get_type_hints(cls)
    for field in dataclasses.fields(cls):
        if field.name.startswith("_"):
            continue
        yield Entry((*subject, field.name), "attribute")
        # Callers reach these classes through the field, so their members are public though their names are not.
        for inner in _unnamed_dataclasses(annotations[field.name]):
            yield from _class_entries((*subject, field.name), inner)


def _unnamed_dataclasses(annotation: object) -> list[type]:
    """Returns the dataclasses within an annotation that the package does not export."""
    if dataclasses.is_dataclass(annotation):
        return [] if annotation.__name__ in pyrisk.__all__ else [annotation]
    return [inner for part in get_args(annotation) for inner in _unnamed_dataclasses(part)]
