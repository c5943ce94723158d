"""The tabs in the grid's frame, as many as fit around the current one."""

from rich.segment import Segment

from zwtui.render.page import Line
from zwtui.render.palette import BOLD, CURSOR, PLAIN, Palette
from zwtui.tui.sheets.tabs import TABS

_Piece = tuple[str, str]
"""Text, and the tab that a click on it leads to; empty for the list of what can be added."""
_MORE = "} more"


def pieces(tabs: list[str], current: str, width: int) -> list[_Piece]:
    """The marks at the ends are the keys that lead on."""
    at = tabs.index(current)

    def between(first: int, last: int) -> list[_Piece]:
        before = [("{ ", tabs[first - 1])] if first else []
        hidden = tabs[last + 1 :]
        after = (f"}} +{len(hidden)}", hidden[0]) if hidden else (_MORE, "")
        return [*before, *((_label(kind, current, tabs), kind) for kind in tabs[first : last + 1]), after]

    spans = [(first, last) for first in range(at + 1) for last in range(at, len(tabs))]
    spans.sort(key=lambda span: (span[0] - span[1], abs(span[0] + span[1] - 2 * at)))
    fitting = (shown for span in spans if width_of(shown := between(*span)) <= width)
    return next(fitting, between(at, at))


def _label(kind: str, current: str, tabs: list[str]) -> str:
    """Among several, brackets show the current one where there is no colour."""
    title = TABS[kind].title
    return f"[{title}] " if kind == current and len(tabs) > 1 else f"{title} "


def width_of(shown: list[_Piece]) -> int:
    return sum(len(text) for text, _ in shown)


def tab_line(shown: list[_Piece], current: str, palette: Palette, has_focus: bool) -> Line:
    own = palette.accent + CURSOR if has_focus else BOLD
    line = []
    for text, kind in shown:
        words = text.rstrip()
        line += [
            Segment(words, own if kind == current else palette.faint),
            Segment(text[len(words) :], PLAIN),
        ]
    return line


def tab_at(shown: list[_Piece], x: int) -> str | None:
    for text, kind in shown:
        if 0 <= x < len(text):
            return kind
        x -= len(text)
    return None
