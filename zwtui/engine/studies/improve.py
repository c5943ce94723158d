"""What should we change? Each single change is ranked afresh, the most promising for longest."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from zwtui.engine.plant.recipe import BatchSequence, Recipe
from zwtui.engine.ranking.ranker import Ranker
from zwtui.engine.ranking.result import Ranking
from zwtui.engine.schedule.measures import CYCLE, MAKESPAN, Measure, Objective
from zwtui.engine.schedule.schedule import Schedule
from zwtui.engine.studies.changes import PlantChange as PlantChange
from zwtui.engine.studies.changes import changes

_SECONDS_FOR_THE_BASE = 0.7
_SECONDS_A_TURN = 0.06
_SECONDS_A_CHANGE = 20.0
_SHARES_OF_THE_BASE = 8
# A search that is kept holds a few matrices of products by products and stages.
_CELLS_KEPT = 5_000_000


@dataclass(frozen=True)
class Outcome:
    """`proven`: both plants are, so the saving is exact. `at_least`: the base is, so it is a floor."""

    change: PlantChange
    sequence: BatchSequence
    value: Fraction
    saves: Fraction
    proven: bool
    at_least: bool
    longest_wait: Fraction | None


@dataclass(frozen=True)
class Savings:
    """The largest saving first. `waiting` changes have no figure yet."""

    base: Ranking
    measure: Measure
    faster: Fraction
    outcomes: tuple[Outcome, ...]
    waiting: int

    @property
    def is_proven(self) -> bool:
        return self.base.proven > 0 and not self.waiting and all(each.proven for each in self.outcomes)


class _Trial:
    """The search of one plant: a changed one, or with no change the base."""

    def __init__(self, change: PlantChange | None, ranker: Ranker | None = None) -> None:
        self.change, self.ranker = change, ranker
        self.sequence: BatchSequence | None = None
        self.value = self.bound = Fraction(0)
        self.longest_wait: Fraction | None = None
        self.seconds = 0.0
        self.is_proven = self.has_ended = False

    def take_turn(
        self, measure: Measure, hint: BatchSequence | None, seconds: float, stop: Callable[[], bool]
    ) -> None:
        # By the thread's own clock, as `stop` may pause the work.
        started = time.thread_time()
        if self.ranker is None:
            assert self.change is not None
            self.ranker = Ranker(
                self.change.applied(), Objective(measure), hint=self.sequence or hint, best_only=True
            )
        elif hint is not None:
            self.ranker.suggest(hint)
        ranking = self.ranker.run(1, time_limit=seconds, stop=stop)
        self.seconds += time.thread_time() - started + 1e-6
        self.is_proven = ranking.proven > 0
        self.has_ended = ranking.is_final(1) or self.seconds > _SECONDS_A_CHANGE
        recipe = ranking.recipe
        self.bound = max(self.bound, measure.amount(recipe, ranking.lower_bound))
        if ranking.count and (sequence := ranking.sequence(0)) != self.sequence:
            self.sequence, self.value = sequence, measure.amount(recipe, ranking.cost(0))
            if self.change is not None and self.change.kind in ("wait", "tank"):
                waited = Schedule(recipe, sequence).waited[:, recipe.stages.index(self.change.stage or "")]
                self.longest_wait = recipe.time(waited.max())

    def urgency(self, base: "_Trial") -> float:
        """Its claim on the next turn: more where the bound leaves room to save, less the more it has had.

        The bound only shares out time. No change is dropped by it.
        """
        if not self.seconds:
            return float("inf")
        room = max(0.0, float(min(self.value, base.value) - self.bound)) / float(base.value or 1)
        return (_SHARES_OF_THE_BASE if self is base else 0.1 + min(1.0, 20 * room)) / self.seconds


def improve(
    recipe: Recipe,
    measure: Measure = MAKESPAN,
    *,
    faster: Fraction = Fraction(10),
    hint: BatchSequence | None = None,
    time_limit: float | None = None,
    stop: Callable[[], bool] = lambda: False,
    on_progress: Callable[[Savings], None] = lambda found: None,
) -> Savings:
    """The savings once all is proven, time is up, `stop` says so, or each open change has had its share."""
    started = time.monotonic()

    def is_over() -> bool:
        return stop() or (time_limit is not None and time.monotonic() - started >= time_limit)

    # The cycle is defined only on the paper's plant.
    barred = ("parallel", "wait", "tank") if measure == CYCLE else ()
    trials = [_Trial(change) for change in changes(recipe, faster) if change.kind not in barred]
    ranker = Ranker(recipe, Objective(measure), hint=hint, best_only=True)
    base = _Trial(None, ranker)

    def report() -> Savings:
        outcomes = [
            Outcome(
                trial.change,
                trial.sequence,
                trial.value,
                base.value - trial.value,
                base.is_proven and trial.is_proven,
                base.is_proven,
                trial.longest_wait,
            )
            for trial in trials
            if trial.change is not None and trial.sequence is not None
        ]
        outcomes.sort(key=lambda outcome: outcome.value)
        return Savings(ranker.ranking, measure, faster, tuple(outcomes), len(trials) - len(outcomes))

    base.take_turn(measure, None, min(_SECONDS_FOR_THE_BASE, (time_limit or 10) / 4), is_over)
    while base.sequence is None and not (base.has_ended or is_over()):
        base.take_turn(measure, None, _SECONDS_FOR_THE_BASE, is_over)
    size = len(recipe.rows)
    most_kept = _CELLS_KEPT // (size * (size + len(recipe.stages)))
    reported = None
    while base.sequence is not None and not is_over():
        if (found := report()) != reported:
            on_progress(reported := found)
        trial = max(
            (each for each in (base, *trials) if not each.has_ended),
            key=lambda each: each.urgency(base),
            default=None,
        )
        if trial is None:
            break
        # A search that was not kept starts again, so it needs ever longer turns.
        turn = _SECONDS_A_TURN + (trial.seconds / 2 if trial.ranker is None else min(trial.seconds / 2, 1))
        trial.take_turn(measure, base.sequence, turn, is_over)
        if trial is not base and trial.sequence is not None and not base.is_proven:
            # A saving must come from the change, and not from a sequence that the base has yet to find.
            base.take_turn(measure, trial.sequence, 0 if base.has_ended else _SECONDS_A_TURN / 2, is_over)
        if trial is not base and (trial.has_ended or sum(bool(each.ranker) for each in trials) > most_kept):
            trial.ranker = None
    return report()
