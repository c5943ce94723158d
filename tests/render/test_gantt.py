import re
from itertools import pairwise
from xml.etree import ElementTree

from hypothesis import given
from hypothesis import strategies as st
from rich.console import Console

from tests.recipes import TABLE_11, recipe_of, scheduled_plants
from zwtui.engine import edits
from zwtui.engine.schedule import Schedule
from zwtui.render.gantt import Gantt
from zwtui.render.page import plain, width_of
from zwtui.render.svg import gantt_svg


def drawn(recipe, order=None, width=78):
    return [plain(line) for line in Gantt(Schedule(recipe, order or recipe.row_order)).lines(width)]


def test_the_papers_best_as_a_rich_renderable():
    console = Console(width=78, color_system=None)
    with console.capture() as capture:
        console.print(Gantt(Schedule(TABLE_11, (3, 1, 0, 2))))
    assert [line.rstrip() for line in capture.get().splitlines()] == [
        " S1 [D=][=====B======][====A====][=========C=========]                    100%",
        " S2     [=D==]...8....[==B===].3.[========A========]2.[==C==]              75%",
        " S3           [=D=]....11.....[===B====].....12.....[=A=].4..[==C===]      51%",
        "    +---------+---------+---------+---------+---------+---------+--------",
        " h  0         10        20        30        40        50        60",
    ]


@given(
    st.lists(st.lists(st.integers(6, 20), min_size=3, max_size=3), min_size=1, max_size=4),
    st.integers(100, 200),
)
def test_bars_meet_end_to_start(rows, width):
    bars = [
        [bar.span() for bar in re.finditer(r"\[.*?\]", line)]
        for line in drawn(recipe_of(rows), width=width)[:3]
    ]
    assert [len(row) for row in bars] == [len(rows)] * 3
    for upper, lower in pairwise(bars):
        assert [end for _, end in upper] == [start for start, _ in lower]


@given(scheduled_plants(), st.integers(30, 200))
def test_any_chart_is_ascii_and_fits(plant, width):
    for line in Gantt(Schedule(*plant)).lines(width):
        assert plain(line).isascii()
        assert width_of(line) <= width


def test_a_short_bar_and_a_short_gap_stay_findable():
    lines = drawn(recipe_of([[500, "0.01", 500], ["500.02", 1, 500]]))
    assert "A" in lines[1]
    assert re.search(r"\]\.\[", lines[2])


def test_names_stay_text_in_svg():
    recipe = edits.rename_products(TABLE_11, {2: "<b>&x"})
    picture = ElementTree.fromstring(gantt_svg(Schedule(recipe, recipe.row_order), "<script>"))
    assert "<b>&x" in [element.text for element in picture.iter("{http://www.w3.org/2000/svg}text")]
