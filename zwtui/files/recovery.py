"""Private copies of unsaved work, one for each running explorer, in the user's state folder."""

import hashlib
import os
import sys
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import BinaryIO, NamedTuple

from zwtui.engine.errors import InputError
from zwtui.engine.plant.recipe import Recipe
from zwtui.files.document import Document
from zwtui.files.read.reading import describe, open_path
from zwtui.files.write.disk import state_folder, write_private


class Leftover(NamedTuple):
    """The copy of an explorer that ended without saving or discarding it."""

    path: Path
    recipe: Recipe
    written: datetime

    def is_older_than(self, document: Document) -> bool:
        with suppress(OSError):
            return document.path is not None and document.path.stat().st_mtime > self.written.timestamp()
        return False

    def discard(self) -> None:
        _remove(self.path)


def _folder() -> Path:
    return state_folder() / "recovery"


def _key(document: Document) -> str:
    """Recipes with no file share one key, so that a plain start offers any of them."""
    if document.path is None:
        return "unsaved"
    return hashlib.sha256(os.fsencode(os.path.realpath(document.path))).hexdigest()[:24]


def _remove(copy: Path) -> None:
    for path in copy, copy.with_suffix(".lock"):
        with suppress(OSError):
            path.unlink()


def _hold(lock: BinaryIO) -> None:
    """Raises OSError if another process holds the lock. The system frees it however that process ends."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _is_in_use(copy: Path) -> bool:
    try:
        with copy.with_suffix(".lock").open("r+b") as lock:
            _hold(lock)
    except OSError as error:
        return isinstance(error, BlockingIOError | PermissionError)
    return False


def newest_leftover(document: Document) -> Leftover | None:
    found = []
    with suppress(InputError, OSError):
        for path in _folder().glob(f"{_key(document)}-*.toml"):
            with suppress(InputError, OSError):
                if _is_in_use(path):
                    continue
                if (recipe := open_path(path).recipe) == document.recipe:
                    _remove(path)
                else:
                    found.append(Leftover(path, recipe, datetime.fromtimestamp(path.stat().st_mtime)))
    return max(found, key=lambda leftover: leftover.written, default=None)


class RecoveryCopy:
    def __init__(self) -> None:
        self._path: Path | None = None
        self._lock: BinaryIO | None = None

    @property
    def is_kept(self) -> bool:
        return self._path is not None and self._path.exists()

    def keep(self, document: Document, recipe: Recipe) -> None:
        """Raises InputError where there is no state folder, or it cannot be written."""
        from zwtui.files.write.plant_writer import plant_text

        if self._path is None:
            path = _folder() / f"{_key(document)}-{os.urandom(6).hex()}.toml"
            try:
                path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                self._lock = path.with_suffix(".lock").open("wb")
            except OSError as error:
                raise InputError(f"cannot write {path.parent}: {describe(error)}") from None
            # Some network file systems have no locks; the copy is still worth keeping there.
            with suppress(OSError):
                _hold(self._lock)
            self._path = path
        write_private(self._path, plant_text(recipe).encode())

    def release(self) -> Path | None:
        """Leave the copy for the next start to offer."""
        if self._lock is not None:
            self._lock.close()
        path, self._path, self._lock = self._path, None, None
        return path

    def discard(self) -> None:
        if path := self.release():
            _remove(path)
