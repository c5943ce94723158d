"""What the explorer says about rules."""

import threading
import time

TWINS = """format = 2
stages = ["Mix", "Cook"]
[stage.Cook]
parallel = 2
[rules]
never = [["Black", "White"]]
""" + "".join(f'[[product]]\nname = "{name}"\ntimes = [1, 5]\n' for name in ("Black", "Red", "White"))


async def test_every_view_of_a_schedule_names_a_never_pair_on_one_unit(explore, tmp_path):
    (path := tmp_path / "twins.toml").write_text(TWINS)
    async with explore(path) as user:
        await user.press("tab", "/", *"Black,Red,White", "enter")
        for keys in [], ["t"], ["m"], ["c"]:
            await user.press(*keys)
            assert "White follows Black on Cook #1" in user.words
            assert "a changeover can price it" in user.words
        await user.press("c", "/", *"White,Red,Black", "enter")
        assert "follows" not in user.words


async def test_a_paused_study_of_the_rules_keeps_its_time(explore, tmp_path, monkeypatch):
    (path := tmp_path / "twins.toml").write_text(TWINS)
    async with explore(path) as user:
        workspace, clock, has_paused = user.workspace, time.monotonic, threading.Event()
        study, calls = workspace.studies.rules_switched, []

        def pausing(stop):
            """Stands for a pause: an hour passes on the study's thread once its first search has begun."""
            calls.append(threading.current_thread())
            if len(calls) == 2:
                has_paused.set()
            return stop()

        def monotonic():
            is_later = has_paused.is_set() and threading.current_thread() is calls[0]
            return clock() + (3_600 if is_later else 0)

        work = study._work
        monkeypatch.setattr(
            study, "_work", lambda subject, stop, report: work(subject, lambda: pausing(stop), report)
        )
        monkeypatch.setattr(time, "monotonic", monotonic)
        await user.press("r")
        assert has_paused.is_set()
        assert "costs nothing" in user.words
