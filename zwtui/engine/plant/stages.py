"""A stage's settings: its units, the tanks after it, and how long a batch may wait there."""

import math
from dataclasses import dataclass
from fractions import Fraction

from zwtui.engine.errors import InputError, at
from zwtui.engine.plant.names import quoted
from zwtui.engine.plant.times import check_held, parse_time, settle

MAX_UNITS = MAX_TANKS = 50
UNLIMITED = math.inf
Wait = Fraction | float
"""A time, or UNLIMITED."""
Tanks = int | float
"""A count, or UNLIMITED."""
_NO_LIMIT = ("unlimited", "inf", "infinite", "infinity", "any", "∞")


@dataclass(frozen=True)
class Settings:
    """The defaults are zero wait on one unit. `wait` is None where the user has not said."""

    parallel: int = 1
    tanks: Tanks = 0
    wait: Wait | None = None

    @property
    def longest_wait(self) -> Wait:
        return self.wait if self.wait is not None else UNLIMITED if self.tanks else Fraction(0)

    @property
    def is_plain(self) -> bool:
        return self.parallel == 1 and not self.tanks and not self.longest_wait

    def check(self, is_last: bool) -> None:
        if not 1 <= self.parallel <= MAX_UNITS:
            raise InputError(f"a stage has from 1 to {MAX_UNITS} units, not {self.parallel:,}")
        if not (0 <= self.tanks <= MAX_TANKS or self.tanks == UNLIMITED):
            raise InputError(f"a stage has from 0 to {MAX_TANKS} tanks or unlimited ones, not {self.tanks:,}")
        if is_last and self.tanks:
            raise InputError("there are no tanks after the last stage, as a batch is then finished")
        check_wait(self.wait, is_last)


def check_wait(wait: Wait | None, is_last: bool) -> None:
    if is_last and wait:
        raise InputError("there is no wait after the last stage, as a batch is then finished")
    if wait is not None and wait != UNLIMITED:
        with at("wait"):
            check_held(Fraction(wait))


def parse_wait(text: str, unit: str) -> Wait:
    if text.strip().casefold() in _NO_LIMIT:
        return UNLIMITED
    try:
        return settle(parse_time(text, unit), unit)
    except InputError as error:
        raise InputError(f"{error}; a wait may also be unlimited") from None


def parse_tanks(text: str) -> Tanks:
    return (
        UNLIMITED
        if text.strip().casefold() in _NO_LIMIT
        else _count(text, "tanks; type 0 or more, or unlimited")
    )


def parse_units(text: str) -> int:
    return _count(text, "units; type a whole number, 1 or more")


def _count(text: str, of_what: str) -> int:
    if not (text.strip().isdecimal() and len(text) < 12):
        raise InputError(f"{quoted(text)} is not a number of {of_what}")
    return int(text)
