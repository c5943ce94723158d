"""Getting the compiled form of the search without ever waiting for it.

A thread loads it from Numba's cache. If it is not there, a child process compiles it first: that takes many
seconds and much of the GIL, and could not be interrupted here. The child is left to finish when the program
ends, so that short runs also come to have a cache.
"""

import atexit
import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import cache
from operator import attrgetter
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np

from zwtui.engine.ranking.placed import annealing, bounds, listing, scoring, walk
from zwtui.engine.schedule.placing import bookings, open_time, records, routine

Kernel = Callable[[records.PlantState, scoring.Scorecard, Any, int], bool]
_MODULES = (records, open_time, bookings, routine, scoring, listing, bounds, walk, annealing)
# Nothing is allocated, and counting references to every table at each call is most of the time.
_OPTIONS: dict[str, Any] = {"_nrt": False, "no_cfunc_wrapper": True}


def as_arrays(tables: Any) -> Any:
    """The form that compiled code takes: each list as an array, of records where it held records."""
    if isinstance(tables, tuple):
        return type(tables)(*map(as_arrays, tables))
    if isinstance(tables, list) and is_dataclass(tables[0]):
        record: Any = type(tables[0])
        kind = _record_type(record)
        values = attrgetter(*kind.names or ())
        return np.array([values(record) for record in tables], kind)
    return np.asarray(tables)


@cache
def _record_type(record: Any) -> np.dtype[Any]:
    return np.dtype(
        [(each.name, "f8" if each.type is float else "i8") for each in fields(record)], align=True
    )


class _NotCachedError(Exception):
    pass


class Compiler:
    """`kernels` is empty until the compiled ones are there. `note` says why they are not, once asked for."""

    def __init__(self) -> None:
        self.kernels: dict[Kernel, Kernel] = {}
        self.note: str | None = None
        self._thread = threading.Thread(target=self._get_kernels, name="compiler", daemon=True)
        self._starting = threading.Lock()
        self._in_numba = threading.Lock()

    def start(self) -> None:
        with self._starting:
            if self._thread.ident is None:
                # Python must not shut down under a thread that is inside LLVM.
                atexit.register(self._in_numba.acquire)
                self._thread.start()

    def wait(self) -> bool:
        """For benchmarks and tests: whether there are compiled kernels in the end."""
        self.start()
        self._thread.join()
        return bool(self.kernels)

    def _get_kernels(self) -> None:
        try:
            with self._in_numba:
                import numba
            if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
                raise ImportError
            folder, is_kept = _cache_folder()
            if not self._load(folder):
                self.note = "the search is slow while it is compiled, which " + (
                    "is needed only once"
                    if is_kept
                    else "is needed each time: no cache folder can be written"
                )
                _compile_in_child(folder, is_kept)
                if not self._load(folder):
                    raise _NotCachedError
            self.note = None
        except ImportError:
            self.note = "the search is slow, as Numba is missing or switched off"
        except Exception:  # noqa: BLE001  (whatever went wrong, the uncompiled search goes on)
            self.note = "the search is slow, as it could not be compiled"

    def _load(self, folder: Path) -> bool:
        """Whether the cache had the kernels."""
        from numba.core import event

        thread = self._thread

        class Refusal(event.Listener):
            def on_start(self, event: object) -> None:
                if threading.current_thread() is thread:
                    raise _NotCachedError

            def on_end(self, event: object) -> None:
                pass

        with self._in_numba, event.install_listener("numba:compile", Refusal()), suppress(_NotCachedError):
            self.kernels = compiled_kernels(folder)
        return bool(self.kernels)


COMPILER = Compiler()


def _cache_folder() -> tuple[Path, bool]:
    """One that can be written, and whether it outlasts this run."""
    import platformdirs

    # Numba notices a change only in the file of the function that it was given.
    sources = b"".join(Path(str(module.__file__)).read_bytes() for module in _MODULES)
    version = hashlib.sha256(sources + Path(__file__).read_bytes()).hexdigest()[:16]
    with suppress(OSError, RuntimeError):
        folder = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("zwtui"), version)
        if folder.is_absolute():
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder, True
    folder = Path(tempfile.mkdtemp(prefix="zwtui-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder, False


def _compile_in_child(folder: Path, is_kept: bool) -> None:
    child = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, str(folder)],
        env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    if not is_kept:
        atexit.register(child.kill)
    child.wait()


@cache
def _register_helpers() -> None:
    """Let compiled code call these functions. They stay as they are for uncompiled code."""
    from numba.extending import register_jitable

    for module in _MODULES:
        for function in vars(module).values():
            if isinstance(function, FunctionType) and function.__module__ == module.__name__:
                register_jitable(forceinline=function is not routine.place, **_OPTIONS)(function)


def compiled_kernels(folder: Path) -> dict[Kernel, Kernel]:
    """From the cache in that folder, or compiled into it."""
    import numba

    from zwtui.engine.ranking.placed.goal import sample_calls

    _register_helpers()
    config: Any = numba.config
    kernels = {}
    for kernel, tables in sample_calls():
        usual, config.CACHE_DIR = config.CACHE_DIR, str(folder)
        try:
            kernels[kernel] = numba.njit(cache=True, nogil=True, **_OPTIONS)(kernel)
        finally:
            config.CACHE_DIR = usual
        kernels[kernel](*map(as_arrays, tables), 0)
    return kernels


def _fill_cache(folder: Path) -> None:
    with (folder / "lock").open("w") as lock:
        with suppress(ImportError, OSError):
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)  # a second child waits, and then finds the work done
        compiled_kernels(folder)


if __name__ == "__main__":
    _fill_cache(Path(sys.argv[1]))
