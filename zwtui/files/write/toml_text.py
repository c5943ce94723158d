"""Plain data as fresh TOML: dicts, lists, text, booleans, whole numbers and Decimals."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from json.encoder import encode_basestring as _string
from typing import Any

Path = tuple[str | int, ...]
"""Keys, and places in arrays of tables."""

_NUMBERS = {int, Decimal}
_is_bare = re.compile(r"[A-Za-z0-9_-]+").fullmatch


@lru_cache(maxsize=1024)
def key_text(key: str) -> str:
    return key if _is_bare(key) else _string(key)


def dotted(path: Iterable[str | int]) -> str:
    return ".".join(key_text(key) for key in path if isinstance(key, str))


def value_text(value: object) -> str:
    if type(value) in _NUMBERS:
        return str(value)
    if isinstance(value, str):
        return _string(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, list):
        is_numbers = _NUMBERS.issuperset(map(type, value))
        return f"[{', '.join(map(str if is_numbers else value_text, value))}]"
    if isinstance(value, dict):
        pairs = [f"{key_text(key)} = {value_text(item)}" for key, item in value.items() if not is_blank(item)]
        return f"{{ {', '.join(pairs)} }}" if pairs else "{}"
    return str(value)


def is_blank(value: object) -> bool:
    """Whether there is nothing to write: an empty list, or a table of nothing but blanks."""
    return all(map(is_blank, value.values())) if isinstance(value, dict) else value == []


def is_rows(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def takes_a_heading(path: Path, value: object) -> bool:
    """Tables and lists of tables do, except inside a row of such a list."""
    return (is_rows(value) or isinstance(value, dict)) and not any(isinstance(key, int) for key in path)


def row_text(heading: str, row: dict[str, Any]) -> str:
    lines = "".join([f"{key_text(key)} = {value_text(value)}\n" for key, value in row.items()])
    return f"\n{heading}\n{lines}"


def sections_text(path: Path, value: Any) -> str:
    """A table or a list of tables under its headings, with an empty line above each."""
    if isinstance(value, list):
        heading = f"[[{dotted(path)}]]"
        return "".join([row_text(heading, row) for row in value])
    below = {key: item for key, item in value.items() if takes_a_heading(path, item)}
    own = {key: item for key, item in value.items() if key not in below}
    text = row_text(f"[{dotted(path)}]" if path else "", own) if own else ""
    return text + "".join(sections_text((*path, key), item) for key, item in below.items())


def toml_text(data: dict[str, Any]) -> str:
    return sections_text((), data).lstrip("\n")
