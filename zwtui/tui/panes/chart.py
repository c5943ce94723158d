"""The Gantt chart of the selected sequence, with zoom, pan and a cursor."""

import numpy as np

from zwtui.engine.edits import moved
from zwtui.engine.rules import broken_rules
from zwtui.render.gantt import Chart, Cursor
from zwtui.render.labels import sequence_text, short_labels
from zwtui.render.page import flowed, line, plain
from zwtui.render.summary import schedule_figures
from zwtui.render.timeline import Window
from zwtui.tui import keys
from zwtui.tui.panes.chart_readout import bar_readout
from zwtui.tui.panes.pane import Frame, Pane, place_text, scrolled
from zwtui.tui.state.standing import standing

_THICKNESSES = (7, 5, 3, 1)
_LEAST_TICKS_IN_VIEW = 4
_AXIS_ROWS = 2


class ChartPane(Pane):
    BINDINGS = [*keys.CHART]
    KEYS = keys.CHART
    FOOTER = ("+", "-", ">", "m", "t", "tab", "h", "c", "p", "f")
    _place = Cursor(0, 0)
    _zoom = 1.0
    _start = 0.0
    """Where the view starts, as a share of the makespan."""
    _top = 0
    _drawn: tuple[Chart, int, int] | None = None

    def reset(self) -> None:
        self._place, self._zoom, self._start = Cursor(0, 0), 1.0, 0.0

    @property
    def cursor(self) -> Cursor:
        batches, stages = self.workspace.schedule.start.shape
        return Cursor(min(self._place.batch, batches - 1), min(self._place.stage, stages - 1))

    def _window(self) -> Window | None:
        makespan = self.workspace.schedule.makespan
        self._zoom = max(1, min(self._zoom, makespan / _LEAST_TICKS_IN_VIEW))
        self._start = max(0, min(self._start, 1 - 1 / self._zoom))
        return Window(self._start * makespan, makespan / self._zoom) if self._zoom > 1 else None

    def wanted_height(self, room: int) -> int:
        """The height, frame included, of the tallest chart that fits the room; else of the flattest."""
        recipe = self.workspace.recipe
        has_key, has_labels = (
            recipe.has_changeover or recipe.has_transfer,
            short_labels(recipe.names) != recipe.names,
        )
        rest = 2 + _AXIS_ROWS + (has_key or recipe.batch_count > 8) + has_labels
        heights = [len(recipe.stages) * thickness + rest for thickness in _THICKNESSES]
        return next((height for height in heights if height <= room), heights[-1])

    def depends_on(self) -> tuple[object, ...]:
        return self.workspace.schedule, self.is_current, self._place, self._zoom, self._start

    def draw(self, width: int, height: int) -> Frame:
        schedule = self.workspace.schedule
        recipe, count = schedule.recipe, len(schedule.recipe.stages)
        room = max(1, height - _AXIS_ROWS - (count > height - _AXIS_ROWS))
        self._top = scrolled(self._top, self.cursor.stage, room, count)
        stages = range(self._top, min(count, self._top + room))
        chart = Chart(
            schedule,
            width - 1,
            self.palette,
            self._window(),
            stages,
            self.cursor if self.is_current else None,
        )
        rows = [row for stage in stages for row in chart.stage_lines(stage)]
        legend = [[*line(" "), *row] for row in flowed(chart.legend(), width - 4)]
        spare = height - _AXIS_ROWS - min(len(legend), 2)
        thickness = next((rows for rows in _THICKNESSES if rows * len(stages) <= spare), 1)
        if thickness > 1:
            rows = [row for stage in stages for row in chart.stage_lines(stage, thickness)]
        spare = max(0, height - len(rows) - _AXIS_ROWS)
        if 0 < spare < len(legend):
            legend[spare - 1] += line(" ..", self.palette.faint)
        margin = max(0, spare - len(legend)) // 2
        self._drawn = (chart, margin, thickness)

        figures = schedule_figures(schedule)
        title = (
            f"Gantt: {sequence_text(recipe, schedule.order, max(8, width - len(figures) - 14))}, {figures}"
        )
        notes = [f"! breaks the rule '{rule}'" for rule in broken_rules(recipe, schedule.order)[:1]]
        notes += [f"zoom x{self._zoom:.0f}, [ ] pan, 0 fits"] * (self._zoom > 1)
        place = place_text(self._top, room, count)
        return Frame(
            title,
            [*[[]] * margin, *rows, *chart.axis(), *legend],
            "; ".join(notes),
            place and f"stages {place}",
        )

    def readout(self) -> str:
        return bar_readout(self.workspace.schedule, *self.cursor)

    def _go(self, batch: int, stage: int, centre: bool = False) -> None:
        self._place = Cursor(max(0, batch), max(0, stage))
        self._place = self.cursor
        schedule, window = self.workspace.schedule, self._window()
        start, end = schedule.start[self._place], schedule.end[self._place]
        if window and (centre or start < window.start or end > window.end):
            self._start = (
                min((start + end) / 2, start + 0.45 * window.span) - window.span / 2
            ) / schedule.makespan
        self.workspace.on_change()

    def _batch_at(self, moment: float, stage: int) -> int:
        return max(0, int(np.searchsorted(self.workspace.schedule.enter[:, stage], moment, "right")) - 1)

    def clicked(self, x: int, y: int, twice: bool) -> None:
        if self._drawn is not None:
            chart, margin, thickness = self._drawn
            stage = min(self._top + max(0, y - margin) // thickness, len(self.workspace.recipe.stages) - 1)
            self._place = Cursor(self._batch_at(chart.moment_at(x), stage), stage)
            self.workspace.on_change()

    def wheeled(self, rows: int) -> None:
        self.action_zoom(2.0**-rows)

    def action_step(self, batches: int, stages: int) -> None:
        self._go(self.cursor.batch + batches, self.cursor.stage + stages)

    def action_edge(self, direction: int) -> None:
        self.action_step(direction * len(self.workspace.order), 0)

    def action_zoom(self, factor: float) -> None:
        self._zoom *= factor
        self._go(*self.cursor, centre=True)

    def action_pan(self, direction: int) -> None:
        self._start += direction / self._zoom / 2
        if window := self._window():
            self._place = Cursor(
                self._batch_at(window.start + window.span / 2, self.cursor.stage), self.cursor.stage
            )
        self.workspace.say(*([] if window else ["the whole chart is in view; + zooms in"]))

    def action_shift(self, direction: int) -> None:
        """Past its own identical batches, as swapping those would change nothing."""
        order, (batch, stage) = self.workspace.order, self.cursor
        places = range(batch + direction, len(order) if direction > 0 else -1, direction)
        target = next((place for place in places if order[place] != order[batch]), None)
        if target is not None:
            self.workspace.selection.select(moved(order, batch, target))
            self._go(target, stage)
            self.workspace.say(standing(self.workspace))

    def action_copy(self) -> None:
        from zwtui.render.report import chart_lines

        lines = chart_lines(self.workspace.schedule, max(60, self.size.width - 2))
        self.copy("".join(plain(row) + "\n" for row in lines), "the chart")
