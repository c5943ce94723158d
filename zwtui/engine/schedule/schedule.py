"""The earliest schedule of one sequence, in ticks, and what it measures."""

from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from zwtui.engine.plant.recipe import BatchSequence, Ints, Recipe


class Passage(NamedTuple):
    """When batches (rows) reach each unit (columns), are processed there, and have left it."""

    enter: Ints
    start: Ints
    end: Ints
    leave: Ints


def passage(steps: Ints) -> Passage:
    """The passage of each row of `Recipe.steps` if it never waits, measured from the batch's own start."""
    marks = np.zeros((len(steps), steps.shape[1] + 1), np.int64)
    np.cumsum(steps, axis=1, out=marks[:, 1:])
    # A move holds both its units, so leaving one unit overlaps entering the next.
    return Passage(enter=marks[:, 0:-2:2], start=marks[:, 1:-1:2], end=marks[:, 2::2], leave=marks[:, 3::2])


class Schedule:
    """Tables have a row a batch and a column a stage.

    A batch moves in from `enter` to `start`, is processed until `end`, waits in its unit until `out`, and has
    moved out at `leave`. It is in a tank from `out` until it enters the next stage. `changeover` and `slack`
    lack the first batch's row: they are the cleaning, then the idle time, before a batch on its unit.
    """

    def __init__(self, recipe: Recipe, sequence: BatchSequence) -> None:
        self.recipe = recipe
        self.sequence = sequence
        self._rows = rows = np.array(sequence)
        steps = recipe.steps[rows]
        # The batch that used the unit before; negative where there is none.
        previous = np.arange(len(rows))[:, None] - np.array(recipe.units)
        cleaning = np.zeros_like(previous)
        if recipe.has_changeover:
            for stage, matrix in enumerate(recipe.changeover_ticks):
                cleaning[:, stage] = matrix[rows[previous[:, stage] % len(rows)], rows]

        self.cycle: int | None = None
        if recipe.is_zero_wait_line:
            self.enter, self.out, self.cycle = _without_waits(steps, cleaning, recipe.ready_ticks[rows])
        else:
            self.enter, self.out = _with_waits(recipe, sequence, cleaning)
        self.start: Ints = self.enter + steps[:, 0:-1:2]
        self.end: Ints = self.start + steps[:, 1::2]
        self.leave: Ints = self.out + steps[:, 2::2]
        self.finish: Ints = self.leave[:, -1]
        self.makespan = int(self.finish.max())

        clean = np.take_along_axis(self.leave, np.maximum(previous, 0), axis=0) + cleaning
        self.changeover: Ints = np.where(previous < 0, 0, cleaning)[1:]
        self.slack: Ints = np.where(previous < 0, 0, self.enter - clean)[1:]

    @cached_property
    def on(self) -> Ints:
        """Which unit of its stage a batch takes, from 0."""
        units: Ints = np.arange(len(self.sequence))[:, None] % np.array(self.recipe.units)
        return units

    @cached_property
    def waited(self) -> Ints:
        """From the end of processing to the move into the next stage."""
        return np.column_stack([self.enter[:, 1:], self.end[:, -1]]) - self.end

    def following(self, before: Ints) -> Ints:
        """`changeover` or `slack` as what follows each batch on its own unit."""
        after = np.zeros_like(self.enter)
        for stage, units in enumerate(self.recipe.units):
            after[:-units, stage] = before[units - 1 :, stage]
        return after

    @cached_property
    def stage_idle(self) -> list[int]:
        return [int(idle) for idle in self.slack.sum(axis=0)]

    @property
    def idle(self) -> int:
        return sum(self.stage_idle)

    @property
    def total_changeover(self) -> int:
        return int(self.changeover.sum())

    @property
    def switches(self) -> int:
        return sum(one != other for one, other in pairwise(self.sequence))

    @property
    def wait(self) -> int:
        return _total(self.waited.sum(axis=1))

    @property
    def flowtime(self) -> int:
        return _total(self.finish - self.recipe.ready_ticks[self._rows])

    @cached_property
    def margins(self) -> list[int | None]:
        """How long before it is due each batch finishes: negative if late, None with no due date."""
        dues = (self.recipe.due_ticks[row] for row in self.sequence)
        return [
            None if due is None else due - finish
            for due, finish in zip(dues, self.finish.tolist(), strict=True)
        ]

    @property
    def late(self) -> int:
        return sum((margin or 0) < 0 for margin in self.margins)

    @property
    def tardiness(self) -> int:
        """In ticks times `Recipe.weight_scale`."""
        weights = self.recipe.whole_weights
        return sum(
            weights[row] * max(0, -(margin or 0))
            for row, margin in zip(self.sequence, self.margins, strict=True)
        )

    def batches_on(self, stage: int, unit: int) -> slice:
        return slice(unit, None, self.recipe.units[stage])

    def use_percent(self, stage: int, unit: int = 0) -> int:
        """The share of its time, from first batch to last, that a unit is not idle; 100 only if never."""
        batches = range(len(self.sequence))[self.batches_on(stage, unit)]
        span = int(self.leave[batches[-1], stage] - self.enter[unit, stage]) if batches else 0
        idle = int(self.slack[[batch - 1 for batch in batches[1:]], stage].sum())
        return min(round(100 - 100 * idle / span), 99 if idle else 100) if span else 0

    def binding_stages(self, pair: int) -> list[int]:
        """The stages with no slack before batch `pair` + 1: they hold it back."""
        has_one_before = np.array(self.recipe.units) <= pair + 1
        return [int(stage) for stage in np.flatnonzero((self.slack[pair] == 0) & has_one_before)]


