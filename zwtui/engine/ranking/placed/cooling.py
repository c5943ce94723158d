"""Steering one annealer: its prices, and coolings that grow ever longer, as the time limit is not known."""

from collections.abc import Sequence
from math import sqrt

from zwtui.engine.plant.recipe import BatchSequence
from zwtui.engine.ranking.placed import scoring
from zwtui.engine.ranking.placed.annealing import anneal_on
from zwtui.engine.ranking.placed.goal import Goal
from zwtui.engine.ranking.placed.workers import Worker
from zwtui.engine.schedule.placing.records import NONE

P = dict(  # noqa: C408
    hot=0.3,
    cold=0.03,
    patience=0.5,
    booked=1.0,
    makespan=1.0,
    far=2.0,
    power=2.0,
    growth=2.0,
    first=20000,
    late=3.0,
    overdue=0.1,
    tie=0.1,
    keep=3.0,
    n=0.0,
)


class Cooling:
    """Energy is in ticks, and temperatures are shares of the `pace`: the time that a batch adds."""

    def __init__(self, goal: Goal, number: int) -> None:
        self._goal = goal
        task = goal.annealing_task(12_345 + 67_891 * number + int(P.get("seed", 0)) * 1013, 0)
        self.worker = Worker(goal, anneal_on, task)
        task.annealer[0].clock = self.worker.plant.stages[goal.busiest].calendar
        self._pace = sum(goal.unit_loads) / len(goal.unit_loads) / goal.length
        self._start = 0
        self._length = 0.0
        self._next_length = P["first"] * P["growth"] ** (number / 2)

    def steer(self, best: BatchSequence, settled: int) -> None:
        """Before each round. `settled` is how many of the first measures the best has at their bounds."""
        worker = self.worker
        if worker.work >= self._start + self._length:
            self._start, self._length = worker.work, self._next_length
            self._next_length *= P["growth"]
            self._begin(best, settled)
        progress = (worker.work - self._start) / self._length
        annealer = worker.record(worker.task.annealer)
        annealer.temperature = (
            self._pace * P["hot"] * (P["cold"] / P["hot"]) ** progress * (30 / self._goal.length) ** P["n"]
        )

    def _begin(self, sequence: Sequence[int], settled: int) -> None:
        goal, task = self._goal, self.worker.task
        annealer = self.worker.record(task.annealer)
        task.current[:] = sequence
        annealer.breaches, annealer.patience, annealer.far = NONE, self._pace * P["patience"], P["far"]
        annealer.overdue_price = 0.0
        shares = [(load / max(goal.unit_loads)) ** P["power"] for load in goal.unit_loads]
        booked = 0.0
        for index, (kind, stage) in enumerate(goal.measures):
            weight = P["keep"] if index < settled else P["tie"] ** (index - settled)
            task.prices[index] = weight * self._price(kind, stage)
            if kind == scoring.LATE:
                annealer.overdue_price = weight * P["overdue"]
            if kind in (scoring.MAKESPAN, scoring.LATE, scoring.TARDINESS, scoring.FLOWTIME):
                booked = max(booked, min(1.0, weight) * P["booked"])
        task.stage_prices[:] = [
            booked * share / sum(shares) / units
            for share, units in zip(shares, goal.layout.units, strict=True)
        ]

    def _price(self, kind: int, stage: int) -> float:
        goal = self._goal
        if kind == scoring.MAKESPAN:
            return P["makespan"]
        if kind == scoring.LATE:
            return P["late"] * self._pace
        if kind == scoring.SWITCHES:
            return self._pace
        if kind in (scoring.IDLE, scoring.CHANGEOVER):
            return 2 / (sum(goal.layout.units) if stage == NONE else goal.layout.units[stage])
        weight = max(1, sum(goal.weights) / len(goal.weights)) if kind == scoring.TARDINESS else 1
        return P.get("sum", 1) / sqrt(goal.length) / weight
