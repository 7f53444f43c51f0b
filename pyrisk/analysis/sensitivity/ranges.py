"""Reads the two ends of each assumption from model.assumption_range."""

import math
from dataclasses import dataclass
from typing import Any

from pyrisk.analysis.sensitivity.assumptions import ASSUMPTIONS
from pyrisk.analysis.sensitivity.baseline import Baseline
from pyrisk.analysis.sensitivity.in_use import Used
from pyrisk.analysis.sensitivity.variants import Change, Fill, changed_study, read_filled
from pyrisk.db.session import Row
from pyrisk.errors import InputError, suggest
from pyrisk.runs.notes import Note
from pyrisk.runs.trial import TrialContext
from pyrisk.study.study_file import parse_value
from pyrisk.wording import quoted

_FACTORS = (1e-6, 1e3)
_YEARS = (1700, 2200)


@dataclass(frozen=True)
class End:
    value: Any
    change: Change


@dataclass(frozen=True)
class Range:
    used: Used
    low: End
    high: End
    source: str

    def in_words(self, value: Any) -> str:
        """A value of this assumption."""
        assumption = self.used.assumption
        if value is None:
            return "unknown"
        if isinstance(value, bool):
            return "anchored" if value else "unanchored"
        if isinstance(value, str) or assumption.field:
            return str(value).replace("_", " ")
        number = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
        return f"\N{MULTIPLICATION SIGN} {number}" if assumption.is_factor else f"{number} {assumption.unit}"


def read_ranges(context: TrialContext, baseline: Baseline, in_use: list[Used]) -> list[Range]:
    """Those of the assumptions that have a row. The others get a warning."""
    for row in context.session.rows("analysis/sensitivity.range_names"):
        if (name := row["assumption"]) not in ASSUMPTIONS:
            raise InputError(
                f"model.assumption_range: there is no assumption {quoted(name)}. {suggest(name, ASSUMPTIONS)}"
            )
    ranges = []
    for used in in_use:
        rows = context.model_rows("assumption_range", assumption=used.assumption.name)
        if rows:
            low, high = (_read_end(context, baseline, used, rows[0], side) for side in ("low", "high"))
            ranges.append(Range(used, low, high, rows[0]["source"]))
        else:
            text = f"model.assumption_range has no row for {used.assumption.name}, so the span leaves it out."
            context.notes.append(Note.warning(text))
    return ranges


def _read_end(context: TrialContext, baseline: Baseline, used: Used, row: Row, side: str) -> End:
    try:
        if used.assumption.field:
            return _filling(context, baseline, used, row, side)
        return _setting(context, used, row, side)
    except InputError as error:
        raise InputError(f"model.assumption_range, row {row['assumption']}, column {side}: {error}") from error


def _number(text: str, least: float, greatest: float) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not least <= number <= greatest:
        raise InputError(f"{quoted(text)} is no number from {least:g} to {greatest:g}. Correct it.")
    return number


def _filling(context: TrialContext, baseline: Baseline, used: Used, row: Row, side: str) -> End:
    assert used.segments is not None
    if row["relative"]:
        raise InputError("a material or a year cannot be a factor. Set relative to false.")
    if used.assumption.field == "year_built":
        year = round(_number(row[side], *_YEARS))
        return End(year, Change(fills=[Fill(used.segments, "year_built", year)]))

    # No one material is the strongest under every repair rate, as a rate may have no factor for it.
    weakness = {}
    for material in (name.strip() for name in row[side].split(",")):
        context.model_row("pipe_material", material=material)
        pipes = read_filled(context, baseline, [Fill(used.segments, "material", material)]).pipes
        weakness[material] = (pipes.shaking_factor * pipes.length_m).sum()
    material = (min if side == "low" else max)(weakness, key=weakness.__getitem__)
    keys = {"pipes.default_water_material": material} if used.assumption.name == "water_material" else {}
    return End(material, Change(keys=keys, fills=[Fill(used.segments, "material", material)]))


def _setting(context: TrialContext, used: Used, row: Row, side: str) -> End:
    key = used.assumption.key
    if key is None:
        factor = _number(row[side], *_FACTORS)
        return End(factor, Change(factors={} if factor == 1 else {used.assumption.name: factor}))
    if not row["relative"]:
        value = parse_value(key, row[side].strip())
    elif isinstance(used.taken, bool | str):
        raise InputError(f"{key} is no number here, so it takes no factor. Set relative to false.")
    else:
        value = used.taken * _number(row[side], *_FACTORS)
    if value is None:
        raise InputError("it is empty. Give a value.")
    changed_study(context.study, {key: value})  # which checks the value
    return End(value, Change(keys={} if value == used.taken else {key: value}))
