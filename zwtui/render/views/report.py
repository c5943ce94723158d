"""A whole schedule as lines: what `zwtui show` prints, and what is copied or exported as text."""

from collections.abc import Iterable, Iterator

from rich.cells import cell_len

from zwtui.engine.schedule.measures import CYCLE, Measure, measures_for
from zwtui.engine.schedule.schedule import Schedule
from zwtui.render.chart.gantt import gantt_lines
from zwtui.render.page import Line, line, paragraph, text_of
from zwtui.render.palette import BOLD, TERMINAL
from zwtui.render.views.matrix import matrix_page
from zwtui.render.views.timetable import timetable_page
from zwtui.render.words.bottleneck import bottleneck_text
from zwtui.render.words.labels import whole_sequence
from zwtui.render.words.never import never_lines
from zwtui.render.words.summary import late_text
from zwtui.render.words.times import show_moment, show_with_unit

_MOST_PARTS = 40
_ONLY_IF_ASKED = ("switches", "flowtime")
_WORDS = {CYCLE: "cycle time", Measure("late"): "late batches"}


def _figures(schedule: Schedule, asked: Iterable[Measure]) -> str:
    """The measures that vary in this recipe, then those asked for, each with its value."""
    recipe = schedule.recipe
    usual = [each for each in measures_for(recipe) if not each.stage and each.kind not in _ONLY_IF_ASKED]
    figures = [
        f"{_WORDS.get(measure, measure.label)} {show_with_unit(recipe, measure, measure.of(schedule))}"
        for measure in dict.fromkeys([*usual, *asked])
    ]
    if recipe.orders and recipe.has_due:
        figures.insert(0, late_text(schedule))
    if recipe.start:
        figures.insert(0, f"ends {show_moment(recipe, schedule.makespan)}")
    return ", ".join(figures)


def chart_lines(
    schedule: Schedule, width: int, asked: Iterable[Measure] = (), parts: int = 1
) -> Iterator[Line]:
    """A long campaign is drawn in pieces, one under another: `parts` of them at most."""
    sequence, figures = whole_sequence(schedule.recipe, schedule.sequence), _figures(schedule, asked)
    title = f"{sequence}: {figures}"
    for text in [title] if cell_len(title) <= width else [sequence, figures]:
        yield from paragraph(text, width, BOLD)
    yield from paragraph(bottleneck_text(schedule), width)
    yield []
    yield from gantt_lines(schedule, width, parts)


def chart_text(schedule: Schedule, width: int = 100) -> str:
    return text_of([*chart_lines(schedule, width, parts=_MOST_PARTS), *never_lines(schedule, width)])


def schedule_lines(schedule: Schedule, width: int, asked: Iterable[Measure]) -> Iterator[Line]:
    yield from chart_lines(schedule, width, asked, _MOST_PARTS)
    pages = {
        "Slack": matrix_page(schedule, TERMINAL, width),
        "Timetable": timetable_page(schedule, TERMINAL, width),
    }
    for title, page in pages.items():
        yield from ([], line(title, TERMINAL.accent))
        yield from paragraph(page.key, width) if page.key else ()
        yield from page.lines()
