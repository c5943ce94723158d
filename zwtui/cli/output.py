"""Results to standard output; notes and progress to standard error."""

import io
import os
import shutil
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from zwtui.engine.names import printable
from zwtui.engine.ranking.ranker import Ranker
from zwtui.engine.ranking.result import Ranking
from zwtui.render.ascii import to_ascii
from zwtui.render.page import Line, plain
from zwtui.render.summary import progress_text
from zwtui.render.times import show

_SECONDS_BETWEEN_REPORTS = 0.25


def note(text: str) -> None:
    print(f"zwtui: {printable(text)}", file=sys.stderr)


def width() -> int:
    return max(40, shutil.get_terminal_size((100, 24)).columns)


def write_data(chunks: Iterable[str]) -> None:
    """CSV and JSON are UTF-8 whatever the locale, so that no name is lost."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    sys.stdout.writelines(chunks)


def write_lines(lines: Iterable[Line], ascii_only: bool) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    coloured = sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    for segments in lines:
        if coloured:
            text = "".join(style.render(text) if style else text for text, style, _ in segments)
        else:
            text = plain(segments)
        sys.stdout.write((to_ascii(text) if ascii_only else text) + "\n")


@contextmanager
def _interruptible() -> Iterator[threading.Event]:
    """The first ctrl+c sets the event; a second one ends the program as usual."""
    interrupted = threading.Event()

    def on_interrupt(number: int, frame: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    previous = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, previous)


def search(ranker: Ranker, top: int, time_limit: float | None) -> Ranking:
    """Run a search with a progress line on a terminal, and say so if it is cut short."""
    shows_progress, reported = sys.stderr.isatty(), 0.0

    def should_stop() -> bool:
        nonlocal reported
        ranking = ranker.ranking
        if shows_progress and ranking.seconds > reported + _SECONDS_BETWEEN_REPORTS:
            reported = ranking.seconds
            best = f"best {show(ranking.recipe, ranking.cost(0))}, " if ranking.count else ""
            text = f"{ranking.seconds:.1f} s: {best}{progress_text(ranking)}; ctrl+c stops"
            print(f"\r{text[: width() - 1]}\x1b[K", end="", file=sys.stderr, flush=True)
        return interrupted.is_set()

    with _interruptible() as interrupted:
        ranking = ranker.run(top, time_limit=time_limit, stop=should_stop)
    if reported:
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)
    if not ranking.complete and ranking.proven < top:
        cause = "interrupted" if interrupted.is_set() else "stopped by --time-limit"
        proof = progress_text(ranking) if ranking.proven else f"not proven, {progress_text(ranking)}"
        note(f"{cause} after {ranking.seconds:.1f} s; {proof}")
    return ranking
