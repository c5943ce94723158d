"""Work beside the ranking that one view needs, such as trying every change to the plant."""

from collections.abc import Callable
from typing import Generic, NamedTuple

from zwtui.engine.errors import InputError
from zwtui.engine.plant.recipe import BatchSequence, Recipe
from zwtui.engine.schedule.measures import Objective
from zwtui.tui.state.search import Status
from zwtui.tui.state.task import News, Post, Task


class Subject(NamedTuple):
    """`chosen` lacks the default tie-breaks. `hint` is the best sequence that is known."""

    recipe: Recipe
    chosen: Objective
    hint: BatchSequence | None


class Study(Generic[News]):
    """`problem` says why the work could not be done."""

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
        self._found: News | None = None
        self.problem = ""

    @property
    def is_running(self) -> bool:
        return self.status is Status.RUNNING

    def _is_of(self, subject: Subject) -> bool:
        old = self._subject
        return old is not None and old.recipe is subject.recipe and old.chosen == subject.chosen

    def found_for(self, subject: Subject) -> News | None:
        """What was found, or None if that was for another subject, such as the recipe before an edit."""
        return self._found if self._is_of(subject) else None

    def keep_up(self, subject: Subject | None) -> None:
        """Starts work on a new subject. None, for a closed view, drops all but a finished answer."""
        if subject is None and self.status is not Status.RESTING:
            self._turn_to(None)
        elif subject is not None and not self._is_of(subject):
            self._turn_to(subject)

    def _turn_to(self, subject: Subject | None) -> None:
        if self._task is not None:
            self._task.cancel()
        self._subject, self._found, self.problem = subject, None, ""
        self.status = Status.RESTING if subject is None else Status.RUNNING
        if subject is not None:
            self._task = Task(
                lambda task: task.send(self._work(subject, task.should_stop, task.report)),
                self._post,
                self._receive,
                self._end,
            )

    def stop(self) -> None:
        """Pauses the work; what was found is kept."""
        if self._task is not None and self.is_running:
            self._task.pause()
            self.status = Status.STOPPED

    def make_way(self) -> None:
        if self._task is not None:
            self._task.make_way()

    def go_on(self) -> bool:
        if self._task is None or self.status is not Status.STOPPED:
            return False
        self._task.resume()
        self.status = Status.RUNNING
        return True

    def _receive(self, found: News) -> None:
        self._found = found
        self._changed()

    def _end(self, error: Exception | None) -> None:
        self.status = Status.RESTING
        if isinstance(error, InputError | MemoryError):
            self.problem = str(error) if isinstance(error, InputError) else "the search ran out of memory"
        elif error is not None:
            raise error
        self._changed()
