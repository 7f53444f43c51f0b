"""Small helpers for messages."""

from collections.abc import Iterable, Sequence


def count(number: float, noun: str, plural: str | None = None) -> str:
    """'1 row', '2,000 rows'."""
    return f"{number:,.0f} {noun if round(number) == 1 else plural or noun + 's'}"


def some(items: Iterable[object], most: int = 5, *, total: int | None = None) -> str:
    """The first few items, and how many more there are. `total` is for items that are only the first of so many."""
    texts = [str(item) for item in items]
    left = (len(texts) if total is None else total) - len(texts[:most])
    return ", ".join(texts[:most]) + (f" and {left:,} more" if left > 0 else "")


def quoted(value: object) -> str:
    """A user's value, cut short and with control characters made visible."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(parts: Sequence[str], word: str = "and") -> str:
    """'leaks, breaks and fires'."""
    return f" {word} ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))
