"""Values as a plant file, a flag or a Python caller gives them: text, numbers, dates and lists."""

from collections.abc import Callable, Collection, Iterable, Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, TypeVar

from zwtui.engine.errors import InputError
from zwtui.engine.plant.dates import Moment, instant, looks_like_date, parse_date
from zwtui.engine.plant.names import clean_name, quoted, unknown_name
from zwtui.engine.plant.stages import UNLIMITED, Tanks, Wait, parse_tanks, parse_units, parse_wait
from zwtui.engine.plant.times import check_time, parse_time, parse_weight, settle

Item = TypeVar("Item")


def text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | Integral):
        raise InputError("expected text in quotes")
    return clean_name(str(value))


def known(value: object, names: Collection[str], kind: str) -> str:
    name = text(value)
    if name not in names:
        raise unknown_name(name, names, kind)
    return name


def each(value: object, read: Callable[[Any], Item]) -> tuple[Item, ...]:
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise InputError("expected a list in [brackets]")
    return tuple(map(read, value))


def _figure(value: object) -> str:
    """A number as it prints, so that 0.1 is a tenth and 2.0 is whole."""
    number = float(value) if isinstance(value, Fraction) else value
    return str(number).removesuffix(".0")


def count(value: object) -> int:
    figure = _figure(value)
    if not (figure.isdecimal() and len(figure) < 12):
        raise InputError(f"expected a whole number, 0 or more, not {quoted(figure)}")
    return int(figure)


def units(value: object) -> int:
    return parse_units(_figure(value))


def tanks(value: object) -> Tanks:
    return parse_tanks(_figure(value))


def weight(value: object) -> Fraction:
    return parse_weight(_figure(value))


def day(value: object) -> date:
    """A day, or a datetime to the second."""
    if isinstance(value, datetime):
        if value.tzinfo is not None:
            raise InputError(f"{value} has a time zone; give the plant's own wall-clock time, without one")
        value = value.isoformat(" ", "seconds")
    return parse_date(str(value))


def start(value: object) -> datetime:
    return instant(day(value))


class Times:
    """Reads times in one unit, and remembers whether any was rounded or written as h:mm."""

    def __init__(self, unit: str) -> None:
        self.unit = unit
        self.rounded = False
        self._read: dict[str, Fraction] = {}

    @property
    def clock(self) -> bool:
        return any(":" in typed for typed in self._read)

    def time(self, value: object) -> Fraction:
        if isinstance(value, Fraction):
            check_time(value)
            return self._settled(value)
        if isinstance(value, timedelta):
            value = f"{value.total_seconds()} s"
        if isinstance(value, bool) or not isinstance(value, str | Real | Decimal | time):
            raise InputError(f'{quoted(str(value))} is not a time; write a number, or "h:mm" in quotes')
        typed = str(value)
        if typed not in self._read:
            self._read[typed] = self._settled(parse_time(typed, self.unit))
        return self._read[typed]

    def _settled(self, exact: Fraction) -> Fraction:
        held = settle(exact, self.unit)
        self.rounded |= held != exact
        return held

    def wait(self, value: object) -> Wait:
        if not isinstance(value, Fraction | timedelta) and parse_wait(str(value), self.unit) == UNLIMITED:
            return UNLIMITED
        return self.time(value)

    def moment(self, value: object) -> Moment:
        """A due or ready time: a date, or a time from the start."""
        if isinstance(value, time):
            raise InputError(f"{value} has no day; give a date, or a time from the start")
        return day(value) if isinstance(value, date) or looks_like_date(str(value)) else self.time(value)
