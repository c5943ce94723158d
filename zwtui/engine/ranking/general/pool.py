"""The sequences that a general search has found, and the floor that decides which of them are proven."""

from bisect import bisect_right, insort
from collections.abc import Iterator, Sequence
from math import prod

import numpy as np

from zwtui.engine.plant.recipe import BatchSequence
from zwtui.engine.ranking.choices import Choices
from zwtui.engine.ranking.general.simulator import Simulator
from zwtui.engine.ranking.problem import ExactArray, Found, ListedRows, Standing, holding

SHOWN = 24
Work = Iterator[float]
"""Steps, each with about how many microseconds it takes. Counting, not timing, keeps a search repeatable."""


class Pool:
    """A cost here is all the measures in turn, as one number. No sequence outside costs less than `floor`."""

    def __init__(self, choices: Choices, plant: Simulator) -> None:
        self.choices, self.plant = choices, plant
        self.weights = [prod(plant.ceilings[place + 1 :]) for place in range(len(plant.ceilings))]
        self.beyond = prod(plant.ceilings)
        self.kind = holding(self.beyond)
        self.floor = 0
        self.rows: list[Found] = []
        self.changes = 0
        self._held: set[BatchSequence] = set()

    @property
    def proven(self) -> int:
        return bisect_right(self.rows, self.floor, key=lambda row: row.cost)

    @property
    def wanted(self) -> int:
        """How many rows to prove next: the best alone is far easier."""
        return SHOWN << (self.proven // SHOWN).bit_length() if self.proven else 1

    def ceiling(self, rows: int) -> int:
        """The cost that a sequence must beat to be among the best `rows`."""
        return self.rows[rows - 1].cost if len(self.rows) >= rows else self.beyond

    def holds(self, sequence: BatchSequence) -> bool:
        return sequence in self._held

    def raise_floor(self, floor: int) -> None:
        self.changes += floor > self.floor
        self.floor = max(self.floor, floor)

    def folded(self, totals: Sequence[ExactArray] | ExactArray) -> ExactArray:
        cost: ExactArray = totals[0].astype(self.kind)
        for total, ceiling in zip(totals[1:], self.plant.ceilings[1:], strict=True):
            cost = cost * ceiling + total.astype(self.kind)
        return cost

    def work(self, sequences: int, batches: int = 1) -> float:
        """About how many microseconds it takes to add so many batches to so many sequences."""
        rows = self.plant.recent.stop
        return batches * (15 + rows + sequences * rows * (0.005 if self.plant.kind != "object" else 0.2))

    def offer(self, sequences: ExactArray, keep_all: bool = False) -> ExactArray:
        """The cost of each sequence, a row each, `beyond` if it breaks a rule; the best few are kept."""
        costs = self.folded(self.plant.totals(sequences.T))
        costs[self.choices.breaches(sequences) > 0] = self.beyond
        rows = len(self.rows) + len(sequences) if keep_all else max(SHOWN, self.wanted)
        promising = np.flatnonzero(costs < self.ceiling(rows))
        for index in promising[np.argsort(costs[promising], kind="stable")]:
            if costs[index] >= self.ceiling(rows):
                break
            sequence = tuple(sequences[index].tolist())
            if sequence not in self._held:
                self._held.add(sequence)
                # After its equals, so that proven rows keep their places.
                insort(self.rows, Found(int(costs[index]), sequence), key=lambda row: row.cost)
                self.changes += 1
        return costs

    def standing(self) -> Standing:
        weight, proven = self.weights[0], self.proven
        rows = [Found(row.cost // weight, row.sequence) for row in self.rows[: proven + SHOWN]]
        bound = min(self.floor, self.ceiling(1)) // weight
        return Standing(
            ListedRows(rows), proven, bound, complete=self.floor >= self.beyond, depth=len(self.weights)
        )
