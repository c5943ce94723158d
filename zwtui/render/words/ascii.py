"""Any text as ASCII of the same width, for terminals that show nothing else."""

import re
import unicodedata
from functools import lru_cache

from rich.cells import cell_len

_DRAWING = {
    "─━═╌▔▁▀▄–—": "-",
    "│┃║╎▏▕▎▊▌▐": "|",
    "█": "#",
    "…": ".",
    "ß": "s",
    "øØ": "o",
    "’‘": "'",
    "“”": '"',
}
_STAND_INS = {character: stand_in for characters, stand_in in _DRAWING.items() for character in characters}


@lru_cache(maxsize=1024)
def _stand_in(character: str) -> str:
    width = cell_len(character)
    if "\u2500" <= character <= "\u259f":
        return _STAND_INS.get(character, "+" if character < "\u2580" else " ")
    base = _STAND_INS.get(character) or unicodedata.normalize("NFKD", character)[0]
    return (base if base.isascii() else "?" * width).ljust(width)[:width]


def to_ascii(text: str) -> str:
    return text if text.isascii() else re.sub(r"[^\x00-\x7f]", lambda match: _stand_in(match[0]), text)
