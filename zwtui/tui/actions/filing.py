"""Commands for files: opening, saving, exporting, recovering and leaving."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from rich.text import Text

from zwtui.engine import edits
from zwtui.engine.errors import InputError
from zwtui.engine.names import printable
from zwtui.engine.recipe import Recipe
from zwtui.files import saving
from zwtui.files.document import Document, ReadOptions
from zwtui.files.reading import open_or_start, open_path
from zwtui.files.recovery import newest_leftover
from zwtui.files.samples import SAMPLES, open_sample
from zwtui.render.summary import recipe_size
from zwtui.tui.actions.base import Commands


def _path_of(text: str) -> Path:
    if not text.strip():
        raise InputError("type the name of a file")
    return Path(os.path.expanduser(text.strip()))


def _typeable(path: Path) -> str:
    """The path as short as it can be typed from the working folder."""
    folder = Path(os.path.abspath(os.curdir)) if os.path.isdir(os.curdir) else path
    return str(path.relative_to(folder)) if folder in path.parents else str(path)


class Filing(Commands):
    async def _question(
        self, title: str, text: str, choices: dict[str, str], cancel: str = "cancel"
    ) -> str | None:
        from zwtui.tui.dialogs.dialog import Question

        return await self.app.push_screen_wait(Question(title, text, choices, cancel))

    async def _ask_path(
        self, title: str, value: str, about: str, check: Callable[[Path], object]
    ) -> Path | None:
        from zwtui.tui.dialogs.completion import complete_path
        from zwtui.tui.dialogs.prompt import Prompt

        def accept(text: str) -> Path:
            check(_path_of(text))
            return _path_of(text)

        return await self.app.push_screen_wait(Prompt(title, accept, value, about, complete_path))

    async def _may_replace(self, path: Path) -> bool:
        text = f"{path.name} exists."
        return (
            not os.path.lexists(path)
            or await self._question("Replace", text, {"y": "yes, replace it"}) == "y"
        )

    async def _may_discard(self, doing: str) -> bool:
        if not self.workspace.history.is_modified:
            return True
        text = f"{self.workspace.document.name} has unsaved changes."
        answer = await self._question(
            "Unsaved changes", text, {"s": f"save, then {doing}", "d": f"discard them and {doing}"}
        )
        return answer == "d" or (answer == "s" and await self.save())

    async def leave(self) -> None:
        if await self._may_discard("quit"):
            self.workspace.recovery.discard()
            self.app.exit()

    async def open(self) -> None:
        read: list[Document] = []

        def check(path: Path) -> None:
            if os.path.exists(path) and not os.path.isfile(path):
                raise InputError(f"{printable(str(path))} is not a file")
            read.append(open_or_start(path))

        about = "A table, workbook, benchmark or plant file. A new name starts a new recipe."
        if await self._ask_path("Open", "", about, check) is not None:
            document = await self._chosen_part(read[-1], ReadOptions())
            if document is not None:
                await self._switch_to(document)

    async def _chosen_part(self, document: Document, options: ReadOptions) -> Document | None:
        """The sheet, then the instance, that the user picks of those in a file."""
        from zwtui.tui.dialogs.picker import pick

        for kind in "sheet", "instance":
            choice = next((choice for choice in document.choices if choice.kind == kind), None)
            if choice is None or getattr(options, kind) is not None or document.path is None:
                continue
            name = await pick(
                self.app,
                f"Which {kind} of {document.name}?",
                {label: label for label in choice.labels},
                choice.labels[choice.taken],
            )
            if name is None:
                return None
            options = replace(options, sheet=name) if kind == "sheet" else replace(options, instance=name)
            document = open_path(document.path, options)
        return document

    async def _switch_to(self, document: Document) -> None:
        if await self._may_discard("go on"):
            self.workspace.open(document)
            self.explorer.reset()
            if document.path is not None:
                await self._offer_recovery()

    async def greet(self, recipe: Recipe, options: ReadOptions) -> None:
        """At the start: the choice among a file's parts, the command line's rules, and any recovery copy."""
        first = self.workspace.document
        if first.choices and recipe == first.recipe and (document := await self._chosen_part(first, options)):
            if document is not first:
                self.workspace.open(document)
        elif recipe != first.recipe:
            self.workspace.edit(recipe, "rules from the command line")
            self.workspace.say("rules from the command line", *first.notes)
        await self._offer_recovery()

    async def _offer_recovery(self) -> None:
        leftover = newest_leftover(self.workspace.document)
        if leftover is None:
            return
        written = f"{leftover.written:%Y-%m-%d %H:%M}"
        text = f"zwtui ended with unsaved changes from {written} ({recipe_size(leftover.recipe)})."
        text += " The file itself has been changed since then." * leftover.is_older_than(
            self.workspace.document
        )
        answer = await self._question(
            "Recover unsaved work", text, {"r": "restore them", "d": "discard them"}, "decides later"
        )
        if answer == "r":
            self.workspace.edit(leftover.recipe, "restored unsaved work")
        if answer == "d" or (answer == "r" and self.workspace.recovery.is_kept):
            leftover.discard()

    async def open_sample(self) -> None:
        from zwtui.tui.dialogs.picker import pick

        labels = {name: f"{name:22}{about}" for name, about in SAMPLES.items()}
        if name := await pick(self.app, "Open a sample", labels):
            await self._switch_to(open_sample(name))

    async def new(self) -> None:
        notes = ("a new recipe: type over the times; a adds a product, A a stage",)
        await self._switch_to(Document("untitled", edits.blank_recipe(), notes=notes))

    def notes(self) -> None:
        from zwtui.tui.dialogs.dialog import Reader

        document = self.workspace.document
        notes = document.notes or ("It was read as it stands; nothing was guessed.",)
        self.app.push_screen(
            Reader(f"Notes on {document.name}", Text("\n".join(f"- {printable(note)}" for note in notes)))
        )

    async def save(self) -> bool:
        path = self.workspace.document.path
        return await (self.save_as() if path is None else self._write(path, self.workspace.recipe))

    def _suggested(self, ending: str, unused: bool = False) -> str:
        document = self.workspace.document
        source = document.path or Path(document.name.replace(" ", "_"))
        names = (f"{source.stem}{f'-{number}' * (number > 1)}{ending}" for number in range(1, 1000))
        paths = [source.parent / name for name in names]
        return _typeable(next((path for path in paths if not (unused and os.path.lexists(path))), paths[0]))

    async def save_as(self, reason: str = "") -> bool:
        document, recipe = self.workspace.document, self.workspace.recipe
        suffix = ".toml" if document.plant_text is not None or edits.beyond_the_grid(recipe) else ".csv"
        about = (
            f"{reason}. " * bool(reason)
            + ".csv holds times and batches; a .toml plant file holds everything."
        )
        path = await self._ask_path(
            "Save as", self._suggested(suffix, unused=True), about, saving.check_suffix
        )
        if path is None or not (saving.is_own_file(document, path) or await self._may_replace(path)):
            return False
        return await self._write(path, recipe)

    async def _write(self, path: Path, recipe: Recipe) -> bool:
        try:
            self.workspace.saved(saving.save(self.workspace.document, recipe, path))
        except saving.NeedsAnotherName as error:
            return await self.save_as(str(error))
        except saving.NeedsPlantFile as error:
            choices = {"p": "save everything as a plant file (.toml)", "c": "save only the grid, as CSV"}
            answer = await self._question("Save", f"{error}.", choices)
            if answer == "c":
                return (
                    await self._write(path, edits.grid_only(recipe))
                    and not self.workspace.history.is_modified
                )
            return answer == "p" and await self.save_as()
        return True

    async def export(self) -> None:
        from zwtui.tui.actions.exports import EXPORTS
        from zwtui.tui.dialogs.picker import pick

        ending = await pick(self.app, "Export", {ending: export.label for ending, export in EXPORTS.items()})
        if ending is None:
            return

        def check(path: Path) -> None:
            if saving.is_own_file(self.workspace.document, path):
                raise InputError("that is the recipe's own file; choose another name")

        path = await self._ask_path("Export to", self._suggested(ending), EXPORTS[ending].label, check)
        if path is not None and await self._may_replace(path):
            data, extent = EXPORTS[ending].make(self.workspace)
            saving.write_atomically(path, [data])
            self.workspace.say(f"exported {path.name}{extent}")
