"""All the explorer's state: the recipe with its history, the ranking, and the selected sequence."""

import time
from collections.abc import Callable
from typing import NamedTuple

from zwtui.engine.errors import InputError
from zwtui.engine.measures import MAKESPAN, Objective
from zwtui.engine.ranking.result import Entry, Ranking
from zwtui.engine.recipe import Order, Recipe
from zwtui.engine.schedule import Schedule
from zwtui.engine.sequences import carried_over
from zwtui.files.document import Document
from zwtui.files.recovery import RecoveryCopy
from zwtui.render.labels import sequence_text
from zwtui.render.summary import why_impossible
from zwtui.render.times import show
from zwtui.tui.searcher import Job, Update

MOST_ROWS_SEARCHED = 100_000


class Message(NamedTuple):
    lines: tuple[str, ...]
    is_error: bool = False


class _Step(NamedTuple):
    recipe: Recipe
    description: str


class Workspace:
    """`ranking` is of the current recipe or None, so stale figures cannot be drawn as current ones."""

    def __init__(self, document: Document, objective: Objective, ask: Callable[[Job, int], None]) -> None:
        self.on_change: Callable[[], None] = lambda: None
        self.recovery = RecoveryCopy()
        self.screenful = 10
        self.asked_at = 0.0
        self.objective = objective
        self.message: Message | None = None
        self._ask = ask
        self._warned_of_recovery = False
        self._take(document)

    def _take(self, document: Document) -> None:
        self.document, self.recipe = document, document.recipe
        self.ranking: Ranking | None = None
        self.outdated: Ranking | None = None
        self.free: Ranking | None = None
        self.searching = self.stopped = False
        self.order: Order = self.recipe.row_order
        self.index: int | None = None
        self._goal: int | None = 0
        """The row that the selection is bound for; at 0 it follows the best."""
        self._undo: list[_Step] = []
        self._redo: list[_Step] = []
        self._awaited_effect: tuple[str, str | None] | None = None
        self._schedule: Schedule | None = None
        self._job, self._rows_asked = Job(self.recipe, self.objective), 0
        self.message = Message(document.notes) if document.notes else None

    def open(self, document: Document) -> None:
        self.recovery.discard()
        self._take(document)
        self.search()

    def saved(self, document: Document) -> None:
        self.recovery.discard()
        self.document = document
        self.say(f"saved {document.name}")
        self._keep_recovery_copy()

    @property
    def is_modified(self) -> bool:
        """Pins alone are passing notes, unless the file is one that holds them."""
        saved = self.document.recipe
        if self.recipe is saved or self.document.plant_text is not None:
            return self.recipe != saved
        return _plant(self.recipe) != _plant(saved)

    @property
    def schedule(self) -> Schedule:
        """Of the selected sequence, always under the current recipe."""
        if (
            self._schedule is None
            or self._schedule.recipe is not self.recipe
            or self._schedule.order != self.order
        ):
            self._schedule = Schedule(self.recipe, self.order)
        return self._schedule

    @property
    def unlisted(self) -> Entry | None:
        """The selected sequence as a row of rank 0, if the list does not hold it."""
        if self.ranking is None or self.index is not None:
            return None
        return self.ranking.unlisted(self.schedule)

    def say(self, *lines: str, is_error: bool = False) -> None:
        self.message = Message(lines, is_error) if lines else None
        self.on_change()

    def edit(self, recipe: Recipe, description: str) -> None:
        if recipe == self.recipe:
            self.say("no change")
            return
        self._undo.append(_Step(self.recipe, description))
        self._redo.clear()
        self._change_to(recipe, description)

    def undo(self) -> None:
        self._step(self._undo, self._redo, "undo", "undid")

    def redo(self) -> None:
        self._step(self._redo, self._undo, "redo", "redid")

    def _step(self, source: list[_Step], target: list[_Step], verb: str, done: str) -> None:
        if not source:
            self.say(f"nothing to {verb}")
            return
        step = source.pop()
        target.append(_Step(self.recipe, step.description))
        self._change_to(step.recipe, f"{done} {step.description}")

    def _change_to(self, recipe: Recipe, description: str) -> None:
        old, self.recipe = self.recipe, recipe
        self.say(description)
        if _plant(old) != _plant(recipe):
            best = self.ranking.best if self.ranking else None
            was = show(old, best.cost) if best else self._awaited_effect and self._awaited_effect[1]
            self._awaited_effect = (description, was)
            self.order = carried_over(self.order, old, recipe)
            self.objective = self.objective.carried_over(old, recipe)
            hint = best.order if best else self._job.hint
            self.search(hint and carried_over(hint, old, recipe))
        self._keep_recovery_copy()

    def _keep_recovery_copy(self) -> None:
        try:
            if self.recipe == self.document.recipe:
                self.recovery.discard()
            else:
                self.recovery.keep(self.document, self.recipe)
        except InputError as error:
            if not self._warned_of_recovery:
                self._warned_of_recovery = True
                said = self.message.lines if self.message else ()
                self.say(*said, f"no recovery copy is kept, so save often: {error}")

    def sort_by(self, objective: Objective) -> None:
        self.objective, self._awaited_effect = objective, None
        self.search()

    def search(self, hint: Order | None = None) -> None:
        """Rank the current recipe afresh."""
        self.objective = self.objective.carried_over(self.recipe, self.recipe)
        self.outdated = self.ranking or self.outdated
        self.ranking = self.free = None
        self.asked_at = time.monotonic()
        self._job, self._rows_asked = Job(self.recipe, self.objective, hint), 0
        self._want(self.screenful + (self._goal or 0))

    def _want(self, rows: int) -> None:
        rows = min(rows, MOST_ROWS_SEARCHED)
        if rows > self._rows_asked and not (self.ranking and self.ranking.complete):
            self._rows_asked, self.searching, self.stopped = rows, True, False
            self._ask(self._job, rows)
        self.on_change()

    def search_on(self) -> None:
        self._want((self.ranking.proven if self.ranking else 0) + self.screenful)

    @property
    def can_stop(self) -> bool:
        """Not before the search has shown anything: a small recipe's is over by then."""
        return self.searching and self.ranking is not None and not self.stopped

    def stop(self) -> None:
        self._ask(self._job, 0)
        self._rows_asked, self.stopped = 0, True
        if self._goal:
            self._goal = None
        self.say("search stopped; what was found is kept, and S goes on")

    def receive(self, update: Update) -> None:
        if update.job is not self._job:
            return
        ranking = self.ranking = update.ranking
        self.outdated, self.free = None, update.free
        self.searching = update.running or not (ranking.complete or ranking.proven >= self._rows_asked)
        self._place_selection()
        if ranking.impossible:
            self._awaited_effect = None
            self.say(why_impossible(self.recipe), is_error=True)
        elif self._awaited_effect and ranking.best:
            self._tell_effect(ranking.best, *self._awaited_effect)
        self.on_change()

    def _tell_effect(self, best: Entry, description: str, was: str | None) -> None:
        if best.proven:
            self._awaited_effect = None
        if self.message is None or not self.message.lines[0].startswith(description):
            return
        now, sequence = show(self.recipe, best.cost), sequence_text(self.recipe, best.order, 24)
        name = f"best {self.objective.first.label}" if self.objective.first != MAKESPAN else "best"
        change = f"{was} -> {now}, now" if was not in (None, now) else f"{'still ' * bool(was)}{now},"
        effect = f"{name} {change} {sequence}" if best.proven else f"{name} so far {now}, not yet proven"
        self.say(f"{description}: {effect}", *self.message.lines[1:])

    def _place_selection(self) -> None:
        ranking = self.ranking
        if ranking is None:
            return
        if self._goal is None or not ranking.count:
            self.index = ranking.position(self.order)
            return
        self.index = min(self._goal, ranking.count - 1)
        self.order = next(ranking.entries(self.index, self.index + 1)).order
        if self.index == self._goal or not self.searching:
            self._goal = None if self.index else 0

    def go_to(self, index: int) -> None:
        """Select a row, searching on for it if the list does not reach that far yet."""
        self._goal = max(0, index)
        listed = self.ranking.count if self.ranking else 0
        proven = self.ranking.proven if self.ranking else 0
        if self._goal >= listed or (self._goal and self._goal + 2 > proven and not self.stopped):
            self._want(self._goal + self.screenful)
        self._place_selection()
        self.on_change()

    def move(self, rows: int) -> None:
        if (unlisted := self.unlisted) and self.ranking:
            self.go_to(self.ranking.count_below(unlisted.cost) + rows - (rows > 0))
        else:
            waiting = self._goal if self.ranking is None else None
            self.go_to(((self.index or 0) if waiting is None else waiting) + rows)

    def select(self, order: Order) -> None:
        self.order, self._goal = order, None
        self._place_selection()
        if self.ranking is not None and self.index == 0:
            self._goal = 0
        self.on_change()


def _plant(recipe: Recipe) -> tuple[object, ...]:
    """All that a ranking depends on or shows."""
    return (
        recipe.stages,
        recipe.products,
        recipe.unit,
        recipe.changeovers,
        recipe.rules,
        recipe.settings,
        recipe.start,
    )
