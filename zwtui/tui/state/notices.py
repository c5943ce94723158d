"""What the user is told: the last message, and what an edit did to the best once that is known."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from zwtui.engine.ranking.result import Ranking
from zwtui.engine.schedule.measures import MAKESPAN
from zwtui.render.words.labels import sequence_text
from zwtui.render.words.summary import best_text


class Message(NamedTuple):
    lines: tuple[str, ...]
    is_error: bool = False


class Notices:
    def __init__(self, changed: Callable[[], None]) -> None:
        self._changed = changed
        self.message: Message | None = None
        self._edit: str | None = None
        self._best_was: str | None = None
        self._told: dict[str, tuple[str, ...]] = {}

    @property
    def lines(self) -> tuple[str, ...]:
        return self.message.lines if self.message else ()

    def say(self, *lines: str, is_error: bool = False) -> None:
        """With no lines, the message goes."""
        self.message = Message(lines, is_error) if lines else None
        self._changed()

    def add(self, *lines: str) -> None:
        self.say(*self.lines, *lines)

    def tell(self, topic: str, lines: Sequence[str]) -> None:
        """These take the place of the last lines on the topic. What was told once is not told again."""
        told, self._told[topic] = self._told.get(topic, ()), tuple(lines)
        if told != tuple(lines) and not (self.message and self.message.is_error):
            self.say(*(line for line in self.lines if line not in told), *lines)

    def await_effect(self, edit: str, before: Ranking | None) -> None:
        """Edits that come faster than their rankings are measured from the last best that was known."""
        self._edit = edit
        self._told.pop("plan", None)
        if before is not None and before.count:
            self._best_was = best_text(before) + ("" if before.proven else "?")

    def forget_effect(self) -> None:
        self._edit = self._best_was = None

    def tell_effect(self, ranking: Ranking) -> None:
        edit, was, best = self._edit, self._best_was, ranking.best
        if edit is None or best is None:
            return
        if best.proven:
            self.forget_effect()
        if self.message is None or not self.message.lines[0].startswith(edit):
            return
        now, first = best_text(ranking), ranking.objective.first
        sequence = sequence_text(ranking.recipe, best.sequence, 24)
        name = f"best {first.label}" if first != MAKESPAN else "best"
        change = f"{now},"
        if was == now:
            change = f"still {now},"
        elif was is not None:
            change = f"{was} -> {now}, now"
        if first.kind in ("late", "tardiness") and not best.cost:
            self.say(f"{edit}: nothing is late", *self.message.lines[1:])
            return
        effect = f"{name} {change} {sequence}" if best.proven else f"{name} so far {now}, not yet proven"
        self.say(f"{edit}: {effect}", *self.message.lines[1:])
