"""What each option is expected to save. No failure's draw enters it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pyrisk.analysis.compute.draws import AssetMeans
from pyrisk.analysis.compute.integration import AssetRates
from pyrisk.analysis.compute.scenario import Scenario
from pyrisk.analysis.plan.city import City
from pyrisk.analysis.ranking import expected_means, expected_rates
from pyrisk.damage.compute.failure_means import FailureMeans
from pyrisk.models.arrays import Booleans, Floats
from pyrisk.models.terms import BREAK, LEAK
from pyrisk.runs import records

_STEP = "Weighing the options"


@dataclass(frozen=True)
class Damage:
    """That to expect in one earthquake, or in a year. Rows are the segments, and then their crossings."""

    failures: Floats  # by row and mode
    fires: Floats  # likewise; two alike in one earthquake count once, except in a year's
    repair_cost: Floats  # by facility; 0 is unknown
    days_out: Floats  # by facility, as its network counts them
    means: FailureMeans | None  # of a scenario, from which the overlap of fires follows

    @classmethod
    def of(cls, scenario: Scenario, of_assets: AssetMeans | AssetRates) -> "Damage":
        means = None
        if isinstance(of_assets, AssetRates):
            leaks, breaks = of_assets.segments.failures - of_assets.segments.breaks, of_assets.segments.breaks
            fires, reached = scenario.pipe_damage.on_all_segments(of_assets.segments.fires), of_assets.facilities
        else:
            means, reached = of_assets.segments.failures, of_assets.facilities.reached
            leaks, breaks, fires = means.leaks, means.breaks, means.p_burning
        failures = np.empty(fires.shape)
        failures[:, LEAK], failures[:, BREAK] = leaks, breaks

        in_state = -np.diff(reached, axis=1, append=0)
        repair_cost = np.nansum(in_state * scenario.facility_damage.facilities.repair_cost, axis=1)
        days_out = np.zeros(len(reached))
        if scenario.service:
            outages = scenario.service.facilities
            days_out = np.nansum(in_state * outages.p_out * outages.mean_days, axis=1)
        return cls(failures, fires, repair_cost, days_out, means)


@dataclass(frozen=True)
class Scores:
    by_option: Floats  # what each saves by itself
    loss: float  # without any works
    overlap: "Overlap | None" = None
    squares: Floats | None = None  # in a scenario, by option: the fires that it spares, times their harm squared

    def saving_of(self, chosen: Booleans) -> float:
        """What these options save together."""
        alone = float(self.by_option[chosen].sum())
        return min(self.overlap.rescored(chosen)[0], alone) if self.overlap and alone else alone


@dataclass(frozen=True)
class Expected:
    city: City
    before: Damage
    after: Damage  # with every option taken

    @classmethod
    def of(cls, city: City, renewed: Scenario, seed: int) -> "Expected":
        """Under this seed's shaking. `renewed` has every option taken."""
        variants = [replace(scenario, seed=seed) for scenario in (city.scenario, renewed)]
        of_assets: Sequence[AssetMeans | AssetRates]
        if city.is_yearly:
            of_assets = [expected_rates(city.context, variant, _STEP) for variant in variants]
        else:
            of_assets = expected_means(city.context, variants, _STEP)
        return cls(city, *map(Damage.of, variants, of_assets))

    def by_option(self, of_rows: Floats, of_facilities: Floats | float = 0) -> Floats:
        """Each segment has the values of its crossings too."""
        values = np.empty(self.city.options)
        values[self.city.segments] = self.city.scenario.pipe_damage.pipes.crossings.folded(of_rows)
        values[self.city.facilities] = of_facilities
        return values

    @property
    def failures_saved(self) -> Floats:
        """By row and mode."""
        return self.before.failures - self.after.failures

    def of_repairs(self) -> Scores:
        return Scores(self.by_option(self.failures_saved.sum(axis=1)), float(self.before.failures.sum()))

    def of_cost(self, price_by_mode: Floats) -> Scores:
        saved = self.by_option(self.failures_saved @ price_by_mode, self.before.repair_cost - self.after.repair_cost)
        return Scores(saved, float((self.before.failures @ price_by_mode).sum() + self.before.repair_cost.sum()))

    def of_harm(self, harm_a_fire: Floats, shared_harm: Callable[[FailureMeans], Floats]) -> Scores:
        """The arguments are as for Overlap. A year's fires are integrated one by one, and so have none."""
        if self.before.means is None:
            return Scores(self.harm_saved(harm_a_fire), float((self.before.fires * harm_a_fire).sum()))
        loss = float(shared_harm(self.before.means).sum())
        return Scores(
            self.harm_saved(harm_a_fire),
            loss,
            Overlap(self, harm_a_fire, shared_harm, loss),
            self.harm_saved(harm_a_fire**2),
        )

    def harm_saved(self, harm_a_fire: Floats) -> Floats:
        """If each fire burned alone, which is the most. `harm_a_fire` is by row and mode."""
        return self.by_option(((self.before.fires - self.after.fires) * harm_a_fire).sum(axis=1))


@dataclass(frozen=True)
class Overlap:
    """A scenario's savings where fires overlap: no one is saved from one fire whom another still reaches."""

    expected: Expected
    harm_a_fire: Floats  # by row and mode, if it burned alone
    shared_harm: Callable[[FailureMeans], Floats]  # by row, with each person shared among the fires that reach them
    harm_before: float

    def rescored(self, chosen: Booleans) -> tuple[float, Floats]:
        """What these options save together; and what each option would, by its share of the harm that is left."""
        means = self._means_after(chosen)
        shared, alone = self.shared_harm(means), (means.p_burning * self.harm_a_fire).sum(axis=1)
        share_kept = np.divide(shared, alone, out=np.ones(len(alone)), where=alone > 0)
        saving = self.harm_before - float(shared.sum())
        return saving, self.expected.harm_saved(self.harm_a_fire * share_kept[:, None])

    def _means_after(self, chosen: Booleans) -> FailureMeans:
        city, before, after = self.expected.city, self.expected.before.means, self.expected.after.means
        assert before and after
        is_new = np.zeros(len(before.fires), bool)
        is_new[city.scenario.pipe_damage.pipes.crossings.with_their_crossings(city.new_pipe(chosen).segments)] = True
        means = records.combine(lambda old, new: np.where(is_new, new.T, old.T).T, before, after)
        # Nothing is known of how often old pipe burns together with new pipe beside it.
        return replace(means, p_fire_with_next=np.where(is_new == np.roll(is_new, -1), means.p_fire_with_next, np.nan))
