"""Whole screens as text. After a change that is meant, run with UPDATE_SNAPSHOTS=1 and read the diff."""

import os
import random
from pathlib import Path

import pytest

from zwtui.engine.ranking.ranker import Ranker
from zwtui.tui import keys

SNAPSHOTS = Path(__file__).parent / "snapshots"
FOUR, PAINT, SMALL = "four_products.csv", Path(__file__).parent.parent / "inputs" / "format_1.toml", (80, 24)
RESIN = "resin_works.toml"
SCREENS = {
    "start": (FOUR, SMALL, []),
    "large": (FOUR, (200, 60), []),
    "compare": (FOUR, SMALL, ["tab", "down", "c"]),
    "matrix": (FOUR, SMALL, ["m"]),
    "timetable": (FOUR, SMALL, ["t"]),
    "histogram": (FOUR, SMALL, ["tab", "pagedown", "h"]),
    "marks": (FOUR, SMALL, ["i"]),
    "rules": (FOUR, SMALL, ["r", "a", "down", "enter", "D", "enter"]),
    "help": (FOUR, SMALL, ["?"]),
    "plant": (PAINT, SMALL, []),
    "plant_compare": (PAINT, SMALL, ["c"]),
    "plant_matrix": (PAINT, SMALL, ["m"]),
    "plant_changeovers": (PAINT, SMALL, ["C"]),
    "menu": (FOUR, SMALL, [":"]),
    "improve": (FOUR, SMALL, ["v"]),
    "trade_off": (FOUR, SMALL, ["z"]),
    "due_dates": ("coatings_orders.toml", SMALL, []),
    "resin": (RESIN, SMALL, []),
    "resin_medium": (RESIN, (120, 36), ["tab", "down", "down"]),
    "resin_large": (RESIN, (200, 50), []),
    "resin_compare": (RESIN, SMALL, ["tab", "down", "c"]),
    "resin_timetable": (RESIN, SMALL, ["t", "l", *"can 50", "enter"]),
    "awkward_names": (PAINT.with_name("awkward_names.csv"), SMALL, []),
}


@pytest.mark.parametrize("name", SCREENS)
async def test_snapshot(explore, name):
    source, size, presses = SCREENS[name]
    async with explore(source, size) as user:
        await user.press(*presses)
        path = SNAPSHOTS / f"{name}.txt"
        if os.environ.get("UPDATE_SNAPSHOTS"):
            path.write_text(user.screen, encoding="utf-8")
        assert user.screen == path.read_text(encoding="utf-8")


@pytest.mark.parametrize("seed", range(int(os.environ.get("RANDOM_KEY_RUNS", 1))))
async def test_a_thousand_random_keys_with_resizes(explore, seed):
    chance = random.Random(seed)
    bound = {
        key
        for group in (*keys.SECTIONS.values(), keys.PAGE)
        for binding in group
        for key in keys.names_of(binding)
    }
    # No quitting, and no paths that lead out of the test's own folder.
    choices = sorted(bound - {"q", "ctrl+q", "ctrl+c", ":", "ctrl+p", "o", "O", "w", "W", "ctrl+s", "e"})
    choices += [*"0123456789.", *["enter", "tab", "esc", "down", "right"] * 4]
    async with explore(
        ["four_products.csv", "paint_line.toml", "paint_works.toml", "coatings_orders.toml"][seed % 4]
    ) as user:
        for _ in range(40):
            await user.press(*chance.choices(choices, k=25), searching=True)
            await user.pilot.resize_terminal(
                *chance.choice([(80, 24), (200, 60), (120, 30), (40, 10), (12, 5)])
            )
        await user.press("escape", "escape", "escape", "S")
        workspace = user.workspace
        fresh = Ranker(workspace.recipe, workspace.objective).run(5)
        assert user.app.is_running
        assert list(workspace.ranking.entries(0, 5)) == list(fresh.entries(0, 5))
