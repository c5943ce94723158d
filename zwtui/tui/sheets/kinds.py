"""The kinds of value that a cell can hold: how each is read, shown and nudged."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction

from zwtui.engine.errors import InputError
from zwtui.engine.plant.dates import format_date, looks_like_date, parse_date
from zwtui.engine.plant.names import clean_name
from zwtui.engine.plant.recipe import Recipe
from zwtui.engine.plant.stages import UNLIMITED, parse_tanks, parse_units, parse_wait
from zwtui.engine.plant.times import format_time, parse_time, parse_weight, settle
from zwtui.files.read.tables.numbers import read_batches
from zwtui.render.words.times import show_time

Value = Fraction | int | float | str | date | None
NOTHING = "-"


class NeedsStart(InputError):
    """A date was given to a recipe that has no start to count it from."""


class Typing:
    """Reads times and dates as one would type them. Pasted cells have a subclass, which has seen them all."""

    def __init__(self, recipe: Recipe, day_first: bool | None = None) -> None:
        self.recipe, self._day_first = recipe, day_first
        self.has_rounded = False

    def time(self, text: str) -> Fraction:
        return self._settled(text)

    def _settled(self, text: str) -> Fraction:
        exact = parse_time(text, self.recipe.unit)
        time = settle(exact, self.recipe.unit)
        self.has_rounded |= time != exact
        return time

    def moment(self, text: str) -> Fraction | date:
        if not looks_like_date(text):
            try:
                return self._settled(text)
            except InputError as error:
                raise InputError(f"{error}; a date is typed as 2027-01-04 or 2027-01-04 14:00") from None
        day = parse_date(text, self._day_first)
        if self.recipe.start is None:
            raise NeedsStart("a date needs the start of the campaign")
        return day

    def family(self, text: str) -> str:
        """Case is forgiven, or a slip would part a product from its changeovers."""
        name, families = clean_name(text), self.recipe.families
        alike = (family for family in families if family.casefold() == name.casefold())
        return name if name in families else next(alike, name)


@dataclass(frozen=True)
class Kind:
    """`blank` is the value of a cleared cell. An optional one can also be typed or pasted as no text."""

    asks: str
    parse: Callable[[Typing, str], Value]
    blank: Value
    is_optional: bool = True
    is_time: bool = False
    may_be_unlimited: bool = False
    has_spaces: bool = False

    def read(self, typing: Typing, text: str) -> Value:
        typed = text.strip().casefold()
        if self.is_optional and typed in ("", NOTHING):
            return self.blank
        if self.may_be_unlimited and (typed == "*" or "unlimited".startswith(typed)):
            return UNLIMITED
        return self.parse(typing, text)

    def show(self, recipe: Recipe, value: Value) -> str:
        if isinstance(value, Fraction):
            return show_time(recipe, value) if self.is_time else format_time(value, "")
        if isinstance(value, date):
            return format_date(value)
        return "unlimited" if value == UNLIMITED else "" if value is None else str(value)

    def nudged(self, recipe: Recipe, value: Value, direction: int) -> Value:
        """A time by 1, or by 0.1 in a recipe with decimals, or by 5 minutes in one with h:mm."""
        if isinstance(value, str):
            families = ["", *sorted(recipe.families)]
            return families[(families.index(value) + direction) % len(families)]
        if isinstance(value, date):
            return value + timedelta(days=(direction if date.min.year < value.year < date.max.year else 0))
        if value is None or isinstance(value, float):
            raise InputError(f"there is no number to nudge; type {self.asks}")
        if not self.is_time:
            return max(type(value)(), value + direction)
        step = Fraction(1, 12 if recipe.uses_clock else 10 if recipe.scale > 1 else 1)
        return settle(max(Fraction(0), value + direction * step), recipe.unit)


TIME = Kind(
    "a number, h:mm, or a time with its unit",
    lambda typing, text: typing.time(text),
    Fraction(0),
    is_optional=False,
    is_time=True,
)
BATCHES = Kind("a whole number; 0 leaves the product out", lambda _, text: read_batches(text), 0, False)
FAMILY = Kind("a family's name, or nothing for none", Typing.family, "", has_spaces=True)
DUE = Kind(
    "a time from the start, or a date such as 2027-01-04 14:00",
    Typing.moment,
    None,
    is_time=True,
    has_spaces=True,
)
READY = Kind(DUE.asks, Typing.moment, Fraction(0), is_time=True, has_spaces=True)
WEIGHT = Kind("a number; 2 makes lateness count double", lambda _, text: parse_weight(text), Fraction(1))
UNITS = Kind("the number of identical units, 1 or more", lambda _, text: parse_units(text), 1)
TANKS = Kind(
    "a number of tanks, or * for unlimited", lambda _, text: parse_tanks(text), 0, may_be_unlimited=True
)
WAIT = Kind(
    "a time, or * for unlimited",
    lambda typing, text: parse_wait(text, typing.recipe.unit),
    None,
    is_time=True,
    may_be_unlimited=True,
)
