"""The Gantt chart as an SVG picture for a report: dark on white, and readable when printed in grey."""

from collections.abc import Iterator
from html import escape

from rich.cells import cell_len

from zwtui.engine.schedule import Schedule
from zwtui.render import timeline
from zwtui.render.labels import sequence_text, short_labels
from zwtui.render.page import shortened
from zwtui.render.palette import HUES, hex_of
from zwtui.render.summary import schedule_figures
from zwtui.render.timeline import Block, Window
from zwtui.render.times import show, show_time

_WIDTH, _EDGE, _TOP, _ROW, _BAR, _LETTER = 1000, 24, 76, 40, 30, 7.5
_PATTERNS = """<defs>
<pattern id="idle" width="6" height="6" patternUnits="userSpaceOnUse">
<rect width="6" height="6" fill="#ffe49a"/><circle cx="3" cy="3" r="0.8" fill="#b57b00"/></pattern>
<pattern id="changeover" width="5" height="5" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
<rect width="5" height="5" fill="#f0f0f0"/><rect width="1.2" height="5" fill="#999"/></pattern>
</defs>"""
_FILLS = {"idle": "url(#idle)", "changeover": "url(#changeover)", "transfer": "#555"}


def _text(x: float, y: float, text: str, more: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {more}>{escape(text)}</text>'


def _box(x: float, y: float, width: float, height: float, fill: str) -> str:
    outline = ' stroke="#333" stroke-width="0.6"' if width > 3 else ""
    size = f'width="{max(width, 0.3):.2f}" height="{height}"'
    return f'<rect x="{x:.2f}" y="{y:.1f}" {size} fill="{fill}"{outline}/>'


def _colour(row: int) -> str:
    return hex_of(HUES[row % len(HUES)].pale[0])


class _Picture:
    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.recipe = schedule, schedule.recipe
        self.window = Window(0, schedule.makespan or self.recipe.scale)
        self.left = _EDGE + 12 + _LETTER * min(20, max(map(cell_len, self.recipe.stages)))
        self.room = _WIDTH - self.left - _EDGE - 48
        self.bottom = _TOP + _ROW * len(self.recipe.stages)
        self.abbreviated: dict[int, str] = {}

    def x(self, ticks: float) -> float:
        return self.left + ticks * self.room / self.window.span

    def axis(self) -> Iterator[str]:
        step = timeline.tick_step(self.recipe, self.window, self.room / _LETTER)
        for time in timeline.tick_times(self.recipe, self.window, step):
            x = self.x(float(time) * self.recipe.scale)
            yield f'<path d="M{x:.1f} {_TOP - 4}V{self.bottom + 4}" stroke="#d8d8d8"/>'
            yield _text(x, self.bottom + 18, show_time(self.recipe, time), 'text-anchor="middle"')
        yield f'<path d="M{self.left} {self.bottom}h{self.room}" stroke="#333"/>'
        yield _text(
            self.left + self.room / 2, self.bottom + 36, f"Time ({self.recipe.unit})", 'text-anchor="middle"'
        )
        yield _text(_WIDTH - _EDGE, _TOP - 6, "Use", 'text-anchor="end" fill="#555"')

    def stage(self, stage: int) -> Iterator[str]:
        top = _TOP + _ROW * stage
        baseline = top + _BAR / 2 + 4
        yield _text(self.left - 10, baseline, shortened(self.recipe.stages[stage], 20), 'text-anchor="end"')
        yield _text(
            _WIDTH - _EDGE, baseline, f"{self.schedule.use_percent(stage)}%", 'text-anchor="end" fill="#555"'
        )
        for block in timeline.blocks(self.schedule, stage, self.window):
            x, width = self.x(block.start), self.x(block.end) - self.x(block.start)
            yield _box(
                x, top, width, _BAR, _FILLS.get(block.kind) or _colour(self.schedule.order[block.batch])
            )
            if label := self._label(block, width / _LETTER):
                yield _text(x + width / 2, baseline, label, 'text-anchor="middle"')

    def _label(self, block: Block, letters: float) -> str:
        row = self.schedule.order[block.batch]
        if block.kind != "processing":
            length = show(self.recipe, block.end - block.start)
            return length if block.kind != "transfer" and len(length) < letters else ""
        name, label = self.recipe.names[row], short_labels(self.recipe.names)[row]
        if cell_len(name) < letters:
            return name
        if len(label) >= letters:
            return ""
        self.abbreviated[row] = f"{label}: {shortened(name, 40)}"
        return label

    def legend(self) -> tuple[list[str], float]:
        """The legend, and the height of the picture down to its end."""
        shown = {"idle": True, "changeover": self.recipe.has_changeover, "transfer": self.recipe.has_transfer}
        items = [(_FILLS[kind], kind) for kind in shown if shown[kind]]
        items += [(_colour(row), text) for row, text in sorted(self.abbreviated.items())]
        parts, x, y = [], self.left, self.bottom + 52.0
        for fill, text in items:
            width = 44 + _LETTER * cell_len(text)
            if x + width > _WIDTH:
                x, y = self.left, y + 22
            parts += [_box(x, y, 20, 14, fill), _text(x + 26, y + 11, text)]
            x += width
        return parts, y + 14 + _EDGE


def gantt_svg(schedule: Schedule, title: str) -> str:
    picture, recipe = _Picture(schedule), schedule.recipe
    parts = [*picture.axis(), *(part for stage in range(len(recipe.stages)) for part in picture.stage(stage))]
    legend, height = picture.legend()
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height:.0f}" '
            f'viewBox="0 0 {_WIDTH} {height:.0f}" '
            'font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#111">',
            f"<title>{escape(title)}</title>",
            _PATTERNS,
            '<rect width="100%" height="100%" fill="#fff"/>',
            _text(
                _EDGE,
                32,
                f"{shortened(title, 50)}: {schedule_figures(schedule)}",
                'font-size="16" font-weight="bold"',
            ),
            _text(_EDGE, 52, "Sequence: " + sequence_text(recipe, schedule.order, 130), 'fill="#555"'),
            *parts,
            *legend,
            "</svg>\n",
        ]
    )
