"""The fires of single iterations, for the map."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from psycopg2 import sql

from pyrisk.db.session import Session
from pyrisk.errors import InputError
from pyrisk.report import labels, scales
from pyrisk.report.features import Features, Theme, fetch
from pyrisk.report.scales import Scale
from pyrisk.report.scope import empty_zones
from pyrisk.runs.results import Run

_ROOM_FOR_FIRES = 400_000
_BLAST = "#7db7e0"


def refuse_for_a_plan(iterations: Sequence[int]) -> None:
    if iterations:
        raise InputError("--iteration: a plan keeps no iterations. Run the study with retrofit.plan, and ask that run.")


def notable(session: Session, run: Run, asked: Sequence[int] = ()) -> dict[str, int]:
    """Iterations by name. The median and the worst are by people in the ranking zone, or by area where it has none."""
    if run.analysis != "earthquake":
        if asked and run.analysis == "yearly":
            raise InputError("--iteration: a yearly run maps no single earthquake. Run that one as a scenario.")
        if asked:
            raise InputError("--iteration: gas risk is summed, not drawn, so it has no iterations. Leave it out.")
        return {}
    kept = {n for row in run.summary for n in (row.min_iteration, row.max_iteration)}
    if lacking := [n for n in asked if not (1 <= n <= (run.kept_iterations or 0) or n in kept)]:
        raise InputError(
            f"--iteration: run {run.run_id} did not keep iteration {lacking[0]}. It has the first "
            f"{run.kept_iterations:,}, and the extremes that result.summary names."
        )
    zone = run.config["people"]["ranking_zone"]
    ranked = (run.statistic(*key) for key in (("people", zone), ("area_m2", zone), ("area_m2", "heat_4kw")))
    found = {f"iteration {number}": number for number in asked}
    if by := next((row for row in ranked if row.max), None):
        where = {"run_id": run.run_id, "zone": by.zone, "median": by.p50, "measure": sql.Identifier(by.measure)}
        found |= {"worst": by.max_iteration or 0, "median": session.value("report/map.median_iteration", **where)}
    return found


def zone_scale(run: Run) -> Scale:
    """In the order of drawing: the blast, in a colour of its own, and then the heat from the widest zone in."""
    heat = sorted(list(labels.ZONES)[:-1], key=lambda zone: -run.statistic("area_m2", zone).mean)
    order = ["blast_3psi", *heat]
    return Scale([_BLAST, *scales.ramp(len(heat))], [labels.ZONES[zone] for zone in order], categories=[*order])


def for_page(session: Session, run: Run, named: dict[str, int]) -> dict[str, Any] | None:
    """Enough for the page to draw any of as many iterations as there is room for."""
    if not named or not run.statistic("ignitions").max:
        return None
    zone = run.config["people"]["ranking_zone"]
    rows = session.rows(
        "report/map.iterations", run_id=run.run_id, zone=zone, room=_ROOM_FOR_FIRES, wanted=[*named.values()]
    )
    ids = sorted({fire // 2 for row in rows for fire in row["fires"]})
    sizes: dict[tuple[float, ...], int] = {}
    places = {
        row["segment_id"]: [
            round(row["mid_lon"], 6),
            round(row["mid_lat"], 6),
            sizes.setdefault(tuple(np.round(row["sizes"], 1).ravel().tolist()), len(sizes)),
        ]
        for row in session.rows("report/map.fire_sizes", run_id=run.run_id, ids=ids)
    }
    scale, empty = zone_scale(run), empty_zones(run)
    return {
        "named": named,
        "first": sum(row["iteration"] == place for place, row in enumerate(rows, start=1)),
        "peopleZone": labels.PLACES[zone],
        "iterations": {
            row["iteration"]: [
                row["wind_from_deg"],
                row["weather_no"] - 1,
                row["magnitude"] and round(row["magnitude"], 2),
                row["failures"],
                float(f"{row['people']:.3g}"),
                row["fires"],
            ]
            for row in rows
        },
        "places": places,
        "sizes": list(sizes),
        "zones": [
            {"number": list(labels.ZONES).index(name), "label": labels.ZONES[name], "colour": colour}
            for name, colour in zip(scale.categories or (), scale.colours, strict=True)
            if name not in empty
        ],
    }


def as_theme(session: Session, run: Run, name: str, iteration: int) -> Theme:
    """For a picture."""
    scale = zone_scale(run)
    order = scale.categories or []
    rows = fetch(session, "footprint", run_id=run.run_id, iteration=iteration, zones=order)
    features = Features.of("zones", rows, {})
    title = f"Fires of iteration {iteration}" + f", the {name}" * name.isalpha()
    return Theme(f"fires-{name.removeprefix('iteration ')}", "Fires", title, features, order, scale)
