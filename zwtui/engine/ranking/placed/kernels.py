"""Compiling the kernels with Numba. Run as a program, it fills the cache folder that it is given."""

import hashlib
import sys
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
from zwtui.engine.ranking.placed.goal import sample_calls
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
    return np.ascontiguousarray(tables)


@cache
def _record_type(record: Any) -> np.dtype[Any]:
    return np.dtype(
        [(each.name, "f8" if each.type is float else "i8") for each in fields(record)], align=True
    )


def source_version() -> str:
    """It names the cache folder, as Numba would notice a change only in a kernel's own file."""
    paths = [__file__, *(str(module.__file__) for module in _MODULES)]
    return hashlib.sha256(b"".join(Path(path).read_bytes() for path in paths)).hexdigest()[:16]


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
