"""Changing TOML text only where its data changed, whatever its layout."""

import tomllib
from collections import defaultdict
from collections.abc import Callable, Container, Sequence
from decimal import Decimal
from difflib import SequenceMatcher
from typing import Any

from zwtui.files.write.toml_layout import Brackets, Line, comments_of, lines_of
from zwtui.files.write.toml_text import (
    Path,
    dotted,
    is_blank,
    is_rows,
    sections_text,
    takes_a_heading,
    value_text,
)

Data = dict[str, Any]
_Origins = list[int | None]
"""For each item of a new list, its place in the old one, if it was there."""


def edited(text: str, old: Data, new: Data) -> str:
    """The valid TOML `text`, with the changes that lead from `old` to `new`.

    `old` is what the text means, which may be spelt otherwise there. What is the same in both is never
    touched. A comment whose lines have gone moves to the end.
    """
    if old == new:
        return text
    is_crlf = text.count("\r\n") == text.count("\n") > 0
    source = text.replace("\r\n", "\n") if is_crlf else text
    editor = _Editor(source.removesuffix("\n") + "\n")
    editor.change_table((), editor.lines, old, new)
    result = with_comments_of(source, str(editor))
    if not source.endswith("\n"):
        result = result.removesuffix("\n").removesuffix("\r")
    return result.replace("\n", "\r\n") if is_crlf else result


def with_comments_of(old_text: str, text: str) -> str:
    """The text, and below it each comment of the old one that it lacks."""
    lost = list((comments_of(old_text) - comments_of(text)).elements()) if "#" in old_text else []
    return text.rstrip("\n") + "\n\n" + "\n".join(lost) + "\n" if lost else text


class _Editor:
    """Each method takes a path, and the lines that hold what is at that path."""

    def __init__(self, text: str, is_inline: bool = False) -> None:
        self.lines = lines_of(text)
        self._is_inline = is_inline
        # Every section ends with a line that belongs to no table, so it is never moved or removed.
        self._ends = {line.section: line for line in self.lines}

    def __str__(self) -> str:
        return "".join(map(str, self.lines))

    def _add_sections(self, after: int, text: str) -> None:
        """Above the comments that stand apart there, as they announce what follows."""
        self._ends[after].head += text

    def change_table(self, path: Path, lines: list[Line], old: Data, new: Data) -> None:
        parts = _by_key(lines, len(path))
        old_keys = _old_keys(old, new, parts)
        for key in old.keys() - old_keys.values():
            _remove(parts.get(key, []))
        previous: list[Line] = []
        for key, value in new.items():
            was, own = old.get(old_keys[key]), parts.get(old_keys[key], [])
            if old_keys[key] != key:
                for line in own:
                    line.rename(len(path), key)
            if was != value and not (own and self._change((*path, key), own, was, value)):
                _remove(own)
                self._add((*path, key), value, lines, previous)
            previous = own or previous

    def _change(self, path: Path, lines: list[Line], old: Any, new: Any) -> bool:
        """False where the lines have to go: they cannot hold the new value, or nothing is left of them."""
        is_emptied = is_blank(new) and not is_blank(old)
        if lines[0].value and len(lines[0].path) == len(path):
            lines[0].value = _changed_value(lines[0].value, old, new)
            return not is_emptied or bool(lines[0].value.strip("[]{} "))
        parts = _by_key(lines, len(path))
        if isinstance(new, dict) and 0 not in parts:
            self.change_table(path, lines, old if isinstance(old, dict) else {}, new)
            return not is_emptied or any(line.value for line in lines)
        if is_rows(old) and is_rows(new) and list(parts) == list(range(len(old))):
            self._change_rows(path, list(parts.values()), old, new)
            return True
        return False

    def _change_rows(self, path: Path, rows: list[list[Line]], old: list[Data], new: list[Data]) -> None:
        origins = _origins(old, new)
        staying = _staying(origins)
        after = rows[0][0].section - 1
        for origin, row in zip(origins, new, strict=True):
            if origin is None:
                self._add_sections(after, sections_text(path, [row]))
                continue
            if old[origin] != row:
                self.change_table((*path, origin), rows[origin], old[origin], row)
            if origin in staying:
                after = rows[origin][-1].section
            else:
                self._add_sections(after, "".join(map(str, rows[origin])))
        for origin in set(range(len(old))) - staying:
            for line in rows[origin]:
                line.clear()
                line.added = ""

    def _add(self, path: Path, value: Any, lines: list[Line], previous: list[Line]) -> None:
        """`lines` are those of the table that gains the key, and `previous` those of the key before it."""
        if is_blank(value):
            return
        if takes_a_heading(path, value) and not self._is_inline:
            last = previous[-1].section if previous else lines[0].section
            is_first = not previous and len(lines[0].table) >= len(path)
            self._add_sections(last - 1 if is_first else last, sections_text(path, value))
            return
        # A key can stand only under its own table's heading, or dotted under one further out.
        beside = [line for line in previous if len(line.table) < len(path)][-1:]
        beside += [line for line in lines if len(line.table) < len(path) and not line.is_remark][:1]
        if beside:
            line, table = beside[0], beside[0].table
        else:  # only the headings of its sub-tables imply this table, so it gets its own above them
            line, table = self._ends[lines[0].section - 1], path[:-1]
            line.added = line.added or f"\n[{dotted(table)}]\n"
        indent = line.head[: len(line.head) - len(line.head.lstrip(" \t"))]
        line.added += f"{indent}{dotted(path[len(table) :])} = {value_text(value)}\n"


