"""The earliest schedule of one sequence, in ticks, and what it measures."""

from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from zwtui.engine.plant.recipe import BatchSequence, Ints, Recipe
from zwtui.engine.plant.rules import row_pairs

NONE = -1
"""In a table of batches or units: there is none."""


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


class Placement(NamedTuple):
    """Where and when each batch runs. The fields are those of `Schedule`, which derives all else."""

    on: Ints
    previous: Ints
    cleaning_before: Ints
    enter: Ints
    start: Ints
    end: Ints
    out: Ints
    leave: Ints
    cycle: int | None


class Schedule:
    """Tables have a row a batch and a column a stage.

    A batch moves in from `enter` to `start`, is processed until `end`, waits in its unit until `out`, and has
    moved out at `leave`. It is in a tank from `out` until `onward`.

    `on` is the unit that it takes, from 0, and `previous` the batch before it there, or NONE. Between the two
    come `cleaning_before`, then `idle_before`. Only the placement knows how units are taken: ask these tables
    and `batches_on`, and assume no order.
    """

    def __init__(self, recipe: Recipe, sequence: BatchSequence) -> None:
        self.recipe, self.sequence = recipe, sequence
        placed = _place_in_rotation(recipe, sequence)
        self.on, self.previous, self.cleaning_before = placed.on, placed.previous, placed.cleaning_before
        self.enter, self.start, self.end = placed.enter, placed.start, placed.end
        self.out, self.leave, self.cycle = placed.out, placed.leave, placed.cycle
        self.finish: Ints = self.leave.max(axis=1)
        self.makespan = int(self.finish.max())

    @cached_property
    def idle_before(self) -> Ints:
        clean = np.take_along_axis(self.leave, self.previous, axis=0) + self.cleaning_before
        return np.where(self.previous == NONE, 0, self.enter - clean)

    @property
    def changeover(self) -> Ints:
        """`cleaning_before` in the paper's shape, without the first batch's row."""
        return self.cleaning_before[1:]

    @property
    def slack(self) -> Ints:
        """`idle_before` in the paper's shape, without the first batch's row."""
        return self.idle_before[1:]

    @cached_property
    def following(self) -> Ints:
        """The next batch on the same unit, or NONE."""
        batches, stages = self.previous.shape
        # A batch that is first on its unit writes to the spare last row.
        following = np.full((batches + 1, stages), NONE)
        np.put_along_axis(following, self.previous, np.arange(batches)[:, None], axis=0)
        return following[:-1]

    def after(self, before: Ints) -> Ints:
        """`cleaning_before` or `idle_before`, moved to the batch that it follows."""
        return np.where(self.following == NONE, 0, np.take_along_axis(before, self.following, axis=0))

    def batches_on(self, stage: int, unit: int | None = None) -> Ints:
        """The batches that take a unit, or any unit of the stage, in the order in which they enter."""
        on = self.on[:, stage]
        batches = np.flatnonzero(on != NONE if unit is None else on == unit)
        in_time_order: Ints = batches[self.enter[batches, stage].argsort(kind="stable")]
        return in_time_order

    @cached_property
    def units_used(self) -> list[tuple[int, int]]:
        """The stage and number of each unit that takes a batch, in the plant's order."""
        firsts, stages = np.nonzero((self.previous == NONE) & (self.on != NONE))
        return sorted(zip(stages.tolist(), self.on[firsts, stages].tolist(), strict=True))

    @cached_property
    def forbidden_neighbours(self) -> list[tuple[int, int, int, int]]:
        """Where a `never` pair follow each other on a unit, though they are apart in the sequence.

        Each is the two products' rows, the stage and the unit.
        """
        found: set[tuple[int, int, int, int]] = set()
        if pairs := row_pairs(self.recipe, "never"):
            forbidden = np.zeros((len(self.recipe.rows),) * 2, bool)
            for pair in pairs:
                forbidden[pair] = True
            rows = np.array(self.sequence)
            are_apart = (self.previous != NONE) & (self.previous != np.arange(len(rows))[:, None] - 1)
            batches, stages = np.nonzero(are_apart & forbidden[rows[self.previous], rows[:, None]])
            columns = rows[self.previous[batches, stages]], rows[batches], stages, self.on[batches, stages]
            found.update(zip(*(column.tolist() for column in columns), strict=True))
        return sorted(found)

    @cached_property
    def onward(self) -> Ints:
        """When a batch enters its next stage; at its last, the end of processing."""
        return np.column_stack([self.enter[:, 1:], self.end[:, -1]])

    @cached_property
    def waited(self) -> Ints:
        """The time from the end of processing to the move into the next stage."""
        return self.onward - self.end

    @cached_property
    def moving(self) -> Ints:
        """The time that the moves in and out hold the unit."""
        return self.start - self.enter + self.leave - self.out

    @cached_property
    def stage_idle(self) -> list[int]:
        return [int(idle) for idle in self.idle_before.sum(axis=0)]

    @property
    def idle(self) -> int:
        return sum(self.stage_idle)

    @property
    def total_changeover(self) -> int:
        return int(self.cleaning_before.sum())

    @property
    def switches(self) -> int:
        return sum(
            one != other for one, other in pairwise(self.recipe.product_of[row] for row in self.sequence)
        )

    @property
    def wait(self) -> int:
        return _total(self.waited.sum(axis=1))

    @property
    def flowtime(self) -> int:
        return _total(self.finish - self.recipe.ready_ticks[list(self.sequence)])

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

    def use_percent(self, stage: int, unit: int = 0) -> int:
        """The share of its time, from first batch to last, that a unit is not idle; 100 only if never."""
        batches = self.batches_on(stage, unit)
        span = int(self.leave[batches[-1], stage] - self.enter[batches[0], stage]) if len(batches) else 0
        idle = int(self.idle_before[batches, stage].sum())
        return min(round(100 - 100 * idle / span), 99 if idle else 100) if span else 0

    def binding_stages(self, batch: int) -> list[int]:
        """The stages that hold a batch back: its unit there has only just become ready."""
        is_binding = (self.idle_before[batch] == 0) & (self.previous[batch] != NONE)
        return [int(stage) for stage in np.flatnonzero(is_binding)]


