"""Opening files that are slow, and running with no home."""

import pwd
import threading
from pathlib import Path

from tests.recipes import TABLE_11
from zwtui.files.reading import open_or_start
from zwtui.tui.actions import opening


class SlowDisk:
    """Reads up to 40%, and goes on only when let."""

    def __init__(self, monkeypatch):
        self.let, self.ended = threading.Event(), threading.Event()
        Path("slow.csv").write_text("Product,Mix\nSlow,7\n")
        monkeypatch.setattr(opening, "open_or_start", self.read)

    def read(self, path, options, progress):
        try:
            while not self.let.wait(0.01):
                progress(0.4)
            return open_or_start(path, options, progress)
        finally:
            self.ended.set()


async def test_a_slow_file_shows_its_progress_and_then_opens(explore, monkeypatch):
    disk = SlowDisk(monkeypatch)
    async with explore() as user:
        await user.press("o", *"slow.csv", "enter")
        await user.sees("Reading slow.csv", "40%")
        disk.let.set()
        await user.sees("makespan 7")


async def test_escape_ends_the_reading_and_changes_nothing(explore, monkeypatch):
    disk = SlowDisk(monkeypatch)
    async with explore() as user:
        await user.press("o", *"slow.csv", "enter")
        await user.sees("40%")
        await user.press("escape")
        await user.sees("stopped reading slow.csv")
        assert (disk.ended.wait(30), user.workspace.recipe) == (True, TABLE_11)


async def test_with_no_home_at_all_it_runs_without_recovery_and_says_so(explore, monkeypatch):
    def no_entry(uid):
        raise KeyError(uid)

    for name in "HOME", "XDG_STATE_HOME", "XDG_CONFIG_HOME":
        monkeypatch.delenv(name)
    monkeypatch.setattr(pwd, "getpwuid", no_entry)
    async with explore() as user:
        await user.press("9", "enter")
        assert "no recovery copy is kept" in user.words
        await user.press("T")
        assert "theme: light; it cannot be remembered" in user.words
    assert not list(Path().iterdir())
