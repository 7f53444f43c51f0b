"""The report of a comparison."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from pyrisk.analysis.compute.service_outputs import MEASURES
from pyrisk.db.database import Database
from pyrisk.db.session import Session
from pyrisk.models.terms import SERVICES
from pyrisk.report import (
    base_map,
    change_themes,
    comparison,
    curves,
    labels,
    map_data,
    page,
    rounding,
    stretches,
    themes,
    year,
)
from pyrisk.report.answer import Answer, Figure, opened
from pyrisk.report.comparison import Comparison, Difference
from pyrisk.report.drawing import BLUE, PALE, Picture
from pyrisk.report.record import read_record
from pyrisk.report.run_report import table_rows
from pyrisk.report.scope import defaults_of, read_scope
from pyrisk.runs.results import read_notes


def _of_service(found: Comparison) -> list[str]:
    """For each network, the measures of how many lose it and for how long."""
    is_yearly, measures = found.run.analysis == "yearly", []
    with_values = {row.measure for row in found.differences if row.mean_a or row.mean_b}
    for network in SERVICES:
        name = {field: pattern.format(network) + "_per_year" * is_yearly for field, pattern in MEASURES.items()}
        if is_yearly:
            measures.append(name["person_days"] if name["person_days"] in with_values else name["days_lost"])
        else:
            measures += [name["served"], name["people_without"], name["days_to_90"]]
    return measures


def _headlines(found: Comparison) -> list[Difference]:
    """The outputs that a city acts on, where either run has any."""
    wanted: list[tuple[str, str | None]] = [("deaths_per_year", None), ("peak_individual_risk_per_year", None)]
    if found.run.analysis == "earthquake":
        zone = found.baseline.config["people"]["ranking_zone"]
        wanted = [("deaths", None), ("people", zone), ("ignitions", None), ("leaks", None), ("breaks", None)]
        wanted += [(row.measure, None) for row in found.differences if row.measure.endswith("_or_worse")]
    if found.run.analysis == "yearly":
        # A total would take the everyday part of one run for a change.
        part = "earthquake_" * (year.has_everyday(found.baseline) != year.has_everyday(found.run))
        names = ("deaths", "failures", "fires", "peak_individual_risk")
        wanted = [(f"{part}{name}_per_year", None) for name in names]
        wanted += [(row.measure, None) for row in found.differences if row.measure.endswith("_or_worse_per_year")]
    wanted += [(measure, None) for measure in _of_service(found)]
    rows = {(row.measure, row.zone): row for row in found.differences if row.mean_a or row.mean_b}
    return [rows[key] for key in wanted if key in rows]


def _name(row: Difference) -> str:
    return "People exposed" if row.measure == "people" else labels.output(row.measure)


def _in_words(row: Difference) -> str:
    before, after = rounding.amount(row.measure, row.mean_a), rounding.amount(row.measure, row.mean_b)
    if abs(row.difference) <= 1e-9 * row.mean_a:
        return f"{_name(row)}: unchanged at {before}."
    if row.low is not None and not row.is_clear:
        return f"{_name(row)}: no clear change, from {before} to {after}. Chance alone could explain it."
    share = f", by {labels.percent(abs(row.difference) / row.mean_a, 2)}" if row.mean_a else ""
    if labels.is_share_served(row.measure):
        share = f", by {labels.points(abs(row.difference), 2)}, which is {'worse' if row.difference < 0 else 'better'}"
    if before == after:
        return f"{_name(row)}: hardly changed at {before}{share}."
    return f"{_name(row)}: {'down' if row.difference < 0 else 'up'} from {before} to {after}{share}."


def _figure(row: Difference) -> Figure:
    before, after = (_large(row.measure, mean) for mean in (row.mean_a, row.mean_b))
    name, aside = _name(row)[0].lower() + _name(row)[1:], f"from {before} to {after}"
    if abs(row.difference) <= 1e-9 * row.mean_a:
        return Figure("same", name, f"at {before}")
    if row.low is not None and not row.is_clear:
        return Figure("unclear", name, aside)
    sign = "+" if row.difference > 0 else "−"
    if labels.is_share_served(row.measure):
        return Figure(sign + labels.points(abs(row.difference), 2), name, aside)
    if not row.mean_a:
        return Figure(sign + after, name, aside)
    error = row.standard_error and 100 * row.standard_error / row.mean_a
    return Figure(f"{sign}{rounding.large(100 * abs(row.difference) / row.mean_a, error)} %", name, aside)


def _large(measure: str, mean: float) -> str:
    if measure.endswith("peak_individual_risk_per_year"):
        return labels.one_in(mean)
    return rounding.amount(measure, mean) if labels.is_share_served(measure) else rounding.large(mean)


def _answer(found: Comparison, most_figures: int) -> Answer:
    """The figures are of the outputs that change, where any do."""
    rows = _headlines(found)
    changed = [row for row in rows if abs(row.difference) > 1e-9 * row.mean_a]
    figures = [_figure(row) for row in (changed or rows)[:most_figures]]
    return Answer(figures=figures, details=[[_in_words(row)] for row in rows])


def _bars(comparisons: list[Comparison], row: Difference, axes: Axes) -> None:
    runs = [comparisons[0].baseline, *(found.run for found in comparisons)]
    means = [next((s.mean for s in run.summary if (s.measure, s.zone) == (row.measure, row.zone)), 0) for run in runs]
    bars = axes.bar(range(len(runs)), means, 0.6, color=[PALE] + [BLUE] * len(comparisons), edgecolor=BLUE)
    axes.bar_label(bars, [rounding.amount(row.measure, mean) for mean in means], padding=2)
    axes.set_xticks(range(len(runs)), [f"run {run.run_id}" for run in runs])
    axes.set_ylim(0, 1.15 * max(means))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: labels.amount(row.measure, value)))
    axes.grid(axis="x", visible=False)


def _return_periods(session: Session, found: Comparison) -> list[tuple[year.Reached, year.Reached]]:
    """Before and after, for the outputs that two yearly runs both have. Empty unless their periods are the same."""
    if found.run.analysis != "yearly" or "yearly.return_periods" in found.settings:
        return []
    before, after = (year.reached(run, read_scope(session, run)) for run in (found.baseline, found.run))
    return [(a, b) for a in before for b in after if (a.measure, a.zone) == (b.measure, b.zone)]


def write_comparison(
    database: Database, runs: Sequence[int | str], path: str | os.PathLike[str], *, tiles: str | None = None
) -> list[Comparison]:
    """As `compare`, and writes it as one HTML file, with a map of where things change."""
    file, online, data, fn_picture = Path(path), map_data.tiles(tiles), None, None
    page.require_html(file)
    with database.session() as session, session.transaction(snapshot=True):
        found = comparison.in_session(session, runs)
        baseline = found[0].baseline
        if maps := themes.shown(theme for one in found for theme in change_themes.of(session, baseline, one.run)):
            base = base_map.of(session, baseline, maps, compared=[one.run for one in found])
            data = map_data.of(maps, base, tiles=online, fires=None)
        record = read_record(session, baseline)
        record.unchecked.append("the effect of a change")
        notes = {run.run_id: read_notes(session, run.run_id) for run in (baseline, *(one.run for one in found))}
        reached = {one.run.run_id: _return_periods(session, one) for one in found}
        fn_curves = {f"run {r.run_id}": table_rows(session, r, "fn_curve") for r in (baseline, *(c.run for c in found))}
        if any(fn_curves.values()):
            fn_picture = curves.of_societal_risk(fn_curves, session.value("report/facts.criteria"))
    bars = [
        Picture(row.measure, _name(row), partial(_bars, found, row), (4.2, 2.3)) for row in _headlines(found[0])[:2]
    ]
    page.write(
        file,
        "comparison.html",
        baseline=baseline,
        defaults=defaults_of(baseline),
        comparisons=[(one, _answer(one, 6 if len(found) == 1 else 3)) for one in found],
        answer=replace(opened([note for of_run in notes.values() for note in of_run]), record=record),
        notes=notes,
        pictures=bars + [fn_picture] * bool(fn_picture),
        reached=reached,
        map=data,
        changed_stretches=stretches.tables_of_changes(maps),
    )
    return found
