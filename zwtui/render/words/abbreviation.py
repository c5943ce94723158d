"""Shorter forms of names. A label is made of pieces of its name, and fits no other name."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import combinations

from rich.cells import cell_len, set_cell_size

from zwtui.render.page import shortened

SHORT = 13
"""Room for two words, which read without a legend."""
_WORD = re.compile(r"[^\s_/,;:()-]+")
_BREAK = re.compile(r"\s+|(?<=[A-Za-z])(?=\d)")
_MOST_WORDS = 12
_FEW_NAMES, _BRIEF = 12, 8


class Labels:
    """The methods give "" where nothing so narrow tells the name from the others."""

    def __init__(self, names: tuple[str, ...]) -> None:
        self._names = names
        self._known: dict[tuple[int, int], str] = {}
        self._stacks: dict[tuple[int, int], list[tuple[str, ...]]] = {}
        self._ends: dict[tuple[int, int], Counter[tuple[str, ...]]] = {}

    def words(self, row: int, width: int) -> str:
        """The name, or else its rarest words: `long oil 60` for `Alkyd long oil 60`."""
        name = self._names[row]
        if cell_len(name) <= width:
            return name
        if (row, width) not in self._known:
            fitting = (pieces for pieces in self._phrases(name) if cell_len("..".join(pieces)) <= width)
            ranked = sorted(fitting, key=self._worth, reverse=True)
            self._known[row, width] = "..".join(next((each for each in ranked if self._is_unique(each)), ()))
        return self._known[row, width]

    def _start(self, row: int, width: int) -> str:
        start = set_cell_size(self._names[row], width).rstrip()
        # A cut number would read as another number.
        is_unique = start and not start[-1].isdigit() and self._text.count(f"\n{start}".casefold()) == 1
        return start if is_unique else ""

    def letters(self, row: int, width: int) -> str:
        """For a name with no words to spare: its start, its two ends, or the stretch in which it differs."""
        name, room = self._names[row], width - 2
        heads = (
            sorted(range(room + 1), key=lambda head: abs(head - room // 2)) if 0 < room < len(name) else []
        )
        if room > 2 and (start := self._start(row, room)) and start != name:
            return start + ".."
        for head in heads:
            ends = name[:head], name[len(name) - room + head :]
            if cell_len("..".join(ends)) <= width and self._is_unique(ends):
                return "..".join(ends)
        middles = (name[start : start + room - 2] for start in range(len(name) - room)) if room > 2 else ()
        unique = (text for text in middles if self._text.count(text.casefold()) == 1)
        return next((f"..{text}.." for text in unique if cell_len(text) <= room - 2), "")

    def stacked(self, row: int, width: int, height: int) -> tuple[str, ...]:
        """For a narrow, tall bar: a word a line, such as `ester` over `60`."""
        if width < 1 or height < 2:
            return ()
        if (width, height) not in self._stacks:
            stacks = [tuple(_BREAK.split(label)[-height:]) for label in self.short]
            uses = Counter(stacks)
            self._stacks[width, height] = [
                each if len(each) > 1 and uses[each] == 1 and max(map(cell_len, each)) <= width else ()
                for each in stacks
            ]
        return self._stacks[width, height][row]

    def within(self, row: int, width: int) -> str:
        """The best label that fits; where there is none, the name cut at its end."""
        return self.words(row, width) or self.letters(row, width) or shortened(self._names[row], width)

    def fitted(self, row: int, width: int) -> str:
        """For a column of names, where dots show that part of a name is left off."""
        name, label = self._names[row], self.within(row, width)
        if label == name or ".." in label or cell_len(label) + 2 > width:
            return label
        return f"{label}.." if name.startswith(label) else f"..{label}"

    def number(self, row: int) -> str:
        """The number in `Amide 12`, if no other name has it."""
        words = _WORD.findall(self._names[row])
        return words[1] if len(words) == 2 and words[1].isdigit() and self._is_only(words[1]) else ""

    @cached_property
    def short(self) -> tuple[str, ...]:
        def label(row: int, name: str) -> str:
            widths = (SHORT, 2 * SHORT)
            found = (find(row, width) for width in widths for find in (self.words, self.letters))
            return name if len(name) <= SHORT + 2 and name.isalpha() else next(filter(None, found), name)

        return tuple(label(row, name) for row, name in enumerate(self._names))

    @cached_property
    def briefest(self) -> tuple[str, ...]:
        """A word each, for the few products of a small plant."""
        if len(self._names) > _FEW_NAMES:
            return self.short
        return tuple(self.words(row, _BRIEF) or label for row, label in enumerate(self.short))

    @cached_property
    def _text(self) -> str:
        return "".join(f"\n{name}" for name in self._names).casefold() + "\n"

    @cached_property
    def _uses(self) -> Counter[str]:
        return Counter(word for name in self._names for word in set(_WORD.findall(name)))

    def _phrases(self, name: str) -> Iterator[tuple[str, ...]]:
        """Any stretch of words, and the first words with the last. A number alone would say nothing."""
        spans = [word.span() for word in _WORD.finditer(name)]
        del spans[_MOST_WORDS // 2 : -_MOST_WORDS // 2]
        for first, stop in combinations(range(len(spans) + 1), 2):
            phrase = name[spans[first][0] : spans[stop - 1][1]]
            if len(phrase) > 2 and any(map(str.isalpha, phrase)):
                yield (phrase,)
            if first and stop < len(spans):
                yield name[: spans[first - 1][1]], name[spans[stop][0] :]

    def _worth(self, pieces: tuple[str, ...]) -> tuple[int, bool, float, int]:
        words = _WORD.findall(" ".join(pieces))
        rarity = sum(1 / self._uses[word] - 1 / len(self._names) for word in words)
        return -len(pieces), not words[0].isdigit(), round(rarity, 6), -len(words)

    def _is_unique(self, pieces: tuple[str, ...]) -> bool:
        if len(pieces) == 1:
            return self._is_only(pieces[0])
        head, tail = lengths = len(pieces[0]), len(pieces[1])
        if lengths not in self._ends:
            self._ends[lengths] = Counter((name[:head], name[len(name) - tail :]) for name in self._names)
        return self._ends[lengths][pieces] == 1

    def _is_only(self, piece: str) -> bool:
        """Whether one name alone has this piece, as whole words."""
        text, piece, found = self._text, piece.casefold(), 0
        at = text.find(piece)
        while at >= 0 and found < 2:
            before, after = text[at - 1], text[at + len(piece)]
            if not (_joins(before, piece[0]) or _joins(piece[-1], after)):
                found, at = found + 1, text.index("\n", at)
            at = text.find(piece, at + 1)
        return found == 1


def _joins(one: str, other: str) -> bool:
    return (one + other).isalpha() or (one + other).isdigit()


@lru_cache(maxsize=8)
def labels_of(names: tuple[str, ...]) -> Labels:
    return Labels(names)
