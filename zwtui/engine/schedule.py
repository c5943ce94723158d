"""The zero-wait schedule of one sequence, in ticks: delays, slack, makespan and timetable."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from zwtui.engine.recipe import Ints, Order, Recipe


class Passage(NamedTuple):
    """When batches (rows) reach each unit (columns), are processed there, and have left it."""

    enter: Ints
    start: Ints
    end: Ints
    leave: Ints


def passage(steps: Ints) -> Passage:
    """The passage of each row of `Recipe.steps`, measured from the batch's own start."""
    marks = np.zeros((len(steps), steps.shape[1] + 1), np.int64)
    np.cumsum(steps, axis=1, out=marks[:, 1:])
    # A move holds both its units, so leaving one unit overlaps entering the next.
    return Passage(enter=marks[:, 0:-2:2], start=marks[:, 1:-1:2], end=marks[:, 2::2], leave=marks[:, 3::2])


class Schedule:
    """Every batch of a sequence, started as early as the units allow."""

    def __init__(self, recipe: Recipe, order: Order) -> None:
        self.recipe = recipe
        self.order = order
        rows = np.array(order)
        following = np.roll(rows, -1)  # the last pair closes the cycle
        own = passage(recipe.steps[rows])
        cleaning = np.zeros_like(own.leave)
        if recipe.has_changeover:
            cleaning = np.column_stack([matrix[rows, following] for matrix in recipe.changeover_ticks])

        # Each unit asks for a delay between two batches; the largest wins, and the others have slack.
        needed = own.leave + cleaning - np.roll(own.enter, -1, axis=0)
        delays = needed.max(axis=1)
        self.slack: Ints = (delays[:, None] - needed)[:-1]
        self.changeover: Ints = cleaning[:-1]
        self.delays: Ints = delays[:-1]

        charged = (np.cumsum(delays) - delays)[:, None]
        self.enter, self.start, self.end, self.leave = (charged + times for times in own)
        self.makespan = int(self.leave[-1, -1])
        self.cycle = int(delays.sum())

    @cached_property
    def stage_idle(self) -> list[int]:
        return [int(idle) for idle in self.slack.sum(axis=0)]

    @property
    def idle(self) -> int:
        return sum(self.stage_idle)

    @property
    def total_changeover(self) -> int:
        return int(self.changeover.sum())

    def use_percent(self, stage: int) -> int:
        """The share of its time, from first batch to last, that a unit is not idle; 100 only if never."""
        span = int(self.leave[-1, stage] - self.enter[0, stage])
        idle = self.stage_idle[stage]
        return min(round(100 - 100 * idle / span), 99 if idle else 100) if span else 0

    def binding_stages(self, pair: int) -> list[int]:
        """The stages with no slack after batch `pair`: they set when the next batch starts."""
        return [int(stage) for stage in np.flatnonzero(self.slack[pair] == 0)]
