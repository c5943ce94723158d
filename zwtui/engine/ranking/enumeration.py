"""Every sequence: from each measure's values in dictionary order to one sorted list."""

from collections.abc import Generator, Iterable, Sequence
from math import prod

import numpy as np

from zwtui.engine.ranking.choices import Choices
from zwtui.engine.ranking.problem import Mask, Search, Standing, Whole, holding
from zwtui.engine.recipe import Ints, Order

Listing = Generator[None, None, tuple[Sequence[Whole], Mask | None]]
"""It gives a column a measure, and which paths break a rule if any can; paths are in dictionary order."""


class AllRows:
    """Sorted costs, each with its path's place in dictionary order; sequences are made on demand."""

    def __init__(self, choices: Choices, costs: Whole, places: Ints) -> None:
        self._choices = choices
        self.costs = costs
        self._places = places

    def orders(self, indices: Iterable[int]) -> Ints:
        places = self._places[np.fromiter(indices, np.int64)]
        rows = np.arange(len(places))
        length = sum(self._choices.counts)
        left = np.tile(self._choices.counts, (len(places), 1))
        ways = np.full(len(places), self._choices.count)
        paths = np.empty((len(places), length), np.int64)
        for position in range(length):
            shares = ways[:, None] * left // (length - position)
            ends = shares.cumsum(axis=1)
            chosen = paths[:, position] = (ends > places[:, None]).argmax(axis=1)
            ways = shares[rows, chosen]
            places -= ends[rows, chosen] - ways
            left[rows, chosen] -= 1
        return self._choices.orders(paths)

    def position(self, order: Order) -> int | None:
        if self._choices.breaches(np.array([order]))[0]:
            return None
        path = self._choices.path(order)
        left, ways, place = list(self._choices.counts), self._choices.count, 0
        for remaining, node in zip(range(len(path), 0, -1), path, strict=True):
            place += ways * sum(left[:node]) // remaining
            ways = ways * left[node] // remaining
            left[node] -= 1
        return int((self._places == place).argmax())


def search(choices: Choices, listing: Listing) -> Search:
    columns, barred = yield from listing
    yield None
    least = int(columns[0].min())
    places = yield from _sorted_places(columns)
    if barred is not None:
        places = places[~barred[places]]
    rows = AllRows(choices, columns[0].take(places) + least, places)
    yield Standing(rows, len(places), int(rows.costs[0]) if len(places) else 0, True, len(places))


def _sorted_places(columns: Sequence[Whole]) -> Generator[None, None, Whole]:
    """One sort of the columns and the place packed together is several times faster than a stable argsort.

    What does not fit one number is sorted in several passes, the last columns first. Each column is left
    less its least value.
    """
    count = len(columns[0])
    place_bits = count.bit_length()
    room = 1 << (62 - place_bits)
    digits: list[tuple[Whole, int]] = []
    for column in columns:
        column -= column.min()
        span = int(column.max()) + 1
        if span > room:
            column, span = np.unique(column, return_inverse=True)[1], count
        digits.append((column.astype(holding(span), copy=False), span))
    places = None
    while digits:
        taken = [digits.pop()]
        while digits and digits[-1][1] * prod(span for _, span in taken) <= room:
            taken.append(digits.pop())
        key = taken.pop()[0].astype(np.int64)
        for digit, span in reversed(taken):
            key *= span
            key += digit
        key = key if places is None else key[places]
        key <<= place_bits
        key |= np.arange(count, dtype=np.int32)
        key.sort()
        key &= (1 << place_bits) - 1
        places = key if places is None else places[key]
        yield
    assert places is not None
    return places
