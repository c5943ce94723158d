"""One of a list, by arrows or by typing a part of it."""

from collections.abc import Iterable, Mapping
from typing import Any

from textual.app import App
from textual.binding import Binding
from textual.content import Content
from textual.widget import Widget
from textual.widgets import OptionList

from zwtui.tui.dialogs.dialog import Answer, Dialog, literal
from zwtui.tui.dialogs.prompt import line_input


class Picker(Dialog[Answer]):
    BINDINGS = [
        Binding(key, f"move({rows})", priority=True)
        for key, rows in (("up", -1), ("down", 1), ("pageup", -10), ("pagedown", 10))
    ]
    AUTO_FOCUS = "Input"

    def __init__(self, title: str, labels: Mapping[Answer, str], current: Answer | None = None) -> None:
        super().__init__(title, "type to narrow, enter chooses, esc cancels")
        self._labels, self._shown = labels, list(labels)
        self._field = line_input()
        self._options = OptionList(*map(self._row, labels), compact=True)
        self._marked = 0
        self._options.can_focus = False
        self._options.highlighted = self._shown.index(current) if current in self._shown else 0

    def contents(self) -> Iterable[Widget]:
        return [self._field, self._options]

    def _row(self, item: Answer, mark: str = " ") -> Content:
        return literal(f"{mark} {self._labels[item]}")

    def on_mount(self) -> None:
        self.on_option_list_option_highlighted()

    def on_option_list_option_highlighted(self) -> None:
        """The highlight is a colour, so a mark goes with it."""
        was, self._marked = self._marked, self._options.highlighted or 0
        for index, mark in (was, " "), (self._marked, ">"):
            if index < len(self._shown):
                self._options.replace_option_prompt_at_index(index, self._row(self._shown[index], mark))

    def on_input_changed(self) -> None:
        typed = self._field.value.casefold().strip()
        folded = {item: label.casefold() for item, label in self._labels.items()}
        shown = [item for item, label in folded.items() if all(word in label for word in typed.split())]
        shown.sort(key=lambda item: (folded[item] != typed, not folded[item].startswith(typed)))
        if shown != self._shown:
            self._shown = shown
            self._options.set_options(map(self._row, shown))
            self._options.highlighted = 0 if shown else None

    def action_move(self, rows: int) -> None:
        if self._shown:
            self._options.highlighted = min(
                max(0, (self._options.highlighted or 0) + rows), len(self._shown) - 1
            )

    def on_input_submitted(self) -> None:
        if self._shown:
            self.answer(self._shown[self._options.highlighted or 0])

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.answer(self._shown[event.option_index])


async def pick(
    app: App[Any], title: str, labels: Mapping[Answer, str], current: Answer | None = None
) -> Answer | None:
    return await app.push_screen_wait(Picker(title, labels, current))
