"""The one ranking call: it picks the method, and owns the time limit, the stop signal and progress."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from math import factorial

from zwtui.engine.measures import BY_MAKESPAN, Objective
from zwtui.engine.ranking import enumeration, held_karp
from zwtui.engine.ranking.problem import Found, ListedRows, Method, Problem, Standing, count_sequences
from zwtui.engine.ranking.result import Posed, Ranking
from zwtui.engine.recipe import Order, Recipe
from zwtui.engine.rules import simple_clash

MAX_LISTED = factorial(10)
MAX_TABLE = held_karp.table_size([1] * 18)
# Listing costs a pass over the sequences for each few batches, which tells in long campaigns.
_MAX_LISTING_WORK = 200 * MAX_LISTED


def branch_and_cut(problem: Problem) -> Iterator[Standing | None]:
    # SciPy and HiGHS take longer to import than a small recipe takes to rank.
    from zwtui.engine.ranking.branch_and_cut import search

    yield from search(problem)


def can_list_all(recipe: Recipe) -> bool:
    return count_sequences(recipe.batches) <= MAX_LISTED


def choose_method(problem: Problem, list_all: bool = False) -> Method:
    sequences = count_sequences(problem.counts)
    if sequences <= MAX_LISTED and (list_all or sequences * problem.length <= _MAX_LISTING_WORK):
        return enumeration.search
    if held_karp.table_size(problem.counts) <= MAX_TABLE and _fits_64_bits(problem):
        return held_karp.search
    return branch_and_cut


def _fits_64_bits(problem: Problem) -> bool:
    return int(problem.cost.max()) * (problem.length + 1) < 2**62


class Ranker:
    """A search that can be run, stopped, and run further for more rows.

    `hint`, such as the best before an edit, heads the list until the search does as well. It never steers
    the search, so the proven rows depend on the recipe alone.
    """

    def __init__(
        self,
        recipe: Recipe,
        objective: Objective = BY_MAKESPAN,
        *,
        hint: Order | None = None,
        list_all: bool = False,
        method: Method | None = None,
    ) -> None:
        started = time.monotonic()
        posed = Posed(recipe, objective)
        self.method = method or choose_method(posed.problem, list_all)
        known = [posed.path(order) for order in (hint, recipe.row_order) if order is not None]
        self._head_start = min((path for path in known if path is not None), default=None)
        self._steps = self.method(posed.problem)
        standing = Standing(ListedRows(), complete=simple_clash(recipe) is not None)
        self.ranking = Ranking(posed, self._presented(standing), time.monotonic() - started)

    @property
    def is_quick(self) -> bool:
        """Whether the search ends too soon for a first guess to be worth showing."""
        return self.method is not branch_and_cut

    @property
    def has_cheap_rows(self) -> bool:
        """Whether a thousand rows cost hardly more than one."""
        return self.method is held_karp.search

    def run(
        self,
        top: int,
        *,
        time_limit: float | None = None,
        stop: Callable[[], bool] = lambda: False,
        on_progress: Callable[[Ranking], None] = lambda ranking: None,
    ) -> Ranking:
        """Search until `top` rows are proven, there are no more, time is up or `stop` says so."""
        started, spent = time.monotonic(), self.ranking.seconds
        elapsed = 0.0
        while not (self.ranking.complete or self.ranking.proven >= top):
            if stop() or (time_limit is not None and elapsed >= time_limit):
                break
            news = next(self._steps)
            elapsed = time.monotonic() - started
            standing = self.ranking.standing if news is None else self._presented(news)
            self.ranking = Ranking(self.ranking.posed, standing, spent + elapsed)
            if news is not None:
                on_progress(self.ranking)
        return self.ranking

    def _presented(self, standing: Standing) -> Standing:
        rows = standing.rows
        if not isinstance(rows, ListedRows):
            return standing
        if standing.complete:
            return replace(standing, rows=ListedRows(sorted(rows.found)))
        head_start: Found | None = self._head_start
        if head_start is not None and (not rows.found or head_start.cost < rows.cost(0)):
            return replace(standing, rows=ListedRows((head_start, *rows.found)))
        return standing
