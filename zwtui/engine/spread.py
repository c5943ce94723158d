"""How the sequences spread over the objective: counted where the list is complete, else sampled."""

from bisect import bisect_left
from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from zwtui.engine.objective import path_costs
from zwtui.engine.ranking.result import Posed, Ranking

_SEED = 1
_MOST_SAMPLES = 10_000
_BATCHES_SAMPLED = 1_000_000


class Spread(NamedTuple):
    """`below` counts the sequences under a cost. A sample is of all sequences, whatever the rules."""

    exact: bool
    total: int
    least: int
    most: int
    below: Callable[[int], int]


def spread(ranking: Ranking) -> Spread:
    if ranking.complete and ranking.count:
        return Spread(
            True, ranking.count, ranking.cost(0), ranking.cost(ranking.count - 1), ranking.count_below
        )
    costs = _sample(ranking.posed)
    return Spread(False, len(costs), costs[0], costs[-1], partial(bisect_left, costs))


@lru_cache(maxsize=1)
def _sample(posed: Posed) -> list[int]:
    problem = posed.problem
    batches = np.repeat(np.arange(problem.depot), problem.counts)
    size = min(_MOST_SAMPLES, _BATCHES_SAMPLED // problem.length)
    orders = np.random.default_rng(_SEED).permuted(np.tile(batches, (size, 1)), axis=1)
    return sorted(path_costs(problem.cost, orders))
