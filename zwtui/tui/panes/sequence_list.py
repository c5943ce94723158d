"""The ranked sequences. Only the rows in view are ever made, so row 3,000,000 is as quick as row 1."""

from rich.cells import cell_len
from rich.segment import Segment

from zwtui.engine.ranking.result import Entry, Ranking
from zwtui.engine.recipe import Order
from zwtui.engine.rules import broken_rules
from zwtui.engine.schedule import Schedule
from zwtui.engine.sequences import write_sequence
from zwtui.render.labels import names_that_fit, sequence_line, short_labels, shortest_width
from zwtui.render.page import GAP, Figures, Line, cut, left, line, right, shortened, width_of, wrapped
from zwtui.render.palette import BOLD, PLAIN
from zwtui.render.summary import RankingColumns, gap_text, rules_cost, sequence_count, why_impossible
from zwtui.render.times import show
from zwtui.tui import keys
from zwtui.tui.panes.pane import Frame, Pane, scrolled
from zwtui.tui.state.search import Status
from zwtui.tui.state.standing import standing

_PART_OF_A_SEQUENCE = 14
_RANK_AND_FIGURES = 34
_LEAST_SPARE = 10
_MOST_BATCHES_DETAILED = 60


class ListPane(Pane):
    BINDINGS = [*keys.LIST]
    KEYS = keys.LIST
    FOOTER = ("c", "p", "/", "s", "r", "tab", "g", "m", "t", "h", "f")
    _top = 0
    _skip = 0

    def wanted_width(self) -> int:
        """For whole sequences and all their figures, frame included."""
        return _RANK_AND_FIGURES + shortest_width(self.workspace.recipe) + 2

    def depends_on(self) -> tuple[object, ...]:
        workspace = self.workspace
        search = (workspace.ranking, workspace.search.free, workspace.search.status)
        return workspace.schedule, search, self.is_current, self._skip

    def draw(self, width: int, height: int) -> Frame:
        workspace = self.workspace
        ranking = workspace.ranking
        if ranking is None:
            return Frame("Sequences: ranking...", self._outdated(width, height))
        if not ranking.count:
            waiting = (
                "looking for a sequence that meets the rules"
                if workspace.search.is_running
                else "none found yet"
            )
            text = (
                f"{why_impossible(workspace.recipe)}. r shows the rules." if ranking.impossible else waiting
            )
            return Frame(
                "Sequences: none", [line(" " + part, self.palette.bad) for part in wrapped(text, width - 2)]
            )
        unlisted = workspace.selection.unlisted(workspace.schedule)
        room = max(1, height - 1 - (unlisted is not None))
        self._top = scrolled(
            self._top,
            self._top if workspace.selection.index is None else workspace.selection.index,
            room,
            ranking.count,
        )
        entries = [*ranking.entries(self._top, self._top + room), *([unlisted] if unlisted else [])]
        return Frame(
            self._title(ranking, width),
            self._rows(ranking, entries, width),
            self._note(ranking, entries, width),
        )

    def _outdated(self, width: int, height: int) -> list[Line]:
        """The old sequences, faint and with no figures, so that the pane does not flash."""
        old, faint = self.workspace.search.outdated, self.palette.faint
        if old is None:
            return []
        rows = (
            sequence_line(old.recipe, entry.order, width - 7, self.palette)
            for entry in old.entries(self._top, self._top + height)
        )
        return [
            line("  ..  Sequence", faint),
            *(line("  ..  " + "".join(part.text for part in row), faint) for row in rows),
        ]

    def _title(self, ranking: Ranking, width: int) -> str:
        if ranking.complete:
            scope = f"all {ranking.count:,}"
        elif ranking.proven:
            scope = f"best {ranking.proven:,} proven"
        else:
            scope = "not proven" if self.workspace.search.status is Status.STOPPED else "searching"
        title = f"{scope}, by {ranking.objective.first.label}"
        return f"Sequences: {title}" if cell_len(title) + 15 <= width else title[0].upper() + title[1:]

    def _note(self, ranking: Ranking, entries: list[Entry], width: int) -> str:
        workspace = self.workspace
        if not ranking.proven:
            return f"{gap_text(ranking)}, {ranking.seconds:.1f} s"
        if workspace.search.is_running and ranking.seconds > 0.2 and not ranking.complete:
            return f"searching on, {ranking.seconds:.1f} s"
        parts = [rules_cost(ranking, workspace.search.free)]
        parts += ["? not proven"] * any(entry.rank and not entry.proven for entry in entries)
        parts += ["= tie"] * (len({entry.cost for entry in entries}) < len(entries))
        parts += ["* pin"] * bool(workspace.recipe.pins)
        parts += [f"of {sequence_count(ranking.recipe)}"] * (
            not ranking.complete and not ranking.recipe.active_rules
        )
        parts = [part for part in parts if part]
        while len(parts) > 1 and cell_len(GAP.join(parts)) > width - 4:
            parts.pop()
        return GAP.join(parts)

    def _rows(self, ranking: Ranking, entries: list[Entry], width: int) -> list[Line]:
        workspace, palette = self.workspace, self.palette
        recipe, best = workspace.recipe, next(ranking.entries(0, 1)).order
        columns, shown, room = _layout(ranking, entries, width)
        fits = all(names_that_fit(recipe, entry.order, room) is recipe.names for entry in entries)
        names = recipe.names if fits else short_labels(recipe.names)
        self._skip = 0 if fits else min(self._skip, len(best) - 1)
        sequences = [self._sequence(entry.order, best, names, room) for entry in entries]
        room = min(room, max(24, *map(width_of, sequences)))
        heading = "#".rjust(columns.rank_width + 2) + GAP + left("Sequence", room)
        lines = [line(heading + "".join(GAP + text for text in columns.headings[:shown]), BOLD)]
        more = self._more_figures(entries, width - width_of(lines[0]) - 1)
        lines[0] += line(more[0], BOLD)
        pins = {recipe.order_of(pin) for pin in recipe.pins}
        for entry, sequence, figures in zip(entries, sequences, more[1:], strict=True):
            is_selected = entry.order == workspace.order
            mark = (
                "!"
                if not entry.rank and broken_rules(recipe, entry.order)
                else "*"
                if entry.order in pins
                else " "
            )
            styles = (
                PLAIN,
                palette.good if entry.cost == ranking.cost(0) and entry.proven else palette.faint,
                PLAIN,
            )
            row = [
                Segment(">" if is_selected else " ", palette.accent),
                Segment(mark, palette.bad if mark == "!" else palette.slack),
                Segment(columns.rank(entry) + " ", palette.faint),
                *cut(sequence, 0, room),
                *(
                    Segment(GAP + text, style)
                    for text, style in zip(columns.figures(entry)[:shown], styles, strict=False)
                ),
                Segment(figures, palette.faint),
            ]
            lines.append(
                list(Segment.apply_style(cut(row, 0, width), palette.selected)) if is_selected else row
            )
        return lines

    def _more_figures(self, entries: list[Entry], room: int) -> list[str]:
        """For the heading and each row: cycle time and each stage's idle, as far as a wide pane has room."""
        recipe, texts = self.workspace.recipe, [""] * (len(entries) + 1)
        if room < _LEAST_SPARE or recipe.batch_count > _MOST_BATCHES_DETAILED:
            return texts
        schedules = [Schedule(recipe, entry.order) for entry in entries]
        figures = Figures(recipe, 2 * max(max(each.cycle or 0, *each.stage_idle) for each in schedules))
        titles = ["Cycle", *(f"{shortened(stage, 10)} idle" for stage in recipe.stages)]
        for title, *values in zip(
            titles, *([each.cycle or 0, *each.stage_idle] for each in schedules), strict=True
        ):
            width = max(cell_len(title), figures.width)
            room -= width + len(GAP)
            if room < 0:
                break
            cells = [right(title, width), *(figures.show(value, width) for value in values)]
            texts = [text + GAP + cell for text, cell in zip(texts, cells, strict=True)]
        return texts

    def _sequence(self, order: Order, best: Order, names: tuple[str, ...], room: int) -> Line:
        """Runners-up too long for the pane start where they first differ from the best."""
        recipe = self.workspace.recipe
        segments = sequence_line(recipe, order, room, self.palette, names, self._skip)
        if (
            not self._skip
            and order != best
            and segments == sequence_line(recipe, best, room, self.palette, names)
        ):
            differs = next(
                place for place, (one, other) in enumerate(zip(order, best, strict=True)) if one != other
            )
            return sequence_line(recipe, order, room, self.palette, names, differs)
        return segments

    def readout(self) -> str:
        recipe, cycle = self.workspace.recipe, self.workspace.schedule.cycle or 0
        return f"{standing(self.workspace)}; cycle time {show(recipe, cycle)} {recipe.unit}"

    def clicked(self, x: int, y: int, twice: bool) -> None:
        if y and self.workspace.ranking and self._top + y <= self.workspace.ranking.count:
            self.workspace.selection.go_to(self._top + y - 1)

    def wheeled(self, rows: int) -> None:
        self.workspace.selection.move(rows)

    def action_step(self, rows: int) -> None:
        self.workspace.selection.move(rows)

    def action_page(self, pages: int) -> None:
        self.workspace.selection.move(pages * self.page_rows)

    def action_edge(self, direction: int) -> None:
        ranking = self.workspace.ranking or self.workspace.search.outdated
        self.workspace.selection.go_to(ranking.count - 1 if ranking and direction > 0 else 0)

    def action_slide(self, direction: int) -> None:
        self._skip = max(0, self._skip + 3 * direction)
        self.workspace.on_change()

    def action_copy(self) -> None:
        self.copy(write_sequence(self.workspace.recipe, self.workspace.order), "the sequence")


def _layout(ranking: Ranking, entries: list[Entry], width: int) -> tuple[RankingColumns, int, int]:
    """The columns, how many figures fit, and the room left for a sequence.

    Headings get terse, and then figures give way, but only to a sequence that can then be read whole.
    """
    last_rank, layouts = max(entry.rank for entry in entries), []
    full, terse = (RankingColumns(ranking, last_rank, entries, terse) for terse in (False, True))
    for columns, shown in (full, 3), (terse, 3), (full, 2), (terse, 2), (full, 1):
        figures = sum(cell_len(GAP + text) for text in columns.headings[:shown])
        layouts.append((columns, shown, max(4, width - columns.rank_width - 5 - figures)))
    whole = shortest_width(ranking.recipe) - 1
    needed = max(8, whole if whole <= layouts[-2][2] else _PART_OF_A_SEQUENCE)
    return next((layout for layout in layouts if layout[2] >= needed), layouts[-1])
