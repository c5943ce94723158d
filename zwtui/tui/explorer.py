"""The main screen: which panes are shown, and how large."""

from collections.abc import Callable
from functools import partial

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container
from textual.screen import Screen
from textual.widget import Widget

from zwtui.tui import keys
from zwtui.tui.panes.bars import KeyBar, StatusBar, TitleBar
from zwtui.tui.panes.chart import ChartPane
from zwtui.tui.panes.grid import GridPane
from zwtui.tui.panes.improve import ImprovePane
from zwtui.tui.panes.pages import PagePane
from zwtui.tui.panes.pane import Pane
from zwtui.tui.panes.rules import RulesPane
from zwtui.tui.panes.sequence_list import ListPane
from zwtui.tui.panes.trade_off import TradeOffPane
from zwtui.tui.redraw import Redraws
from zwtui.tui.sheets.tabs import Addition
from zwtui.tui.state.workspace import Workspace
from zwtui.tui.terminal.keyboard import Keyboard

_LEAST_WIDTH, _LEAST_HEIGHT = 80, 24
_LEAST_TOP, _LEAST_GRID, _LEAST_LIST = 7, 26, 38
_ROOMY_LIST, _TOP_BESIDE_TALL_BARS = 46, 12


class Explorer(Screen[None], inherit_bindings=False):
    BINDINGS = [*keys.EVERYWHERE, *keys.INTO_THE_GRID]
    AUTO_FOCUS = "GridPane"

    def __init__(self, workspace: Workspace, keyboard: Keyboard) -> None:
        super().__init__()
        self.workspace = workspace
        self.redraws = Redraws(workspace, keyboard, self._draw, lambda *call: self.app.call_next(*call))
        self.grid, self.list = GridPane(workspace), ListPane(workspace)
        self.chart, self.pages, self.rules = ChartPane(workspace), PagePane(workspace), RulesPane(workspace)
        self.improve, self.trade_off = ImprovePane(workspace), TradeOffPane(workspace)
        self._views: dict[str, Pane] = {"chart": self.chart, "rules": self.rules, "trade-off": self.trade_off}
        self._panes: list[Pane] = [self.grid, self.list, self.improve, self.pages, *self._views.values()]
        self.lower: Pane = self.chart
        self.current: Pane = self.grid
        self._home: Pane = self.grid
        """Where the keys go back to from a view that took them."""
        self._is_improving = False
        """The changes then take the place of the grid and the list, over the chart that previews them."""
        self._top = Container(self.grid, self.list, self.improve, id="top")
        self._title_bar = TitleBar(workspace, lambda: self.current)
        self._status = StatusBar(workspace, lambda: self.current)
        self._key_bar = KeyBar(workspace, lambda: self.current, lambda: self.way_back is not None)
        self._fills = False
        self._arrangement: tuple[object, ...] = ()

    def compose(self) -> ComposeResult:
        self._arrange()
        self.workspace.rank()  # so that a small recipe is ranked by the first screen
        return [self._title_bar, self._top, self.pages, *self._views.values(), self._status, self._key_bar]

    @property
    def _open(self) -> "list[Pane]":
        return [self.improve, self.lower] if self._is_improving else [self.grid, self.list, self.lower]

    def on_mount(self) -> None:
        self.workspace.on_change = self.redraws.request

    def on_unmount(self) -> None:
        self.workspace.on_change = lambda: None
        self.redraws.cancel()

    def reset(self) -> None:
        """For another document."""
        self.grid.reset()
        self.chart.reset()
        self.lower = self.chart
        self._go_to(self.grid)

    def on_resize(self) -> None:
        self._arrange()
        self.redraws.request()

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        if isinstance(event.widget, Pane) and event.widget is self.focused:
            self._go_to(event.widget)

    def on_paste(self) -> None:
        self.workspace.say("paste goes into the recipe grid; tab leads there")

    def _go_to(self, pane: Pane) -> None:
        if pane is not self.grid:
            self.grid.leave_editor()
        if pane is self.improve:
            self._is_improving, self.lower = True, self.chart
        elif pane is not self.chart:
            self._is_improving = False
        if pane not in self._open:
            self.lower = pane
        self.current = pane
        if pane not in (self.improve, self.rules, self.trade_off):
            self._home = pane
        self._arrange()
        self.set_focus(pane, scroll_visible=False)
        self.redraws.request()

    def _arrange(self) -> None:
        """Size the panes by what they hold. Styles are touched only on a change, which repaints all."""
        width, height = self.app.size
        status = len(self._status.texts(width)) if self.workspace.notices.message else 1
        body = height - 3
        alone = self._fills or width < _LEAST_WIDTH or height < _LEAST_HEIGHT
        shown = [self.current] if alone else self._open
        for pane in self._panes:
            pane.is_current = pane is self.current
            pane.keep_up(pane in self._open)
        lower, grid = self._lower_height(body), self._grid_width(width)
        if self.list in shown:
            self.workspace.selection.fill(max(5, (body if alone else body - lower) - 3))
        arrangement = (shown, status, None if alone else (lower, grid))
        if arrangement == self._arrangement:
            return
        self._arrangement = arrangement
        for pane in self._panes:
            pane.display = pane in shown
        self._top.display = shown != [self.lower]
        self._status.styles.height = status
        self.grid.styles.width = "1fr" if alone else grid
        self.lower.styles.height = "1fr" if alone else min(lower, body - status + 1 - _LEAST_TOP)

    def _lower_height(self, body: int) -> int:
        """The top keeps a few rows, and more where the screen is tall; the lower pane has the first call."""
        if self._is_improving:
            top = self.improve.wanted_height(
                max(_LEAST_TOP + 1, min(body - self.chart.wanted_height(0), body // 2))
            )
            return min(self.chart.wanted_height(body - top), body - top)
        if self.lower is self.chart:
            room = max(body // 2, body - max(_TOP_BESIDE_TALL_BARS, body * 3 // 10))
            is_on_a_sheet = self.current is self.grid and self.grid.kind != "recipe"
            top = min(len(self.grid.sheet.rows) + 3, body * 3 // 5) if is_on_a_sheet else 0
            return min(self.chart.wanted_height(min(room, body - top)), body - max(_LEAST_TOP, top))
        room = body - max(_LEAST_TOP, min(len(self.workspace.recipe.products) + 3, body * 3 // 10))
        return min(self.lower.wanted_height(room), room)

    def _grid_width(self, width: int) -> int:
        """Where it and the list cannot both have all they want, it has the room only while in focus."""
        wanted, least = (
            self.list.wanted_width(),
            max(min(width * 3 // 8, _ROOMY_LIST), _LEAST_LIST, width * 3 // 10),
        )
        for_list = least if self.current is self.grid else min(wanted, width * 2 // 3 + 1)
        most = width - max(least, for_list)
        return max(_LEAST_GRID, self.grid.wanted_width(most - 2, width - wanted - 2) + 2)

    def _draw(self, hurried: bool) -> None:
        """In a hurry, only the pane with the keys keeps up."""
        if self.is_attached:
            self._arrange()
            panes = [self.current] if hurried else self._open
            for part in *panes, self._title_bar, self._status, self._key_bar:
                part.redraw()

    def bring_up(self, binding: Binding) -> Widget:
        """Go to the pane that this key belongs to, if it is a pane's."""
        owner = next((pane for pane in self._panes if binding in pane.KEYS), None)
        if owner is not None:
            self._go_to(owner)
        return owner or self

    def show_product(self, row: int) -> None:
        """In the grid and the lower pane alike. A pane with no place for a product gives way."""
        if self.current in (self.list, self.rules, self.trade_off):
            self._go_to(self.lower if self.lower is self.chart else self.grid)
        for pane in self.grid, self.lower:
            pane.show_product(row)
        self.redraws.request()

    def action_next_pane(self, direction: int) -> None:
        panes = self._open
        self._go_to(panes[(panes.index(self.current) + direction) % len(panes)])

    def action_view(self, view: str) -> None:
        """A view's key again brings the chart back. A view with keys of its own takes the focus."""
        asks_for_its_keys = view == "chart" and self.lower is self.chart and not self._is_improving
        was_improving, self._is_improving = self._is_improving, False
        if view == "improve" and not (was_improving and self.current is self.improve):
            self._go_to(self.improve)
            return
        pane = self.chart if view == "improve" else self._views.get(view, self.pages)
        has_keys = pane in (self.rules, self.trade_off)
        is_shown = pane is self.lower and pane.display and (pane is not self.pages or view == self.pages.view)
        if is_shown and (self.current is pane or not has_keys):
            pane = self.chart
        if pane is self.pages:
            self.pages.show(view)
        is_alone = not (self.lower.display and self._top.display)
        follows = self._home in (self.chart, self.pages) or has_keys or is_alone or asks_for_its_keys
        stays = self.list if pane is self.pages and view == "compare" else self._home
        self.lower = pane
        self._go_to(pane if follows else stays)

    async def action_in_grid(self, action: str) -> None:
        self._go_to(self.grid)
        await self.app.run_action(action, self.grid)

    def open_in_grid(self, place: Addition) -> None:
        self._go_to(self.grid)
        self.grid.go_to(place)

    def action_fill(self) -> None:
        self._fills = not self._fills
        self._go_to(self.current)

    @property
    def way_back(self) -> Callable[[], None] | None:
        """The next step towards the three panes, unless they are there."""
        if self.current is self.grid and self.grid.kind != "recipe":
            return partial(self.grid.action_sheet, "recipe")
        if self._fills:
            return self.action_fill
        if self._is_improving or self.lower is not self.chart:
            return partial(self.action_view, "chart")
        return None
