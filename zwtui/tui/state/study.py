"""Work beside the ranking that one view needs, such as trying every change to the plant."""

from collections.abc import Callable
from functools import partial
from typing import Generic, NamedTuple

from zwtui.engine.errors import InputError
from zwtui.engine.measures import Objective
from zwtui.engine.recipe import Order, Recipe
from zwtui.tui.state.search import Status
from zwtui.tui.state.task import News, Post, Task


class Subject(NamedTuple):
    """`chosen` lacks the default tie-breaks. `hint` is the best sequence that is known."""

    recipe: Recipe
    chosen: Objective
    hint: Order | None


class Study(Generic[News]):
    """`found` is of the present subject or None. `problem` says why the work could not be done."""

    def __init__(
        self,
        work: Callable[[Subject, Callable[[], bool], Callable[[News], None]], News],
        post: Post,
        changed: Callable[[], None],
    ) -> None:
        self._work, self._post, self._changed = work, post, changed
        self._subject: Subject | None = None
        self._task: Task[News] | None = None
        self.status = Status.RESTING
        self.found: News | None = None
        self.problem = ""

    @property
    def is_running(self) -> bool:
        return self.status is Status.RUNNING

    def follow(self, subject: Subject) -> None:
        """Start afresh, unless this is the subject already."""
        old = self._subject
        if old is None or old.recipe is not subject.recipe or old.chosen != subject.chosen:
            self._subject, self.found = subject, None
            self._start(subject)

    def stop(self) -> None:
        """What was found is kept."""
        if self._task is not None and self.is_running:
            self._task.cancel()
            self.status = Status.STOPPED

    def go_on(self) -> bool:
        if self._subject is None or self.status is not Status.STOPPED:
            return False
        self._start(self._subject)
        return True

    def leave(self) -> None:
        """Its view has closed: a finished answer is kept for the next look, and the rest is dropped."""
        if self.status is not Status.RESTING:
            self.stop()
            self._subject, self.found, self.status = None, None, Status.RESTING

    def _start(self, subject: Subject) -> None:
        self.stop()
        self.status, self.problem = Status.RUNNING, ""
        self._task = Task(partial(self._work, subject), self._post, self._receive, self._end)

    def _receive(self, found: News) -> None:
        self.found = found
        self._changed()

    def _end(self, error: Exception | None) -> None:
        self.status = Status.RESTING
        if isinstance(error, InputError | MemoryError):
            self.problem = str(error) if isinstance(error, InputError) else "the search ran out of memory"
        elif error is not None:
            raise error
        self._changed()
