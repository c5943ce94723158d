"""Which method ranks a recipe, and starting it."""

from collections.abc import Sequence
from dataclasses import replace
from enum import Enum, auto
from itertools import islice
from math import factorial

from zwtui.engine.errors import SolverError
from zwtui.engine.ranking import enumeration, pairwise
from zwtui.engine.ranking.choices import Choices
from zwtui.engine.ranking.figures import Figures
from zwtui.engine.ranking.pairwise import cycles
from zwtui.engine.ranking.pairwise.costs import is_pairwise
from zwtui.engine.ranking.problem import Incumbent, ListedRows, Search, Standing
from zwtui.engine.schedule.measures import CYCLE, Measure

MAX_LISTED = factorial(10)
LISTED_AT_ONCE = 50_000
# Listing costs a pass over the sequences for each few batches, which tells in long campaigns.
_MAX_LISTING_WORK = 200 * MAX_LISTED
_STEPS_FOR_FIRST_ROWS = 3


class Method(Enum):
    """The first three are pairwise; the last two take any plant, measure and rule, but for `cycle`."""

    SUFFIXES = auto()
    HELD_KARP = auto()
    BRANCH_AND_CUT = auto()
    PREFIXES = auto()
    BEAM = auto()

    @property
    def lists_all(self) -> bool:
        return self in (Method.SUFFIXES, Method.PREFIXES)


def choose_method(choices: Choices, measures: Sequence[Measure], most_listed: int | None = None) -> Method:
    """With no `most_listed`, every sequence is listed where that is quick enough."""
    if most_listed is None:
        most_listed = min(MAX_LISTED, _MAX_LISTING_WORK // sum(choices.counts))
    is_sum = all(is_pairwise(choices.recipe, measure) for measure in measures)
    if choices.count <= most_listed:
        return Method.SUFFIXES if is_sum else Method.PREFIXES
    if is_sum and pairwise.fits_a_table(choices):
        return Method.HELD_KARP
    if is_sum and (measures[0] == CYCLE or not choices.nodes_before()):
        return Method.BRANCH_AND_CUT
    return Method.BEAM


class Run:
    """One method at work. It never refers back to its owner, so dropping that frees the memory at once."""

    def __init__(
        self, method: Method, choices: Choices, figures: Figures, measures: Sequence[Measure], lead: Incumbent
    ) -> None:
        self.method = method
        self.standing = Standing(ListedRows())
        self.has_reported = self.has_ended = False
        self._breaks_ties = len(measures) > 1
        start = _general if method in (Method.PREFIXES, Method.BEAM) else _pairwise
        self._steps = start(method, choices, figures, measures, lead)

    def step(self) -> bool:
        """Whether there is news."""
        try:
            news = next(self._steps)
        except StopIteration:
            news, self.has_ended = None, True
        except SolverError:
            # Tie-breaks can ask for more digits than the solver has; their rows then stay unsettled.
            if not self._breaks_ties:
                raise
            news, self.has_ended = None, True
        if news is not None:
            self.standing, self.has_reported = news, True
        return news is not None


def _pairwise(
    method: Method, choices: Choices, figures: Figures, measures: Sequence[Measure], lead: Incumbent
) -> Search:
    yield from figures.pairs.prepare()
    costs = figures.pairs.in_turn(measures)
    if measures[0] == CYCLE:
        costs = [cycles.closed(choices, costs[0])]
    if method is Method.SUFFIXES:
        rows = pairwise.list_all(choices, costs)
    else:
        known = lead.sequence if len(measures) > 1 else None
        rows = pairwise.best_first(choices, costs, method is Method.HELD_KARP, known)
    if measures[0] == CYCLE:
        own = Choices(figures.recipe)
        rows = cycles.distinct(own, rows, lambda sequences: figures.columns(sequences, figures.tie_breaks))
    yield from rows


def _general(
    method: Method, choices: Choices, figures: Figures, measures: Sequence[Measure], lead: Incumbent
) -> Search:
    from zwtui.engine.ranking.general import prefixes, search

    if method is Method.BEAM:
        yield from search.search(choices, measures, figures.pairs, lead)
        return
    if choices.count > LISTED_AT_ONCE:
        # Something to look at meanwhile. A proof would end the run short of the whole list.
        for news in islice(search.search(choices, measures[:1], figures.pairs, lead), _STEPS_FOR_FIRST_ROWS):
            yield news and replace(news, proven=0, complete=False)
    yield from enumeration.search(choices, prefixes.listing(choices, measures))
