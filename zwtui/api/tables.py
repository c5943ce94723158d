"""A table of times from Python, as a plant file's products: lists, dicts, arrays and data frames."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import datetime, time
from typing import Any

import numpy as np

from zwtui.engine.errors import InputError, at
from zwtui.engine.plant.edits import stage_names
from zwtui.engine.plant.names import clean_name, counted, letter_name, quoted, unknown_name
from zwtui.engine.plant.times import parse_time
from zwtui.engine.plant.values import known
from zwtui.files.document import Notes
from zwtui.files.read.tables.headings import TOTAL, hint_in, is_corner, is_not_a_stage, means

_COLUMNS = ("batches", "due", "weight", "ready", "family")
_MAY_BE_EMPTY = ("due", "ready", "family", "transfer", "wait")
_Columns = dict[str, list[Any]]


def _name(label: object) -> str:
    return clean_name(str(label))


def _is_list(value: object) -> bool:
    return (
        isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0
    )


def _is_empty(value: object) -> bool:
    return not isinstance(value, str) and str(value) in ("None", "nan", "NaT", "<NA>")


def _cells(column: Any) -> list[Any]:
    """Floats keep their own type, as a float32 prints as 0.1 only while it is one."""
    kind = getattr(getattr(column, "dtype", None), "kind", "")
    if kind == "f":
        return list(np.asarray(column))
    if kind == "m":
        return list(np.asarray(column).astype("timedelta64[us]").tolist())
    cells = list(column.values() if isinstance(column, Mapping) else column)
    stamps = [cell for cell in cells if not _is_empty(cell)]
    # A data frame has no type for a day alone, so a column of midnights is one of days.
    if hasattr(column, "dtype") and all(isinstance(at, datetime) and at.time() == time() for at in stamps):
        return [cell if _is_empty(cell) else cell.date() for cell in cells]
    return cells


def _labels(series: Any) -> list[str] | None:
    """The keys of a dict, or the index of a frame or series unless that only counts the rows."""
    if isinstance(series, Mapping):
        return list(map(_name, series))
    index = getattr(series, "index", None)
    if not isinstance(index, Iterable) or (hasattr(index, "step") and getattr(index, "name", None) is None):
        return None
    return list(map(_name, index))


def _names(given: object, wanted: int, kind: str) -> list[str]:
    with at(f"{kind}s"):
        if not _is_list(given):
            raise InputError("expected a list of names")
        names = list(map(_name, _cells(given)))
        if len(names) != wanted:
            raise InputError(f"{counted(len(names), 'name')} for {counted(wanted, kind)}")
    return names


def _is_time(cell: object) -> bool:
    try:
        return not isinstance(cell, str) or parse_time(cell, "h") >= 0
    except InputError:
        return False


def _is_word(value: str, role: str) -> bool:
    """Text that can only be meant as a heading, and not as one value for all products."""
    return role != "family" and not any(map(str.isdigit, value))


def records(entries: Any) -> list[Any]:
    """One dict, several, or the rows of a data frame less their empty cells."""
    if hasattr(entries, "columns"):
        return [
            {key: cell for key, cell in row.items() if not _is_empty(cell)}
            for row in entries.to_dict("records")
        ]
    return [] if entries is None else [entries] if isinstance(entries, Mapping) else list(entries)


def _columns(times: Any) -> _Columns | None:
    """By heading, where the table has headings: a data frame, or rows that are dicts."""
    if hasattr(times, "columns"):
        headings = list(map(_name, times.columns))
        if twice := [heading for heading, uses in Counter(headings).items() if uses > 1]:
            raise InputError(f"two columns are called {quoted(twice[0])}")
        return {heading: _cells(times[label]) for heading, label in zip(headings, times.columns, strict=True)}
    rows = _cells(times)
    if not all(isinstance(row, Mapping) for row in rows):
        return None
    return {_name(key): [row.get(key) for row in rows] for key in {key: 0 for row in rows for key in row}}


def _take_roles(
    columns: _Columns, labels: list[str] | None, given: dict[str, Any], notes: Notes
) -> list[str]:
    """Moves the columns that are no stages into `given`, and returns the other headings."""
    stages = list(map(_name, _cells(given["stages"]))) if _is_list(given["stages"]) else []
    left = [heading for heading in columns if heading not in stages]
    for role in _COLUMNS:
        own = [heading for heading in left if heading.casefold() == role]
        if own and given[role] is None:
            given[role] = own[0]
            notes.say(f"read the column {quoted(own[0])} as {role}; `stages` can name it as a stage")
        left = [heading for heading in left if heading not in own]
    is_unnamed = given["products"] is None and all(label.isdecimal() for label in labels or ())
    if is_unnamed and left[:1] == list(columns)[:1]:
        cells = columns[left[0]]
        if is_corner(left[0]) or 2 * sum(map(_is_time, cells)) < len(cells):
            given["products"] = left[0]
    for role in "products", *_COLUMNS:
        heading = given[role]
        if isinstance(heading, str) and heading in columns:
            given[role] = columns[heading]
            left = [other for other in left if other != heading]
        elif isinstance(heading, str) and (role == "products" or _is_word(heading, role)):
            raise unknown_name(heading, columns, "column")
    return left


def _stage_columns(columns: _Columns, left: list[str], given: dict[str, Any], notes: Notes) -> list[str]:
    """`stages` picks columns, or else gives new names to all that are left."""
    named = list(map(_name, _cells(given["stages"]))) if _is_list(given["stages"]) else []
    if any(stage in columns for stage in named):
        return [known(stage, columns, "column") for stage in named]
    for heading in left if not named else ():
        if is_not_a_stage(heading) or means(TOTAL, heading) or hint_in(heading):
            notes.say(f"read the column {quoted(heading)} as a stage; if it is none, list the `stages`")
    return left


def _by_product(value: Any, names: list[str], labels: list[str] | None, is_a_list: bool) -> list[Any]:
    """From one value for all, a list in the order of the rows, or a dict or series by product."""
    if not _is_list(value):
        return [value] * len(names)
    cells, keys = _cells(value), _labels(value)
    if keys is not None and keys != labels:
        for key in keys:
            if key not in names:
                raise unknown_name(key, names, "product")
        return list(map(dict(zip(keys, cells, strict=True)).get, names))
    if is_a_list and not any(map(_is_list, cells)):
        return [cells] * len(names)
    if len(cells) != len(names):
        raise InputError(f"{counted(len(cells), 'value')} for {counted(len(names), 'product')}")
    return cells


def plant_data(times: Any, given: dict[str, Any], notes: Notes) -> dict[str, Any]:
    """`given` has `products`, `stages`, and the other keys of a plant file's product; None is not given."""
    if not _is_list(times):
        raise InputError("times: expected a row of times for each product; `load` reads a file")
    given, labels = dict(given), _labels(times)
    times = times if hasattr(times, "columns") else _cells(times)
    if columns := _columns(times):
        stages = _stage_columns(columns, _take_roles(columns, labels, given, notes), given, notes)
        rows: list[Any] = [list(row) for row in zip(*(columns[stage] for stage in stages), strict=True)]
        if stages == [str(place) for place in range(len(stages))]:
            stages = list(stage_names(len(stages)))
    else:
        rows = [] if hasattr(times, "columns") else [_cells(row) if _is_list(row) else row for row in times]
        if not any(isinstance(row, list) for row in rows):
            rows = [[row] for row in rows]  # a time a product: one stage
        widths = Counter(len(row) for row in rows if isinstance(row, list))
        stages = list(stage_names(max(widths, key=widths.__getitem__, default=1)))
    if not rows:
        raise InputError("a recipe needs at least one product and one stage")
    names = labels or [letter_name(row) for row in range(len(rows))]
    if (products := given.pop("products")) is not None:
        names = _names(products, len(rows), "product")
    if (headings := given.pop("stages")) is not None:
        stages = _names(headings, len(stages), "stage")
    tables = [{"name": name, "times": row} for name, row in zip(names, rows, strict=True)]
    for key, value in given.items():
        with at("product_wait" if key == "wait" else key):
            for table, cell in zip(tables, _by_product(value, names, labels, key == "transfer"), strict=True):
                if cell is not None and not (key in _MAY_BE_EMPTY and _is_empty(cell)):
                    table[key] = cell
    return {"stages": stages, "product": tables}
