"""The search of a plant that is too large to list: two annealers and a walk share one shortlist."""

from bisect import bisect_left
from collections.abc import Generator, Iterable, Iterator
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from zwtui.engine.plant.recipe import BatchSequence
from zwtui.engine.ranking.placed.cooling import Cooling
from zwtui.engine.ranking.placed.goal import Goal
from zwtui.engine.ranking.placed.walk import walk_on
from zwtui.engine.ranking.placed.workers import WORK_A_ROUND, Crew, Worker, scores_of
from zwtui.engine.ranking.problem import Found, Incumbent, Search, Standing, count_sequences
from zwtui.engine.ranking.shortlist import SHOWN, Shortlist

_FIRST_ROUND = 200
_MOST_SEQUENCES_TO_WALK = 10**11
_ROUNDS_TO_A_TURN_OF_A_LONG_WALK = 16
_WORK_WITH_NO_GAIN = 4_000 * WORK_A_ROUND


class PlacedSearch:
    """It works in rounds of counted work and takes in their finds in a fixed order, so it is repeatable."""

    def __init__(self, goal: Goal, incumbent: Incumbent) -> None:
        self._goal, self._incumbent = goal, incumbent
        self._list = Shortlist(goal.ceilings)
        self._crew = Crew(goal)
        self._tried: dict[BatchSequence, None] = {}
        self._walker: Worker[Any] | None = None
        self._walk_for = (1, 1)
        """How many rows the walk is to prove, and by how many measures."""

    def run(self, starts: Iterable[BatchSequence | None]) -> Search:
        """`starts` are sequences to begin from, preferred in that order; None is a step of finding one."""
        goal, shortlist = self._goal, self._list
        bounds = goal.lower_bounds()
        shortlist.raise_floor(self._folded(bounds))
        for start in starts:
            if start is not None:
                yield from self._offer(start)
            yield self._standing() if start is not None else None
        coolings = [Cooling(goal, number) for number in range(2)]
        can_be_walked = count_sequences(self._left()) <= _MOST_SEQUENCES_TO_WALK
        work = gained_at = 0
        for turn in count(1):
            changes, best = shortlist.changes, (shortlist.ceiling(1), shortlist.floor)
            if self._incumbent.row is not None:
                yield from self._offer(self._incumbent.row.sequence)
            workers: list[Worker[Any]] = [cooling.worker for cooling in coolings]
            if can_be_walked or turn % _ROUNDS_TO_A_TURN_OF_A_LONG_WALK == 0:
                workers[1] = self._ready_walker()
            for cooling in coolings:
                cooling.steer(*self._to_improve(bounds))
                cooling.worker.set_ceilings(self._unfolded(shortlist.ceiling(max(SHOWN, shortlist.wanted))))
            # Rounds are short at first, when they are uncompiled and most of them bring news.
            amount = min(WORK_A_ROUND, _FIRST_ROUND + work // 16)
            yield from self._crew.round(workers, amount)
            for worker in workers:
                for sequence, scores in worker.take_finds():
                    shortlist.keep(Found(self._folded(scores), sequence))
            if self._walker is not None and self._walker.is_done:
                shortlist.raise_floor(self._walk_ceiling())
                self._walker = None
            shortlist.trim()
            work += amount
            gained_at = work if best != (shortlist.ceiling(1), shortlist.floor) else gained_at
            yield self._standing() if shortlist.changes != changes else None
            if shortlist.floor >= shortlist.beyond or work > 2 * gained_at + _WORK_WITH_NO_GAIN:
                return

    def _left(self) -> Iterator[int]:
        """The batches of each row that are free to move; one where they run together."""
        for row, batches in enumerate(self._goal.layout.batches):
            left = batches - self._goal.head.count(row)
            yield min(left, 1) if self._goal.together else left

    def _offer(self, sequence: BatchSequence) -> Generator[None, None, None]:
        # The scores take the head for granted, and no move changes it.
        is_off_the_head = sequence[: len(self._goal.head)] != tuple(self._goal.head)
        if is_off_the_head or sequence in self._tried or self._list.holds(sequence):
            return
        self._tried[sequence] = None
        scores, barred = scores_of(self._goal, np.array([sequence]))
        if not barred[0]:
            self._list.keep(Found(self._folded(scores[:, 0].tolist()), sequence))
        yield

    def _to_improve(self, bounds: list[int]) -> tuple[BatchSequence, int]:
        """The best sequence, and how many of its first measures are known to be as low as they can be."""
        if not self._list.rows:
            return next(reversed(self._tried)), 0
        cost, sequence = self._list.rows[0]
        least = [self._list.floor // self._list.weights[0], *bounds[1:]]
        are_open = [score > bound for score, bound in zip(self._unfolded(cost), least, strict=True)]
        return sequence, are_open.index(True) if any(are_open) else 0

    def _ready_walker(self) -> Worker[Any]:
        """Tie-breaks never hold up a proof: the rows are proven by the first measure, and then by all."""
        shortlist = self._list
        if self._walker is None or self._walk_ceiling() <= shortlist.floor:
            rows = max(SHOWN, shortlist.wanted)
            for aim in (1, 1), (rows, 1), (rows, len(shortlist.weights)):
                self._walk_for = aim
                if self._walk_ceiling() > shortlist.floor:
                    break
            self._walker = Worker(self._goal, walk_on, self._goal.walk_task())
        self._walker.set_ceilings(self._unfolded(self._walk_ceiling()))
        return self._walker

    def _walk_ceiling(self) -> int:
        """It only falls during a walk, so at the end no sequence outside the shortlist is below it."""
        rows, depth = self._walk_for
        weight = self._list.weights[depth - 1]
        return self._list.ceiling(rows) // weight * weight

    def _folded(self, scores: list[int]) -> int:
        return sum(score * weight for score, weight in zip(scores, self._list.weights, strict=True))

    def _unfolded(self, cost: int) -> list[int]:
        scores = []
        for weight in self._list.weights:
            score, cost = divmod(cost, weight)
            scores.append(score)
        return scores

    def _standing(self) -> Standing:
        """Rows at the floor by the first measure are proven, and those at it by all are settled."""
        shortlist, standing = self._list, self._list.standing()
        least = shortlist.floor // shortlist.weights[0]
        proven = bisect_left(standing.rows.costs, least + 1)
        return replace(standing, proven=proven, settled=standing.proven)