def _total(ticks: Ints) -> int:
    """A sum over all batches can pass 64 bits."""
    return sum(ticks.tolist())


def _without_waits(steps: Ints, cleaning: Ints, ready: Ints) -> tuple[Ints, Ints, int]:
    """Each unit asks for a delay between two batches, and the largest wins. The first closes the cycle."""
    own = passage(steps)
    delays = (np.roll(own.leave, 1, axis=0) + cleaning - own.enter).max(axis=1)
    charged = np.cumsum(delays) - delays[0]
    charged += np.maximum.accumulate(ready - charged)
    return charged[:, None] + own.enter, charged[:, None] + own.end, int(delays.sum())


def _with_waits(recipe: Recipe, sequence: BatchSequence, cleaning: Ints) -> tuple[Ints, Ints]:
    """No constraint leads back to an earlier batch, so each takes a pass forward and a pass back."""
    stages = range(len(recipe.stages))
    units, tanks = recipe.units, [recipe.settings_of(stage).tanks for stage in stages]
    moves = recipe.steps[:, ::2].tolist()
    stays = (recipe.steps[:, 0:-1:2] + recipe.steps[:, 1::2]).tolist()
    enters: list[list[int]] = []
    outs: list[list[int]] = []
    for batch, (row, cleanings) in enumerate(zip(sequence, cleaning.tolist(), strict=True)):
        stay, limits = stays[row], recipe.wait_ticks[row]
        enter, tank_empty = [0] * len(stages), [0] * len(stages)
        now = int(recipe.ready_ticks[row])
        for k in stages:
            if batch:
                now = max(now, enters[-1][k])
            if (before := batch - units[k]) >= 0:
                now = max(now, outs[before][k] + moves[sequence[before]][k + 1] + cleanings[k])
            if 0 < tanks[k] <= batch:
                before = batch - int(tanks[k])
                tank_empty[k] = enters[before][k + 1] + moves[sequence[before]][k + 1]
            enter[k] = now
            now = max(now + stay[k], tank_empty[k])

        out = [now] * len(stages)
        for k in reversed(stages[:-1]):
            if (limit := limits[k]) is not None:
                enter[k] = max(enter[k], enter[k + 1] - stay[k] - limit)
            out[k] = max(enter[k] + stay[k], tank_empty[k]) if tanks[k] else enter[k + 1]
        enters.append(enter)
        outs.append(out)
    return np.array(enters, np.int64), np.array(outs, np.int64)
