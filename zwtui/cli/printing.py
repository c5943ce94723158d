"""`zwtui rank` and `zwtui show`, and the explorer where there is no terminal."""

import json
from argparse import Namespace

from zwtui.cli import output
from zwtui.cli.arguments import DEFAULT_TIME_LIMIT, DEFAULT_TOP
from zwtui.engine.errors import InputError, at
from zwtui.engine.measures import Objective
from zwtui.engine.ranking.ranker import MAX_LISTED, Ranker, can_list_all
from zwtui.engine.ranking.result import Ranking
from zwtui.engine.recipe import Recipe
from zwtui.engine.rules import broken_rules
from zwtui.engine.schedule import Schedule
from zwtui.engine.sequences import read_sequence
from zwtui.files import results
from zwtui.render import report
from zwtui.render.summary import sequence_count, why_impossible


def _search(recipe: Recipe, objective: Objective, top: int, arguments: Namespace) -> Ranking:
    limit = DEFAULT_TIME_LIMIT if arguments.time_limit is None and not arguments.all else arguments.time_limit
    ranking = output.search(Ranker(recipe, objective, list_all=arguments.all), top, limit)
    if not ranking.count:
        output.note(
            why_impossible(recipe) if ranking.impossible else "found no sequence that meets the rules in time"
        )
    return ranking


def rank(recipe: Recipe, objective: Objective, arguments: Namespace) -> int:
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


def show(recipe: Recipe, objective: Objective, arguments: Namespace) -> int:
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