def _by_key(lines: list[Line], depth: int) -> dict[str | int, list[Line]]:
    parts = defaultdict(list)
    for line in lines:
        if len(line.path) > depth:
            parts[line.path[depth]].append(line)
    return parts


def _remove(lines: list[Line]) -> None:
    for line in lines:
        line.clear()


def _old_keys(old: Data, new: Data, written: Container[str | int]) -> dict[str, str]:
    """What each key was called. One is renamed if it takes another's place, with its value or as a table."""
    keys = {key: key for key in new}
    for (before, was), (after, now) in zip(old.items(), new.items(), strict=False):
        is_alike = was == now or (isinstance(was, dict) and isinstance(now, dict))
        if before not in new and after not in old and after not in written and is_alike:
            keys[after] = before
    return keys


def _changed_value(text: str, old: Any, new: Any) -> str:
    if old == new:
        return text
    if text[0] == "{" and isinstance(new, dict):
        brackets = Brackets(text)
        pairs = [entry.text for entry in brackets.entries]
        editor = _Editor("".join(f"{pair}\n" for pair in pairs), is_inline=True)
        editor.change_table((), editor.lines, old if isinstance(old, dict) else {}, new)
        now = [line.head + line.value for line in lines_of(str(editor)) if line.value]
        return _refilled(brackets, _origins(pairs, now), now) if pairs else value_text(new)
    if text[0] == "[" and isinstance(old, list) and isinstance(new, list):
        brackets = Brackets(text)
        old, new = _in_written_order(tomllib.loads(f"v = {text}", parse_float=Decimal)["v"], old, new)
        if old and len(brackets.entries) == len(old):
            origins = _origins(old, new)
            now = [
                value_text(item) if at is None else _changed_value(brackets.entries[at].text, old[at], item)
                for at, item in zip(origins, new, strict=True)
            ]
            return _refilled(brackets, origins, now)
    return value_text(new)


def _in_written_order(written: list[Any], old: list[Any], new: list[Any]) -> tuple[list[Any], list[Any]]:
    """Where the text has the old items in another order, order means nothing, and the text's own is kept."""
    if written == old or set(map(repr, written)) != set(map(repr, old)):
        return old, new
    origins = _origins(old, new)
    now = dict(zip(origins, new, strict=True))
    kept = [now[place] for place in map(old.index, written) if place in now]
    return written, kept + [item for origin, item in zip(origins, new, strict=True) if origin is None]


def _refilled(brackets: Brackets, origins: _Origins, texts: list[str]) -> str:
    entries, staying = list(brackets.entries), _staying(origins)
    own_lines = {place for place in range(len(entries)) if brackets.has_own_line(place)}
    place = 0
    for origin, text in zip(origins, texts, strict=True):
        if origin in staying:
            place = brackets.entries.index(entries[origin], place)
            entries[origin].text = text
        else:
            entry = brackets.insert(place, text)
            if origin in own_lines and brackets.has_own_line(place):
                entry.lead, entry.tail = entries[origin].lead, entries[origin].tail
        place += 1
    for origin, entry in enumerate(entries):
        if origin not in staying:
            brackets.remove(entry)
    return str(brackets)


_LIKENESSES: tuple[Callable[[list[Any]], object], ...] = (
    lambda parts: parts,
    lambda parts: parts[:-1],
    lambda parts: parts[:1],
    lambda parts: parts[1:],
)
"""How a row is known again, surest first: whole, less its last value, by its first, or by the rest."""


def _origins(old: Sequence[Any], new: Sequence[Any]) -> _Origins:
    has_rows = any(isinstance(item, dict | list) for item in new)
    if len(old) == len(new) and not has_rows and sorted(map(repr, old)) != sorted(map(repr, new)):
        return list(range(len(old)))
    origins: _Origins = [None] * len(new)
    # Equal ends are settled first, so that a repeated value is not taken for one that moved.
    shorter, start, end = min(len(old), len(new)), 0, 0
    while start < shorter and old[start] == new[start]:
        origins[start] = start
        start += 1
    while start + end < shorter and old[-1 - end] == new[-1 - end]:
        end += 1
        origins[-end] = len(old) - end
    spare = set(range(start, len(old) - end))
    for likeness in _LIKENESSES:
        alike = defaultdict(list)
        for place in sorted(spare, reverse=True):
            if mark := likeness(_parts(old[place])):
                alike[repr(mark)].append(place)
        for place, item in enumerate(new):
            if origins[place] is None and (found := alike.get(repr(likeness(_parts(item))))):
                spare.remove(found[-1])
                origins[place] = found.pop()
    following = 0
    for place, origin in enumerate(origins):
        if origin is None and following in spare:
            spare.remove(following)
            origins[place] = origin = following
        following = following if origin is None else origin + 1
    return origins


def _parts(item: Any) -> list[Any]:
    return list(item.items()) if isinstance(item, dict) else item if isinstance(item, list) else [item]


def _staying(origins: _Origins) -> set[int]:
    """Old places that are still in order, so that only the others have to move."""
    known = [origin for origin in origins if origin is not None]
    blocks = SequenceMatcher(None, known, sorted(known), autojunk=False).get_matching_blocks()
    return {origin for start, _, size in blocks for origin in known[start : start + size]}
