"""The help, made from the bindings."""

from rich.text import Text

from zwtui.render.palette import BOLD, Palette
from zwtui.tui import keys

_INTRODUCTION = """\
Zero wait: a batch goes from stage to stage without ever waiting, so each
batch starts just late enough for every unit to be free when it gets there.
Units stand idle (....) between batches; the sequence decides for how long.

Arrows, page keys, home and end move in every pane; so does the mouse.
A block pasted from a spreadsheet goes into the grid at the cursor.
"""
_KEYS_WIDTH = 17


def help_text(palette: Palette) -> Text:
    text = Text(_INTRODUCTION)
    for section, bindings in keys.SECTIONS.items():
        text.append(f"\n{section}\n", BOLD)
        for binding in keys.documented(bindings):
            text.append("  " + " ".join(keys.names_of(binding)).ljust(_KEYS_WIDTH), palette.accent)
            text.append(binding.tooltip + "\n")
    text.rstrip()
    return text
