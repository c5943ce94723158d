"""How one sequence differs from another, in a few words."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from rich.segment import Segment

from zwtui.engine.names import counted
from zwtui.engine.recipe import Order, Recipe
from zwtui.engine.sequences import runs
from zwtui.render.labels import labels_of, short_labels
from zwtui.render.page import Line, line, plain, shortened, width_of
from zwtui.render.palette import PLAIN, TERMINAL, Palette

_Words = list[str | int]
"""Text, and products by their rows."""
_MOST_NAMED = 30


class Move(NamedTuple):
    """Batches of one product that are now at `places`, and were at `were`."""

    row: int
    places: tuple[int, ...]
    were: tuple[int, ...]
    is_later: bool


def _common(order: Order, base: Order) -> list[tuple[int, int]]:
    """The places in both of a longest common subsequence, with a bit a batch so that 2,000 take 2 ms."""
    masks: dict[int, int] = {}
    for place, row in enumerate(base):
        masks[row] = masks.get(row, 0) | 1 << place
    states = [everything := (1 << len(base)) - 1]
    for row in order:
        matched = states[-1] & masks[row]
        states.append(((states[-1] + matched) | (states[-1] - matched)) & everything)
    pairs, here, there = [], len(order), len(base)
    while here and there:
        if order[here - 1] == base[there - 1]:
            here, there = here - 1, there - 1
            pairs.append((here, there))
        elif states[here] >> (there - 1) & 1:
            there -= 1
        else:
            here -= 1
    return pairs[::-1]


@lru_cache(maxsize=128)
def moves(order: Order, base: Order) -> list[Move]:
    """The fewest batches that must be taken out of `base` and put back elsewhere to make `order`."""
    kept = dict(_common(order, base))
    taken: dict[int, list[int]] = {}
    for place in sorted(set(range(len(base))) - set(kept.values()), reverse=True):
        taken.setdefault(base[place], []).append(place)
    found, passed = [], -1
    for (row, stays), run in groupby(range(len(order)), lambda place: (order[place], place in kept)):
        places = tuple(run)
        if stays:
            passed = kept[places[-1]]
        else:
            were = tuple(taken[row].pop() for _ in places)
            found.append(Move(row, places, were, were[0] < passed))
    return found


def _wordings(recipe: Recipe, order: Order, base: Order) -> Iterator[_Words]:
    """From the fullest to the shortest."""
    moved = moves(order, base)

    def said(move: Move, with_place: bool = False) -> _Words:
        count, first, last = len(move.places), move.places[0], move.places[-1]
        words: _Words = [f"{count} of " * (count < recipe.batches[move.row]), move.row]
        if not first or last == len(order) - 1:
            return [*words, " last" if first else " first"]
        place: _Words = [", after ", order[first - 1]] if move.is_later else [", before ", order[last + 1]]
        return [*words, " later" if move.is_later else " earlier", *place * with_place]

    def joined(parts: list[_Words], between: str) -> _Words:
        return [word for part in parts for word in (between, *part)][1:]

    ours, theirs = runs(order), runs(base)
    changed = [(one, other) for one, other in zip(ours, theirs, strict=False) if one != other]
    is_swap = len(ours) == len(theirs) and len(changed) == 2 and changed[0] == changed[1][::-1]
    if is_swap and (one := changed[0][1][0]) != (other := changed[0][0][0]):
        yield [one, " and ", other, " swapped"]
    if len(moved) <= _MOST_NAMED:
        yield joined([said(move, with_place=True) for move in moved], "; ")
        if len(moved) > 1:
            yield joined([[*said(move), f" (#{move.places[0] + 1})"] for move in moved], ", ")
        yield joined([said(move) for move in moved], ", ")
    count = counted(len(moved), "run" if max(recipe.batches) > 1 else "product") + " moved"
    for named in range(min(len(moved) - 1, _MOST_NAMED), 0, -1):
        yield [f"{count}: ", *joined([said(move) for move in moved[:named]], ", "), ", .."]
    if len(moved) == 2:
        yield [moved[0].row, " and ", moved[1].row, " moved"]
    if len(moved) == 1:
        yield [moved[0].row, " moved"]
    yield [count]
    yield [f"{len(moved):,} moved"]


def difference_line(recipe: Recipe, order: Order, base: Order, width: int, palette: Palette) -> Line:
    """`Epoxy ester 50 later`, `A and B swapped` or `9 runs moved`: the most that fits."""
    if order == base:
        return line(shortened("the same", width), palette.faint)
    palette, labels = palette.for_recipe(recipe), labels_of(recipe.names)
    for words in _wordings(recipe, order, base):
        rows = [word for word in words if isinstance(word, int)]
        room = (width - sum(len(word) for word in words if isinstance(word, str))) // max(1, len(rows))
        tight = {row: labels.words(row, room) or recipe.names[row] for row in rows}
        choices: list[tuple[str, ...] | dict[int, str]] = [recipe.names, short_labels(recipe.names), tight]
        for names in choices[: 2 + (len(rows) == 1)]:
            segments = [
                Segment(word, PLAIN) if isinstance(word, str) else Segment(names[word], palette.name(word))
                for word in words
            ]
            if width_of(segments) <= width:
                return segments
    return line(shortened(plain(segments), width))


def difference_text(recipe: Recipe, order: Order, base: Order, width: int) -> str:
    return plain(difference_line(recipe, order, base, width, TERMINAL))
