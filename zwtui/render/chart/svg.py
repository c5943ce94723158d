"""The Gantt chart as an SVG picture for a report: dark on white, and readable when printed in grey.

A campaign too long to label at once is drawn whole in thin rows, and then again in parts.
"""

from html import escape

from rich.cells import cell_len

from zwtui.engine.schedule.schedule import Schedule
from zwtui.render.chart import overview
from zwtui.render.chart.axis import Window, axis_caption, tick_step, ticks
from zwtui.render.chart.lanes import Block, dues, is_late, is_mostly_idle, lane_name, lanes_of, track
from zwtui.render.chart.legend import Legend
from zwtui.render.chart.viewport import whole_span, windows
from zwtui.render.page import plain, shortened, wrapped
from zwtui.render.palette import HUES, LIGHT, hex_of
from zwtui.render.words.bottleneck import bottleneck_text
from zwtui.render.words.labels import labels_of, sequence_text
from zwtui.render.words.never import never_lines
from zwtui.render.words.summary import schedule_figures
from zwtui.render.words.times import show, show_span

_WIDTH, _EDGE, _LETTER, _LINE = 1000, 24, 7.0, 18
_BAR, _PART_BAR, _THIN_BAR = 30, 20, 13
_MOST_PARTS, _LONGEST_NAME = 16, 24
_RED, _GREY = "#c00000", "#555"
_MIDDLE, _END, _FAINT = 'text-anchor="middle"', 'text-anchor="end"', f'fill="{_GREY}"'
_FAINT_END = f"{_END} {_FAINT}"
_PATTERNS = """<defs>
<pattern id="idle" width="6" height="6" patternUnits="userSpaceOnUse">
<rect width="6" height="6" fill="{idle}"/><circle cx="3" cy="3" r="{dot}" fill="#b57b00"/></pattern>
<pattern id="changeover" width="5" height="5" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
<rect width="5" height="5" fill="#f0f0f0"/><rect width="1.2" height="5" fill="#999"/></pattern>
<pattern id="waiting" width="4" height="4" patternUnits="userSpaceOnUse">
<rect width="4" height="4" fill="#fff"/><rect width="4" height="1.2" fill="#7fa6d6"/></pattern>
</defs>"""
_FILLS = {
    "idle": "url(#idle)",
    "waiting": "url(#waiting)",
    "tank": "url(#waiting)",
    "changeover": "url(#changeover)",
    "transfer": _GREY,
}


