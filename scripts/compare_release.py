"""Compare this tree's answers with a release's, ties included: python -m scripts.compare_release FOLDER

Both sides make the same seeded calls through the public API, each in its own process. A search that does not
end in a proof is not repeatable, so it is counted and not compared. The exit code is 1 if any answer differs.
"""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from random import Random
from typing import Any

Arguments = dict[str, Any]
Answers = dict[str, list[str] | None]
"""The lines of each call's answer, by the call's text; None where there was no proof."""

SECONDS_A_CALL = 20
LINE_MEASURES = ["makespan", "idle", "changeover", "switches"]
MEASURES = [*LINE_MEASURES, "wait", "tardiness", "late", "flowtime"]
RULES: list[Arguments] = [
    {"first": "B"},
    {"last": "A"},
    {"begin": "C,A"},
    {"together": True},
    {"before": [["C", "A"]]},
    {"never": [["A", "B"], ["C", "A"]]},
    {"always": [["B", "C"]]},
]


def line(random: Random, batches: list[int], stages: int = 3) -> Arguments:
    """A zero-wait line. Its times are short, so that many sequences tie."""
    names = [f"P{row}" if row > 2 else "ABC"[row] for row in range(len(batches))]
    pairs = [random.sample(names, 2) for _ in names]
    return {
        "times": [[random.randint(1, 9) for _ in range(stages)] for _ in names],
        "products": names,
        "batches": batches,
        "due": [random.randint(10, 7 * sum(batches)) for _ in names],
        "changeovers": [{"time": random.randint(1, 3)}]
        + [{"from": one, "to": other, "time": random.randint(0, 6)} for one, other in pairs],
    }


def mixed(random: Random, batches: list[int]) -> Arguments:
    return line(random, batches) | {
        "parallel": {random.choice(["S1", "S2", "S3"]): random.randint(1, 2)},
        "tanks": {"S1": random.choice([0, 1, "unlimited"])},
        "wait": {"S2": random.choice([0, 2, "unlimited"])},
        "ready": [random.choice([0, 0, 0, 8]) for _ in batches],
    }


def calls() -> Iterator[tuple[str, Arguments, Arguments]]:
    """Each as the function's name, the recipe and the other arguments."""
    few, too_many_to_list = [2, 1, 2, 1], [3, 2, 1, 4, 2, 1]
    for seed in range(56):
        random = Random(seed)
        rule = RULES[seed % len(RULES)]
        by, then = random.sample(LINE_MEASURES, 2)
        any_by, any_then = random.sample(MEASURES, 2)
        yield "schedule", mixed(random, few), {"sequence": random.sample(["A", "A", "B", "C", "C", "P3"], 6)}
        yield "rank", line(random, few), {"by": by, "then": then, **rule}
        yield "rank", mixed(random, few), {"by": any_by, "then": any_then, **rule}
        yield "rank", mixed(random, few), {"by": any_by, "then": any_then, "trade_off": True}
        yield "rank", line(random, random.choice([few, [1] * 12])), {"by": "cycle", **rule}
        yield "rank", line(random, too_many_to_list), {"by": by, "then": then, **rule}
        yield "rank", line(random, [1] * 20, 5), {"then": [["idle"], []][seed % 2], "top": 8}
        yield "rank", line(random, [1] * 11) | {"changeovers": [], "tanks": "unlimited"}, {"top": 5}
        twins = line(random, too_many_to_list, 1 + seed % 2) | {"parallel": {"S1": 2}}
        if seed % 4 < 2:
            twins["changeovers"] = twins["changeovers"][:1]
        yield "rank", twins, {"top": 10}
        if seed % 2:
            yield "improve", mixed(random, few), {"by": any_by, **rule}
        else:
            measures = ["makespan", "tardiness", "late", "flowtime", "changeover"]
            by, then = random.sample(measures, 2)
            more = rule if seed % 4 and "together" not in rule else {"then": then}
            yield "rank", mixed(random, too_many_to_list), {"by": by, "top": 3, **more}


def answer(function: str, plant: Arguments, arguments: Arguments) -> list[str] | None:
    import zwtui

    recipe = zwtui.recipe(**plant)
    if function == "schedule":
        plan = zwtui.schedule(recipe, **arguments)
        return [f"{key} {getattr(plan, key)}" for key in (*MEASURES, "enter", "leave", "slack", "on")]
    if function == "improve":
        found = zwtui.improve(recipe, time_limit=SECONDS_A_CALL, **arguments)
        lines = [f"{each.kind} {each.stage} {each.value} {each.sequence}" for each in found.changes]
        is_proven = not found.untried and all(each.proven for each in found.changes)
        return [f"{found.value} {found.sequence}", *lines] if is_proven else None
    rows = zwtui.rank(recipe, time_limit=SECONDS_A_CALL, **arguments).sequences
    lines = [" ".join(map(str, (*row.measures.values(), *row.sequence))) for row in rows]
    return lines if all(row.settled for row in rows) else None


def answers_of(folder: Path) -> Answers:
    command = [sys.executable, str(Path(__file__).resolve()), "--answer", "."]
    environment = os.environ | {"PYTHONPATH": str(folder.resolve())}
    answers: Answers = json.loads(subprocess.check_output(command, cwd=folder, env=environment))
    return answers


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="an unpacked release")
    parser.add_argument("--cache", type=Path, help="a file that keeps the release's answers")
    parser.add_argument("--answer", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.answer:
        print(json.dumps({json.dumps(call): answer(*call) for call in calls()}))
        return
    if not (options.folder / "zwtui").is_dir():
        parser.error(f"{options.folder} holds no folder zwtui")
    released = json.loads(options.cache.read_text()) if options.cache and options.cache.exists() else {}
    if list(released) != [json.dumps(call) for call in calls()]:
        released = answers_of(options.folder)
        if options.cache:
            options.cache.write_text(json.dumps(released))
    differing = unproven = 0
    for call, lines in answers_of(Path(__file__).parents[1]).items():
        if lines is None or released[call] is None:
            unproven += 1
        elif lines != released[call]:
            differing += 1
            print(call)
            for row, (old, new) in enumerate(zip_longest(released[call], lines), 1):
                if old != new:
                    print(f"  {row}: {old}  ->  {new}")
    print(f"{len(released)} calls: {differing} differ, {unproven} not proven on both sides")
    sys.exit(1 if differing else 0)


if __name__ == "__main__":
    main()
