"""How Windows' streams differ, simulated."""

import errno
import io
import itertools
import os
import sys
import time

import pytest

from zwtui.cli import main


class Nul(io.TextIOWrapper):
    """It claims to be a terminal, and has no size."""

    def __init__(self):
        super().__init__(io.FileIO(os.devnull, "w"))

    def isatty(self):
        return True


class Refusing(io.TextIOWrapper):
    def write(self, text):
        raise OSError(errno.EINVAL, "Invalid argument")


def test_progress_is_not_drawn_on_nul(table, monkeypatch):
    path, out = table("Product,Mix,Fill", "A,1,2", "B,2,1"), io.StringIO()
    seconds = itertools.count()
    with Nul() as nul, monkeypatch.context() as patched:
        patched.setattr(time, "monotonic", lambda: next(seconds))
        patched.setattr(sys, "stderr", nul)
        patched.setattr(sys, "stdout", out)
        assert main(["rank", str(path), "--all", "--format", "csv"]) == 0
    assert len(out.getvalue().splitlines()) == 3


def test_the_explorer_does_not_start_on_nul(table, monkeypatch):
    with Nul() as nul, monkeypatch.context() as patched:
        patched.setattr("zwtui.tui.terminal.launch.explore", lambda *_: pytest.fail("it started"))
        patched.setenv("TERM", "xterm")
        patched.setattr(sys, "stdin", nul)
        patched.setattr(sys, "stdout", nul)
        assert main([str(table("Product,Mix", "A,1"))]) == 0


@pytest.mark.parametrize("is_pipe", [True, False])
def test_an_invalid_argument_is_a_closed_pipe_only_on_a_pipe(run, table, tmp_path, monkeypatch, is_pipe):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe, open(tmp_path / "out", "wb") as file, monkeypatch.context() as patched:
        patched.setattr(sys, "stdout", Refusing(pipe if is_pipe else file))
        code, _, err = run("rank", table("Product,Mix", "A,1"))
    assert (code, err) == ((0, "") if is_pipe else (2, "zwtui: cannot write the output: Invalid argument\n"))
