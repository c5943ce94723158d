"""What flags and Python arguments say about reading and about the plant. Both come through here.

Each takes the flag's own text, such as "React=2", or the Python value for it, such as {"React": 2}.
"""

import csv
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction
from functools import partial
from typing import Any, TypedDict

from zwtui.engine.errors import InputError, at
from zwtui.engine.plant import edits, values
from zwtui.engine.plant.columns import Column
from zwtui.engine.plant.names import find_name, quoted
from zwtui.engine.plant.parts import RULES, Rule, RuleKind
from zwtui.engine.plant.recipe import Recipe
from zwtui.engine.plant.sequences import read_rule
from zwtui.engine.plant.stages import STAGES
from zwtui.engine.plant.tables import SETTINGS
from zwtui.engine.plant.values import Item, Reader
from zwtui.engine.schedule.measures import Measure, Objective
from zwtui.files.document import ROLES, ReadOptions

_Texts = str | Iterable[str]
_ByStage = Mapping[str, Any] | _Texts
_Pairs = _Texts | Iterable[Iterable[str]]
_DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


class PlantOptions(TypedDict, total=False):
    """The flags that override a recipe, as keyword arguments."""

    parallel: _ByStage | None
    wait: Any
    tanks: _ByStage | float | None
    start: str | date | None
    first: str | None
    last: str | None
    never: _Pairs | None
    always: _Pairs | None
    together: bool
    before: _Pairs | None
    begin: _Texts | None


class Options:
    """`dashes` makes errors name a flag, and not an argument."""

    def __init__(self, given: Mapping[str, Any], dashes: str = "") -> None:
        self._given, self._dashes = given, dashes

    def _read(self, key: str, read: Callable[[Any], Item], default: Item) -> Item:
        value = self._given.get(key)
        if value is None or value is False:
            return default
        with at(self._dashes + key):
            return read(value)

    def reading(self) -> ReadOptions:
        none = tuple[Any, ...]()
        return ReadOptions(
            transpose=self._read("transpose", bool, False),
            sheet=self._read("sheet", str, None),
            instance=self._read("instance", str, None),
            ignore=self._read("ignore", lambda value: tuple(map(str, _several(value))), none),
            decimal=self._read("decimal", _decimal_mark, None),
            encoding=self._read("encoding", str, None),
            stages=self._read("stages", _headings, none),
            columns=self._read("column", lambda value: tuple(_roles(value)), none),
            as_written=self._read("as_written", bool, False),
            start=self._read("start", partial(values.START.read, Reader("")), None),
        )

    def applied_to(self, recipe: Recipe) -> Recipe:
        for key, step in _STEPS.items():
            recipe = self._read(key, partial(step, recipe), recipe)
        return recipe

    def objective(self, recipe: Recipe) -> Objective:
        def measure(text: object) -> Measure:
            return Measure.parse(str(text), recipe)

        alone = self._read("by", lambda text: Objective(measure(text)), Objective())
        return self._read(
            "then", lambda texts: replace(alone, then=tuple(map(measure, _several(texts)))), alone
        )

    def top(self) -> int:
        with at("top"):
            return _top(self._given["top"])

    def time_limit(self) -> float | None:
        return self._read("time_limit", _seconds, None)

    def faster(self) -> Fraction:
        return self._read("faster", _percent, Fraction(10))


def _top(value: Any) -> int:
    with suppress(TypeError, ValueError):
        if (top := min(float(value), sys.maxsize)) >= 1 and top % 1 == 0:
            return int(top)
    raise InputError(f"{quoted(str(value))} is not a whole number of 1 or more")


def _seconds(value: Any) -> float:
    try:
        return value.total_seconds() if isinstance(value, timedelta) else float(value)
    except (TypeError, ValueError):
        raise InputError(f"{quoted(str(value))} is not a number of seconds") from None


def _percent(value: object) -> Fraction:
    with suppress(InputError):
        percent = values.weight(value.removesuffix("%") if isinstance(value, str) else value)
        if 0 < percent <= 100:
            return percent
    raise InputError(f"{quoted(str(value))} is not a percentage above 0 and up to 100")