def _total(ticks: Ints) -> int:
    """The sum as a Python integer, as it can pass 64 bits."""
    return sum(ticks.tolist())


def _place_in_rotation(recipe: Recipe, sequence: BatchSequence) -> Placement:
    """The earliest placement in which a stage's units take the batches in turn."""
    rows, batches, units = np.array(sequence), np.arange(len(sequence))[:, None], np.array(recipe.units)
    steps, previous = recipe.steps[rows], np.maximum(batches - units, NONE)
    cleaning = np.zeros_like(previous)
    if recipe.has_changeover:
        # NONE picks the last batch, whose cleaning closes the cycle.
        for stage, matrix in enumerate(recipe.changeover_ticks):
            cleaning[:, stage] = matrix[rows[previous[:, stage]], rows]
    if recipe.is_zero_wait_line:
        on = np.zeros_like(previous)
        enter, out, cycle = _without_waits(steps, cleaning, recipe.ready_ticks[rows])
    else:
        on, cycle = batches % units, None
        enter, out = _with_waits(recipe, sequence, cleaning)
    cleaning[previous == NONE] = 0
    start = enter + steps[:, 0:-1:2]
    end, leave = start + steps[:, 1::2], out + steps[:, 2::2]
    return Placement(on, previous, cleaning, enter, start, end, out, leave, cycle)


def _without_waits(steps: Ints, cleaning: Ints, ready: Ints) -> tuple[Ints, Ints, int]:
    """`enter`, `out` and the cycle time. Two batches start as far apart as any one unit needs."""
    own = passage(steps)
    delays = (np.roll(own.leave, 1, axis=0) + cleaning - own.enter).max(axis=1)
    charged = np.cumsum(delays) - delays[0]
    charged += np.maximum.accumulate(ready - charged)
    return charged[:, None] + own.enter, charged[:, None] + own.end, int(delays.sum())


def _with_waits(recipe: Recipe, sequence: BatchSequence, cleaning: Ints) -> tuple[Ints, Ints]:
    """`enter` and `out`. No constraint leads to an earlier batch, so each takes a pass forward and back."""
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
