"""Sentences and columns that say how good a sequence is, and how much of that is proven."""

from math import log10

from rich.cells import cell_len

from zwtui.engine.measures import MAKESPAN
from zwtui.engine.names import counted
from zwtui.engine.ranking.problem import count_sequences
from zwtui.engine.ranking.result import Entry, Ranking
from zwtui.engine.recipe import Recipe
from zwtui.engine.rules import simple_clash
from zwtui.engine.schedule import Schedule
from zwtui.render.page import Figures, right, shortened
from zwtui.render.times import show, show_change

_TERSE = {"Makespan": "Span", "vs best": "Gap"}


def recipe_size(recipe: Recipe) -> str:
    batches = f", {counted(recipe.batch_count, 'batch')}" if recipe.has_batches else ""
    size = f"{counted(len(recipe.products), 'product')} x {counted(len(recipe.stages), 'stage')}"
    return f"{size}{batches}, {recipe.unit}"


def schedule_figures(schedule: Schedule) -> str:
    recipe, unit = schedule.recipe, schedule.recipe.unit
    return f"makespan {show(recipe, schedule.makespan)} {unit}, idle {show(recipe, schedule.idle)} {unit}"


def sequence_count(recipe: Recipe) -> str:
    """2,000! has too many digits for Python to print."""
    total = count_sequences(recipe.batches)
    return f"{total:,}" if total < 10**10 else f"about 10^{round(log10(total))}"


def gap_text(ranking: Ranking) -> str:
    """How far an unproven best may be from the optimum; a gap is never rounded down to nothing."""
    if not ranking.lower_bound:
        return "no bound yet"
    gap = "under 0.01%" if 0 < ranking.gap < 0.0001 else f"{ranking.gap:.2%}"
    return f"bound {show(ranking.recipe, ranking.lower_bound)}" + (f", gap {gap}" if ranking.count else "")


def progress_text(ranking: Ranking) -> str:
    if ranking.proven:
        return f"best {ranking.proven:,} proven" if ranking.proven > 1 else "best proven"
    return gap_text(ranking)


def why_impossible(recipe: Recipe) -> str:
    clash = simple_clash(recipe)
    return "no sequence meets the rules" + (f": {clash}" if clash else "")


def rules_cost(ranking: Ranking, free: Ranking | None) -> str:
    """`best 66, +1 for the rules`, given the ranking without them."""
    if not ranking.count or free is None or not free.count:
        return ""
    recipe, extra = ranking.recipe, ranking.cost(0) - free.cost(0)
    about = "" if ranking.proven and free.proven else "about "
    cost = (
        f"{about}{show_change(recipe, extra)} for the rules"
        if extra > 0
        else f"the rules cost {about}nothing"
    )
    return f"best {show(recipe, ranking.cost(0))}, {cost}"


class RankingColumns:
    """The rank and figures of a ranking's rows. `=` marks a tie and `?` a row that is not proven."""

    def __init__(self, ranking: Ranking, last_rank: int, entries: list[Entry], terse: bool = False) -> None:
        self._ranking, objective = ranking, ranking.objective
        self._best = ranking.cost(0) if ranking.count else 0
        # A margin over the rows in view keeps the columns still while they scroll.
        largest = 2 * max((max(entry.makespan, entry.idle) for entry in entries), default=0)
        self._figures = Figures(ranking.recipe, largest)
        first = (
            shortened(objective.first.stage, 8) + " idle"
            if objective.first.stage
            else str(objective.first).title()
        )
        titles = [first, "vs best", "Makespan" if objective.first != MAKESPAN else "Idle"]
        titles = [_TERSE.get(title, title) for title in titles] if terse else titles
        self._widths = [max(cell_len(title), self._figures.width) for title in titles]
        self.headings = [right(title, width) for title, width in zip(titles, self._widths, strict=True)]
        self.rank_width = max(2, len(f"{last_rank:,}"))

    def rank(self, entry: Entry) -> str:
        ranking, index = self._ranking, entry.rank - 1
        if not entry.rank:
            return "-".rjust(self.rank_width) + " "
        is_tied = any(
            0 <= near < ranking.count and ranking.cost(near) == entry.cost for near in (index - 1, index + 1)
        )
        return f"{entry.rank:>{self.rank_width},}" + ("?" if not entry.proven else "=" if is_tied else " ")

    def figures(self, entry: Entry) -> list[str]:
        first, middle, last = self._widths
        distance = self._figures.change(entry.cost - self._best, middle)
        if not self._ranking.count or entry.cost == self._best:
            distance = ("best" if self._ranking.proven else "-").rjust(middle)
        other = entry.makespan if self._ranking.objective.first != MAKESPAN else entry.idle
        return [self._figures.show(entry.cost, first), distance, self._figures.show(other, last)]
