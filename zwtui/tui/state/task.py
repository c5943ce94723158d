"""Background work, for the list and the studies alike: on a thread of its own, and given up at any moment."""

import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Generic, TypeVar

News = TypeVar("News")
Post = Callable[[Callable[[], object]], object]
"""Has a call made on the screen's thread, which alone touches the state."""

_SECONDS_BETWEEN_REPORTS, _SECONDS_FOR_A_KEY = 0.2, 0.06


class Task(Generic[News]):
    """`work` is given the task, for `send`, `report`, `should_stop` and `rest`. The rest is for the screen.

    `on_end` is given the error that ended the work, or None. A task that `replaces` another interrupts it and
    waits for its end, so the two never share the processor, and may share a search.
    """

    def __init__(
        self,
        work: "Callable[[Task[News]], object]",
        post: Post,
        on_news: Callable[[News], object],
        on_end: Callable[[Exception | None], object],
        replaces: "Task[News] | None" = None,
    ) -> None:
        self._post, self._on_news, self._on_end = post, on_news, on_end
        self._interrupted, self._may_run = threading.Event(), threading.Event()
        self._may_run.set()
        self._is_cancelled = False
        self._unsent: list[News] = []
        self._sent_at = self._rests_until = 0.0
        if replaces is not None:
            replaces.interrupt()
        earlier = None if replaces is None else replaces._thread
        self._thread: threading.Thread = threading.Thread(
            target=self._run, args=(work, earlier), name="task", daemon=True
        )
        self._thread.start()

    def interrupt(self) -> None:
        """Tells the work to stop. What it still sends is heard."""
        self._interrupted.set()
        self.resume()

    def cancel(self) -> None:
        """Tells the work to stop. Nothing more is heard of it."""
        self._is_cancelled = True
        self.interrupt()

    def pause(self) -> None:
        """The work sleeps where it next asks whether to stop, and so loses nothing."""
        self._may_run.clear()

    def resume(self) -> None:
        self._may_run.set()

    def make_way(self) -> None:
        """Rests the work for a moment, so that the screen's thread has the interpreter for a key."""
        self._rests_until = time.monotonic() + _SECONDS_FOR_A_KEY

    def send(self, news: News) -> None:
        self._tell(partial(self._on_news, news))

    def report(self, news: News) -> None:
        """Like `send`, but of reports that come fast only the latest goes out."""
        self._unsent = [news]
        self.should_stop()

    def should_stop(self) -> bool:
        """The work asks often, so this is also where it pauses, and where a waiting report goes out."""
        if (seconds := self._rests_until - time.monotonic()) > 0:
            self.rest(seconds)
        is_due = time.monotonic() > self._sent_at + _SECONDS_BETWEEN_REPORTS
        if self._unsent and (is_due or not self._may_run.is_set()):
            self._sent_at = time.monotonic()
            self.send(self._unsent.pop())
        self._may_run.wait()
        return self._interrupted.is_set()

    def rest(self, seconds: float) -> None:
        """Sleeps for so long, or until it is interrupted."""
        self._interrupted.wait(seconds)

    def _run(self, work: "Callable[[Task[News]], object]", earlier: threading.Thread | None) -> None:
        if earlier is not None:
            earlier.join()
        try:
            if not self._interrupted.is_set():
                work(self)
        except Exception as error:  # noqa: BLE001
            self._tell(partial(self._on_end, error))
        else:
            self._tell(partial(self._on_end, None))

    def _tell(self, call: Callable[[], object]) -> None:
        # The task may be cancelled while the call is on its way.
        if not self._is_cancelled:
            self._post(lambda: self._is_cancelled or call())


def all_ended(patience: float) -> bool:
    """Whether every task's thread has ended within so many seconds."""
    deadline = time.monotonic() + patience
    threads = [thread for thread in threading.enumerate() if thread.name == "task"]
    for thread in threads:
        thread.join(max(0, deadline - time.monotonic()))
    return not any(thread.is_alive() for thread in threads)