class _Picture:
    """Drawn from the top down; `y` is how far it has got."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.recipe = schedule, schedule.recipe
        self.labels, self.tints = labels_of(self.recipe.names), LIGHT.for_recipe(self.recipe).tints
        self.names = {lane: lane_name(self.recipe, lane, _LONGEST_NAME) for lane in lanes_of(self.recipe)}
        side = [*self.names.values(), "Mon 30 Jan" if self.recipe.start else "Due"]
        self.left = _EDGE + 12 + _LETTER * max(map(cell_len, side))
        self.room = _WIDTH - self.left - _EDGE - 48
        self.window = Window(0, whole_span(schedule))
        self.is_mostly_idle = is_mostly_idle(self.recipe)
        self.parts: list[str] = []
        self.y = 14.0
        self.key = Legend(self.recipe, LIGHT)

    def text(self, x: float, y: float, text: str, more: str = "") -> None:
        self.parts.append(f'<text x="{x:.1f}" y="{y:.1f}" {more}>{escape(text)}</text>')

    def line(self, text: str, more: str = _FAINT) -> None:
        self.y += _LINE
        self.text(_EDGE, self.y, text, more)

    def box(
        self, x: float, width: float, height: float, fill: str, outline: str = "#333", label: str = ""
    ) -> None:
        stroke = ""
        if outline == _RED or (outline and width > 3):
            stroke = f' stroke="{outline}" stroke-width="{2 if outline == _RED else 0.6}"'
        size = f'width="{max(width, 0.3):.2f}" height="{height}"'
        self.parts.append(f'<rect x="{x:.2f}" y="{self.y:.1f}" {size} fill="{fill}"{stroke}/>')
        if label:
            self.text(x + width / 2, self.y + height / 2 + 4, label, _MIDDLE)

    def x(self, moment: float) -> float:
        return self.left + self.room * min(1, max(0, (moment - self.window.start) / self.window.span))

    def colour(self, row: int) -> str:
        hue, shade = self.tints[row]
        return hex_of(HUES[hue % len(HUES)].pale[shade])

    def overview(self) -> None:
        for by_family in overview.levels(self.schedule, int(self.room / _LETTER), 2):
            for each in overview.stretches(self.schedule, by_family):
                x, width = self.x(each.start), self.x(each.end) - self.x(each.start)
                label = each.label(self.recipe, int(width / _LETTER))
                self.box(x, width, _PART_BAR, self.colour(each.row), label=label)
            self.text(self.left - 10, self.y + 14, "Families" if by_family else "Runs", _FAINT_END)
            self.y += _PART_BAR + 3

    def chart(self, window: Window, height: int, is_whole: bool) -> None:
        self.window, pitch = window, height * 4 / 3
        tall = pitch * len(self.names) + (_LINE + 4 if self.recipe.has_due else 0)
        step = tick_step(self.recipe, window, self.room / _LETTER / 1.2)
        for moment, label in ticks(self.recipe, window, step):
            grid = f"M{self.x(moment):.1f} {self.y - 3:.1f}v{tall + 7:.1f}"
            self.parts.append(f'<path d="{grid}" stroke="#d8d8d8"/>')
            self.text(self.x(moment), self.y + tall + _LINE, label, _MIDDLE)
        self.parts.append(f'<path d="M{self.left} {self.y + tall:.1f}h{self.room}" stroke="#333"/>')
        self.text(self.left - 22, self.y + tall + _LINE, axis_caption(self.recipe, window), _FAINT_END)
        top = self.y
        if self.recipe.has_due:
            self.due_times(top + pitch * len(self.names))
        for lane, name in self.names.items():
            baseline = self.y + height / 2 + 4
            self.text(self.left - 10, baseline, name.strip(), _FAINT_END if lane.unit is None else _END)
            if is_whole and lane.unit is not None:
                use = self.schedule.use_percent(lane.stage, lane.unit)
                self.text(_WIDTH - _EDGE, baseline, f"{use}%", _FAINT_END)
            blocks = track(self.schedule, lane).within(window).blocks()
            # Bars go last, so that nothing covers their outlines.
            for block in sorted(blocks, key=lambda block: block.kind == "processing"):
                self.block(block, height)
            self.y += pitch
        self.y = top + tall + 2 * _LINE

    def block(self, block: Block, height: int) -> None:
        x, width = self.x(block.start), self.x(block.end) - self.x(block.start)
        row = self.schedule.sequence[block.batch]
        letters = int(width / _LETTER) if height > _THIN_BAR else 0
        late = block.kind == "processing" and is_late(self.schedule, block.batch)
        is_faint = block.kind == "idle" and self.is_mostly_idle
        if block.kind == "processing":
            label = "".join(self.key.label(row, letters - late)) + ("!" if late and letters > 0 else "")
        elif block.kind == "tank" and block.crowd == 1:
            label = self.labels.words(row, letters)
        else:
            length = show(self.recipe, block.end - block.start)
            label = f"{block.crowd} batches" if block.kind == "tank" else length
            if block.kind == "transfer" or is_faint or len(label) >= letters:
                label = ""
        self.key.note(block.kind)
        if late:
            self.key.note("late")
        outline = _RED if late else "" if is_faint or height == _THIN_BAR else "#333"
        self.box(x, width, height, _FILLS.get(block.kind) or self.colour(row), outline, label)

    def due_times(self, y: float) -> None:
        self.text(self.left - 10, y + 12, "Due", _FAINT_END)
        in_view = [due for due in dues(self.schedule) if self.window.start <= due.moment <= self.window.end]
        places = [self.x(due.moment) for due in in_view]
        for due, x, following in zip(in_view, places, [*places[1:], _WIDTH - _EDGE], strict=False):
            ink, dashes = (_RED, "") if due.margin < 0 else (_GREY, ' stroke-dasharray="3 3"')
            self.parts.append(f'<path d="M{x:.1f} {self.y - 3:.1f}V{y + 16:.1f}" stroke="{ink}"{dashes}/>')
            letters = int((following - x - 6) / _LETTER)
            label, late = self.labels.words(due.row, letters), f", {show(self.recipe, -due.margin)} late"
            if due.margin < 0:
                label = label + late if label and cell_len(label + late) <= letters else label + "!"
            self.text(x + 3, y + 12, label, f'fill="{ink}"')

    def legend(self) -> None:
        items = [(fill, "#333", kind) for kind, fill in _FILLS.items() if kind in self.key.used]
        if "late" in self.key.used:
            items.append(("#fff", _RED, "! late"))
        items += [
            (self.colour(row), "#333", f"{stub}: {self.labels.within(row, 100)}")
            for row, stub in sorted(self.key.stubs().items())
        ]
        x = self.left
        for fill, outline, text in items:
            width = 44 + _LETTER * cell_len(text)
            if x + width > _WIDTH:
                x, self.y = self.left, self.y + 22
            self.box(x, 20, 14, fill, outline)
            self.text(x + 26, self.y + 11, text)
            x += width
        self.y += 14 + _EDGE


def gantt_svg(schedule: Schedule, title: str) -> str:
    picture, recipe = _Picture(schedule), schedule.recipe
    whole, letters = picture.window, int((_WIDTH - 2 * _EDGE) / _LETTER)
    parts, count = windows(schedule, int(picture.room / _LETTER) + 8, _MOST_PARTS)
    picture.line(f"{shortened(title, 50)}: {schedule_figures(schedule)}", 'font-size="16" font-weight="bold"')
    picture.y += 2
    for text in wrapped("Sequence: " + sequence_text(recipe, schedule.sequence, 4 * letters), letters + 15):
        picture.line(text)
    picture.line(bottleneck_text(schedule, letters))
    if recipe.start is not None:
        late = f"; late batches: {schedule.late:,}" if recipe.has_due else ""
        picture.line(f"From {show_span(recipe, 0, schedule.makespan)}, starting in {recipe.start.year}{late}")
    for warning in never_lines(schedule, letters):
        picture.line(plain(warning), f'fill="{_RED}"')
    picture.y += _LINE
    if count > 1:
        picture.overview()
        picture.y += 8
    picture.text(_WIDTH - _EDGE, picture.y - 6, "Use", _FAINT_END)
    picture.chart(whole, _BAR if count == 1 else _THIN_BAR, is_whole=True)
    for number, window in enumerate(parts if count > 1 else [], 1):
        rest = "; the timetable has the rest" if number == _MOST_PARTS < count else ""
        picture.line(f"Part {number} of {count:,}{rest}", 'font-weight="bold"')
        picture.y += 10
        picture.chart(window, _PART_BAR, is_whole=False)
    picture.legend()
    size = f'width="{_WIDTH}" height="{picture.y:.0f}" viewBox="0 0 {_WIDTH} {picture.y:.0f}"'
    idle, dot = ("#fffaeb", 0.5) if picture.is_mostly_idle else ("#ffe49a", 0.8)
    head = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} '
        'font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#111">',
        f"<title>{escape(title)}</title>",
        _PATTERNS.format(idle=idle, dot=dot),
        '<rect width="100%" height="100%" fill="#fff"/>',
    ]
    return "\n".join([*head, *picture.parts, "</svg>\n"])
