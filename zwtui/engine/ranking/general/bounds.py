"""What a prefix can still come to: a true bound on each measure, and a guess to choose among prefixes."""

import numpy as np
from numpy.typing import NDArray

from zwtui.engine.plant.recipe import Ints
from zwtui.engine.ranking.general.simulator import Simulator
from zwtui.engine.ranking.problem import ExactArray

Floats = NDArray[np.floating]


_BOUND_WEIGHT = 0.3
_BATCHES_OF_PACE = 10


class PrefixBounds:
    """Tables have a row a stage and a column a product."""

    def __init__(self, plant: Simulator) -> None:
        self._plant = plant
        recipe = plant.recipe
        self._busy = plant.leave - plant.enter
        self._tail = plant.leave[-1] - plant.leave
        self._setup = self._least_cleaning()
        batches = np.array(recipe.row_sequence)
        least_tail = self._tail[:, batches].min(axis=1, keepdims=True)
        self.bottleneck = int((self._busy[:, batches].sum(axis=1) / plant.units).argmax())
        # The j-th batch to leave a stage shares a unit with so many of the batches up to it.
        turns = np.arange(len(batches)) // plant.units[:, None]
        least_work = np.sort(self._busy[:, batches], axis=1).cumsum(axis=1, dtype=plant.kind)
        self._soonest = np.take_along_axis(least_work, turns, axis=1) + least_tail
        """How long after a stage is free the j-th of any batches can finish, at the least."""
        self._mean_tail = float(self._tail[:, batches].mean())
        self._by_due = np.argsort(plant.due, kind="stable")
        self._ready_bound = self._after_ready(batches)
        self._pace = float(self._busy[self.bottleneck, batches].mean()) / plant.units[self.bottleneck]

    def _least_cleaning(self) -> ExactArray:
        """Before a product's next batch, after another product."""
        plant = self._plant
        setup: ExactArray = np.zeros_like(self._busy)
        recipe, least = plant.recipe, {}
        present = np.flatnonzero(recipe.batches)
        if recipe.has_changeover and len(present) > 1:
            for stage, matrix in enumerate(recipe.changeover_ticks):
                if id(matrix) not in least:
                    others = present[:, None] != np.arange(len(matrix))
                    least[id(matrix)] = matrix[present].min(axis=0, where=others, initial=matrix.max())
                setup[stage] = least[id(matrix)]
        return setup

    def _after_ready(self, batches: Ints) -> int:
        """The batches that are ready last must still all pass each stage."""
        plant = self._plant
        last_first = batches[np.argsort(-plant.ready[batches], kind="stable")]
        arrive = np.minimum.accumulate((plant.ready + plant.enter)[:, last_first], axis=1)
        work = self._busy[:, last_first].cumsum(axis=1) // plant.units[:, None]
        return int((arrive + work + np.minimum.accumulate(self._tail[:, last_first], axis=1)).max())

    def of(
        self, state: ExactArray, left: ExactArray, parents: Ints, rows: Ints, placed: int
    ) -> tuple[list[ExactArray], Floats]:
        """For states that have just added `rows` to the `parents`, which had these batches `left`."""
        plant, bounds, guides = self._plant, [], []
        remaining = plant.recipe.batch_count - placed
        for measure, total in zip(plant.measures, state[plant.sums], strict=True):
            bound, guide = total, total.astype(float)
            if not remaining:
                pass
            elif measure.kind == "makespan":
                bound, guide = self._makespan(total, state, left, parents, rows, placed)
            elif measure.kind == "changeover":
                guide = (bound := total + self._cleaning(left, parents, rows).sum(axis=0)).astype(float)
            elif measure.kind == "switches":
                guide = (bound := total + np.count_nonzero(left, axis=0)[parents] - 1).astype(float)
            elif measure.kind == "flowtime":
                bound, guide = self._flowtime(total, state, left, parents, rows, placed)
            elif measure.kind in ("tardiness", "late"):
                own = left.take(parents, axis=1)
                own[rows, np.arange(len(rows))] -= 1
                bound, guide = self._overdue(measure.kind == "late", total, state, own, placed)
            bounds.append(bound)
            guides.append(guide)
        return bounds, guides[0]

    def _free(self, state: ExactArray, placed: int) -> ExactArray:
        """When each stage can take the next batch, and so any later one."""
        plant = self._plant
        free: ExactArray = state[plant.first_unit + placed % plant.units]
        free[plant.parallel] = np.maximum(free[plant.parallel], state[plant.entered])
        return free

    def _cleaning(self, left: ExactArray, parents: Ints, rows: Ints) -> ExactArray:
        """Each product that is left needs one, unless it is on a unit now or finds one that is unused."""
        cleaning: ExactArray = (self._setup @ (left > 0).astype(self._plant.kind)).take(parents, axis=1)
        cleaning -= self._setup.take(rows, axis=1)
        for stage in self._plant.parallel:
            spared = int(self._setup[stage].max()) * (int(self._plant.units[stage]) - 1)
            cleaning[stage] = np.maximum(cleaning[stage] - spared, 0)
        return cleaning

    def _stage_ends(
        self, state: ExactArray, left: ExactArray, parents: Ints, rows: Ints, placed: int
    ) -> ExactArray:
        """When each stage would end if it never stood idle again."""
        plant = self._plant
        ends: ExactArray = (self._busy @ left.astype(plant.kind)).take(parents, axis=1)
        ends -= self._busy.take(rows, axis=1)
        if plant.recipe.has_changeover:
            ends += self._cleaning(left, parents, rows)
        if not len(plant.parallel):
            ends += state[: len(ends)]
            return ends
        free = self._free(state, placed)
        for stage, (first, units) in enumerate(zip(plant.first_unit, plant.units.tolist(), strict=True)):
            # Only the units whose turn still comes share the work.
            sharing = min(units, plant.recipe.batch_count - placed)
            for turn in range(placed, placed + sharing):
                ends[stage] += np.maximum(state[first + turn % units], free[stage])
            if sharing > 1:
                ends[stage] = -(-ends[stage] // sharing)
        return ends

    def _makespan(
        self, total: ExactArray, state: ExactArray, left: ExactArray, parents: Ints, rows: Ints, placed: int
    ) -> tuple[ExactArray, Floats]:
        ends = self._stage_ends(state, left, parents, rows, placed)
        tails = np.where(left > 0, self._tail[:, :, None], self._tail.max()).min(axis=1)
        # Time lost at an early stage is lost at the later ones too, so it counts for more at first.
        stages, share = np.arange(len(ends)), placed / self._plant.recipe.batch_count
        weights = 1 / np.sqrt(1 + stages + share * (len(ends) - stages))
        guess = np.einsum("k,kn->n", weights / weights.sum(), ends.astype(float))
        ends += tails.take(parents, axis=1)
        bound = np.maximum(ends.max(axis=0), total)
        return np.maximum(bound, self._ready_bound), guess + _BOUND_WEIGHT * bound.astype(float)

    def _flowtime(
        self, total: ExactArray, state: ExactArray, left: ExactArray, parents: Ints, rows: Ints, placed: int
    ) -> tuple[ExactArray, Floats]:
        plant = self._plant
        remaining = plant.recipe.batch_count - placed
        free = self._free(state, placed)
        finishes = (free * remaining + self._soonest[:, :remaining].sum(axis=1, keepdims=True)).max(axis=0)
        ready = (plant.ready @ left.astype(plant.kind))[parents] - plant.ready[rows]
        through = (plant.leave[-1] @ left.astype(plant.kind))[parents] - plant.leave[-1, rows]
        ends = self._stage_ends(state, left, parents, rows, placed)
        # On average a batch that is left finishes halfway between now and the end.
        guess = total - ready + remaining * (free + ends).astype(float).mean(axis=0) / 2
        return total + np.maximum(finishes - ready, through), guess.astype(float)

    def _overdue(
        self, is_count: bool, total: ExactArray, state: ExactArray, left: ExactArray, placed: int
    ) -> tuple[ExactArray, Floats]:
        plant, stage, by_due = self._plant, self.bottleneck, self._by_due
        free = self._free(state, placed)
        left, due, weight = left[by_due], plant.due[by_due, None], plant.weight[by_due, None]
        rest = (plant.leave[-1] - plant.enter)[:, by_due, None]
        alone = (plant.ready + plant.leave[-1])[by_due, None]
        for k in {0, stage, len(free) - 1}:
            alone = np.maximum(alone, free[k] + rest[k])
        ahead = left.cumsum(axis=0, dtype=np.int16) - left

        # The guess runs the rest by due date, at the pace so far.
        now = free.astype(float).mean(axis=0)
        pace = (now + _BATCHES_OF_PACE * self._pace) / (placed + _BATCHES_OF_PACE)
        past_due = now + (ahead + (left + 1) / 2) * pace + self._mean_tail - due.astype(float)
        if is_count:
            bound = total + (left * (alone > due)).sum(axis=0)
            at_risk = left * (alone <= due) * np.clip(past_due / (4 * pace + 1), 0, 0.5)
            return bound, bound.astype(float) + at_risk.sum(axis=0) + now / (self._pace + 1)
        each = (np.maximum(alone - due, 0) * weight * left).sum(axis=0)
        # No order of the rest is less late than the soonest finishes matched to the dues in turn.
        in_turn = free[stage] + self._soonest[stage].take(ahead, mode="clip")
        matched = (np.maximum(in_turn - due, 0) * left).sum(axis=0) * int(weight.min())
        bound = total + np.maximum(each, matched)
        # The further off a batch, the less sure its finish, so one that is just in time counts a little.
        likely = (past_due + np.sqrt(past_due**2 + self._pace**2 * (ahead + 1.0))) / 2
        return bound, total.astype(float) + (likely * weight.astype(float) * left).sum(axis=0) + now * 1e-3
