"""One fact about the public surface, its line in a record, and which changes to such facts break a caller.

Most facts are offers, as in "pyrisk load > --map: takes a value". They must stay true, and new ones are welcome.
Two kinds are demands, which may be dropped but not added or tightened: "required", and limits such as
"range [1, 90]" and "length [1, 20]".
"""

import math
import re
from dataclasses import dataclass
from pathlib import Path

REQUIRED = "required"
TAKES_TEXT = "takes string"
_LIMIT = re.compile(r"(?P<of>range|length) (?P<opening>[\[(])(?P<low>\S+), (?P<high>\S+)(?P<closing>[\])])")


@dataclass(frozen=True, order=True)
class Entry:
    subject: tuple[str, ...]  # from the outside in, as in ("study", "wind", "speed_ms")
    fact: str

    def __str__(self) -> str:
        return f"{' > '.join(self.subject)}: {self.fact}"


@dataclass(frozen=True)
class Interval:
    """The values that a limit allows."""

    low: float = -math.inf
    high: float = math.inf
    has_low: bool = True
    has_high: bool = True

    def holds(self, other: "Interval") -> bool:
        """Whether every value of the other lies in this one."""
        reaches_down = self.low < other.low or (self.low == other.low and self.has_low >= other.has_low)
        reaches_up = self.high > other.high or (self.high == other.high and self.has_high >= other.has_high)
        return reaches_down and reaches_up

    def __str__(self) -> str:
        opening = "[" if self.has_low else "("
        closing = "]" if self.has_high else ")"
        return f"{opening}{self.low}, {self.high}{closing}"


def write(path: Path, entries: set[Entry]) -> None:
    path.write_text("".join(f"{entry}\n" for entry in sorted(entries)), encoding="utf-8")


def read(path: Path) -> set[Entry]:
    """Returns the entries of a record's file."""
    entries = set()
    for line in path.read_text(encoding="utf-8").splitlines():
        subject, _, fact = line.partition(": ")
        entries.add(Entry(tuple(subject.split(" > ")), fact))
    return entries


def breaks(released: set[Entry], today: set[Entry]) -> list[str]:
    """Returns a line for each change that could stop a program written against the release."""
    gone = [f"gone: {entry}" for entry in sorted(released - today) if _is_missed(entry, today)]
    return gone + _newly_required(released, today) + _narrowed(released, today)


def _is_missed(entry: Entry, today: set[Entry]) -> bool:
    """Whether a caller would miss this entry, which today's surface lacks."""
    if entry.fact == REQUIRED or _LIMIT.fullmatch(entry.fact):
        return False
    is_choice = entry.fact.startswith("takes '")
    return not (is_choice and Entry(entry.subject, TAKES_TEXT) in today)


def _newly_required(released: set[Entry], today: set[Entry]) -> list[str]:
    known = {entry.subject for entry in released}
    new_demands = sorted(entry for entry in today - released if entry.fact == REQUIRED)
    # A new command, function, section or table may require what it likes: no old program uses it.
    return [f"new demand: {entry}" for entry in new_demands if entry.subject[:-1] in known]


def _limits(entries: set[Entry]) -> dict[Entry, Interval]:
    """Returns the interval of each limit, under an entry whose fact is just "range" or "length"."""
    limits = {}
    for entry in entries:
        if found := _LIMIT.fullmatch(entry.fact):
            limits[Entry(entry.subject, found["of"])] = Interval(
                low=float(found["low"]),
                high=float(found["high"]),
                has_low=found["opening"] == "[",
                has_high=found["closing"] == "]",
            )
    return limits


def _narrowed(released: set[Entry], today: set[Entry]) -> list[str]:
    known = {entry.subject for entry in released}
    released_limits = _limits(released)
    lines = []
    for limit, now in _limits(today).items():
        before = released_limits.get(limit, Interval())
        if limit.subject in known and not now.holds(before):
            lines.append(f"narrowed: {limit} was {before}, is {now}")
    return sorted(lines)
