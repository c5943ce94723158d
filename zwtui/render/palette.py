"""Colours. They add to what the characters say and never say anything alone.

The dark and light palettes keep to the 256 standard colours, so they look the same over SSH as at home.
"""

from dataclasses import dataclass

from rich.color import Color
from rich.style import Style

PLAIN = Style()
BOLD = Style(bold=True)
CURSOR = Style(reverse=True, bold=True)

# Each product's hue, deep and pale. Yellow and orange are kept for idle time.
HUES = [
    (25, 111),
    (28, 114),
    (90, 176),
    (30, 116),
    (124, 217),
    (61, 147),
    (64, 150),
    (95, 181),
    (24, 153),
    (132, 218),
]


@dataclass(frozen=True)
class Palette:
    base: Style
    bars: tuple[Style, ...]
    names: tuple[Style, ...]
    idle: Style
    changeover: Style
    many: Style
    """A cell of the chart that holds several products."""
    slack: Style
    faint: Style
    accent: Style
    good: Style
    bad: Style
    selected: Style

    def bar(self, row: int) -> Style:
        return self.bars[row % len(self.bars)]

    def name(self, row: int) -> Style:
        return self.names[row % len(self.names)]


def hex_of(number: int) -> str:
    return Color.from_ansi(number).get_truecolor().hex


def _style(ink: int | None = None, paper: int | None = None, bold: bool | None = None) -> Style:
    color, bgcolor = (None if number is None else Color.from_ansi(number) for number in (ink, paper))
    return Style(color=color, bgcolor=bgcolor, bold=bold)


DARK = Palette(
    base=_style(252, 234),
    bars=tuple(_style(231, deep) for deep, _ in HUES),
    names=tuple(_style(pale) for _, pale in HUES),
    idle=_style(16, 221),
    changeover=_style(231, 241),
    many=_style(231, 60),
    slack=_style(221),
    faint=_style(245),
    accent=_style(75, bold=True),
    good=_style(114, bold=True),
    bad=_style(210, bold=True),
    selected=_style(paper=237, bold=True),
)
LIGHT = Palette(
    base=_style(235, 231),
    bars=tuple(_style(16, pale) for _, pale in HUES),
    names=tuple(_style(deep) for deep, _ in HUES),
    idle=_style(16, 214),
    changeover=_style(16, 250),
    many=_style(16, 146),
    slack=_style(130),
    faint=_style(242),
    accent=_style(25, bold=True),
    good=_style(28, bold=True),
    bad=_style(160, bold=True),
    selected=_style(paper=253, bold=True),
)
TERMINAL = Palette(
    base=PLAIN,
    bars=(_style(15, 4), _style(0, 2), _style(15, 5), _style(0, 6), _style(15, 1)),
    names=(_style(12), _style(2), _style(5), _style(6), _style(1)),
    idle=_style(0, 11),
    changeover=_style(0, 7),
    many=_style(15, 4),
    slack=_style(3),
    faint=PLAIN,
    accent=_style(6, bold=True),
    good=_style(2, bold=True),
    bad=_style(1, bold=True),
    selected=BOLD,
)
"""The terminal's own 16 colours, on whatever background it has."""
