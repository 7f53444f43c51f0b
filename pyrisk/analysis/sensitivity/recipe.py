"""A sensitivity study: draw the run's answer, move each assumption to both ends of its range, and rank them."""

import json
from dataclasses import replace
from functools import reduce
from operator import or_

from pyrisk import limits
from pyrisk.analysis.compute import service_outputs
from pyrisk.analysis.doubts import notes_on_doubts
from pyrisk.analysis.sensitivity import findings, measures
from pyrisk.analysis.sensitivity.baseline import Baseline, draw_answers, open_baseline
from pyrisk.analysis.sensitivity.findings import Doubt, Moved
from pyrisk.analysis.sensitivity.in_use import find_used
from pyrisk.analysis.sensitivity.notes import notes_on_crossings, notes_on_method
from pyrisk.analysis.sensitivity.paired import Outcome, Pairing, choose_sample
from pyrisk.analysis.sensitivity.ranges import End, Range, read_ranges
from pyrisk.analysis.sensitivity.results import Sensitivity, store
from pyrisk.analysis.sensitivity.span import Span, combined
from pyrisk.analysis.sensitivity.worst_pipe import WorstPipe
from pyrisk.analysis.store.earthquake import NO_ESCAPE
from pyrisk.db.database import Database
from pyrisk.errors import InputError
from pyrisk.models.arrays import Floats
from pyrisk.progress import Progress, silent
from pyrisk.runs.execution import Execution
from pyrisk.runs.note_groups import bearing_on
from pyrisk.runs.trial import TrialContext, open_trial
from pyrisk.study.keys import Study


def sensitivity(
    database: Database,
    study: Study,
    *,
    measure: str | None = None,
    sample: int | None = None,
    workers: int | None = None,
    progress: Progress = silent,
) -> Sensitivity:
    """Move each assumption of a scenario or a yearly study across its range, and store what that does.

    It records no run, and leaves the study's results as they are.

    Args:
        measure: what the answer counts. By default deaths; or, where there are none, service, repairs or facilities.
        sample: the iterations that are drawn again for each end of each range. More take longer.
        workers: threads and connections to use. It does not change the results.

    Raises:
        InputError: the study or a range does not fit the database. Nothing is written.
    """
    if study.analysis == "gas_risk":
        raise InputError(
            "Sensitivity is for earthquake and yearly studies, and this one is of gas risk. "
            "Run it again with --set and another name, and use 'pyrisk compare'."
        )
    if sample is not None and not 1 <= sample <= limits.ITERATIONS:
        raise InputError(f"--sample takes a number from 1 to {limits.ITERATIONS:,}.")
    measures.require_known(measure)
    with open_trial(database, study, Execution(workers), progress) as context, open_baseline(context) as baseline:
        found = _find(context, baseline, measure, sample)
        return replace(found, sensitivity_id=store(context, found))


def _find(
    context: TrialContext, baseline: Baseline, asked_measure: str | None, asked_sample: int | None
) -> Sensitivity:
    ranges = read_ranges(context, baseline, find_used(context, baseline))
    answers = draw_answers(context, baseline)
    measure = measures.choose_measure(answers.by_measure, asked_measure)
    answer, ceiling = answers.by_measure[measure], measures.ceiling(baseline.scenario, measure)

    context.progress("Moving the assumptions", 0, len(ranges))
    changes = [end.change for one in ranges for end in (one.low, one.high)]
    pairing = Pairing(context, baseline, answers, choose_sample(baseline, answers.iterations, changes, asked_sample))
    if measure not in pairing.answers:  # so rare that the sample misses it
        pairing = Pairing(
            context, baseline, answers, choose_sample(baseline, answers.iterations, [], answers.iterations)
        )
    moved = []
    for one in ranges:
        moved.append(Moved(one, _outcome(pairing, one, one.low), _outcome(pairing, one, one.high)))
        context.progress("Moving the assumptions", len(moved), len(ranges))

    doubts = _doubts(pairing, moved, measure)
    span = combined(answer, [doubt.span for doubt in doubts], ceiling)
    of_models = combined(answer, [doubt.span for doubt in doubts if not doubt.is_data], ceiling)
    length_m = baseline.scenario.pipe_damage.pipes.length_m
    worst = _read_worst_pipe(context, baseline, findings.harm_by_segment(pairing.figures, measure))
    warnings = [note for note in notes_on_doubts(context) + context.notes if note.kind == "warning"]
    warnings += notes_on_crossings(worst) + [NO_ESCAPE] * (measure == "deaths")
    of_service = measure in service_outputs.measures(*service_outputs.MEASURES)
    warnings = bearing_on(warnings, people=measure == "deaths", service=of_service)
    return Sensitivity(
        sensitivity_id=0,
        study=context.study.name,
        city=context.city,
        analysis=context.study.analysis,
        measure=measure,
        answer=answer,
        low=span.low,
        high=span.high,
        model_low=of_models.low,
        model_high=of_models.high,
        iterations=answers.iterations,
        sample=pairing.sample.iterations,
        config=json.loads(context.study.config_json),
        assumptions=findings.ranked(moved, measure, answer, worst, length_m),
        advice=findings.advice(doubts, answer, ceiling, length_m),
        effects=findings.effects(moved, pairing.answers),
        notes=notes_on_method(context.study, answers, pairing, moved, measure) + list(dict.fromkeys(warnings)),
    )


def _outcome(pairing: Pairing, of_range: Range, end: End) -> Outcome:
    try:
        return pairing.outcome(end.change)
    except InputError as error:
        where = f"With {of_range.used.assumption.name} at {of_range.in_words(end.value)}"
        raise InputError(f"{where}: {error} Or narrow that row of model.assumption_range.") from error


def _doubts(pairing: Pairing, moved: list[Moved], measure: str) -> list[Doubt]:
    """Those of a group are also moved together: all to their milder ends, and all to their worse ones."""
    answer, groups = pairing.answers[measure], dict[str, list[Moved]]()
    for one in moved:
        if one.span(measure, answer).width:
            groups.setdefault(one.range.used.assumption.group, []).append(one)
    doubts = []
    for members in groups.values():
        reached = [value for one in members for value in one.span(measure, answer)]
        if len(members) > 1:
            for ends in zip(*(_milder_first(one, measure) for one in members), strict=True):
                together = reduce(or_, (end.change for end in ends))
                reached.append(pairing.outcome(together).answers[measure])
        doubts.append(Doubt(members, Span.around(reached)))
    return doubts


def _milder_first(one: Moved, measure: str) -> tuple[End, End]:
    low_is_milder = one.at_low.answers[measure] <= one.at_high.answers[measure]
    return (one.range.low, one.range.high) if low_is_milder else (one.range.high, one.range.low)


def _read_worst_pipe(context: TrialContext, baseline: Baseline, harm: Floats) -> WorstPipe | None:
    """None where no pipe does harm. `harm` is by segment."""
    if not harm.any():
        return None
    pipes = baseline.scenario.pipe_damage.pipes
    pipeline_no = context.session.arrays("analysis/sensitivity.pipeline_numbers")["pipeline_no"]
    return WorstPipe(pipes.length_m[pipes.crossings.real], pipeline_no, pipes.crossings, harm)
