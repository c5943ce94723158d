"""The sequences that a search has found, and the floor that decides which of them are proven."""

from bisect import bisect_right, insort
from collections.abc import Sequence
from math import prod

from zwtui.engine.plant.recipe import BatchSequence
from zwtui.engine.ranking.problem import Found, ListedRows, Standing

SHOWN = 24


class Shortlist:
    """A cost here is all the measures in turn, as one number. No sequence outside costs less than `floor`."""

    def __init__(self, ceilings: Sequence[int]) -> None:
        """`ceilings`: more than any sequence has of each measure."""
        self.weights = [prod(ceilings[place + 1 :]) for place in range(len(ceilings))]
        self.beyond = prod(ceilings)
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

    def keep(self, found: Found) -> None:
        if found.sequence not in self._held:
            self._held.add(found.sequence)
            # After its equals, so that proven rows keep their places.
            insort(self.rows, found, key=lambda row: row.cost)
            self.changes += 1

    def trim(self) -> None:
        """Forget the rows that are neither shown nor wanted for a proof. They are above the floor."""
        kept = max(self.wanted, self.proven + SHOWN)
        self._held.difference_update(row.sequence for row in self.rows[kept:])
        del self.rows[kept:]

    def standing(self) -> Standing:
        weight, proven = self.weights[0], self.proven
        rows = [Found(row.cost // weight, row.sequence) for row in self.rows[: proven + SHOWN]]
        bound = min(self.floor, self.ceiling(1)) // weight
        return Standing(
            ListedRows(rows), proven, bound, complete=self.floor >= self.beyond, depth=len(self.weights)
        )
