"""What every ranking method is given, and what it reports."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import comb
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from zwtui.engine.recipe import Ints, Order


@dataclass(frozen=True, eq=False)
class Problem:
    """The cheapest paths that visit node p `counts[p]` times, from the depot and back to it.

    `cost` (0 or more) and `allowed` have a row and a column a node, and last the depot's. Every count is
    1 or more. The diagonal is a node after itself, and is allowed only where its count is 2 or more.
    """

    cost: Ints
    allowed: NDArray[np.bool_]
    counts: tuple[int, ...]

    @property
    def depot(self) -> int:
        return len(self.counts)

    @property
    def length(self) -> int:
        return sum(self.counts)

    def cost_of(self, order: Order) -> int | None:
        """The exact cost of a path, or None where it uses a pair that is not allowed."""
        tails, heads = zip(*pairwise((self.depot, *order, self.depot)), strict=True)
        return sum(self.cost[tails, heads].tolist()) if self.allowed[tails, heads].all() else None


def count_sequences(counts: Iterable[int]) -> int:
    """Distinct sequences, before any rule. The number can be too long to print."""
    total, placed = 1, 0
    for count in counts:
        placed += count
        total *= comb(placed, count)
    return total


class Found(NamedTuple):
    cost: int
    order: Order


class Rows(Protocol):
    """Distinct paths, cheapest first."""

    def __len__(self) -> int: ...

    def cost(self, index: int) -> int: ...

    def orders(self, start: int, stop: int) -> Ints: ...

    def position(self, path: Found) -> int | None: ...


class ListedRows:
    """Rows that were found one by one."""

    def __init__(self, found: Sequence[Found] = ()) -> None:
        self.found = tuple(found)

    def __len__(self) -> int:
        return len(self.found)

    def cost(self, index: int) -> int:
        return self.found[index].cost

    def orders(self, start: int, stop: int) -> Ints:
        return np.array([path.order for path in self.found[start:stop]], np.int64)

    def position(self, path: Found) -> int | None:
        return self._positions.get(path)

    @cached_property
    def _positions(self) -> dict[Found, int]:
        return {path: index for index, path in enumerate(self.found)}


def count_below(rows: Rows, cost: int) -> int:
    return bisect_left(range(len(rows)), cost, key=rows.cost)


@dataclass(frozen=True)
class Standing:
    """What a search knows so far.

    The first `proven` rows are final: no path outside them is cheaper. No path at all is cheaper than
    `lower_bound`. With `complete`, the rows are every path there is, and all are proven.
    """

    rows: Rows
    proven: int = 0
    lower_bound: int = 0
    complete: bool = False


Method = Callable[[Problem], Iterator[Standing | None]]
"""A search that yields after every short step (None for no news) and ends with a complete standing.

It knows nothing of time or of how many rows are wanted: the caller stops pulling, and may go on later.
That is what makes the proven rows the same on every run.
"""
