"""The explorer on a real pty at 80x24: python -m benchmarks.explorer

A time runs from the key, or the start of the process, to the last byte of the screen that it calls for.
"""

import compileall
import os
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import zwtui
from benchmarks import kinds
from benchmarks.measure import report
from benchmarks.terminal import ZWTUI, Terminal
from zwtui.engine.ranking.ranker import Ranker
from zwtui.files.csv_writer import csv_text
from zwtui.files.document import Dialect
from zwtui.files.samples import SAMPLES, sample_path
from zwtui.tui.sheets import TimesSheet

DOWN, UP = "\x1b[B", "\x1b[A"
EMPTY_APP = """
import numpy
from textual.app import App
from textual.widgets import Label
class Empty(App):
    def compose(self):
        yield Label("ready")
Empty().run()
"""


def first_screen(command, *parts):
    with Terminal(command) as terminal:
        return terminal.wait_for(*parts) - terminal.started


def start_up():
    # As an install does, so that neither side is compiled anew at each start.
    compileall.compile_dir(Path(zwtui.__file__).parent, quiet=1)
    pairs = [
        (
            first_screen([sys.executable, "-c", EMPTY_APP], "ready"),
            first_screen(ZWTUI, "D B A C 65 best", "Gantt: D B A C"),
        )
        for _ in range(21)
    ]
    empty, ours = map(median, zip(*pairs, strict=True))
    report("first screen of an empty Textual app with NumPy, median", empty, "s")
    report("first screen of zwtui, ranked, median", ours, "s")
    report("  times as long", ours / empty, "x", at_most=1.5)


def answer_time(terminal, keys, *parts, linger=0):
    sent = time.perf_counter()
    terminal.send(keys)
    return 1000 * (terminal.wait_for(*parts, linger=linger) - sent)


def written(recipe, folder):
    path = Path(folder) / f"{len(recipe.products)}.csv"
    path.write_text(csv_text(recipe, Dialect()))
    return path


def edits(folder):
    recipe, times = kinds.make("uniform", 8, 3, seed=0), []
    with Terminal([*ZWTUI, written(recipe, folder)]) as terminal:
        terminal.wait_for("40,320")
        for value in range(100, 310, 10):
            best = Ranker(TimesSheet(recipe, False).typed(0, 0, str(value))[0]).run(1).cost(0)
            terminal.send(str(value))
            terminal.until_quiet(0.15)
            times.append(
                answer_time(
                    terminal, "\r", f"-> {value}: best", f"makespan {best} h", f" {best} best", linger=0.2
                )
            )
    report("from enter to all panes redrawn, 8 products, median", median(times), "ms", at_most=50)
    report("  slowest", max(times), "ms")


def during_a_search(folder):
    path = written(kinds.make("big and small", 500, 20, seed=1), folder)
    with Terminal([*ZWTUI, path]) as terminal:
        terminal.wait_for("earching")
        times = []
        for row in range(2, 42):
            times.append(answer_time(terminal, DOWN, f"row {row}/500"))
            time.sleep(0.1)
            terminal.read(0)
        terminal.wait_for("earching", "gap")
        report("a key during a search of 500 products x 20 stages, median", median(times), "ms", at_most=100)
        report("  slowest", max(times), "ms", at_most=100)
        sent = time.perf_counter()
        terminal.send("q")
        terminal.wait_for_exit()
        report("  from q to exit", time.perf_counter() - sent, "s", at_most=1)
    with Terminal([*ZWTUI, path]) as terminal:
        terminal.wait_for("earching", "gap")
        sent = time.perf_counter()
        terminal.hang_up()
        terminal.process.wait()
        report("  from hang-up to exit", time.perf_counter() - sent, "s", at_most=2)


def bytes_sent():
    for sample in list(SAMPLES)[2:]:
        with Terminal([*ZWTUI, sample_path(sample)], env={"COLORTERM": "truecolor"}) as terminal:
            terminal.wait_for("by makespan")
            terminal.send("\t")
            terminal.until_quiet(2)
            sizes = []
            for key in [DOWN] * 14 + [UP] * 2:
                terminal.send(key)
                sizes.append(len(terminal.until_quiet(0.6 if "100" in sample else 0.2)))
            report(
                f"a move in the list, {sample}: median {median(sizes) / 1000:.1f}, most",
                max(sizes) / 1000,
                "kB",
                at_most=6,
            )
            terminal.until_quiet(2)
            if "resins" in sample:
                held_and_idle(terminal)


def cpu_seconds(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def held_and_idle(terminal):
    before = len(terminal.output)
    for _ in range(90):
        terminal.send(DOWN)
        released = time.perf_counter()
        time.sleep(1 / 30)
        terminal.read(0)
    terminal.until_quiet(1)
    report(
        "  an arrow held for 3 s at 30 a second: sent a second", (len(terminal.output) - before) / 3000, "kB"
    )
    report("  from its release to the last byte", 1000 * (terminal.last_read - released), "ms")
    if sys.platform == "linux":
        used = cpu_seconds(terminal.process)
        report("  idle for 5 s: sent", len(terminal.until_quiet(5)), "B", at_most=0)
        report("  idle for 5 s: CPU time", cpu_seconds(terminal.process) - used, "s")


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(HOME=folder, XDG_STATE_HOME=folder, XDG_CONFIG_HOME=folder)
        start_up()
        edits(folder)
        during_a_search(folder)
        bytes_sent()


if __name__ == "__main__":
    main()
