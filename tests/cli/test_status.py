"""Progress on a terminal, and ctrl+c."""

import json
import os
import pty
import signal
import subprocess
import sys

import pytest

from zwtui.files.samples import sample_path


@pytest.mark.parametrize("command", [["rank"], ["rank", "--trade-off"], ["improve"]])
def test_ctrl_c_prints_what_was_found(command):
    long_search = [sample_path("catalogue_100.csv"), "--wait", "2", "--by", "flowtime", "--format", "json"]
    screen, terminal = pty.openpty()
    arguments = [sys.executable, "-m", "zwtui", *command, *long_search]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=terminal) as process:
        os.close(terminal)
        seen = b""
        while b"ctrl+c stops" not in seen:
            seen += os.read(screen, 1_000)
        process.send_signal(signal.SIGINT)
        found = json.loads(process.stdout.read())
        while b"interrupted after" not in seen:
            seen += os.read(screen, 1_000)
    os.close(screen)
    best = found["sequences"][0] if "sequences" in found else found
    assert (process.returncode, best["proven"], len(best["sequence"])) == (0, False, 100)
