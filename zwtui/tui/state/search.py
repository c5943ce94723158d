"""The ranking of the current recipe, and how the search for it stands."""

import time
from collections.abc import Callable
from enum import Enum, auto

from zwtui.engine.plant.recipe import BatchSequence
from zwtui.engine.ranking.result import Ranking
from zwtui.engine.schedule.measures import Objective
from zwtui.tui.state.job import Job, Update

MOST_ROWS_SEARCHED = 100_000


class Status(Enum):
    RUNNING = auto()
    RESTING = auto()
    """It has all the rows that were asked for, or can do no more."""
    STOPPED = auto()


def _beats(one: Ranking, other: Ranking) -> bool:
    """Whether its best is better, by the measures in turn for as long as the two share them."""
    assert one.best is not None and other.best is not None
    for mine, theirs, value, their_value in zip(
        one.objective.measures, other.objective.measures, one.best.values, other.best.values, strict=False
    ):
        if mine != theirs or value != their_value:
            return mine == theirs and value < their_value
    return False


class Search:
    """`ranking` is of the current job or None, so stale figures cannot be drawn as current ones."""

    def __init__(self, job: Job, ask: Callable[[Job, int], None], changed: Callable[[], None]) -> None:
        self.job, self._ask, self._changed = job, ask, changed
        self.status = Status.RESTING
        self.ranking: Ranking | None = None
        self.outdated: Ranking | None = None
        self.free: Ranking | None = None
        self.clash = ""
        self.asked_at = 0.0
        self._rows_asked = 0

    @property
    def objective(self) -> Objective:
        return self.job.objective

    @property
    def best_known(self) -> BatchSequence | None:
        return self.ranking.sequence(0) if self.ranking and self.ranking.count else self.job.hint

    @property
    def is_running(self) -> bool:
        return self.status is Status.RUNNING

    @property
    def can_stop(self) -> bool:
        """Whether it is running and has shown something. A small recipe's search is over by then."""
        return self.is_running and self.ranking is not None

    def start(self, job: Job, rows: int) -> None:
        self.outdated = self.ranking or self.outdated
        self.ranking, self.free, self.clash = None, None, ""
        self.job, self._rows_asked, self.asked_at = job, 0, time.monotonic()
        self.want(rows)

    def want(self, rows: int) -> None:
        rows = min(rows, MOST_ROWS_SEARCHED)
        if rows > self._rows_asked and not (self.ranking and self.ranking.is_final(rows)):
            self._rows_asked, self.status = rows, Status.RUNNING
            self._ask(self.job, rows)
        self._changed()

    def take_if_better(self, found: Ranking) -> None:
        """Hands the job another search's best sequence, where that beats its own."""
        own = self.ranking
        if own and found.count and (not own.count or _beats(found, own)):
            self.job.later_hint.append(found.sequence(0))
            if not self.is_running:
                self._ask(self.job, 0)

    def stop(self) -> None:
        self._ask(self.job, 0)
        self._rows_asked, self.status = 0, Status.STOPPED

    def receive(self, update: Update) -> bool:
        """False for news of an older job, which is dropped."""
        if update.job is not self.job:
            return False
        self.ranking, self.outdated, self.free, self.clash = update.ranking, None, update.free, update.clash
        if self.is_running and not update.running and update.ranking.is_final(self._rows_asked):
            self.status = Status.RESTING
        return True
