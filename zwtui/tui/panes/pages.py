"""The views that take the chart's place: comparison, matrix, timetable and histogram."""

from zwtui.engine.schedule import Schedule
from zwtui.render.labels import sequence_text
from zwtui.render.page import Page, cut, line, plain
from zwtui.tui import keys
from zwtui.tui.panes.pane import Frame, Pane, place_text
from zwtui.tui.state.standing import standing


class PagePane(Pane):
    BINDINGS = [*keys.PAGE]
    FOOTER = ("esc", "f", "tab", "p", "c", "m", "t", "h")
    view = "matrix"
    _x = _y = 0
    _made: tuple[tuple[object, ...], Frame, Page] | None = None

    def show(self, view: str) -> None:
        self.view, self._x, self._y = view, 0, 0

    def _page(self, width: int, height: int) -> tuple[Frame, Page]:
        workspace = self.workspace
        state = (self.view, width, height, self.app.theme, workspace.schedule, workspace.ranking)
        if self._made is None or self._made[0] != state:
            self._made = (state, *self._make(width, height))
        return self._made[1:]

    def _make(self, width: int, height: int) -> tuple[Frame, Page]:
        from zwtui.render import comparison, histogram, matrix, timetable

        workspace, palette = self.workspace, self.palette
        schedule, ranking, recipe = workspace.schedule, workspace.ranking, workspace.recipe
        sequence = sequence_text(recipe, schedule.order, max(8, width - 24))
        if self.view == "matrix":
            return Frame(f"Matrix: {sequence}", []), matrix.matrix_page(schedule, palette)
        if self.view == "timetable":
            return Frame(f"Timetable in {recipe.unit}: {sequence}", []), timetable.timetable_page(
                schedule, palette
            )
        if self.view == "compare":
            roles = {recipe.order_of(pin): f"pin {number}" for number, pin in enumerate(recipe.pins, 1)}
            if ranking and ranking.best and set(roles) <= {schedule.order}:
                roles = {ranking.best.order: "best" if ranking.proven else "best?"} | roles
            roles.setdefault(schedule.order, "this")
            contenders = [
                comparison.Contender(role, Schedule(recipe, order)) for order, role in roles.items()
            ]
            note = "* best of each; (difference from the first)"
            if len(contenders) == 1:
                note = "choose another in the list, or type one with /; p pins it"
            page = comparison.comparison_page(contenders, width, height, palette)
            return Frame(f"Compare, in {recipe.unit}", [], note), page
        if ranking is None or not ranking.count:
            return Frame("Histogram", []), Page.of([line("there is no ranking yet", palette.faint)])
        source = f"all {ranking.count:,} sequences, exact" if ranking.complete else "a seeded random sample"
        source += ", rules aside" * (bool(recipe.active_rules) and not ranking.complete)
        page = histogram.histogram_page(ranking, schedule, width, height, palette)
        return Frame(f"Histogram of {ranking.objective.first.label}: {source}", []), page

    def draw(self, width: int, height: int) -> Frame:
        width -= 2
        frame, page = self._page(width, height)
        self._x, self._y = (
            max(0, min(self._x, page.width - width)),
            max(0, min(self._y, page.height - height)),
        )
        rows = [*range(page.head), *range(page.head + self._y, min(page.height, self._y + height))]
        side = min(page.side, width // 2) if self._x else 0
        lines = [
            [*line(" "), *cut(row, 0, side), *cut(row, side + self._x, self._x + width)]
            for row in map(page.line_at, rows)
        ]
        places = [
            place_text(self._y, height, page.height),
            "<" * (self._x > 0) + ">" * (self._x + width < page.width),
        ]
        return frame._replace(lines=lines, place=" ".join(filter(None, places)))

    def readout(self) -> str:
        return standing(self.workspace)

    def wheeled(self, rows: int) -> None:
        self.action_slide(0, 2 * rows)

    def action_slide(self, columns: int, rows: int) -> None:
        self._x, self._y = max(0, self._x + columns), max(0, self._y + rows)
        self.workspace.on_change()

    def action_page(self, pages: int) -> None:
        self.action_slide(0, pages * self.page_rows)

    def action_edge(self, direction: int) -> None:
        self.action_slide(-self._x, direction * 1_000_000)

    def action_copy(self) -> None:
        _, page = self._page(max(20, self.size.width - 4), self.size.height - 2)
        self.copy("".join(plain(row) + "\n" for row in page.lines()), "this view")
