"""Timing one piece of work in a process of its own, and printing figures beside their targets."""

import json
import resource
import subprocess
import sys
import time
from pathlib import Path


def timed(work):
    """Seconds, and the result."""
    started = time.perf_counter()
    result = work()
    return time.perf_counter() - started, result


def peak_megabytes():
    # On Linux, getrusage would count the peak of the process that started this one.
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def in_own_process(module, function, *arguments):
    """The function's result, which must be JSON."""
    code = f"import json, {module} as module; print(json.dumps(module.{function}(*{arguments!r})))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(done.stderr.strip().splitlines()[-1] if done.stderr else f"exit {done.returncode}")
    return json.loads(done.stdout.splitlines()[-1])


def report(what, value, unit, at_most=None, at_least=None):
    target = f"at most {at_most:g}" if at_most is not None else f"at least {at_least:g}" if at_least else ""
    missed = (at_most is not None and value > at_most) or (at_least is not None and value < at_least)
    print(
        f"{what:66} {value:9,.{3 if value < 10 else 1}f} {unit:5} {target}{'  MISSED' * missed}", flush=True
    )
