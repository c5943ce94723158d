"""Measures as cost matrices: sums over the adjacent pairs of a sequence."""

import numpy as np

from zwtui.engine.measures import MAKESPAN, Measure
from zwtui.engine.recipe import Ints, Recipe
from zwtui.engine.schedule import passage

_ROWS_IN_CACHE = 32


def delay_matrix(recipe: Recipe) -> Ints:
    """How much later than a batch of each product (rows) one of each product (columns) can start."""
    own = passage(recipe.steps)
    enter = np.ascontiguousarray(own.enter.T)
    size = len(recipe.products)
    delays = np.zeros((size, size), np.int64)
    for top in range(0, size, _ROWS_IN_CACHE):
        rows = slice(top, top + _ROWS_IN_CACHE)
        for stage in range(len(recipe.stages)):
            needed = own.leave[rows, stage, None] - enter[stage]
            if recipe.has_changeover:
                needed += recipe.changeover_ticks[stage][rows]
            np.maximum(delays[rows], needed, out=delays[rows])
    return delays


def cost_matrix(recipe: Recipe, objective: Measure, delays: Ints) -> Ints:
    """The cost of each pair; the extra last row is the start and the extra column the end."""
    own = passage(recipe.steps)
    cost = np.zeros((len(delays) + 1,) * 2, np.int64)
    if objective == MAKESPAN:
        cost[:-1, :-1] = delays
        cost[:-1, -1] = own.leave[:, -1]
        return cost
    stages = [k for k, name in enumerate(recipe.stages) if objective.stage in (None, name)]
    cost[:-1, :-1] = (
        len(stages) * delays + own.enter[:, stages].sum(axis=1) - own.leave[:, stages].sum(axis=1)[:, None]
    )
    if recipe.has_changeover:
        for stage in stages:
            cost[:-1, :-1] -= recipe.changeover_ticks[stage]
    return cost


def path_costs(cost: Ints, orders: Ints) -> list[int]:
    """The total cost of each row of `orders`."""
    legs = cost[orders[:, :-1], orders[:, 1:]]
    # Idle at the very limits of a recipe can pass 64 bits.
    fits = int(legs.max(initial=0)) * orders.shape[1] < 2**62
    totals: list[int] = (
        legs.sum(axis=1, dtype=None if fits else object) + cost[-1, orders[:, 0]] + cost[orders[:, -1], -1]
    ).tolist()
    return totals
