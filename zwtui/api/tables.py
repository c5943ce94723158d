"""A table of times from Python, as a plant file's products: lists, dicts, arrays and data frames."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import datetime, time
from typing import Any

import numpy as np

from zwtui.engine.edits import stage_names
from zwtui.engine.errors import InputError, at
from zwtui.engine.names import clean_name, counted, letter_name, quoted, unknown_name
from zwtui.engine.times import parse_time
from zwtui.files.document import Notes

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
    if getattr(getattr(column, "dtype", None), "kind", "") == "f":
        return list(np.asarray(column))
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


def _from_columns(
    columns: _Columns, has_labels: bool, given: dict[str, Any], notes: Notes
) -> tuple[list[str], list[list[Any]]]:
    """The stages and rows. Columns that are no stages go into `given`, under their roles."""
    named = list(map(_name, _cells(given["stages"]))) if _is_list(given["stages"]) else []
    picked = named if all(stage in columns for stage in named) else []
    left = dict(columns)
    for role in "products", *_COLUMNS:
        heading = given[role] if isinstance(given[role], str) else None
        if given[role] is None and role in _COLUMNS:
            heading = next((key for key in left if key.casefold() == role and key not in picked), None)
            if heading is not None:
                notes.say(f"read the column {quoted(heading)} as {role}; `stages` can name it as a stage")
        elif given[role] is None and not has_labels and left:
            first = next(iter(left))
            heading = None if first in picked or all(map(_is_time, left[first])) else first
        elif role in _COLUMNS and heading not in columns:
            left = {key: cells for key, cells in left.items() if key.casefold() != role}
        if heading in columns:
            given[role] = columns[heading]
            left.pop(heading, None)
        elif role == "products" and heading is not None:
            raise unknown_name(heading, columns, "column")
    stages = picked or list(left)
    if named and not picked and set(named) & set(columns):
        raise unknown_name(next(stage for stage in named if stage not in columns), columns, "column")
    if picked:
        given["stages"] = None
    elif stages == [str(place) for place in range(len(stages))]:
        return list(stage_names(len(stages))), [list(row) for row in zip(*left.values(), strict=True)]
    return stages, [list(row) for row in zip(*(columns[stage] for stage in stages), strict=True)]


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
        stages, rows = _from_columns(columns, labels is not None, given, notes)
    else:
        rows = [] if hasattr(times, "columns") else [_cells(row) if _is_list(row) else row for row in times]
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
