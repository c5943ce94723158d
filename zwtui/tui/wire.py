"""Fewer bytes for the same picture: Textual sets and resets the whole style for every run of text."""

import re
from functools import lru_cache

_RESET = "\x1b[0m"
_STYLED_RUNS = re.compile(r"(?:\x1b\[[\d;]+m[^\x1b]*\x1b\[0m){2,}")
_STYLED_RUN = re.compile(r"\x1b\[([\d;]+)m([^\x1b]*)\x1b\[0m")
_PARTS = re.compile(
    r"((?:\d;)*)((?:38;5;\d+|38;2;\d+;\d+;\d+|[39]\d);)?((?:48;5;\d+|48;2;\d+;\d+;\d+|(?:4|10)\d);)?"
)


@lru_cache(maxsize=4096)
def _change(old: str, new: str) -> str:
    """The shortest escape that we know from one style to another."""
    before, after = _PARTS.fullmatch(old + ";"), _PARTS.fullmatch(new + ";")
    if not before or not after or before[1] != after[1]:
        return f"\x1b[0;{new}m"
    codes = [
        after[part] or default for part, default in ((2, "39;"), (3, "49;")) if before[part] != after[part]
    ]
    return f"\x1b[{''.join(codes)[:-1]}m" if codes else ""


def _merged(runs: re.Match[str]) -> str:
    parts, style = [], None
    for codes, text in _STYLED_RUN.findall(runs[0]):
        parts += [f"\x1b[{codes}m" if style is None else _change(style, codes), text]
        style = codes
    return "".join(parts) + _RESET


def compact(output: str) -> str:
    return _STYLED_RUNS.sub(_merged, output)
