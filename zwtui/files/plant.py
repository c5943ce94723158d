"""Reading the plant file: TOML that holds everything."""

import re
import tomllib
from collections.abc import Callable, Collection
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar, get_args

from zwtui.engine.errors import InputError, at
from zwtui.engine.names import clean_name, quoted, unknown_name
from zwtui.engine.parts import RuleKind
from zwtui.engine.recipe import Changeover, Product, Recipe, Rule
from zwtui.engine.sequences import checked_order
from zwtui.engine.times import parse_time, settle, unit_named
from zwtui.files.document import Notes

FORMAT = 1
_KEYS = ("format", "title", "unit", "stages", "pinned", "rules", "product", "changeover")
_Table = dict[str, Any]
_Item = TypeVar("_Item")


def read_plant(text: str, notes: Notes) -> Recipe:
    try:
        data = tomllib.loads(text, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InputError(f"not valid TOML: {clean_name(str(error))[:120]}") from None
    version = data.get("format")
    if type(version) is not int or version < 1:
        raise InputError(f"a plant file starts with 'format = {FORMAT}'")
    if version > FORMAT:
        raise InputError(
            f"format {version} is newer than this zwtui, which reads up to {FORMAT}; upgrade zwtui"
        )
    _check_keys(data, _KEYS, required=("stages", "product"))
    return _Reader(text, data, notes).recipe()


def _check_keys(table: object, known: Collection[str], required: Collection[str] = ()) -> None:
    if not isinstance(table, dict):
        raise InputError("expected a table of keys and values")
    for key in table:
        if key not in known:
            raise unknown_name(key, known, "key")
    for key in required:
        if key not in table:
            raise InputError(f"the key '{key}' is missing")


def _text(value: object) -> str:
    if type(value) not in (str, int):
        raise InputError("expected text in quotes")
    return clean_name(str(value))


def _list(value: object, read: Callable[[Any], _Item]) -> tuple[_Item, ...]:
    if not isinstance(value, list):
        raise InputError("expected a list in [brackets]")
    return tuple(map(read, value))


def _known(value: object, names: Collection[str], kind: str) -> str:
    name = _text(value)
    if name not in names:
        raise unknown_name(name, names, kind)
    return name


class _Reader:
    def __init__(self, text: str, data: _Table, notes: Notes) -> None:
        self._text, self._data, self._notes = text, data, notes
        unit = self._key(data, "unit", _text, "h")
        self._unit = unit_named(unit) or unit
        self._times: dict[object, Fraction] = {}
        self._rounded = False

    @staticmethod
    def _key(table: _Table, key: str, read: Callable[[Any], _Item], default: _Item) -> _Item:
        with at(key):
            return read(table[key]) if key in table else default

    def _sections(self, name: str, read: Callable[[_Table], _Item]) -> tuple[_Item, ...]:
        tables = self._data.get(name, [])
        if not isinstance(tables, list):
            raise InputError(f"write each {name} under [[{name}]], with two brackets")
        items = []
        for index, table in enumerate(tables):
            try:
                items.append(read(table))
            except InputError as error:
                heads = [
                    number
                    for number, line in enumerate(self._text.split("\n"), 1)
                    if re.match(rf"\s*\[\[\s*{name}\b", line)
                ]
                line = f" (line {heads[index]})" if len(heads) == len(tables) else ""
                raise InputError(f"{name} {index + 1}{line}: {error}") from None
        return tuple(items)

    def recipe(self) -> Recipe:
        data = self._data
        stages: tuple[str, ...] = self._key(data, "stages", lambda value: _list(value, _text), ())
        plain = Recipe(
            stages, self._sections("product", self._product), self._unit, self._key(data, "title", _text, "")
        )
        recipe = replace(
            plain,
            changeovers=self._sections("changeover", lambda table: self._changeover(table, plain)),
            rules=self._key(data, "rules", lambda table: _rules(table, plain), ()),
            pins=self._key(data, "pinned", lambda pins: _list(pins, lambda pin: _pin(pin, plain)), ()),
            clock=any(":" in str(value) for value in self._times),
        )
        if self._rounded:
            self._notes.say("times were rounded to four decimals")
        return recipe

    def _time(self, value: object) -> Fraction:
        if type(value) not in (str, int, Decimal):
            raise InputError(f'{quoted(str(value))} is not a time; write a number, or "h:mm" in quotes')
        if value not in self._times:
            exact = parse_time(str(value), self._unit)
            self._times[value] = settle(exact, self._unit)
            self._rounded |= self._times[value] != exact
        return self._times[value]

    def _product(self, table: _Table) -> Product:
        _check_keys(table, ("name", "times", "batches", "transfer"), required=("name", "times"))
        batches = table.get("batches", 1)
        if type(batches) is not int:
            raise InputError("batches: expected a whole number")
        none: tuple[Fraction, ...] = ()
        times = self._key(table, "times", lambda value: _list(value, self._time), none)
        transfer = self._key(table, "transfer", lambda value: _list(value, self._time), none)
        return Product(self._key(table, "name", _text, ""), times, batches, transfer)

    def _changeover(self, table: _Table, recipe: Recipe) -> Changeover:
        _check_keys(table, ("from", "to", "stage", "time"), required=("time",))
        previous, following = (
            _known(table[key], recipe.row_of, "product") if key in table else None for key in ("from", "to")
        )
        stage = _known(table["stage"], recipe.stages, "stage") if "stage" in table else None
        return Changeover(previous, following, stage, self._time(table["time"]))


def _pin(value: object, recipe: Recipe) -> tuple[str, ...]:
    names = _list(value, lambda name: _known(name, recipe.row_of, "product"))
    return recipe.names_of(checked_order(recipe.order_of(names), recipe))


def _rules(table: _Table, recipe: Recipe, enabled: bool = True) -> tuple[Rule, ...]:
    """The rules that are on, and under `off` those that are not."""
    _check_keys(table, (*get_args(RuleKind), *["off"] * enabled))
    rules: list[Rule] = []
    for kind in get_args(RuleKind):
        value = table.get(kind, [])
        with at(kind):
            for entry in value if isinstance(value, list) else [value]:
                is_pair = kind in ("never", "always")
                if is_pair and not (isinstance(entry, list) and len(entry) == 2):
                    raise InputError('expected pairs, as in [["Black", "White"]]')
                names = _list(
                    entry if is_pair else [entry], lambda name: _known(name, recipe.row_of, "product")
                )
                rules.append(Rule(kind, names, enabled))
    with at("off"):
        return (*rules, *(_rules(table["off"], recipe, enabled=False) if "off" in table else ()))