def _several(value: object) -> list[Any]:
    """What can be repeated may also be given once."""
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _decimal_mark(value: str) -> str:
    if value not in _DECIMAL_MARKS:
        raise InputError(f"choose point or comma, not {quoted(str(value))}")
    return _DECIMAL_MARKS[value]


def _headings(value: object) -> tuple[str, ...]:
    """In text, a heading that holds a comma takes double quotes."""
    given = next(csv.reader([values.text(value)], skipinitialspace=True)) if isinstance(value, str) else value
    headings = tuple(str(heading).strip() for heading in _several(given))
    if isinstance(value, str) and not (headings and all(headings)):
        raise InputError(f"list the stages' headings, as in Mix,React,Fill, not {quoted(value)}")
    return headings


def _roles(value: object) -> Iterator[tuple[str, str]]:
    texts = [f"{role}={heading}" for role, heading in value.items()] if isinstance(value, Mapping) else value
    for text in map(str, _several(texts)):
        role, _, heading = text.partition("=")
        if not heading.strip():
            raise InputError(f"give ROLE=HEADING, as in due=Deadline, not {quoted(text)}")
        if (role := role.strip().casefold()) not in ROLES:
            raise InputError(f"unknown role {quoted(role)}; choose from {', '.join(ROLES)}")
        yield role, heading.strip()


def _by_stage(value: Any) -> Iterator[tuple[str | None, object]]:
    """Each value with the name of its stage, if it has one."""
    if hasattr(value, "items"):
        yield from ((str(stage), setting) for stage, setting in value.items())
        return
    given = _several(value)
    if len(given) > 1 and not all(isinstance(each, str) for each in given):
        raise InputError('give the stages by name, as in {"React": 2}')
    for each in given:
        stage, equals, setting = each.rpartition("=") if isinstance(each, str) else ("", "", each)
        yield stage if equals else None, setting


def _with_stages(column: Column, recipe: Recipe, value: object) -> Recipe:
    """A value for one stage wins over one for all, in whichever order they come."""
    reader, settings = Reader(recipe.unit), dict[int, Any]()
    for name, setting in sorted(_by_stage(value), key=lambda pair: pair[0] is not None):
        if name is not None:
            stage = find_name(name, recipe.stages, "stage")
            with at(f"stage {quoted(recipe.stages[stage])}"):
                settings[stage] = column.read(reader, setting)
        elif column.flag.startswith("STAGE="):
            raise InputError(
                f"give a stage and its {column.heading}, as in {quoted(recipe.stages[0] + '=2')}"
            )
        else:
            stages = len(recipe.stages) - 1 if column.not_at_last_stage else len(recipe.stages)
            settings = dict.fromkeys(range(stages), column.read(reader, setting))
    return edits.set_stages(recipe, **{column.field: settings}) if settings else recipe


def _with_setting(column: Column, recipe: Recipe, value: object) -> Recipe:
    return replace(recipe, **{column.field: column.read(Reader(recipe.unit), value)})


def _with_rules(kind: RuleKind, recipe: Recipe, value: object) -> Recipe:
    for given in _each_rule(kind, value, recipe):
        if isinstance(given, str):
            rule = read_rule(kind, given, recipe)
        else:
            rows = (find_name(str(name), recipe.names, "product") for name in _several(given))
            rule = Rule(kind, recipe.names_of(rows))
        recipe = edits.add_rule(recipe, rule)
    return recipe


def _each_rule(kind: RuleKind, value: object, recipe: Recipe) -> list[Any]:
    """Each rule's products, as text or as a list of names."""
    wanted, given = RULES[kind].products, _several(value)
    if wanted == 0:
        return [()] if value else []
    if isinstance(value, str) or not given:
        return given
    is_one_pair = len(given) == 2 and all(str(name) in recipe.row_of for name in given)
    return given if wanted == 2 and not is_one_pair else [given]


_STEPS: dict[str, Callable[[Recipe, Any], Recipe]] = {
    **{column.key: partial(_with_stages, column) for column in STAGES.columns if column.flag},
    **{column.key: partial(_with_setting, column) for column in SETTINGS.columns if column.flag},
    **{kind: partial(_with_rules, kind) for kind in RULES},
}
