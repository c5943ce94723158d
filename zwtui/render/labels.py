"""Short ASCII labels for long names, and sequences that fit a width."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from itertools import count

from rich.cells import cell_len
from rich.segment import Segment

from zwtui.engine.parts import run_text
from zwtui.engine.recipe import Order, Recipe
from zwtui.engine.sequences import runs, separator
from zwtui.render.page import Line, shortened, width_of
from zwtui.render.palette import PLAIN, TERMINAL, Palette

_SHORT_ENOUGH = re.compile(r"[A-Za-z0-9]{1,2}|[A-Za-z]?\d{1,4}")
_SHORTENINGS: list[Callable[[str], str]] = [
    lambda word: word[0],
    lambda word: word[:2],
    lambda word: word[0] + word[-1],
    lambda word: word[:3],
]


def _abbreviated(name: str, letters: Callable[[str], str]) -> str:
    text = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    words, numbers = re.findall(r"[A-Za-z]+", text), re.findall(r"\d+", text)
    initials = [(word[0] if index else letters(word)).capitalize() for index, word in enumerate(words[:2])]
    return "".join(initials[:1] if numbers else initials) + "".join(numbers)[-3:]


@lru_cache(maxsize=4)
def short_labels(names: tuple[str, ...]) -> tuple[str, ...]:
    """A distinct label a name: the name if it is short, else the fewest letters that tell it apart."""
    labels = {name: name for name in names if _SHORT_ENOUGH.fullmatch(name)}
    taken = {"", *labels}
    for letters in _SHORTENINGS:
        tried = {name: _abbreviated(name, letters) for name in names if name not in labels}
        uses = Counter(tried.values())
        labels |= {name: label for name, label in tried.items() if uses[label] == 1 and label not in taken}
        taken.update(labels.values())
    for row, name in enumerate(names):
        if name not in labels:
            initial = _abbreviated(name, str)[:1] or "P"
            labels[name] = next(label for n in count(row + 1) if (label := f"{initial}{n}") not in taken)
            taken.add(labels[name])
    return tuple(labels[name] for name in names)


def names_that_fit(recipe: Recipe, order: Order, width: int) -> tuple[str, ...]:
    """The products' names if the sequence can be written in them within the width, else their labels."""
    gap = len(separator(recipe, recipe.names))
    needed = sum(cell_len(run_text(recipe.names[row], count)) + gap for row, count in runs(order)) - gap
    return recipe.names if needed <= width else short_labels(recipe.names)


def sequence_line(
    recipe: Recipe,
    order: Order,
    width: int,
    palette: Palette,
    names: tuple[str, ...] | None = None,
    skip: int = 0,
) -> Line:
    """The sequence from batch `skip` on, with dots for what is left off."""
    names = names or names_that_fit(recipe, order, width)
    is_short = names is not recipe.names
    gap = " " if is_short else separator(recipe, names)
    segments = [Segment(".. ", palette.faint)] if skip else []
    used = width_of(segments)
    parts = runs(order[skip:])
    for index, (row, length) in enumerate(parts):
        is_last = index == len(parts) - 1
        text = run_text(names[row], length)
        text = (text.replace(" ", "") if is_short else text) + ("" if is_last else gap)
        used += cell_len(text)
        if used > width - (0 if is_last else 2):
            return [
                *segments,
                Segment("..", palette.faint) if index else Segment(shortened(text, width), PLAIN),
            ]
        segments.append(Segment(text, palette.name(row)))
    return segments


def shortest_width(recipe: Recipe) -> int:
    """About the width of a sequence in short labels."""
    labels = short_labels(recipe.names)
    return sum(
        len(run_text(label, count)) + (count == 1)
        for label, count in zip(labels, recipe.batches, strict=True)
        if count
    )


def sequence_text(recipe: Recipe, order: Order, width: int) -> str:
    return "".join(segment.text for segment in sequence_line(recipe, order, width, TERMINAL))
