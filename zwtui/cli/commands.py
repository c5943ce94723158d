"""What `zwtui`, `zwtui rank` and `zwtui show` do."""

import json
import os
import sys
from argparse import Namespace
from pathlib import Path
from typing import get_args

from zwtui.cli import output
from zwtui.cli.arguments import DEFAULT_TIME_LIMIT, DEFAULT_TOP
from zwtui.engine import edits
from zwtui.engine.errors import InputError, at
from zwtui.engine.objective import Objective
from zwtui.engine.ranking.ranker import MAX_LISTED, Ranker, can_list_all
from zwtui.engine.ranking.result import Ranking
from zwtui.engine.recipe import Recipe, RuleKind
from zwtui.engine.rules import broken_rules
from zwtui.engine.schedule import Schedule
from zwtui.engine.sequences import read_rule, read_sequence
from zwtui.files import results
from zwtui.files.document import Document, ReadOptions
from zwtui.files.reading import open_or_start, open_path, read_stream
from zwtui.files.samples import open_sample
from zwtui.render import report
from zwtui.render.summary import sequence_count, why_impossible


def run(arguments: Namespace) -> int:
    explores = arguments.command == "explore" and _has_terminal()
    options = ReadOptions(
        transpose=arguments.transpose,
        sheet=arguments.sheet,
        instance=arguments.instance,
        ignore=tuple(arguments.ignore),
        decimal={"point": ".", "comma": ","}.get(arguments.decimal),
        encoding=arguments.encoding,
    )
    document = _open(arguments.file, options, may_be_new=explores)
    recipe = _with_rules(document.recipe, arguments)
    with at("--by"):
        objective = Objective.parse(arguments.by, recipe)
    if explores:
        from zwtui.tui.launch import explore

        return explore(document, recipe, objective, options, arguments.ascii)
    for text in document.notes:
        output.note(f"{document.name}: {text}")
    return (_show if arguments.command == "show" else _rank)(recipe, objective, arguments)


def _has_terminal() -> bool:
    """Whether there is a screen to draw on, and a keyboard even if a pipe is on standard input."""
    if not sys.stdout.isatty() or os.environ.get("TERM") == "dumb":
        return False
    if sys.stdin is not None and sys.stdin.isatty():
        return True
    try:
        os.close(os.open("/dev/tty", os.O_RDWR))
    except OSError:
        return False
    return True


def _open(file: str | None, options: ReadOptions, may_be_new: bool) -> Document:
    if file is None:
        return open_sample()
    if file != "-":
        return (open_or_start if may_be_new else open_path)(Path(file), options)
    if sys.stdin is None:
        raise InputError("standard input is closed")
    return read_stream(sys.stdin.buffer, "standard input", options)


def _with_rules(recipe: Recipe, arguments: Namespace) -> Recipe:
    for kind in get_args(RuleKind):
        given = getattr(arguments, kind)
        for text in [given] if isinstance(given, str) else given or []:
            with at(f"--{kind}"):
                recipe = edits.add_rule(recipe, read_rule(kind, text, recipe))
    return recipe


def _search(recipe: Recipe, objective: Objective, top: int, arguments: Namespace) -> Ranking:
    limit = DEFAULT_TIME_LIMIT if arguments.time_limit is None and not arguments.all else arguments.time_limit
    ranking = output.search(Ranker(recipe, objective, list_all=arguments.all), top, limit)
    if not ranking.count:
        output.note(
            why_impossible(recipe) if ranking.impossible else "found no sequence that meets the rules in time"
        )
    return ranking


def _rank(recipe: Recipe, objective: Objective, arguments: Namespace) -> int:
    if arguments.all and not can_list_all(recipe):
        raise InputError(
            f"--all: {sequence_count(recipe)} sequences are over the limit of {MAX_LISTED:,}; use --top K"
        )
    top = MAX_LISTED if arguments.all else arguments.top or DEFAULT_TOP
    ranking = _search(recipe, objective, top, arguments)
    if ranking.best is None:
        return 1
    if arguments.format == "json":
        output.write_data(results.ranking_json(ranking, top))
    elif arguments.format == "csv":
        output.write_data(results.csv_chunks(results.ranking_rows(ranking, top)))
    else:
        output.write_lines(report.ranking_lines(ranking, top), arguments.ascii)
    if arguments.command == "explore":
        output.write_lines(
            [[], *report.chart_lines(Schedule(recipe, ranking.best.order), output.width())], arguments.ascii
        )
    return 0


def _show(recipe: Recipe, objective: Objective, arguments: Namespace) -> int:
    if arguments.sequence is not None:
        with at("--sequence"):
            order = read_sequence(arguments.sequence, recipe)
        for rule in broken_rules(recipe, order):
            output.note(f"this sequence breaks the rule '{rule}'")
    elif best := _search(recipe, objective, 1, arguments).best:
        order = best.order
    else:
        return 1
    schedule = Schedule(recipe, order)
    if arguments.format == "json":
        output.write_data([json.dumps(results.schedule_data(schedule)), "\n"])
    elif arguments.format == "csv":
        output.write_data(results.csv_chunks(results.timetable_rows(schedule)))
    else:
        output.write_lines(report.schedule_lines(schedule, output.width()), arguments.ascii)
    return 0
