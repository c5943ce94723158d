"""Whole screens as text. After a change that is meant, run with UPDATE_SNAPSHOTS=1 and read the diff."""

import os
from pathlib import Path

import pytest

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
