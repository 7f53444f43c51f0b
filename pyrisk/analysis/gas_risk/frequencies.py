"""How often each segment fails, by size of opening."""

import numpy as np

from pyrisk.analysis.pipes import Lengths
from pyrisk.db.session import Row
from pyrisk.errors import InputError
from pyrisk.models.arrays import Floats
from pyrisk.models.terms import OPENINGS
from pyrisk.runs.context import RunContext
from pyrisk.wording import some


def _by_cause(context: RunContext) -> dict[str, Floats]:
    """A year and km. Failures of unknown size are shared out like those of known size."""
    rows = context.model_rows("failure_frequency")
    known = np.array([[row[f"{opening}_rate"] for opening in OPENINGS] for row in rows], float).reshape(
        -1, len(OPENINGS)
    )
    if not known.any():
        raise InputError("model.failure_frequency has no rate for any size of opening. Restore its rows.")
    rates = {}
    for row, own in zip(rows, known, strict=True):
        like = own if own.any() else known.sum(axis=0)
        rates[row["cause"]] = (own + row["unknown_rate"] * like / like.sum()) / 1000
    context.notes.append(
        f"Lines fail {1000 * np.sum(list(rates.values())):.3g} times for each 1,000 km and year before corrections "
        "(model.failure_frequency). Failures of unknown size are shared among the sizes in proportion to those "
        "known for their cause, or for all causes where it has none."
    )
    return rates


def _factor(rows: list[Row], attribute: str, segment: Row) -> float:
    value = segment[attribute]
    if attribute == "land_use":
        return float(next((row["factor"] for row in rows if row["land_use"].lower() == (value or "").lower()), 1))
    fitting = [row for row in rows if value is not None and row["from_value"] <= value]
    return float(max(fitting, key=lambda row: row["from_value"])["factor"]) if fitting else 1


def per_year(context: RunContext, segments: list[Row]) -> Floats:
    """By segment and opening."""
    causes, corrections = _by_cause(context), dict[tuple[str, str], list[Row]]()
    for row in context.model_rows("frequency_factor"):
        if row["cause"] not in (*causes, "all"):
            raise InputError(
                f"model.frequency_factor: '{row['cause']}' is no cause. Choose from: all, {some(causes, 20)}."
            )
        corrections.setdefault((row["cause"], row["attribute"]), []).append(row)
    corrections = {key: rows for key, rows in corrections.items() if any(row["factor"] != 1 for row in rows)}
    if not corrections:
        context.notes.append(
            "No correction is made for diameter, wall, cover, age or land use (model.frequency_factor)."
        )
    overrides = {row["pipeline_key"]: row for row in context.model_rows("pipeline_frequency", city=context.city)}
    if unused := sorted(overrides.keys() - {segment["pipeline_key"] for segment in segments}):
        context.notes.append(f"model.pipeline_frequency names gas lines that the city lacks: {some(unused)}.")

    rates, assumed_km = np.empty((len(segments), len(OPENINGS))), Lengths()
    for index, segment in enumerate(segments):
        if own := overrides.get(segment["pipeline_key"]):
            rates[index] = [own[f"{opening}_rate"] / 1000 for opening in OPENINGS]
            assumed_km["model.pipeline_frequency sets the failure rates of {}."] += segment["km"]
            continue
        factors = dict.fromkeys((*causes, "all"), 1.0)
        for (cause, attribute), rows in corrections.items():
            factors[cause] *= _factor(rows, attribute, segment)
        for attribute in sorted({attribute for _, attribute in corrections if segment[attribute] is None}):
            assumed_km[f"{attribute} is unknown for {{}}, so its failure rate is not corrected for that."] += segment[
                "km"
            ]
        rates[index] = factors["all"] * sum(factors[cause] * rate for cause, rate in causes.items())
    context.notes += assumed_km.notes()
    return np.asarray(rates * np.array([segment["km"] for segment in segments])[:, None])
