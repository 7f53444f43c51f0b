"""A study in the making, and its text as commented TOML. Users' names stay text in values and in comments."""

import textwrap
from dataclasses import dataclass, field
from typing import Any

import tomli_w

_WIDTH = 100
_SECTIONS = ("", "earthquake", "shaking", "yearly", "ground_failure", "pipes", "facilities", "wind")


@dataclass(frozen=True)
class Setting:
    key: str
    """Dotted, as in "pipes.default_material"."""
    value: Any
    why: str = ""
    is_set: bool = True
    """False for a default, which is written as a comment."""


@dataclass
class Draft:
    settings: list[Setting] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def set(self, key: str, value: Any, why: str = "") -> None:
        self.settings.append(Setting(key, value, why))

    def offer(self, key: str, default: Any, why: str) -> None:
        self.settings.append(Setting(key, default, why, is_set=False))

    @property
    def values(self) -> dict[str, Any]:
        """Those that are set, by dotted key."""
        return {setting.key: setting.value for setting in self.settings if setting.is_set}

    def as_toml(self, *opening: str) -> str:
        """The whole file. `opening` has the paragraphs of its first comment."""
        lines = [line for paragraph in opening for line in _comment(paragraph)]
        for section in _SECTIONS:
            settings = [setting for setting in self.settings if setting.key.rpartition(".")[0] == section]
            if settings:
                lines += ["", f"[{section}]"] if section else [""]
            for setting in settings:
                assignment = f"{setting.key.rpartition('.')[2]} = {_literal(setting.value)}"
                lines += [*_comment(setting.why), assignment if setting.is_set else f"# {assignment}"]
        return "\n".join(lines) + "\n"


def _comment(text: str) -> list[str]:
    """Prose has two marks, to tell it from a key that waits behind one. A line break in a name must not end it."""
    visible = "".join(c if c.isprintable() or c == "\N{ZERO WIDTH NON-JOINER}" else repr(c)[1:-1] for c in text)
    return textwrap.wrap(visible, _WIDTH, initial_indent="## ", subsequent_indent="## ", break_on_hyphens=False)


def _literal(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    return tomli_w.dumps({"value": value}).removeprefix("value = ").removesuffix("\n")
