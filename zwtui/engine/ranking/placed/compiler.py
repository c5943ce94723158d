"""Getting the compiled form of the search without ever waiting for it.

A thread loads it from Numba's cache. If it is not there, a child process compiles it first: that takes many
seconds and much of the GIL, and could not be interrupted here. The child is left to finish when the program
ends, so that short runs also come to have a cache.
"""

import atexit
import os
import shutil
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

from zwtui.engine.ranking.placed import kernels
from zwtui.engine.ranking.placed.kernels import Kernel

_SECONDS_GIVEN_WAY = 0.03


class _NotCachedError(Exception):
    pass


class Compiler:
    """`kernels` is empty until the compiled ones are there. `note` says why they are not, once asked for."""

    def __init__(self) -> None:
        self.kernels: dict[Kernel, Kernel] = {}
        self.note: str | None = None
        self._thread = threading.Thread(target=self._get_kernels, name="compiler", daemon=True)
        self._starting = threading.Lock()
        self._busy = threading.Lock()
        self._child: subprocess.Popen[bytes] | None = None
        self._scratch: Path | None = None
        """The cache folder, if it is only for this run."""

    def start(self) -> None:
        with self._starting:
            if self._thread.ident is None:
                atexit.register(self._shut_down)
                self._thread.start()

    def give_way(self) -> None:
        """Pause for a moment while Numba is loading, which takes ten times as long beside a busy thread."""
        if self._busy.acquire(timeout=_SECONDS_GIVEN_WAY):
            self._busy.release()

    def wait(self) -> bool:
        """For benchmarks and tests: whether there are compiled kernels in the end."""
        self.start()
        self._thread.join()
        return bool(self.kernels)

    def _shut_down(self) -> None:
        self._busy.acquire()  # for good: Python must not end under a thread that is inside LLVM
        if self._scratch is not None:
            if self._child is not None:
                self._child.kill()
                self._child.wait()
            shutil.rmtree(self._scratch, ignore_errors=True)

    def _get_kernels(self) -> None:
        try:
            with self._busy:
                import numba

                if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
                    raise ImportError
                folder = self._cache_folder()
            if not self._load(folder):
                needed = "each time, as no cache folder can be written" if self._scratch else "only once"
                self.note = f"the search is slow while it is compiled, which is needed {needed}"
                self._compile_in_child(folder)
                if not self._load(folder):
                    raise _NotCachedError
            self.note = None
        except ImportError:
            self.note = "the search is slow, as Numba is missing or switched off"
        except Exception:  # noqa: BLE001  (whatever went wrong, the uncompiled search goes on)
            self.note = "the search is slow, as it could not be compiled"

    def _cache_folder(self) -> Path:
        import platformdirs

        with suppress(OSError, RuntimeError):
            caches = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("zwtui")
            if not caches.startswith("~"):  # as it is left where there is no home
                folder = Path(caches, kernels.source_version()).absolute()
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                return folder
        self._scratch = Path(tempfile.mkdtemp(prefix="zwtui-"))
        return self._scratch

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

        with self._busy, event.install_listener("numba:compile", Refusal()), suppress(_NotCachedError):
            self.kernels = kernels.compiled_kernels(folder)
        return bool(self.kernels)

    def _compile_in_child(self, folder: Path) -> None:
        with self._busy:
            self._child = subprocess.Popen(
                [sys.executable, "-P", "-m", kernels.__name__, str(folder)],
                env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        self._child.wait()


COMPILER = Compiler()
