"""Commands that hold everywhere: undo, going back, finding, the theme, help and the menu."""

from zwtui.render.page import left
from zwtui.tui import keys
from zwtui.tui.actions.base import Commands
from zwtui.tui.themes import PALETTES, remember_theme

_MENU_WIDTH = 68


def _label(meaning: str, key: str) -> str:
    return f"{left(meaning, _MENU_WIDTH - len(key) - 1)} {key}"


class General(Commands):
    def undo(self) -> None:
        self.workspace.undo()

    def redo(self) -> None:
        self.workspace.redo()

    def back(self) -> None:
        if self.workspace.can_stop:
            self.workspace.stop()
        else:
            self.explorer.step_back()

    async def find(self) -> None:
        labels = {
            row: f"{product.name}  ({product.family})" if product.family else product.name
            for row, product in enumerate(self.workspace.recipe.products)
        }
        if (row := await self.pick("Find a product", labels)) is not None:
            self.explorer.show_product(row)

    def theme(self) -> None:
        names = list(PALETTES)
        self.app.theme = name = names[(names.index(self.app.theme) + 1) % len(names)]
        warning = "" if remember_theme(name) else "; it cannot be remembered here"
        self.workspace.say(f"theme: {name}{warning}")

    def help(self) -> None:
        from zwtui.tui.dialogs.help import help_text

        self.show_text("Help", help_text(PALETTES[self.app.theme]))

    async def menu(self) -> None:
        commands = [key for bindings in keys.SECTIONS.values() for key in keys.documented(bindings)]
        commands.sort(key=lambda key: not key.action.startswith(("view(", "sheet(")))
        labels = {key: _label(key.tooltip, keys.names_of(key)[0]) for key in commands}
        if binding := await self.pick("Views and commands", labels):
            await self.app.run_action(binding.action, self.explorer.bring_up(binding))
