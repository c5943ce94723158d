"""Valid TOML cut into lines and items that join up to the same text again.

tomlkit cannot serve here: it regroups interleaved arrays of tables, and ties a comment to the table above it.
"""

import re
import tomllib
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

from zwtui.files.write.toml_text import Path, key_text

_QUOTED = r""""(?:\\.|[^"\\\n])*"|'[^'\n]*'"""
_STRING = rf"""\"{{3}}(?:\\[\s\S]|[^\\])*?"{{3,5}}|'{{3}}[\s\S]*?'{{3,5}}|{_QUOTED}"""
_KEY_PART = re.compile(rf"[\w-]+|{_QUOTED}")
_KEY = rf"(?:{_KEY_PART.pattern})(?:[ \t]*\.[ \t]*(?:{_KEY_PART.pattern}))*"
_HEAD = re.compile(rf"[ \t]*(\[\[?)[ \t]*({_KEY})[ \t]*\]\]?|[ \t]*({_KEY})[ \t]*=[ \t]*")
_TOKEN = re.compile(rf"{_STRING}|#.*|[\[\]{{}}]")
_SCALAR = re.compile(rf"{_STRING}|[^\s,\]}}#]+(?: \d[^\s,\]}}#]*)?")  # a date and its time hold a space
_SPACE = re.compile(r"(?:\s|#.*)*")
_LINE_END = re.compile(r"[ \t]*(?:(?:#.*)?\r?\n)?")
_NO_KEYS = re.compile(r"(?:[ \t]*(?:#.*)?\r?\n)*")


@dataclass(slots=True)
class Line:
    """A heading, a key with its value, or a remark: comments and empty lines.

    `path` is what it belongs to, and `table` the path of its heading. `section` counts the headings.
    """

    path: Path
    table: Path
    section: int
    head: str = ""
    value: str = ""
    tail: str = ""
    added: str = ""
    is_remark: bool = False

    def __str__(self) -> str:
        return self.head + self.value + self.tail + self.added

    def clear(self) -> None:
        self.head = self.value = self.tail = ""

    def rename(self, depth: int, key: str) -> None:
        """Change the key at this depth of the path, if the line spells it out."""
        first = len(self.table) if self.value else 0
        if self.head and depth >= first:
            place = sum(isinstance(part, str) for part in self.path[first:depth])
            start, end = list(_KEY_PART.finditer(self.head))[place].span()
            self.head = self.head[:start] + key_text(key) + self.head[end:]


def lines_of(text: str) -> list[Line]:
    """The text must end with a line break. The first line is empty, and stands for the top's heading."""
    lines, at, section = [Line((), (), 0)], 0, 0
    table: Path = ()
    rows: Counter[Path] = Counter()
    while True:
        between = _taken(_NO_KEYS, text, at)
        head = _HEAD.match(text, at + len(between))
        if head and head[3]:
            if between:
                lines.append(_remark(table, section, between))
            value = _value_at(text, head.end())
            line = Line((*table, *_keys(head[3])), table, section, head[0], value)
        else:
            below, apart, above = _shared_out(between, has_heading=bool(head))
            lines += [_remark(table, section, below), _remark((), section, apart)]
            if not head:
                return lines
            table, section = _opened(_keys(head[2]), head[1] == "[[", rows), section + 1
            lines.append(_remark(table, section, above))
            line = Line(table, table, section, head[0])
        at = head.end() + len(line.value)
        line.tail = _taken(_LINE_END, text, at)
        at += len(line.tail)
        lines.append(line)


def _remark(table: Path, section: int, text: str) -> Line:
    return Line(table, table, section, tail=text, is_remark=True)


def _shared_out(between: str, has_heading: bool) -> tuple[str, str, str]:
    """The comments directly below a section, those that stand apart, and those directly above the next."""
    lines = re.findall(".*\n", between)
    kinds = "".join("#" if line.strip() else " " for line in lines)
    above = len(kinds.rstrip("#").rstrip(" ")) if has_heading else len(kinds)
    below = min(above, len(kinds) - len(kinds.lstrip("#")))
    return "".join(lines[:below]), "".join(lines[below:above]), "".join(lines[above:])


