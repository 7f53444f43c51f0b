"""The kinds of value that study keys take."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from pyrisk import limits, names

Zone = Literal["heat_4kw", "heat_12kw", "heat_37kw", "lethal_1", "lethal_10", "lethal_100", "blast_3psi"]
Joint = Literal[
    "arc_welded",
    "shielded_arc_welded",
    "unshielded_arc_welded",
    "gas_welded",
    "cement",
    "rubber_gasket",
    "mechanical_restrained",
    "screwed",
    "riveted",
]


def as_whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def within_limit(iterations: int) -> int:
    if iterations > limits.ITERATIONS:
        raise ValueError(f"is above the limit of {limits.ITERATIONS:,}. Ask for fewer")
    return iterations


def value_or_range(low: float, high: float) -> BeforeValidator:
    def check(value: Any) -> Any:
        ends = list(value) if isinstance(value, list | tuple) else [value, value]
        numeric = all(isinstance(end, int | float) and not isinstance(end, bool) for end in ends)
        if not (len(ends) == 2 and numeric and low <= ends[0] <= ends[1] <= high):
            raise ValueError(f"takes a number from {low} to {high}, or a range of them as [least, greatest]")
        return ends if isinstance(value, list | tuple) else value

    return BeforeValidator(check)


def _as_key(value: Any) -> Any:
    return str(value) if type(value) is int else value


def as_keys(value: Any) -> Any:
    listed = value if isinstance(value, list) else [value]
    if not listed or not all(type(key) in (str, int) for key in listed):
        raise ValueError('takes a list of keys, such as ["P1", "P2"]')
    return [str(key) for key in listed]


def as_ids(value: Any) -> Any:
    listed = value if isinstance(value, list) else [value]
    if not listed or not all(type(number) is int for number in listed):
        raise ValueError("takes the id of a plan, such as 3, or a list of them")
    return list(dict.fromkeys(listed))


def all_or_keys(value: Any) -> Any:
    return value if isinstance(value, bool) else as_keys(value)


def curve_names(value: Any) -> Any:
    if not all(isinstance(name, str) and name for name in (value.values() if isinstance(value, dict) else [value])):
        raise ValueError('takes a curve\'s name, or names by pipeline key, as in { P1 = "M1" }')
    return value


def descending(levels: list[float]) -> list[float]:
    return sorted(set(levels), reverse=True)


def _ascending(levels: list[float]) -> list[float]:
    return sorted(set(levels))


def ends(setting: float | list[float]) -> tuple[float, float]:
    """The least and the greatest of a value or a range."""
    return (setting[0], setting[1]) if isinstance(setting, list) else (setting, setting)


Ranged = float | list[float]
Label = Annotated[str, AfterValidator(names.checked)]
Name = Annotated[Label, BeforeValidator(_as_key)]  # which may be a number
Probability = Annotated[float, Field(ge=0, le=1)]
FEW, ASCENDING = Field(min_length=1, max_length=100), AfterValidator(_ascending)
Risk = Annotated[float, Field(ge=1e-12, le=1)]
