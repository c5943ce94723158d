"""A ranking as the rest of the program sees it: in the recipe's rows, with makespan and idle."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from zwtui.engine.measures import IDLE, MAKESPAN, Objective
from zwtui.engine.objective import cost_matrix, delay_matrix, path_costs
from zwtui.engine.ranking.problem import Found, Problem, Standing, count_below
from zwtui.engine.recipe import Ints, Order, Recipe
from zwtui.engine.rules import allowed_pairs
from zwtui.engine.schedule import Schedule

_BATCHES_A_CHUNK = 200_000


class Posed:
    """A recipe and an objective as a Problem, whose nodes are the products that have batches."""

    def __init__(self, recipe: Recipe, objective: Objective) -> None:
        self.recipe = recipe
        self.objective = objective
        self.rows = np.flatnonzero(recipe.batches)
        kept = np.ix_(*[[*self.rows, len(recipe.products)]] * 2)
        delays = delay_matrix(recipe)
        self.costs = {
            wanted: cost_matrix(recipe, wanted, delays)[kept]
            for wanted in {MAKESPAN, IDLE, *objective.measures}
        }
        counts = tuple(count for count in recipe.batches if count)
        allowed = allowed_pairs(recipe)[kept]
        allowed[np.diag_indices_from(allowed)] &= np.array([*counts, 1]) > 1
        self.problem = Problem(self.costs[objective.first], allowed, counts)

    def path(self, order: Order) -> Found | None:
        """A sequence of the recipe as a path of the problem; None where it breaks a rule."""
        nodes = tuple(np.searchsorted(self.rows, order).tolist())
        cost = self.problem.cost_of(nodes)
        return None if cost is None else Found(cost, nodes)


class Entry(NamedTuple):
    """A row of a ranking. `cost` is of the first measure, and `values` of it and each tie-break."""

    rank: int
    order: Order
    cost: int
    makespan: int
    idle: int
    proven: bool
    settled: bool
    values: tuple[int, ...]


@dataclass(frozen=True)
class Ranking:
    """An unchanging view of a search at one moment."""

    posed: Posed
    standing: Standing
    seconds: float = 0.0

    @property
    def recipe(self) -> Recipe:
        return self.posed.recipe

    @property
    def objective(self) -> Objective:
        return self.posed.objective

    @property
    def proven(self) -> int:
        return self.standing.proven

    @property
    def settled(self) -> int:
        return self.standing.proven

    def is_final(self, top: int) -> bool:
        """Whether searching on can do no more for the best `top` rows."""
        return self.complete or self.settled >= top

    @property
    def complete(self) -> bool:
        return self.standing.complete

    @property
    def lower_bound(self) -> int:
        return self.standing.lower_bound

    @property
    def count(self) -> int:
        return len(self.standing.rows)

    @property
    def impossible(self) -> bool:
        """Whether it is proven that no sequence meets the rules."""
        return self.complete and not self.count

    @cached_property
    def best(self) -> Entry | None:
        return next(self.entries(0, 1), None)

    @property
    def gap(self) -> float:
        """How far the best may be from the optimum, as a share of the best."""
        cost = self.cost(0) if self.count else 0
        return (cost - self.lower_bound) / cost if cost else 0.0

    def cost(self, index: int) -> int:
        return self.standing.rows.cost(index)

    def count_below(self, cost: int) -> int:
        return count_below(self.standing.rows, cost)

    def position(self, order: Order) -> int | None:
        path = self.posed.path(order)
        return None if path is None else self.standing.rows.position(path)

    def entries(self, start: int = 0, stop: int | None = None) -> Iterator[Entry]:
        """Rows from `start` up to `stop`, made a chunk at a time so that millions can stream."""
        stop = self.count if stop is None else min(stop, self.count)
        chunk = max(1, _BATCHES_A_CHUNK // self.posed.problem.length)
        for top in range(start, stop, chunk):
            yield from self._entries(top, self.standing.rows.orders(top, min(top + chunk, stop)))

    def _entries(self, top: int, paths: Ints) -> Iterator[Entry]:
        figures = {wanted: path_costs(cost, paths) for wanted, cost in self.posed.costs.items()}
        ranks = range(top + 1, top + len(paths) + 1)
        orders = map(tuple, self.posed.rows[paths].tolist())
        proven = [rank <= self.standing.proven for rank in ranks]
        values = zip(*(figures[measure] for measure in self.objective.measures), strict=True)
        first = figures[self.objective.first]
        return map(Entry, ranks, orders, first, figures[MAKESPAN], figures[IDLE], proven, proven, values)

    def unlisted(self, schedule: Schedule) -> Entry:
        """A sequence that the list does not hold, as a row of rank 0."""
        values = tuple(measure.of(schedule) for measure in self.objective.measures)
        return Entry(0, schedule.order, values[0], schedule.makespan, schedule.idle, False, False, values)
