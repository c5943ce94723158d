"""Steering one annealer: its prices, and coolings that grow ever longer, as the time limit is not known.

Energy is in ticks. Temperatures and the like are shares of the pace: the time that a batch adds to a unit.
"""

from math import sqrt

from zwtui.engine.plant.recipe import BatchSequence
from zwtui.engine.ranking.placed import scoring
from zwtui.engine.ranking.placed.annealing import anneal_on
from zwtui.engine.ranking.placed.goal import Goal
from zwtui.engine.ranking.placed.workers import Worker
from zwtui.engine.schedule.placing.records import NONE

_FIRST_COOLING, _GROWTH = 20_000, 2.0
_HOT, _COLD, _PATIENCE = 0.3, 0.03, 0.7
_IN_A_PASS, _AFTER_A_PASS, _SHARE_OF_A_PASS = 0.02, 0.09, 0.7
_BATCHES_FOR_A_PASS = (24, 80)  # for each of the two annealers
_SETTLED_WEIGHT, _TIE_BREAK_WEIGHT = 3.0, 0.1
_HEAT_FOR_OTHER_MEASURES = 2.0
_LATE_PRICE, _OVERDUE_PRICE, _HOPELESS = 3.0, 0.1, 8
_ENDING_SOONER_HELPS = (scoring.MAKESPAN, scoring.LATE, scoring.TARDINESS, scoring.FLOWTIME)


class Cooling:
    """The two annealers, `number` 0 and 1, end their coolings in turn."""

    def __init__(self, goal: Goal, number: int) -> None:
        self._goal = goal
        self.worker = Worker(goal, anneal_on, goal.annealing_task(seed=12_345 + 67_891 * number))
        self._pace = sum(goal.unit_loads) / len(goal.unit_loads) / goal.length
        self.worker.card.course[0].hopeless = int(_HOPELESS * self._pace)
        self._heat = 1.0 if goal.measures[0][0] == scoring.MAKESPAN else _HEAT_FOR_OTHER_MEASURES
        self._start, self._length = 0, 0.0
        self._next_length = _FIRST_COOLING * _GROWTH ** (number / 2)
        # A pass puts batches off without a look at their rules or dates, and cannot see queues grow.
        self._makes_passes = (
            goal.measures[0][0] == scoring.MAKESPAN
            and goal.length - len(goal.head) >= _BATCHES_FOR_A_PASS[number]
            and NONE not in goal.layout.tanks
            and not goal.has_rules
        )
        self._pass_share = 0.0

    def steer(self, best: BatchSequence, settled: int) -> None:
        """Before each round. `settled` is how many of the first measures the best has at their bounds."""
        worker = self.worker
        if worker.work >= self._start + self._length:
            self._start, self._length = worker.work, self._next_length
            self._next_length *= _GROWTH
            self._pass_share = _SHARE_OF_A_PASS if self._makes_passes and not settled else 0.0
            self._set_prices(settled)
            self._begin(best)
        progress = ((worker.work - self._start) / self._length - self._pass_share) / (1 - self._pass_share)
        hot = _AFTER_A_PASS if self._pass_share else _HOT
        temperature = _IN_A_PASS if progress < 0 else hot * (_COLD / hot) ** progress
        worker.record(worker.task.annealer).temperature = self._pace * self._heat * temperature

    def _begin(self, sequence: BatchSequence) -> None:
        goal, annealer = self._goal, self.worker.record(self.worker.task.annealer)
        self.worker.task.current[:] = sequence
        annealer.breaches, annealer.patience = NONE, self._pace * _PATIENCE
        annealer.edge = len(goal.head) + 1 if self._pass_share else goal.length
        annealer.work_a_position = int(self._pass_share * self._length / (goal.length - len(goal.head) + 1))
        annealer.edge_moves_at = self._start

    def _set_prices(self, settled: int) -> None:
        """The first measure that can still fall leads. Earlier ones must stay, and later ones nudge."""
        goal, task = self._goal, self.worker.task
        overdue_price = booked_price = 0.0
        for index, (kind, stage) in enumerate(goal.measures):
            weight = _SETTLED_WEIGHT if index < settled else _TIE_BREAK_WEIGHT ** (index - settled)
            task.prices[index] = weight * self._price(kind, stage)
            if kind == scoring.LATE:
                overdue_price = weight * _OVERDUE_PRICE
            if kind in _ENDING_SOONER_HELPS:
                booked_price = max(booked_price, min(1.0, weight))
        self.worker.record(task.annealer).overdue_price = overdue_price
        # Time lost at a busy stage is the likelier to be lost for good.
        shares = [load**2 for load in goal.unit_loads]
        prices = [
            booked_price * share / (sum(shares) or 1) / units
            for share, units in zip(shares, goal.layout.units, strict=True)
        ]
        task.stage_prices[:] = prices
        task.work_prices[:] = [
            sum(price * load.work for price, load in zip(prices, loads, strict=True)) for loads in goal.loads
        ]

    def _price(self, kind: int, stage: int) -> float:
        """It makes a usual change of the measure about as large as one of the makespan."""
        goal = self._goal
        if kind == scoring.MAKESPAN:
            return 1.0
        if kind in (scoring.LATE, scoring.SWITCHES):
            return self._pace * (_LATE_PRICE if kind == scoring.LATE else 1)
        if kind in (scoring.IDLE, scoring.CHANGEOVER):
            return 2 / (sum(goal.layout.units) if stage == NONE else goal.layout.units[stage])
        weight = max(1, sum(goal.weights) / len(goal.weights)) if kind == scoring.TARDINESS else 1
        return 1 / sqrt(goal.length) / weight
