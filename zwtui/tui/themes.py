"""The three themes, and remembering which was chosen."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from platformdirs import user_config_path
from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter
from textual.theme import BUILTIN_THEMES, Theme

from zwtui.engine.errors import InputError
from zwtui.files.write.disk import write_private
from zwtui.render import palette
from zwtui.render.palette import hex_of
from zwtui.render.words.ascii import to_ascii

PALETTES = {"dark": palette.DARK, "light": palette.LIGHT, "terminal": palette.TERMINAL}


def _theme(name: str, ink: int, paper: int, accent: int, error: int) -> Theme:
    return Theme(
        name,
        primary=hex_of(accent),
        error=hex_of(error),
        foreground=hex_of(ink),
        background=hex_of(paper),
        surface=hex_of(paper),
        dark=name == "dark",
    )


THEMES = [
    _theme("dark", ink=252, paper=234, accent=75, error=210),
    _theme("light", ink=235, paper=231, accent=25, error=160),
    replace(BUILTIN_THEMES["ansi-dark"], name="terminal", primary="ansi_cyan"),
]


def _setting() -> Path:
    """Raises RuntimeError for a user who has no home."""
    folder = user_config_path("zwtui")
    if not folder.is_absolute():  # older versions of platformdirs leave the ~ in place
        raise RuntimeError("there is no home folder")
    return folder / "theme"


def remembered_theme() -> str:
    with suppress(OSError, ValueError, RuntimeError):
        if (name := _setting().read_text(encoding="utf-8").strip()) in PALETTES:
            return name
    return "dark"


def remember_theme(name: str) -> bool:
    try:
        _setting().parent.mkdir(parents=True, exist_ok=True)
        write_private(_setting(), f"{name}\n".encode())
    except (OSError, InputError, RuntimeError):
        return False
    return True


class Colourless(LineFilter):
    """For NO_COLOR. Textual's own filter turns colours to greys, some of them black on black."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return list(Segment.remove_color(segments))


class AsciiOnly(LineFilter):
    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(to_ascii(text), style, control) for text, style, control in segments]
