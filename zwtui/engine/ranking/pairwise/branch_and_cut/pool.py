"""The paths found so far, by any means, and the bound that decides which of them are proven."""

import heapq
from collections.abc import Iterator

import numpy as np

from zwtui.engine.plant.recipe import BatchSequence
from zwtui.engine.ranking.pairwise.branch_and_cut import heuristics
from zwtui.engine.ranking.pairwise.branch_and_cut.network import Floats, Flow, Network
from zwtui.engine.ranking.pairwise.branch_and_cut.trails import flow_of, tour_of, trails
from zwtui.engine.ranking.problem import Found, ListedRows, Standing

_UNPROVEN_SHOWN = 20
_ROWS_A_REPORT = 10
_NEARBY_TRIED = 12
_IMPROVING_MOVES = 30


class PathPool:
    """Costs here are the network's. `bound` is the least that a path not yet found can cost."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.bound = 0
        self._proven: list[Found] = []
        self._waiting: list[tuple[int, int, BatchSequence, Iterator[BatchSequence]]] = []
        self._flows: set[bytes] = set()
        self._reported: tuple[int, int | None] = (0, None)

    @property
    def cheapest_waiting(self) -> int | None:
        return self._waiting[0][0] if self._waiting else None

    @property
    def has_proof(self) -> bool:
        return bool(self._proven)

    def raise_bound(self, bound: int) -> None:
        self.bound = max(self.bound, bound)

    def add(self, flow: Flow) -> None:
        """Take a connected flow, unless it is known or breaks a rule."""
        key = np.sort(flow.tails * self.network.size + flow.heads).astype(np.int32).tobytes()
        cost = self.network.cost_of(flow)
        if cost is not None and key not in self._flows:
            self._flows.add(key)
            sequences = trails(flow, self.network.size - 1)
            heapq.heappush(self._waiting, (cost, len(self._flows), next(sequences), sequences))

    def add_repaired(self, flow: Flow) -> None:
        tour = tour_of(heuristics.patched(self.network, flow), self.network.size - 1)
        # A move costs a pass over every batch, which the LP of a long campaign does not.
        moves = _IMPROVING_MOVES * self.network.size // len(tour)
        self.add(flow_of(heuristics.improved(self.network, tour, moves)))

    def add_rounded(self, arcs: Flow, uses: Floats) -> None:
        self.add_repaired(heuristics.rounded(self.network, arcs, uses))

    def news(self) -> Iterator[Standing | None]:
        """Prove what the bound allows. In a sea of ties this alone fills the list, with no more search."""
        report_at = 0
        while self._waiting and self._waiting[0][0] <= self.bound:
            cost, arrival, sequence, more = heapq.heappop(self._waiting)
            self._proven.append(self._found(cost, sequence))
            if len(self._proven) >= report_at:
                report_at = (len(self._proven) * 51 // 50 // _ROWS_A_REPORT + 1) * _ROWS_A_REPORT
                yield self.standing()
            if (another := next(more, None)) is not None:
                heapq.heappush(self._waiting, (cost, arrival, another, more))
            else:
                tour = np.array([*sequence, self.network.size - 1])
                for near in heuristics.nearby(self.network, tour, _NEARBY_TRIED):
                    self.add(flow_of(near))
        state = (self.bound, self.cheapest_waiting)
        yield self.standing() if report_at or state != self._reported else None
        self._reported = state

    def standing(self, complete: bool = False) -> Standing:
        unproven = heapq.nsmallest(_UNPROVEN_SHOWN, self._waiting[: 2**10])
        rows = [*self._proven, *(self._found(cost, sequence) for cost, _, sequence, _ in unproven)]
        bound = max(0, self._found(self.bound, ()).cost)
        return Standing(
            ListedRows(rows), len(self._proven), min(bound, rows[0].cost) if rows else bound, complete
        )

    def _found(self, cost: int, sequence: BatchSequence) -> Found:
        return Found(self.network.offset + self.network.step * cost, sequence)