def _opened(keys: tuple[str, ...], is_row: bool, rows: Counter[Path]) -> Path:
    """The path of a heading. `rows` counts those of each array of tables so far."""
    path: Path = ()
    for depth, key in enumerate(keys, 1):
        path = (*path, key)
        if is_row and depth == len(keys):
            rows[path] += 1
        if path in rows:
            path = (*path, rows[path] - 1)
    return path


@lru_cache(maxsize=1024)
def _keys(text: str) -> tuple[str, ...]:
    return tuple(next(iter(tomllib.loads(f"{part} = 0"))) for part in _KEY_PART.findall(text))


def _taken(pattern: re.Pattern[str], text: str, at: int) -> str:
    found = pattern.match(text, at)
    return found[0] if found else ""


def _value_at(text: str, at: int) -> str:
    if text[at] in "[{":
        depth = 0
        for token in _TOKEN.finditer(text, at):
            depth += {"[": 1, "{": 1, "]": -1, "}": -1}.get(token[0], 0)
            if not depth:
                return text[at : token.end()]
    return _taken(_SCALAR, text, at)


def comments_of(text: str) -> Counter[str]:
    return Counter(token.rstrip() for token in _TOKEN.findall(text) if token[0] == "#")


@dataclass(slots=True, eq=False)
class Item:
    """A value in brackets, or a key and its value in braces. `gap` is before its comma, and `tail` after."""

    lead: str
    text: str
    gap: str = ""
    tail: str = ""


class Brackets:
    """An array or an inline table."""

    def __init__(self, text: str) -> None:
        self.opening = text[0] + _taken(_LINE_END, text, 1)
        self.entries: list[Item] = []
        self._ends_with_comma = False
        at = len(self.opening)
        while (start := at + len(_taken(_SPACE, text, at))) < len(text) - 1:
            key = _taken(_HEAD, text, start) if text[0] == "{" else ""
            entry = Item(text[at:start], key + _value_at(text, start + len(key)))
            at = start + len(entry.text)
            gap = _taken(_SPACE, text, at)
            self._ends_with_comma = text[at + len(gap)] == ","
            if self._ends_with_comma:
                entry.gap, at = gap, at + len(gap) + 1
            entry.tail = _taken(_LINE_END, text, at)
            at += len(entry.tail)
            self.entries.append(entry)
        self._closing = text[at:]

    def __str__(self) -> str:
        commas = [","] * (len(self.entries) - 1) + ["," if self._ends_with_comma else ""]
        entries = zip(self.entries, commas, strict=False)
        inner = "".join(entry.lead + entry.text + entry.gap + comma + entry.tail for entry, comma in entries)
        return self.opening + inner + self._closing

    def has_own_line(self, place: int) -> bool:
        before = self.entries[place - 1].tail if place else self.opening
        return before.endswith("\n") and self.entries[place].tail.endswith("\n")

    def insert(self, place: int, text: str) -> Item:
        """Laid out like its neighbour, of which there must be one."""
        beside = max(place - 1, 0)
        neighbour, entry = self.entries[beside], Item("", text, tail=" ")
        if self.has_own_line(beside):
            entry.lead, entry.tail = neighbour.lead.rpartition("\n")[2], "\n"
        elif place:
            entry.tail, neighbour.tail = neighbour.tail, " "
        else:
            entry.lead, neighbour.lead = neighbour.lead, ""
        self.entries.insert(place, entry)
        return entry

    def remove(self, entry: Item) -> None:
        """Its comments go with it only if it has a line of its own."""
        place = self.entries.index(entry)
        is_last = place == len(self.entries) - 1
        if not self.has_own_line(place):
            if place and (is_last or "\n" in entry.tail) and "\n" not in self.entries[place - 1].tail:
                self.entries[place - 1].tail = entry.tail
            elif not is_last:
                self.entries[place + 1].lead = entry.lead + self.entries[place + 1].lead
        del self.entries[place]
