"""The names of an earthquake's study, grid and folder. Whatever the feed calls it, they hold only plain characters."""

import hashlib
import re

_NOT_ASCII_WORD = re.compile(r"[^A-Za-z0-9_-]")
_NOT_WORD = re.compile(r"[^\w-]|^-")
_NOTHING = re.compile(r"(?!)")


def _plain(text: str, unwanted: re.Pattern[str], longest: int) -> str:
    """The text itself if it will do. If not, a hash of it keeps it apart from others that end up alike."""
    plain = unwanted.sub("_", text[:longest])
    return text if plain == text else f"{plain}-{hashlib.sha256(text.encode()).hexdigest()[:8]}"


def _event(event_id: str) -> str:
    return _plain(event_id, _NOT_ASCII_WORD, 60)


def study_name(pattern: str, event_id: str) -> str:
    """'berkeley@nc216859'."""
    return f"{_plain(pattern, _NOTHING, 120)}@{_event(event_id)}"


def folder_name(pattern: str, event_id: str) -> str:
    """The study's name, unless the pattern's would not do for a folder."""
    return f"{_plain(pattern, _NOT_WORD, 40)}@{_event(event_id)}"


def grid_name(event_id: str, digest: str) -> str:
    """'nc216859-3f9a1c2b77d0'. The same files give the same name."""
    return f"{_event(event_id)}-{digest[:12]}"
