"""From arguments to a recipe, and on to the explorer or to printing."""

import os
import sys
from argparse import Namespace
from pathlib import Path
from typing import get_args

from zwtui.engine import edits
from zwtui.engine.errors import InputError, at
from zwtui.engine.measures import Objective
from zwtui.engine.parts import RuleKind
from zwtui.engine.recipe import Recipe
from zwtui.engine.sequences import read_rule
from zwtui.files.document import Document, ReadOptions
from zwtui.files.reading import open_or_start, open_path, read_stream
from zwtui.files.samples import open_sample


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
        from zwtui.tui.terminal.launch import explore

        return explore(document, recipe, objective, options, arguments.ascii)
    from zwtui.cli import output, printing

    for text in document.notes:
        output.note(f"{document.name}: {text}")
    return (printing.show if arguments.command == "show" else printing.rank)(recipe, objective, arguments)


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
        given = getattr(arguments, kind, None)
        for text in [given] if isinstance(given, str) else given or []:
            with at(f"--{kind}"):
                recipe = edits.add_rule(recipe, read_rule(kind, text, recipe))
    return recipe
