"""The trade-off between two measures: its plot, and beside it the points, along which the arrows walk."""

from typing import TYPE_CHECKING

from rich.segment import Segment

from zwtui.engine.plant.recipe import BatchSequence
from zwtui.engine.ranking.result import Entry, Ranking
from zwtui.engine.schedule.schedule import Schedule
from zwtui.render.page import GAP, Line, cut, first_that_fits, highlighted, line, paragraph
from zwtui.render.palette import BOLD
from zwtui.render.views.columns import ValueColumn, heading_of
from zwtui.render.views.trade_off import Plot, Point
from zwtui.render.words.differences import difference_line
from zwtui.render.words.labels import sequence_line, shortest_width
from zwtui.render.words.times import show_change, show_with_unit
from zwtui.tui import keys
from zwtui.tui.panes.pane import Frame, RowsPane, place_text, scrolled
from zwtui.tui.state.search import Status

if TYPE_CHECKING:
    from zwtui.engine.studies.trade_off import TradeOff

_LEAST_FOR_WORDS = 12
_WITHOUT_POINTS = {
    Status.RUNNING: "searching...",
    Status.STOPPED: "stopped before any point; S goes on",
    Status.RESTING: "no sequence was found",
}


def _front(found: Ranking, listed: BatchSequence | None) -> list[Entry]:
    """The points that none beats, among those found and the best of the list's own search."""
    entries, front = [*found.entries()], list[Entry]()
    entries += [found.unlisted(Schedule(found.recipe, listed))] if listed else []
    for entry in sorted(entries, key=lambda entry: entry.values):
        if not front or entry.values[1] < front[-1].values[1]:
            front.append(entry)
    return front


class TradeOffPane(RowsPane):
    BINDINGS = [*keys.TRADE_OFF]
    KEYS = keys.TRADE_OFF
    FOOTER = ("right", "s", "p", "c", "esc", "tab")
    _listed: "tuple[TradeOff, BatchSequence | None, list[Entry]] | None" = None
    _drawn: tuple[Plot, int] | None = None

    def keep_up(self, is_open: bool) -> None:
        self.workspace.studies.trade_off.keep_up(self.workspace.subject if is_open else None)

    @property
    def _points(self) -> list[Entry]:
        found = self.workspace.studies.trade_off.found_for(self.workspace.subject)
        if found is None:
            return []
        ranking = self.workspace.ranking
        best = ranking.sequence(0) if ranking and ranking.count and not found.exact else None
        if self._listed is None or self._listed[0] is not found or self._listed[1] != best:
            self._listed = (found, best, _front(found.ranking, best))
        return self._listed[2]

    @property
    def _selected(self) -> Point:
        chosen, schedule = self.workspace.preference.deciding, self.workspace.schedule
        return chosen.first.of(schedule), chosen.second.of(schedule)

    def _place(self) -> int | None:
        selected = self._selected
        return next((place for place, point in enumerate(self._points) if point.values == selected), None)

    def draw(self, width: int, height: int) -> Frame:
        study, chosen = self.workspace.studies.trade_off, self.workspace.preference.deciding
        points = self._points
        pair = f"{chosen.first.label} against {chosen.second.label}"
        found = study.found_for(self.workspace.subject)
        if found is None or not points:
            text = study.problem or self.workspace.search.clash or _WITHOUT_POINTS[study.status]
            return Frame(f"Trade-off: {pair}", paragraph(text, width - 2, margin=" "))
        left = width * 11 // 20
        front = [point.values for point in points]
        recipe, objective = self.workspace.recipe, found.ranking.objective
        plot = Plot(recipe, objective, front, found.others, self._selected, (left - 1, height))
        self._drawn = (plot, left)
        drawn = plot.lines(self.palette)
        table = [*self._table(points, found.exact, width - left, height), *[[]] * len(drawn)]
        source = "exact" if found.exact else "of the sequences found"
        if not found.exact and study.status is not Status.RESTING:
            source += " so far"
        titles = [f"Trade-off: {pair}, {source}", f"{pair}, {source}"]
        return Frame(
            first_that_fits(titles, width - 4),
            [[*cut(row, 0, left), *cells] for row, cells in zip(drawn, table, strict=False)],
            "O none is better on both  . others  @ selected",
            place_text(self._top, height - 1, len(points)),
        )

    def _table(self, points: list[Entry], is_exact: bool, width: int, height: int) -> list[Line]:
        recipe, chosen, palette = self.workspace.recipe, self.workspace.preference.deciding, self.palette
        columns = [
            ValueColumn(recipe, measure, max(point.values[axis] for point in points), heading_of(measure))
            for axis, measure in enumerate((chosen.first, chosen.second))
        ]
        room = width - 2 - sum(column.width + len(GAP) for column in columns)
        is_whole = all(shortest_width(recipe, point.sequence) <= room for point in points)
        title = "Sequence" if is_whole else "Against the first" if room >= len("Against the first") else ""
        lines = [line("  " + "".join(column.heading + GAP for column in columns) + title, BOLD)]
        place = self._place()
        self._top = scrolled(self._top, self._top if place is None else place, height - 1, len(points))
        for index, point in list(enumerate(points))[self._top : self._top + height - 1]:
            figures = (column.show(value) + GAP for column, value in zip(columns, point.values, strict=True))
            row = [Segment("> " if index == place else "  ", palette.accent), Segment("".join(figures))]
            if is_whole or (not index and room >= _LEAST_FOR_WORDS):
                row += sequence_line(recipe, point.sequence, room, palette)
            elif room >= _LEAST_FOR_WORDS:
                row += difference_line(recipe, point.sequence, points[0].sequence, room, palette)
            lines.append(highlighted(row, width, palette.selected) if index == place else row)
        if len(points) == 1:
            text = (
                "One sequence is best on both, so there is nothing to trade. s chooses other measures."
                if is_exact
                else "Of the sequences found, one is best on both."
            )
            lines += [[], *paragraph(text, width - 3, palette.faint, "  ")]
        return lines

    def readout(self) -> str:
        recipe, chosen = self.workspace.recipe, self.workspace.preference.deciding
        points, place = self._points, self._place()
        if place is None:
            return "the selected sequence is not on the trade-off; an arrow leads there" if points else ""
        values, first = points[place].values, points[0].values
        parts = (
            f"{measure.label} {show_with_unit(recipe, measure, value)}"
            + (f" ({show_change(recipe, measure, value - base)})" if place else "")
            for measure, value, base in zip((chosen.first, chosen.second), values, first, strict=True)
        )
        return f"point {place + 1:,} of {len(points):,}: {', '.join(parts)}"

    def _select(self, place: int) -> None:
        if points := self._points:
            self.workspace.selection.select(points[max(0, min(place, len(points) - 1))].sequence)

    def clicked(self, x: int, y: int, twice: bool) -> None:
        if self._drawn is None or not self._points:
            return
        plot, left = self._drawn
        places = [plot.place(point.values) for point in self._points]
        distances = [abs(column - x) + 2 * abs(row - y) for column, row in places]
        self._select(self._top + y - 1 if x >= left else distances.index(min(distances)))

    def action_step(self, steps: int) -> None:
        """From a sequence that is not on the trade-off, to the nearest point that beats it."""
        place, cost = self._place(), self._selected[0]
        nearest = sum(point.cost <= cost for point in self._points) - 1
        self._select(nearest if place is None else place + steps)

    def action_edge(self, direction: int) -> None:
        self._select(direction * len(self._points))
