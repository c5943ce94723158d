"""What the chart's marks and labels mean: those in view in a line or two, and all of them on a page."""

from typing import NamedTuple

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style

from zwtui.engine.plant.recipe import Recipe
from zwtui.render.chart.lanes import is_mostly_idle
from zwtui.render.page import GAP, Line, Page, flowed, left, line, paragraph, wrapped
from zwtui.render.palette import BOLD, IN_VIEW, PLAIN, Palette, groups
from zwtui.render.words.labels import labels_of


class Mark(NamedTuple):
    sample: str
    style: Style
    about: str


def _marks(recipe: Recipe, palette: Palette) -> dict[str, Mark]:
    idle = palette.quiet_idle if is_mostly_idle(recipe) else palette.idle
    return {
        "processing": Mark("[=]", palette.many, "a batch in a unit; the cursor's bar has { }"),
        "idle": Mark("...", idle, "the unit is empty and clean; a number is how long"),
        "waiting": Mark("ww", palette.wait(0), "a batch waits in its unit, or on a tank's row in a tank"),
        "transfer": Mark(">>", PLAIN, "a batch moves, which holds both units"),
        "changeover": Mark("~~", palette.changeover, "the unit is cleaned"),
        "late": Mark("!", palette.late, "ends each bar of a late batch, and marks a missed due time"),
        "due": Mark("^", palette.good, "on the row Due: a due time that is met"),
        "fixed": Mark("##", palette.accent, "on the axis: the batches that a begin rule fixes"),
        "moved": Mark("*", palette.wait(0), "in a comparison: starts the bars of a batch that moved"),
        "in view": Mark("( )", palette.many + IN_VIEW, "on the row All: the part drawn below"),
        "no idle": Mark("#", palette.many, "zoomed out: busy all the time"),
        "mostly busy": Mark("=", palette.many, "zoomed out: idle for under half the time"),
        "mostly idle": Mark(":", palette.quiet_idle, "zoomed out: idle for over half the time"),
        "short bar": Mark("|", palette.many, "processing too short for its label"),
        "short idle": Mark(":", idle, "idle time too short for a cell"),
        "several": Mark("+", PLAIN, "several short blocks in one cell"),
    }


class Legend:
    """Collects what gets drawn."""

    def __init__(self, recipe: Recipe, palette: Palette) -> None:
        self._recipe, self._palette = recipe, palette
        self.used: set[str] = set()
        self._stubs: dict[int, str] = {}
        self._spelled: set[int] = set()

    def note(self, *meanings: str) -> None:
        self.used.update("waiting" if meaning == "tank" else meaning for meaning in meanings)

    def label(self, row: int, width: int, height: int = 1) -> tuple[str, ...]:
        """The lines for a bar; none if nothing fits."""
        labels = labels_of(self._recipe.names)
        words = labels.words(row, width)
        label = words or labels.stub(row, width) or (labels.letters(row, width) if width > 7 else "")
        if words or (len(label) > 2 and self._recipe.names[row].startswith(label)):
            self._spelled.add(row)
        elif stack := labels.stacked(row, width, height):
            return stack
        elif label:
            self._stubs[row] = min(label, self._stubs.get(row, label), key=len)
        return (label,) if label else ()

    def stubs(self) -> dict[int, str]:
        """The stubs that need a key, by row: those of products that no bar spells out."""
        return {row: stub for row, stub in self._stubs.items() if row not in self._spelled}

    def _items(self, width: int) -> list[Line]:
        """An item for each mark and stub that was drawn. Bars and idle time alone need none."""
        palette, labels = self._palette, labels_of(self._recipe.names)
        marks = _marks(self._recipe, palette) if self.used - {"processing", "idle"} else {}
        items = [(*mark[:2], meaning) for meaning, mark in marks.items() if meaning in self.used]
        items += [
            (stub, palette.bar(row), labels.within(row, width - cell_len(stub) - 1))
            for row, stub in self.stubs().items()
        ]
        return [
            [Segment(sample, style), Segment(" " + meaning, palette.faint)]
            for sample, style, meaning in items
        ]

    def lines(self, width: int, most: int = 10_000, pointer: str = "") -> list[Line]:
        """Where `most` lines cannot hold it, the plainest items give way to `pointer`."""
        items = self._items(width - 1)
        lines = flowed(items, width - 1)
        if len(lines) > most:
            items = items[len(self.used & {"processing"}) :]
            lines = flowed(items, width - 1)
        while len(lines) > most and items:
            items.pop()
            lines = flowed([*items, line(pointer, self._palette.accent)], width - 1)
        return [[Segment(" ", PLAIN), *row] for row in lines[: max(0, most)]]


def legend_page(recipe: Recipe, width: int, palette: Palette) -> Page:
    """All names in their colours, and all marks. A label is part of a name, so it needs no other key."""
    palette = palette.for_recipe(recipe)
    absent = {
        "waiting": not recipe.has_waits,
        "transfer": not recipe.has_transfer,
        "changeover": not recipe.has_changeover,
        "late": not recipe.has_due,
        "due": not recipe.has_due,
    }
    members: dict[str, list[Line]] = {}
    for row, (name, family) in enumerate(zip(recipe.names, groups(recipe), strict=True)):
        parts = wrapped(name, width - width // 4 - len(GAP))
        members.setdefault(family or "Products", []).extend(line(part, palette.bar(row)) for part in parts)
    side = min(width // 4, max(map(cell_len, members)))
    lines = [
        [Segment(left(family if not index else "", side) + GAP, BOLD), *row]
        for family, items in members.items()
        for index, row in enumerate(flowed(items, width - side - len(GAP)))
    ]
    lines.append([])
    for meaning, (sample, style, about) in _marks(recipe, palette).items():
        texts = [] if absent.get(meaning) else wrapped(about, max(10, width - 18))
        for index, text in enumerate(texts):
            head = [
                Segment(sample, style),
                Segment(left(" " * (5 - len(sample)) + meaning, 16 - len(sample)), PLAIN),
            ]
            lines.append([*(line(" " * 16) if index else head), Segment(GAP + text, palette.faint)])
    lines += paragraph(_PERCENT, width, palette.faint)
    return Page.of(lines)


_PERCENT = "The percentage is the share of a unit's time, from its first batch to its last, that is not idle."
