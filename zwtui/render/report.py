"""Whole results as lines: what the command line prints, and what is copied or exported as text."""

from collections.abc import Iterator

from rich.cells import cell_len

from zwtui.engine.ranking.result import Ranking
from zwtui.engine.schedule import Schedule
from zwtui.engine.sequences import write_sequence
from zwtui.render.gantt import Gantt
from zwtui.render.matrix import matrix_page
from zwtui.render.page import GAP, Line, line, wrapped
from zwtui.render.palette import BOLD, PLAIN, TERMINAL
from zwtui.render.summary import RankingColumns, schedule_figures, sequence_count
from zwtui.render.times import show
from zwtui.render.timetable import timetable_page

_WIDEST_SEQUENCE_IN_FRONT = 44
_ROWS_MEASURED = 1_000


def ranking_lines(ranking: Ranking, top: int) -> Iterator[Line]:
    """A long sequence goes after its figures, which then stay in view and in line."""
    recipe, shown = ranking.recipe, min(top, ranking.count)
    measured = [*ranking.entries(0, min(shown, _ROWS_MEASURED)), *ranking.entries(shown - 1, shown)]
    columns = RankingColumns(ranking, shown, measured)
    width = max(8, *(cell_len(write_sequence(recipe, entry.order)) for entry in measured))

    def row(rank: str, sequence: str, figures: list[str]) -> str:
        if width > _WIDEST_SEQUENCE_IN_FRONT:
            return f"{rank} {GAP.join(figures)}{GAP}{sequence}"
        return f"{rank} {sequence}{' ' * (width - cell_len(sequence))}{GAP}{GAP.join(figures)}"

    total = f"{ranking.count:,}" if ranking.complete else sequence_count(recipe)
    scope = f"All {total}" if ranking.complete and shown == ranking.count else f"{shown:,} of {total}"
    before_rules = " (before the rules)" if recipe.active_rules and not ranking.complete else ""
    proven = "all proven" if ranking.proven >= shown else f"{ranking.proven:,} proven, ? marks the others"
    yield line(
        f"{scope} sequences{before_rules}, by {ranking.objective.first.label} in {recipe.unit}; {proven}"
    )
    yield line(row("#".rjust(columns.rank_width) + " ", "Sequence", columns.headings), BOLD)
    for entry in ranking.entries(0, top):
        yield line(
            row(columns.rank(entry), write_sequence(recipe, entry.order), columns.figures(entry)), PLAIN
        )


def chart_lines(schedule: Schedule, width: int) -> Iterator[Line]:
    recipe = schedule.recipe
    cycle = f"cycle time {show(recipe, schedule.cycle or 0)} {recipe.unit}"
    sequence, figures = write_sequence(recipe, schedule.order), f"{schedule_figures(schedule)}, {cycle}"
    title = f"{sequence}: {figures}"
    for text in [title] if cell_len(title) <= width else [*wrapped(sequence, width), figures]:
        yield line(text, BOLD)
    yield []
    yield from Gantt(schedule).lines(width)


def schedule_lines(schedule: Schedule, width: int) -> Iterator[Line]:
    yield from chart_lines(schedule, width)
    for title, page in ("Slack", matrix_page), ("Timetable", timetable_page):
        yield from ([], line(title, TERMINAL.accent))
        yield from page(schedule, TERMINAL).lines()
