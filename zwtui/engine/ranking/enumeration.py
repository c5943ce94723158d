"""Every sequence: the costs of all suffixes, built from the back in NumPy and sorted once."""

from bisect import bisect_left
from collections.abc import Generator, Iterator
from itertools import combinations

import numpy as np

from zwtui.engine.ranking.problem import Found, Problem, Standing, count_sequences
from zwtui.engine.recipe import Ints, Order

_CELLS_A_STEP = 2_000_000


class AllRows:
    """Sorted costs, each with its sequence's place in dictionary order; sequences are made on demand."""

    def __init__(self, counts: tuple[int, ...], costs: Ints, places: Ints) -> None:
        self._counts = counts
        self._costs = costs
        self._places = places

    def __len__(self) -> int:
        return len(self._costs)

    def cost(self, index: int) -> int:
        return int(self._costs[index])

    def orders(self, start: int, stop: int) -> Ints:
        places = self._places[start:stop].copy()
        rows = np.arange(len(places))
        length = sum(self._counts)
        left = np.tile(self._counts, (len(places), 1))
        ways = np.full(len(places), count_sequences(self._counts))
        orders = np.empty((len(places), length), np.int64)
        for position in range(length):
            shares = ways[:, None] * left // (length - position)
            ends = shares.cumsum(axis=1)
            chosen = orders[:, position] = (ends > places[:, None]).argmax(axis=1)
            ways = shares[rows, chosen]
            places -= ends[rows, chosen] - ways
            left[rows, chosen] -= 1
        return orders

    def position(self, path: Found) -> int | None:
        key = (path.cost, self._place_of(path.order))
        index = bisect_left(range(len(self)), key, key=self._key)
        return index if index < len(self) and self._key(index) == key else None

    def _key(self, index: int) -> tuple[int, int]:
        return self.cost(index), int(self._places[index])

    def _place_of(self, order: Order) -> int:
        left, ways, place = list(self._counts), count_sequences(self._counts), 0
        for remaining, node in zip(range(len(order), 0, -1), order, strict=True):
            place += ways * sum(left[:node]) // remaining
            ways = ways * left[node] // remaining
            left[node] -= 1
        return place


def search(problem: Problem) -> Iterator[Standing | None]:
    barred = int(problem.cost.max()) * (problem.length + 1) + 1
    cost = np.where(problem.allowed, problem.cost, barred)
    if max(problem.counts) == 1:
        costs = _costs_of_permutations(cost, barred)
    else:
        costs = yield from _costs_with_repeats(problem, cost, barred)
    yield None
    place_bits = len(costs).bit_length()
    if barred.bit_length() + place_bits < 63:
        # One sort of cost and place packed together is several times faster than a stable argsort.
        costs <<= place_bits
        costs |= np.arange(len(costs))
        costs.sort()
        places = costs & ((1 << place_bits) - 1)
        costs >>= place_bits
    else:
        places = np.argsort(costs, kind="stable")
        costs = costs[places]
    kept = int(np.searchsorted(costs, barred))
    rows = AllRows(problem.counts, costs[:kept], places[:kept])
    yield Standing(rows, kept, rows.cost(0) if kept else 0, complete=True)


def _costs_of_permutations(cost: Ints, barred: int) -> Ints:
    """As below, for one batch a product: sets of one size have equally many orders, so share an array."""
    depot = len(cost) - 1
    cost = cost.astype(np.int32 if barred * (depot + 1) < 2**31 else np.int64)
    row_of_set = np.zeros(1 << depot, np.int64)
    firsts, costs = np.array([[depot]]), np.zeros((1, 1), cost.dtype)
    for size in range(1, depot + 1):
        members = np.array(list(combinations(range(depot), size)))
        sets = (1 << members).sum(axis=1)
        rests = row_of_set[sets[:, None] - (1 << members)]
        # Axes: the set, its first batch, its second, and the orders of the others.
        costs = costs.reshape(*firsts.shape, -1)[rests]
        costs += cost[members[:, :, None], firsts[rests]][..., None]
        row_of_set[sets], firsts = np.arange(len(sets)), members
    totals: Ints = np.minimum(
        costs.reshape(depot, -1) + cost[depot, :depot, None], barred, dtype=np.int64
    ).ravel()
    return totals


def _costs_with_repeats(problem: Problem, cost: Ints, barred: int) -> Generator[None, None, Ints]:
    """The cost of every path in dictionary order, `barred` for those that break a rule.

    A level maps the batches left to the cost of each of their orders, from its first batch to the depot,
    together with that first batch; one gather then puts any previous product in front.
    """
    depot, counts = problem.depot, problem.counts
    has_rules = not (problem.allowed | np.eye(depot + 1, dtype=bool)).all() or any(
        count > 1 and not problem.allowed[node, node] for node, count in enumerate(counts)
    )

    def behind(previous: int, costs: Ints, firsts: list[int], sizes: list[int]) -> Ints:
        extended = np.repeat(cost[previous].take(firsts), sizes)
        extended += costs
        return np.minimum(extended, barred, out=extended) if has_rules else extended

    level = {(0,) * depot: (np.zeros(1, np.int64), [depot], [1])}
    cells = 0
    for _ in range(problem.length):
        blocks: dict[tuple[int, ...], dict[int, Ints]] = {}
        for node in range(depot):
            for left, suffixes in level.items():
                if left[node] < counts[node]:
                    more = (*left[:node], left[node] + 1, *left[node + 1 :])
                    blocks.setdefault(more, {})[node] = behind(node, *suffixes)
                    cells += len(suffixes[0]) + 500
            if cells > _CELLS_A_STEP:
                cells = 0
                yield None
        level = {
            left: (np.concatenate(list(parts.values())), list(parts), [len(part) for part in parts.values()])
            for left, parts in blocks.items()
        }
    del blocks
    return behind(depot, *level[counts])
