"""Which fractional arc to branch on, by the record of earlier branchings (pseudo-costs).

Trial solves of the candidates were measured to cost more than they save.
"""

from collections import defaultdict, deque
from statistics import fmean
from typing import NamedTuple

import numpy as np

from zwtui.engine.ranking.pairwise.branch_and_cut.relaxation import Relaxation, Solution

_CANDIDATES = 30
_GAINS_KEPT = 8


class Side(NamedTuple):
    """One child of a branching: its arc as two nodes, how far it moves the arc's use, and from what bound."""

    pair: tuple[int, int]
    move: float
    value: float


class Brancher:
    """Keeps the gain in bound a unit of move, for each arc and direction, from tree to tree."""

    def __init__(self) -> None:
        self._gains: defaultdict[tuple[tuple[int, int], bool], deque[float]] = defaultdict(
            lambda: deque(maxlen=_GAINS_KEPT)
        )

    def learn(self, side: Side, value: float) -> None:
        self._gains[side.pair, side.move > 0].append(max(0.0, value - side.value) / abs(side.move))

    def choose(self, lp: Relaxation, solution: Solution) -> tuple[int, Side, Side]:
        """A place in the solution's support, with its down and up sides."""
        part = solution.uses % 1
        # With no record, a dear arc near one half is the best guess.
        promise = np.minimum(part, 1 - part) * np.sqrt(1 + lp.cost[solution.support])
        fractional = np.flatnonzero(solution.fractional)
        candidates = fractional[np.argsort(-promise[fractional], kind="stable")][:_CANDIDATES]
        pairs = zip(*(ends.tolist() for ends in lp.flow(solution.support[candidates])), strict=True)
        choices = [
            (index, Side(pair, -part[index], solution.value), Side(pair, 1 - part[index], solution.value))
            for index, pair in zip(candidates.tolist(), pairs, strict=True)
        ]
        return max(choices, key=lambda choice: self._expected(choice[1]) * self._expected(choice[2]))

    def _expected(self, side: Side) -> float:
        gains = self._gains.get((side.pair, side.move > 0))
        return fmean(gains) * abs(side.move) + 1e-3 if gains else 0.0
