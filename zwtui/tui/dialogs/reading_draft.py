"""A reading while the user corrects it. Each change reads the file again, so what is shown is what opens."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime

from zwtui.engine.errors import InputError
from zwtui.files.document import Column, Document, Reading, ReadOptions, Role

Read = Callable[[ReadOptions], Document]
_SHARED_ROLES = ("stage", "left out")


class Draft:
    """A change that is refused stays, with its `problem`, as the next change may be what mends it."""

    def __init__(self, document: Document, options: ReadOptions, read: Read) -> None:
        self._read = read
        sheets = next((choice for choice in document.choices if choice.kind == "sheet"), None)
        self.sheets, self.sheet = (sheets.labels, sheets.taken) if sheets else ((), 0)
        self._take(document, options)

    def _take(self, document: Document, options: ReadOptions) -> None:
        self.document, self.options, self.problem = document, options, ""
        self.reading = document.reading or Reading(())
        self.roles = [column.role for column in self.reading.columns]
        self._read_with = options

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.reading.columns

    def _try(self, options: ReadOptions, is_another_table: bool = False) -> None:
        try:
            self._take(self._read(options), options)
        except InputError as error:
            self.options, self.problem = (
                options,
                str(error).partition(f"{self.document.name}: ")[2] or str(error),
            )
            if is_another_table:
                self.reading, self.roles, self._read_with = Reading(()), [], options

    def give(self, column: int, role: Role) -> None:
        """A role that only one column can have is taken from the column that had it."""
        if role not in _SHARED_ROLES:
            self.roles = ["left out" if other == role else other for other in self.roles]
        self.roles[column] = role
        self._try(self.reading.with_roles(self.roles, self._read_with))

    def set_start(self, start: datetime) -> None:
        self._read_with = replace(self._read_with, start=start)
        self._try(replace(self.options, start=start))

    def transpose(self) -> None:
        self._try(replace(self._without_roles(), transpose=not self.options.transpose), is_another_table=True)

    def switch_guessing(self) -> None:
        """As written, every row and column is a product or a stage, whatever it is called."""
        options = replace(self._without_roles(), as_written=not self.options.as_written)
        self._try(options, is_another_table=True)

    def next_sheet(self, direction: int) -> None:
        if self.sheets:
            self.sheet = (self.sheet + direction) % len(self.sheets)
            options = replace(self._without_roles(), sheet=self.sheets[self.sheet], transpose=False)
            self._try(options, is_another_table=True)

    def _without_roles(self) -> ReadOptions:
        return replace(self.options, stages=(), columns=(), ignore=())
