"""The thread that ranks. It only ever posts updates; the workspace drops those of an older job."""

import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from zwtui.engine.plant.recipe import BatchSequence, Recipe
from zwtui.engine.ranking.ranker import Ranker
from zwtui.engine.ranking.result import Ranking
from zwtui.engine.schedule.measures import Objective
from zwtui.engine.schedule.schedule import Schedule
from zwtui.render.words.summary import why_impossible

_ROWS_FROM_A_TABLE = 1_000
_ROWS_MADE_READY = 20
_SECONDS_A_FIRST_TURN = 2
_SECONDS_BETWEEN_UPDATES = 0.25


@dataclass(frozen=True, eq=False)
class Job:
    """`later_hint` is left by the screen's thread, and taken by the search when it next reports."""

    recipe: Recipe
    objective: Objective
    hint: BatchSequence | None = None
    later_hint: deque[BatchSequence] = field(default_factory=lambda: deque(maxlen=1))


@dataclass(frozen=True)
class Update:
    """`free` is the ranking without the rules, which tells what they cost. `clash` is why none meets them."""

    job: Job
    ranking: Ranking
    free: Ranking | None
    running: bool
    clash: str = ""
    best: Schedule | None = None


class Searcher:
    """Works on the latest request until it has enough proven rows, then sleeps.

    A long search waits while `gives_way` says so, as two threads would each go at half the speed.
    """

    def __init__(self, post: Callable[[Update | Exception], object], gives_way: Callable[[], bool]) -> None:
        self._post, self._gives_way = post, gives_way
        self._changed = threading.Condition()
        self._request: tuple[Job, int] | None = None
        self._closed = False
        self._thread = threading.Thread(target=self._serve, name="ranking", daemon=True)

    def ask(self, job: Job, rows: int) -> None:
        """Asking for no rows stops the search; a later request goes on from where it stood."""
        with self._changed:
            self._request = (job, rows)
            self._changed.notify()
        if self._thread.ident is None:
            self._thread.start()

    def close(self, patience: float = 0) -> bool:
        """Whether the thread has ended within so many seconds."""
        with self._changed:
            self._closed = True
            self._changed.notify()
        if self._thread.is_alive():
            self._thread.join(patience)
        return not self._thread.is_alive()

    def _is_interrupted(self) -> bool:
        return self._closed or self._request is not None

    def _give_way(self) -> None:
        with self._changed:
            while self._gives_way() and not self._is_interrupted():
                self._changed.wait(_SECONDS_BETWEEN_UPDATES)

    def _serve(self) -> None:
        search: _Search | None = None
        while True:
            with self._changed:
                self._changed.wait_for(self._is_interrupted)
                if self._closed or self._request is None:
                    return
                (job, rows), self._request = self._request, None
            try:
                if search is None or search.job is not job:
                    search = None  # frees the old search's memory before the new one takes its own
                    search = _Search(job, self._post, self._is_interrupted, self._give_way)
                search.run(rows)
            except Exception as error:  # noqa: BLE001
                search = None
                self._post(error)


class _Search:
    def __init__(
        self,
        job: Job,
        post: Callable[[Update], object],
        is_interrupted: Callable[[], bool],
        give_way: Callable[[], None],
    ) -> None:
        self.job, self._post, self._is_interrupted = job, post, is_interrupted
        self._give_way = give_way
        self._ranker = Ranker(job.recipe, job.objective, hint=job.hint)
        self._free: Ranker | None = None
        self._best: Schedule | None = None
        self._posted_at = 0.0
        self._posted_proof = False

    def run(self, rows: int) -> None:
        if rows and self._ranker.has_cheap_rows:
            rows = -(-rows // _ROWS_FROM_A_TABLE) * _ROWS_FROM_A_TABLE
        if rows and self.job.recipe.active_rules and self._free is None:
            # What the rules cost must not wait for a search that may never end.
            self._run_with_rules(rows, _SECONDS_A_FIRST_TURN)
        self._run_with_rules(rows, None)
        if not self._is_interrupted():
            self._report(running=False)

    def _run_with_rules(self, rows: int, time_limit: float | None) -> None:
        """And then without them."""
        recipe, first = self.job.recipe, Objective(self.job.objective.first)
        ranking = self._ranker.run(rows, time_limit=time_limit, stop=self._report_and_check)
        if not (rows and recipe.active_rules and ranking.count) or self._is_interrupted():
            return
        if self._free is None:
            self._report(running=True)
            self._free = Ranker(replace(recipe, rules=()), first, hint=ranking.sequence(0), best_only=True)
        self._free.run(1, time_limit=time_limit, stop=self._report_and_check)

    def _report_and_check(self) -> bool:
        ranking = self._ranker.ranking
        # The other methods end too soon for a first guess to be worth a flicker.
        is_worth_showing = not self._ranker.is_quick or ranking.seconds > 1
        is_due = time.monotonic() > self._posted_at + _SECONDS_BETWEEN_UPDATES
        if is_worth_showing and (is_due or (ranking.proven and not self._posted_proof)):
            self._report(running=True)
            if ranking.seconds > _SECONDS_BETWEEN_UPDATES:
                self._give_way()
        return self._is_interrupted()

    def _report(self, running: bool) -> None:
        if self.job.later_hint:
            self._ranker.suggest(self.job.later_hint.pop())
        ranking = self._ranker.ranking
        # Worked out here, so that the screen's thread need not; the ranking keeps the rows' figures.
        rows = list(ranking.entries(0, _ROWS_MADE_READY))
        if rows and (self._best is None or self._best.sequence != rows[0].sequence):
            self._best = Schedule(ranking.recipe, rows[0].sequence)
        self._posted_at, self._posted_proof = time.monotonic(), bool(ranking.proven)
        clash = why_impossible(ranking) if ranking.impossible else ""
        free = self._free.ranking if self._free else None
        self._post(Update(self.job, ranking, free, running, clash, self._best))
