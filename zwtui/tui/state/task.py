"""Work on a thread of its own, which the screen can give up on at any moment."""

import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Generic, TypeVar

News = TypeVar("News")
Post = Callable[[Callable[[], object]], object]
"""Has a call made on the screen's thread, which alone touches the state."""
Work = Callable[[Callable[[], bool], Callable[[News], None]], News]
"""Is given a stop signal and a way to tell of progress."""

_SECONDS_BETWEEN_REPORTS, _SECONDS_FOR_A_KEY = 0.2, 0.06


class Task(Generic[News]):
    """Nothing is heard of it once it is cancelled. `on_end` is given the error that ended it, if one did."""

    def __init__(
        self,
        work: Work[News],
        post: Post,
        on_news: Callable[[News], object],
        on_end: Callable[[Exception | None], object],
    ) -> None:
        self._work, self._post, self._on_news, self._on_end = work, post, on_news, on_end
        self._cancelled, self._may_run = threading.Event(), threading.Event()
        self._may_run.set()
        self._unsent: list[News] = []
        self._sent_at = self._rests_until = 0.0
        self._thread = threading.Thread(target=self._run, name="task", daemon=True)
        self._thread.start()

    def cancel(self) -> None:
        self._cancelled.set()
        self.resume()

    def pause(self) -> None:
        """The work sleeps where it next asks whether to stop, and so loses nothing."""
        self._may_run.clear()

    def resume(self) -> None:
        self._may_run.set()

    def make_way(self) -> None:
        """Rest for a moment, so that the screen's thread has the interpreter to itself for a key."""
        self._rests_until = time.monotonic() + _SECONDS_FOR_A_KEY

    def _run(self) -> None:
        try:
            self._send(self._on_news, self._work(self._should_stop, self._report))
        except Exception as error:  # noqa: BLE001
            self._send(self._on_end, error)
        else:
            self._send(self._on_end, None)

    def _report(self, news: News) -> None:
        self._unsent = [news]
        self._should_stop()

    def _should_stop(self) -> bool:
        """The work asks often, so news that had to wait goes out from here."""
        if (rest := self._rests_until - time.monotonic()) > 0:
            time.sleep(rest)
        is_due = time.monotonic() > self._sent_at + _SECONDS_BETWEEN_REPORTS
        if self._unsent and (is_due or not self._may_run.is_set()):
            self._sent_at = time.monotonic()
            self._send(self._on_news, self._unsent.pop())
        self._may_run.wait()
        return self._cancelled.is_set()

    def _send(self, call: Callable[..., object], argument: object) -> None:
        if not self._cancelled.is_set():
            self._post(partial(self._deliver, call, argument))

    def _deliver(self, call: Callable[..., object], argument: object) -> None:
        if not self._cancelled.is_set():
            call(argument)


def all_ended(patience: float) -> bool:
    """Whether every task's thread has ended within so many seconds."""
    deadline = time.monotonic() + patience
    threads = [thread for thread in threading.enumerate() if thread.name == "task"]
    for thread in threads:
        thread.join(max(0, deadline - time.monotonic()))
    return not any(thread.is_alive() for thread in threads)
