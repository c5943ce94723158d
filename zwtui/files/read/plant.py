"""Reading the plant file: TOML that holds everything."""

import re
import tomllib
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any
from unicodedata import normalize

from zwtui.engine.errors import InputError, at
from zwtui.engine.plant.names import clean_name, quoted, unknown_name
from zwtui.engine.plant.parts import RULES, Changeover, Product, Rule, RuleKind
from zwtui.engine.plant.recipe import Recipe
from zwtui.engine.plant.sequences import checked_sequence
from zwtui.engine.plant.stages import Settings, Wait, check_wait
from zwtui.engine.plant.times import unit_named
from zwtui.files import values
from zwtui.files.document import Notes
from zwtui.files.values import Item, each, known

FORMAT = 2
_KEYS = ("format", "title", "unit", "stages", "start", "pinned", "stage", "rules", "product", "changeover")
_PRODUCT_KEYS = ("name", "family", "times", "batches", "transfer", "wait", "due", "weight", "ready")
_CHANGEOVER_KEYS = ("from", "from_family", "to", "to_family", "stage", "time")
_DATE_WITHOUT_SECONDS = re.compile(r"=\s*\d{4}-\d\d-\d\d[ T]\d\d?:\d\d(?![:\d])")
Table = Mapping[str, Any]


