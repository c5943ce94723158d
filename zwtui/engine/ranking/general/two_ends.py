"""Building sequences from both ends, for a beam. With unlimited tanks this bounds far better than one end."""

from collections.abc import Generator
from itertools import pairwise

import numpy as np

from zwtui.engine.measures import MAKESPAN
from zwtui.engine.ranking.general.beam import Level, Options
from zwtui.engine.ranking.general.plant import Plant
from zwtui.engine.ranking.general.pool import Pool
from zwtui.engine.ranking.problem import Whole
from zwtui.engine.recipe import Ints
from zwtui.engine.stages import UNLIMITED

TUNE = {"a": 1.0}


def applies(plant: Plant) -> bool:
    """Where the makespan is the same with time, stages and sequence all reversed, and no batch blocks."""
    recipe = plant.recipe
    stages = range(len(recipe.stages) - 1)
    return (
        plant.measures == (MAKESPAN,)
        and not (recipe.has_changeover or recipe.has_ready or recipe.active_rules or len(plant.parallel))
        and all(recipe.settings_of(stage).tanks == UNLIMITED for stage in stages)
        and all(wait is None for waits in recipe.wait_ticks for wait in waits[:-1])
    )


class TwoEnds:
    """A state is when each stage is free of the head, and the same of the tail in reversed time and stages.

    Move p puts product p after the head, and that plus the number of products puts it before the tail.
    """

    spare = 1

    def __init__(self, pool: Pool) -> None:
        plant = pool.plant
        self._recipe = plant.recipe
        self._stages = len(plant.units)
        whole = plant.leave[-1]
        self._sides = [(plant.enter, plant.leave), ((whole - plant.leave)[::-1], (whole - plant.enter)[::-1])]
        self._busy = plant.leave - plant.enter
        self._kind = plant.kind

    def root(self) -> Whole:
        present = np.flatnonzero(self._recipe.batches)
        return np.concatenate([enter[:, present].min(axis=1) for enter, _ in self._sides])[:, None]

    def _after(self, side: int, free: Whole, rows: Ints) -> Whole:
        """Changes `free`."""
        enter, leave = self._sides[side]
        free -= enter.take(rows, axis=1)
        for earlier, later in pairwise(free):
            np.maximum(earlier, later, out=later)
        free += leave.take(rows, axis=1)
        return free

    def options(self, level: Level, position: int, ceiling: int) -> Options:
        products, count = level.left.shape
        parents, rows = np.divmod(np.flatnonzero(level.left.T), products)
        ends = level.state[: self._stages], level.state[self._stages :]
        work = self._busy @ level.left.astype(self._kind)
        tried = []
        for side, turn in enumerate((slice(None), slice(None, None, -1))):
            free = self._after(side, ends[side].take(parents, axis=1), rows)
            through = (work[turn] + ends[1 - side][::-1]).take(parents, axis=1)
            through -= self._busy[turn].take(rows, axis=1)
            through += free
            tried.append((through.max(axis=0), through, free))

        # Each partial sequence grows at the end that leaves it fewer options, or else higher bounds.
        bounds = [bound for bound, _, _ in tried]
        lead: Whole = np.bincount(parents, (bounds[0] < ceiling) * 1.0 - (bounds[1] < ceiling), count)
        lead = lead + np.sign(np.bincount(parents, (bounds[1] - bounds[0]).astype(float), count)) / 2
        at_tail = (lead > 0)[parents]
        share = (position + 1) / self._recipe.batch_count
        parts = []
        for side, (bound, through, _) in enumerate(tried):
            kept = np.flatnonzero((at_tail == side) & (bound < ceiling))
            guide = self._guide(bound[kept], through.take(kept, axis=1), share)
            parts.append((parents[kept], rows[kept] + side * products, bound[kept], guide))
        return Options(*map(np.concatenate, zip(*parts, strict=True)))

    def _guide(self, bound: Whole, through: Whole, share: float) -> Whole:
        trust = share * TUNE["a"]
        return np.asarray(trust * bound.astype(float) + (1 - trust) * through.mean(axis=0, dtype=float))

    def place(self, level: Level, moves: Ints, position: int) -> None:
        sides, rows = np.divmod(moves, len(level.left))
        for side, end in enumerate((level.state[: self._stages], level.state[self._stages :])):
            columns = np.flatnonzero(sides == side)
            end[:, columns] = self._after(side, end.take(columns, axis=1), rows[columns])
        level.left[rows, np.arange(len(rows))] -= 1

    def needed(self, level: Level, rows: int) -> Generator[float, None, Ints]:
        yield 0
        return np.arange(level.left.shape[1])

    def orders(self, moves: Whole) -> Whole:
        at_tail, rows = np.divmod(moves, len(self._recipe.products))
        length = moves.shape[1]
        places = np.where(at_tail, length - at_tail.cumsum(axis=1), (1 - at_tail).cumsum(axis=1) - 1)
        orders: Whole = np.empty_like(rows)
        np.put_along_axis(orders, places, rows, axis=1)
        return orders
