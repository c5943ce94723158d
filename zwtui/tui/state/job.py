"""The work behind the list: ranking one recipe by one objective, a request for rows at a time."""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace

from zwtui.engine.plant.recipe import BatchSequence, Recipe
from zwtui.engine.ranking.ranker import Ranker
from zwtui.engine.ranking.result import Ranking
from zwtui.engine.schedule.measures import Objective
from zwtui.engine.schedule.schedule import Schedule
from zwtui.render.words.summary import why_impossible
from zwtui.tui.state.task import Task

_ROWS_FROM_A_TABLE = 1_000
_ROWS_MADE_READY = 20
_SECONDS_A_FIRST_TURN = 2
_SECONDS_BETWEEN_UPDATES = 0.25


@dataclass(frozen=True)
class Update:
    """`free` is the ranking without the rules, which tells what they cost. `clash` is why none meets them."""

    job: "Job"
    ranking: Ranking
    free: Ranking | None
    running: bool
    clash: str = ""
    best: Schedule | None = None


class Job:
    """Keeps its search between requests, so that each goes on from where the last one stood.

    `run` is for one task at a time. The screen's thread may leave it a better sequence in `later_hint`.
    """

    def __init__(self, recipe: Recipe, objective: Objective, hint: BatchSequence | None = None) -> None:
        self.recipe, self.objective, self.hint = recipe, objective, hint
        self.later_hint: deque[BatchSequence] = deque(maxlen=1)
        self._ranker: Ranker | None = None
        self._free: Ranker | None = None
        self._best: Schedule | None = None
        self._sent_at, self._has_sent_proof = 0.0, False

    def run(self, rows: int, gives_way: Callable[[], bool], task: Task[Update]) -> None:
        """Searches until so many rows are final; with 0 it only sends what it has.

        A long search waits while `gives_way` says so, as two threads would each go at half the speed.
        """
        if self._ranker is None:
            self._ranker, self._free = Ranker(self.recipe, self.objective, hint=self.hint), None
        # Put back only at the end, so that a search that fails is not kept.
        ranker, self._ranker = self._ranker, None

        def should_stop() -> bool:
            if self._has_news(ranker):
                task.send(self._update(ranker, running=True))
                is_long = ranker.ranking.seconds > _SECONDS_BETWEEN_UPDATES
                while is_long and gives_way() and not task.should_stop():
                    task.rest(_SECONDS_BETWEEN_UPDATES)
            return task.should_stop()

        if ranker.has_cheap_rows:
            rows = -(-rows // _ROWS_FROM_A_TABLE) * _ROWS_FROM_A_TABLE
        has_rules = bool(rows and self.recipe.active_rules)
        # What the rules cost must not wait for a search that may never end.
        for seconds in [_SECONDS_A_FIRST_TURN, None] if has_rules and self._free is None else [None]:
            ranking = ranker.run(rows, time_limit=seconds, stop=should_stop)
            if has_rules and ranking.count and not task.should_stop():
                if self._free is None:
                    task.send(self._update(ranker, running=True))
                    recipe, first = replace(self.recipe, rules=()), Objective(self.objective.first)
                    self._free = Ranker(recipe, first, hint=ranking.sequence(0), best_only=True)
                self._free.run(1, time_limit=seconds, stop=should_stop)
        self._ranker = ranker
        if not task.should_stop():
            task.send(self._update(ranker, running=False))

    def _has_news(self, ranker: Ranker) -> bool:
        ranking = ranker.ranking
        if ranker.is_quick and ranking.seconds <= 1:
            return False  # it ends too soon for a first guess to be worth a flicker
        is_first_proof = ranking.proven > 0 and not self._has_sent_proof
        return is_first_proof or time.monotonic() > self._sent_at + _SECONDS_BETWEEN_UPDATES

    def _update(self, ranker: Ranker, running: bool) -> Update:
        if self.later_hint:
            ranker.suggest(self.later_hint.pop())
        ranking = ranker.ranking
        # Worked out here, so that the screen's thread need not; the ranking keeps the rows' figures.
        rows = list(ranking.entries(0, _ROWS_MADE_READY))
        if rows and (self._best is None or self._best.sequence != rows[0].sequence):
            self._best = Schedule(ranking.recipe, rows[0].sequence)
        self._sent_at, self._has_sent_proof = time.monotonic(), bool(ranking.proven)
        clash = why_impossible(ranking) if ranking.impossible else ""
        free = self._free.ranking if self._free else None
        return Update(self, ranking, free, running, clash, self._best)
