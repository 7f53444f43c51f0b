"""The spread of each output over the iterations: its fit, histogram, exceedance curve and convergence."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from pyrisk.db.session import Session
from pyrisk.models.arrays import Floats
from pyrisk.models.distributions import FEWEST_VALUES, FOR_COUNTS, Fit
from pyrisk.report import labels, rounding
from pyrisk.report.chart import Chart, Line, Scale
from pyrisk.report.drawing import BLUE, ORANGE, PALE, Picture
from pyrisk.runs.results import Run, Statistic

MOST_ITERATIONS = 100_000
_BINS = 36
_NOT_WHOLE = ("area_m2", "people", "deaths", "building_fires")


def _short(value: float, _: object = None) -> str:
    return labels.short(value)


def _percent(share: float) -> str:
    return f"{100 * share:.3g} %"


@dataclass(frozen=True)
class Outcome:
    statistic: Statistic
    values: Floats  # of the first iterations
    fit: Fit | None

    @property
    def key(self) -> str:
        return "-".join(filter(None, (self.statistic.measure, self.statistic.zone)))

    @property
    def title(self) -> str:
        return labels.output(self.statistic.measure, self.statistic.zone)

    @property
    def varies(self) -> bool:
        return len(self.values) > 1 and bool(np.ptp(self.values) > 1e-9 * self.values.max())

    @property
    def _is_count(self) -> bool:
        measure = self.statistic.measure
        return not (measure in _NOT_WHOLE or measure.endswith("_cost") or self.is_of_service)

    @property
    def is_of_service(self) -> bool:
        return labels.is_of_service(self.statistic.measure)

    @property
    def is_share(self) -> bool:
        """Of a share served, the worst values are the least."""
        return labels.is_share_served(self.statistic.measure)

    @property
    def verdict(self) -> str:
        if self.statistic.min == self.statistic.max:
            return f"It was {rounding.estimate(self.statistic.max)} in every iteration."
        if self.fit is None:
            return f"No distribution is fitted: that takes {FEWEST_VALUES} or more values above zero, not all alike."
        fit, name = self.fit, self.fit.distribution.replace("_", " ").replace("poisson", "Poisson")
        zeros = f"It was 0 in {labels.share(fit.zero_share)} of iterations. " * (fit.zero_share > 0)
        distance = f"Kolmogorov-Smirnov distance {labels.number(fit.ks_distance, 2)}"
        if not fit.adequate:
            return f"{zeros}No usual distribution fits; use the curve itself. The nearest is the {name} ({distance})."
        parameters = ", ".join(f"{key} {labels.number(value)}" for key, value in fit.parameters.items())
        subject = "Best fit to the rest" if zeros and fit.distribution not in FOR_COUNTS else "Best fit"
        return f"{zeros}{subject}: {name}, with {parameters} ({distance})."

    def _scale_over(self, values: Floats) -> Scale:
        low, high = float(values.min()), float(values.max())
        margin = 0.05 * (high - low)
        locator = MaxNLocator(5, steps=[1, 2, 5, 10], integer=self._is_count)
        return Scale.linear(labels.output(self.statistic.measure), low - margin, high + margin, locator, labels.short)

    def _histogram(self) -> Chart:
        # A tower of zeros would flatten everything else.
        zeros = float((self.values == 0).mean())
        apart = zeros > (0.3 if self._is_count and self.values.max() > _BINS else 1 if self._is_count else 0.02)
        values = self.values[self.values > 0] if apart else self.values
        low, high = values.min(), np.quantile(values, 0.999, method="higher")
        edges = np.linspace(low, high, _BINS + 1) if high > low * (1 + 1e-6) else low * np.array([0.99, 1.01])
        if self._is_count:
            width = np.ceil((high - low + 1) / _BINS)
            edges = np.arange(low - 0.5, high + width, width)
        shares = np.histogram(values, edges)[0] / len(self.values)
        lines = [Line(np.repeat(edges, 2), np.pad(np.repeat(shares, 2), 1), BLUE, width=0.8, fill=PALE)]
        if self.fit and self.fit.adequate:
            below = np.where(edges <= 0, 0, self.fit.cdf(np.maximum(edges, 0), counts=self._is_count))
            lines.append(Line((edges[1:] + edges[:-1]) / 2, np.diff(below), ORANGE, "best fit", marked=len(edges) < 15))
        top = 1.18 * max(line.y.max() for line in lines)  # with room for the legend
        upright = Scale.linear("Share of iterations", 0, top, MaxNLocator(8, steps=[1, 2, 2.5, 5, 10]), _percent)
        remark = f"not shown: 0, in {labels.share(zeros)}" if apart else None
        return Chart(self._scale_over(edges), upright, lines, remark)

    def _exceedance(self) -> Chart:
        sign = -1 if self.is_share else 1
        distinct, times = np.unique(sign * self.values, return_counts=True)
        at_least = times[::-1].cumsum()[::-1] / len(self.values)
        ranks = np.append(np.geomspace(1, len(distinct), 120), np.linspace(1, len(distinct), 120))
        shown = np.unique(len(distinct) - ranks.round().astype(int))
        # Each chance holds from the value before its own.
        steps = Line(np.repeat(sign * distinct[shown], 2)[:-1], np.repeat(at_least[shown], 2)[1:], BLUE)
        across = self._scale_over(steps.x)
        worst = Line(np.array([across.low, across.high]), np.full(2, 0.05), ORANGE, "the worst 5 %", dotted=True)
        label = "Chance of at most this" if self.is_share else "Chance of at least this"
        upright = Scale.log(label, min(at_least[-1], 0.01) * 0.7, 1.3, _percent)
        return Chart(across, upright, [steps, worst], legend_side="left" if self.is_share else "right")

    def _convergence(self, axes: Axes) -> None:
        n = np.unique(
            np.geomspace(min(max(len(self.values) // 300, 10), len(self.values) - 1) + 1, len(self.values), 200)
            .round()
            .astype(int)
        )
        mean = self.values.cumsum()[n - 1] / n
        error = np.sqrt(np.maximum((self.values**2).cumsum()[n - 1] / n - mean**2, 0) / (n - 1))
        axes.fill_between(n, np.maximum(mean - 1.96 * error, 0), mean + 1.96 * error, color=PALE, label="95 % interval")
        axes.plot(n, mean, color=BLUE, label="mean so far")
        axes.axhline(self.statistic.mean, color=ORANGE, linestyle=":", label="final mean")
        axes.set(xscale="log", xlabel="Iterations", ylabel=labels.output(self.statistic.measure))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set(major_formatter=FuncFormatter(_short), minor_formatter=NullFormatter())
        axes.legend(loc="best")

    def picture(self, kind: str) -> Picture:
        """histogram, exceedance or convergence."""
        draw = self._convergence if kind == "convergence" else getattr(self, f"_{kind}")()
        return Picture(f"{kind}-{self.key}", f"{self.title} ({kind})", draw)


def _in_order(packed: bytes) -> Floats:
    """The values, by iteration."""
    pairs = np.frombuffer(packed, [("iteration", ">i4"), ("value", ">f8")])
    return pairs["value"][np.argsort(pairs["iteration"])].astype(float)


def of(session: Session, run: Run) -> list[Outcome]:
    if run.kept_iterations is None:
        return []
    rows = session.execute("report/facts.samples", run_id=run.run_id, most=min(run.kept_iterations, MOST_ITERATIONS))
    samples = {(measure, zone): _in_order(packed) for measure, zone, packed in rows}
    fits = {
        (row["measure"], row["zone"]): Fit(*(row[name] for name in Fit.__dataclass_fields__))
        for row in session.rows("report/facts.fits", run_id=run.run_id)
    }
    return [
        Outcome(row, samples.get((row.measure, row.zone), np.empty(0)), fits.get((row.measure, row.zone)))
        for row in run.summary
    ]


def convergence(run: Run, outcomes: list[Outcome]) -> list[Picture]:
    """Of the outputs that the answer rests on."""
    wanted = [f"people-{run.config['people']['ranking_zone']}", "ignitions", "breaks"] if outcomes else []
    varying = {outcome.key: outcome for outcome in outcomes if outcome.varies}
    chosen = dict.fromkeys([*(key for key in wanted if key in varying), *varying])
    return [varying[key].picture("convergence") for key in list(chosen)[:2]]