def read_plant(text: str, notes: Notes, start: datetime | None = None) -> Recipe:
    """`start` stands in where the file has none, so that its dates can be read."""
    try:
        data = tomllib.loads(text, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        hint = "; put a date with a time of day in quotes" if _DATE_WITHOUT_SECONDS.search(text) else ""
        raise InputError(f"not valid TOML: {clean_name(str(error))[:120]}{hint}") from None
    version = data.get("format")
    if type(version) is not int or version < 1:
        raise InputError(f"a plant file starts with 'format = {FORMAT}'")
    if version > FORMAT:
        raise InputError(
            f"format {version} is newer than this zwtui, which reads up to {FORMAT}; upgrade zwtui"
        )
    _check_keys(data, _KEYS, required=("stages", "product"))

    def place(name: str, index: int) -> str:
        heads = [n for n, line in enumerate(text.split("\n"), 1) if re.match(rf"\s*\[\[\s*{name}\b", line)]
        return f"{name} {index + 1}" + (f" (line {heads[index]})" if len(heads) == len(data[name]) else "")

    return plant_from(data if start is None else {"start": start, **data}, notes, place)


def plant_from(data: Table, notes: Notes, place: Callable[[str, int], str]) -> Recipe:
    """A recipe from a plant file's keys. `place` names the n-th product or changeover in an error."""
    reader = _Reader(data, place)
    recipe = reader.recipe()
    if reader.times.rounded:
        notes.say("times were rounded to four decimals")
    # A misspelt family is a valid new one, which silently misses its changeovers.
    spellings: dict[str, str] = {}
    for family in recipe.families:
        first = spellings.setdefault(normalize("NFKC", family).casefold().strip(".,;"), family)
        if first != family:
            notes.say(
                f"{quoted(first)} and {quoted(family)} are two families; spell them alike if they are one"
            )
    return recipe


def _check_keys(table: object, keys: Collection[str], required: Collection[str] = ()) -> None:
    if not isinstance(table, Mapping):
        raise InputError("expected a table of keys and values")
    for key in table:
        if key in _KEYS and key not in keys and key != "stage":
            raise InputError(f"the key '{key}' belongs at the top of the file, above any [heading]")
        if key not in keys:
            raise unknown_name(str(key), keys, "key")
    for key in required:
        if key not in table:
            raise InputError(f"the key '{key}' is missing")


def _key(table: Table, key: str, read: Callable[[Any], Item], default: Item) -> Item:
    if key not in table:
        return default
    with at(key):
        return read(table[key])


class _Reader:
    def __init__(self, data: Table, place: Callable[[str, int], str]) -> None:
        self._data, self._place = data, place
        unit = _key(data, "unit", values.text, "h")
        self.times = values.Times(unit_named(unit) or unit)
        self._stages: tuple[str, ...] = _key(data, "stages", lambda value: each(value, values.text), ())

    def recipe(self) -> Recipe:
        data = self._data
        plain = Recipe(
            self._stages,
            self._sections("product", self._product),
            self.times.unit,
            _key(data, "title", values.text, ""),
            settings=self._settings(data.get("stage", {})),
            start=_key(data, "start", values.start, None),
        )
        return replace(
            plain,
            changeovers=self._sections("changeover", lambda table: self._changeover(table, plain)),
            rules=_key(data, "rules", lambda table: _rules(table, plain), ()),
            pins=_key(data, "pinned", lambda pins: each(pins, lambda pin: _pin(pin, plain)), ()),
            clock=self.times.clock,
        )

    def _sections(self, name: str, read: Callable[[Table], Item]) -> tuple[Item, ...]:
        tables = self._data.get(name, [])
        if not isinstance(tables, list):
            raise InputError(f"write each {name} under [[{name}]], with two brackets")
        items = []
        for index, table in enumerate(tables):
            try:
                items.append(read(table))
            except InputError as error:
                raise InputError(f"{self._place(name, index)}: {error}") from None
        return tuple(items)

    def _settings(self, tables: object) -> tuple[Settings, ...]:
        if not (isinstance(tables, Mapping) and all(isinstance(table, Mapping) for table in tables.values())):
            raise InputError("write a stage's settings under [stage.NAME], with one bracket")
        settings = {}
        for name, table in tables.items():
            with at("[stage]"):
                stage = known(name, self._stages, "stage")
            with at(f"stage {quoted(stage)}"):
                _check_keys(table, ("parallel", "tanks", "wait"))
                settings[stage] = Settings(
                    _key(table, "parallel", values.units, 1),
                    _key(table, "tanks", values.tanks, Settings.tanks),
                    _key(table, "wait", self.times.wait, None),
                )
        return tuple(settings.get(stage, Settings()) for stage in self._stages)

    def _product(self, table: Table) -> Product:
        _check_keys(table, _PRODUCT_KEYS, required=("name", "times"))
        name, none = _key(table, "name", values.text, ""), tuple[Any, ...]()
        times = _key(table, "times", self._stage_times, none)
        if len(times) != len(self._stages):
            raise InputError(f"{quoted(name)} has {len(times)} times for {len(self._stages)} stages")
        return Product(
            name,
            times,
            _key(table, "batches", values.count, 1),
            _key(table, "transfer", lambda value: each(value, self.times.time), none),
            _key(table, "family", values.text, ""),
            _key(table, "wait", self._waits, none),
            _key(table, "due", self.times.moment, None),
            _key(table, "weight", values.weight, Product.weight),
            _key(table, "ready", self.times.moment, Product.ready),
        )

    def _stage_times(self, row: object) -> tuple[Fraction, ...]:
        times: list[Fraction] = []
        try:
            each(row, lambda value: times.append(self.times.time(value)))
        except InputError as error:
            if not isinstance(row, list) or len(times) >= len(self._stages):
                raise
            raise InputError(f"at stage {quoted(self._stages[len(times)])}, {error}") from None
        return tuple(times)

    def _waits(self, value: object) -> tuple[Wait | None, ...]:
        """Limits by stage, or one for every stage but the last."""
        if isinstance(value, list):
            raise InputError("give the limits by stage, as in { React = 2 }")
        given = value if isinstance(value, Mapping) else dict.fromkeys(self._stages[:-1], value)
        limits = {}
        for name, limit in given.items():
            stage = known(name, self._stages, "stage")
            with at(f"stage {quoted(stage)}"):
                limits[stage] = self.times.wait(limit)
                check_wait(limits[stage], is_last=stage == self._stages[-1])
        return tuple(map(limits.get, self._stages))

    def _changeover(self, table: Table, recipe: Recipe) -> Changeover:
        _check_keys(table, _CHANGEOVER_KEYS, required=("time",))

        def named(key: str, names: Collection[str], kind: str) -> str | None:
            return _key(table, key, lambda value: known(value, names, kind), None)

        for end in "from", "to":
            if end in table and f"{end}_family" in table:
                raise InputError(f"give '{end}' or '{end}_family', not both")
        return Changeover(
            named("from", recipe.row_of, "product"),
            named("to", recipe.row_of, "product"),
            named("stage", recipe.stages, "stage"),
            _key(table, "time", self.times.time, Fraction(0)),
            named("from_family", recipe.families, "family"),
            named("to_family", recipe.families, "family"),
        )


def _products(value: object, recipe: Recipe) -> tuple[str, ...]:
    return each(value, lambda name: known(name, recipe.row_of, "product"))


def _pin(value: object, recipe: Recipe) -> tuple[str, ...]:
    return recipe.names_of(checked_sequence(recipe.sequence_of(_products(value, recipe)), recipe))


def _rules(table: Table, recipe: Recipe, enabled: bool = True) -> tuple[Rule, ...]:
    """The rules that are on, and under `off` those that are not."""
    _check_keys(table, (*RULES, *(["off"] if enabled else [])))
    rules: list[Rule] = []
    for kind in RULES:
        if kind in table:
            with at(kind):
                rules += [
                    Rule(kind, _products(names, recipe), enabled) for names in _named(kind, table[kind])
                ]
    with at("off"):
        return (*rules, *(_rules(table["off"], recipe, enabled=False) if "off" in table else ()))


def _named(kind: RuleKind, value: object) -> list[Any]:
    """The products of each rule that a key gives."""
    wanted, entries = RULES[kind].products, value if isinstance(value, list) else [value]
    if wanted == 0:
        if not isinstance(value, bool):
            raise InputError("expected true or false")
        return [[]] if value else []
    if wanted == 1:
        return [[entry] for entry in entries]
    if all(isinstance(entry, list) and wanted in (None, len(entry)) for entry in entries):
        return entries
    if wanted == 2:
        raise InputError('expected pairs, as in [["Black", "White"]]')
    return [entries]
