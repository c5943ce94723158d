"""Fewer bytes for the same picture.

Textual sends whole lines, and sets and resets the whole style for every run of text. Here only the cells
that differ from what the terminal shows are sent, with only the part of the style that changes.
"""

import re
from functools import lru_cache
from itertools import groupby

from rich.cells import cell_len

_HOME = "\x1b[1;1H"
_FRAME = re.compile(r"(?:\x1b\[\d+;\d+H(?:\x1b\[[\d;]*m|[^\x1b])*+)++")
_PIECES = re.compile(r"\x1b\[(\d+);(\d+)H|\x1b\[([\d;]*)m|([^\x1b\n]+)")
_STYLE = re.compile(
    r"((?:[1-9];)*)(38;5;\d+;|38;2;\d+;\d+;\d+;|[39]\d;|)(48;5;\d+;|48;2;\d+;\d+;\d+;|(?:4|10)\d;|)"
)
_ONE_CELL_EACH = re.compile("[ -~\u2500-\u257f]*")


@lru_cache(maxsize=4096)
def _change(old: str, new: str) -> str:
    """The shortest escape that we know from one style to another; an empty style is the default one."""
    if old == new or not new:
        return "" if old == new else "\x1b[0m"
    before, after = _STYLE.fullmatch(old and old + ";"), _STYLE.fullmatch(new + ";")
    if not before or not after or before[1] != after[1]:
        return f"\x1b[0;{new}m"
    codes = "".join(
        after[part] or default for part, default in ((2, "39;"), (3, "49;")) if before[part] != after[part]
    )
    return f"\x1b[{codes[:-1]}m"


@lru_cache(maxsize=4096)
def _blank(style: str) -> str:
    """The style as far as it shows on a space."""
    parts = _STYLE.fullmatch(style and style + ";")
    return parts[3] if parts and parts[1] in ("", "1;") else style


class Wire:
    def __init__(self) -> None:
        self._shown: dict[tuple[int, int], tuple[str, str]] = {}
        self._sent: list[str] = []
        self._style = ""
        self._cursor = (0, 0)

    def compact(self, output: str) -> str:
        """Anything but a frame of moves, styles and text passes as it is."""
        if not _FRAME.fullmatch(output):
            return output
        if output.startswith(_HOME):
            # A full repaint, as after a resize, when the terminal may show anything.
            self._shown.clear()
        self._sent, self._style, self._cursor = [], "", (0, 0)
        row, column, style = 1, 1, ""
        for y, x, codes, text in _PIECES.findall(output):
            if y:
                row, column = int(y), int(x)
            elif text:
                self._paint(row, column, text, style)
                column += cell_len(text)
            else:
                style = "" if codes == "0" else codes
        self._send(row, column, "", "")
        return "".join(self._sent)

    def _paint(self, row: int, column: int, text: str, style: str) -> None:
        if not _ONE_CELL_EACH.fullmatch(text):
            # Terminals differ on the width of such text, so it is always sent, and so is what follows it.
            self._shown = {
                place: cell for place, cell in self._shown.items() if place[0] != row or place[1] < column
            }
            self._send(row, column, text, style)
            return
        blank = _blank(style)
        cells = {
            (row, x): (letter, blank if letter == " " else style) for x, letter in enumerate(text, column)
        }
        runs = [
            (same, len(list(run)))
            for same, run in groupby(self._shown.get(place) == cell for place, cell in cells.items())
        ]
        self._shown.update(cells)
        start = 0
        for index, (same, length) in enumerate(runs):
            # To step over a few cells costs more than to send them again.
            if not same or (length < 5 and 0 < index < len(runs) - 1):
                part = text[start : start + length]
                looks_alike = part.isspace() and _blank(self._style) == blank
                self._send(row, column + start, part, self._style if looks_alike else style)
            start += length

    def _send(self, row: int, column: int, text: str, style: str) -> None:
        if (row, column) != self._cursor:
            ahead = column - self._cursor[1] if row == self._cursor[0] else 0
            self._sent.append(f"\x1b[{ahead}C" if ahead > 0 else f"\x1b[{row};{column}H")
        self._sent += [_change(self._style, style), text]
        self._style, self._cursor = style, (row, column + cell_len(text))
